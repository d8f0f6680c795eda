"""Units of measure for Python: checked statically, converted at no run-time cost."""

# These modules import nothing that Python has not loaded already, not even `__future__`. The engine
# waits for its first use, so that importing unitcheck is nearly free.
from ._decorator import impunity
from ._errors import IncommensurableUnits, UnitError, UnitWarning
from ._markers import assume, convert, define, reveal_unit

__all__ = [
    "IncommensurableUnits",
    "UnitError",
    "UnitWarning",
    "assume",
    "convert",
    "define",
    "impunity",
    "reveal_unit",
]


def load_ipython_extension(shell: object) -> None:
    """`%load_ext unitcheck`: show the findings of each cell before it runs."""
    from ._extension import load

    load(shell)


def unload_ipython_extension(shell: object) -> None:
    """`%unload_ext unitcheck`."""
    from ._extension import unload

    unload(shell)

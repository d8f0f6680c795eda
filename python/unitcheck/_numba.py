"""Numba compiles a function's bytecode, and may do so before the conversions or in another run."""

from __future__ import annotations

import sys
from types import FunctionType

from ._targets import objects_within, wrapped_chain

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._text import Edit

# The conversions made so far: {file: {line of the function: edits}}.
_conversions: dict[str, dict[int, list[Edit]]] = {}


def already_compiled(roots: list[Any], class_prefix: str | None = None) -> set[FunctionType]:
    """The functions within `roots` whose `__code__` Numba has read, and will not read again."""
    if "numba" not in sys.modules:
        return set()
    holders = filter(_is_numbas, objects_within(roots, class_prefix, is_opaque=_is_numbas))
    held = (_function_of(holder) for holder in holders if not _compiles_later(holder))
    return {function for function in held if isinstance(function, FunctionType)}


def _is_numbas(value: object) -> bool:
    return str(type(value).__module__).startswith("numba.")


def _compiles_later(holder: object) -> bool:
    """Those that can wait for their first call list what they have compiled."""
    lists = [name for name in ("signatures", "types") if hasattr(type(holder), name)]
    return bool(lists) and not any(getattr(holder, name, None) for name in lists)


def _function_of(holder: object) -> object:
    stencil = getattr(holder, "kernel_ir", None)
    return wrapped_chain(holder)[-1] if stencil is None else stencil.func_id.func


def note_conversions(function: FunctionType, edits: list[Edit]) -> None:
    code = function.__code__
    _conversions.setdefault(code.co_filename, {})[code.co_firstlineno] = edits


def extend_cache_key() -> bool:
    """Makes `cache=True` see the conversions in a function's file. False if Numba is too new.

    Its own key covers that file's text and the function's instructions, but not their constants.
    A factor is a constant, and can change with another file.
    """
    cache: Any = getattr(sys.modules.get("numba.core.caching"), "Cache", None)
    own_key: Any = getattr(cache, "_index_key", None)
    if own_key is None:
        return "numba" not in sys.modules
    if own_key.__module__ == __name__:
        return True
    from hashlib import sha256

    def key_with_conversions(self: Any, *args: Any, **kwargs: Any) -> object:
        key = own_key(self, *args, **kwargs)
        made = _conversions.get(self._py_func.__code__.co_filename)
        return (key, sha256(repr(sorted(made.items())).encode()).hexdigest()) if made else key

    cache._index_key = key_with_conversions
    return True

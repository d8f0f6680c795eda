"""Functions that the checker reads in the source, and what they do when they run."""

import sys

from ._errors import UnitError
from ._process import begin_work, end_work

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeVar, overload

    T = TypeVar("T")

# What `define` has been told: {module: {unit: definition}}.
_definitions: dict[str, dict[str, str]] = {}
# Factors and offsets by (calling module, unit, target).
_conversions: dict[tuple[str, str, str], tuple[float, float]] = {}
_MOST_CONVERSIONS = 4096

if TYPE_CHECKING:

    @overload
    def convert(value: float, unit: str | None = None, /, *, to: str) -> float: ...

    @overload
    def convert(value: T, unit: str | None = None, /, *, to: str) -> T: ...


def convert(value: "Any", unit: str | None = None, /, *, to: str) -> "Any":
    """Give a number or an array in another unit: `convert(v, "m/s", to="km/h")`.

    Under `@impunity` the first unit may be left out, and the call becomes a constant factor.

    Raises:
        UnitError: A unit is unknown or missing, or the two cannot be converted.
    """
    if unit is None:
        raise UnitError(
            f"convert(value, to={to!r}) does not know the unit of its value here: give it, as in "
            f"convert(value, 'UNIT', to={to!r}), or declare it in a function under @impunity"
        )
    namespace = sys._getframe(1).f_globals
    key = (namespace.get("__name__", ""), unit, to)
    conversion = _conversions.get(key)
    if conversion is None:
        begin_work()
        try:
            from ._conversion import find_conversion

            conversion = find_conversion(unit, to, namespace, _definitions)
        finally:
            end_work()
        if len(_conversions) >= _MOST_CONVERSIONS:
            _conversions.clear()
        _conversions[key] = conversion
    factor, offset = conversion
    if value is None or (factor == 1 and not offset):
        return value
    if not isinstance(value, (float, int)):
        from ._conversion import refuse_unconvertible

        refuse_unconvertible(value, unit, to)
    return value * factor + offset if offset else value * factor


def assume(value: "T", unit: str, /) -> "T":
    """Return `value` unchanged, and tell the checker that it is in `unit` from here on."""
    return value


def define(name: str, definition: str, /) -> None:
    """Define a unit, at module level: `define("smoot", "1.7018 m")`, `define("USD", "[currency]")`.

    It holds in this module, in those that import it, and from an `__init__.py` in the package.
    """
    module = sys._getframe(1).f_globals.get("__name__", "")
    _definitions.setdefault(module, {})[name] = definition
    _conversions.clear()


def reveal_unit(value: "T", /) -> "T":
    """Return `value`; the checker prints its unit."""
    return value

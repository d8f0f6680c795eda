"""The signature of `@impunity`. The work is in `_apply`, which loads on first use."""

import sys

from ._process import begin_work, end_work

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from os import PathLike
    from typing import Any, TypeVar, overload

    T = TypeVar("T")

if TYPE_CHECKING:

    @overload
    def impunity(
        target: None = None,
        /,
        *,
        ignore: bool = False,
        ignore_methods: bool = False,
        ignore_warnings: bool = False,
        rewrite: bool | str | PathLike[str] = True,
        strict: bool = False,
    ) -> Callable[[T], T]: ...

    @overload
    def impunity(
        target: T,
        /,
        *,
        ignore: bool = False,
        ignore_methods: bool = False,
        ignore_warnings: bool = False,
        rewrite: bool | str | PathLike[str] = True,
        strict: bool = False,
    ) -> T: ...


def impunity(
    target: "Any" = None,
    /,
    *,
    ignore: bool = False,
    ignore_methods: bool = False,
    ignore_warnings: bool = False,
    rewrite: "bool | str | PathLike[str]" = True,
    strict: bool = False,
) -> "Any":
    """Check the units in a function or class, and compile the conversions into it.

    Returns the same object, with no wrapper. Each finding is a `UnitWarning`.

    Args:
        ignore: Neither check nor convert; for one method of a decorated class.
        ignore_methods: On a class, leave its methods alone.
        ignore_warnings: Do not warn of findings. The `unitcheck` command still reports them.
        rewrite: `False` only checks. A path also writes the converted source there, relative to
            the module.
        strict: Raise `UnitError` for a finding that is an error.
    """

    def decorate(target: "T", depth: int = 1) -> "T":
        begin_work()
        try:
            from ._apply import Options, apply

            options = Options(ignore, ignore_methods, ignore_warnings, rewrite, strict)
            apply(target, options, sys._getframe(depth))
        finally:
            end_work()
        return target

    return decorate if target is None else decorate(target, depth=2)

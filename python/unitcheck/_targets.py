"""Finds the functions behind what `@impunity` is given: wrappers, descriptors and classes."""

from __future__ import annotations

import gc
import sys
from types import CodeType, FrameType, FunctionType, ModuleType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from ._caller import Caller

_LONGEST_CHAIN = 100
_DEEPEST = 10
_MOST_OBJECTS = 20_000
# From Python 3.14 on, the compiler makes a function of this name for the annotations of a scope.
_ANNOTATIONS = "__annotate__"


def wrapped_chain(target: object) -> list[object]:
    """`target`, what it wraps, what that wraps, and so on."""
    chain = [target]
    while len(chain) < _LONGEST_CHAIN and not isinstance(chain[-1], type):
        inner = getattr(chain[-1], "__wrapped__", None)
        if inner is None and not isinstance(chain[-1], FunctionType):
            # Bound methods; `partial`, `cached_property` and their kin.
            inner = getattr(chain[-1], "__func__", None) or getattr(chain[-1], "func", None)
        if inner is None or any(inner is outer for outer in chain):
            break
        chain.append(inner)
    return chain


def functions_behind(target: object, caller: Caller) -> list[FunctionType]:
    if isinstance(target, property):
        accessors = filter(None, (target.fget, target.fset, target.fdel))
        found = [function for each in accessors for function in functions_behind(each, caller)]
        return [function for function in found if _is_being_defined(function, caller)] or found
    chain = [each for each in wrapped_chain(target) if isinstance(each, FunctionType)]
    # Written as a decorator, it means the `def` below it, even behind a wrapper that hides it.
    for candidates in (chain, functions_within([target])):
        for function in candidates:
            if _is_being_defined(function, caller):
                return [function]
    return chain[-1:]


def _is_being_defined(function: FunctionType, caller: Caller) -> bool:
    code = function.__code__
    return code.co_name not in ("<lambda>", _ANNOTATIONS) and caller.is_defining(code)


def methods_of(cls: type) -> list[FunctionType]:
    """The functions written in the body of `cls`, whatever descriptors and wrappers hold them."""
    prefix = f"{cls.__qualname__}."
    return [
        function
        for function in functions_within(list(vars(cls).values()), prefix)
        if _is_written_in(function, prefix)
    ]


def _is_written_in(function: FunctionType, prefix: str) -> bool:
    code = function.__code__
    if code.co_name == _ANNOTATIONS:
        return False
    if sys.version_info >= (3, 11):
        name = code.co_qualname
    else:
        # Wrappers, and the methods that dataclasses and their like generate, borrow their names.
        name = function.__qualname__
        generated = code.co_filename.startswith(("<string>", "<attrs "))
        in_library = function.__globals__.get("__name__") in ("collections", "dataclasses")
        if generated or in_library or hasattr(function, "__wrapped__"):
            return False
    member = name.removeprefix(prefix)
    return name.startswith(prefix) and "<" not in member and member.endswith(code.co_name)


def functions_within(roots: list[Any], class_prefix: str | None = None) -> Iterator[FunctionType]:
    found = objects_within(roots, class_prefix, is_opaque=_is_type_alias)
    return (value for value in found if type(value) is FunctionType)


def _is_type_alias(value: object) -> bool:
    """The compiler makes a function of the value in a `type` statement."""
    return type(value).__name__ == "TypeAliasType"


def objects_within(
    roots: list[Any], class_prefix: str | None, is_opaque: Callable[[object], bool]
) -> Iterator[Any]:
    """Searches breadth first along references, which runs none of the objects' own code."""
    seen: dict[int, object] = {}
    level = roots
    for _ in range(_DEEPEST):
        following: list[Any] = []
        for value in level:
            kind = type(value)
            if id(value) in seen or issubclass(kind, ModuleType | FrameType | CodeType):
                continue
            seen[id(value)] = value
            yield value
            if kind is FunctionType:
                following += (*(value.__closure__ or ()), value.__dict__)
            elif issubclass(kind, type):
                if class_prefix and value.__qualname__.startswith(class_prefix):
                    following += vars(value).values()
            elif len(seen) + len(following) < _MOST_OBJECTS and not is_opaque(value):
                following += gc.get_referents(value)[:_MOST_OBJECTS]
        level = following


def functions_anywhere(filename: str, namespace: dict[str, Any]) -> list[FunctionType]:
    """Every live function of a module. This is slow, and a last resort."""
    return [
        value
        for value in gc.get_objects()
        if type(value) is FunctionType
        and value.__globals__ is namespace
        and value.__code__.co_filename == filename
    ]

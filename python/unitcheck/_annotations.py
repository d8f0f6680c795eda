"""Reads the annotations of live objects, and evaluates none.

From Python 3.14 on they are kept as code, which may import, fail or name what is not defined yet.
So that code runs on stand-ins, which only record the words in it.
"""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator
from types import CellType, FunctionType
from typing import Any

_RAN = "__conditional_annotations__"
_VALUES = 1
# What `Words` can follow. A condition or a sum of strings leaves other words than were written.
_PLAIN = (
    *(ast.Name, ast.Attribute, ast.Constant, ast.Subscript, ast.Tuple, ast.List, ast.Starred),
    *(ast.Call, ast.keyword, ast.BinOp, ast.BitOr, ast.UnaryOp, ast.USub, ast.Load),
)


class Words:
    """The names and strings of an annotation, in no order."""

    def __init__(self, *parts: object) -> None:
        self._words_: list[str] = sorted(_flatten(parts))

    def _join(self, *others: object, **named: object) -> Words:
        return Words(self, others, list(named.values()))

    __getattr__ = __getitem__ = __call__ = __or__ = __ror__ = __neg__ = _join
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _join
    __truediv__ = __rtruediv__ = __pow__ = _join

    def __iter__(self) -> Iterator[Words]:
        yield self

    def are_those_of(self, node: ast.expr) -> bool | None:
        written = words_in(node)
        return None if written is None else written == self._words_


def _flatten(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Words):
        yield from value._words_
    elif isinstance(value, tuple | list):
        for item in value:
            yield from _flatten(item)


def words_in(node: ast.expr) -> list[str] | None:
    words = []
    for inner in ast.walk(node):
        name = getattr(inner, "id", None) or getattr(inner, "attr", "")
        # The compiler changes a private name.
        if not isinstance(inner, _PLAIN) or name.startswith("__"):
            return None
        if name:
            words.append(name)
        elif isinstance(inner, ast.Constant) and isinstance(inner.value, str):
            words.append(inner.value)
    return sorted(words)


def of_function(function: FunctionType) -> dict[str, Any]:
    annotate = getattr(function, "__annotate__", None) if sys.version_info >= (3, 14) else None
    return function.__annotations__ if annotate is None else _spell(annotate, function.__globals__)


def of_scope(scope: Any, namespace: dict[str, Any]) -> dict[str, Any]:
    """`scope` is the `__dict__` of a class or module, and `namespace` that of the module."""
    annotate = scope.get("__annotate_func__") or scope.get("__annotate__")
    evaluated = scope.get("__annotations__")
    if sys.version_info >= (3, 14) and annotate is not None:
        return _spell(annotate, namespace)
    return evaluated if isinstance(evaluated, dict) else {}


def _spell(annotate: object, namespace: dict[str, Any]) -> dict[str, Any]:
    if type(annotate) is not FunctionType or annotate.__globals__ is not namespace:
        return {}
    code = annotate.__code__
    if code.co_name != "__annotate__":
        return {}
    names: dict[str, object] = {name: Words(name) for name in code.co_names}
    names[_RAN] = namespace.get(_RAN, ())
    closure = tuple(
        cell if name == _RAN else CellType({} if name == "__classdict__" else Words(name))
        for name, cell in zip(code.co_freevars, annotate.__closure__ or (), strict=True)
    )
    try:
        return dict(FunctionType(code, names, closure=closure)(_VALUES))
    except Exception:
        # An operator that `Words` lacks. Nothing is known, so nothing is contradicted.
        return {}

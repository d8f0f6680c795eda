"""Decorators that compile a function anew from its source, where the conversions are not."""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator
from functools import partial
from types import FunctionType, ModuleType
from typing import Any

from ._analysis import Definition
from ._compile import TYPEGUARD_TRANSFORMER
from ._declarations import DefinitionNodes
from ._source import RECOMPILERS

# We can repeat what typeguard does, so `@impunity` converts after it.
_TYPEGUARD = "typeguard"
_OURS = "unitcheck"


class Recompilers:
    """Finds their uses in one module."""

    def __init__(self, tree: ast.Module, namespace: dict[str, Any]) -> None:
        self._namespace = namespace
        self._nodes = DefinitionNodes(tree)
        # `typechecked(f)`, by the name of its argument.
        self._calls: dict[str, list[ast.expr]] = {}
        for node in ast.walk(tree):
            match node:
                case ast.Call(args=[ast.Name(id=name), *_]):
                    self._calls.setdefault(name, []).append(node.func)

    def reason_for_loss(self, function: Definition, with_parent: bool) -> str | None:
        """Why `function` will run without its conversions, if it will.

        `with_parent` says that it is converted as a part of the function around it, so before any
        of its own decorators runs.
        """
        is_converted, is_lost = with_parent, False
        for package in map(self._package_of, self._applied_to(function)):
            if package == _OURS:
                is_converted, is_lost = True, False
            elif package == _TYPEGUARD:
                is_lost = is_converted and self._typeguard_recompiles()
            elif package is not None:
                return f"{package} compiles it from its source; write the factors in with --fix"
        if is_lost:
            return "typeguard compiles it again from its source; put @impunity above @typechecked"
        return None

    def _typeguard_recompiles(self) -> bool:
        """Not under `python -O` or its import hook, and not before version 3, which only wraps."""
        is_hooked = type(self._namespace.get("__loader__")).__module__.startswith(_TYPEGUARD)
        is_old = _TYPEGUARD in sys.modules and TYPEGUARD_TRANSFORMER not in sys.modules
        return __debug__ and not is_hooked and not is_old

    def _applied_to(self, function: Definition) -> Iterator[ast.expr]:
        """In the order in which they run."""
        definition: Definition | None = function
        while definition is not None and (definition is function or definition.is_class):
            yield from reversed(self._nodes.starting_at(definition.line).decorator_list)
            if definition.parent is None or not definition.parent.is_class:
                calls = self._calls.get(definition.name, [])
                yield from (call for call in calls if self._package_of(call) != _OURS)
            definition = definition.parent

    def _package_of(self, decorator: ast.expr) -> str | None:
        called = decorator.func if isinstance(decorator, ast.Call) else decorator
        value = self._look_up(called)
        if type(value) is partial:
            value = value.func
        if type(value) is FunctionType:
            package = str(value.__module__).partition(".")[0]
            is_ours = package == _OURS and value.__qualname__.startswith("impunity")
            return package if is_ours or value.__name__ in RECOMPILERS.get(package, ()) else None
        # A name that a function imports for itself has no value yet.
        spelt = getattr(called, "id", None) or getattr(called, "attr", "")
        return {"impunity": _OURS, "typechecked": _TYPEGUARD}.get(spelt) if value is None else None

    def _look_up(self, node: ast.expr) -> object:
        if isinstance(node, ast.Attribute):
            module = self._look_up(node.value)
            # Attribute access would run a module that is loaded lazily.
            if issubclass(type(module), ModuleType):
                return object.__getattribute__(module, "__dict__").get(node.attr)
        return self._namespace.get(node.id) if isinstance(node, ast.Name) else None

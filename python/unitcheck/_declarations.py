"""Compares declarations in source text with live objects.

Bytecode does not hold a function's annotations, so this is the only way to tell that a source
differs from what ran in nothing but a unit. An answer of `None` means that there is no telling.
"""

from __future__ import annotations
import __future__

import ast
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping
from types import FunctionType
from typing import Any

from . import _annotations
from ._annotations import Words, words_in

FunctionNode = ast.FunctionDef | ast.AsyncFunctionDef


class Declarations:
    """Those of one namespace. `aliases` holds the names whose values can be relied on."""

    def __init__(self, namespace: dict[str, Any], aliases: Mapping[str, Any]) -> None:
        self._namespace = namespace
        self._aliases = aliases
        self.are_postponed = namespace.get("annotations") is __future__.annotations

    def expression_gave(self, node: ast.expr, value: object) -> bool | None:
        if isinstance(node, ast.Constant):
            comparable = isinstance(node.value, str) and isinstance(value, str)
            return node.value == value if comparable else None
        if isinstance(node, ast.Name):
            written = _units_of(self._aliases.get(node.id))
        else:
            written = _units_in(node)
        live = _units_of(value)
        return written <= live if written and live is not None else None

    def annotation_gave(self, node: ast.expr, value: object, postponed: bool) -> bool | None:
        if isinstance(value, Words):
            return value.are_those_of(node)
        if isinstance(value, str) and value == ast.unparse(node):
            return True
        gave = self.expression_gave(node, value)
        if not gave and postponed and isinstance(value, str):
            return _text_is_that_of(node, value)
        return gave

    def signature_gave(self, node: FunctionNode, function: FunctionType) -> bool | None:
        # `wraps` copies another function's annotations.
        if hasattr(function, "__wrapped__"):
            return None
        arguments = (each for each in ast.iter_child_nodes(node.args) if isinstance(each, ast.arg))
        written = {each.arg: each.annotation for each in arguments} | {"return": node.returns}
        postponed = bool(function.__code__.co_flags & __future__.annotations.compiler_flag)
        return self._all_gave(written, _annotations.of_function(function), postponed)

    def fields_gave(self, body: list[ast.stmt], scope: Mapping[str, Any]) -> bool | None:
        """For the annotated names of a class or module, but for those annotated twice."""
        counts = Counter(map(annotated_name, _statements_of_scope(body)))
        written = {
            name: each.annotation
            for each in body
            if isinstance(each, ast.AnnAssign) and (name := bound_name(each)) and counts[name] == 1
        }
        live = _annotations.of_scope(scope, self._namespace)
        return self._all_gave(written, live, self.are_postponed)

    def _all_gave(
        self, written: Mapping[str, ast.expr | None], live: dict[str, Any], postponed: bool
    ) -> bool | None:
        answers = {
            self.annotation_gave(node, live[name], postponed)
            for name, node in written.items()
            if node is not None and name in live
        }
        return False if False in answers else (True in answers or None)

    def contradict(self, body: list[ast.stmt], scope: Mapping[str, Any]) -> bool:
        """Whether a module or class that has run to its end declared other units than `body`."""
        return self.fields_gave(body, scope) is False or any(
            self._is_contradicted(statement, scope) for statement in body
        )

    def _is_contradicted(self, statement: ast.stmt, scope: Mapping[str, Any]) -> bool:
        name = bound_name(statement) or ""
        value = scope.get(name)
        match statement:
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                return (
                    type(value) is FunctionType
                    and value.__globals__ is self._namespace
                    and value.__code__.co_firstlineno == first_line(statement)
                    and self.signature_gave(statement, value) is False
                )
            case ast.ClassDef() if name in self._aliases and isinstance(value, type):
                return self.contradict(statement.body, vars(value))
            case ast.Assign(value=written) | ast.AnnAssign(value=ast.expr() as written):
                is_alias = name in self._aliases and _units_of(value) is not None
                return is_alias and self.expression_gave(written, value) is False
        return False


def _units_in(node: ast.expr) -> set[str] | None:
    if not is_annotated(node):
        return None
    assert isinstance(node, ast.Subscript)
    metadata = node.slice.elts[1:] if isinstance(node.slice, ast.Tuple) else []
    constants = (item.value for item in metadata if isinstance(item, ast.Constant))
    return {item for item in constants if isinstance(item, str)}


def _units_of(value: object) -> set[str] | None:
    if type(value).__name__ != "_AnnotatedAlias":
        return None
    return {item for item in getattr(value, "__metadata__", ()) if isinstance(item, str)}


def _text_is_that_of(node: ast.expr, text: str) -> bool | None:
    # In brackets, so that `*Ts` parses too.
    try:
        live = words_in(ast.parse(f"[{text}]", mode="eval").body)
    except SyntaxError:
        return False
    return None if live is None else Words(live).are_those_of(node)


def is_annotated(node: ast.expr | None) -> bool:
    return isinstance(node, ast.Subscript) and ast.unparse(node.value).endswith("Annotated")


def annotated_name(statement: ast.AST) -> str | None:
    return bound_name(statement) if isinstance(statement, ast.AnnAssign) else None


def bound_name(statement: ast.AST) -> str | None:
    match statement:
        case (
            ast.FunctionDef(name=name)
            | ast.AsyncFunctionDef(name=name)
            | ast.ClassDef(name=name)
            | ast.AnnAssign(target=ast.Name(id=name))
            | ast.Assign(targets=[ast.Name(id=name)])
        ):
            return name
    return None


def bound_once(tree: ast.Module, namespace: dict[str, Any]) -> dict[str, Any]:
    """The globals that no other statement of the file binds or hides."""
    counts: Counter[str | None] = Counter()
    for node in ast.walk(tree):
        match node:
            case ast.Name(id=name, ctx=ast.Store()) | ast.arg(arg=name):
                counts[name] += 1
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                counts[name] += 1
            case ast.alias():
                counts[node.asname or node.name] += 1
    return {name: value for name, value in namespace.copy().items() if counts[name] == 1}


def _statements_of_scope(nodes: Iterable[ast.AST]) -> Iterable[ast.AST]:
    for node in nodes:
        if not isinstance(node, FunctionNode | ast.ClassDef | ast.expr):
            yield node
            yield from _statements_of_scope(ast.iter_child_nodes(node))


def first_line(statement: ast.stmt) -> int:
    decorators: list[ast.expr] = getattr(statement, "decorator_list", [])
    return decorators[0].lineno if decorators else statement.lineno


class DefinitionNodes:
    """The `def` and `class` statements of a tree."""

    def __init__(self, tree: ast.AST) -> None:
        self.nodes: list[FunctionNode | ast.ClassDef] = []
        pending = [tree]
        while pending:
            node = pending.pop()
            if isinstance(node, FunctionNode | ast.ClassDef):
                self.nodes.append(node)
            pending += [
                inner for inner in ast.iter_child_nodes(node) if not isinstance(inner, ast.expr)
            ]
        self.nodes.sort(key=first_line)

    def starting_at(self, line: int) -> FunctionNode | ast.ClassDef:
        """The tree has no place for an `@`, and a decorator in brackets may begin below it."""
        return self.nodes[bisect_left(self.nodes, line, key=first_line)]

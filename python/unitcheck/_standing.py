"""Which of a session's definitions of a name stands.

It need not be the latest: a cell may have failed half-way, or been overtaken by an earlier one that
ran again. So the live objects decide, and the order of the cells only where they cannot.
"""

from __future__ import annotations

import ast
import builtins
from types import FunctionType
from typing import Any

from ._declarations import Declarations, FunctionNode, bound_name, first_line, is_annotated
from ._markers import _definitions
from ._targets import functions_within, methods_of

# A statement and the name of its cell.
Candidate = tuple[ast.stmt, str]


class Standing:
    """`recorded` stands in for `__annotations__` where Python keeps none, and may lack names."""

    def __init__(
        self,
        cells: dict[str, list[ast.stmt]],
        namespace: dict[str, Any],
        recorded: dict[str, Any] | None,
        own: str,
        own_is_running: bool,
    ) -> None:
        # By cell, the statements that would wrongly win over the one that stands.
        self.void: dict[str, set[ast.stmt]] = {cell: set() for cell in cells}
        # The names whose unit cannot be told.
        self.doubtful: set[str] = set()
        self._namespace = namespace
        self._declarations = Declarations(namespace, namespace)
        self._recorded = recorded
        self._annotations = dict(recorded or {})
        if recorded is None or self._declarations.are_postponed:
            self._annotations.update(namespace.get("__annotations__", {}))

        rivals: dict[tuple[str, str], list[Candidate]] = {}
        for cell, statements in cells.items():
            for statement in statements:
                if name := bound_name(statement):
                    rivals.setdefault((name, _kind(statement)), []).append((statement, cell))
                elif self._is_outdated_unit(statement):
                    self.void[cell].add(statement)
        for (name, kind), candidates in rivals.items():
            if not (own_is_running and candidates[-1][1] == own):
                self._decide(name, kind, candidates, own)

    def _is_outdated_unit(self, statement: ast.stmt) -> bool:
        match statement:
            case ast.Expr(ast.Call(callee, [ast.Constant(str(name)), ast.Constant(definition)])):
                live = _definitions.get(self._namespace.get("__name__", ""), {})
                is_define = ast.unparse(callee).rpartition(".")[2] == "define"
                return is_define and live.get(name, definition) != definition
        return False

    def _decide(self, name: str, kind: str, candidates: list[Candidate], own: str) -> None:
        possible: list[int] = []
        for at in reversed(range(len(candidates))):
            ran = self._ran(name, *candidates[at])
            if ran:
                possible = [at]
                break
            if ran is None:
                possible.append(at)
        else:
            if kind == "annotation" and self._recorded is not None:
                self._weigh(name, [candidates[at][0] for at in possible], self._recorded)

        for statement, cell in candidates[possible[0] + 1 if possible else 0 :]:
            self.void[cell].add(statement)
            # The decorated function's own cell is read whole.
            if cell == own and possible and kind == "annotation":
                self.doubtful.add(name)

    def _weigh(self, name: str, statements: list[ast.stmt], recorded: dict[str, Any]) -> None:
        """For annotations that ran, or did not, before anything was recorded."""
        nodes = [each.annotation for each in statements if isinstance(each, ast.AnnAssign)]
        texts = set(map(ast.unparse, nodes))
        if len(texts) == 1:
            recorded.setdefault(name, texts.pop())
        elif any(map(_may_hold_unit, nodes)):
            self.doubtful.add(name)

    def _ran(self, name: str, statement: ast.stmt, cell: str) -> bool | None:
        declarations, value = self._declarations, self._namespace.get(name)
        match statement:
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                if any(_lies_in(each, statement, cell) for each in functions_within([value])):
                    return True
                if type(value) is FunctionType:
                    return _only_against(declarations.signature_gave(statement, value))
            case ast.ClassDef() if isinstance(value, type):
                methods = methods_of(value)
                if any(_lies_in(each, statement, cell) for each in methods):
                    return True
                gave = declarations.fields_gave(statement.body, vars(value))
                return _only_against(gave) if methods else gave
            case ast.AnnAssign(annotation=written) if _kind(statement) == "annotation":
                live = self._annotations.get(name)
                gave = declarations.annotation_gave(written, live, declarations.are_postponed)
                return _allowing_for_aliases(gave, written)
            case ast.Assign(value=written) | ast.AnnAssign(value=ast.expr() as written):
                return _allowing_for_aliases(declarations.expression_gave(written, value), written)
        return None


def _kind(statement: ast.stmt) -> str:
    """An assignment leaves an annotation in force, and may wrap the definition before it."""
    if isinstance(statement, ast.AnnAssign) and not is_annotated(statement.value):
        return "annotation"
    return "definition" if isinstance(statement, FunctionNode | ast.ClassDef) else "assignment"


def _lies_in(function: FunctionType, statement: FunctionNode | ast.ClassDef, cell: str) -> bool:
    code = function.__code__
    lines = range(first_line(statement), (statement.end_lineno or 0) + 1)
    return code.co_filename == cell and code.co_firstlineno in lines


def _only_against(gave: bool | None) -> bool | None:
    return False if gave is False else None


def _allowing_for_aliases(gave: bool | None, written: ast.expr) -> bool | None:
    """An alias may have been defined again since the statement ran."""
    return None if gave is False and isinstance(written, ast.Name) else gave


def _may_hold_unit(annotation: ast.expr) -> bool:
    return any(
        (isinstance(node, ast.Constant) and isinstance(node.value, str))
        or (isinstance(node, ast.Name) and not hasattr(builtins, node.id))
        for node in ast.walk(annotation)
    )

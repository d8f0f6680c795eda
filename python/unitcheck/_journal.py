"""The annotations of a session's variables, which Python no longer gathers from 3.14 on.

Each annotated statement that a shell runs replaces the `__annotate__` of the one before. That shows
how far the latest such cell got, so reading it after every cell gives what `__annotations__` held.
"""

from __future__ import annotations

import ast
from types import FunctionType
from typing import Any

from . import _annotations
from ._declarations import annotated_name
from ._inputs import is_ipython_cell, statements_of, text_of

_journals: dict[int, Journal] = {}


def journal_of(namespace: dict[str, Any], shell: Any) -> Journal:
    if id(namespace) not in _journals:
        _journals[id(namespace)] = Journal(namespace, shell)
    return _journals[id(namespace)]


class Journal:
    """`shell` is IPython's. Other sessions do not tell of their inputs, but run each only once."""

    def __init__(self, namespace: dict[str, Any], shell: Any) -> None:
        self.annotations: dict[str, Any] = {}
        self._namespace = namespace
        self._shell = shell
        self._inputs: set[str] = set()
        if shell is not None:
            # Before a cell too, since a magic can run one in the middle of another.
            shell.events.register("pre_execute", self._read)
            shell.events.register("post_execute", self._read)

    def catch_up(self, cells: list[str]) -> None:
        if self._shell is None:
            for cell in set(cells) - self._inputs:
                for statement in statements_of(text_of(cell)) or ():
                    self.annotations.pop(annotated_name(statement) or "", None)
            self._inputs.update(cells)
        self._read()

    def _read(self) -> None:
        annotate = self._namespace.get("__annotate__")
        if type(annotate) is not FunctionType:
            return
        code = annotate.__code__
        cell = code.co_filename
        if cell in self._inputs or is_ipython_cell(cell, self._shell):
            *_, (line, _, column, _) = code.co_positions()  # type: ignore[attr-defined, unused-ignore]
            for statement in statements_of(text_of(cell)) or ():
                is_earlier = (statement.lineno, statement.col_offset) < (line or 0, column or 0)
                if is_earlier and isinstance(statement, ast.AnnAssign):
                    name = annotated_name(statement) or ""
                    self.annotations[name] = ast.unparse(statement.annotation)
        else:
            # `%run` and its kin hide how far the cell around them got.
            self.annotations.clear()
        self.annotations.update(_annotations.of_scope(self._namespace, self._namespace))

"""The statements that an IPython session has run, in the order in which they ran."""

from __future__ import annotations

import ast
import sys
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from types import ModuleType
from typing import Any, NamedTuple

from . import _annotations
from ._bindings import Bindings
from ._declarations import FunctionNode, annotated_name, first_line
from ._inputs import ipython_cells, text_of
from ._magics import Cell, read_cell
from ._standing import Standing
from ._statements import Statement, unknown

# Live objects show whether these ran, even in a cell that failed.
_TRACEABLE = FunctionNode | ast.ClassDef | ast.AnnAssign | ast.Import | ast.ImportFrom


class Entry(NamedTuple):
    statement: Statement
    # The number of its cell, as in `In[3]`.
    cell: int | None


class History:
    def __init__(self, namespace: dict[str, Any]) -> None:
        self.entries: list[Entry] = []
        # These hold positions in `entries`.
        self.setups: dict[str, int] = {}
        self._changes: defaultdict[str, list[int]] = defaultdict(list)
        self._declarations: defaultdict[str, list[int]] = defaultdict(list)
        self._namespace = namespace
        self._bindings = Bindings(namespace)

    @classmethod
    def of_earlier_cells(cls, shell: Any) -> History:
        """Nobody noted how far these got, so the live objects decide, as for the decorator."""
        namespace = shell.user_ns
        read = ((name, read_cell(text_of(name))) for name in ipython_cells(shell))
        cells = {name: cell.statements for name, cell in read if cell and cell.keeps_names}
        nodes = {name: [each.node for each in cell if each.node] for name, cell in cells.items()}
        recorded = None
        if sys.version_info >= (3, 14):
            recorded = _annotations.of_scope(namespace, namespace)
        standing = Standing(nodes, namespace, recorded, own="", own_is_running=False)
        # Only newer shells keep this.
        failed = getattr(shell.history_manager, "exceptions", {})

        history = cls(namespace)
        for name, statements in cells.items():
            number = shell.compile._filename_map[name]
            for statement in statements:
                node = statement.node
                if node is None or node in standing.void[name]:
                    continue
                is_in_doubt = annotated_name(node) in standing.doubtful
                if is_in_doubt or (number in failed and not isinstance(node, _TRACEABLE)):
                    history._forget(statement.assigns)
                else:
                    history._add(statement, number)
        history._forget(history._bindings.unbound())
        return history

    def last_change(self, name: str, before: int) -> int | None:
        return _last(self._changes.get(name, []), before)

    def last_declaration(self, name: str, before: int) -> int | None:
        return _last(self._declarations.get(name, []), before)

    def record(self, cell: Cell, number: int | None, failed_line: int | None) -> None:
        """`failed_line` is 0 if nobody knows it. What the cell assigned is then out of sight."""
        if not cell.keeps_names:
            return
        assignments = Counter(name for each in cell.statements for name in each.assigns)
        stopped: list[Statement] = []
        for statement in cell.statements:
            node = statement.node
            if failed_line is None or (node and (node.end_lineno or 0) < failed_line):
                self._add(self._as_it_ran(statement, assignments), number)
            elif node and first_line(node) <= failed_line:
                stopped.append(statement)
        for statement in stopped:
            # A block, or one of several statements on a line, may have done some of its work.
            if len(stopped) > 1 or hasattr(statement.node, "body"):
                self._forget(statement.assigns | self._objects_among(statement.alters))

    def forget_what_has_changed(self) -> None:
        """`%run`, `%reset`, `exec` and a function with `global` all assign out of our sight."""
        self._forget(self._bindings.changed())

    def _forget(self, names: Iterable[str]) -> None:
        for name in sorted(names):
            self._add(unknown([name]), None)
            self._bindings.drop(name)

    def _add(self, statement: Statement, cell: int | None) -> None:
        position = len(self.entries)
        # A tree takes many times the memory of its text.
        self.entries.append(Entry(replace(statement, node=None), cell))
        for name in statement.assigns | self._objects_among(statement.alters):
            self._changes[name].append(position)
        for name in statement.declares:
            self._declarations[name].append(position)
        for name in statement.assigns:
            self._bindings.note(name)
        if statement.setup_key is not None:
            self.setups[statement.setup_key] = position

    def _as_it_ran(self, statement: Statement, assignments: Counter[str]) -> Statement:
        """Adds what the live objects show. `assignments` counts those of the whole cell."""
        # A branch or a loop did assign a name that has a new value.
        replaces = statement.replaces | {
            name
            for name in statement.assigns
            if assignments[name] == 1 and not self._bindings.is_as_noted(name)
        }
        # After `b = a`, a change to `b` in place is one to `a` too.
        same = self._bindings.sharing_with(self._objects_among(statement.alters))
        return replace(statement, replaces=replaces, alters=statement.alters | same)

    def _objects_among(self, names: set[str]) -> set[str]:
        """Otherwise each use of `plt` would depend on all the others."""
        live = (name for name in names if name in self._namespace)
        return {name for name in live if not issubclass(type(self._namespace[name]), ModuleType)}


def _last(positions: list[int], before: int) -> int | None:
    at = bisect_left(positions, before)
    return positions[at - 1] if at else None

"""A cell after the statements that it depends on, as one module.

Checking the whole session before each cell would take ever longer.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import deque
from itertools import accumulate
from typing import NamedTuple

from ._history import Entry, History
from ._magics import Cell
from ._statements import Statement, unknown

# Past these, what lies more steps away is unknown.
_MOST_STATEMENTS = 1000
_MOST_CHARACTERS = 200_000


class Place(NamedTuple):
    # None for the cell that is being checked.
    cell: int | None
    line: int
    # The text of its line, on each side.
    before: str
    after: str


class Context:
    def __init__(self, history: History, cell: Cell) -> None:
        own = Entry(Statement(cell.text, cell.lines_above + 1), None)
        self._entries = [*_Dependencies(history, cell).entries(), own]
        texts = [entry.statement.text for entry in self._entries]
        self.text = "".join(texts)
        self._data = self.text.encode()
        self._starts = [0, *accumulate(len(text.encode()) for text in texts[:-1])]

    def is_in_cell(self, offset: int) -> bool:
        return offset >= self._starts[-1]

    def place(self, offset: int) -> Place:
        at = bisect_right(self._starts, offset) - 1
        statement, cell = self._entries[at]
        data = self._data
        end = data.find(b"\n", offset)
        return Place(
            cell,
            statement.line + data.count(b"\n", self._starts[at], offset),
            data[data.rfind(b"\n", 0, offset) + 1 : offset].decode(),
            data[offset : end if end >= 0 else None].decode(),
        )

    def text_between(self, start: int, end: int) -> str:
        return self._data[start:end].decode()


class _Dependencies:
    """Searches breadth first, so that the limits cut off what is furthest from the cell."""

    def __init__(self, history: History, cell: Cell) -> None:
        self._history = history
        self._end = len(history.entries)
        outdated = {statement.setup_key for statement in cell.statements}
        self._pending = deque(at for key, at in history.setups.items() if key not in outdated)
        self._replaced: set[str] = set()
        declared: set[str] = set()
        for statement in cell.statements:
            declared |= statement.declares
            for name in sorted((statement.reads | statement.alters) - self._replaced):
                self._need(name, self._end)
            for name in sorted(statement.assigns - declared):
                self._queue(history.last_declaration(name, self._end))
            # Even in a branch: the value that it would leave is often that of the cell's last run.
            self._replaced |= statement.assigns
        for statement in cell.statements:
            self._need_at_the_end(statement)

    def entries(self) -> list[Entry]:
        found: dict[int, Entry] = {}
        characters = 0
        while self._pending:
            position = self._pending.popleft()
            if position in found:
                continue
            statement, _ = entry = self._history.entries[position]
            size = len(statement.text)
            if len(found) >= _MOST_STATEMENTS or characters + size > _MOST_CHARACTERS:
                found[position] = Entry(unknown(statement.assigns | statement.alters), None)
                continue
            found[position] = entry
            characters += size
            may_leave = statement.assigns - statement.replaces
            for name in sorted(statement.reads | statement.alters | may_leave):
                self._need(name, position)
            self._need_at_the_end(statement)
        return [found[position] for position in sorted(found)]

    def _need_at_the_end(self, statement: Statement) -> None:
        for name in sorted(statement.reads_later - self._replaced):
            self._need(name, self._end)

    def _need(self, name: str, before: int) -> None:
        self._queue(self._history.last_change(name, before))
        self._queue(self._history.last_declaration(name, before))

    def _queue(self, position: int | None) -> None:
        if position is not None:
            self._pending.append(position)

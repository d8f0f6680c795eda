"""`%load_ext unitcheck`: shows the findings of each cell before it runs."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, NamedTuple

from . import _core, _shown
from ._context import Context
from ._history import History
from ._inputs import is_ipython_cell
from ._magics import Cell, read_cell
from ._rendering import render
from ._source import loaded_modules, search_path

_checkers: dict[int, CellChecker] = {}


def load(shell: Any) -> None:
    unload(shell)
    checker = _checkers[id(shell)] = CellChecker(shell)
    shell.events.register("pre_run_cell", checker.before_cell)
    shell.events.register("post_run_cell", checker.after_cell)


def unload(shell: Any) -> None:
    if checker := _checkers.pop(id(shell), None):
        shell.events.unregister("pre_run_cell", checker.before_cell)
        shell.events.unregister("post_run_cell", checker.after_cell)
        _shown.clear()


class _Run(NamedTuple):
    # IPython's record of it.
    info: object
    cell: Cell
    earlier_error: object


class CellChecker:
    def __init__(self, shell: Any) -> None:
        self._shell = shell
        # Read before the next cell, when the one that loads us has ended.
        self._history: History | None = None
        # A magic can run one cell in the middle of another.
        self._running: list[_Run] = []
        self._last_complaint: str | None = None

    def before_cell(self, info: Any) -> None:
        with self._harmless():
            if self._history is None:
                self._history = History.of_earlier_cells(self._shell)
            is_nested = _is_inside_a_cell(self._shell)
            if not is_nested:
                # An interrupt can keep the end of a cell from us.
                self._running.clear()
            self._history.forget_what_has_changed()
            if cell := read_cell(self._python_of(info)):
                self._running.append(_Run(info, cell, _last_error()))
                # What we print inside `%%capture` would become the user's data.
                if not is_nested:
                    self._check(cell, self._history)

    def after_cell(self, result: Any) -> None:
        with self._harmless():
            if not (self._history and self._running and result):
                return
            if self._running[-1].info is result.info:
                run = self._running.pop()
                failed_line = self._failed_line(run, result)
                self._history.record(run.cell, result.execution_count, failed_line)

    def _python_of(self, info: Any) -> str:
        python: str | None = getattr(info, "transformed_cell", None)
        if python is not None:
            return python
        # Older shells do not pass it on. Their own `transform_cell` would run others' hooks twice.
        try:
            return str(self._shell.input_transformer_manager.transform_cell(info.raw_cell))
        except SyntaxError:
            return ""

    def _check(self, cell: Cell, history: History) -> None:
        context = Context(history, cell)
        # Imports and settings are found as for a notebook in the current folder.
        path = os.path.abspath("__cells__.ipynb")
        program = _core.Program(path, context.text, True, search_path(), loaded_modules())
        diagnostics, complaint = program.diagnose()
        if complaint and complaint != self._last_complaint:
            print(f"unitcheck uses its default settings: {complaint}", file=sys.stderr, flush=True)
        self._last_complaint = complaint
        shown = set()
        for diagnostic in diagnostics:
            (start, rule, *_), _, _ = diagnostic
            if context.is_in_cell(start) and rule != "syntax-error":
                print(render(diagnostic, context), file=sys.stderr, flush=True)
                shown.add((context.place(start).line - cell.lines_above, rule))
        _shown.note(cell.as_run, shown)

    def _failed_line(self, run: _Run, result: Any) -> int | None:
        """Where the cell stopped, or 0 if there is no telling."""
        if run.cell.lines_above:
            # In IPython 8, `%%time` shows the error of its body and counts as a success.
            return None if result.success and _last_error() is run.earlier_error else 0
        if result.success:
            return None
        traceback = getattr(result.error_in_exec, "__traceback__", None)
        while traceback is not None:
            if _runs_a_cell(traceback.tb_frame, self._shell):
                return int(traceback.tb_lineno or 0)
            traceback = traceback.tb_next
        return 0

    @contextmanager
    def _harmless(self) -> Iterator[None]:
        """IPython would go on too, but with a traceback that reads as the cell's own."""
        try:
            yield
        except Exception as error:
            print(f"unitcheck failed on this cell: {error!r}", file=sys.stderr, flush=True)


def _last_error() -> object:
    return getattr(sys, "last_value", None)


def _is_inside_a_cell(shell: Any) -> bool:
    frame: FrameType | None = sys._getframe()
    while frame is not None and not _runs_a_cell(frame, shell):
        frame = frame.f_back
    return frame is not None


def _runs_a_cell(frame: FrameType, shell: Any) -> bool:
    return frame.f_code.co_name == "<module>" and is_ipython_cell(frame.f_code.co_filename, shell)

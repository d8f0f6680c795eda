"""The source of an interactive session: IPython and Jupyter, Python's own prompt, and doctests."""

from __future__ import annotations

import ast
import sys
from types import FrameType
from typing import Any

from ._declarations import FunctionNode, bound_name, first_line
from ._inputs import ipython_cells, ipython_shell, numbered_inputs, statements_of, text_of
from ._journal import journal_of
from ._source import Source
from ._standing import Standing


def session_source(filename: str, namespace: dict[str, Any]) -> Source | None:
    shell = ipython_shell(filename)
    names = numbered_inputs(filename) if shell is None else ipython_cells(shell)
    text = text_of(filename) if names else ""
    if not text:
        return None
    running = _running_cell(names)
    if running is not None:
        # A cell that is run again keeps its name, but is now the latest.
        names.remove(running)
        names.append(running)

    recorded = None
    if sys.version_info >= (3, 14):
        journal = journal_of(namespace, shell)
        journal.catch_up(names)
        recorded = journal.annotations
    texts = {name: text_of(name) for name in names}
    cells = {name: statements_of(texts[name]) or [] for name in names}
    standing = Standing(cells, namespace, recorded, filename, own_is_running=running == filename)
    kept = [
        "" if name == filename else _without(standing.void[name], cells[name], texts[name])
        for name in names
    ]
    own = names.index(filename)
    doubts = _doubts(cells, filename, standing.doubtful)
    return Source(text, cells=("".join(kept[:own]), "".join(kept[own:])), doubts=doubts)


def _running_cell(names: list[str]) -> str | None:
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        if frame.f_code.co_name == "<module>" and frame.f_code.co_filename in names:
            return frame.f_code.co_filename
        frame = frame.f_back
    return None


def _without(void: set[ast.stmt], statements: list[ast.stmt], text: str) -> str:
    if statements and not void:
        return text
    return "".join(f"{_source_of(each, text)}\n" for each in statements if each not in void)


def _source_of(statement: ast.stmt, text: str) -> str:
    if isinstance(statement, FunctionNode | ast.ClassDef):
        return "\n".join(text.split("\n")[first_line(statement) - 1 : statement.end_lineno])
    return ast.get_source_segment(text, statement) or ""


def _doubts(cells: dict[str, list[ast.stmt]], own: str, doubtful: set[str]) -> dict[int, str]:
    """For each line of the cell `own`, a doubtful name that it depends on, however indirectly."""
    if not doubtful:
        return {}
    uses = {each: _globals_in(each) for statements in cells.values() for each in statements}
    causes = {name: name for name in doubtful}
    tainted: dict[ast.stmt, str] = {}
    while fresh := [each for each in uses.keys() - tainted if not uses[each].isdisjoint(causes)]:
        for statement in fresh:
            cause = tainted[statement] = min(causes[n] for n in uses[statement] if n in causes)
            is_definition = isinstance(statement, FunctionNode | ast.ClassDef)
            for name in [bound_name(statement) or ""] if is_definition else _stored(statement):
                causes.setdefault(name, cause)
    return {
        line: tainted[each]
        for each in cells[own]
        if each in tainted
        for line in range(first_line(each), (each.end_lineno or 0) + 1)
    }


def _globals_in(node: ast.AST) -> set[str]:
    if isinstance(node, ast.Name):
        return {node.id}
    names = set().union(*map(_globals_in, ast.iter_child_nodes(node)))
    if isinstance(node, FunctionNode):
        names -= _stored(node) | {
            each.arg for each in ast.iter_child_nodes(node.args) if isinstance(each, ast.arg)
        }
        names.update(*(each.names for each in ast.walk(node) if isinstance(each, ast.Global)))
    return names


def _stored(node: ast.AST) -> set[str]:
    names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}

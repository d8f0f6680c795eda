"""The Python in a cell, with that which IPython has wrapped up as the argument of a magic."""

from __future__ import annotations

import ast
from importlib import import_module
from typing import NamedTuple

from ._compile import parse
from ._statements import Statement, statements_in

# Cell magics whose body is Python, and whether its names are to be recorded. Those of `%%timeit`
# do not last, and `%%capture` runs its body as a cell, which is recorded by itself.
_KEEPS_NAMES = {
    "capture": False,
    "debug": False,
    "ipytest": False,
    "prun": True,
    "time": True,
    "timeit": False,
}


class Cell(NamedTuple):
    text: str
    statements: list[Statement]
    # The same lines with `%time` still in them, as the decorator finds them.
    as_run: str
    # Those of cell magics, which `text` lacks.
    lines_above: int
    keeps_names: bool


def read_cell(python: str, lines_above: int = 0, keeps_names: bool = True) -> Cell | None:
    """`python` is what IPython makes of a cell. If it does not parse, IPython says so itself."""
    python = python.replace("\r\n", "\n").replace("\r", "\n")
    tree = _parsed(python)
    if tree is None:
        return None
    if len(tree.body) == 1 and (magic := _arguments(tree.body[0], "run_cell_magic")):
        name, body = magic[0], magic[-1]
        if name in _KEEPS_NAMES:
            # IPython drops blank lines at the start of what it transforms.
            blank = body[: len(body) - len(body.lstrip())].count("\n")
            keeps_names &= _KEEPS_NAMES[name]
            return read_cell(_transformed(body), lines_above + 1 + blank, keeps_names)
    text = _without_time(python, tree) if "run_line_magic('time'" in python else python
    if text != python and (tree := _parsed(text)) is None:
        return None
    return Cell(text, statements_in(tree, text, lines_above), python, lines_above, keeps_names)


def _without_time(python: str, tree: ast.Module) -> str:
    lines = python.split("\n")
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and node.lineno == node.end_lineno:
            match _arguments(node, "run_line_magic"):
                case ["time", timed] if "\n" not in timed and _parsed(timed):
                    indent = lines[node.lineno - 1][: node.col_offset]
                    if not indent.strip():
                        lines[node.lineno - 1] = indent + (timed or "pass")
    return "\n".join(lines)


def _arguments(statement: ast.stmt, method: str) -> list[str]:
    """Those of `get_ipython().method(...)`, if the statement is that."""
    match statement:
        case ast.Expr(ast.Call(ast.Attribute(ast.Call(ast.Name("get_ipython")), attr), arguments)):
            words = [each.value for each in arguments if isinstance(each, ast.Constant)]
            if attr == method and len(words) == len(arguments):
                return list(map(str, words))
    return []


def _transformed(body: str) -> str:
    manager = import_module("IPython.core.inputtransformer2").TransformerManager()
    try:
        return str(manager.transform_cell(body))
    except SyntaxError:
        return ""


def _parsed(text: str) -> ast.Module | None:
    try:
        return parse(text)
    except (SyntaxError, ValueError, RecursionError):
        return None

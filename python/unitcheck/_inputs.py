"""The inputs of an interactive session: their names in order, and their text."""

from __future__ import annotations

import ast
import re
import sys
from functools import lru_cache
from typing import Any

from ._compile import parse
from ._source import from_line_cache

_NUMBERED_INPUT = re.compile(r"(<python-input-|<stdin>-|<stdin-|<doctest .*\[)(\d+)(\]?>?)")


def ipython_shell(filename: str) -> Any:
    """The shell that ran `filename` as a cell, if one did."""
    get_ipython = getattr(sys.modules.get("IPython"), "get_ipython", None)
    shell = get_ipython() if get_ipython else None
    return shell if is_ipython_cell(filename, shell) else None


def is_ipython_cell(filename: str, shell: Any) -> bool:
    return shell is not None and shell.compile.format_code_name(filename) is not None


def ipython_cells(shell: Any) -> list[str]:
    # The public history lacks the cells that front ends run without recording them.
    execution_counts: dict[str, int] = dict(shell.compile._filename_map)
    return sorted(execution_counts, key=execution_counts.__getitem__)


def numbered_inputs(filename: str) -> list[str]:
    match = _NUMBERED_INPUT.fullmatch(filename)
    if match is None:
        return []
    return [f"{match[1]}{number}{match[3]}" for number in range(int(match[2]) + 1)]


def text_of(name: str) -> str:
    text = from_line_cache(name).replace("\r\n", "\n")
    return text + "\n" if text and not text.endswith("\n") else text


@lru_cache(maxsize=4096)
def statements_of(text: str) -> list[ast.stmt] | None:
    try:
        return parse(text).body
    except (SyntaxError, ValueError):
        return None

"""`@impunity(rewrite=PATH)`: writes the converted source of a function or class."""

from __future__ import annotations

import ast
import warnings
from pathlib import Path

from ._analysis import Definition, Verdict
from ._compile import parse
from ._declarations import DefinitionNodes
from ._module import Module
from ._text import EditedText


def export(module: Module, definition: Definition, verdict: Verdict, destination: str) -> None:
    edited = EditedText(module.analysis.text, verdict.edits_in(definition))
    definitions = DefinitionNodes(parse(edited.text.data.decode()))
    for node in definitions.nodes:
        node.decorator_list = [each for each in node.decorator_list if not _is_ours(each)]
    source = ast.unparse(definitions.starting_at(definition.line))

    origin = Path(module.filename)
    path = (Path() if module.source.cells else origin.parent) / destination
    try:
        if path.exists() and origin.exists() and path.samefile(origin):
            raise OSError("that is the module itself")
        path.write_text(f"{source}\n", encoding="utf-8")
    except OSError as error:
        # The function is converted all the same, so a read-only installation still imports.
        message = f"cannot write `{definition.name}` to {path}: {error.strerror or error}"
        warnings.warn_explicit(message, RuntimeWarning, module.filename, definition.line)


def _is_ours(decorator: ast.expr) -> bool:
    called = decorator.func if isinstance(decorator, ast.Call) else decorator
    return ast.unparse(called).rpartition(".")[2] == "impunity"

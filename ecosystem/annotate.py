"""Writes a module's formulas with their units under `@impunity`, and copies in other units."""

import ast
import re
import warnings
from dataclasses import dataclass, field

from . import formulas
from .formulas import Declared, Formula
from .units import Other

IMPORTS = "from typing import Annotated, TypedDict; from unitcheck import impunity"


@dataclass
class Copy:
    """A formula under a new name, without decorators, with at most one parameter changed."""

    name: str
    lines: range
    parameter: str = ""
    other: Other | None = None


@dataclass
class Placed:
    formula: Formula
    path: str
    lines: range
    body: str
    # The first is as declared, and the others are its variants.
    copies: list[Copy] = field(default_factory=list)
    by_hand: str | None = None

    @property
    def key(self) -> str:
        return f"{self.path}:{self.formula.name}"


def parse(source: str) -> ast.Module:
    """What does not parse has no formulas; the build will report it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # invalid escapes in docstrings
        try:
            return ast.parse(source)
        except (SyntaxError, ValueError):
            return ast.Module([], [])


def annotate(path: str, source: str) -> tuple[str, list[Placed]]:
    """Only functions at the top level of the module are looked at."""
    module = parse(source)
    lines = source.split("\n")
    functions = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
    found = [(node, formula) for node in functions.values() if (formula := formulas.read(node))]
    written: list[str] = []
    placed: list[Placed] = []
    done = 0
    for node, formula in sorted(found, key=lambda pair: pair[0].lineno):
        first = node.decorator_list[0].lineno if node.decorator_list else node.lineno
        written += lines[done : first - 1]
        if not placed:
            written.append(IMPORTS)
        if isinstance(formula.result, dict):
            written.append(typed_dict(formula.name, formula.result))
        docstring = node.body[0]
        body = lines[docstring.end_lineno : node.end_lineno]
        written += [*lines[first - 1 : node.lineno - 1], "@impunity"]
        start = len(written) + 1
        written += [header(node, formula), *lines[docstring.lineno - 1 : node.end_lineno]]
        text = "\n".join([written[start - 1], *body])
        placed.append(Placed(formula, path, range(start, len(written) + 1), text))
        done = node.end_lineno or node.lineno
    return "\n".join(written + lines[done:]), placed


def add_copies(source: str, placed: list[Placed], vary_pure: bool) -> str:
    """Appends the copies of each formula to its annotated module, and lists them in `placed`."""
    written = source.split("\n")
    for one in placed:
        changes: list[tuple[str, Other | None]] = [
            (name, other)
            for name, declared in one.formula.parameters.items()
            if declared.unit.powers or vary_pure
            for other in declared.unit.others()
        ]
        head, *body = one.body.split("\n")
        for number, (parameter, other) in enumerate([("", None), *changes] if changes else []):
            name = f"{one.formula.name}__{number}"
            renamed = head.replace(one.formula.name + "(", name + "(", 1)
            if other:
                declared = one.formula.parameters[parameter]
                old = re.escape(f"{parameter}: {declared.annotation()}")
                new = f"{parameter}: {declared.annotation(other.unit)}"
                renamed = re.sub(rf"\b{old}", new, renamed, count=1)
            start = len(written) + 2
            written += ["@impunity", renamed, *body]
            one.copies.append(Copy(name, range(start, len(written) + 1), parameter, other))
    return "\n".join(written) + "\n"


def header(function: ast.FunctionDef, formula: Formula) -> str:
    """The `def` on one line. It changes the annotations of `function`."""
    for argument, _ in formulas.arguments(function):
        # `unparse` writes a name as it stands.
        if declared := formula.parameters.get(argument.arg):
            argument.annotation = ast.Name(declared.annotation())
        elif argument.arg in formula.counts:
            argument.annotation = ast.Name("int")
    if isinstance(formula.result, Declared):
        result = formula.result.annotation()
    elif isinstance(formula.result, list):
        result = f"tuple[{', '.join(part.annotation() for part in formula.result)}]"
    else:
        result = f"{formula.name}_Result"
    return f"def {formula.name}({ast.unparse(function.args)}) -> {result}:"


def typed_dict(function: str, keys: dict[str, Declared]) -> str:
    fields = ", ".join(f"{key!r}: {declared.annotation()}" for key, declared in keys.items())
    return f'{function}_Result = TypedDict("{function}_Result", {{{fields}}}, total=False)'

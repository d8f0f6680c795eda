"""Decides which functions are formulas: those whose docstring gives every number a unit."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from . import docstrings, units
from .docstrings import Entry

NUMERIC = re.compile(r"float|numeric|number|scalar|array|series|vectorizable", re.IGNORECASE)
NO_NUMBER = re.compile(r"\b(str|string|bool|dict|callable|function|datetime\w*)\b|^\s*\{", re.I)
LIST = re.compile(r"\s*((?:list\[)+)float\]+|\s*(?:list|iterable|tuple|sequence)\b", re.IGNORECASE)
KEY_WITH_UNIT = re.compile(r".* \[(.+)\]")


@dataclass(frozen=True)
class Declared:
    unit: units.Unit
    depth: int = 0  # how many lists hold the number
    optional: bool = False

    def annotation(self, unit: str | None = None) -> str:
        number = f'Annotated[float, "{unit or self.unit}"]'
        return "list[" * self.depth + number + "]" * self.depth + " | None" * self.optional


@dataclass
class Formula:
    name: str
    docstring: str
    parameters: dict[str, Declared]
    counts: list[str]
    result: Declared | list[Declared] | dict[str, Declared]

    def declarations(self) -> list[Declared]:
        result = self.result
        results = result.values() if isinstance(result, dict) else result
        return [
            *self.parameters.values(),
            *([results] if isinstance(results, Declared) else results),
        ]


def read(function: ast.FunctionDef) -> Formula | None:
    text = ast.get_docstring(function) or ""
    docstring = docstrings.parse(text)
    parameters, counts = {}, []
    for argument, default in arguments(function):
        entry = docstring.parameters.get(argument.arg, Entry(argument.arg, "", ""))
        if not entry.type.strip() and argument.annotation:
            entry = replace(entry, type=ast.unparse(argument.annotation))
        value = default.value if isinstance(default, ast.Constant) else ...
        if isinstance(value, str | bool) or not is_numeric(entry.type):
            continue
        declared = declare(entry)
        if is_integer(entry.type) and not (declared and declared.unit.powers):
            counts.append(argument.arg)
        elif declared:
            parameters[argument.arg] = replace(declared, optional=value is None)
        else:
            return None
    result = read_result(function, docstring.results)
    if not parameters or not result or function.args.vararg:
        return None
    return Formula(function.name, text, parameters, counts, result)


def arguments(function: ast.FunctionDef) -> list[tuple[ast.arg, ast.expr | None]]:
    """Each named parameter with its default."""
    own = function.args
    positional = own.posonlyargs + own.args
    defaults = [None] * (len(positional) - len(own.defaults)) + own.defaults + own.kw_defaults
    return list(zip(positional + own.kwonlyargs, defaults, strict=True))


def is_integer(kind: str) -> bool:
    return bool(re.match(r"\W*int(eger)?\b", kind)) and not NUMERIC.search(kind)


def is_numeric(kind: str) -> bool:
    """What has no type is taken for a number, and so needs a unit."""
    if NO_NUMBER.search(kind):
        return False
    is_untyped = not re.sub(r"optional|default.*|\W", "", kind)
    return is_untyped or is_integer(kind) or bool(NUMERIC.search(kind) or LIST.match(kind))


def declare(entry: Entry) -> Declared | None:
    unit = entry.unit()
    if unit is None or not is_numeric(entry.type) or re.search(r"tuple[\[(]", entry.type):
        return None
    listed = LIST.match(entry.type)
    return Declared(unit, (listed[1] or "[").count("[") if listed else 0)


def read_result(
    function: ast.FunctionDef, entries: list[Entry]
) -> Declared | list[Declared] | dict[str, Declared] | None:
    """One number or a tuple, where the code returns what is documented; or a dict like
    `{"depth [m]": ...}`."""
    values = list(returned(function))
    if values and all(isinstance(value, ast.Dict) for value in values):
        keys = [key for value in values if isinstance(value, ast.Dict) for key in value.keys]
        return declare_keys(keys)
    declared = [one for entry in entries if (one := declare(entry))]
    if not values or not declared or len(declared) != len(entries):
        return None
    if len(declared) == 1:
        is_record = any(isinstance(value, ast.Tuple | ast.Dict) for value in values)
        return None if is_record or NO_NUMBER.search(entries[0].text[:40]) else declared[0]
    fits = all(isinstance(one, ast.Tuple) and len(one.elts) == len(declared) for one in values)
    return declared if fits else None


def declare_keys(keys: list[ast.expr | None]) -> dict[str, Declared] | None:
    declared = {}
    for key in keys:
        match = isinstance(key, ast.Constant) and KEY_WITH_UNIT.fullmatch(str(key.value))
        if not match or (unit := units.parse(match[1])) is None:
            return None
        declared[match[0]] = Declared(unit)
    return declared


def returned(node: ast.AST) -> Iterator[ast.expr]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Return) and child.value:
            yield child.value
        elif not isinstance(child, ast.FunctionDef | ast.expr):
            yield from returned(child)

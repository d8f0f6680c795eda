"""Finds the right conversions in a module whose two ends are both named or documented."""

import ast
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from . import docstrings

Function = ast.FunctionDef | ast.AsyncFunctionDef


class Scale(NamedTuple):
    kind: str
    sizes: tuple[float, ...]


def read_table() -> tuple[dict[str, Scale], dict[str, Scale]]:
    symbols: dict[str, Scale] = {}
    words: dict[str, Scale] = {}
    for line in Path(__file__).with_name("suffixes.txt").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            (symbol,), (kind,), sizes, spellings = (cell.split() for cell in line.split("|"))
            symbols[symbol] = Scale(kind, tuple(map(float, sizes)))
            words |= dict.fromkeys(spellings, symbols[symbol])
    return symbols, words


SYMBOLS, WORDS = read_table()
ANGLE_FACTORS = {
    **dict.fromkeys(["radians", "deg2rad"], math.pi / 180),
    **dict.fromkeys(["degrees", "rad2deg"], 180 / math.pi),
}
# What the standard library and NumPy document.
TAKE = {"sleep": SYMBOLS["s"], **dict.fromkeys(["sin", "cos", "tan"], SYMBOLS["rad"])}
GIVE = {
    **dict.fromkeys(["time", "monotonic", "perf_counter", "total_seconds"], SYMBOLS["s"]),
    **dict.fromkeys(["asin", "acos", "atan", "atan2"], SYMBOLS["rad"]),
    **dict.fromkeys(["arcsin", "arccos", "arctan", "arctan2"], SYMBOLS["rad"]),
    "getsize": SYMBOLS["byte"],
}
KEEP_THE_UNIT = {"int", "float", "round", "abs", "ceil", "floor"}
TOLERANCE = 0.002


@dataclass
class Conversion:
    """`whole` is `value` times the factor that `statement` needs."""

    statement: ast.stmt
    whole: ast.expr
    value: ast.expr


def last_name(node: ast.AST) -> str:
    match node:
        case ast.Name(name) | ast.Attribute(attr=name) | ast.Constant(str(name)):
            return name
        case ast.Subscript(slice=ast.Constant(str(name))):
            return name
        case ast.Subscript(value=inner) | ast.Call(func=inner):
            return last_name(inner)
    return ""


def named(name: str) -> Scale | None:
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", "_", name).lower().strip("_").split("_")
    is_symbol = len(words) == 1 and len(words[0]) <= 3
    return None if is_symbol or "per" in words else WORDS.get(words[-1])


def number(node: ast.expr) -> float | None:
    match node:
        case ast.Constant(int(value) | float(value)) if 0 < value < 1e30:
            return value
        case ast.Name("pi") | ast.Attribute(attr="pi"):
            return math.pi
        case ast.BinOp(left, operator, right) if (a := number(left)) and (b := number(right)):
            if isinstance(operator, ast.Pow):
                return float(a**b) if a < 1e6 and b < 40 else None
            return {ast.Mult: a * b, ast.Div: a / b}.get(type(operator))
    return None


def scaled(node: ast.expr) -> tuple[ast.expr, float]:
    """What is left without the numbers that `node` multiplies by, and their product."""
    step = None
    match node:
        case ast.BinOp(inner, ast.Mult(), right) if factor := number(right):
            step = inner, factor
        case ast.BinOp(left, ast.Mult(), inner) if factor := number(left):
            step = inner, factor
        case ast.BinOp(inner, ast.Div() | ast.FloorDiv(), right) if factor := number(right):
            step = inner, 1 / factor
        case ast.Call(callee, [inner], []) if last_name(callee) in ANGLE_FACTORS:
            step = inner, ANGLE_FACTORS[last_name(callee)]
    if step is None:
        return node, 1.0
    value, rest = scaled(step[0])
    return value, rest * step[1]


def unwrapped(node: ast.expr) -> ast.expr:
    while isinstance(node, ast.Call) and node.args and last_name(node.func) in KEEP_THE_UNIT:
        node = node.args[0]
    return node


def documented(entry: docstrings.Entry | None) -> Scale | None:
    return SYMBOLS.get(str(entry.unit())) if entry else None


class Scope:
    """What one function's name and docstring say, and what the functions of its module take."""

    def __init__(self, function: Function | None, callees: dict[str, list[Scale | None]]) -> None:
        self.callees = callees
        self.parameters: dict[str, Scale | None] = {}
        self.result = None
        self.stores: dict[str, list[int]] = {}
        self.uses: dict[str, Scale] = {}
        if function is None:
            return
        docstring = docstrings.parse(ast.get_docstring(function) or "")
        self.parameters = {name: documented(one) for name, one in docstring.parameters.items()}
        only = docstring.results[0] if len(docstring.results) == 1 else None
        self.result = documented(only) or named(function.name)
        for node in ast.walk(function):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                self.stores.setdefault(node.id, []).append(node.lineno)
        for value, wanted in [met for node in ast.walk(function) for met in self.meetings(node)]:
            stores = self.stores.get(value.id, []) if isinstance(value, ast.Name) else []
            if wanted and len(stores) == 1 and stores[0] < value.lineno:
                self.uses[last_name(value)] = wanted

    def scale_of(self, node: ast.expr) -> Scale | None:
        name = last_name(node := unwrapped(node))
        match node:
            case ast.Name() if node.lineno <= min(self.stores.get(name, [node.lineno])):
                return self.parameters.get(name) or named(name)
            case ast.Call() if name in GIVE:
                return GIVE[name]
            case ast.BinOp(left, ast.Add() | ast.Sub(), right):
                return self.scale_of(left) or self.scale_of(right)
        return named(name)

    def wanted_for(self, target: ast.expr) -> Scale | None:
        """A local that says nothing is wanted in the unit of its later use."""
        name = last_name(target)
        return named(name) or (self.uses.get(name) if isinstance(target, ast.Name) else None)

    def meetings(self, node: ast.AST) -> Iterator[tuple[ast.expr, Scale | None]]:
        """Each value in `node` that meets a unit."""
        match node:
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                yield value, self.wanted_for(target)
            case ast.AugAssign(target, ast.Add() | ast.Sub(), value):
                yield value, self.scale_of(target)
            case ast.keyword(str(name), value):
                yield value, named(name)
            case ast.Call(callee, [value]) if last_name(callee) in TAKE:
                yield value, TAKE[last_name(callee)]
            case ast.Call(ast.Name(name) | ast.Attribute(ast.Name("self"), name), values):
                yield from zip(values, self.callees.get(name, []), strict=False)
            case ast.Return(ast.expr() as value):
                yield value, self.result
            case ast.Dict(keys, values):
                for key, value in zip(keys, values, strict=True):
                    yield value, named(last_name(key)) if isinstance(key, ast.Constant) else None
            case ast.BinOp(left, ast.Add() | ast.Sub(), right) | ast.Compare(left, _, [right]):
                yield left, self.scale_of(right)
                yield right, self.scale_of(left)

    def is_right(self, value: ast.expr, factor: float, wanted: Scale) -> bool:
        given = self.scale_of(value)
        return (
            given is not None
            and given != wanted
            and given.kind == wanted.kind
            and any(
                math.isclose(factor, source / target, rel_tol=TOLERANCE)
                for source in given.sizes
                for target in wanted.sizes
            )
        )


def taken_by(function: Function) -> list[Scale | None]:
    entries = docstrings.parse(ast.get_docstring(function) or "").parameters
    names = (argument.arg for argument in [*function.args.posonlyargs, *function.args.args])
    return [documented(entries.get(name)) or named(name) for name in names if name != "self"]


def find(module: ast.Module) -> list[Conversion]:
    functions = [node for node in ast.walk(module) if isinstance(node, Function)]
    counts = Counter(function.name for function in functions)
    callees = {one.name: taken_by(one) for one in functions if counts[one.name] == 1}
    outermost = Scope(None, callees)
    found = []
    waiting: list[tuple[ast.AST, ast.stmt, Scope]] = [(s, s, outermost) for s in module.body]
    while waiting:
        node, statement, scope = waiting.pop()
        statement = node if isinstance(node, ast.stmt) else statement
        scope = Scope(node, callees) if isinstance(node, Function) else scope
        for met, wanted in scope.meetings(node):
            value, factor = scaled(whole := unwrapped(met))
            if wanted and value is not whole and scope.is_right(value, factor, wanted):
                found.append(Conversion(statement, whole, value))
        waiting += ((child, statement, scope) for child in ast.iter_child_nodes(node))
    return sorted(found, key=lambda one: (one.whole.lineno, one.whole.col_offset))


def without(source: str, conversion: Conversion) -> str:
    """`source` with the bare value in place of its conversion, and each line where it was."""
    lines = source.encode().split(b"\n")

    def span(node: ast.expr) -> tuple[int, int]:
        def offset(line: int, column: int) -> int:
            return sum(map(len, lines[: line - 1])) + line - 1 + column

        start = offset(node.lineno, node.col_offset)
        return start, offset(node.end_lineno or 0, node.end_col_offset or 0)

    data = source.encode()
    (start, end), (first, last) = span(conversion.whole), span(conversion.value)
    line_ends = b"\n" * (data[start:end].count(b"\n") - data[first:last].count(b"\n"))
    return (data[:start] + b"(" + data[first:last] + line_ends + b")" + data[end:]).decode()

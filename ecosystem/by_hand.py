"""Finds conversions by hand, which the guarantee of `--strict` leaves out, without a build."""

import ast
import contextlib
import math
from collections.abc import Iterable, Iterator

from .annotate import Placed, parse
from .units import TABLE

SMALL_HELPER = 4  # statements, with the docstring
TOLERANCE = 5e-4
OFFSETS = (273.15, 459.67)


class Names:
    """The constants and small helpers of some modules, by their last name."""

    def __init__(self, modules: Iterable[ast.Module]) -> None:
        self.constants = {"pi": math.pi}
        self.helpers: dict[str, ast.FunctionDef] = {}
        for node in (node for module in modules for node in module.body):
            match node:
                case ast.FunctionDef() if len(node.body) <= SMALL_HELPER:
                    self.helpers[node.name] = node
                case ast.Assign(targets=targets, value=value) if number := self.evaluate(value):
                    self.constants |= {last_name(target): number for target in targets}
                case ast.AnnAssign(value=value) if value and (number := self.evaluate(value)):
                    self.constants[last_name(node.target)] = number
        self.constants.pop("", None)

    def evaluate(self, node: ast.expr) -> float | None:
        match node:
            case ast.Constant(value=int() | float() as number):
                return number
            case ast.BinOp(left, ast.Mult() | ast.Div() | ast.Pow() as operator, right):
                if (a := self.evaluate(left)) and (b := self.evaluate(right)):
                    with contextlib.suppress(OverflowError, ValueError):
                        if isinstance(operator, ast.Pow):
                            return math.pow(a, b)
                        return a * b if isinstance(operator, ast.Mult) else a / b
        return self.constants.get(last_name(node))

    def conversion_in(self, placed: Placed) -> str | None:
        """The first factor, offset or call that converts a unit in the formula's declarations."""
        marks = {
            mark
            for declared in placed.formula.declarations()
            for symbol, _ in declared.unit.powers
            for mark in TABLE[symbol].by_hand
        }
        return next(self.conversions(parse(placed.body), marks, set()), None)

    def conversions(self, code: ast.AST, marks: set[str], seen: set[str]) -> Iterator[str]:
        numbers = [float(mark) for mark in marks if mark[0].isdigit()]
        own = {node.arg for node in ast.walk(code) if isinstance(node, ast.arg)}
        for node in ast.walk(code):
            if isinstance(node, ast.Call):
                name = last_name(node.func)
                if name in marks:
                    yield name
                elif name in self.helpers and name not in seen:
                    inner = self.conversions(self.helpers[name], marks, seen | {name})
                    yield from (f"{found} in {name}" for found in inner)
            elif isinstance(node, ast.BinOp | ast.AugAssign):
                operands = [node.left, node.right] if isinstance(node, ast.BinOp) else [node.value]
                for operand in operands:
                    number = None if last_name(operand) in own else self.evaluate(operand)
                    if number and any(converts(node.op, number, mark) for mark in numbers):
                        yield ast.unparse(operand)


def converts(operator: ast.operator, number: float, mark: float) -> bool:
    if mark in OFFSETS:
        return isinstance(operator, ast.Add | ast.Sub) and abs(number - mark) < 0.2
    return isinstance(operator, ast.Mult | ast.Div) and any(
        math.isclose(number, factor, rel_tol=TOLERANCE) for factor in (mark, 1 / mark)
    )


def last_name(node: ast.expr) -> str:
    match node:
        case ast.Name(id=name) | ast.Attribute(attr=name):
            return name
    return ""

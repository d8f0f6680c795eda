"""Finds arguments for a formula: those of its doctest examples, or else plausible ones."""

import ast
import contextlib
import doctest
import importlib
import inspect
import random
from collections.abc import Iterator
from typing import Any

from .formulas import Declared, Formula

Arguments = dict[str, Any]

ATTEMPTS = 30
LIST_LENGTH = 3
USUAL = (0.1, 10.0)
RANGES = {
    "1": (0.1, 0.9),
    "%": (20.0, 80.0),
    "K": (280.0, 500.0),
    "degC": (10.0, 35.0),
    "degF": (50.0, 95.0),
    "deg": (10.0, 70.0),
    "rad": (0.2, 1.2),
    "Pa": (5e4, 2e6),
    "kPa": (1.0, 200.0),
    "kg/m^3": (1.0, 1000.0),
    "Pa*s": (1e-5, 1e-3),
    "W/m^2": (100.0, 900.0),
    "g/mol": (16.0, 150.0),
    "m^3/mol": (1e-4, 1e-2),
}


def from_examples(
    formula: Formula, signature: inspect.Signature, namespace: dict[str, Any]
) -> Iterator[Arguments]:
    """Runs the imports and assignments of the examples, and evaluates each call's arguments."""
    namespace = {**namespace, "__bind": signature.bind}
    statements = []
    with contextlib.suppress(ValueError, SyntaxError):
        for example in doctest.DocTestParser().get_examples(formula.docstring):
            statements += ast.parse(example.source).body
    for statement in statements:
        for node in ast.walk(statement):
            if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == formula.name:
                binding = ast.unparse(ast.Call(ast.Name("__bind"), node.args, node.keywords))
                with contextlib.suppress(Exception):
                    yield with_defaults(signature, eval(binding, namespace).arguments)
        if isinstance(statement, ast.Assign | ast.Import | ast.ImportFrom):
            with contextlib.suppress(Exception):
                exec(ast.unparse(statement), namespace)


def plausible(formula: Formula, signature: inspect.Signature) -> Iterator[Arguments]:
    """Seeded by the formula's name. Later attempts leave out some optional arguments, and the
    last ones pass time series where the docstring speaks of them."""
    chance = random.Random(formula.name)
    for attempt in range(ATTEMPTS):
        arguments: Arguments = {}
        for name, parameter in signature.parameters.items():
            is_required = parameter.default is parameter.empty
            declared = formula.parameters.get(name)
            is_left_out = attempt >= ATTEMPTS // 3 and chance.random() < 0.5
            if declared and (is_required or (parameter.default is None and not is_left_out)):
                is_series = attempt >= ATTEMPTS * 2 // 3 and "Series" in formula.docstring
                drawn = draw(declared, 1 if is_series else declared.depth, chance)
                arguments[name] = time_series(drawn) if is_series else drawn
            elif name in formula.counts and is_required:
                arguments[name] = LIST_LENGTH
        yield with_defaults(signature, arguments)


def draw(declared: Declared, depth: int, chance: random.Random) -> Any:
    if depth:
        return [draw(declared, depth - 1, chance) for _ in range(LIST_LENGTH)]
    low, high = RANGES.get(str(declared.unit), USUAL)
    return float(f"{low * (high / low) ** chance.random():.3g}")


def time_series(values: list[float]) -> Any:
    pandas = importlib.import_module("pandas")  # slow, and seldom needed
    return pandas.Series(values, pandas.date_range("2020-06-01", periods=len(values)))


def with_defaults(signature: inspect.Signature, given: Arguments) -> Arguments:
    """A default is in the old unit, so a variant must be passed that too."""
    arguments: Arguments = {}
    for name, parameter in signature.parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            arguments |= given.get(name, {})
        elif (value := given.get(name, parameter.default)) is not parameter.empty:
            arguments[name] = value
    return arguments

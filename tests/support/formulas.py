"""Random formulas of right dimensions, some of which lose a unit on the way."""

import random

# Each unit with its size and zero in the first of its kind.
UNITS = {
    "length": {"m": (1, 0), "ft": (0.3048, 0), "km": (1000, 0)},
    "time": {"s": (1, 0), "min": (60, 0), "ms": (0.001, 0)},
    "angle": {"rad": (1, 0), "deg": (0.017453292519943295, 0)},
    "share": {"%": (1, 0), "ppm": (1e-4, 0)},
    "reading": {"degC": (1, 0), "degF": (5 / 9, -160 / 9)},
}
PARAMETERS = {
    "a": "length",
    "b": "length",
    "t": "time",
    "u": "time",
    "turn": "angle",
    "rate": "share",
    "hot": "reading",
    "cold": "reading",
}
HEADER = """\
import math
from typing import Annotated

import numpy as np

from unitcheck import convert, impunity

STEP: Annotated[float, "inch"] = 7.0
WARM: Annotated[float, "K"] = 290.0
SPAN: Annotated[float, "delta_degC"] = 40.0
TABLE = {1: 2.0}
bend = eval("lambda x: x * x + 1")

def mean(x, y):
    return (x + y) / 2

def padded(x):
    return x + 3

def share(x, y):
    return math.log(1 + x / y)

def exceeds(x, y):
    return x / y > 0.7

def through(x):
    return mean(padded(x), x)

class Box:
    def __init__(self, content):
        self.content = content

    def is_full(self):
        return self.content > 2
"""
# {length} stands for an expression of that kind. All values stay above zero.
LEAVES = {
    "length": ["a", "b", "x", "STEP"],
    "time": ["t", "u"],
    "pure": ["2", "0.5", "1.7", "n", "(1 + rate)"],
    "reading": ["hot", "cold"],
    "test": ["flag"],
}
SOUND = {
    "length": [
        "({length} + {length})",
        "({length} * {pure})",
        "({length} * {time} / {time})",
        "max({length}, {length})",
        "mean({length}, {length})",
        "math.sqrt({length} * {length})",
        "math.hypot({length}, {length})",
        "({length} if {test} else {length})",
        "max({length}, 0)",
        "min({length}, math.inf)",
        "sum([{length}, {length}])",
        "float(np.where({test}, {length}, {length}))",
        "np.array([{length}, {length}]).max()",
        "(convert({length}, to='m') + 3)",
    ],
    "time": ["({time} + {time})", "({time} * {length} / {length})", "abs({time})"],
    "pure": [
        "({length} / {length})",
        "({time} / {time})",
        "(2 + math.sin(turn))",
        "share({length}, {length})",
        "(({length} / {length}) ** 0.37)",
        "(2 + math.tanh(({reading} - {reading}) / SPAN))",
        "(2 + math.tanh(math.log(convert({length}, to='ft'))))",
    ],
    "reading": ["max({reading}, {reading})", "({reading} + SPAN)", "mean({reading}, {reading})"],
    "test": ["{length} < 1.3 * {length}", "{time} > 0", "{reading} > WARM", "not {test}"],
}
LOSSY = {
    "length": [
        "({length} + 3)",
        "({length} + other)",
        "({length} * other)",
        "max({length}, 5)",
        "({length} if {test} else 4)",
        "({length} if {test} else other)",
        "bend({length})",
        "padded({length})",
        "through({length})",
        "(round({length}) + STEP)",
        "({length} // 2 + STEP)",
        "({length} % 3 + STEP)",
        "({length} ** other)",
        "({length} * n * {time})",
        "np.array([{length}, 2]).sum()",
        "sum([{length}, other])",
        "Box({length}).content",
        "(lambda v: v + other)({length})",
        "float(np.clip({length}, 1, 9))",
        "[{length}, {time}][n % 2]",
    ],
    "time": ["({time} + 1)", "(int({time}) + t)"],
    "pure": [
        "(2 + math.tanh(math.log({length})))",
        "(2 + math.sin(turn + 1))",
        "(0.3 + rate)",
        "TABLE.get(int({time}), 1.5)",
        "(1 + len(np.arange({length} / {length} * 0 + 3)))",
        "(2 + math.tanh(({reading} - 20) / SPAN))",
        "(2 + math.tanh((0.9 * {reading} - {reading}) / SPAN))",
        "(2 + 2 ** -({time} * n))",
    ],
    "reading": ["abs({reading})", "max({reading}, 0)", "({reading} * 0.9)", "({reading} + 5)"],
    "test": [
        "{length} > 2",
        "{reading} > 0",
        "{time} < other",
        "exceeds({length}, {length})",
        "Box({length}).is_full()",
        "{length} in TABLE",
    ],
}
STATEMENTS = {
    False: ["x = {length}", "x += {length}", "if {test}: x = {length}", "a = {length}"],
    True: ["if {test}: x = 2", "if {test}: a = 2", "b = other", "x **= other", "t = t * other"],
}


class Formula:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.seed = seed
        self.units = {
            name: self.chance.choice(sorted(UNITS[kind])) for name, kind in PARAMETERS.items()
        }
        self.result = self.chance.choice(sorted(UNITS["length"]))
        statements = [self.fill(self.chance.choice(STATEMENTS[self.slips()]), 1) for _ in range(2)]
        self.body = ["x = a", *statements, self.fill("return {length} + x", 2)]

    def slips(self):
        return self.chance.random() < 0.07

    def fill(self, template, depth):
        head, *rest = template.split("{")
        pieces = (piece.split("}", 1) for piece in rest)
        return head + "".join(self.expression(kind, depth) + tail for kind, tail in pieces)

    def expression(self, kind, depth):
        if depth < 0 or self.chance.random() < 0.25:
            return self.chance.choice(LEAVES[kind])
        return self.fill(self.chance.choice((LOSSY if self.slips() else SOUND)[kind]), depth - 1)

    def variants(self):
        """The formula's own units, then those with one parameter that it uses in another."""
        used = set(" ".join(self.body).translate(str.maketrans("()[],", "     ")).split())
        yield self.units
        for name, kind in PARAMETERS.items():
            if name in used:
                others = sorted(set(UNITS[kind]) - {self.units[name]})
                yield {**self.units, name: others[self.seed % len(others)]}

    def lines(self, name, units):
        declared = ", ".join(f'{parameter}: "{unit}"' for parameter, unit in units.items())
        head = f'def {name}({declared}, n: int, other, flag: bool) -> "{self.result}":'
        return ["@impunity", head, *(f"    {line}" for line in self.body)]


def in_units(amounts, units):
    """Arguments that are given in the first unit of each kind, in `units`."""
    scales = (UNITS[kind][units[name]] for name, kind in PARAMETERS.items())
    return [(amount - zero) / size for amount, (size, zero) in zip(amounts, scales, strict=True)]

"""Random functions that pass lengths through branches, loops and containers."""

import random

METRES_IN = {"m": 1, "ft": 0.3048, "km": 1000, "inch": 0.0254}
LOCALS = ["a", "b", "c"]
PARAMETERS = ["p", "q", "s"]
HEADER = """\
import math

import numpy as np

from unitcheck import impunity


def add(x, y):
    return x + y
"""
START = [
    "a, b, c = p, q, s",
    "items, table, array = [p], {'u': p, 'v': q}, np.array([s, s])",
]
# In these, {e} is an expression, {n} a name, {t} a test, and {x} and {y} are two locals.
TESTS = ["first", "not first", "second", "first and second", "{n} < 1.5 * {n}"]
EXPRESSIONS = [
    "({e} + {e})",
    "{e} * 2",
    "({e} if {t} else {e})",
    "({e} or {e})",
    "max({e}, {e})",
    "add({e}, {e})",
    "({x} := {e})",
    "({e} * {e} / {n})",
    "math.sqrt({e} * {e})",
    "items[-1]",
    "sum(items)",
    "table['u']",
    "array.sum()",
]
STATEMENTS = [
    *["{x} = {e}"] * 4,
    "p = {e}",
    "{x} += {e}",
    "{x}, {y} = {e}, {e}",
    "{x} = {y} = {e}",
    "items.append({e})",
    "items = [{e}, {e}]",
    "table['u'] = {e}",
    "array[0] = {e}",
]


def indented(lines):
    return [f"    {line}" for line in lines]


class Flow:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.name = f"f{seed}"
        *self.units, self.result = self.chance.choices(list(METRES_IN), k=4)
        lengths = ", ".join(map('{}: "{}"'.format, PARAMETERS, self.units))
        body = [*START, *self.block(0, in_loop=False), self.fill("return {e}", 0)]
        header = f'def {self.name}({lengths}, first, second, rounds) -> "{self.result}":'
        self.lines = ["@impunity", header, *indented(body)]

    def fill(self, template, depth):
        x, y = self.chance.sample(LOCALS, 2)
        parts = {
            "{e}": lambda: self.expression(depth),
            "{t}": lambda: self.fill(self.chance.choice(TESTS), depth),
            "{n}": lambda: self.chance.choice(LOCALS * 2 + PARAMETERS),
            "{x}": lambda: x,
            "{y}": lambda: y,
        }
        for mark, make in parts.items():
            while mark in template:
                template = template.replace(mark, make(), 1)
        return template

    def expression(self, depth):
        is_leaf = depth > 1 or self.chance.random() < 0.5
        return self.fill("{n}" if is_leaf else self.chance.choice(EXPRESSIONS), depth + 1)

    def block(self, depth, in_loop):
        count = self.chance.randint(1, 3)
        return [line for _ in range(count) for line in self.statement(depth, in_loop)]

    def statement(self, depth, in_loop):
        def inner(in_loop=in_loop):
            return indented(self.block(depth + 1, in_loop))

        kind = self.chance.random()
        if depth > 2 or kind < 0.55:
            return [self.fill(self.chance.choice(STATEMENTS), 0)]
        if kind < 0.65:
            return [self.fill("if {t}:", 0), *inner(), "else:", *inner()]
        if kind < 0.75:
            jump = self.chance.choice(["break", "continue"] if in_loop else ["return {e}"])
            return [self.fill("if {t}:", 0), *inner(), self.fill(f"    {jump}", 0)]
        if kind < 0.92:
            return ["for _ in range(rounds):", *inner(in_loop=True)]
        return ["try:", *inner(), "    1 / second", *inner(), "except ZeroDivisionError:", *inner()]

"""Turns the sound lines of a program on quantities into a function that returns a magnitude."""

import random
import warnings
from dataclasses import dataclass

import numpy as np
from quantity_programs import SCALED, indented, unit_for


@dataclass
class Magnitude:
    """The function `name(ready)` declares its result in a unit that the magnitude is not in."""

    name: str
    lines: list[str]
    body_start: int
    expected: object


def call(namespace, name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return namespace[name](True)


def result_of(program, expression):
    body = indented([*program.sound, f"return {expression}"])
    namespace = dict(program.namespace)
    exec("\n".join(["def result(ready):", *body]), namespace)
    return call(namespace, "result")


def magnitude_of(program):
    """None if the last quantity has no unit to declare, or no number that would show a factor."""
    if not program.held:
        return None
    library, chance = program.library, random.Random(program.name)
    name = list(program.held)[-1]
    # A statement that was left out may have changed the name in place, so it is computed anew.
    quantity = result_of(program, name)
    dimension = library.dimension(quantity)
    if not all(symbol in SCALED and power % 1 == 0 for symbol, power in dimension):
        return None

    units = [unit_for(dimension, chance) for _ in range(4)]
    if dimension == (("K", 1),) and "delta" not in repr(quantity):
        units += library.readings
    chance.shuffle(units)
    returned = chance.choice(library.magnitudes).format(q=name, unit=repr(units.pop()))
    unconverted = result_of(program, returned)
    for unit in units:
        expected = library.number_in(quantity, unit)
        if np.all(np.isfinite(expected) & np.isreal(expected)) and differ(unconverted, expected):
            head = ["@impunity", f"def {program.name}(ready) -> Annotated[float, {unit!r}]:"]
            body = indented([*program.sound, f"return {returned}"])
            lines = [*program.callees, *head, *body]
            return Magnitude(program.name, lines, len(lines) - len(body), expected)
    return None


def differ(number, expected):
    return not np.allclose(number, expected, rtol=1e-6, atol=0)

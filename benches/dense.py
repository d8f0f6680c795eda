"""Writes a project of converted functions in which nearly every line needs a factor.

python benches/dense.py FOLDER [--modules 2000] [--lines 500] [--seed 0]
"""

import random
from pathlib import Path

from generate import main, module_name, package_name, write

LENGTHS = ["nmi", "km", "m", "ft", "mi"]
TIMES = ["min", "s", "h", "ms"]
MASSES = ["lb", "kg", "g", "t"]
SPEEDS = ["km/h", "m/s", "kts", "mph", "ft/min"]
ENERGIES = ["J", "kJ", "kWh", "cal"]
FUNCTION = """

@impunity
def leg_{serial}({parameters}) -> Annotated[float, "{speed}"]:
    speed = d / t
    energy: Annotated[float, "{energy}"] = 0.5 * load * speed**2
    if speed > {other}.leg_{callee}(d, t, load):
        speed = math.sqrt(energy / load)
    for _ in range(3):
        speed = speed + d / t
    return speed
"""
NEIGHBOURS = 3


def module(number: int, modules: int, functions: int, chance: random.Random) -> str:
    others = sorted({(number + 1) % modules, *chance.choices(range(modules), k=NEIGHBOURS - 1)})
    parts = ["import math\nfrom typing import Annotated\n\nfrom unitcheck import impunity\n\n"]
    parts += [f"from plant.{package_name(n)} import {module_name(n)}\n" for n in others]
    for serial in range(functions):
        units = {"d": LENGTHS, "t": TIMES, "load": MASSES}
        declared = [
            f'{name}: Annotated[float, "{chance.choice(of)}"]' for name, of in units.items()
        ]
        parts.append(
            FUNCTION.format(
                serial=serial,
                parameters=", ".join(declared),
                speed=chance.choice(SPEEDS),
                energy=chance.choice(ENERGIES),
                other=module_name(chance.choice(others)),
                callee=chance.randrange(functions),
            )
        )
    return "".join(parts)


def generate(folder: Path, modules: int, lines: int, seed: int) -> int:
    """Gives the number of lines written."""
    chance, functions = random.Random(seed), max(lines // FUNCTION.count("\n"), 1)
    return write(folder, [module(n, modules, functions, chance) for n in range(modules)], {})


if __name__ == "__main__":
    main(generate, __doc__)

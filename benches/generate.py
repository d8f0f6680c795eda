"""Writes a fully annotated project, free of findings, whose modules import each other in cycles.

python benches/generate.py FOLDER [--modules 2000] [--lines 500] [--seed 0]
"""

import argparse
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

UNITS = {
    "length": "m",
    "duration": "s",
    "mass": "kg",
    "area": "m^2",
    "volume": "m^3",
    "speed": "m/s",
    "acceleration": "m/s^2",
    "force": "N",
    "pressure": "Pa",
    "energy": "J",
    "power": "W",
    "density": "kg/m^3",
    "flow": "kg/s",
}
# Each is (product, factor, factor).
LAWS = [
    ("length", "speed", "duration"),
    ("speed", "acceleration", "duration"),
    ("area", "length", "length"),
    ("volume", "area", "length"),
    ("mass", "density", "volume"),
    ("mass", "flow", "duration"),
    ("force", "mass", "acceleration"),
    ("force", "pressure", "area"),
    ("force", "flow", "speed"),
    ("energy", "force", "length"),
    ("energy", "pressure", "volume"),
    ("energy", "power", "duration"),
    ("power", "force", "speed"),
]
# Another unit for some quantities, and its factor as people type it.
CUSTOMARY = {
    "length": ("ft", "0.3048"),
    "mass": ("lb", "0.45359237"),
    "speed": ("kts", "0.514444"),
    "pressure": ("psi", "6894.757"),
    "power": ("kW", "1000"),
    "duration": ("h", "3600"),
}
PARTS = ["inlet", "outlet", "rotor", "nozzle", "hull", "boom", "valve", "pump", "duct", "strut"]
ROLES = ["peak", "mean", "rated", "net", "gross", "idle", "design", "limit", "spare", "trim"]
MODULES_IN_PACKAGE = 50
EXPORTS = 6


@dataclass(frozen=True)
class Signature:
    name: str
    parameters: tuple[str, ...]
    result: str


def alias(quantity: str) -> str:
    return quantity.capitalize()


def module_name(number: int) -> str:
    return f"{PARTS[number % len(PARTS)]}_{number:04}"


def package_name(number: int) -> str:
    return f"system_{number // MODULES_IN_PACKAGE:02}"


def steps_from(quantity: str) -> Iterator[tuple[str, str, str]]:
    """Each is (operator, other operand, result)."""
    for product, left, right in LAWS:
        for one, other in ((left, right), (right, left)):
            if quantity == one:
                yield "*", other, product
            if quantity == product:
                yield "/", other, one


def route(start: str, goal: str) -> list[tuple[str, str, str]]:
    routes: list[tuple[str, list[tuple[str, str, str]]]] = [(start, [])]
    seen = {start}
    for quantity, steps in routes:
        if quantity == goal:
            return steps
        for step in steps_from(quantity):
            if step[2] not in seen:
                seen.add(step[2])
                routes.append((step[2], [*steps, step]))
    raise ValueError(f"no law leads from {start} to {goal}")


def signature(chance: random.Random, serial: int) -> Signature:
    result = chance.choice(list(UNITS))
    parameters = tuple(chance.sample(list(UNITS), chance.randint(2, 4)))
    return Signature(f"{chance.choice(ROLES)}_{result}_{serial}", parameters, result)


class ModuleWriter:
    def __init__(self, number: int, exports: list[list[Signature]], chance: random.Random) -> None:
        self.number = number
        self.exports = exports
        self.chance = chance
        # The next module closes one cycle through them all; the others make many shorter ones.
        count = len(exports)
        steps = (1, -1, chance.randint(-20, 20), chance.randrange(count))
        self.neighbours = sorted({(number + step) % count for step in steps} - {number})
        self.serial = EXPORTS

    def text(self, lines: int) -> str:
        body = [
            f"{quantity.upper()}: {alias(quantity)} = {self.chance.uniform(1, 90):.2f}"
            for quantity in UNITS
        ]
        body += self.record()
        for exported in self.exports[self.number]:
            body += ["", "", *self.function(exported)]
        for neighbour in self.neighbours:
            body += self.comparison(neighbour)
        while len(body) < lines - 20:
            body += ["", "", *(self.model() if self.chance.random() < 0.15 else self.function())]
        code = "\n".join(body)
        header = [
            f'"""Sizing of the {module_name(self.number)} assembly."""',
            "",
            *(["import math"] if "math." in code else []),
            "from dataclasses import dataclass",
            "from typing import Annotated",
            "",
            *(["import numpy as np"] if "np." in code else []),
            *(["from unitcheck import impunity"] if "@impunity" in code else []),
            "",
            *(f"from plant.{package_name(n)} import {module_name(n)}" for n in self.neighbours),
            f"from plant.units import {', '.join(sorted(map(alias, UNITS)))}",
        ]
        return "\n".join([*header, "", code, ""])

    def record(self) -> list[str]:
        fields = [f'    {name}: Annotated[float, "{unit}"] = 1.0' for name, unit in UNITS.items()]
        return ["", "", "@dataclass", "class State:", '    name: str = ""', *fields]

    def comparison(self, neighbour: int) -> list[str]:
        quantity = self.chance.choice(list(UNITS))
        other = module_name(neighbour)
        return [
            "",
            "",
            f"def exceeds_{other}(state: State) -> bool:",
            f"    return state.{quantity} > {other}.{quantity.upper()}",
        ]

    def model(self) -> list[str]:
        self.serial += 1
        lines = [
            f"class {self.chance.choice(PARTS).capitalize()}{self.serial}:",
            "    def __init__(self, state: State, gap: Length) -> None:",
            "        self.state = state",
            "        self.gap = gap",
            "",
            "    @property",
            "    def section(self) -> Area:",
            "        return math.pi * (self.gap + self.state.length) ** 2",
        ]
        for _ in range(self.chance.randint(1, 3)):
            lines += ["", *(f"    {line}" for line in self.function(is_method=True))]
        return lines

    def function(self, wanted: Signature | None = None, *, is_method: bool = False) -> list[str]:
        chance = self.chance
        self.serial += 1
        own = wanted or signature(chance, self.serial)
        known = {quantity: quantity for quantity in own.parameters}
        parameters = [f"{quantity}: {alias(quantity)}" for quantity in own.parameters]
        if is_method:
            known = {"area": "self.section", "mass": "self.state.mass", **known}
        decorators, body = [], []
        quantity = own.parameters[0]
        if wanted is None and quantity in CUSTOMARY:
            unit, factor = CUSTOMARY[quantity]
            parameters[0] = f'given: Annotated[float, "{unit}"]'
            if chance.random() < 0.6:
                decorators = ["@impunity"]
            by_hand = "" if decorators else f" * {factor}"
            body.append(f"{quantity}: {alias(quantity)} = given{by_hand}")

        steps = []
        for _ in range(chance.randint(1, 4)):
            steps.append(chance.choice(list(steps_from(steps[-1][2] if steps else quantity))))
        steps += route(steps[-1][2], own.result)
        value = quantity
        for at, (operator, operand, result) in enumerate(steps):
            name = f"{chance.choice(PARTS)}_{result}_{at}"
            declared = f": {alias(result)}" if chance.random() < 0.5 else ""
            body.append(f"{name}{declared} = {value} {operator} {self.operand(operand, known)}")
            body += self.adjustment(name, result, known)
            value = known[result] = name
        return [
            *decorators,
            f"def {own.name}(",
            f"    {', '.join(['self'] * is_method + parameters)}",
            f") -> {alias(own.result)}:",
            f'    """The {own.result} that follows from the {" and ".join(own.parameters)}."""',
            *(f"    {line}" for line in body),
            f"    return {value}",
        ]

    def operand(self, quantity: str, known: dict[str, str]) -> str:
        if quantity in known:
            return known[quantity]
        for neighbour in self.chance.sample(self.neighbours, len(self.neighbours)):
            for callee in self.exports[neighbour]:
                if callee.result == quantity and self.chance.random() < 0.6:
                    arguments = ", ".join(known.get(q, q.upper()) for q in callee.parameters)
                    return f"{module_name(neighbour)}.{callee.name}({arguments})"
        return quantity.upper()

    def adjustment(self, name: str, quantity: str, known: dict[str, str]) -> list[str]:
        """Statements that change a value and keep its unit."""
        other = self.operand(quantity, known)
        limit = quantity.upper()
        return self.chance.choice(
            [
                [],
                [],
                [f"{name} = max({name}, 0.5 * {other})"],
                [f"{name} = np.sqrt({name} ** 2 + {other} ** 2)"],
                [f"{name} = np.clip({name}, -{limit}, {other})"],
                [f"{name} *= math.exp(-abs({name}) / {limit})"],
                ["# Stay inside the envelope.", f"if {name} > {other}:", f"    {name} = {limit}"],
                ["for _ in range(4):", f"    {name} += ({other} - {name}) / 2"],
                [f"{name} = sum(share * {name} for share in (0.25, 0.5)) + {other}"],
                [f"if {name} < 0:", f'    raise ValueError(f"negative {quantity}: {{{name}}}")'],
            ]
        )


def generate(folder: Path, modules: int, lines: int, seed: int) -> int:
    """Gives the number of lines written."""
    chance = random.Random(seed)
    exports = [[signature(chance, serial) for serial in range(EXPORTS)] for _ in range(modules)]
    aliases = "".join(f'{alias(q)} = Annotated[float, "{unit}"]\n' for q, unit in UNITS.items())
    texts = [ModuleWriter(number, exports, chance).text(lines) for number in range(modules)]
    return write(folder, texts, {"units.py": f"from typing import Annotated\n\n{aliases}"})


def write(folder: Path, modules: list[str], others: dict[str, str]) -> int:
    """Lays the numbered modules out as the package `plant`, and gives the number of lines."""
    files = {"__init__.py": "", **others}
    for number, text in enumerate(modules):
        files[f"{package_name(number)}/__init__.py"] = ""
        files[f"{package_name(number)}/{module_name(number)}.py"] = text
    for name, text in files.items():
        path = folder / "plant" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    (folder / "pyproject.toml").write_text('[project]\nname = "plant"\nversion = "1"\n')
    return sum(text.count("\n") for text in files.values())


def main(generate: Callable[[Path, int, int, int], int], doc: str) -> None:
    parser = argparse.ArgumentParser(description=doc.splitlines()[0])
    parser.add_argument("folder", type=Path, help="must be new or empty")
    parser.add_argument("--modules", type=int, default=2000)
    parser.add_argument("--lines", type=int, default=500, help="in each module, about")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    if args.folder.exists() and any(args.folder.iterdir()):
        parser.error(f"{args.folder} is not empty")
    print(generate(args.folder, args.modules, args.lines, args.seed))


if __name__ == "__main__":
    main(generate, __doc__)

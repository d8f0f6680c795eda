"""Random functions on Pint or astropy quantities, with what the library does on each line.

Each statement is run as soon as it is written. So the library itself tells what every name holds,
and a function ends with its first statement that raises, which can then hide no other.
"""

import ast
import random
import re
import textwrap
import traceback
import warnings
from dataclasses import dataclass

import numpy as np
import quantity_statements as statements

NUMBERS = ["1", "2", "3", "7", "12", "0.4", "1.5", "2.5", "4.25", "21.0"]
BARE = ["0", "0", "0.0", "np.nan", "np.inf", "math.inf", "1", "2", "2.5", "7"]
BARE_ARRAYS = ["np.array([1.0, 2.5, 4.0])", "np.array([0.5, 3.0, 7.0])", "np.linspace(1, 2, 3)"]
# How often an operand is of another family than its place wants, and how often a bare number.
SLIP, BARE_SLIP = 0.2, 0.12
# The libraries differ most on these.
FAVOURED = ["temperature"] * 3 + ["angle", "pure", "length"] * 2
# For each base unit, some that both libraries and unitcheck read alike.
SCALED = {
    "m": ["m", "km", "cm"],
    "s": ["s", "min", "ms"],
    "g": ["g", "kg"],
    "kg": ["g", "kg"],
    "rad": ["rad", "deg"],
    "K": ["K"],
    "A": ["A", "mA"],
    "mol": ["mol", "mmol"],
}
FILENAME = "<statement>"
# Pint's `wraps` fails an assertion of its own on some names. Anything else is a fault of this file.
FAILURES = (ArithmeticError, AssertionError, TypeError, ValueError)


@dataclass
class Fault:
    """A unit error of the library, on a line of the function's body, counted from 0."""

    line: int
    error: Exception
    template: str


@dataclass
class Held:
    dimension: tuple
    is_array: bool


class Program:
    """The function `name(ready)`, which is to be called with True, and those that it calls."""

    def __init__(self, library, seed):
        self.library = library
        self.chance = random.Random(f"{library.name} {seed}")
        self.name = f"f{seed}"
        self.namespace = {**library.namespace, "ready": True}
        self.callees, self.sound, self.raising = [], [], []
        self.held = {}
        self.fault = None
        self.is_over = False
        for _ in range(self.chance.randint(2, 6)):
            if not self.is_over:
                self.add_statement()

    def lines(self):
        return [*self.callees, f"def {self.name}(ready):", *indented(self.sound + self.raising)]

    def raising_line(self):
        """Its index in `lines`."""
        return self.fault and len(self.callees) + 1 + self.fault.line

    def add_statement(self):
        calls = self.library.calls
        weighted = [
            (statements.MAKING, 2),
            (statements.SUMS, 5),
            (statements.PRODUCTS, 5),
            (statements.COMPARISONS, 2),
            (statements.JOINS, 3),
            (statements.KEEPING, 2),
            (statements.OF_PURE_NUMBERS, 2),
            (statements.UPDATES, 2),
            (statements.NEW_DIMENSIONS, 1),
            (statements.CONDITIONS, 1),
            (self.library.conversions, 5),
            (calls, 2),
        ]
        (group,) = self.chance.choices(*zip(*weighted, strict=True))
        template = self.chance.choice(group)
        callee, template = template if group is calls else (None, template)
        template = re.sub(r"<(.*?)>", lambda it: self.chance.choice(it[1].split("|")), template)

        self.choose_subject(template)
        if self.is_over:
            return
        self.target = f"v{len(self.sound)}"
        if callee:
            self.define(callee)
        source = re.sub(r"\{(\w+)\}", lambda hole: self.fill(hole[1]), template)
        if group is not statements.NEW_DIMENSIONS and self.chance.random() < 0.12:
            source = f"{self.chance.choice(statements.BLOCKS)}\n{textwrap.indent(source, '    ')}"
        self.run(source, template)
        if group is statements.JOINS and self.subject_family == "temperature":
            # Whether it is a reading now depends on the numbers, so its unit is not fixed.
            self.held.pop(self.target, None)

    def run(self, source, template):
        source = ast.unparse(ast.parse(source))  # Without the needless parentheses.
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                exec(compile(source, FILENAME, "exec"), self.namespace)
        except (*FAILURES, *self.library.errors) as error:
            self.is_over = True
            # A statement that fails for another reason, such as an overflow, is left out.
            if self.library.is_unit_error(error):
                frames = traceback.walk_tb(error.__traceback__)
                line = next(line for frame, line in frames if frame.f_code.co_filename == FILENAME)
                self.fault = Fault(len(self.sound) + line - 1, error, template)
                self.raising = source.splitlines()
            return
        self.sound += source.splitlines()
        # All are looked at again, since a change in place reaches every alias.
        names, self.held = [*self.held, self.target], {}
        for name in names:
            if self.library.is_usable_quantity(value := self.namespace.get(name)):
                self.held[name] = Held(self.library.dimension(value), np.ndim(value) > 0)

    def choose_subject(self, template):
        """Mostly the latest name of the right shape, so that results are built upon."""
        holes = set(re.findall(r"\{(\w+)\}", template))
        is_array = True if holes & {"A", "NAME"} else False if "a" in holes else None
        names = [name for name, held in self.held.items() if is_array in (None, held.is_array)]
        if names and self.chance.random() < 0.85:
            self.subject = self.chance.choice([*names, names[-1], names[-1]])
            self.subject_dimension = self.held[self.subject].dimension
            self.subject_family = self.library.family_of.get(self.subject_dimension)
            return
        self.subject_family = self.any_family()
        self.subject = self.new_quantity(self.fitting_unit(), is_array)
        if holes & {"name", "NAME"} or self.chance.random() < 0.5:
            self.target = f"v{len(self.sound)}"
            self.run(f"{self.target} = {self.subject}", statements.MAKING[0])
            self.subject = self.target

    def define(self, template):
        unit = self.fitting_unit()
        self.callee = f"{self.name}_{len(self.callees)}"
        source = template.format(
            f=self.callee, dimension=self.library.dimension_text(unit), **self.spellings(unit)
        )
        exec(source, self.namespace)
        self.callees += source.splitlines()

    def fill(self, hole):
        match hole:
            case "a" | "A" | "q" | "name" | "NAME":
                return self.subject
            case "b" | "B" | "p":
                return self.partner({"b": False, "B": True, "p": None}[hole])
            case "x" | "X":
                return self.operand(self.any_family(), is_array=hole == "X")
            case "like":
                return self.quantity_partner(is_array=False)
            case "pure" | "angle":
                family = self.chance.choice([hole] * 6 + ["pure", "angle", self.any_family()])
                return self.operand(family, is_array=False)
            case "unit":
                slips = self.chance.random() < SLIP
                unit = self.unit_of(self.any_family()) if slips else self.fitting_unit()
                return f"({self.spellings(unit)['unit']})"
            case "n":
                return self.chance.choice(NUMBERS)
            case "N":
                return self.chance.choice(BARE_ARRAYS)
            case "order":
                return self.chance.choice(["<", "<=", ">", ">="])
            case "shift":
                return "<<"
            case "v":
                return self.target
            case "f":
                return self.callee
        raise KeyError(hole)

    def partner(self, is_array):
        if self.chance.random() < BARE_SLIP:
            return self.chance.choice([*BARE_ARRAYS, "np.zeros(3)"] if is_array else BARE)
        return self.quantity_partner(is_array)

    def quantity_partner(self, is_array):
        if self.chance.random() < SLIP:
            if is_array is False and self.chance.random() < 0.15:
                return self.constant()
            return self.operand(self.any_family(), is_array)
        if self.subject_family is None:
            return self.new_quantity(self.fitting_unit(), is_array)
        return self.operand(self.subject_family, is_array)

    def operand(self, family, is_array):
        names = [
            name
            for name, held in self.held.items()
            if self.library.family_of.get(held.dimension) == family
            and is_array in (None, held.is_array)
        ]
        if names and self.chance.random() < 0.4:
            return self.chance.choice(names)
        return self.new_quantity(self.unit_of(family), is_array)

    def constant(self):
        """A multiple, so that no statement changes the library's own object in place."""
        return f"({self.chance.choice(NUMBERS)} * {self.chance.choice(self.library.constants)})"

    def new_quantity(self, unit, is_array):
        library = self.library
        if is_array is None:
            is_array = self.chance.random() < 0.25
        number = self.chance.choice(BARE_ARRAYS if is_array else NUMBERS)
        forms = [*library.constructors]
        # Most other ways to make a reading raise, and would end too many functions early.
        if unit not in library.readings or self.chance.random() < 0.15:
            forms += library.products
            if library.text(unit) and not is_array:
                forms += library.parsers
        form = self.chance.choice(forms)
        return f"({form.format(n=number, both=repr(f'{number} {unit}'), **self.spellings(unit))})"

    def spellings(self, unit):
        written = self.library.object(unit)
        text = self.library.text(unit) or written
        either = self.chance.choice([written, text])
        return {"object": written, "text": text, "unit": either}

    def any_family(self):
        return self.chance.choice([*self.library.families, *FAVOURED])

    def unit_of(self, family):
        return self.chance.choice(self.library.families[family])

    def fitting_unit(self):
        if self.subject_family:
            return self.unit_of(self.subject_family)
        return unit_for(self.subject_dimension, self.chance).replace("deg_F", "imperial.deg_F")


def unit_for(dimension, chance):
    factors = [
        chance.choice(SCALED.get(symbol, [symbol])) + exponent(power) for symbol, power in dimension
    ]
    return "*".join(factors) or "percent"


def exponent(power):
    """astropy reads a fraction only in parentheses."""
    return "" if power == 1 else f"**({power})" if power % 1 else f"**{power:g}"


def indented(lines):
    return [f"    {line}" for line in lines or ["pass"]]

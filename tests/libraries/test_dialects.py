"""Compares every name that we read with the installed library.

Each name gets a converted function that returns one of that unit in base units. `reveal_unit` tells
which names are read, and for those the number must be the library's.
"""

import math
import runpy
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from operator import attrgetter

import astropy.constants
import astropy.units as u
import isqx
import isqx.aerospace
import isqx.usc
import pint
import pytest

from support.command import Folder

pytestmark = pytest.mark.filterwarnings("ignore::unitcheck.UnitWarning")

# The libraries round some definitions, and take measured constants from different years. The
# smallest real difference, between the two feet, is 2e-6.
TOLERANCE = 5e-7
HEADER = "from typing import Annotated\nfrom unitcheck import impunity, reveal_unit\n"


@dataclass
class Probe:
    """`value`, in a function of `parameter`, must be `expected` in the product of `bases`."""

    value: str
    expected: float
    bases: dict
    parameter: str = "x"

    def source(self, name):
        powers = (f"{base}^({Fraction(power)})" for base, power in self.bases.items() if power)
        target = "*".join(powers) or "1"
        return (
            f'@impunity\ndef {name}({self.parameter}) -> Annotated[float, "{target}"]:\n'
            f"    return reveal_unit({self.value})\n"
        )


def compare(tmp_path, imports, probes, least_share):
    header = f"{HEADER}{imports}\n"
    functions = (probe.source(f"f{index}") for index, probe in enumerate(probes.values()))
    folder = Folder(tmp_path)
    folder.write({"probes.py": header + "".join(functions)})
    findings = folder.findings("probes.py")
    revealed = {it["line"]: it["message"] for it in findings if it["rule"] == "revealed-unit"}
    module = runpy.run_path(str(folder / "probes.py"))

    unread, wrong = [], {}
    for index, (name, probe) in enumerate(probes.items()):
        if revealed[header.count("\n") + 3 * (index + 1)].startswith("unknown"):
            unread.append(name)
        elif not math.isclose(found := module[f"f{index}"](1.0), probe.expected, rel_tol=TOLERANCE):
            wrong[name] = (found, probe.expected)
    assert wrong == {}
    assert 1 - len(unread) / len(probes) >= least_share, unread


def pint_probes(registry, names):
    probes = {}
    for name in sorted(names):
        try:
            root = registry.Quantity(1.0, name).to_root_units()
        except (pint.PintError, ValueError, TypeError):
            continue
        pure = ("count", "refractive_index_unit", "absorbance_unit")
        bases = {base: power for base, power in root.unit_items() if base not in pure}
        probes[name] = Probe(f'ureg.Quantity(1.0, "{name}").magnitude', root.magnitude, bases)
    return probes


def test_pint_names(tmp_path):
    registry = pint.UnitRegistry()
    probes = pint_probes(registry, list(registry._units))
    compare(tmp_path, "import pint\nureg = pint.UnitRegistry()", probes, 0.9)


def test_pint_prefixes_and_plurals(tmp_path):
    """Short names are those that can split in more than one way."""
    registry = pint.UnitRegistry()
    short = [name for name in registry._units if len(name) <= 2 and name.isalpha()]
    words = {prefix + name for prefix in "kmdcpafP" for name in short}
    words |= {prefix + name for prefix in registry._prefixes for name in ("m", "grams")}
    words |= {f"{name}s" for name in short}
    probes = pint_probes(registry, words)
    compare(tmp_path, "import pint\nureg = pint.UnitRegistry()", probes, 0.9)


def test_metpy_names(tmp_path):
    # MetPy changes the application registry when it is imported, so it is given one to spoil.
    original = pint.get_application_registry().get()
    pint.set_application_registry(pint.UnitRegistry())
    try:
        from metpy.units import units

        added = set(units._units) - set(pint.UnitRegistry()._units)
        assert "gpm" in added
        probes = pint_probes(units, added | {"K km-1", "m2 s-2", "/s", "hPa", "degC", "%"})
        compare(tmp_path, "from metpy.units import units as ureg", probes, 0.8)
    finally:
        pint.set_application_registry(original)


def astropy_probe(value, quantity):
    """`None` for a dimension that only astropy has, which no annotation can name."""
    quantity = quantity.decompose()
    bases = dict(zip(map(str, quantity.unit.bases), quantity.unit.powers, strict=True))
    if not set(bases) <= {"m", "kg", "s", "A", "K", "mol", "cd", "rad", "bit"}:
        return None
    return Probe(value, quantity.value, bases)


@pytest.mark.parametrize("module", ["", "imperial", "cgs"])
def test_astropy_names(tmp_path, module):
    names = vars(getattr(u, module) if module else u)
    probes = {}
    for name, unit in names.items():
        path = f"{module}.{name}".lstrip(".")
        # Of the many prefixed names, the short ones can be mistaken for others.
        if not isinstance(unit, u.UnitBase) or (isinstance(unit, u.PrefixUnit) and len(name) > 3):
            continue
        if name.isascii() and (probe := astropy_probe(f"(1.0 * u.{path}).value", 1.0 * unit)):
            probes[path] = probe
    compare(tmp_path, "import astropy.units as u", probes, 0.95)


def test_astropy_constants(tmp_path):
    probes = {
        name: astropy_probe(f"constants.{name}.value", u.Quantity(constant.value, constant.unit))
        for name, constant in vars(astropy.constants).items()
        if isinstance(constant, astropy.constants.Constant)
    }
    compare(tmp_path, "from astropy import constants", probes, 0.95)


def isqx_in_bases(unit):
    """The scale and base units of an isqx expression. Its radian and bit get our dimensions."""
    match unit:
        case isqx.BaseUnit():
            return 1.0, {unit.name: 1}
        case isqx.Dimensionless():
            ours = {isqx.RAD: {"rad": 1}, isqx.SR: {"rad": 2}, isqx.BIT: {"bit": 1}}
            return 1.0, ours.get(unit, {})
        case isqx.Aliased() | isqx.Tagged() | isqx.Translated():
            return isqx_in_bases(unit.reference)
        case isqx.Scaled():
            scale, bases = isqx_in_bases(unit.reference)
            factor = unit.factor.value if isinstance(unit.factor, isqx.Prefix) else unit.factor
            return scale * float(factor), bases
        case isqx.Exp():
            scale, bases = isqx_in_bases(unit.base)
            return scale**unit.exponent, {base: it * unit.exponent for base, it in bases.items()}
        case isqx.Mul():
            product, all_bases = 1.0, Counter()
            for scale, bases in map(isqx_in_bases, unit.terms):
                product *= scale
                all_bases.update(bases)
            return product, all_bases
    raise TypeError(f"{unit} is no linear unit")


def test_isqx_names(tmp_path):
    paths = list(vars(isqx))
    paths += [f"usc.{name}" for name in vars(isqx.usc)]
    paths += [f"aerospace.{name}" for name in vars(isqx.aerospace)]
    units = {f"isqx.{path}": attrgetter(path)(isqx) for path in paths}
    for text, unit in list(units.items()):
        if isinstance(unit, isqx.Prefix) and text.count(".") == 1:
            units[f"{text} * isqx.M"] = unit * isqx.M
        elif isinstance(unit, isqx.QtyKind) and unit.unit_si_coherent is isqx.M:
            units[f"{text}(isqx.usc.FT)"] = unit(isqx.usc.FT)

    probes = {}
    for text, unit in units.items():
        try:
            scale, bases = isqx_in_bases(unit)
        except TypeError:
            continue
        expected = isqx.convert(unit, isqx.K)(1.0) if isinstance(unit, isqx.Translated) else scale
        probes[text] = Probe("x", expected, bases, f"x: Annotated[float, {text}]")
    compare(tmp_path, "import isqx, isqx.aerospace, isqx.usc", probes, 0.9)

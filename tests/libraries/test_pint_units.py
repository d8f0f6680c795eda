"""Every unit that Pint knows converts here as it does there, but for the listed exceptions."""

import math

import pint
import pytest

from unitcheck import UnitError, convert

pytestmark = pytest.mark.filterwarnings("ignore::unitcheck.UnitWarning")

REGISTRY = pint.UnitRegistry()
# Read before any look-up, since Pint adds prefixed units to its table as it meets them.
DEFINITIONS = dict(REGISTRY._units)
PREFIXES = [prefix for prefix in REGISTRY._prefixes if prefix]

OTHER_MEANING = {"Nm": "N*m", "amps": "A", "cfm": "ft^3/min", "dBi": "dB"}
# Pint 0.26 moved these from the survey foot to the international one, gave the old sizes names of
# their own, and mended `mil`. The table can agree with only one side of that change.
IS_REVISED = "survey_chain" in DEFINITIONS
MOVED = [
    "link",
    "fathom",
    "rod",
    "chain",
    "furlong",
    "cables_length",
    "league",
    "acre",
    "acre_foot",
]
REVISED = {"mil", *MOVED, *(f"survey_{name}" for name in MOVED)}
REVISED |= {f"square_{name}" for name in REVISED}
NOT_COMPARED = REVISED if IS_REVISED else set()
LOGARITHMIC = {name for name, unit in DEFINITIONS.items() if unit.is_logarithmic}
READINGS = {name for name, unit in DEFINITIONS.items() if not unit.is_multiplicative} - LOGARITHMIC
LINEAR = sorted(set(DEFINITIONS) - LOGARITHMIC - READINGS - set(OTHER_MEANING))

needs_current_values = pytest.mark.skipif(
    tuple(map(int, pint.__version__.split(".")[:2])) < (0, 25),
    reason="this Pint, the last for Python 3.10, has older constants and another degree Réaumur",
)


def disagreement(name, value=1.0):
    """Pint's root units keep the radian and the bit, so they have our dimensions too."""
    expected = REGISTRY.Quantity(value, REGISTRY.UnitsContainer({REGISTRY.get_name(name): 1}))
    expected = expected.to_root_units()
    root = "*".join(f"{unit}^{power}" for unit, power in expected.unit_items()) or "1"
    try:
        found = convert(value, name, to=root)
    except UnitError as error:
        return str(error)
    return None if math.isclose(found, expected.magnitude, rel_tol=1e-12) else (found, expected)


def disagreements(names, value=1.0):
    compared = (name for name in names if REGISTRY.parse_unit_name(name)[0][1] not in NOT_COMPARED)
    return {name: found for name in compared if (found := disagreement(name, value))}


@needs_current_values
def test_every_name():
    assert len(LINEAR) > 900
    assert disagreements(LINEAR) == {}


@needs_current_values
@pytest.mark.parametrize("value", [0.0, 37.5])
def test_every_reading(value):
    assert "degF" in READINGS
    assert disagreements(READINGS, value) == {}


def test_every_prefix():
    units = ["meter", "m", "g", "s", "Hz", "Pa", "bit", "B", "L"]
    words = {prefix + unit for prefix in PREFIXES for unit in units}
    assert disagreements(words - LOGARITHMIC) == {}


@needs_current_values
def test_every_short_name_with_a_prefix():
    """Short names are those that can split in more than one way."""
    prefixes = [prefix for prefix in PREFIXES if len(prefix) <= 2]
    words = {prefix + name for prefix in prefixes for name in LINEAR if len(name) <= 3}
    words -= LOGARITHMIC | READINGS | set(OTHER_MEANING)
    assert disagreements(words) == {}


@needs_current_values
def test_plurals_of_names():
    names = {DEFINITIONS[name].name for name in LINEAR}
    plurals = {f"{name}s" for name in names if name.isalpha() and name.islower() and len(name) > 4}
    assert disagreements(plurals - {"tansecs"} | {"kts", "lbs", "hrs"}) == {}


@pytest.mark.parametrize("name", sorted(LOGARITHMIC))
def test_gains_and_levels(name):
    target = "dBW" if REGISTRY.Unit(name).dimensionality else "dB"
    expected = REGISTRY.Quantity(3.0, name).to(target).magnitude
    assert convert(3.0, name, to=target) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("name", "meaning"), OTHER_MEANING.items())
def test_names_with_another_meaning(name, meaning):
    assert convert(1, name, to=meaning) == 1
    # Pint 0.26 has dropped its `Nm`.
    assert not REGISTRY.parse_unit_name(name) or disagreement(name)


@pytest.mark.parametrize(
    ("source", "target"),
    [("mass", "mas"), ("Pas", "Pa"), ("bit", "1"), ("byte", "deg"), ("dB", "1"), ("dBm", "W")],
)
def test_conversions_that_only_pint_makes(source, target):
    assert REGISTRY.Quantity(1.0, source).is_compatible_with(target)
    with pytest.raises(UnitError):
        convert(1.0, source, to=target)

"""`convert` and the other markers, as they behave when they run."""

import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pint
import pytest

from support.processes import output_of, python, write_files
from unitcheck import IncommensurableUnits, UnitError, UnitWarning, assume, convert, reveal_unit


def test_numbers_arrays_and_series():
    assert convert(10, "m/s", to="km/h") == 36
    heights = np.array([0, 1000])
    assert convert(heights, "ft", to="m") == pytest.approx([0, 304.8])
    assert list(heights) == [0, 1000]
    assert list(convert(pd.Series([0, 100]), "degC", to="degF")) == pytest.approx([32, 212])


def test_none_and_values_that_need_no_factor_pass_through():
    heights = np.array([1])
    assert convert(heights, "ft", to="feet") is heights
    assert convert(None, "ft", to="m") is None
    assert assume(heights, "m") is heights
    assert reveal_unit(heights) is heights


@pytest.mark.parametrize(
    ("value", "unit", "to", "rule", "words"),
    [
        (1, "m", "s", "incommensurable-units", "a length"),
        (1, "metrs", "m", "unknown-unit", "metres|meters"),
        (1, "m", "m/", "unknown-unit", "m/"),
        (1, "m", "(" * 100_000, "unknown-unit", "long|deep"),
        (1, "dBm", "W", "ambiguous-conversion", "dBm"),
        (1, "rpm", "Hz", "ambiguous-conversion", "rpm"),
        (1, "delta_degC", "degC", "ambiguous-conversion", "degC"),
        ([1, 2], "km", "m", "unconvertible-value", "list"),
        ("1", "km", "m", "unconvertible-value", "str"),
        (Decimal(1), "km", "m", "unconvertible-value", "Decimal"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_cannot_be_converted(value, unit, to, rule, words):
    with pytest.raises(UnitError, match=words) as caught:
        convert(value, unit, to=to)
    assert caught.value.rule == rule


def test_a_unit_that_may_be_misread_is_warned_of():
    with pytest.warns(UnitWarning, match="ambiguous-unit") as caught:
        assert convert(1, "mil", to="mil") == 1
    assert caught[0].filename == __file__


def test_a_quantity_is_not_scaled():
    with pytest.raises(UnitError, match="unit of its own"):
        convert(pint.Quantity(1, "km"), "km", to="m")


def test_one_unit_outside_converted_code_names_the_ways_out():
    with pytest.raises(UnitError, match=r"convert\(value, 'UNIT', to='km/h'\).*@impunity"):
        convert(10, to="km/h")


def test_errors_and_warnings_survive_pickling():
    for original in (UnitError("text", "unknown-unit"), IncommensurableUnits("text")):
        copy = pickle.loads(pickle.dumps(original))
        assert (type(copy), str(copy), copy.rule) == (type(original), "text", original.rule)


def test_defined_units_and_whose_definition_counts(tmp_path):
    files = {
        "us/__init__.py": 'from unitcheck import define\ndefine("keg", "58 L")',
        "us/bar.py": 'from unitcheck import convert\nlitres = lambda: convert(1, "keg", to="L")',
        "eu.py": """
            from unitcheck import convert, define
            define("pallet", "8 keg")
            define("keg", "50 L")
            define("broken", "3 metrs")
            litres = lambda: convert(1, "pallet", to="L")
        """,
        "main.py": """
            import eu, us.bar
            from unitcheck import UnitError, convert, define
            print(eu.litres(), us.bar.litres())
            for unit in ("keg", "broken"):
                try:
                    convert(1, unit, to="L")
                except UnitError as error:
                    print(error)
            define("keg", "30 L")
            print(convert(1, "keg", to="L"))
        """,
    }
    write_files(tmp_path, files)
    both, disputed, broken, own = output_of(python("main.py", cwd=tmp_path)).splitlines()
    assert (both, own) == ("400.0 58.0", "30.0")
    assert "several modules define `keg`" in disputed
    assert "metrs" in broken


def test_importing_unitcheck_loads_next_to_nothing(tmp_path):
    code = "import sys; old = set(sys.modules); import unitcheck; print(*set(sys.modules) - old)"
    loaded = set(output_of(python("-c", code, cwd=tmp_path)).split())
    assert loaded == {
        "unitcheck",
        "unitcheck._decorator",
        "unitcheck._errors",
        "unitcheck._markers",
        "unitcheck._process",
    }

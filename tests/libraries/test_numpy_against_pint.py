"""Each NumPy function that Pint supports on one or two arrays gives what it gives with Pint."""

import runpy
import warnings

import numpy as np
import pint
from pint.facets.numpy.numpy_func import HANDLED_FUNCTIONS, HANDLED_UFUNCS

UNITS = pint.UnitRegistry()
FIRST, SECOND = np.array([0.3, 0.9, 0.5]), np.array([700.0, 200.0, 400.0])
# A tuple as the result, a rounded third in Pint's unit, and `degrees` of degrees.
REPORTED = {"broadcast_arrays", "cbrt", "degrees", "rad2deg"}
# These were rounded in another unit than the result's.
REPORTED |= {"around", "ceil", "fix", "floor", "rint", "round", "trunc"}
# The unit of a product depends on the array's length, and that of a logarithm is unknown.
UNKNOWN = {"cumprod", "nancumprod", "nanprod", "prod", "log", "log10", "log2"}
# Before 0.26, Pint divides these without bringing them to one unit: 0.9 km // 200 m is 0 there.
IS_MENDED = tuple(map(int, pint.__version__.split(".")[:2])) >= (0, 26)
UNCONVERTED_BY_PINT = set() if IS_MENDED else {"floor_divide", "fmod", "mod", "remainder"}


def with_pint(name):
    """The first arguments that Pint takes, and its result."""
    for units in [("km",), ("deg",), ("km", "m")]:
        values = [UNITS.Quantity(v.copy(), u) for v, u in zip((FIRST, SECOND), units, strict=False)]
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                result = getattr(np, name)(*values)
        except (TypeError, ValueError, AttributeError, IndexError, RecursionError):
            continue
        if isinstance(result, UNITS.Quantity):
            return units, result.to_base_units()
    return None


@np.errstate(invalid="ignore")
def test_results_are_those_of_pint(tmp_path):
    names = sorted({*HANDLED_FUNCTIONS, *HANDLED_UFUNCS})
    cases = {name: found for name in names if (found := with_pint(name))}
    lines = ["import numpy as np", "from unitcheck import impunity"]
    for name, (units, result) in cases.items():
        parameters = ", ".join(f"x{index}: {unit!r}" for index, unit in enumerate(units))
        arguments = ", ".join(f"x{index}" for index in range(len(units)))
        lines += ["@impunity", f"def {name}({parameters}) -> {str(result.units)!r}:"]
        lines += [f"    return np.{name}({arguments})"]
    (tmp_path / "calls.py").write_text("\n".join(lines), encoding="utf-8")
    with warnings.catch_warnings(record=True) as findings:
        warnings.simplefilter("always")
        ours = runpy.run_path(str(tmp_path / "calls.py"))

    def differs(name, units, result):
        found = ours[name](*(FIRST.copy(), SECOND.copy())[: len(units)])
        return not np.allclose(found, result.magnitude, rtol=1e-9, atol=0, equal_nan=True)

    assert len(cases) > 100
    # Each function takes three lines, after two of imports.
    reported = {list(cases)[(finding.lineno - 3) // 3] for finding in findings}
    different = {name for name, case in cases.items() if differs(name, *case)}
    assert (reported, different - reported) == (REPORTED, UNKNOWN | UNCONVERTED_BY_PINT)

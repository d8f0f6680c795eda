"""The library signatures name what the real libraries have."""

import ast
import inspect
import sys

import numpy as np
import pint
import pytest
import scipy.constants

from support.signatures import modules, real, signatures, unit_of

SIGNATURES = [each for each in signatures() if each.module != "builtins"]

# Members that only newer or older versions have, or that belong to a window, group or lazy frame.
ELSEWHERE = {
    *("numpy.trapz", "scipy.integrate.trapz", "scipy.integrate.cumtrapz", "scipy.integrate.simps"),
    *("pandas.Series.first", "pandas.Series.last", "pandas.DataFrame.first"),
    *("pandas.DataFrame.last", "pandas.DataFrame.get_group", "polars.DataFrame.collect"),
    *(["math.sumprod"] if sys.version_info < (3, 12) else []),
    *(["math.cbrt", "math.exp2", "asyncio.timeout"] if sys.version_info < (3, 11) else []),
}
if sys.version_info < (3, 11):
    ELSEWHERE |= {str(each) for each in SIGNATURES if str(each).startswith("asyncio.Timeout.")}
    ELSEWHERE.add("asyncio.timeout_at")
if sys.platform == "win32":
    ELSEWHERE |= {str(each) for each in SIGNATURES if str(each).startswith("time.clock_")}


def test_every_name_exists():
    names = {
        str(each) for each in SIGNATURES if real(each.module, each.owner, each.node.name) is None
    }
    for module, body in modules().items():
        for node in body:
            if isinstance(node, ast.Assign | ast.AnnAssign):
                name = ast.unparse(node.targets[0] if type(node) is ast.Assign else node.target)
                names |= {f"{module}.{name}"} if real(module, name) is None else set()
    assert names - ELSEWHERE == set()


def test_every_ufunc_on_numbers_is_covered():
    listed = {each.node.name for each in SIGNATURES if each.module == "numpy"}
    ufuncs = {each.__name__ for each in vars(np).values() if isinstance(each, np.ufunc)}
    on_bits = {name for name in ufuncs if name.startswith("bitwise") or name.endswith("_shift")}
    assert ufuncs - on_bits - listed == {"invert", "isnat", "frexp"}


def misplaced_parameters(signature):
    try:
        actual = inspect.signature(real(signature.module, signature.owner, signature.node.name))
    except (TypeError, ValueError):
        return
    names = list(actual.parameters)
    kinds = {each.kind for each in actual.parameters.values()}
    in_place = [
        name for name, it in actual.parameters.items() if it.kind <= it.POSITIONAL_OR_KEYWORD
    ]
    for index, parameter in enumerate(signature.positional):
        actual_name = in_place[index] if index < len(in_place) else None
        if actual_name and actual.parameters[actual_name].kind is inspect.Parameter.POSITIONAL_ONLY:
            continue
        if parameter in signature.node.args.args and actual_name != parameter.arg:
            is_keyword = parameter.arg in names or inspect.Parameter.VAR_KEYWORD in kinds
            if actual_name or not is_keyword:
                yield parameter.arg
    if inspect.Parameter.VAR_KEYWORD not in kinds:
        yield from (it.arg for it in signature.node.args.kwonlyargs if it.arg not in names)


def test_parameters_have_their_real_names_and_places():
    wrong = {str(each): found for each in SIGNATURES if (found := [*misplaced_parameters(each)])}
    assert wrong == ({"statistics.fmean": ["weights"]} if sys.version_info < (3, 11) else {})


# Parameters that hold an amount, or that say which unit another is in.
TELLING = {"fill_value", "initial", "default", "left", "right", "prepend", "append", "na_value"}
TELLING |= {"to_begin", "to_end", "atol", "abs_tol", "xtol", "period", "lower", "upper", "mean"}
TELLING |= {"deg", "degrees", "unit", "time_unit", "timeout", "density", "retstep", "compute_uv"}
# These are flags, take only zero, choose a storage, or fill operands of two dimensions at once.
HARMLESS = {"cumulative_trapezoid initial", "cut right", "digitize right", "duration time_unit"}
HARMLESS |= {"cholesky upper", "rdiv fill_value", "rtruediv fill_value", "groupby_bins right"}


def test_no_parameter_that_bears_on_a_unit_is_left_out():
    def left_out(each):
        try:
            actual = inspect.signature(real(each.module, each.owner, each.node.name)).parameters
        except (TypeError, ValueError):
            return set()
        unknown = each.decorators.get("unknown_with", [])
        return TELLING & actual.keys() - {it.arg for it in each.parameters} - set(unknown)

    # The fillings of frames and operators meet their columns and operands without a signature.
    missing = {
        f"{each.node.name} {name}"
        for each in SIGNATURES
        if each.owner != "DataFrame" and "operator" not in each.decorators
        for name in left_out(each)
    }
    assert sorted(missing ^ HARMLESS) == []


def test_bare_numbers_have_their_real_values():
    numbers = [
        (module, (getattr(node, "target", None) or node.targets[0]).id, node.value.value)
        for module, body in modules().items()
        for node in body
        if isinstance(node, ast.Assign | ast.AnnAssign) and isinstance(node.value, ast.Constant)
    ]
    assert len(numbers) > 100
    for module, name, value in numbers:
        assert value == pytest.approx(real(module, name), rel=1e-8, abs=0), name


def test_sizes_of_units_are_in_si_units_of_their_dimension():
    registry = pint.UnitRegistry()
    sizes = {
        node.target.id: (unit_of(node.annotation.slice), node.value.value)
        for node in modules()["scipy.constants"]
        if isinstance(getattr(node, "annotation", None), ast.Subscript)
    }
    # Pint lacks the others, or means something else by them.
    known = sizes.keys() - {"barrel", "bbl", "mach", "mil", "pt"}
    known = [name for name in known if name in registry]
    assert len(known) > 60
    for name in known:
        unit, value = sizes[name]
        assert registry.Quantity(1, name).m_as(unit) == pytest.approx(value, 1e-3, 0), name


def test_physical_constants_have_the_units_that_codata_gives():
    registry = pint.UnitRegistry()
    codata = scipy.constants.physical_constants.values()
    for node in modules()["scipy.constants"]:
        if (
            isinstance(node, ast.AnnAssign)
            and unit_of(node.annotation)
            and node.target.id != "speed_of_sound"
        ):
            value = getattr(scipy.constants, node.target.id)
            listed = {
                registry.Quantity(1, u).to_base_units()
                for it, u, _ in codata
                if it == pytest.approx(value, 1e-9, 0)
            }
            assert registry.Quantity(1, unit_of(node.annotation)).to_base_units() in listed, (
                node.target.id
            )

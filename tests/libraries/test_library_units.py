"""A library function given mixed units under the decorator gives what it gives on uniform ones.

Each function with a unit in its signature is called twice: as it is, on metres and seconds, and
from a decorated function that holds some of the same amounts in kilometres and minutes.
Where two of them meet, it is called again on arrays of integers, which cut what is cast to them.
A parameter that must stay whole gives a finding instead.
"""

import ast
import random
import re
import runpy
import sys
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

from support.signatures import is_whole, real, signatures, unit_of
from unitcheck import UnitWarning

VECTOR = np.array([1.0, 4.0, 9.0, 16.0])
MATRIX = np.array([[4.0, 1.0], [1.0, 9.0]])
MASK = np.array([True, False, True, False])

# Each variable: its unit where it first occurs, its unit elsewhere, and their ratio.
VARIABLES = {"'a": ("km", "m", 1000), "'b": ("min", "s", 60)}
# Each fixed unit: the unit that the argument is held in, and the size of that.
FIXED = {"rad": ("deg", np.pi / 180), "deg": ("rad", 180 / np.pi), "1": ("%", 0.01)}
# An amount beside one of the same variable is this many times it: no whole number of kilometres.
BESIDE = 2.25

# Arguments by parameter. An optional one is passed if it has a unit.
BY_PARAMETER = {
    **{"q": 0.5, "dtype": float, "shape": 4, "reps": 2, "obj": 1, "pad_width": 1, "i": 2, "n": 4},
    **{"condition": MASK, "cond": MASK, "indices_or_sections": 2},
    **dict.fromkeys(["fill_value", "initial", "value", "spacing", "d", "start", "stop"], 2.0),
    **dict.fromkeys(["left", "right", "default", "na_value", "tol", "interval", "atol"], 2.0),
    **dict.fromkeys(["nan", "posinf", "neginf", "constant_values", "kappa"], 2.0),
    **{"seq": "xyz", "order": "e", "axes": np.eye(3), "freq": "s", "k": 2, "ind": 1},
    **{"axis": 0, "mask": MASK, "indices": np.array([1])},
}
# Of those with a unit, these exclude another or need a value of their own.
LEFT_OUT = {"dx", "min", "max", "lower", "upper", "lower_bound", "upper_bound", "period", "discont"}
LEFT_OUT |= {"bins", "range", "mean", "mu", "xbar", "mode", "end_values", "step", "rtol", "rel_tol"}

# Arguments by function; a number is a position after the listed parameters.
BY_FUNCTION = {
    "acosh arccosh": {"x": 150.0, "z": 150.0, "self": VECTOR + 100},
    "isqrt": {"x": 4},
    "dist sumprod": {"p": VECTOR, "q": VECTOR[::-1]},
    "fsum choice": {"seq": VECTOR},
    "binomial": {"p": 50.0},
    "bincount": {"x": [0, 1, 1, 2]},
    "nan_to_num": {"x": np.array([1.0, np.nan, np.inf, -np.inf])},
    "interp": {"x": np.array([1.0, 4.0, 40.0])},
    "interp1d": {"x": VECTOR + 9, "bounds_error": False},
    "fillna to_numpy fill_nan": {"self": np.array([1.0, np.nan, 9.0, 16.0])},
    "corr": {"other": pd.Series(VECTOR[::-1])},
    "put_along_axis": {"values": 2.0},
    "reindex": {"index": [0, 7]},
    "from_euler from_rotvec from_davenport": dict.fromkeys(["angles", "rotvec"], VECTOR[:3] / 9),
    "apply": {"vectors": VECTOR[:3]},
    "triangular": {"left": 1.0, "mode": 2.0, "right": 3.0},
    "arange": {"start": 0.0, "step": 0.25},
    "unwrap": {"period": 2.0},
    "fill_diagonal": "matrix",
    "trace diagonal fliplr rot90 matrix_transpose vsplit T mT": "matrix",
    "fft2 ifft2 rfft2 irfft2 matvec vecmat tensordot concatenate hstack vstack": "matrix",
    "cross": {"a": VECTOR[:3], "b": VECTOR[1:]},
    "reshape expand_dims": {0: -1},
    "rollaxis": {0: 0},
    "repeat roll partition take resize gather gather_every get top_k bottom_k": {0: 1},
    "rolling_mean rolling_median rolling_min rolling_max rolling_sum": {0: 2},
    "rolling_std rolling_var round_sig_figs slice item": {0: 2},
    "swapaxes moveaxis": {0: 0, 1: 0},
    "take_along_axis": {0: np.array([1, 0]), 1: 0},
    "delete drop": {0: 1},
    "select": {"condlist": [MASK], "choicelist": VECTOR[None]},
    "choose": {"a": [0, 1]},
    "compress": {0: MASK},
    "filter": {0: pl.Series(MASK)},
    "rolling_quantile": {0: 0.5},
    "quantile nanquantile": {"q": 50.0},
    "clip": {"a_max": 5.0},
    "ldexp": {"x2": 2, "i": 2},
    "romb": {"y": VECTOR[:3], "dx": 2.0},
    "make_smoothing_spline": dict.fromkeys("xy", np.arange(5.0)),
    "griddata": {"points": VECTOR, "xi": 20.0},
    "interpn": {"points": [VECTOR], "xi": [20.0], "bounds_error": False},
}

# These need more setting up than a line above gives, or their results vary from call to call.
NOT_CALLED = {"resample", "asfreq", "groupby", "ewm", "expanding", "rolling", "first", "last"}
NOT_CALLED |= {"sample", "set_axis", "sort_by", "over", "interpolate_by", "dsplit", "int8", "uint8"}
NOT_CALLED |= {"ewm_mean", "ewm_std", "ewm_var", "tensorinv", "tensorsolve", "unstack"}
# These take a function, and have cases of their own.
NOT_CALLED |= {"quad", "brentq", "brenth", "bisect", "ridder"}
NOT_CALLED |= {"solve_ivp", "odeint", "curve_fit", "newton", "minimize_scalar"}
# These depend on how a float is stored, or take no float.
NOT_CALLED |= {"spacing", "ulp", "float16"}
# These cut their argument to whole numbers of the unit that it is in.
NOT_CALLED |= {"modf"}
CALLED_IN = ("math", "cmath", "statistics", "random", "numpy", "scipy", "pandas", "polars")
RECEIVERS = {
    "Generator": "numpy.random.default_rng(0)",
    "Rotation": "scipy.spatial.transform.Rotation.from_quat([1, 2, 3, 4])",
}


def is_called(signature):
    has_units = any(unit_of(each.annotation) for each in signature.parameters)
    decorators, gives_unit = signature.decorators, unit_of(signature.node.returns)
    return (
        (has_units or "operator" in decorators or (signature.owner == "Rotation" and gives_unit))
        and (signature.node.returns or "operator" in decorators)
        and "converts" not in decorators
        and signature.owner in (None, "ndarray", "Series", "Expr", *RECEIVERS)
        and signature.module.split(".")[0] in CALLED_IN
        and signature.node.name not in NOT_CALLED | {"__init__"}
        and str(signature) != "numpy.ndarray.sort"
        and real(signature.module, signature.owner, signature.node.name) is not None
    )


def units_by_operator(operator):
    """The operands' units and the result's, as a signature would give them."""
    return {
        "*": ("'a", "'b", "'a * 'b"),
        "@": ("'a", "'b", "'a * 'b"),
        "/": ("'a", "'b", "'a / 'b"),
        "//": ("'a", "'a", "1"),
        "**": ("'a", None, "'a^2"),
    }.get(operator, ("'a", "'a", "'a"))


def is_simple(unit):
    return unit is not None and "*" not in unit


def spelled(unit, index):
    return re.sub("'[ab]", lambda variable: VARIABLES[variable[0]][index], unit)


class Call:
    """The source of one call, with its arguments in uniform and in mixed units."""

    def __init__(self, signature):
        self.signature = signature
        self.parameters, self.uniform, self.mixed, self.seen = [], [], [], set()
        self.returns, self.meets = signature.node.returns, False
        name = signature.node.name
        given = [it for names, it in BY_FUNCTION.items() if name in names.split()]
        self.on_matrices = "matrix" in given or signature.module == "numpy.linalg"
        self.given = {key: it for each in given if each != "matrix" for key, it in each.items()}
        units = {each.arg: unit_of(each.annotation) for each in signature.parameters}
        if operator := signature.decorators.get("operator"):
            *operands, result = units_by_operator(*operator)
            units |= zip(list(units), operands, strict=False)
            self.returns = ast.Constant(result)
        arguments = [
            self.argument(each, units[each.arg])
            for each in signature.parameters
            if self.is_passed(each, units[each.arg])
        ]
        if signature.node.args.vararg:
            arguments.append(self.argument(signature.node.args.vararg, "'a"))
        arguments += [f"{option}={value!r}" for option, value in signature.options.items()]
        if signature.owner or len(signature.required) == 1:
            arguments += [self.add(it, it) for key, it in self.given.items() if type(key) is int]
        if signature.owner not in RECEIVERS:
            owner = arguments.pop(0) if signature.owner else signature.module
        elif "self" in units:
            owner = RECEIVERS[signature.owner]
        else:
            owner = f"{signature.module}.{signature.owner}"
        is_property = "property" in signature.decorators
        self.text = f"{owner}.{name}" + ("" if is_property else f"({', '.join(arguments)})")
        if name in ("iloc", "loc", "iat", "at", "flat"):
            self.text += "[1]"
        if str(signature) == "pandas.Series.cov" and signature.options:
            self.text = self.text.replace(".cov", ".rolling(2).cov")
        self.results = self.parts_of_result()

    def is_passed(self, parameter, unit):
        signature, name = self.signature, parameter.arg
        if name in signature.options or (name == "self" and signature.owner in RECEIVERS):
            return False
        is_needed = parameter in [*signature.required, signature.node.args.vararg]
        return is_needed or name in self.given or (is_simple(unit) and name not in LEFT_OUT)

    def sample(self, name, unit):
        on_numbers = self.signature.module in ("math", "cmath", "random")
        if on_numbers and name not in ("population", "k") and name not in self.given:
            return 4.0
        default = 2.0 if unit is None else MATRIX if self.on_matrices else VECTOR
        return self.given.get(name, BY_PARAMETER.get(name, default))

    def argument(self, parameter, unit):
        mixed = uniform = self.sample(parameter.arg, unit)
        if unit is None and "operator" in self.signature.decorators:
            return "2"
        if unit in FIXED:
            unit, size = FIXED[unit]
            uniform = mixed * size
        elif unit:
            variable, _, power = unit.partition("^")
            uniform = mixed * VARIABLES[variable][2] ** int(power or 1)
            is_repeat = variable in self.seen
            self.seen.add(variable)
            if is_repeat:
                mixed = uniform = uniform * BESIDE
                self.meets = True
            unit = spelled(unit, is_repeat)
        name = self.add(uniform, mixed, unit)
        arguments = self.signature.node.args
        by_place = parameter in [*self.signature.required, *arguments.posonlyargs, arguments.vararg]
        return name if by_place or parameter.arg == "start" else f"{parameter.arg}={name}"

    def add(self, uniform, mixed, unit=None):
        name = f"p{len(self.parameters)}"
        wrap = {"Series": pd.Series, "Expr": lambda it: pl.lit(pl.Series(it))}
        kind = "Expr" if self.signature.module == "polars" else self.signature.owner
        wrap = wrap.get(kind) if unit and np.ndim(mixed) else None
        self.parameters.append(f"{name}: {unit!r}" if unit else name)
        self.uniform.append(wrap(uniform) if wrap else uniform)
        self.mixed.append(wrap(mixed) if wrap else mixed)
        return name

    def parts_of_result(self):
        """For each part of the result, its source and its uniform unit."""
        returns = self.returns
        if ast.unparse(returns) == "None":
            return [("p0", "'a")]
        if ast.unparse(returns) == "Rotation":
            return [("result.as_matrix()", None)]
        if not isinstance(returns, ast.Subscript):
            return [("result", unit_of(returns))]
        parts = getattr(returns.slice, "elts", [returns.slice])
        if returns.value.id == "Callable":
            self.parameters.append("at: 'cm'")
            self.uniform.append(2500.0)
            self.mixed.append(250000.0)
            return [("result(at)", unit_of(parts[1]))]
        units = [unit_of(each) for each in parts if getattr(each, "value", None) is not ...]
        items = [(f"result[{index}]", unit) for index, unit in enumerate(units)]
        fields = [f"result.{name}" for name in self.signature.decorators.get("fields", [])]
        return [*items, *zip(fields, units, strict=False)]

    def source(self, index):
        results = self.results
        mixed = [f"convert({it}, to={spelled(unit, 1)!r})" if unit else it for it, unit in results]
        body = f"({', '.join(self.parameters)}):\n    result = {self.text}\n    return "
        return (
            f"import {self.signature.module}\n"
            f"def uniform{index}{body}{', '.join(it for it, _ in results)},\n"
            f"@impunity\ndef mixed{index}{body}{', '.join(mixed)},\n"
        )


def numbers(value):
    return np.asarray(pl.select(value) if isinstance(value, pl.Expr) else value, dtype=complex)


def takes_whole(call):
    return any(is_whole(each.annotation) for each in call.signature.parameters)


def as_integers(value):
    is_array = isinstance(value, np.ndarray | pd.Series) and value.dtype == float
    return value.astype(int) if is_array and (value % 1 == 0).all(axis=None) else value


def run(function, arguments):
    random.seed(0)
    np.random.seed(0)
    return function(*(it.copy() if isinstance(it, np.ndarray) else it for it in arguments))


ALL_CALLS = [Call(signature) for signature in signatures() if is_called(signature)]
CALLS = [call for call in ALL_CALLS if not takes_whole(call)]


@pytest.fixture(scope="module")
def functions(tmp_path_factory):
    """All calls in one module, which must decorate without a finding."""
    path = tmp_path_factory.mktemp("calls") / "main.py"
    sources = [call.source(index) for index, call in enumerate(CALLS)]
    path.write_text("from unitcheck import convert, impunity\n" + "".join(sources), "utf-8")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UnitWarning)
        return runpy.run_path(str(path))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("index", range(len(CALLS)), ids=[str(call.signature) for call in CALLS])
def test_mixed_units_give_the_uniform_result(functions, index):
    call = CALLS[index]
    is_normal = call.signature.node.name in ("gauss", "normalvariate")
    if is_normal and sys.version_info < (3, 11):
        pytest.skip("the call may rely on defaults that are new in Python 3.11")
    expected = run(functions[f"uniform{index}"], call.uniform)
    trials = [call.mixed]
    # Nothing can keep an array of integers from cutting what is written into it.
    if call.meets and ast.unparse(call.returns) != "None":
        trials.append([as_integers(each) for each in call.mixed])
    for arguments in trials:
        found = run(functions[f"mixed{index}"], arguments)
        for one, other in zip(found, expected, strict=True):
            np.testing.assert_allclose(numbers(one), numbers(other), 1e-6, 1e-9, err_msg=call.text)


def test_mixed_units_give_a_finding_where_numbers_must_stay_whole(tmp_path):
    calls = [call for call in ALL_CALLS if takes_whole(call) and call.meets]
    path = tmp_path / "main.py"
    sources = [call.source(index) for index, call in enumerate(calls)]
    path.write_text("from unitcheck import convert, impunity\n" + "".join(sources), "utf-8")
    with pytest.warns(UnitWarning) as caught:
        runpy.run_path(str(path))
    lines = path.read_text("utf-8").splitlines()
    refused = {lines[it.lineno - 1] for it in caught if "a whole number" in str(it.message)}
    assert len(calls) >= 8
    assert refused == {f"    result = {call.text}" for call in calls}

"""The real SciPy, JAX and xarray give the analytic answer, in either set of units."""

import runpy
import warnings

import jax
import pytest
from pytest import approx

from unitcheck import UnitWarning

# Each quantity in SI units, and the same in others.
QUANTITIES = {
    "height": [("m", 304.8), ("ft", 1000.0)],
    "time": [("s", 3.0), ("min", 0.05)],
    "late": [("s", 30.0), ("ms", 30_000.0)],
    "g": [("m/s^2", 10.0), ("cm/s^2", 1000.0)],
}
# What the answer is asked in, with its size in SI units.
ANSWERS = {
    "m": [("m", 1), ("km", 1000)],
    "s": [("s", 1), ("min", 60)],
    "m/s": [("m/s", 1), ("km/h", 1 / 3.6)],
    "m/s^2": [("m/s^2", 1), ("ft/s^2", 0.3048)],
    "m^2": [("m^2", 1), ("cm^2", 1e-4)],
}
# A stone is dropped from `height`. These hold at `time`, and when it lands.
HEIGHT, DROP, SPEED = 259.8, 45.0, 30.0
LANDING = (2 * 304.8 / 10) ** 0.5

PROGRAM = """
from typing import Annotated

import numpy as np
from scipy import integrate, optimize, stats
from unitcheck import impunity
{imports}

State = Annotated[np.ndarray, ("m", "m/s")]
Rate = Annotated[np.ndarray, ("m/s", "m/s^2")]

def fall(t: "s", y: State, g: "m/s^2") -> Rate:
    return [y[1], -g]

def fall_state_first(y: State, t: "s", g: "m/s^2") -> Rate:
    return [y[1], -g]

def ground(t: "s", y: State, g: "m/s^2") -> "m":
    return y[0]

def speed(t: "s", g: "m/s^2") -> "m/s":
    return g * t

def altitude(t: "s", start: "m", g: "m/s^2") -> "m":
    return start - g * t**2 / 2

def miss(t: "s", start: "m", g: "m/s^2") -> "m^2":
    return altitude(t, start, g) ** 2 + start**2

@impunity
def answer({parameters}) -> "{unit}":
    times = np.linspace(0, time, 5)
    heights = height - g * times**2 / 2
    return {expression}
"""


def load(folder, text):
    program = folder / "problem.py"
    program.write_text(text, encoding="utf-8")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UnitWarning)
        return runpy.run_path(str(program))


@pytest.fixture(params=[0, 1], ids=["SI", "mixed"])
def system(request):
    return request.param


@pytest.fixture
def solve(tmp_path, system):
    """Gives an expression's value in SI units, from a function declared in this system's units."""

    def solve(expression, si_unit, imports=""):
        stated = {name: forms[system] for name, forms in QUANTITIES.items()}
        parameters = ", ".join(f'{name}: "{unit}"' for name, (unit, _) in stated.items())
        unit, size = ANSWERS[si_unit][system]
        text = PROGRAM.format(
            imports=imports, parameters=parameters, unit=unit, expression=expression
        )
        answer = load(tmp_path, text)["answer"]
        return float(answer(*(number for _, number in stated.values()))) * size

    return solve


ALTITUDES = [
    ("altitude", ", args=(height, g)"),
    ("lambda t: altitude(t, height, g)", ""),
    ("lambda t: height - g * t**2 / 2", ""),
]
MISSES = [
    ("miss", ", args=(height, g)"),
    ("lambda t: miss(t, height, g)", ""),
    ("lambda t: (height - g * t**2 / 2) ** 2 + height**2", ""),
]

SCIPY = [
    *(
        (f"integrate.solve_ivp({function}, (0, late), [height, 0], {args}{rest}", unit, expected)
        for function, args, event in [
            ("fall", "args=(g,), ", "ground"),
            ("lambda t, y: fall(t, y, g)", "", "lambda t, y: y[0]"),
        ]
        for rest, unit, expected in [
            ("t_eval=times).y[0, -1]", "m", HEIGHT),
            ("t_eval=[time]).y[1][0]", "m/s", -SPEED),
            ("t_eval=times, max_step=time).t[-1]", "s", 3),
            ("first_step=time).t[1]", "s", 3),
            (f"events={event}).t_events[0][0]", "s", LANDING),
            (f"events=[{event}]).y_events[0][0, 1]", "m/s", -10 * LANDING),
        ]
    ),
    (
        "(state_at := integrate.solve_ivp("
        "fall, (0, late), [height, 0], args=(g,), dense_output=True).sol)(time)[0]",
        "m",
        HEIGHT,
    ),
    *(
        (f"integrate.odeint({function}, [height, 0], times{options}){element}", unit, expected)
        for function, options in [
            ("fall_state_first", ", args=(g,)"),
            ("fall", ", args=(g,), tfirst=True"),
            ("lambda y, t: fall(t, y, g)", ""),
            ("lambda t, y: fall(t, y, g)", ", tfirst=True"),
        ]
        for element, unit, expected in [("[:, 0][-1]", "m", HEIGHT), (".T[1][-1]", "m/s", -SPEED)]
    ),
    *(
        (f"optimize.curve_fit({function}, times, heights, {options})[0][{index}]", unit, expected)
        for function, options in [
            ("altitude", "p0=[height, g]"),
            ("altitude", "sigma=heights"),
            # Bounds that were left unconverted would exclude the answer.
            ("altitude", "bounds=([height / 2, g / 2], [height * 2, g * 2])"),
            ("lambda t, start, pull: altitude(t, start, pull)", "p0=[height, g]"),
        ]
        for index, unit, expected in [(0, "m", 304.8), (1, "m/s^2", 10)]
    ),
    ("integrate.quad(speed, 0, time, args=(g,))[0]", "m", DROP),
    ("integrate.quad(lambda t: speed(t, g), 0, time)[0]", "m", DROP),
    ("integrate.quad(lambda t: g * t, 0, time)[0]", "m", DROP),
    *(
        (f"optimize.{finder}({function}, {start}{args})", "s", LANDING)
        for finder, start in [
            *((name, "time, late") for name in ("brentq", "brenth", "bisect", "ridder")),
            ("newton", "time"),
        ]
        for function, args in ALTITUDES
    ),
    *(
        (f"optimize.minimize_scalar({function}, bounds=(time, late){args}).{part}", unit, expected)
        for function, args in MISSES
        for part, unit, expected in [("x", "s", LANDING), ("fun", "m^2", 304.8**2)]
    ),
    ("np.polyfit(times, heights, 2)[0]", "m/s^2", -5),
    ("np.polyfit(times, heights, 2)[2]", "m", 304.8),
    ("stats.linregress(times, g * times).slope", "m/s^2", 10),
    ("stats.linregress(times**2, heights).intercept", "m", 304.8),
]


@pytest.mark.parametrize(("expression", "unit", "expected"), SCIPY)
def test_scipy(solve, expression, unit, expected):
    assert solve(expression, unit) == approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("expression", "unit", "expected"),
    [
        ("height - jnp.max(g * jnp.linspace(0, time, 5) ** 2 / 2)", "m", HEIGHT),
        ("jnp.linalg.norm(jnp.array([height, g * time**2]))", "m", (304.8**2 + 90**2) ** 0.5),
        ("jnp.asarray(heights).at[0].set(g * time**2)[0]", "m", 90),
        ("jax.jit(altitude)(time, height, g)", "m", HEIGHT),
        ("jax.vmap(altitude, in_axes=(0, None, None))(times, height, g)[-1]", "m", HEIGHT),
        ("jax.grad(altitude)(time, height, g)", "m/s", -SPEED),
        ("jax.grad(speed, argnums=1)(time, g)", "s", 3),
        ("jax.grad(lambda t: altitude(t, height, g))(time)", "m/s", -SPEED),
        ("jax.vmap(lambda t: altitude(t, height, g))(times)[-1]", "m", HEIGHT),
        ("jax.value_and_grad(altitude)(time, height, g)[0]", "m", HEIGHT),
    ],
)
def test_jax(solve, expression, unit, expected):
    imports = "import jax\nimport jax.numpy as jnp"
    assert solve(expression, unit, imports) == approx(expected, rel=1e-5)


TRACED = """
from unitcheck import impunity

@impunity
def drop(time: "ms", g: "m/s^2") -> "cm":
    return g * time**2 / 2
"""


def test_a_converted_function_is_traced(tmp_path):
    drop = load(tmp_path, TRACED)["drop"]
    times = jax.numpy.array([1000.0, 3000.0])
    assert float(jax.jit(drop)(3000.0, 10.0)) == approx(4500)
    # 30 m/s, in centimetres for each millisecond.
    assert float(jax.grad(drop)(3000.0, 10.0)) == approx(3)
    assert jax.vmap(drop, in_axes=(0, None))(times, 10.0).tolist() == approx([500, 4500])


SLOPE = """
import jax
from unitcheck import impunity

@jax.grad
@impunity
def force(stretch: "cm", stiffness: "N/m") -> "J":
    return stiffness * stretch**2 / 2

@impunity
def pull(stretch: "m", stiffness: "N/m") -> "N":
    return force(stretch, stiffness)
"""


def test_grad_as_a_decorator_gives_a_slope(tmp_path):
    assert float(load(tmp_path, SLOPE)["pull"](1.0, 2.0)) == approx(2)


XARRAY = """
import xarray as xr

def track(heights: "m") -> Annotated[xr.DataArray, "m"]:
    return xr.DataArray(heights, coords={"step": range(5)})

def record(heights: "m") -> Annotated[xr.Dataset, {"z": "m"}]:
    return xr.Dataset({"z": track(heights)})
"""


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("track(heights).sel(step=4)", HEIGHT),
        ("height - track(heights).isel(step=-1)", DROP),
        ("track(heights).interp(step=4.0)", HEIGHT),
        ('track(heights).min("step")', HEIGHT),
        ('record(heights)["z"].min()', HEIGHT),
        ("height - record(heights).sel(step=4).z", DROP),
    ],
)
def test_xarray(solve, expression, expected):
    assert solve(expression, "m", XARRAY) == approx(expected)


RAIN = """
from typing import Annotated
import xarray as xr
from unitcheck import impunity

@impunity
def rain(d: Annotated[xr.Dataset, {"rain": "m"}]) -> "mm":
    STATEMENT
    return float(d.rain.sum())  # unitcheck: ignore[manual-conversion]

total = rain(xr.Dataset({"rain": ("time", [0.001, 0.002])}))
"""


@pytest.mark.parametrize(
    "statement",
    [
        'd["rain"] = (("time",), d.rain.values * 1000)',
        'd["rain"].data = d["rain"].data * 1000',
        'd.update({"rain": d.rain * 1000})',
        'd = d.assign({"rain": d.rain * 1000})',
        "d = d.assign(rain=d.rain * 1000)",
    ],
)
def test_a_variable_that_is_converted_by_hand_is_not_converted_again(tmp_path, statement):
    assert load(tmp_path, RAIN.replace("STATEMENT", statement))["total"] == approx(3)

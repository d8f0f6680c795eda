"""Times one speed calculation in each units library, and prints the seconds for a call as JSON.

Quantities are built before the clock starts, which favours the libraries that have them.
"""

import json
import random
import sys
import timeit
from collections.abc import Callable
from typing import Annotated, Any

import astropy.units
import numericalunits
import numpy as np
import pint
import quantities
from impunity import impunity

import unitcheck

Call = tuple[Callable[[Any, Any], Any], Any, Any]


def plain(d: Any, t: Any) -> Any:
    return d / t


def by_hand(d: Any, t: Any) -> Any:
    return d / t * 3.6


@unitcheck.impunity
def ours_plain(d: Annotated[Any, "m"], t: Annotated[Any, "s"]) -> Annotated[Any, "m/s"]:
    return d / t


@unitcheck.impunity
def ours_converted(d: Annotated[Any, "m"], t: Annotated[Any, "s"]) -> Annotated[Any, "km/h"]:
    return d / t


@impunity
def theirs_plain(d: Annotated[Any, "m"], t: Annotated[Any, "s"]) -> Annotated[Any, "m/s"]:
    return d / t


@impunity
def theirs_converted(d: Annotated[Any, "m"], t: Annotated[Any, "s"]) -> Annotated[Any, "km/h"]:
    return d / t


def contestants(d: Any, t: Any, converts: bool) -> dict[str, Call]:
    registry = pint.UnitRegistry()
    pint_kmh = registry.km / registry.hour
    astropy_kmh = astropy.units.km / astropy.units.hour
    quantities_kmh = quantities.km / quantities.hour
    numerical_kmh = numericalunits.km / numericalunits.hour
    libraries: dict[str, tuple[Callable[[Any, Any], Any], Any]] = {
        "Pint": (lambda d, t: (d / t).to(pint_kmh), registry),
        "astropy": (lambda d, t: (d / t).to(astropy_kmh), astropy.units),
        "quantities": (lambda d, t: (d / t).rescale(quantities_kmh), quantities),
        "numericalunits": (lambda d, t: d / t / numerical_kmh, numericalunits),
    }
    return {
        "unitcheck": (ours_converted if converts else ours_plain, d, t),
        "by hand": (by_hand if converts else plain, d, t),
        "impunity": (theirs_converted if converts else theirs_plain, d, t),
        **{
            name: (converted if converts else plain, d * units.m, t * units.s)
            for name, (converted, units) in libraries.items()
        },
    }


def verify(name: str, call: Call, expected: Any, converts: bool) -> None:
    result = call[0](*call[1:])
    if name == "numericalunits" and not converts:
        result = result / (numericalunits.m / numericalunits.s)
    number = getattr(result, "magnitude", getattr(result, "value", result))
    if not np.allclose(number, expected, rtol=1e-9):
        raise SystemExit(f"{name} gives {number}, not {expected}")


def fastest(calls: dict[str, Call], rounds: int) -> dict[str, float]:
    timers = {
        name: timeit.Timer("f(d, t)", globals={"f": f, "d": d, "t": t})
        for name, (f, d, t) in calls.items()
    }
    # About five milliseconds for each timing.
    counts = {name: int(0.005 / (timer.timeit(20) / 20)) + 1 for name, timer in timers.items()}
    best = dict.fromkeys(calls, float("inf"))
    chance = random.Random(0)
    for _ in range(rounds):
        # Where an array lands in memory depends on what ran before, and changes its speed.
        for name in chance.sample(list(timers), len(timers)):
            best[name] = min(best[name], timers[name].timeit(counts[name]) / counts[name])
    return best


def main() -> None:
    arrays = np.random.default_rng(0).uniform(1, 100, (2, 10_000))
    timings = {}
    for data, (d, t) in {"scalars": (120.0, 9.5), "arrays of 10,000": arrays}.items():
        for converts in (False, True):
            calls = contestants(d, t, converts)
            for name, call in calls.items():
                verify(name, call, by_hand(d, t) if converts else d / t, converts)
            work = f"{data}, {'converted' if converts else 'no conversion'}"
            timings[work] = fastest(calls, rounds=int(sys.argv[1]))
    print(json.dumps(timings))


if __name__ == "__main__":
    main()

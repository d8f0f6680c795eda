"""Times the fall of examples/skydiver.py in three ways, and prints the seconds for a run as JSON.

Pint's constants and units are built before the clock starts, which favours it.
"""

import json
import random
import runpy
import sys
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pint
from scipy.integrate import solve_ivp

EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "skydiver.py"
# In feet and pounds.
JUMP = (13_000.0, 180.0)

GRAVITY = 9.80665
AIR_DENSITY = 1.0
DRAG_AREA = 5.0
OPENING_HEIGHT = 3000.0
LONGEST_FALL = 5.0

FreeFall = Callable[[float, float], tuple[float, float]]


def by_hand() -> FreeFall:
    def fall(t: float, y: np.ndarray, mass: float) -> np.ndarray:
        speed = y[1]
        drag = AIR_DENSITY * DRAG_AREA * speed * abs(speed) / 2
        return np.array([speed, -GRAVITY - drag / mass * 0.09290304])

    def above_opening(t: float, y: np.ndarray, mass: float) -> float:
        return y[0] - OPENING_HEIGHT * 0.3048

    above_opening.terminal = True

    def free_fall(exit_height: float, weight: float) -> tuple[float, float]:
        span, start, mass = (0, LONGEST_FALL * 60), [exit_height * 0.3048, 0], weight * 0.45359237
        solution = solve_ivp(fall, span, start, args=(mass,), events=above_opening, rtol=1e-8)
        return solution.t[-1], -solution.y[1, -1] / 0.44704

    return free_fall


def with_pint() -> FreeFall:
    """The solver takes no quantities, so each function that it calls attaches and strips them."""
    units = pint.UnitRegistry()
    quantity = units.Quantity
    metre, second, foot, pound, mph = units.m, units.s, units.ft, units.lb, units.mph
    speed_unit, acceleration_unit = metre / second, metre / second**2
    gravity = GRAVITY * acceleration_unit
    air_density = AIR_DENSITY * units.kg / metre**3
    drag_area = DRAG_AREA * foot**2
    opening_height = OPENING_HEIGHT * foot
    longest_fall = LONGEST_FALL * units.minute

    def fall(t: float, y: np.ndarray, mass: Any) -> np.ndarray:
        speed = quantity(y[1], speed_unit)
        drag = air_density * drag_area * speed * abs(speed) / 2
        return np.array([speed.m_as(speed_unit), (-gravity - drag / mass).m_as(acceleration_unit)])

    def above_opening(t: float, y: np.ndarray, mass: Any) -> float:
        return (quantity(y[0], metre) - opening_height).m_as(metre)

    above_opening.terminal = True

    def free_fall(exit_height: float, weight: float) -> tuple[float, float]:
        span, start = (0, longest_fall.m_as(second)), [quantity(exit_height, foot).m_as(metre), 0]
        mass = quantity(weight, pound)
        solution = solve_ivp(fall, span, start, args=(mass,), events=above_opening, rtol=1e-8)
        return solution.t[-1], quantity(-solution.y[1, -1], speed_unit).m_as(mph)

    return free_fall


def verify(contestants: dict[str, FreeFall]) -> None:
    expected = contestants["by hand"](*JUMP)
    for name, free_fall in contestants.items():
        result = free_fall(*JUMP)
        if not np.allclose(result, expected, rtol=1e-9, atol=0):
            raise SystemExit(f"{name} gives {result}, not {expected}")


def fastest(contestants: dict[str, FreeFall], rounds: int) -> dict[str, float]:
    best = dict.fromkeys(contestants, float("inf"))
    chance = random.Random(0)
    # Shuffled, since whatever follows Pint finds the processor's caches cold.
    for _ in range(rounds):
        for name in chance.sample(list(contestants), len(contestants)):
            run = partial(contestants[name], *JUMP)
            best[name] = min(best[name], *timeit.repeat(run, number=1))
    return best


def main() -> None:
    contestants = {
        "unitcheck": runpy.run_path(str(EXAMPLE))["free_fall"],
        "by hand": by_hand(),
        "Pint": with_pint(),
    }
    verify(contestants)
    print(json.dumps(fastest(contestants, rounds=int(sys.argv[1]))))


if __name__ == "__main__":
    main()

"""Simulation: a skydiver's fall, with a height and a speed in one state vector."""

from typing import Annotated

import numpy as np
from scipy.integrate import solve_ivp

from unitcheck import impunity

State = Annotated[np.ndarray, ("m", "m/s")]
Rate = Annotated[np.ndarray, ("m/s", "m/s^2")]
Seconds = Annotated[float, "s"]
Feet = Annotated[float, "ft"]

GRAVITY: Annotated[float, "m/s^2"] = 9.80665
AIR_DENSITY: Annotated[float, "kg/m^3"] = 1.0
DRAG_AREA: Annotated[float, "ft^2"] = 5.0
OPENING_HEIGHT: Feet = 3000.0
LONGEST_FALL: Annotated[float, "min"] = 5.0


@impunity
def fall(t: Seconds, y: State, mass: Annotated[float, "kg"]) -> Rate:
    speed = y[1]
    drag = AIR_DENSITY * DRAG_AREA * speed * abs(speed) / 2
    return np.array([speed, -GRAVITY - drag / mass])


@impunity
def above_opening(t: Seconds, y: State, mass: Annotated[float, "kg"]) -> Annotated[float, "m"]:
    return y[0] - OPENING_HEIGHT


above_opening.terminal = True


@impunity
def free_fall(
    exit_height: Feet, weight: Annotated[float, "lb"]
) -> tuple[Seconds, Annotated[float, "mph"]]:
    """How long the fall lasts, and the speed at which the parachute opens."""
    solution = solve_ivp(
        fall, (0, LONGEST_FALL), [exit_height, 0], args=(weight,), events=above_opening, rtol=1e-8
    )
    return solution.t[-1], -solution.y[1, -1]


def main() -> None:
    time, speed = free_fall(exit_height=13_000, weight=180)
    print(f"Free fall: {time:.1f} s")
    print(f"Speed at opening: {speed:.1f} mph")


if __name__ == "__main__":
    main()

"""Calls each rewritten formula and its variants, and compares their results.

This runs the packages' code, so it has a process of its own: `-m ecosystem.trial FORMULAS OUTPUT`.
"""

import contextlib
import copy
import importlib
import inspect
import itertools
import json
import math
import numbers
import pickle
import reprlib
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import samples
from .annotate import Copy, Placed
from .samples import Arguments

Function = Callable[..., Any]

SAMPLES = 2
# The varied argument is also moved, to reach other branches: (factor, offset).
MOVES = [(1.0, 0.0), (0.4, 0.0), (2.5, 0.0), (0.01, 0.0), (100.0, 0.0)]
MOVES_OF_A_READING = [(1.0, 0.0), (1.0, -15.0), (1.0, 15.0), (1.0, -60.0), (1.0, 150.0)]
TOLERANCE = 1e-6
NUDGE = 1e-11
CPU_SECONDS = 2.0


class TooSlow(BaseException):
    """No `except Exception` in a formula catches it."""


@contextlib.contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def result_of(function: Function, arguments: Arguments, seconds: float) -> list[float] | str:
    """The numbers in the result, or the name of what was raised."""
    try:
        with time_limit(seconds):
            return list(numbers_in(function(**copy.deepcopy(arguments))))
    except (Exception, TooSlow) as error:
        return type(error).__name__


def numbers_in(value: Any) -> Iterator[float]:
    if isinstance(value, numbers.Real):
        yield float(value)
    elif isinstance(value, complex):
        yield from (value.real, value.imag)
    elif isinstance(value, Mapping):
        yield from numbers_in(list(value.values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from numbers_in(item)
    elif hasattr(value, "__array__"):
        yield from np.asarray(value, dtype=float).ravel().tolist()


def is_usable(result: list[float] | str) -> bool:
    return isinstance(result, list) and any(math.isfinite(number) and number for number in result)


def agree(one: list[float] | str, other: list[float] | str, tolerance: float) -> bool:
    if isinstance(one, str) or isinstance(other, str) or len(one) != len(other):
        return False
    return all(
        math.isclose(a, b, rel_tol=tolerance) or (math.isnan(a) and math.isnan(b))
        for a, b in zip(one, other, strict=True)
    )


def changed(arguments: Arguments, name: str, factor: float, offset: float) -> Arguments:
    def change(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return type(value)(map(change, value))
        return value * factor + offset

    return {**arguments, name: change(arguments[name])}


def usable_samples(
    placed: Placed, original: Function, found: Iterable[Arguments]
) -> list[Arguments]:
    def as_declared(name: str, value: Any) -> Any:
        declared = placed.formula.parameters.get(name)
        is_array = declared and not declared.depth and isinstance(value, list | tuple)
        return np.array(value, dtype=float) if is_array else value

    def usable() -> Iterator[Arguments]:
        for given in found:
            with contextlib.suppress(TypeError, ValueError):
                arguments = {name: as_declared(name, value) for name, value in given.items()}
                if is_usable(result_of(original, arguments, CPU_SECONDS)):
                    yield arguments

    return list(itertools.islice(usable(), SAMPLES))


def compare(
    placed: Placed, variant: Copy, namespace: dict[str, Any], found: list[Arguments]
) -> str | None:
    """How the variant's result differs; "" if it does not, and None if it could not be tried."""
    assert variant.other
    original, name = namespace[placed.copies[0].name], variant.parameter
    is_reading = placed.formula.parameters[name].unit.is_reading
    verdict = None
    for move, sample in itertools.product(MOVES_OF_A_READING if is_reading else MOVES, found):
        try:
            arguments = changed(sample, name, *move)
        except (KeyError, TypeError):  # it was not given, or is None
            continue
        wanted = result_of(original, arguments, CPU_SECONDS / 10)
        if not is_usable(wanted):
            continue
        converted = changed(arguments, name, variant.other.factor, variant.other.offset)
        got = result_of(namespace[variant.name], converted, CPU_SECONDS)
        if agree(wanted, got, TOLERANCE):
            verdict = ""
            continue
        # At a step or a cancellation, the rounding of the conversion alone changes the result.
        nudged = (
            changed(arguments, name, 1 + nudge, 100 * nudge * is_reading)
            for nudge in (NUDGE, -NUDGE)
        )
        if all(
            agree(wanted, result_of(original, one, CPU_SECONDS), TOLERANCE / 10) for one in nudged
        ):
            return f"{difference(wanted, got)} at {name}={reprlib.repr(arguments[name])}"
    return verdict


def difference(wanted: list[float] | str, got: list[float] | str) -> str:
    if isinstance(wanted, str) or isinstance(got, str):
        return f"raises {got}"
    for a, b in zip(wanted, got, strict=False):
        if not agree([a], [b], TOLERANCE):
            return f"{b:.8g} for {a:.8g}"
    return f"{len(got)} numbers for {len(wanted)}"


def try_formula(placed: Placed) -> dict[str, str] | str:
    """The verdict on each variant that could be tried, or why there is none."""
    try:
        module = placed.path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        namespace = vars(importlib.import_module(module))
    except Exception as error:
        return f"cannot import its module: {error!r}"
    original = namespace[placed.copies[0].name]
    signature = inspect.signature(original)
    examples: list[Arguments] = []
    with contextlib.suppress(TooSlow), time_limit(CPU_SECONDS):
        examples += samples.from_examples(placed.formula, signature, {"np": np, **namespace})
    candidates = itertools.chain(examples, samples.plausible(placed.formula, signature))
    found = usable_samples(placed, original, candidates)
    verdicts = {
        variant.name: verdict
        for variant in placed.copies[1:]
        if (verdict := compare(placed, variant, namespace, found)) is not None
    }
    return verdicts or "no arguments were found that give a result"


def interrupt(*_: object) -> None:
    raise TooSlow


def stay_offline(event: str, _: object) -> None:
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise OSError("formulas are run without the network")


def main(formulas: str, output: str) -> None:
    signal.signal(signal.SIGVTALRM, interrupt)
    sys.addaudithook(stay_offline)
    placed: list[Placed] = pickle.loads(Path(formulas).read_bytes())
    Path(output).write_text(json.dumps({one.key: try_formula(one) for one in placed if one.copies}))


if __name__ == "__main__":
    main(*sys.argv[1:])

"""A file that is edited after Python has read it."""

import pytest

from support.interpreters import LIBRARY

pytest_plugins = ["support.interpreters"]

DECLARATIONS = """
from typing import Annotated
Km = Annotated[float, "km"]
Feet = Annotated[float, "ft"]
TOP: "km" = 1
MODE = "quick"

class Mast:
    height: Annotated[float, "km"] = 1

def base() -> "km":
    return 1

def total(a: Km, b: "m", c: "km") -> "m":
    return a + b + c + TOP + Mast.height + base()
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [("return h", "return 2 * h"), ('h: "km"', 'h: "ft"'), ("from", "\nfrom"), ("def", "fed")],
)
def test_an_edited_source_is_never_taken_for_the_running_code(run, old, new):
    script = f"""
        import pathlib, warnings, late
        from unitcheck import impunity
        path = pathlib.Path("late.py")
        path.write_text(path.read_text().replace({old!r}, {new!r}))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            print(impunity(late.plain)(1), late.make()(1), *(w.message.rule for w in caught))
    """
    late = LIBRARY.replace("@impunity", "", 1)
    assert run(script, files={"late.py": late}) == ["1", "1", *["source-unavailable"] * 2]


@pytest.mark.parametrize("header", ["", "from __future__ import annotations"])
def test_every_place_that_declares_a_unit(run, header):
    edits = [
        ("MODE", "MODE"),
        ("a: Km", "a: Feet"),
        ('b: "m", c: "km"', 'b: "km", c: "m"'),
        ('Km = Annotated[float, "km"]', 'Km = Annotated[float, "cm"]'),
        ('TOP: "km"', 'TOP: "cm"'),
        ('height: Annotated[float, "km"]', 'height: Annotated[float, "cm"]'),
        ('base() -> "km"', 'base() -> "cm"'),
    ]
    script = f"""
        import importlib, pathlib, warnings
        from unitcheck import impunity
        for number, (old, new) in enumerate({edits!r}):
            late = importlib.import_module(f"late{{number}}")
            late.MODE = "slow"
            path = pathlib.Path(late.__file__)
            path.write_text(path.read_text().replace(old, new))
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                print(round(impunity(late.total)(1, 1, 1)), *(w.message.rule for w in caught))
    """
    files = {f"late{number}.py": header + DECLARATIONS for number in range(len(edits))}
    assert run(script, files=files) == ["5001", *["6", "source-unavailable"] * 6]


def test_annotations_of_every_shape_are_neither_evaluated_nor_doubted(run):
    if run.version < (3, 14):
        pytest.skip("annotations are evaluated at once")
    script = """
        from typing import Annotated, Callable
        from unitcheck import impunity
        def bomb(*args, **named):
            raise SystemExit(1)
        def make[T](Local):
            class Tower:
                __Private = Own = int
                @impunity
                def f(
                    self, h: Annotated[float, "km", bomb("a", b=-1)], a: Later.kind | None = 0,
                    b: Callable[[T, Local], Own] = 0, c: __Private = 0, d: "x" + "y" = 0,
                    e: int if bomb() else str = 0, *rest: *tuple[int, ...],
                ) -> "m":
                    return h
                @impunity
                def g(self, h: "km", a: Later @ 2 = 0) -> "m":
                    return h
            return Tower()
        print(make(int).f(1), make(int).g(1))
    """
    assert run(script) == ["1000.0"] * 2

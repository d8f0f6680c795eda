"""The decorator beside those that compile a function anew from its source."""

import re
import textwrap

import pytest

from support.processes import output_of, python, write_files

pytest.importorskip("typeguard")

HEADER = """
from typing import Annotated
import typeguard
from typeguard import typechecked
from unitcheck import impunity
Km = Annotated[float, "km"]
Metres = Annotated[float, "m"]
"""


@pytest.fixture
def outcome(tmp_path):
    """Gives what a script prints, and the functions that it is warned of with their reasons."""

    def outcome(script, *options, files=None):
        write_files(tmp_path, {"main.py": HEADER + textwrap.dedent(script), **(files or {})})
        done = python(*options, "main.py", cwd=tmp_path)
        warned = re.findall(r"`(.*)` is left as written.* because (\w+)", done.stderr)
        return output_of(done).split(), warned

    return outcome


def test_above_typechecked_it_converts_and_the_types_are_still_checked(outcome):
    script = """
        @impunity
        @typechecked
        def function(h: Km) -> Metres:
            metres: Metres = h
            return metres
        @impunity
        @typechecked
        class Whole:
            def method(self, h: Km) -> Metres: return h
        @impunity
        class Part:
            @typechecked
            def method(self, h: Km) -> Metres: return h
        def make(scale):
            @impunity
            @typeguard.typechecked()
            def inner(h: Km) -> Metres: return h * scale
            return inner
        @(
            impunity
        )
        @typechecked
        def bracketed(h: Km) -> Metres: return h
        @typechecked
        def late(h: Km) -> Metres: return h
        for each in (function, Whole().method, Part().method, make(1), bracketed, impunity(late)):
            print(each(1.0))
            try:
                each("1")
            except typeguard.TypeCheckError:
                print("checked")
    """
    assert outcome(script) == (["1000.0", "checked"] * 6, [])


def test_below_typechecked_it_warns(outcome):
    script = """
        checked = typechecked()
        @typechecked
        @impunity
        def function(h: Km) -> Metres: return h
        @checked
        @impunity(ignore_warnings=True)
        def renamed(h: Km) -> Metres: return h
        @typeguard.typechecked
        @impunity
        class Whole:
            def method(self, h: Km) -> Metres: return h
        @typechecked
        class Part:
            @impunity
            def method(self, h: Km) -> Metres: return h
        @impunity
        def make():
            @typechecked
            def inner(h: Km) -> Metres: return h
            return inner
        @impunity
        def called(h: Km) -> Metres: return h
        @typechecked
        @impunity
        def needs_nothing(h: Metres) -> Metres: return h
        for each in (function, renamed, Whole().method, Part().method, make(), typechecked(called)):
            print(each(1.0))
    """
    names = ["function", "renamed", "Whole.method", "Part.method", "make.inner", "called"]
    assert outcome(script) == (["1.0"] * 6, [(name, "typeguard") for name in names])
    assert outcome(script, "-O") == (["1000.0"] * 6, [])


@pytest.mark.parametrize("decorator", ["", "@typechecked"])
def test_under_typeguards_import_hook(outcome, decorator):
    library = f"{HEADER}{decorator}\n@impunity\ndef f(h: Km) -> Metres: return h"
    script = 'typeguard.install_import_hook("lib"); import lib; print(lib.f(1.0))'
    assert outcome(script, files={"lib.py": library}) == (["1000.0"], [])


def test_a_compiler_of_source_is_warned_of_in_either_order(outcome):
    script = """
        import triton
        @triton.jit
        @impunity
        def beneath(h: Km) -> Metres: return h
        @impunity
        @triton.jit
        def above(h: Km) -> Metres: return h
    """
    stand_in = {"triton.py": "def jit(function): return function"}
    assert outcome(script, files=stand_in) == ([], [("beneath", "triton"), ("above", "triton")])

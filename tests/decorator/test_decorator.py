"""What `@impunity` can be put on. pytest rewrites the asserts here, which is part of the test."""

import contextlib
import dataclasses
import enum
import functools
import sys
import traceback
import types
import warnings
from typing import Annotated, NamedTuple

import attrs
import pydantic
import pytest

from unitcheck import IncommensurableUnits, UnitError, UnitWarning, impunity

pytestmark = pytest.mark.filterwarnings("error")

Km = Annotated[float, "km"]
Metres = Annotated[float, "m"]
Seconds = Annotated[float, "s"]


def hiding(function):
    """A decorator that does not use `functools.wraps`."""
    return lambda *args: function(*args)


class Descriptor:
    def __init__(self, function):
        self.hidden = function

    def __get__(self, instance, owner):
        return self.hidden.__get__(instance)


@impunity
def test_a_test_function_is_converted_and_keeps_its_explained_asserts():
    height: Km = 2
    metres: Metres = height
    assert metres == 2000
    assert metres == height
    with pytest.raises(AssertionError, match=r"2000\.0 == 5"):
        assert metres == 5


def test_the_bytecode_is_that_of_a_conversion_by_hand():
    def by_hand(d, t):
        return d / t * 3.6

    @impunity
    def converted(d: Metres, t: Seconds) -> "km/h":
        return d / t

    assert converted.__code__.co_code == by_hand.__code__.co_code
    assert converted.__code__.co_consts == by_hand.__code__.co_consts


def test_decorating_twice_and_nesting_convert_once():
    @impunity
    def outer():
        @impunity
        @impunity
        def inner(h: Km) -> Metres:
            return h

        return inner

    assert impunity(impunity(outer)())(1) == 1000


def test_each_function_of_one_def_is_decorated_by_itself():
    def make():
        def height(h: Km) -> Metres:
            return h

        return height

    assert (impunity(make())(1), make()(1), impunity(make())(1)) == (1000, 1, 1000)


@pytest.mark.parametrize("wanted", [True, False])
def test_options_that_only_the_run_knows(wanted):
    def outer():
        @impunity(rewrite=wanted, ignore_warnings=True)
        def rewritten(h: Km) -> Metres:
            return h

        @impunity(ignore=not wanted)
        def heeded(h: Km) -> Metres:
            return h

        return [rewritten(1), heeded(1)]

    assert outer() == impunity(outer)() == [1000 if wanted else 1] * 2


def test_a_closure_whose_only_use_is_converted_away():
    from unitcheck import convert

    offset = 1

    @impunity
    def height(h: Km):
        """Its text."""
        return convert(h, to="m") + offset

    assert (height(1), height.__code__.co_consts[0]) == (1001, "Its text.")


def test_behind_wrappers_that_hide_it_or_point_elsewhere():
    def other(h: Km) -> Metres:
        return h

    @impunity
    @hiding
    def hidden(h: Km) -> Metres:
        return h

    @impunity
    @functools.wraps(other)
    def renamed(h: Km) -> Metres:
        return h

    @impunity
    @contextlib.contextmanager
    def managed(h: Km):
        metres: Metres = h
        yield metres

    with managed(1) as value:
        assert (hidden(1), renamed(1), other(1), value) == (1000, 1000, 1, 1000)


def test_a_callback_in_a_closure_is_not_the_target():
    def callback(h: Km) -> Metres:
        return h

    def make(function):
        def step(h: Km) -> Metres:
            return h if function else 0

        return step

    assert (impunity(make(callback))(1), callback(1)) == (1000, 1)


def test_a_generator_stays_a_coroutine():
    @impunity
    @types.coroutine
    def height(h: Km):
        metres: Metres = h
        yield metres

    async def wait():
        await height(1)

    assert wait().send(None) == 1000


def test_every_kind_of_member():
    elsewhere = []

    @impunity
    class Tower:
        height: Km = 1

        @property
        def top(self) -> Metres:
            return self.height

        @top.setter
        def top(self, value: Metres):
            self.height = value

        @functools.cached_property
        def cached(self) -> Metres:
            return self.height

        @staticmethod
        @functools.cache
        def static(h: Km) -> Metres:
            return h

        @functools.singledispatchmethod
        def dispatched(self, h):
            raise TypeError

        @dispatched.register(int)
        def _(self, h: Km) -> Metres:
            return h

        @dispatched.register(float)
        def _(self, h: Km) -> Metres:
            return h

        @Descriptor
        def described(self) -> Metres:
            return self.height

        @hiding
        def hidden(self) -> Metres:
            return self.height

        @elsewhere.append
        def registered(self) -> Metres:
            return self.height

        def __private(self, h: Km) -> Metres:
            return h

        partial = functools.partialmethod(__private, 1)

    tower = Tower()
    assert [
        tower.top,
        tower.cached,
        tower.static(1),
        tower.dispatched(1),
        tower.dispatched(1.0),
        tower.described(),
        tower.hidden(),
        elsewhere[0](tower),
        tower.partial(),
    ] == [1000] * 9
    tower.top = 500
    assert tower.height == 0.5


def test_above_property_and_classmethod():
    class Tower:
        height: Km = 1

        @impunity
        @property
        def top(self) -> Metres:
            return self.height

        @impunity
        @classmethod
        def usual(cls) -> Metres:
            return cls.height

    assert Tower().top == Tower.usual() == 1000


@pytest.mark.parametrize(
    "record", [dataclasses.dataclass, dataclasses.dataclass(slots=True), attrs.define]
)
def test_generated_methods_raise_no_warning(record):
    @impunity
    @record
    class Leg:
        length: Km

        def metres(self) -> Metres:
            return self.length

    @impunity
    @record
    class Bare:
        length: Km

    assert (Leg(1).metres(), Bare(1).length) == (1000, 1)


def test_classes_with_metaclasses_of_their_own():
    @impunity
    class Fix(NamedTuple):
        height: Km

        def metres(self) -> Metres:
            return self.height

    @impunity
    class Model(pydantic.BaseModel):
        height: Metres

        @pydantic.field_validator("height")
        @classmethod
        def given_in_km(cls, value: Km) -> Metres:
            return value

    @impunity
    class Level(enum.Enum):
        LOW = 1

        def metres(self, h: Km) -> Metres:
            return h

    assert Fix(1).metres() == Model(height=1).height == Level.LOW.metres(1) == 1000


def test_a_class_by_call_leaves_its_base_and_its_ignored_method():
    class Base:
        def inherited(self, h: Km) -> Metres:
            return h

    class Tower(Base):
        borrowed = Base.inherited

        def own(self, h: Km) -> Metres:
            return h

        @impunity(ignore=True)
        def raw(self, h: Km) -> Metres:
            return h

    tower = impunity(Tower)()
    assert (tower.own(1), tower.inherited(1), tower.borrowed(1), tower.raw(1)) == (1000, 1, 1, 1)


def test_a_finding_is_warned_of_once_at_its_line():
    def make():
        @impunity
        def faulty(d: Metres, t: Seconds):
            return d + t

        return faulty

    with pytest.raises(IncommensurableUnits):
        make()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        line = impunity(make()).__code__.co_firstlineno + 2
        make()
    assert [(each.filename, each.lineno, each.message.rule) for each in caught] == [
        (__file__, line, "incommensurable-units")
    ]


def test_strict_raises_every_time_and_changes_nothing():
    def faulty(d: Km, t: Seconds) -> Metres:
        print(d + t)
        return d

    for _ in range(2):
        with pytest.raises(UnitError, match=r"test_decorator\.py:\d+: ") as caught:
            impunity(faulty, strict=True, ignore_warnings=True)
    assert (caught.value.rule, faulty(1, 1)) == ("incommensurable-units", 1)


@pytest.mark.skipif(sys.version_info < (3, 11), reason="tracebacks have no columns")
def test_traceback_columns_are_those_of_the_file():
    @impunity
    def share(a: Metres, b: Km, n: int):
        return "é", a + b, a + b, a / n, a + b

    with pytest.raises(ZeroDivisionError) as caught:
        share(1, 1, 0)
    frame = traceback.extract_tb(caught.tb)[-1]
    assert frame.line.encode().rjust(len(frame.line) + 9)[frame.colno : frame.end_colno] == b"a / n"
    assert share(1, 1, 1)[1] == 1001


@pytest.mark.parametrize("target", [len, lambda h: h])
def test_what_has_no_def_says_so_even_when_silenced(target):
    with pytest.warns(UnitWarning, match="left as written") as caught:
        assert impunity(target, ignore_warnings=True) is target
    assert caught[0].message.rule == "source-unavailable"


def test_what_is_not_callable_is_refused():
    with pytest.raises(TypeError, match="function or a class, not str"):
        impunity("m")


def test_a_fault_of_our_own_leaves_the_function_as_written(monkeypatch):
    def height(h: Km) -> Metres:
        return h

    monkeypatch.setattr("unitcheck._module.relocate", lambda *_: 1 / 0)
    with pytest.warns(UnitWarning, match="unitcheck failed.*ZeroDivisionError"):
        assert impunity(height)(1) == 1


def test_the_converted_source_is_written_out(tmp_path):
    @impunity(rewrite=tmp_path / "out.py")
    def height(h: "km") -> "m":
        return h

    namespace = {}
    exec((tmp_path / "out.py").read_text(), namespace)
    assert namespace["height"](1) == height(1) == 1000

    with pytest.warns(RuntimeWarning, match="cannot write"):
        impunity(height, rewrite=tmp_path / "missing" / "out.py")

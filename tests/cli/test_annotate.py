"""`annotate` declares implied units, and changes nothing that a program does."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from support.command import posix_only
from support.processes import output_of, python

pytest_plugins = ["support.command"]

# «» holds what is inserted.
BOTH = "«from typing import Annotated, Any\n\n\n»"
ONE = "«from typing import Annotated\n\n\n»"
WAIT = 'def wait(timeout_ms«: Annotated[Any, "ms"]»): ...\n'
PLAIN = "def wait(timeout_ms): ...\n"
HIDDEN = 'def wait(timeout_ms«: _typing.Annotated[_typing.Any, "ms"]»): ...\n'

VALUES = {
    "defaults": BOTH
    + 'def f(wait_ms«: Annotated[Any, "ms"] »=« »1, *, b_km«: Annotated[Any, "km"]» = None): ...\n',
    "variadic": BOTH + 'def f(*delays_ms«: Annotated[Any, "ms"]», **more): ...\n',
    "kept_types": """\
from typing import «Annotated, »Optional, Sequence
def f(
    height_m: «Annotated[»float«, "m"]»,
    delay_ms: «Annotated[»Optional[int]«, "ms"]» = None,
    width_mm: «Annotated[»float | None«, "mm"]» = None,
    depth_km: «Annotated[»"float"«, "km"]» = 1,
    times_ms: «Annotated[»Sequence[float]«, "ms"]» = (),
): ...
""",
    "metadata": """\
from typing import Annotated
def f(delay_ms: Annotated[int, range(9)«, "ms"»], height_m: Annotated[float, "ft"]): ...
""",
    "numpy_style": '''\
«from typing import Annotated, Any, Optional


»def f(
    d«: Annotated[float, "m"]»,
    t«: Annotated[Optional[int], "s"] »=« »None,
    g«: Annotated[Any, "W/m^2"] »=« »1,
)« -> Annotated[float, "m/s"]»:
    """Speed.

    Parameters
    ----------
    d : float
        Distance [m]
    t : int, optional
        Time [s]
    g : np.ndarray
        Irradiance [W/m²]

    Returns
    -------
    v : float
        Speed [m/s]
    """
    return d / t
''',
    "tuple": ONE
    + '''\
def f()« -> tuple[Annotated[float, "m"], Annotated[int, "s"]]»:
    """Both.

    Returns
    -------
    d : float
        Distance [m]
    t : int
        Time [s]
    """
    return 1.5, 2
''',
    "typed_tuple": ONE
    + """\
def f(a_km: «Annotated[»float«, "km"]») -> tuple[«Annotated[»float«, "km"]», int]:
    return a_km, 2
""",
    "odd_header": BOTH
    + """\
def height_m(a=(1),  # (why): so
             /,)« -> Annotated[Any, "m"]» :
    return a
""",
    "inferred": BOTH
    + """\
def speed(d_km«: Annotated[Any, "km"]», time_h«: Annotated[Any, "h"]»)« -> Annotated[Any, "km/h"]»:
    return d_km / time_h
def far(d«: Annotated[Any, "km"]», scale):
    return speed(d, 2) * scale
def doubtful(d_km«: Annotated[Any, "km"]»):
    return d_km * 1.7
def counted(n):
    for i in range(n):
        speed(i, 1)
""",
    "constants": """\
from typing import «Annotated, Any, »Final
WIDTH_M«: Annotated[Any, "m"]» = 3
DEPTH«: Annotated[Any, "m"]» = 2.5  # [m]
AREA«: Annotated[Any, "m^2"]» = WIDTH_M * DEPTH
DELAY_MS: Final«[Annotated[int, "ms"]]» = 20
PAUSE_MS: Final[«Annotated[»float«, "ms"]»] = 0
FT_TO_M = 0.3048
ZERO_CELSIUS = 273.15
SECONDS = 3
UNIT_KM = 2
""",
    "fields": """\
import dataclasses as d
from typing import «Annotated, Any, »ClassVar
@d.dataclass
class Leg:
    length_km: «Annotated[»float«, "km"]» = 1
    start_ms: d.InitVar[«Annotated[»int«, "ms"]»] = 0
    most_km: ClassVar[«Annotated[»float«, "km"]»] = 9
assert [field.name for field in d.fields(Leg)] == ["length_km"]
class Probe:
    limit_ms«: Annotated[Any, "ms"]» = 50
    def __init__(self, depth_m«: Annotated[Any, "m"]»):
        self.depth_m = depth_m
        self.delay_ms«: Annotated[Any, "ms"]» = 20
    @property
    def depth(self)« -> Annotated[Any, "m"]»:
        return self.depth_m
""",
    "module_import": "import typing as t\n" + HIDDEN.replace("_typing", "t"),
    "model": """\
«from typing import Annotated
»import pydantic
class Job(pydantic.BaseModel):
    delay_ms: «Annotated[»int«, "ms"]» = pydantic.Field(5, gt=0)
assert Job(delay_ms="7").delay_ms == 7
assert Job.model_json_schema()["properties"]["delay_ms"]["exclusiveMinimum"] == 0
""",
    "only_called": BOTH + WAIT + "def twice(f): f(1), f(2)\ntwice(wait), list(map(wait, [1]))\n",
}

IMPORTS = {
    "header": '#!/bin/python\n"""Doc."""\nfrom __future__ import annotations\n\n'
    + f"{BOTH}# Waits.\n{WAIT}",
    "licence": f"# Licence\n«from typing import Annotated, Any\n»import os\n{WAIT}",
    "semicolon": f'"""Doc."""; «from typing import Annotated, Any; »import os\n{WAIT}',
    "list": f"from typing import (\n    TYPE_CHECKING,\n    «Annotated, Any, »List,\n)\n{WAIT}",
    "later": f"{BOTH}{WAIT}from typing import Annotated, Any\n",
    "type_checking": "from typing import TYPE_CHECKING«, Annotated, Any»\n"
    + f"if TYPE_CHECKING:\n    from typing import Annotated\n{WAIT}",
    "taken": f"«import typing as _typing\n\n»Annotated = Any = 1\n{HIDDEN}assert Any == 1\n",
    "deleted": "«import typing as _typing\n»from typing import Annotated, Any\n"
    + f"del Annotated, Any\n{HIDDEN}",
    "shadowed": "«import typing as _typing\n\n\n»class C:\n    Annotated = Any = 1\n    "
    + HIDDEN.replace("(", "(self, "),
    "listed": f"«import typing as _typing\n\n\n»{HIDDEN}"
    + 'assert [name for name in dir() if name[0] != "_"] == ["wait"]\n',
    "no_last_line_end": f"{BOTH}def other(): ...\n{WAIT.rstrip()}",
    "tabs": f"{BOTH}class C:\n\t@staticmethod\n\t{WAIT}",
    "own_float": BOTH
    + 'def float(): ...\ndef f(d«: Annotated[Any, "m"]»):\n'
    + '    """:param float d: distance in metres"""\n',
}

READ = "may have its annotation read at run time"
NEW_FIELD = "could become a new field"
NO_NUMBER = "is not known to be a plain number"
LEFT = {
    "dataclass": (
        "import dataclasses\n@dataclasses.dataclass\nclass C:\n    wait_ms = 5\n",
        NEW_FIELD,
    ),
    "named_tuple": ("import typing\nclass C(typing.NamedTuple):\n    wait_ms = 5\n", NEW_FIELD),
    "enum": ("import enum\nclass C(enum.Enum):\n    SHORT_MS = 5\n", NEW_FIELD),
    "mixin": (
        "import pydantic\nclass M:\n    delay_ms = 5\nclass C(M, pydantic.BaseModel): ...\n",
        NEW_FIELD,
    ),
    "metaclass": ("from m import M\nclass C(metaclass=M):\n    delay_ms: int = 5\n", READ),
    "unknown_base": ("from m import Base\nclass C(Base):\n    delay_ms: int = 5\n", READ),
    "dispatch": (f"import functools\n@functools.singledispatch\n{PLAIN}", READ),
    "decorator": (f"from m import app\n@app.command()\n{PLAIN}", READ),
    "own_decorator": (f"def property(f): return f\n@property\n{PLAIN}", READ),
    "handed": (f"import typer\n{PLAIN}typer.run(wait)\n", READ),
    "handed_on": (f"import typer\n{PLAIN}def go(f): typer.run(f)\ngo(wait)\n", READ),
    "in_a_list": (f"import typer\n{PLAIN}for f in [wait]: typer.run(f)\n", READ),
    "method": ("class C:\n    def on(self, delay_ms): ...\n    def go(s, a): a.add(s.on)\n", READ),
    "annotations": (f"{PLAIN}print(wait.__annotations__)\n", READ),
    "field_types": (
        "from dataclasses import *\n@dataclass\nclass C:\n    delay_ms: int\n"
        "def types(item): return [field.type for field in fields(item)]\n",
        READ,
    ),
    "cython": (f"import cython\n{PLAIN}", READ),
    "contradiction": (
        'def f(delay_ms):\n    """Wait.\n\n    :param delay_ms: in seconds\n    """\n',
        "has sources that disagree",
    ),
    "mismatch": (
        "import time\ndef f(delay_ms): time.sleep(delay_ms)\n",
        "has sources that disagree: `delay_ms` is named as milliseconds",
    ),
    "megabytes": ("def f(size_mb): ...\n", "has a unit with two meanings"),
    "degree": ("def fit(deg): ...\n", "has a unit with two meanings"),
    "coulomb": ('def f(k):\n    """:param k: slope [A/C]"""\n', "has a unit with two meanings"),
    "flag": ("def f(delay_ms=False): ...\n", NO_NUMBER),
    "text": ("def f(delay_ms: str): ...\n", NO_NUMBER),
    "quantity": ("def f(height_m): print(height_m.magnitude)\n", NO_NUMBER),
    "span": ("from datetime import *\ndef f(delay_ms: float | timedelta): ...\n", NO_NUMBER),
    "object": ("from m import Histogram\nDELAY_SECONDS = Histogram()\n", NO_NUMBER),
    "variable": ("delay_ms = 5\ndelay_ms /= 1000\n", "is assigned more than once"),
    "type_comment": ("def f(delay_ms):  # type: (int) -> None\n    ...\n", "is typed by"),
    "brackets": ("(DELAY_MS) = 5\n", "has no place for a unit"),
    "empirical": ("def f(d_km): print(d_km + d_km**2)\n", "would lead to a new finding: cannot"),
}


def before(sample):
    return re.sub("«[^»]*»", "", sample)


def after(sample):
    return sample.replace("«", "").replace("»", "")


def annotate(folder, *args):
    """Runs it twice; the second run must find nothing to do."""
    done = folder.run("annotate", *args)
    assert done.returncode in (0, 1), done.stderr
    written = folder.contents()
    again = folder.run("annotate", *args)
    assert "Found no unit to declare." in again.stderr and folder.contents() == written
    return done


def verify(folder, samples, *args):
    folder.write({name: before(text).encode() for name, text in samples.items()})
    done = annotate(folder, *args)
    assert {name: (folder / name).read_bytes().decode() for name in samples} == {
        name: after(text) for name, text in samples.items()
    }
    return done


def output(folder, *args):
    return output_of(python("-B", *args, cwd=folder.root))


@pytest.mark.parametrize("name", VALUES)
def test_units_go_into_annotations(folder, name):
    done = verify(folder, {"a.py": VALUES[name]})
    assert done.stderr.endswith("The check now finds no unit faults in 1 file.\n")
    assert output(folder, "a.py") == ""


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_imports_come_in_time_and_take_no_name(folder, line_end):
    verify(folder, {f"{name}.py": text.replace("\n", line_end) for name, text in IMPORTS.items()})
    assert output(folder, "-c", f"import {', '.join(IMPORTS)}") == ""


def test_no_name_is_lost_through_a_star(folder):
    verify(
        folder,
        {
            "source.py": "«import typing as _typing\nfrom typing import Annotated\n\n\n»"
            + HIDDEN.replace("_typing.Annotated", "Annotated"),
            "main.py": "Any = 'mine'\nfrom source import *\nprint(Any)\n",
        },
    )
    assert output(folder, "main.py") == "mine\n"


@pytest.mark.parametrize("name", LEFT)
def test_what_is_left_is_listed_with_its_reason(folder, name):
    text, reason = LEFT[name]
    done = verify(folder, {"a.py": text}, "--show-left")
    assert re.match(rf"a\.py:\d+:\d+: `\w+` {re.escape(reason)}", done.stderr), done.stderr


def test_stubs_and_what_they_speak_for_are_left(folder):
    done = verify(
        folder, {"a.py": PLAIN, "a.pyi": 'def wait(timeout_ms: "ms"): ...\ndef f(wait_ms): ...\n'}
    )
    assert "Left" not in done.stderr


CONVERTED = {
    "app.py": """\
from unitcheck import impunity
import lib
from lib import outer as renamed

@impunity
def total(base: "m", extra_ft) -> "m":
    return base + extra_ft + lib.CEILING_FT + renamed() + lib.ROWS[0] + lib.probe().depth_ft

print(total(1, 2), impunity(lib.late)(1, 2))
""",
    "lib.py": """\
«from typing import Annotated, Any

»CEILING_FT = 100
FLOOR_FT«: Annotated[Any, "ft"]» = 10
STEP_FT = 1
ROWS = []
ROWS.append(STEP_FT)
def outer(): return inner_ft()
def inner_ft(): return 5
class Probe:
    depth_ft = 7
def probe(): return globals()["Pro" + "be"]()
def late(height_m, height_ft): return max(height_m, 0), height_ft
__all__ = []
""",
}


@pytest.mark.parametrize("paths", [[], ["lib.py"], ["--exclude", "app.py"], ["--allow-findings"]])
def test_converted_code_and_what_it_reads_are_left(folder, paths):
    folder.write({name: before(text) for name, text in CONVERTED.items()})
    printed = output(folder, "app.py")
    assert "read by converted code" in verify(folder, CONVERTED, *paths).stderr
    assert output(folder, "app.py") == printed == "116 (1, 2)\n"


def test_a_finding_in_another_file_takes_back_only_its_cause(folder):
    verify(
        folder,
        {
            "a.py": f"{BOTH}{WAIT}def height_m(): return float(input())\n",
            "b.py": "import a\ndef helper(): return a.height_m()\n",
            "c.py": 'import b\ndef f(t: "s"):\n    x = b.helper()\n    print(t + x)\n',
        },
    )


def test_findings_can_be_allowed(folder):
    text = 'def f(d_km«: Annotated[Any, "km"]», t«: Annotated[Any, "s"]»):\n'
    text += '    """:param t: in seconds"""\n    print(d_km + t)\n'
    done = verify(folder, {"a.py": BOTH + text}, "--allow-findings")
    assert done.returncode == 1 and "incommensurable-units" in done.stdout
    assert done.stderr.endswith("The check now finds 1 error in 1 file.\n")


def test_the_summary_counts_everything(folder):
    texts = {name: LEFT[name][0] for name in ("mismatch", "megabytes", "flag", "text")}
    texts |= {name: before(VALUES[name]) for name in ("constants", "typed_tuple")}
    folder.write({f"{name}.py": text for name, text in texts.items()})
    assert annotate(folder).stderr.splitlines() == [
        "Declared 7 units in 2 files: 1 parameter, 1 result, 5 constants; 2 by inference.",
        "Left 4 values with an implied unit (`--show-left` lists them):",
        "  1  whose sources disagree",
        "  1  whose unit has two meanings",
        "  2  not known to be a plain number",
        "The check now finds 1 warning in 6 files.",
    ]


def test_no_declaration_hides_a_warning(folder):
    source = (
        "def hours(range_km, speed_kt):\n    return range_km / speed_kt\n"
        "def plan(range_km, speed_kt):\n    time_h = hours(range_km, speed_kt)\n"
    )
    folder.write({"a.py": source.encode()})
    assert "The check now finds 1 warning" in annotate(folder).stderr
    assert (folder / "a.py").read_text() == source


def test_diff_writes_nothing_and_git_applies_it(folder):
    folder.write({"a.py": before(VALUES["inferred"]).encode()})
    unchanged = folder.contents()
    done = folder.run_bytes("annotate", "--diff")
    assert folder.contents() == unchanged and done.stderr.startswith(b"Would declare 5 units")
    subprocess.run(["git", "apply"], input=done.stdout, cwd=folder.root, check=True)
    assert (folder / "a.py").read_text() == after(VALUES["inferred"])


@pytest.mark.parametrize(
    ("start", "encoding"), [("# coding: latin-1\n", "latin-1"), ("# \xe9\n", "utf-8-sig")]
)
def test_encodings_are_kept(folder, start, encoding):
    text = f'{start}{BOTH}def f(t«: Annotated[Any, "degC"]»):\n    """:param t: in °C"""\n'
    folder.write({"a.py": before(text).encode(encoding)})
    annotate(folder)
    assert (folder / "a.py").read_bytes() == after(text).encode(encoding)
    assert output(folder, "a.py") == ""


def test_a_notebook_gets_its_import_in_a_cell_that_lasts(folder):
    cells = ["%matplotlib inline", "%%timeit\nimport os", "  x = 1", BOTH + WAIT]

    def notebook(change):
        sources = [change(cell).splitlines(keepends=True) for cell in cells]
        return {"cells": [{"cell_type": "code", "source": one, "outputs": [1]} for one in sources]}

    folder.write({"a.ipynb": json.dumps(notebook(before), indent=1)})
    annotate(folder)
    written = json.loads((folder / "a.ipynb").read_text())["cells"]
    assert ["".join(cell["source"]) for cell in written] == [after(cell) for cell in cells]
    assert all(cell["outputs"] == [1] for cell in written)


def test_a_file_that_does_not_parse_is_reported_and_left(folder):
    done = verify(folder, {"a.py": BOTH + WAIT, "b.py": PLAIN + "def (\n"})
    assert done.returncode == 1 and "syntax-error" in done.stdout


@posix_only
def test_a_file_that_cannot_be_written_is_not_counted(folder):
    folder.write({"a.py": PLAIN, "b.py": PLAIN})
    (folder / "a.py").chmod(0o444)
    done = folder.run("annotate")
    assert done.returncode == 2 and "`a.py` was not annotated: it is read-only" in done.stderr
    assert "Declared 1 unit in 1 file" in done.stderr
    assert (folder / "a.py").read_text() == PLAIN


def test_bad_paths_are_refused(folder):
    assert "standard input" in folder.refusal("annotate", "-")
    assert "missing.py" in folder.refusal("annotate", "missing.py")
    assert "did you mean `unitcheck annotate`?" in folder.refusal("anotate")


def test_the_example_in_the_manual(folder):
    page = (Path(__file__).parents[2] / "docs/annotate.md").read_text()
    given, written, summary = re.findall(r"```(?:python|text)\n(.*?)```", page, re.DOTALL)
    folder.write({"a.py": given})
    assert annotate(folder).stderr == summary
    assert (folder / "a.py").read_text() == written

"""`%load_ext unitcheck` in a real IPython shell, and in a Jupyter kernel."""

import gc
import re
import textwrap
import warnings
import weakref
from pathlib import Path

import pytest
from IPython.core.history import HistoryManager
from IPython.core.interactiveshell import InteractiveShell
from jupyter_client.manager import run_kernel
from traitlets.config import Config

from unitcheck import UnitWarning, _context, _core

LOAD = "%load_ext unitcheck"
SET_UP = 'from unitcheck import *\nheight: "ft" = 1000\ntime: "s" = 10'
PINT = "import pint\nureg = pint.get_application_registry()"
CLASH = ["incommensurable-units"]
GAP = ["missing-conversion"]
DECORATED = '@impunity\ndef f(d: "m", t: "s"):\n    return d + t'


class Session:
    def __init__(self, shell, capsys):
        self.shell = shell
        self._capsys = capsys

    def shown(self, text, fails=False, **options):
        """Runs one cell, and gives what it wrote to standard error."""
        self._capsys.readouterr()
        result = self.shell.run_cell(textwrap.dedent(text), **{"store_history": True, **options})
        if not fails:
            result.raise_error()
        assert result.success != fails
        shown = self._capsys.readouterr().err
        assert "unitcheck failed" not in shown
        return shown

    def rules(self, text, **options):
        return re.findall(r"(?m)^\w+\[([a-z-]+)\]", self.shown(text, **options))

    def run(self, *cells, **options):
        for text in cells:
            assert self.shown(text, **options) == ""

    def unit(self, expression):
        shown = self.shown(f"reveal_unit({expression});")
        return re.match(r"info\[revealed-unit\]: (?:[^`\n]*`)?([^`\n]*)", shown)[1]


@pytest.fixture
def unloaded(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    yield Session(shell, capsys)
    shell.extension_manager.unload_extension("unitcheck")
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()


@pytest.fixture
def session(unloaded):
    unloaded.run(LOAD, SET_UP)
    return unloaded


class TestWhatIsShown:
    def test_the_example_in_the_manual(self, unloaded):
        page = (Path(__file__).parents[2] / "docs/notebooks.md").read_text()
        example = re.search(r"```text\n(In \[1\].*?)```", page, re.DOTALL)[1]
        cells = re.findall(
            r"In \[\d\]: (.*\n(?: +\.\.\.: .*\n)*)((?:(?!In \[|Out\[).*\n)*)", example
        )
        assert len(cells) > 2
        for typed, printed in cells:
            assert unloaded.shown(re.sub(r" +\.\.\.: ", "", typed)).strip() == printed.strip()

    def test_the_cell_runs_as_written_and_after_its_findings(self, session):
        shown = session.shown('import sys\nprint("ran", file=sys.stderr)\ntop: "m" = height')
        assert shown.startswith("error[missing-conversion]") and shown.endswith("\nran\n")
        assert session.shell.user_ns["top"] == 1000

    def test_a_finding_is_not_repeated_until_its_cell_runs_again(self, session):
        faulty = "total = height + time\ndef f():\n    return height - time"
        assert session.rules(faulty) == CLASH * 2
        session.run("total * 2, f()")
        assert session.rules(faulty) == CLASH * 2

    def test_marks_stand_under_wide_characters_and_tabs(self, session):
        lines = session.shown('if True:\n\t"高さ", height + time').splitlines()
        assert lines[1] == '2 |     "高さ", height + time'
        assert lines[2].startswith("  | " + " " * 12 + "^^^^^^ ")

    def test_a_long_line_is_cut(self, session):
        filler = "0, " * 5000
        shown = session.shown(f"[{filler} height + time, {filler}];")
        assert "height + time" in shown and len(shown) < 2000

    def test_ignore_comments(self, session):
        session.run("height + time  # unitcheck: ignore[incommensurable-units]")
        assert session.rules("height * 2  # unitcheck: ignore") == ["unused-ignore"]

    @pytest.mark.parametrize("earlier", ["delay = 1  # [ms]", "def f(): ...\ndelay = 1  # in ms"])
    def test_a_unit_that_an_earlier_comment_implies(self, session, earlier):
        session.run("from time import sleep", earlier)
        assert session.rules("sleep(delay)") == ["implied-unit-mismatch"]

    def test_quantities(self, session):
        session.run(PINT, "leg = 3 * ureg.km")
        assert session.rules("leg + 2 * ureg.s", fails=True) == CLASH

    def test_a_module_of_the_project(self, session, tmp_path):
        (tmp_path / "masts.py").write_text('def lift(h: "m"): return h\ndef f(): 1 + lift(1) / 0')
        session.run("from masts import lift")
        assert session.rules("lift(height)") == GAP

    def test_the_settings_of_the_project(self, session, tmp_path):
        (tmp_path / "pyproject.toml").write_text(
            '[tool.unitcheck]\nstrict = true\nrules = {incommensurable-units = "warning"}\n'
            'per-file-ignores = {"*.ipynb" = ["missing-conversion"]}'
        )
        assert session.rules("height > 3") == ["unverified-unit"]
        assert session.shown("height + time").startswith("warning[")
        session.run('top: "m" = height')

    def test_faulty_settings_are_named_once(self, session, tmp_path):
        (tmp_path / "pyproject.toml").write_text("[tool.unitcheck]\nstrikt = true")
        assert "pyproject.toml:2:1" in session.shown("1")
        assert session.shown("height + time").startswith("error[")

    def test_a_cell_of_the_front_end_is_not_checked(self, session):
        session.run("height + time", silent=True)

    def test_a_fault_of_ours_does_not_stop_the_cell(self, session, monkeypatch, capsys):
        monkeypatch.setattr(_core, "Program", None)
        assert session.shell.run_cell("height + 1").result == 1001
        assert capsys.readouterr().err.startswith("unitcheck failed on this cell: TypeError")


class TestEarlierCells:
    @pytest.mark.parametrize(
        ("definition", "use"),
        [
            ('top: "{}" = 1', "top"),
            ('top: "{}" = 1\ntop = 2', "top"),
            ('a = 0; top = assume(1, "{}"); b = 0', "top"),
            ('def top() -> "{}": return 1', "top()"),
            ('def top(): return TOP\nTOP: "{}" = 1', "top()"),
            ('class Mast:\n    top: "{}" = 1', "Mast().top"),
            ('Top = Annotated[float, "{}"]\ndef top() -> "Top": return 1', "top()"),
            ('for _ in range(2):\n    top = assume(float("1"), "{}")', "top"),
            ('%time top = assume(1, "{}")', "top"),
            ('%%time\ntop: "{}" = 1', "top"),
            ('%%capture\ntop: "{}" = 1', "top"),
        ],
    )
    def test_the_definition_that_ran_last_wins(self, session, definition, use):
        session.run("from typing import Annotated")
        for unit in ("km", "cm", "km"):
            session.run(definition.format(unit))
            assert session.unit(use) == unit

    def test_a_value_keeps_the_unit_that_it_was_computed_in(self, session):
        session.run("rate = height / time", 'time: "min" = 1')
        assert (session.unit("rate"), session.unit("height / time")) == ("ft/s", "ft/min")

    def test_a_branch_that_was_not_taken_leaves_the_earlier_unit_possible(self, session):
        session.run("top = height * 2", 'if height < 0:\n    top = assume(1, "m")')
        assert session.unit("top") == "ft | m"

    def test_a_declaration_holds_for_later_assignments(self, session):
        assert session.rules("height = time") == CLASH
        session.run('height: "s" = time')

    def test_a_conversion_that_is_run_twice(self, session):
        session.run("top = height", "top = top * 0.3048", 'metres: "m" = top')
        session.shown("top = top * 0.3048")
        assert session.rules('metres: "m" = top') == ["wrong-conversion"]

    def test_a_constant_whose_cell_ran_twice_is_still_a_number(self, session):
        session.run("FOOT = 0.3048", "FOOT = 0.3048")
        assert session.rules('top: "m" = height / FOOT') == ["wrong-conversion"]

    def test_a_unit_that_is_defined_again(self, session):
        session.run('define("smoot", "2 s")', 'define("smoot", "1.7018 m")', 'span: "smoot" = 1')
        assert session.rules("height + span") == GAP

    def test_overloads(self, session):
        session.run("""
            from typing import overload
            @overload
            def f() -> "m": ...
            @overload
            def f(x) -> "s": ...
            def f(x=0): return x
        """)
        assert (session.unit("f()"), session.unit("f(1)")) == ("m", "s")

    def test_a_column_that_is_added(self, session):
        session.run(
            "from typing import Annotated\nimport pandas as pd",
            'log: Annotated[pd.DataFrame, {"alt": "ft"}] = pd.DataFrame({"alt": [1.0]})',
            'log["rate"] = log.alt / time',
        )
        assert session.unit('log["rate"]') == "ft/s"

    @pytest.mark.parametrize("name", ["leg", "same"])
    def test_a_change_in_place_under_either_name(self, session, name):
        session.run(PINT, "leg = 3.0 * ureg.km", "same = leg")
        assert session.rules('top: "m" = leg.magnitude') == GAP
        session.run(f'{name}.ito("m")', 'top: "m" = leg.magnitude')

    @pytest.mark.parametrize(
        "change",
        [
            "%run other.py",
            "top = !echo",
            'exec("top = 1.5")',
            "def f():\n    global top\n    top = 1.5\nf()",
            "from other import *",
        ],
    )
    def test_a_name_that_is_assigned_out_of_sight_is_unknown(self, session, change, tmp_path):
        (tmp_path / "other.py").write_text("top = 1.5")
        session.run("top = height * 2", change)
        assert session.unit("top") == "unknown"

    @pytest.mark.parametrize("value", ["float('1')", "np.ones(2)"])
    def test_a_new_object_at_an_old_address_is_unknown_too(self, session, value):
        session.run("import numpy as np", f'top = assume({value}, "m")')
        session.run(f'exec("del top; top = {value}")')
        assert session.unit("top") == "unknown"

    def test_a_reset_forgets_declarations(self, session):
        session.run("%reset -f", 'height = 3\ntime: "s" = 1', "height + time")

    def test_no_value_is_kept_alive(self, session):
        session.run("class Data: ...\ndata = Data()")
        data = weakref.ref(session.shell.user_ns["data"])
        session.run("del data")
        gc.collect()
        assert data() is None


class TestCellsThatFail:
    @pytest.mark.parametrize("text", ['height: "s" = 1\ndef f(:', "if 1:\n        a\n    b"])
    def test_one_that_does_not_parse_is_left_to_ipython(self, session, text):
        session.run(text, fails=True)
        assert session.unit("height") == "ft"

    @pytest.mark.parametrize("failure", ["1 / 0", "raise KeyboardInterrupt", "top = (\n1 / 0)"])
    def test_only_what_came_before_the_failure_counts(self, session, failure):
        session.run(f"top = height\n{failure}\ntop = time", fails=True)
        assert session.unit("top") == "ft"

    @pytest.mark.parametrize(
        "text",
        [
            "top = height\nfor i in range(2):\n    top = time\n    1 / 0",
            "top = height\ntop = time; 1 / 0",
            "%%time\ntop = time * 3\n1 / 0\ntop = height",
        ],
    )
    def test_what_may_have_run_is_unknown(self, session, text):
        session.run("top = height")
        session.shell.run_cell(text, store_history=True)
        assert session.unit("top") == "unknown"


class TestMagics:
    @pytest.mark.parametrize(
        "first",
        [
            "%xmode Plain",
            "!echo (",
            "files = !echo",
            "len?",
            "%%time",
            "%%timeit -n1 -r1",
            "%%capture",
        ],
    )
    def test_the_python_after_one_is_checked_once_on_its_own_line(self, session, first):
        shown = session.shown(f"{first}\nheight + time")
        assert shown.count("error[") == 1 and "\n2 | height + time\n" in shown

    def test_the_statement_of_time(self, session):
        assert session.rules("if True:\n    %time height + time") == CLASH

    def test_other_cell_magics_are_passed_over(self, session):
        session.run("%%writefile a.py\nheight + time")

    def test_the_names_of_timeit_do_not_last(self, session):
        session.run('%%timeit -n1 -r1\nheight: "s" = 1')
        assert session.unit("height") == "ft"

    def test_captured_output_holds_no_finding(self, session):
        assert session.rules("%%capture output\n%xmode Plain\nheight + time") == CLASH
        assert session.shell.user_ns["output"].stderr == ""

    def test_pasted_prompts_and_await(self, session):
        assert (
            session.rules(">>> import asyncio\n>>> await asyncio.sleep(0, height + time)") == CLASH
        )


class TestBesideTheDecorator:
    @pytest.mark.parametrize(
        "text",
        [
            DECORATED,
            "\n\n%time 1\n" + DECORATED,
            "%%capture\n" + DECORATED,
            DECORATED.replace("@impunity", "@impunity(rewrite=False)"),
            '@impunity\nclass C:\n    def f(self, d: "m", t: "s"): return d + t',
            'x: "km/hourr" = 1\n@impunity\ndef f(): ...',
        ],
    )
    def test_a_finding_is_given_once(self, session, text, recwarn):
        assert len(session.rules(text)) == 1
        assert [each for each in recwarn if issubclass(each.category, UnitWarning)] == []

    def test_converted_code_has_no_missing_conversion(self, session):
        session.run('@impunity\ndef f() -> "m":\n    return height\nassert f() == 304.8')

    def test_a_filter_still_makes_an_error_of_it(self, session):
        with warnings.catch_warnings():
            warnings.simplefilter("error", UnitWarning)
            assert session.rules(DECORATED, fails=True) == CLASH

    def test_it_warns_of_what_was_not_shown(self, session):
        with pytest.warns(UnitWarning, match="source-unavailable"):
            session.run("impunity(lambda: 1)")
        session.shown(DECORATED)
        session.run("%unload_ext unitcheck")
        with pytest.warns(UnitWarning, match="incommensurable-units"):
            session.run(DECORATED)


class TestLoading:
    @pytest.mark.parametrize("store_history", [True, False])
    def test_cells_from_before_count(self, unloaded, store_history):
        unloaded.run(SET_UP, "height + time", store_history=store_history)
        unloaded.run('1 / 0\ndef top() -> "s": ...', fails=True, store_history=store_history)
        unloaded.run("def f(:", fails=True, store_history=store_history)
        unloaded.run(f"{LOAD}\nrate = height / time", store_history=store_history)
        assert unloaded.unit("rate") == "ft/s"
        unloaded.run("def f(): return top() + height")

    @pytest.mark.skipif(not hasattr(HistoryManager, "exceptions"), reason="no record of failures")
    def test_what_failed_before_does_not_count(self, unloaded):
        unloaded.run(SET_UP, "top = height")
        unloaded.run('1 / 0\ntop = time\nheight: "s" = 1', fails=True)
        unloaded.run(LOAD)
        assert unloaded.unit("top") == "unknown"
        assert unloaded.unit("height") in ("ft", "unknown")

    def test_unloading_leaves_nothing_behind(self, unloaded):
        def callbacks():
            return {name: list(each) for name, each in unloaded.shell.events.callbacks.items()}

        before = callbacks()
        unloaded.run(LOAD, SET_UP, "%unload_ext unitcheck", "height + time")
        assert callbacks() == before

    @pytest.mark.parametrize(
        "cells", [[LOAD], ["%reload_ext unitcheck"], ["%unload_ext unitcheck", LOAD]]
    )
    def test_loading_again_shows_a_finding_once(self, session, cells):
        session.run(*cells)
        assert session.rules("height + time") == CLASH


class TestLongSessions:
    @pytest.fixture
    def checked(self, monkeypatch):
        """The texts that the engine is given, which is what a check costs."""
        texts = []
        program = _core.Program

        def noting(path, text, *rest):
            texts.append(text)
            return program(path, text, *rest)

        monkeypatch.setattr(_core, "Program", noting)
        return texts

    def test_a_cell_is_checked_with_only_what_it_depends_on(self, session, checked):
        cell = "import math\ndef f{0}(): return height\nmath.sqrt(4)\nrate = f{0}() / time"
        session.run(*map(cell.format, range(10, 60)))
        assert len(checked[-1]) == len(checked[1])
        assert session.unit("rate") == "ft/s"

    def test_a_long_chain_is_cut_far_from_the_cell(self, session, checked, monkeypatch):
        monkeypatch.setattr(_context, "_MOST_STATEMENTS", 20)
        session.run("top = height", *["top = top * 1"] * 40)
        assert len(checked[-1]) == len(checked[-10])
        assert session.unit("top") == "unknown"
        assert session.rules("top, height + time") == CLASH


def test_in_a_jupyter_kernel(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))

    def run(text):
        messages = []
        kernel.execute_interactive(text, output_hook=messages.append, timeout=60)
        contents = [each["content"] for each in messages]
        shown = "".join(each["text"] for each in contents if each.get("name") == "stderr")
        assert "Warning" not in shown and "unitcheck failed" not in shown
        values = [each["data"]["text/plain"] for each in contents if "data" in each]
        return re.findall(r"(?m)^\w+\[([a-z-]+)\]", shown), values

    with run_kernel(kernel_name="python3", cwd=tmp_path) as kernel:
        for text in (SET_UP, LOAD):
            assert run(text) == ([], [])
        for unit, rules in [("m", GAP), ("ft", []), ("m", GAP)]:
            run(f'top: "{unit}" = 1')
            assert run("top + height") == (rules, ["1001"])
        run('import asyncio\nawait asyncio.sleep(0)\ntop: "s" = 1\n1 / 0\ntop: "ft" = 1')
        assert run("top + height") == (CLASH, ["1001"])
        assert run(DECORATED) == (CLASH, [])
        assert run("%%capture\ntop + height") == (CLASH, [])
        run("%unload_ext unitcheck")
        assert run("top + height") == ([], ["1001"])

"""The decorator in a real IPython shell, and in a Jupyter kernel."""

import sys
import textwrap

import pytest
from IPython.core.interactiveshell import InteractiveShell
from jupyter_client.manager import run_kernel
from traitlets.config import Config

TOP_IN_METRES = '@impunity\ndef f() -> "m":\n    return TOP\nf()'


@pytest.fixture(params=[True, False], ids=["with history", "without"])
def cell(request, tmp_path, monkeypatch):
    """Runs one cell and gives its value."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))

    def cell(text, fails=False):
        result = shell.run_cell(textwrap.dedent(text), store_history=request.param)
        if not fails:
            result.raise_error()
        assert result.success != fails
        return result.result

    cell("import math\nfrom typing import Annotated\nfrom unitcheck import impunity")
    yield cell
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()


@pytest.mark.filterwarnings("error::unitcheck.UnitWarning")
class TestEarlierCells:
    def test_constants_aliases_and_functions(self, cell):
        cell('TOP: "km" = 1\nFeet = Annotated[float, "ft"]')
        cell('%config InteractiveShell.ast_node_interactivity = "last_expr"\nnote = "é"')
        cell('def twice(x: "cm") -> "cm":\n    return 2 * x')
        text = """
            import math
            %xmode Plain
            @impunity
            def f(h: Feet) -> "m":
                return math.fabs(twice(h)) + TOP
            f(1000)
        """
        assert cell(text) == pytest.approx(1609.6)

    def test_the_latest_definition_wins_also_when_a_cell_runs_again(self, cell):
        for unit, metres in [("km", 1000), ("cm", 0.01), ("km", 1000)]:
            cell(f'TOP: "{unit}" = 1')
            assert cell(TOP_IN_METRES) == metres

    def test_a_function_that_is_defined_again(self, cell):
        for unit, metres in [("km", 1000), ("cm", 0.01), ("km", 1000)]:
            cell(f'def top() -> "{unit}":\n    return 1')
            assert cell(TOP_IN_METRES.replace("TOP", "top()")) == metres

    def test_a_unit_that_is_defined_again(self, cell):
        cell('from unitcheck import define\nTOP: "smoot" = 1')
        for metres in (2, 3, 2):
            cell(f'define("smoot", "{metres} m")')
            assert cell(TOP_IN_METRES) == metres

    def test_what_failed_to_run_does_not_count(self, cell):
        cell('TOP: "km" = 1')
        cell("def broken(:", fails=True)
        cell('1 / 0\nTOP: "cm" = 1', fails=True)
        assert cell(TOP_IN_METRES) == 1000

    @pytest.mark.parametrize(
        ("definition", "use"),
        [
            ('TOP: Annotated[float, "{unit}"] = 1', "TOP"),
            ("TOP: {alias} = 1", "TOP"),
            ('def top() -> "{unit}": return 1', "top()"),
            ("@functools.cache\ndef top() -> {alias}: return 1", "top()"),
            ('class Mast:\n    top: "{unit}" = 1', "Mast.top"),
            ("class Mast:\n    def top(self) -> {alias}: return 1", "Mast().top()"),
        ],
    )
    def test_no_kind_of_definition_counts_if_it_failed(self, cell, definition, use):
        cell('import functools\nKm = Annotated[float, "km"]\nCm = Annotated[float, "cm"]')
        cell(definition.format(unit="km", alias="Km"))
        cell("1 / 0\n" + definition.format(unit="cm", alias="Cm"), fails=True)
        cell("TOP = 1")
        assert cell(TOP_IN_METRES.replace("TOP", use)) == 1000

    def test_cells_with_many_annotations_after_the_first_decoration(self, cell):
        cell('TOP: "km" = 1\nOTHER: "s" = 1')
        assert cell(TOP_IN_METRES) == 1000
        for text, metres in [
            ('OTHER: "s" = 1; 1 / 0; TOP: "cm" = 1', 1000),
            ('TOP: "mm" = 1; OTHER: "s" = 1 / 0', 0.001),
            ('TOP: "cm" = 1 / 0', 0.001),
            ('TOP: "km" = 1\nOTHER: "s" = 1', 1000),
        ]:
            cell(text, fails="/" in text)
            cell('LAST: "kg" = 1')
            assert cell(TOP_IN_METRES) == metres

    def test_a_function_and_a_class_of_an_earlier_cell(self, cell):
        cell('def f() -> "m":\n    return TOP\nclass C:\n    def f(self) -> "m": return TOP')
        cell('TOP: "km" = 1')
        assert cell("impunity(f)(), impunity(C)().f()") == (1000, 1000)

    def test_postponed_annotations_and_await(self, cell):
        cell('from __future__ import annotations\nimport asyncio\nTOP: Annotated[float, "km"] = 1')
        assert cell(f"await asyncio.sleep(0)\n{TOP_IN_METRES}") == 1000


@pytest.mark.skipif(sys.version_info < (3, 14), reason="the session keeps its annotations")
@pytest.mark.filterwarnings("error::unitcheck.UnitWarning")
def test_rival_annotations_from_before_the_first_decoration(cell):
    cell('TOP: "km" = 1\ncount: int = 1')
    cell('1 / 0\nTOP: "cm" = 1\ncount: float = 1', fails=True)
    cell('LAST: "kg" = 1\ndef top(): return TOP')
    for use in ("TOP", "top()"):
        with pytest.warns(UserWarning, match="it depends on `TOP`.*source-unavailable"):
            assert cell(TOP_IN_METRES.replace("TOP", use)) == 1
    assert cell('@impunity\ndef g(TOP: "km") -> "m": return TOP if count else 0\ng(1)') == 1000
    cell('TOP: "km" = 1')
    cell('LAST: "kg" = 1')
    assert cell(TOP_IN_METRES) == 1000


def test_a_finding_is_placed_in_its_cell(cell):
    cell('TOP: "s" = 1')
    with pytest.warns(UserWarning, match="incommensurable-units") as caught:
        cell(TOP_IN_METRES)
    assert [(each.filename[:14], each.lineno) for each in caught] == [("<ipython-input", 3)]


def test_in_a_jupyter_kernel(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    shown = []

    def show(message):
        if message["msg_type"] == "execute_result":
            shown.append(message["content"]["data"]["text/plain"])

    with run_kernel(kernel_name="python3") as kernel:
        for unit in ("km", "cm", "km"):
            for text in (f'from unitcheck import impunity\nTOP: "{unit}" = 1', TOP_IN_METRES):
                kernel.execute_interactive(text, output_hook=show, timeout=60)
    assert shown == ["1000.0", "0.01", "1000.0"]

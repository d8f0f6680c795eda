"""The decorator in a real IPython shell, and in a Jupyter kernel."""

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

    def test_what_failed_to_run_does_not_count(self, cell):
        cell('TOP: "km" = 1')
        cell("def broken(:", fails=True)
        cell('1 / 0\nTOP: "cm" = 1', fails=True)
        assert cell(TOP_IN_METRES) == 1000

    def test_a_function_and_a_class_of_an_earlier_cell(self, cell):
        cell('def f() -> "m":\n    return TOP\nclass C:\n    def f(self) -> "m": return TOP')
        cell('TOP: "km" = 1')
        assert cell("impunity(f)(), impunity(C)().f()") == (1000, 1000)

    def test_postponed_annotations_and_await(self, cell):
        cell('from __future__ import annotations\nimport asyncio\nTOP: Annotated[float, "km"] = 1')
        assert cell(f"await asyncio.sleep(0)\n{TOP_IN_METRES}") == 1000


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

"""Checking and fixing `.ipynb` files."""

import json

import nbformat
import pytest
from IPython.core.inputtransformer2 import TransformerManager
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from support.command import FAULTY, FIXABLE

pytest_plugins = ["support.command"]


def notebook(*sources, **metadata):
    outputs = [new_output("stream", text="return h\n")]
    cells = [new_code_cell(source, outputs=outputs) for source in sources]
    return nbformat.writes(
        new_notebook(cells=[new_markdown_cell("# é"), *cells], metadata=metadata)
    )


CELLS = (
    '%matplotlib inline\n!ls "(\nground: "m" = 3\nfiles = !ls',
    "%%bash\necho ground + (",
    "import asyncio\nawait asyncio.sleep(0)",
    '%%time\nh: "ft" = 2\nprint("é", ground + h)',
)


def test_findings_are_placed_by_cell_and_line(folder):
    text = notebook(*CELLS)
    folder.write({"a.ipynb": text})
    (item,) = folder.findings()
    assert (item["rule"], item["cell"], item["line"]) == ("missing-conversion", 5, 3)
    assert "a.ipynb:cell 5:3:" in folder.run().stdout
    assert folder.run("--output-format", "concise").stdout.startswith("a.ipynb:cell 5:3:")
    line = text[: text.index("ground + h")].count("\n") + 1
    assert f",line={line}," in folder.run("--output-format", "github").stdout


def test_fix_changes_nothing_but_the_expression(folder):
    written = notebook(*CELLS)
    minified = json.dumps(json.loads(written), separators=(",", ":"))
    files = {"a.ipynb": written, "b.ipynb": minified, "c.ipynb": written.replace("\n", "\r\n")}
    folder.write({name: text.encode() for name, text in files.items()})
    assert folder.run("--fix").returncode == 0
    for name, text in files.items():
        assert folder.contents()[name] == text.replace("+ h)", "+ h * 0.3048)").encode()
        nbformat.validate(nbformat.read(folder / name, as_version=4))


def test_a_later_cell_redefines(folder):
    cells = ('def f(x: "s"): ...', 'def f(x: "m"): ...', '  d: "m" = 1\n  f(d)')
    folder.write({"a.ipynb": notebook(*cells)})
    assert folder.rules() == []


def test_a_name_that_a_magic_assigns_is_unknown(folder):
    cells = ('d: "m" = 1\nt: "s" = 1\nx = t', "%time x = d", "x + d")
    folder.write({"a.ipynb": notebook(*cells), "b.ipynb": notebook(cells[0], cells[2])})
    assert folder.rules() == ["b.ipynb incommensurable-units"]


def test_damaged_and_foreign_notebooks(folder):
    julia = {"name": "julia", "display_name": "Julia", "language": "julia"}
    folder.write(
        {
            "cut.ipynb": notebook(FAULTY)[:90],
            "julia.ipynb": notebook(FAULTY, kernelspec=julia),
            "typo.ipynb": notebook("x = 1", "x = = 2"),
        }
    )
    assert folder.rules() == ["cut.ipynb syntax-error", "typo.ipynb syntax-error"]
    assert folder.findings("typo.ipynb")[0]["cell"] == 3


def test_rewrite_keeps_a_notebook_a_notebook(folder):
    source = "%pip list\nfrom unitcheck import impunity"
    folder.write({"a.ipynb": notebook(source, "@impunity\n" + FIXABLE)})
    rewritten = nbformat.reads(folder.run("rewrite", "a.ipynb").stdout, as_version=4)
    _, imports, function = (cell.source for cell in rewritten.cells)
    assert imports.strip() == "%pip list"
    assert "0.3048" in function and "impunity" not in function


def test_floats_that_json_lacks_are_read_and_kept(folder):
    numbers = [float("nan"), float("inf"), -float("inf"), 'NaN \\" Infinity \\']
    output = new_output("display_data", data={"application/json": {"values": numbers}})
    cell = new_code_cell('NaN: "ft" = 1\nInfinity: "m" = NaN', outputs=[output])
    text = nbformat.writes(new_notebook(cells=[cell], metadata={"best": float("nan")}))
    folder.write({"a.ipynb": text.encode()})
    assert " -Infinity," in text
    assert folder.run("--fix").returncode == 0
    assert folder.contents()["a.ipynb"] == text.replace("= NaN", "= NaN * 0.3048").encode()


PASTED = [
    ">>> x = 1\n>>> ground + h",
    ">>> if h:\n...     y = (ground + h,\n...          1)\n...\nz = 2",
    "\n    >>> x = 1\n    >>> ground + h",
    ">>> %matplotlib inline\n>>> files = !ls\n>>> ground + h",
    '>>> s = """\n... ground\n... """\n>>> ground + h',
    ">>> x = 1 + \\\n... 2\r\n>>> ground + h",
    "In [9]: x = 1\n\nIn [10]: if x:\n    ...:     ground + h\n    ...:",
    "  In [1]: %%time\n     ...: ground + h",
    "[ins] In [1]: x = 1\n[nav] In [2]: ground + h",
    "if h:\n   ...:     ground + h",
    'def f():\n    """\n    >>> f(\n    """\n    ...\nground + h',
]


@pytest.mark.parametrize("cell", PASTED)
def test_pasted_prompts_are_read_as_ipython_reads_them(folder, cell):
    compile(TransformerManager().transform_cell(cell), "cell", "exec")
    text = notebook('ground: "m" = 3\nh: "ft" = 2', cell)
    folder.write({"a.ipynb": text.encode()})
    (item,) = folder.findings()
    line = cell.splitlines()[item["line"] - 1]
    assert line[item["column"] - 1 : item["end_column"] - 1] in ("ground + h", "h")
    assert line in folder.run().stdout
    assert folder.run("--fix").returncode == 0
    assert folder.contents()["a.ipynb"] == text.replace("+ h", "+ h * 0.3048").encode()


@pytest.mark.parametrize(("first", "more"), [(">>> ", "... "), ("In [1]: ", "   ...: ")])
def test_rewrite_keeps_pasted_prompts(folder, first, more):
    imports = f"{first}from unitcheck import impunity"
    function = first + "@impunity\n" + "".join(more + line for line in FIXABLE.splitlines(True))
    folder.write({"a.ipynb": notebook(imports, function)})
    rewritten = nbformat.reads(folder.run("rewrite", "a.ipynb").stdout, as_version=4)
    names = {}
    for cell in rewritten.cells[1:]:
        assert cell.source.startswith(first) and "impunity" not in cell.source
        exec(TransformerManager().transform_cell(cell.source), names)
    assert names["f"](1000) == 304.8


@pytest.mark.parametrize("bad", ["x = = 2", "f(é,", 's = """', "  if x:", "(" * 5000])
def test_a_bad_cell_hides_no_other(folder, bad):
    text = notebook('ground: "m" = 3\nh: "ft" = 2', bad, "ground + h", "x y")
    folder.write({"a.ipynb": text.encode()})
    assert [(item["cell"], item["rule"], item["fix"]) for item in folder.findings()] == [
        (3, "syntax-error", None),
        (4, "missing-conversion", None),
        (5, "syntax-error", None),
    ]
    assert folder.run("--fix").returncode == 1
    assert folder.contents()["a.ipynb"] == text.encode()

"""`rewrite`, `run`, `rule`, `convert` and `coverage`."""

import json
import re
from importlib.metadata import version
from pathlib import Path

import pytest

from support.command import CLEAN, FAULTY, FIXABLE, posix_only
from support.processes import output_of, python

pytest_plugins = ["support.command"]

ROOT = Path(__file__).parents[2]
DECORATED = "from unitcheck import impunity\n@impunity\n" + FIXABLE + "print(f(1000))\n"


def test_version(folder):
    assert output_of(folder.run("--version")) == f"unitcheck {version('unitcheck')}\n"


def test_the_docs_name_every_flag(folder):
    docs = "".join((ROOT / f"docs/{page}.md").read_text() for page in ("command-line", "settings"))
    helps = "".join(output_of(folder.run(*name, "--help")) for name in ([], ["coverage"]))
    flags = set(re.findall(r"--[a-z-]+", helps))
    assert "--fail-under" in flags
    assert [flag for flag in flags if f"`{flag}" not in docs] == []


def test_rewrite_prints_a_file_with_its_lines_and_encoding(folder):
    source = f"# coding: latin-1 °\n{DECORATED}".replace("\n", "\r\n").encode("latin-1")
    folder.write({"a.py": source})
    rewritten = output_of(folder.run_bytes("rewrite", "a.py"))
    assert b"\xb0" in rewritten and b"unitcheck" not in rewritten
    assert rewritten.count(b"\r\n") == source.count(b"\r\n")
    folder.write({"b.py": rewritten})
    assert output_of(python("b.py", cwd=folder.root)) == "304.8\n"


def test_rewrite_mirrors_a_folder_and_reports_its_errors(folder):
    kept = {"data/x.bin": b"\0\xff", "faulty.py": FAULTY.encode(), "broken.py": b"def ("}
    sources = {"a.py": DECORATED, "b.sipy": "print(m(2 km))\n", "__pycache__/a.pyc": ""}
    folder.write({f"src/{name}": content for name, content in (kept | sources).items()})
    done = folder.run("rewrite", "src", "-o", "out")
    assert (done.returncode, done.stdout) == (1, "")
    assert "incommensurable-units" in done.stderr and "syntax-error" in done.stderr
    written = {name[4:]: data for name, data in folder.contents().items() if name[:4] == "out/"}
    assert written.keys() == {*kept, "a.py", "b.py"}
    assert {name: written[name] for name in kept} == kept
    assert float(output_of(python("out/b.py", cwd=folder.root))) == 2000


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["src"], "needs `-o DIR`"),
        (["gone", "-o", "out"], "cannot rewrite `gone`"),
        (["src", "-o", "src/a.py"], "not a folder"),
        (["src", "-o", "src/../src"], "refusing"),
        (["src", "-o", "src/src"], "refusing"),
        (["src", "-o", "."], "refusing"),
        (["src/a.py", "-o", "src"], "refusing"),
        (["both", "-o", "out"], "would both be written"),
    ],
)
def test_rewrite_never_writes_over_its_input(folder, args, cause):
    folder.write(dict.fromkeys(["src/a.py", "src/src/a.py", "both/a.py", "both/a.sipy"], DECORATED))
    before = folder.contents()
    assert cause in folder.refusal("rewrite", *args)
    assert folder.contents() == before


@posix_only
def test_rewrite_sees_its_input_through_links_and_keeps_modes(folder):
    folder.write({"src/pkg/a.py": DECORATED, "out/x": ""})
    (folder / "out/pkg").symlink_to("../src/pkg")
    assert "refusing" in folder.refusal("rewrite", "src", "-o", "out")
    (folder / "src/pkg/a.py").chmod(0o755)
    output_of(folder.run("rewrite", "src", "-o", "src/build"))
    assert (folder / "src/build/pkg/a.py").stat().st_mode & 0o777 == 0o755


def test_run_hands_over_every_argument(folder):
    folder.write({"a.sipy": "import sys\nprint(sys.argv[1:])\n"})
    arguments = ["--help", "--color", "--", "x"]
    assert output_of(folder.run("run", "a.sipy", *arguments)) == f"{arguments}\n"


def test_run_refuses_a_fault_in_an_imported_file(folder):
    folder.write(
        {"a.sipy": "print(1)\nimport b\nprint(b.x)\n", "b.sipy": "x = 1 m + 1 s\n", "c.py": ""}
    )
    done = folder.run("run", "a.sipy")
    assert (done.returncode, done.stdout) == (1, "")
    assert "b.sipy:1:5" in done.stderr
    assert "not a .sipy file" in folder.refusal("run", "c.py")


def test_rule_lists_and_explains(folder):
    listed = [line.split()[0] for line in output_of(folder.run("rule")).splitlines()]
    assert sorted(listed) == sorted(page.stem for page in ROOT.glob("docs/rules/*.md"))
    page = output_of(folder.run("rule", "missing-conversion"))
    assert page.startswith("# missing-conversion (error)") and "```python fix" not in page
    assert "did you mean `missing-conversion`?" in folder.refusal("rule", "missing")


@pytest.mark.parametrize(
    ("words", "result"),
    [
        (["250 kts", "km/h"], "463 km/h"),
        (["250", "kts", "km/h"], "463 km/h"),
        (["-1", "in", "to", "cm"], "-2.54 cm"),
        (["-40 °C", "degF"], "-40 degF"),
        (["32.9degF", "degC"], "0.5 degC"),
        (["5eV", "J"], "8.01088317e-19 J"),
        (["1e3 ft", "m"], "304.8 m"),
        (["ft", "m"], "0.3048 m"),
        (["2/s", "1/min"], "120 1/min"),
    ],
)
def test_convert(folder, words, result):
    assert output_of(folder.run("convert", *words)) == result + "\n"


@pytest.mark.parametrize(
    ("quantity", "unit", "status", "cause"),
    [
        ("1 m", "s", 1, "a length"),
        ("60 rpm", "Hz", 1, "`turn/s` or `rad/s`"),
        ("10 dBm", "W", 1, "logarithmic"),
        ("5 delta_degC", "degF", 1, "difference"),
        ("1e308 km", "m", 1, "out of range"),
        ("1 metrs", "ft", 2, "did you mean"),
        ("1,500 m", "ft", 2, "cannot read the number"),
        ("1/2 m", "ft", 2, "cannot read the number"),
    ],
)
def test_convert_does_not_guess(folder, quantity, unit, status, cause):
    done = folder.run("convert", quantity, unit)
    assert (done.returncode, done.stdout) == (status, "")
    assert cause in done.stderr


def test_coverage(folder):
    folder.write({"a.py": CLEAN, "b.py": 'def f(d: "m", t):\n    return d / t\n'})
    rows = json.loads(output_of(folder.run("coverage", "--output-format", "json")))
    assert [(row["known"], row["operations"]) for row in rows] == [(1, 1), (0, 1)]
    table = output_of(folder.run("coverage", "--fail-under", "50"))
    assert "declare `t` for 1 operation (b.py:1:15)" in table
    assert table.splitlines()[-1].split() == ["50%", "1", "2", "Total"]
    assert folder.run("coverage", "--fail-under", "51").returncode == 1


def test_coverage_counts_implied_units_apart(folder):
    folder.write({"a.py": 'def f(d: "m", t: "s", wait_ms):\n    return d / t, d / wait_ms\n'})
    (row,) = json.loads(output_of(folder.run("coverage", "--output-format", "json")))
    assert (row["known"], row["implied"], row["operations"]) == (1, 1, 2)
    assert "imply the units of 1 more operation;" in output_of(folder.run("coverage"))


def test_coverage_names_a_file_that_it_could_not_count(folder):
    folder.write({"a.py": CLEAN, "b.py": "def ("})
    done = folder.run("coverage")
    assert done.returncode == 1
    assert "b.py" in done.stderr and "b.py" not in done.stdout

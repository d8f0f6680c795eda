"""Runs the cases in tests/cases and the examples in the docs."""

import json
import os
import sys
from collections import Counter
from pathlib import Path

import pytest

from support.markdown import Finding, examples, sections
from support.processes import output_of, unitcheck, write_files
from support.reveals import revealing_copy

ROOT = Path(__file__).parent.parent
CASES = [
    case
    for document in sorted(ROOT.glob("tests/cases/*.md"))
    if document.name != "README.md"
    for case in sections(document)
]
EXAMPLES = [
    case
    for document in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
    # Its examples build on each other, and test_tutorial.py runs them.
    if document.name != "tutorial.md"
    for case in examples(document)
]
CHECKER_ONLY = {"unverified-unit", "implied-unit-mismatch"}
# Modules without units. Above 50 files, the checker skips those that show no sign of a unit.
CROWD = {f"filler{number}.py": "def double(x):\n    return 2 * x\n" for number in range(60)}


def report(folder, *options):
    """Gives each finding with its JSON object."""
    done = unitcheck("--output-format", "json", *options, ".", cwd=folder)
    assert done.returncode in (0, 1) and done.stdout, done.stderr
    items = json.loads(done.stdout)
    assert done.returncode == any(item["severity"] == "error" for item in items)
    return [
        (Finding(relative(item["path"], folder), item["line"], item["rule"]), item)
        for item in items
    ]


def faults_in(reported):
    """Gives {finding: its JSON object} for errors and warnings."""
    return {finding: item for finding, item in reported if item["severity"] != "info"}


def relative(path, folder):
    return Path(os.path.relpath(folder / path, folder)).as_posix()


def write(folder, files):
    write_files(folder, {name: text.encode() for name, text in files.items()})
    return folder


def disagreements(case, messages, required, permitted):
    return [
        *(f"missing {case.place(finding)}" for finding in sorted(required - messages.keys())),
        *(
            f"unexpected {case.place(finding)}: {messages[finding]}"
            for finding in sorted(messages.keys() - required - permitted)
        ),
    ]


def differences(case, original, copy, fields):
    """What is in only one of two reports, when findings are told apart by these JSON fields."""
    first, second = (
        Counter((finding, json.dumps([item[name] for name in fields])) for finding, item in one)
        for one in (original, copy)
    )
    return [
        f"{word} {case.place(finding)}: {details}"
        for word, only in (("missing", first - second), ("unexpected", second - first))
        for finding, details in sorted(only)
    ]


def fail_on(faults, summary):
    assert not faults, "\n".join([summary, *faults])


def verify_marks(case, reported):
    found = faults_in(reported)
    messages = {finding: item["message"] for finding, item in found.items()}
    faults = disagreements(case, messages, case.marked("error", "warning"), case.marked("allow"))
    faults += [
        f"{case.place(finding)} is no {level}"
        for level in ("error", "warning")
        for finding in sorted(case.marked(level) & found.keys())
        if found[finding]["severity"] != level
    ]
    fail_on(faults, "the checker disagrees with the marks")


def verify_in_a_large_project(case, reported, folder, options):
    crowded = report(write(folder, CROWD | case.files), *options)
    fields = ("column", "end_line", "end_column", "severity", "message", "help", "fix")
    fail_on(differences(case, reported, crowded, fields), "a large project has other findings")


def verify_reveals(case, reported, folder, options):
    marks = case.reveals()
    if not marks:
        return
    copy = report(write(folder, revealing_copy(case.files, marks)), *options)
    faults = [(finding, item) for finding, item in copy if item["severity"] != "info"]
    original = [(finding, item) for finding, item in reported if item["severity"] != "info"]
    fail_on(
        differences(case, original, faults, ("severity", "message")),
        "the copy with `reveal_unit` is not inferred like the case",
    )
    messages = {finding: item["message"].replace("`", "") for finding, item in copy}
    fail_on(
        [
            f"{case.place(finding)}: {messages.get(finding, 'nothing')}, not {unit}"
            for finding, unit in marks.items()
            if not f"{messages.get(finding)}, ".startswith(f"{unit}, ")
        ],
        "the inferred units disagree with the marks",
    )


def verify_fixes(case, folder):
    unitcheck("--fix", ".", cwd=folder)
    if "unsafe-fix" in case.flags:
        fixed = {name: (folder / name).read_bytes().decode() for name in case.files}
        assert fixed == case.files, "--fix wrote a fix that should be unsafe"
        unitcheck("--fix", "--unsafe-fixes", ".", cwd=folder)
    assert faults_in(report(folder)) == {}, "findings remain after --fix"


def verify_decorator(case, folder, scripts):
    warned = {
        Finding(relative(path, folder), line, rule): message
        for path, line, rule, message in scripts.run(folder / case.main)
    }
    expected = {one for one in case.marked("error", "warning") if one.rule not in CHECKER_ONLY}
    required = set(filter(case.under_plain_decorator, expected))
    faults = disagreements(case, warned, required, expected | case.marked("allow"))
    fail_on(faults, "the decorator disagrees with the marks")


def verify(case, root, scripts):
    folder = write(root / "src", case.files)
    options = ["--strict"] if "strict" in case.flags else []

    reported = report(folder, *options)
    verify_marks(case, reported)
    verify_in_a_large_project(case, reported, root / "large", options)
    verify_reveals(case, reported, root / "revealing", options)
    if "norun" in case.flags or ("py312" in case.flags and sys.version_info < (3, 12)):
        return

    if case.flags & {"fix", "unsafe-fix"}:
        verify_fixes(case, folder)
        scripts.run(folder / case.main)
    elif case.main.endswith(".sipy"):
        output_of(unitcheck("run", case.main, cwd=folder))
    else:
        verify_decorator(case, folder, scripts)

    if "norewrite" not in case.flags:
        done = unitcheck("rewrite", "src", "-o", "out", cwd=root)
        rewritten = (root / "out" / case.main).with_suffix(".py")
        assert rewritten.exists(), done.stderr
        scripts.run(rewritten, without_unitcheck=True)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.title)
def test_case(case, tmp_path, scripts):
    verify(case, tmp_path, scripts)


@pytest.mark.parametrize("case", EXAMPLES, ids=lambda case: case.title)
def test_example_in_the_docs(case, tmp_path, scripts):
    verify(case, tmp_path, scripts)


@pytest.mark.parametrize(
    ("code", "complaint"),
    [
        ("x = 1  # error: unknown-unit", "missing faulty.md:3"),
        ('def f(d: "m", t: "s"): return d + t', "unexpected faulty.md:3"),
        ('def f(d: "m", t: "s"): return d + t  # warning: incommensurable-units', "faulty.md:3"),
        ("assert 1 == 2", "AssertionError"),
        ("import os; os._exit(3)", "ended with 3"),
        ('__import__("unit" + "check")', "ModuleNotFoundError"),
        ('def f(d: "m", t: "s"): return d / t  # reveals: m', "faulty.md:3 .* m/s, a speed, not m"),
        ("x = 1  # reveals: m", "a bare number, not m"),
        ("# reveals: m", "main.py:6 does not begin a statement"),
        ("import os  # reveals: m", "not inferred like the case"),
        (
            'def f(d: "m", t: "s"): return d + t\nx = 1  # error: unknown-unit',
            "(?s)missing faulty.md:4.*unexpected faulty.md:3",
        ),
    ],
)
def test_a_faulty_case_fails(code, complaint, tmp_path, scripts):
    with pytest.raises(AssertionError, match=complaint):
        verify(case_of(code, tmp_path), tmp_path, scripts)


def test_a_safe_fix_fails_as_an_unsafe_one(tmp_path, scripts):
    code = 'def f(h: "ft") -> "m": return h  # error: missing-conversion'
    with pytest.raises(AssertionError, match="should be unsafe"):
        verify(case_of(code, tmp_path, "unsafe-fix"), tmp_path, scripts)


def test_a_finding_that_a_large_project_lacks_fails(tmp_path):
    faulty = case_of('def f(d: "m", t: "s"): return d + t', tmp_path)
    reported = report(write(tmp_path / "src", faulty.files))
    with pytest.raises(AssertionError, match=r"missing faulty\.md:3"):
        verify_in_a_large_project(case_of("pass", tmp_path), reported, tmp_path / "large", [])


def test_a_mark_does_not_opt_its_module_in_to_rare_units(tmp_path, scripts):
    code = 'from typing import Annotated\ndef f(x: Annotated[float, "link"]):\n    x  # reveals: '
    verify(case_of(code + "unknown", tmp_path, "bare norun"), tmp_path / "plain", scripts)
    verify(case_of(code + "link", tmp_path, "norun"), tmp_path / "opted_in", scripts)


def case_of(code, folder, flags=""):
    document = folder / "faulty.md"
    document.write_text(f"## Faulty\n```python {flags}\n{code}\n```\n")
    (case,) = sections(document)
    return case

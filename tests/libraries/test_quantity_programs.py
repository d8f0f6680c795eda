"""On Pint and astropy quantities, the errors are the library's, and so are the converted numbers.

UNITCHECK_PROGRAMS sets how many functions are tried with each library; each has its number as its
seed.
"""

import json
import os
from collections import defaultdict

import pytest
from quantity_libraries import Astropy, Pint
from quantity_magnitudes import call, differ, magnitude_of
from quantity_programs import Program

from support.processes import unitcheck

COUNT = int(os.environ.get("UNITCHECK_PROGRAMS", "1000"))
RULES = {"incommensurable-units", "offset-unit-arithmetic"}
SHOWN = 8


class Module:
    """Functions in one file, and what `unitcheck check` says of each."""

    def __init__(self, folder, library, functions):
        lines, self.starts = library.header.splitlines(), []
        for function in functions:
            self.starts.append(len(lines))
            lines += function
        (folder / "programs.py").write_text("\n".join(lines) + "\n", encoding="utf-8")

        done = unitcheck("check", "--output-format", "json", cwd=folder)
        assert done.returncode in (0, 1), done.stderr
        on_line = defaultdict(list)
        for finding in json.loads(done.stdout):
            on_line[finding["line"] - 1].append(finding)
        assert min(on_line, default=len(lines)) >= self.starts[0], "a finding in the header"
        # For each function, its findings with the index of their line in it.
        self.findings = [
            [(index, one) for index in range(len(function)) for one in on_line[start + index]]
            for start, function in zip(self.starts, functions, strict=True)
        ]


@pytest.fixture(scope="module", params=[Pint, Astropy], ids=["pint", "astropy"])
def programs(request):
    library = request.param()
    return [Program(library, seed) for seed in range(COUNT)]


@pytest.fixture(scope="module")
def checked(programs, tmp_path_factory):
    """Each program with its findings."""
    functions = [program.lines() for program in programs]
    module = Module(tmp_path_factory.mktemp("quantities"), programs[0].library, functions)
    return list(zip(programs, module.findings, strict=True))


def error_lines(findings):
    return {line for line, one in findings if one["rule"] in RULES and one["severity"] == "error"}


def account(program, findings):
    """The source, with what the library did and what we said under the lines concerned."""
    lines = program.lines()
    if fault := program.fault:
        error = f"{type(fault.error).__name__}: {fault.error}"
        lines[program.raising_line()] += f"\n    # raises {error}"
    for line, finding in findings:
        lines[line] += f"\n    # we say {finding['rule']}: {finding['message']}"
    return "\n".join(lines + ["    # nothing raises"] * (not fault))


def by_kind(accounts):
    """The shortest account of each of the commonest kinds."""
    kinds = defaultdict(list)
    for kind, text in accounts:
        kinds[kind].append(text)
    commonest = sorted(kinds.items(), key=lambda pair: -len(pair[1]))[:SHOWN]
    return [f"{len(texts)} of {kind!r}:\n{min(texts, key=len)}" for kind, texts in commonest]


def fail(*paragraphs):
    pytest.fail("\n\n".join(paragraphs), pytrace=False)


def test_every_error_is_on_a_line_that_raises(checked):
    alarms = [
        account(program, findings)
        for program, findings in checked
        if error_lines(findings) - {program.raising_line()}
    ]
    if alarms:
        fail(f"{len(alarms)} have a false alarm; the shortest:", *sorted(alarms, key=len)[:SHOWN])


def test_nearly_every_line_that_raises_has_an_error(checked):
    raising = [(program, findings) for program, findings in checked if program.fault]
    assert 0.3 * COUNT < len(raising) < 0.8 * COUNT
    missed = [
        (program.fault.template, account(program, findings))
        for program, findings in raising
        if program.raising_line() not in error_lines(findings)
    ]
    if len(missed) > 0.05 * len(raising):
        fail(f"{len(missed)} of {len(raising)} lines that raise have no error", *by_kind(missed))


def test_a_magnitude_is_converted_as_the_library_would(programs, tmp_path):
    library = programs[0].library
    magnitudes = list(filter(None, map(magnitude_of, programs)))
    assert len(magnitudes) > 0.4 * COUNT
    module = Module(tmp_path, library, [magnitude.lines for magnitude in magnitudes])
    source = unitcheck("rewrite", "programs.py", cwd=tmp_path).stdout
    rewritten, namespace = source.splitlines(), {}
    exec(source, namespace)

    converted, wrong = 0, []
    for magnitude, start, findings in zip(magnitudes, module.starts, module.findings, strict=True):
        # `rewrite` keeps the number of each line.
        lines = rewritten[start : start + len(magnitude.lines)]
        if findings or lines[magnitude.body_start :] == magnitude.lines[magnitude.body_start :]:
            continue
        converted += 1
        if differ(got := call(namespace, magnitude.name), magnitude.expected):
            verdict = f"    # gives {got}, and {library.name} {magnitude.expected}"
            wrong.append("\n".join([*lines, verdict]))
    if wrong:
        fail(f"{len(wrong)} are silently wrong; the shortest:", *sorted(wrong, key=len)[:SHOWN])
    assert converted > 0.5 * len(magnitudes), f"only {converted} of {len(magnitudes)} are converted"

"""The decorator, `--fix` and `rewrite` must all give the numbers that Pint gives.

UNITCHECK_PROGRAMS sets how many programs are tried; each has its number as its seed.
"""

import json
import math
import os
import runpy
import warnings

import pint
import pytest

from support.processes import output_of, unitcheck
from support.programs import HELPERS, Program

COUNT = int(os.environ.get("UNITCHECK_PROGRAMS", "400"))


def results(namespace, program):
    return [namespace[program.name](*program.arguments, flag) for flag in (False, True)]


@pytest.fixture(scope="module", params=[False, True], ids=["automatic", "by hand"])
def programs(request):
    """Each program with Pint's results."""
    quantity = pint.UnitRegistry().Quantity
    found = {}
    for seed in range(COUNT):
        program = Program(seed, by_hand=request.param)
        namespace = {"Q": quantity}
        exec(HELPERS + program.pint_source(), namespace)
        found[program] = results(namespace, program)
    return found


def write(path, programs, decorator):
    sources = (program.source(decorator) for program in programs)
    path.write_text("\n".join(["from unitcheck import impunity", HELPERS, *sources]))


def disagreements(path, programs):
    namespace = runpy.run_path(str(path))
    faults = [
        f"{program.source('')}gives {got} for {program.arguments}, and Pint {expected}\n"
        for program, expected in programs.items()
        if not all(map(math.isclose, got := results(namespace, program), expected))
    ]
    return sorted(faults, key=len)


def verify(path, programs):
    if faults := disagreements(path, programs):
        pytest.fail(f"{len(faults)} differ in {path}; the shortest:\n{faults[0]}")


def test_decorator(programs, tmp_path):
    write(tmp_path / "programs.py", programs, "@impunity")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        verify(tmp_path / "programs.py", programs)
    rules = [each.message.rule for each in caught if each.message.rule != "manual-conversion"]
    # A multiplier may happen to be near the factor, as 2 is for knots.
    assert set(rules) <= {"assumed-unit"} and len(rules) <= COUNT / 100


def test_fix(programs, tmp_path):
    write(tmp_path / "programs.py", programs, "")
    assert disagreements(tmp_path / "programs.py", programs), "nothing here needs a fix"
    unitcheck("--fix", "--unsafe-fixes", cwd=tmp_path)
    verify(tmp_path / "programs.py", programs)
    assert json.loads(unitcheck("--output-format", "json", cwd=tmp_path).stdout) == []

    # Nothing is converted a second time.
    fixed = (tmp_path / "programs.py").read_text()
    (tmp_path / "decorated.py").write_text(fixed.replace("\n\ndef f", "\n@impunity\ndef f"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        verify(tmp_path / "decorated.py", programs)


def test_rewrite(programs, tmp_path):
    write(tmp_path / "programs.py", programs, "@impunity")
    rewritten = output_of(unitcheck("rewrite", "programs.py", cwd=tmp_path))
    assert "unitcheck" not in rewritten
    (tmp_path / "rewritten.py").write_text(rewritten)
    verify(tmp_path / "rewritten.py", programs)

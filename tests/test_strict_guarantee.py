"""A formula without a finding under --strict gives one result, whatever units its parameters have.

UNITCHECK_PROGRAMS sets how many formulas are tried; each has its number as its seed.
"""

import json
import math
import os

import pytest

from support.formulas import HEADER, Formula, in_units
from support.processes import unitcheck

COUNT = int(os.environ.get("UNITCHECK_PROGRAMS", "400"))
AMOUNTS = [
    (1.37, 2.91, 7.13, 0.83, 0.4, 12.0, 31.0, -7.0),
    (411.0, 0.23, 0.61, 95.0, 2.1, 3.0, -4.0, 18.0),
]


def outcome(function, units):
    try:
        return [
            function(*in_units(amounts, units), n, 1.3, flag)
            for amounts in AMOUNTS
            for n, flag in [(2, False), (3, True)]
        ]
    except (ArithmeticError, ValueError):
        return None


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """For each formula: its text, whether it has a finding, and whether its variants agree."""
    folder = tmp_path_factory.mktemp("formulas")
    formulas = [Formula(seed) for seed in range(COUNT)]
    lines, owners = HEADER.splitlines(), {}
    for formula in formulas:
        for index, units in enumerate(formula.variants()):
            for line in formula.lines(f"f{formula.seed}_{index}", units):
                lines.append(line)
                owners[len(lines)] = (formula.seed, index)
    (folder / "formulas.py").write_text("\n".join(lines) + "\n")

    findings = json.loads(unitcheck("--strict", "--output-format", "json", cwd=folder).stdout)
    reported = {owners.get(finding["line"]) for finding in findings}
    converted = {}
    exec(unitcheck("rewrite", "formulas.py", cwd=folder).stdout, converted)

    def result(formula):
        own, *others = (
            outcome(converted[f"f{formula.seed}_{index}"], units)
            for index, units in enumerate(formula.variants())
        )
        agree = own is None or all(
            other is not None and all(map(is_close, own, other)) for other in others
        )
        return "\n".join(formula.lines("f", formula.units)), (formula.seed, 0) in reported, agree

    return [result(formula) for formula in formulas]


def is_close(first, second):
    return math.isclose(first, second, rel_tol=1e-7)


def test_a_formula_without_a_finding_is_invariant(results):
    broken = [text for text, is_reported, agree in results if not is_reported and not agree]
    assert not broken, f"{len(broken)} differ; the shortest:\n{min(broken, key=len)}"


def test_many_formulas_differ_and_most_others_have_no_finding(results):
    invariant = [is_reported for _, is_reported, agree in results if agree]
    assert len(invariant) < 0.9 * COUNT
    assert invariant.count(False) > 0.6 * len(invariant)

"""The programs in examples/ check clean, and print what was worked out from their formulas."""

from pathlib import Path

import pytest

from support.processes import output_of, python, unitcheck

EXAMPLES = Path(__file__).parent.parent / "examples"


def test_they_check_clean():
    assert unitcheck("--error-on-warning", ".", cwd=EXAMPLES).returncode == 0


@pytest.mark.parametrize(
    ("name", "results"),
    [
        ("climb.py", ["576.4 kts", "108.5 nmi", "3.04 deg"]),
        ("heat_pump.py", ["106.4 kWh", "3.57", "8.34 EUR"]),
        ("infusion.py", ["8.9 h", "11.01 ug/mL", "6.69 ug/mL"]),
        ("skydiver.py", ["56.1 s", "131.3 mph"]),
    ],
)
def test_results(name, results):
    lines = output_of(python("-W", "error", name, cwd=EXAMPLES)).splitlines()
    assert [line.split(": ")[1] for line in lines] == results

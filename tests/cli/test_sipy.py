"""`.sipy` files through the command: places, rewritten code and the example."""

import json
from pathlib import Path

import pytest

from support.processes import output_of, python, unitcheck, write_files

EXAMPLES = Path(__file__).parents[2] / "examples"


def findings(tmp_path, text):
    """Each finding's rule, with the source text that it points at."""
    write_files(tmp_path, {"main.sipy": text})
    done = unitcheck("main.sipy", "--output-format", "json", cwd=tmp_path)
    lines = text.splitlines()
    return [
        (it["rule"], lines[it["line"] - 1][it["column"] - 1 : it["end_column"] - 1])
        for it in json.loads(done.stdout)
    ]


@pytest.mark.parametrize(
    ("text", "rule", "place"),
    [
        ("é = 20 °C; x = 1 m + 3 metrs", "unknown-unit", "metrs"),
        ("x = km(1 m), 3 dm/h + 5 kg", "incommensurable-units", "3 dm/h + 5 kg"),
        ("x = f'{1 m} {2 m + 3 s:.1f}'", "incommensurable-units", "2 m + 3 s"),
        ("x = 1 m, 2 ton", "ambiguous-unit", "ton"),
        ("t = 2\nx = 1 m, 3 m/t", "ambiguous-unit", "m/t"),
        ("x = 1 m\ny = (3 km + ?)", "syntax-error", "?"),
    ],
)
def test_findings_point_into_the_original(tmp_path, text, rule, place):
    assert findings(tmp_path, text) == [(rule, place)]


def test_an_ignore_comment_silences_a_warning_of_the_lowering(tmp_path):
    assert findings(tmp_path, "t = 2\nx = 3 m/t  # unitcheck: ignore[ambiguous-unit]") == []


def test_messages_never_show_lowered_code(tmp_path):
    write_files(tmp_path, {"main.sipy": "x = km/h(3 s)\ny = 2 m + 3 kg\nz = 20 °C * 2 m\n"})
    shown = unitcheck("main.sipy", cwd=tmp_path).stdout
    assert "x = km/h(3 s)" in shown
    assert "__" not in shown


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("°F(-40 °C)", -40),
        ("m(2 km) ** 2", 4e6),
        ("1 / s(2 minutes)", 1 / 120),
        ("cm(1 m + 1 ft,)", 130.48),
        ("m(\n1 km  # far\n)", 1000),
        ("3 km.real", 3),
        ("(-2 m) ** 2", 4),
        ("float(f'{m(3 km):.1f}')", 3000),
        ("m([x for x in [1 km]][0])", 1000),
        ("J/(kg*K)(1 cal/(g*K))", 4184),
        ("kg(200 kg * (5 %))", 10),
    ],
)
def test_rewritten_code_runs_alone(tmp_path, expression, value):
    write_files(tmp_path, {"main.sipy": f"print({expression})\n"})
    rewritten = output_of(unitcheck("rewrite", "main.sipy", cwd=tmp_path))
    assert rewritten.count("\n") == expression.count("\n") + 1
    assert float(output_of(python("-I", "-S", "-c", rewritten, cwd=tmp_path))) == pytest.approx(
        value
    )


def test_the_example():
    done = unitcheck("run", "braking.sipy", "90", cwd=EXAMPLES)
    assert done.stderr == ""
    assert output_of(done).splitlines() == [
        "From 90 km/h (56 mph), 3° downhill:",
        "  dry     63 m   206 ft",
        "  wet     91 m   299 ft",
        "  snowy  236 m   775 ft",
        "468 kJ heat the brakes to 56 °C",
    ]

"""The projects that the benchmarks check."""

import json
import re
from pathlib import Path

from support.processes import output_of, python, unitcheck

GENERATOR = Path(__file__).parent.parent / "benches" / "generate.py"


def test_it_is_sound_and_its_units_are_followed(tmp_path):
    output_of(python(GENERATOR, tmp_path, "--modules", 12, cwd=tmp_path))
    assert json.loads(output_of(unitcheck("--output-format", "json", cwd=tmp_path))) == []
    output_of(python("-W", "error", "-c", "import plant.system_00.inlet_0000", cwd=tmp_path))

    # Silence would prove nothing if the checker lost the units on the way to each `return`.
    module = tmp_path / "plant/system_00/inlet_0000.py"
    text, count = re.subn(r"(?m)^\) -> \w+:", ') -> Annotated[float, "A"]:', module.read_text())
    module.write_text(text)
    findings = json.loads(unitcheck("--output-format", "json", module, cwd=tmp_path).stdout)
    lines = text.split("\n")
    assert sum("return" in lines[each["line"] - 1] for each in findings) == count > 10


def test_the_dense_one_is_sound_and_needs_its_conversions(tmp_path):
    output_of(python(GENERATOR.with_name("dense.py"), tmp_path, "--modules", 3, cwd=tmp_path))
    assert json.loads(output_of(unitcheck("--output-format", "json", cwd=tmp_path))) == []

    module = tmp_path / "plant/system_00/inlet_0000.py"
    text, count = re.subn("@impunity\n", "", module.read_text())
    module.write_text(text)
    findings = json.loads(unitcheck("--output-format", "json", module, cwd=tmp_path).stdout)
    assert {each["rule"] for each in findings} == {"missing-conversion"}
    assert len(findings) > 3 * count > 100

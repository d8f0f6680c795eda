"""Two released projects that use the `impunity` package, with only that import changed."""

import json
import re
import tarfile
from xml.etree import ElementTree

import pytest

from support.processes import output_of, python, unitcheck

pytestmark = pytest.mark.network

NUMBER = re.compile(r"-?\d+\.\d*")


def ported(name, version, folder):
    download = ["download", "--quiet", "--no-deps", "--no-binary", name, f"{name}=={version}"]
    output_of(python("-m", "pip", *download, cwd=folder))
    with tarfile.open(folder / f"{name}-{version}.tar.gz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    project = folder / f"{name}-{version}"
    for path in project.rglob("*.py"):
        old, new = b"from impunity import impunity", b"from unitcheck import impunity"
        path.write_bytes(path.read_bytes().replace(old, new))
    return project


@pytest.fixture(scope="module")
def pitot(tmp_path_factory):
    return ported("pitot", "0.3.2", tmp_path_factory.mktemp("pitot"))


@pytest.fixture(scope="module")
def impunity(tmp_path_factory):
    return ported("impunity", "1.0.5", tmp_path_factory.mktemp("impunity"))


def run_tests(project):
    """Gives the number that pass and the names of the others."""
    options = ["-o", "addopts=", "-o", "pythonpath=src", "--junit-xml=results.xml"]
    python("-m", "pytest", *options, "tests", cwd=project)
    cases = list(ElementTree.parse(project / "results.xml").iter("testcase"))
    others = sorted(case.get("name") for case in cases if len(case))
    return len(cases) - len(others), others


def findings(project, path):
    """Each as (file, rule, text of the line)."""
    return [
        (
            (project / item["path"]).name,
            item["rule"],
            (project / item["path"]).read_text(encoding="utf-8").split("\n")[item["line"] - 1],
        )
        for item in json.loads(unitcheck("--output-format", "json", path, cwd=project).stdout)
    ]


def test_pitot_passes_its_tests(pitot):
    assert run_tests(pitot) == (20, [])


def test_pitot_declares_three_lengths_dimensionless(pitot):
    lapse_rate, *errors = sorted(findings(pitot, "src"))
    assert [each[:2] for each in errors] == [("isa.py", "incommensurable-units")] * 3
    assert all("delta" in line for _, _, line in errors)
    # The only warning is of the bare 0.0065 in `288.15 - 0.0065 * h`.
    assert lapse_rate[:2] == ("isa.py", "hidden-unit-constant")


def test_impunity_passes_its_tests_but_for_those_of_its_log(impunity):
    of_its_log = [
        "test_addition_wrong",
        "test_assign_incompatible_unit",
        "test_empty_return",
        "test_operation_list",
        "test_ternary_ko",
    ]
    assert run_tests(impunity) == (40, of_its_log)


def test_impunity_sample_prints_the_numbers_in_its_comments(impunity):
    sample = "scripts/sample_code.py"
    done = python(sample, cwd=impunity)
    printed = [float(number) for number in NUMBER.findall(output_of(done))]
    comments = re.findall(r"^    # ([\[\d].*)", (impunity / sample).read_text("utf-8"), re.M)
    promised = [float(number) for number in NUMBER.findall(" ".join(comments))]
    assert printed == pytest.approx(promised, rel=1e-8)
    assert printed[0] == pytest.approx(653.9753225425684, rel=1e-13)

    ((_, rule, line),) = findings(impunity, sample)
    assert (rule, "GAMMA * R" in line) == ("incommensurable-units", True)
    assert done.stderr.count("[incommensurable-units]") == 1

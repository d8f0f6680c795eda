"""scripts/ecosystem, on small packages that are put into its cache."""

import ast
import os
import sys
from pathlib import Path

import pint
import pytest

from support.processes import output_of, python, unitcheck, write_files

sys.path.insert(0, str(Path(__file__).parent.parent))

from ecosystem import annotate, by_hand, docstrings, packages, units

ROOT = Path(__file__).parent.parent
pytestmark = pytest.mark.skipif(os.name != "posix", reason="the script is for POSIX systems")


def formula(name, parameters, result, body, example=""):
    """A function with a NumPy docstring. `parameters` is {name: unit}."""
    entries = "".join(
        f"    {parameter} : float\n        Something, [{unit}]\n"
        for parameter, unit in parameters.items()
    )
    return (
        f'def {name}({", ".join(parameters)}):\n    """A formula.\n\n'
        f"    Parameters\n    ----------\n{entries}\n"
        f"    Returns\n    -------\n    result : float\n        The result, [{result}]\n\n"
        f'    Examples\n    --------\n    {example}\n    """\n    {body}\n'
    )


FORMULAS = "\n".join(
    [
        "import math\nTABLE = {}\nTABLE['fit'] = math.log1p",
        formula("speed", {"d": "m", "t": "s"}, "km/h", "return d / t"),
        formula("warmer", {"t": "C", "dT": "K"}, "C", "return t + dT"),
        formula("faulty", {"d": "m", "t": "s"}, "m", "return d + t"),
        formula("weight", {"mass": "kg"}, "N", "return 9.81 * mass"),
        formula("fitted", {"d": "m"}, "m", "return TABLE['fit'](d)"),
        formula("inches", {"d": "m"}, "m", "return TABLE['fit'](d / 0.0254)"),
        formula("named", {"d": "m"}, "m", "return TABLE[d]"),
        formula("picky", {"d": "m"}, "m", "return {7: 2}[d]", ">>> x = 7\n    >>> picky(x)"),
        formula("vague", {"d": "various"}, "m", "return d"),
    ]
)
# A build that can differ from the real one, and knows --strict only as a mark in the source.
BUILD = """\
#!{python}
import json, subprocess, sys
arguments = [word for word in sys.argv[1:] if word != "--strict"]
if "--help" in arguments:
    sys.exit(print({help!r}))
if "--strict" in sys.argv and not {help!r}:
    sys.exit(2)
done = subprocess.run([sys.executable, "-m", "unitcheck", *arguments], capture_output=True)
if arguments[0] == "check":
    items = [item for item in json.loads(done.stdout) if item["rule"] != {without!r}]
    for line, text in enumerate(open("sample.py"), start=1):
        if "--strict" in sys.argv and {unverified!r} in text:
            items.append(dict(path="sample.py", line=line, column=1, severity="warning",
                              rule="unverified-unit", message="lost", fix=None))
    print(json.dumps(items))
sys.exit(done.returncode)
"""


@pytest.fixture
def build(tmp_path):
    def make(name="build", without="", unverified=""):
        path = tmp_path / name
        options = {"without": without, "unverified": unverified}
        path.write_text(
            BUILD.format(python=sys.executable, help=unverified and "--strict", **options)
        )
        path.chmod(0o755)
        return path

    return make


@pytest.fixture
def ecosystem(tmp_path):
    def run(*arguments, source=FORMULAS):
        files = {"list": "sample==1.0 formulas\n", "cache/downloads/sample-1.0/sample.py": source}
        write_files(tmp_path, files)
        options = ["--list", "list", "--cache", "cache", "--python", sys.executable]
        env = {"PYTHONPATH": str(ROOT), "PIP_NO_INDEX": "1"}
        return python("-m", "ecosystem", *options, *arguments, cwd=tmp_path, env=env)

    return run


def totals(output):
    rows = [line.split() for line in output.splitlines()]
    (total,) = (index for index, row in enumerate(rows) if row[:1] == ["total"])
    return dict(zip(rows[total - 2], rows[total][1:], strict=True))


def subjects(output, kind):
    rows = (line.partition(f" {kind} ")[2] for line in output.splitlines() if "sample.py:" in line)
    return [row for row in rows if row]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Diameter, [m]", "m"),
        ("Ratio, from [1]_ and in [0, 1], [-]", "1"),
        ("[W/m/K]", "W/(m*K)"),
        ("[W/mK]", "W/(m*K)"),
        ("[W/m2-k]", "W/(m^2*K)"),
        ("[J/kg K]", "J/(kg*K)"),
        ("[m^2*K/W]", "m^2*K/W"),
        ("[(W/m^2)/C/(m/s)]", "W*s/(m^3*delta_degC)"),
        ("[Wm⁻²nm⁻¹]", "W/(m^2*nm)"),
        ("[MJ m-2 d-1]", "MJ/(m^2*day)"),
        ("[ms-1]", "m/s"),
        ("[ms]", "ms"),
        ("[s/m^(1/3)]", "s/m^(1/3)"),
        ("[mole fraction]", "1"),
        ("Air temperature [C]", "degC"),
        ("Air temperature [°C]", "degC"),
        ("Temperature in degrees C.", "degC"),
        ("Temperature difference [C]", "delta_degC"),
        ("[kPa °C-1]", "kPa/delta_degC"),
        ("Stored charge [C]", "coulomb"),
        ("Tilt in degrees from horizontal", "deg"),
        ("Weight (:math:`w[i]`) [:math:`kN/m3`]", "kN/m^3"),
        ("Speed, [m/s] or [ft/s]", None),
        ("Height in ft or m", None),
        ("Activity [met]", None),
        ("Peak [g]", None),
        ("Angle [0-90]", None),
        ("Given in order", None),
        ("[m/]", None),
        ("[(m]", None),
    ],
)
def test_the_unit_of_a_description(text, unit):
    found = docstrings.Entry("x", "float", text).unit()
    assert (found and str(found)) == unit


def test_other_units_hold_the_same_quantity_by_pint():
    registry = pint.UnitRegistry()
    registry.define("delta_K = kelvin")
    for text in [*units.TABLE, "W/(m^2*K)", "1/K", "m^0.5/s", "V/C"]:
        unit = units.parse(text + "*1" * (text == "g"))
        for other in unit.others():
            source, target = ("" if one == "1" else one for one in (str(unit), other.unit))
            wanted = registry.Quantity(7.0, source).to(target).magnitude
            assert 7 * other.factor + other.offset == pytest.approx(wanted, rel=1e-9), text


def test_unitcheck_knows_every_unit_of_the_table(tmp_path):
    names = {name for symbol, row in units.TABLE.items() for name in (symbol, *row.others)}
    code = "".join(f'x{index}: Annotated[float, "{name}"]\n' for index, name in enumerate(names))
    write_files(tmp_path, {"a.py": f"{annotate.IMPORTS}\n{code}"})
    assert output_of(unitcheck("--output-format", "concise", cwd=tmp_path)) == ""


@pytest.mark.parametrize(
    ("docstring", "body", "header"),
    [
        (
            "Args:\n    d: Depth [m]\n    n (int): N\n    t: Time in s.\nReturns:\n    In [m/s]",
            "d / t",
            "(d: <m>, n: int, t: <s> | None=None, how='fast') -> <m/s>",
        ),
        (
            ":param d: [m]\n:param n: [-]\n:param t: [s]\n:type t: list[float]\n:return: A speed",
            "{'v [m/s]': d}",
            "(d: <m>, n: <1>, t: list[<s>] | None=None, how='fast') -> f_Result",
        ),
        (
            "Parameters\n---\nd, n, t : float\n    [m]\nReturns\n---\na\n    [m]\nb\n    [-]",
            "d, 1",
            "(d: <m>, n: <m>, t: <m> | None=None, how='fast') -> tuple[<m>, <1>]",
        ),
        ("Args:\n    d: [m]\n    n: No unit\n    t: [s]\nReturns:\n    [m]", "d", None),
        ("Args:\n    d: [m]\n    n: [-]\n    t: [s]\nReturns:\n    A depth", "d", None),
        ("Args:\n    d: [m]\n    n: [-]\n    t: [s]\nReturns:\n    [m]", "d, t", None),
    ],
)
def test_a_docstring_becomes_annotations(docstring, body, header):
    source = (
        f"@other\ndef f(d, n,\n      t=None, how='fast'):\n    {docstring!r}\n    return {body}\n"
    )
    text, placed = annotate.annotate("a.py", source)
    if header is None:
        assert (text, placed) == (source, [])
        return
    short = text.replace('Annotated[float, "', "<").replace('"]', ">")
    assert f"@other\n@impunity\ndef f{header}:\n" in short
    function = ast.parse(text).body[-1]
    assert placed[0].lines == range(function.lineno, function.end_lineno + 1)


@pytest.mark.parametrize(
    ("unit", "body", "found"),
    [
        ("m", "x / INCH", "INCH"),
        ("deg", "sine(x)", "radians in sine"),
        ("C", "x + 273.15", "273.15"),
        ("C", "x * 273.15", None),
        ("s", "x / INCH", None),
        ("m", "x + 1000", None),
    ],
)
def test_a_conversion_by_hand(unit, body, found):
    names = by_hand.Names([ast.parse("INCH = 2.54 / 100\ndef sine(a): return sin(radians(a))")])
    _, (placed,) = annotate.annotate("a.py", formula("f", {"x": unit}, "-", f"return {body}"))
    assert names.conversion_in(placed) == found


def test_the_list_has_the_groups_that_the_docs_name():
    listed = packages.read(ROOT / "ecosystem/packages.txt")
    (ht,) = (one for one in packages.select(listed, ["formulas"]) if one.name == "ht")
    assert [need.name for need in ht.needs] == ["fluids"]
    assert ht not in packages.select(listed, ["science"])


@pytest.mark.parametrize("prefix", ["", "quantities-"])
def test_no_package_is_both_tuned_on_and_held_out(prefix):
    listed = packages.read(ROOT / "ecosystem/packages.txt")
    tuned = packages.select(listed, [f"{prefix}tune"])
    assert not [one.name for one in tuned if f"{prefix}measure" in one.groups]


def test_two_builds_print_what_differs(ecosystem, build):
    source = 'def f(h: "ft", t: "s") -> "m":\n    h + t\n    return h\n'
    old = build("old", without="missing-conversion")
    output = output_of(ecosystem(old, build(), source=source))
    finding, fix, code = output.splitlines()[:3]
    assert finding.startswith("+ sample.py:3 error missing-conversion")
    assert fix.startswith("+ sample.py:3 fix safe") and "0.3048" in fix
    assert code.strip() == "return h" and "incommensurable" not in output
    assert totals(output) == {"error": "1>2", "warning": "0", "unverified": "0", "fix": "0>1"}
    assert "- sample.py:3 error" in output_of(ecosystem(build(), old, source=source))
    assert "sample.py:2 error incommensurable" in output_of(ecosystem(old, source=source))


def test_formulas_with_their_edits_and_findings(ecosystem, build, tmp_path):
    output = output_of(ecosystem("--annotate", build(), "--details=all", "--show=silent-edit"))
    assert subjects(output, "silent-edit") == ["in speed: return d / t * 3.6"]
    assert not subjects(output, "error")
    (error,) = subjects((tmp_path / "all").read_text(), "error")
    assert "in faulty" in error
    wanted = {"formulas": "8", "edited": "1", "silently": "1", "faulted": "1", "warned": "1"}
    assert wanted.items() <= totals(output).items()


def test_an_edit_beside_a_finding_is_not_silent(ecosystem, build):
    source = formula("f", {"d": "km", "t": "s"}, "m", "d + t\n    return d")
    output = output_of(ecosystem("--annotate", build(), source=source))
    assert subjects(output, "edit") == ["in f: return d * 1000.0"]
    assert totals(output)["silently"] == "0"


def names_in(output, kind):
    return {subject.partition("(")[0].partition(":")[0] for subject in subjects(output, kind)}


def test_variants_that_give_another_result(ecosystem, build):
    output = output_of(ecosystem("--invariance", build()))
    assert names_in(output, "silent") == {"fitted", "inches"}
    assert names_in(output, "reported") == {"faulty", "weight"}
    # `picky` runs with its example alone, and a step so sharp is not held against it.
    assert names_in(output, "uncalled") == {"named", "picky"}
    assert {"called": "6", "differ": "4", "variants": "10"}.items() <= totals(output).items()


def test_the_example_gives_the_arguments(ecosystem, build):
    example = ">>> x = 7000\n    >>> f(d=x)"
    source = formula("f", {"d": "m"}, "m", "return eval('d') if d > 5000 else 0", example)
    (variant,) = subjects(output_of(ecosystem("--invariance", build(), source=source)), "silent")
    assert variant.startswith("f(d: m as ft)") and variant.endswith("at d=7000.0")


def test_the_guarantee(ecosystem, build):
    output = output_of(ecosystem("--invariance", "--strict", build(unverified="t + dT")))
    assert names_in(output, "broken") == {"fitted"}
    assert names_in(output, "by-hand") == {"inches"}
    assert subjects(output, "noise") == ["unverified-unit@1 in warmer: lost"]
    assert output.endswith("clean: 50.0%\n")

    old, new = build("old"), build("new", unverified="TABLE['fit'](")
    done = ecosystem("--invariance", "--strict", old, new)
    assert "old has no --strict" in done.stderr and "new has no" not in done.stderr
    assert {"broken": "1>0", "clean": "2"}.items() <= totals(output_of(done)).items()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--only", "nothing"], "no package or group `nothing`"),
        (["--show", "broken"], "no kind `broken`"),
        (["--list", "cache/downloads/sample-1.0/sample.py"], "sample.py:1: expected NAME==VERSION"),
        (["./missing"], "`./missing` is not an executable"),
    ],
)
def test_bad_input_is_named(arguments, complaint, ecosystem, build):
    done = ecosystem(build(), *arguments)
    assert done.returncode == 2 and complaint in done.stderr


def test_recall_counts_only_right_conversions_between_two_stated_ends(ecosystem, build):
    source = """
        import math

        def wait(delay, timeout_ms, bearing_deg, x_min, other):
            '''Waits.

            :param delay: The delay in seconds.
            '''
            delay_ms = int(delay * 1000)
            bearing_rad = math.radians(
                bearing_deg
            )
            x_s = x_min * 60
            wrong_s = timeout_ms * 1000
            unnamed_s = other / 1000
            return dict(timeout_s=timeout_ms / 10**3)
    """
    output = output_of(ecosystem("--recall", build(), source=source))
    assert subjects(output, "found") == [
        "delay * 1000",
        "math.radians(bearing_deg)",
        "timeout_ms / 10 ** 3",
    ]
    assert subjects(output, "missed") == ["x_min * 60"]
    assert output.endswith("found: 75.0%\n")

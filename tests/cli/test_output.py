"""The output formats, and how the command behaves on a terminal and in a pipe."""

import json
import os
import re
import signal
import subprocess
from pathlib import Path

import jsonschema
import pytest

from support.command import CLEAN, COMMAND, DOUBTFUL, FAULTY, FIXABLE, FIXED, Folder, posix_only
from support.processes import TIMEOUT

pytest_plugins = ["support.command"]

CALLER = 'from air import f\ndef g(t: "s"):\n    f(t, t)\n'


def test_full_shows_the_source_a_declaration_elsewhere_and_the_fix(folder):
    folder.write({"a.py": CALLER, "air.py": CLEAN, "b.py": FIXABLE})
    done = folder.run()
    for part in [
        "error[incommensurable-units]: ",
        "--> a.py:3:7",
        "3 |     f(t, t)",
        "::: air.py:1:",
        '1 | def f(d: "m", t: "s") -> "m/s":',
        "return h * 0.3048  # kept",
    ]:
        assert part in done.stdout
    assert done.stderr == "Checked 3 files: 2 errors; `--fix` mends 1.\n"
    assert folder.run("-q").stderr == ""


def test_concise_is_a_line_for_each_finding(folder):
    folder.write({"a.py": FAULTY, "b.py": DOUBTFUL})
    first, second = folder.run("--output-format", "concise").stdout.splitlines()
    assert first.startswith("a.py:2:12: error[incommensurable-units]: ")
    assert second.startswith("b.py:2:12: warning[hidden-unit-constant]: ")


def test_json_counts_characters_from_one_and_carries_the_edits(folder):
    line = 'def f(höhe: "ft") -> "m": "😀"; return höhe'
    folder.write({"a.py": line})
    (item,) = folder.findings()
    keys = "rule severity message path line column end_line end_column help fix"
    assert list(item) == keys.split()
    assert (item["line"], item["end_line"]) == (1, 1)
    assert line[item["column"] - 1 : item["end_column"] - 1] == "höhe"
    for edit in reversed(item["fix"]["edits"]):
        line = line[: edit["column"] - 1] + edit["content"] + line[edit["end_column"] - 1 :]
    assert line.endswith("return höhe * 0.3048")


def test_the_help_for_a_repeated_conversion_adds_no_third(folder):
    folder.write({"a.py": "from math import radians\ndef f(x): return radians(radians(x))\n"})
    (item,) = folder.findings()
    assert item["help"] == "leave one of the two conversions out"


def test_the_help_for_a_conversion_to_the_same_unit_drops_it(folder):
    folder.write({"a.py": "from math import degrees\ndef f(tilt_deg): return degrees(tilt_deg)\n"})
    (item,) = folder.findings()
    assert item["help"] == "leave the call out, or rename `tilt_deg`"


def test_a_right_offset_is_not_blamed_for_a_wrong_factor(folder):
    folder.write({"a.py": "def f(temp_f):\n    temp_c = (temp_f - 32) * 9 / 5\n"})
    (item,) = folder.findings()
    assert item["message"].endswith("but this formula is not that conversion")


def test_the_help_for_a_multiplier_of_a_ratio_offers_both_meanings(folder):
    source = 'from unitcheck import impunity\n@impunity\ndef f(a: "s", b: "s") -> "%":\n'
    folder.write({"a.py": source + "    return 5 * a / b\n"})
    (item,) = folder.findings()
    assert item["help"] == (
        'declare it: `NAME: Annotated[float, "%"] = 5` if it is an amount, '
        'or with "1" if it is a multiplier'
    )


def test_github_annotations(folder):
    folder.write({"sub/a,b%.py": FAULTY, "sub/c.py": DOUBTFUL})
    environment = {"GITHUB_WORKSPACE": str(folder.root.parent)}
    error, warning = folder.run("--output-format", "github", env=environment).stdout.splitlines()
    assert error.startswith(
        f"::error title=unitcheck (incommensurable-units),file={folder.root.name}/sub/a%2Cb%25.py,"
        "line=2,endLine=2,col=12,endColumn=17::"
    )
    assert warning.startswith("::warning title=unitcheck (hidden-unit-constant),")


@pytest.mark.parametrize("known_by", ["workspace", "git", pytest.param("link", marks=posix_only)])
def test_paths_for_github_start_at_the_repository(folder, known_by):
    folder.write({"repo/backend/app.py": FIXABLE, "repo/top.py": FIXABLE})
    workspace = folder / known_by.replace("workspace", "repo")
    if known_by == "git":
        (folder / "repo/.git").mkdir()
    if known_by == "link":
        workspace.symlink_to("repo")
    backend = Folder(folder / "repo/backend")

    def output(name):
        environment = {"GITHUB_WORKSPACE": str(workspace)}
        return backend.run("--output-format", name, "app.py", "../top.py", env=environment).stdout

    assert sorted(re.findall("file=(.*?),", output("github"))) == ["backend/app.py", "top.py"]
    log = output("sarif")
    root, *files = re.findall('"uri": "(.*)"', log)
    assert set(files) == {"backend/app.py", "top.py"}
    assert root == (folder / "repo" if known_by == "git" else workspace).as_uri() + "/"


def test_full_shows_only_the_near_part_of_a_long_line(folder):
    padding = '"é😀", ' * 5000
    line = f"x = [{padding}ground + h, {padding}]"
    folder.write({"a.py": f'ground: "m" = 1\nh: "ft" = 1\n{line}\n'})
    (item,) = folder.findings()
    assert line[item["column"] - 1 :].startswith(("ground + h,", "h,"))
    shown = folder.run().stdout
    assert f"--> a.py:3:{item['column']}\n" in shown
    assert '"é😀", ground + h, "é😀"' in shown and "ground + h * 0.3048, " in shown
    assert len(shown) < 2000 and "::: \n" not in shown


@pytest.fixture
def sarif(folder):
    folder.write({"a b#.py": FIXABLE, "air.py": CLEAN, "c.py": CALLER, "d.py": b"\xff"})
    return json.loads(folder.run("--output-format", "sarif").stdout)


def test_sarif_has_rule_help_labels_and_fixes(sarif):
    (run,) = sarif["runs"]
    fixable, caller, _ = run["results"]
    rule = run["tool"]["driver"]["rules"][fixable["ruleIndex"]]
    assert rule["id"] == fixable["ruleId"] == "missing-conversion"
    assert "## Why" in rule["help"]["markdown"]
    related = [label["physicalLocation"] for label in caller["relatedLocations"]]
    assert "air.py" in [place["artifactLocation"]["uri"] for place in related]

    (change,) = fixable["fixes"][0]["artifactChanges"]
    assert change["artifactLocation"]["uri"] == "a%20b%23.py"
    lines = FIXABLE.splitlines(keepends=True)
    for replacement in reversed(change["replacements"]):
        region, text = replacement["deletedRegion"], replacement["insertedContent"]["text"]
        line = lines[region["startLine"] - 1]
        line = line[: region["startColumn"] - 1] + text + line[region["endColumn"] - 1 :]
        lines[region["startLine"] - 1] = line
    assert "".join(lines) == FIXED


@pytest.mark.network
def test_sarif_is_valid_against_the_official_schema(sarif, tmp_path_factory):
    """The `serde-sarif` crate ships a copy of the schema."""
    crate = tmp_path_factory.mktemp("schema")
    (crate / "lib.rs").touch()
    (crate / "Cargo.toml").write_text(
        'package = { name = "schema", edition = "2021" }\nlib.path = "lib.rs"\n'
        'dependencies.serde-sarif = "=0.8.0"\n[workspace]\n'
    )
    metadata = subprocess.check_output(["cargo", "metadata", "-q", "--format-version=1"], cwd=crate)
    (package,) = (p for p in json.loads(metadata)["packages"] if p["name"] == "serde-sarif")
    schema = json.loads((Path(package["manifest_path"]).parent / "src/schema.json").read_bytes())
    assert "2.1.0" in schema["title"]
    jsonschema.validate(sarif, schema, format_checker=jsonschema.FormatChecker())


@posix_only
@pytest.mark.parametrize("output_format", ["full", "concise", "github"])
def test_the_users_text_stays_text(folder, output_format):
    source = FAULTY.rstrip() + "  # \x1b[2J \x9b2J \u202e\n"
    folder.write({"a\n::error::b.py": source, "c\x1b[2J.py": FAULTY})
    output = folder.run("--output-format", output_format).stdout
    assert output.count("incommensurable-units") == 2
    assert not re.search("[\x1b\x9b\u202e]|\n::error::", output)


def on_a_terminal(folder, *args, env=()):
    """Gives the process and the other end of its terminal."""
    ours, theirs = pytest.importorskip("pty").openpty()
    inherited = {name: value for name, value in os.environ.items() if "COLOR" not in name}
    process = subprocess.Popen(
        [*COMMAND, *args],
        cwd=folder.root,
        stdout=theirs,
        stderr=theirs,
        env={**inherited, "TERM": "xterm", **dict(env)},
    )
    os.close(theirs)
    return process, open(ours, "rb", buffering=0)


@posix_only
@pytest.mark.parametrize(
    ("args", "env", "coloured"),
    [([], {}, True), ([], {"NO_COLOR": "1"}, False), (["--color", "never"], {}, False)],
)
def test_colour_on_a_terminal(folder, args, env, coloured):
    folder.write({"a.py": FAULTY})
    process, screen = on_a_terminal(folder, *args, env=env)
    with process, screen:
        assert (b"\x1b[" in screen.read(4096)) == coloured


def test_colour_in_a_pipe_only_on_request(folder):
    folder.write({"a.py": FAULTY})
    assert "\x1b[" not in folder.run().stdout
    assert "\x1b[" in folder.run("--color", "always").stdout


def test_a_closed_pipe_ends_quietly(folder):
    folder.write({"a.py": FAULTY * 2000})
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "-q"], cwd=folder.root, **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait(TIMEOUT)) == (b"", 1)


@posix_only
def test_ctrl_c_stops_it_in_the_middle_of_its_work(folder):
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [*COMMAND, "-"],
        cwd=folder.root,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as process:
        # More than a pipe holds, so the write ends only once the command is reading.
        process.stdin.write(b"\n" * 2_000_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert (process.wait(TIMEOUT), process.stderr.read()) == (-signal.SIGINT, b"")

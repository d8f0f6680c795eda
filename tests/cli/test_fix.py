"""`--fix` and `--diff`: what is written, and that nothing is lost."""

import json
import os
import stat
import subprocess

import pytest

from support.command import FAULTY, FIXABLE, FIXED, posix_only

pytest_plugins = ["support.command"]


def test_fix_reports_what_remains_and_a_second_run_changes_nothing(folder):
    folder.write({"a.py": FIXABLE + FAULTY})
    done = folder.run("--fix", "--output-format", "concise")
    assert done.returncode == 1
    assert done.stdout.startswith("a.py:4:12: error[incommensurable-units]")
    assert "Fixed 1 finding in 1 file" in done.stderr
    before = (folder / "a.py").stat()
    folder.run("--fix")
    assert (folder / "a.py").stat().st_mtime_ns == before.st_mtime_ns
    assert folder.contents() == {"a.py": (FIXED + FAULTY).encode()}


ASSUMED = 'def piston(stroke: "mm", n: "rpm") -> "m/s":\n    return 2 * stroke * n\n'


def test_a_conversion_that_rests_on_an_assumption_is_held_back(folder):
    folder.write({"a.py": ASSUMED + FIXABLE})
    assert "`--fix` mends 1.\n`--fix` holds back 1 fix that rests" in folder.run().stderr
    shown = folder.run("--diff")
    assert "stroke" not in "".join(line for line in shown.stdout.splitlines() if line[0] == "+")
    assert "Held back 1 fix" in shown.stderr
    done = folder.run("--fix")
    assert done.returncode == 1
    assert "if a turn counts as 2 pi radians" in done.stdout and "is unsafe" in done.stdout
    assert "Fixed 1 finding" in done.stderr and "Held back 1 fix" in done.stderr
    assert folder.contents() == {"a.py": (ASSUMED + FIXED).encode()}


def test_unsafe_fixes_are_written_when_asked_for(folder):
    folder.write({"a.py": ASSUMED + FIXABLE})
    done = folder.run("--fix", "--unsafe-fixes")
    assert done.returncode == 0 and "Fixed 2 findings" in done.stderr
    assert "Held back" not in done.stderr
    namespace = {}
    exec((folder / "a.py").read_text(), namespace)
    assert namespace["piston"](100, 60) == pytest.approx(1.256637)


def test_a_rule_that_is_off_lets_no_unsafe_fix_through(folder):
    tentative = 'def f(a: "ft", b: "ft", k) -> "m^2":\n    return a * b * k\n'
    folder.write({"a.py": tentative + ASSUMED + FIXABLE})
    folder.run("--fix", "--ignore", "assumed-unit")
    assert folder.contents() == {"a.py": (tentative + ASSUMED + FIXED).encode()}


def test_json_and_sarif_tell_safe_fixes_from_unsafe_ones(folder):
    folder.write({"a.py": ASSUMED + FIXABLE})
    assert [item["fix"]["applicability"] for item in folder.findings()] == ["unsafe", "safe"]
    results = json.loads(folder.run("--output-format", "sarif").stdout)["runs"][0]["results"]
    assert [one["fixes"][0]["properties"]["applicability"] for one in results] == ["unsafe", "safe"]


def test_git_applies_the_diff_and_gets_what_fix_writes(folder):
    files = {
        "plain.py": FIXABLE + "x = 1\n" * 20 + FIXABLE,
        "a folder/with spaces.py": FIXABLE,
        "höhe.py": "\ufeff" + FIXABLE,
        "crlf.py": FIXABLE.replace("\n", "\r\n").encode(),
        "cr.py": FIXABLE.replace("\n", "\r").encode(),
        "unended.py": FIXABLE.rstrip(),
        "latin.py": f"# coding: latin-1 °\n{FIXABLE}".encode("latin-1"),
    }
    if os.name == "posix":
        files['quote"\ttab.py'] = FIXABLE
    folder.write(files)
    original = folder.contents()
    done = folder.run_bytes("--diff")
    assert (done.returncode, folder.contents()) == (1, original)

    apply = ["git", "-c", "core.autocrlf=false", "apply"]
    subprocess.run(apply, input=done.stdout, cwd=folder.root, check=True)
    patched = folder.contents()
    assert patched == {
        name: content.replace(b"return h", b"return h * 0.3048")
        for name, content in original.items()
    }
    folder.write(original)
    assert folder.run("--fix").returncode == 0
    assert folder.contents() == patched
    assert folder.run("--diff").stdout == ""


@posix_only
def test_permissions_and_links_stay(folder):
    folder.write({"real/a.py": FIXABLE})
    (folder / "real/a.py").chmod(0o751)
    (folder / "link.py").symlink_to("real/a.py")
    assert "--- a/real/a.py" in folder.run("--diff", "link.py").stdout
    assert folder.run("--fix", "link.py").returncode == 0
    assert (folder / "link.py").is_symlink()
    assert (folder / "real/a.py").read_text() == FIXED
    assert stat.S_IMODE((folder / "real/a.py").stat().st_mode) == 0o751


def test_a_read_only_file_is_left_and_the_others_are_fixed(folder):
    folder.write({"a.py": FIXABLE, "b.py": FIXABLE})
    (folder / "a.py").chmod(0o444)
    done = folder.run("--fix")
    assert done.returncode == 2
    assert "`a.py` was not fixed: it is read-only" in done.stderr
    assert "missing-conversion" in done.stdout
    assert folder.contents() == {"a.py": FIXABLE.encode(), "b.py": FIXED.encode()}


def test_a_write_that_fails_half_way_leaves_the_file_whole(folder):
    resource = pytest.importorskip("resource")
    folder.write({"a.py": FIXABLE + "x = 1\n" * 1000})
    before = folder.contents()
    done = folder.run_bytes(
        "--fix",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert done.returncode == 2
    assert b"`a.py` was not fixed: file too large" in done.stderr
    assert folder.contents() == before

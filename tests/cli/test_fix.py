"""`--fix` and `--diff`: what is written, and that nothing is lost."""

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


def test_a_conversion_that_rests_on_an_assumption_is_not_written(folder):
    source = 'def piston(stroke: "mm", n: "rpm") -> "m/s":\n    return 2 * stroke * n\n'
    folder.write({"a.py": source})
    done = folder.run("--fix")
    assert done.returncode == 1
    assert "if a turn is 2 pi radians" in done.stdout
    assert folder.contents() == {"a.py": source.encode()}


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

"""Which files are checked, the exit status, and standard input."""

import os
import random

import pytest

from support.command import CLEAN, DOUBTFUL, FAULTY, FIXABLE, FIXED, posix_only

pytest_plugins = ["support.command"]

REVEALING = 'from unitcheck import reveal_unit\ndef f(d: "m"):\n    reveal_unit(d)\n'


@pytest.mark.parametrize(
    ("source", "flags", "status"),
    [
        (CLEAN, [], 0),
        (FAULTY, [], 1),
        (FAULTY, ["--exit-zero"], 0),
        (DOUBTFUL, [], 0),
        (DOUBTFUL, ["--error-on-warning"], 1),
        (REVEALING, ["--error-on-warning"], 0),
        ("def (", [], 1),
    ],
)
def test_exit_status(folder, source, flags, status):
    folder.write({"a.py": source})
    assert folder.run(*flags).returncode == status
    assert folder.run("check", "a.py", *flags).returncode == status


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["a.py", "gone.py"], "cannot check `gone.py`"),
        (["covrage"], "did you mean `unitcheck coverage`?"),
        (["--fixx"], "--fix"),
        (["--fix", "--diff"], "cannot be used with"),
        (["--output-format", "xml"], "sarif"),
        (["--ignore", "unknown-units"], "did you mean `unknown-unit`?"),
        (["--python", "nowhere"], "`nowhere` does not exist"),
        (["--python", "."], "no `site-packages`"),
        (["--src", "nowhere"], "--src"),
        (["--exclude", "[a"], "--exclude"),
        (["-", "a.py"], "standard input"),
    ],
)
def test_what_cannot_run_says_why(folder, args, cause):
    folder.write({"a.py": FAULTY})
    assert cause in folder.refusal(*args)


def test_no_python_files_is_a_warning(folder):
    done = folder.run("--output-format", "json")
    assert (done.returncode, done.stdout) == (0, "[]\n")
    assert "No Python files" in done.stderr


def test_ignored_files_and_environments_are_skipped(folder):
    checked = [".hidden/a.py", "a.py", "a.pyw", "b.SIPY", "dist/__init__.py", "pkg/build/a.py"]
    skipped = ["made/a.py", "env3/lib/a.py", ".tox/a.py", "pkg/dist/a.py", "a.txt", "._a.py"]
    folder.write(dict.fromkeys(checked + skipped, FAULTY))
    folder.write({".gitignore": "made/\n", "env3/pyvenv.cfg": ""})
    assert folder.paths() == checked
    assert folder.paths("made", "a.txt", "./a.txt") == ["a.txt", "made/a.py"]
    assert "made/a.py" in folder.paths("--no-respect-gitignore")


@posix_only
def test_a_file_is_reported_once_whatever_links_to_it(folder):
    folder.write({"src/z.py": FAULTY})
    (folder / "src/a.py").symlink_to("z.py")
    (folder / "src/again").symlink_to(".")
    (folder / "src/.#z.py").symlink_to("an editor's lock")
    assert folder.paths("src", "src/again") == ["src/z.py"]


def test_one_file_sees_the_rest_of_its_project(folder):
    folder.write(
        {
            "pyproject.toml": "",
            "src/air/__init__.py": "from .isa import f",
            "src/air/isa.py": CLEAN + FAULTY.replace("f(", "g("),
            "tests/test_a.py": 'import air\ndef g(h: "ft"):\n    air.f(h, 1)\n',
        }
    )
    assert folder.rules("tests/test_a.py") == ["tests/test_a.py missing-conversion"]


def test_a_dependency_counts_and_is_not_reported(folder):
    site = "Lib/site-packages" if os.name == "nt" else "lib/python3.12/site-packages"
    folder.write(
        {
            "env/pyvenv.cfg": "",
            f"env/{site}/air.py": CLEAN + FAULTY.replace("f(", "g("),
            "a.py": 'import air\ndef g(h: "ft"):\n    air.f(h, 1)\n',
        }
    )
    found = ["a.py missing-conversion"]
    assert folder.rules() == []
    assert folder.rules("--python", "env") == found
    assert folder.rules(env={"VIRTUAL_ENV": str(folder / "env")}) == found
    (folder / "env").rename(folder / ".venv")
    assert folder.rules(env={"VIRTUAL_ENV": str(folder / "the hook's own")}) == found


def test_checked_code_is_never_run(folder):
    trap = "open('ran', 'w')\n"
    folder.write({"a.py": "import b\n" + trap + FAULTY, "b.py": trap})
    assert folder.paths() == ["a.py"]
    assert not (folder / "ran").exists()


def test_standard_input_stands_for_a_file(folder):
    folder.write({"pkg/__init__.py": "", "pkg/air.py": CLEAN, "pkg/a.py": FAULTY})
    source = 'from . import air\ndef g(h: "ft"):\n    air.f(h, 1)\n'
    found = folder.rules("-", "--stdin-filename", "pkg/a.py", stdin=source)
    assert found == ["pkg/a.py missing-conversion"]
    assert folder.rules("-", stdin=FAULTY) == ["- incommensurable-units"]


def test_fixing_standard_input_prints_the_code_and_writes_no_file(folder):
    folder.write({"a.py": FIXABLE})
    for given, printed, status in [(FIXABLE, FIXED, 0), (FAULTY, FAULTY, 1), ("(", "(", 1)]:
        done = folder.run("--fix", "--stdin-filename", "a.py", stdin=given)
        assert (done.stdout, done.returncode) == (printed, status)
    assert (folder / "a.py").read_text() == FIXABLE


def test_output_depends_on_neither_the_order_of_paths_nor_the_threads(folder):
    """The modules import each other in cycles, and their helpers' signatures are inferred."""
    rng = random.Random(7)
    count = 70
    units = ["m", "ft", "km", "s", "kg"]
    for n in range(count):
        a, b = rng.sample(range(count), 2)
        source = f"""
            import m{a}, m{b}
            LIMIT: "{rng.choice(units)}" = 1
            SCALED = m{a}.LIMIT * 2
            def helper(x, y):
                return m{b}.helper(x, y) if x > y else x + y
            def f(x: "{rng.choice(units)}") -> "{rng.choice(units)}":
                return m{a}.f(x) + m{b}.SCALED + m{a}.helper(x, LIMIT)
            """
        folder.write({f"m{n}.py": source})
    names = [f"m{n}.py" for n in range(count)]
    expected = folder.run("--threads", "1").stdout
    assert expected.count("error[") > count
    for threads in ("1", "2", "8"):
        rng.shuffle(names)
        assert folder.run("--threads", threads, *names).stdout == expected

    alone = sorted(names[:5])
    assert folder.findings(*alone) == [item for item in folder.findings() if item["path"] in alone]

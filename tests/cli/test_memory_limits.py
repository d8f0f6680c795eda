"""Under a limit on memory, a file is checked or refused, and no process ends."""

import sys

import pytest

from support.command import FAULTY

pytest_plugins = ["support.command"]
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")

LIMIT = 512 << 20
ALIAS = 'from typing import Annotated\nFeet = Annotated[float, "ft"]\n'
# Each takes over half of the limit to parse.
TOO_LARGE = {
    "numbers": "T = [" + "1," * 2_200_000 + "]\n",
    "rows": "T = [" + "[1]," * 1_100_000 + "]\n",
    "statements": "x = 1\n" * 1_100_000,
    "errors": "a " * 1_000_000,
}
USER = """\
from __future__ import annotations
from typing import TYPE_CHECKING
from unitcheck import impunity
if TYPE_CHECKING:
    from table import Feet

@impunity
def metres(h: Feet) -> "m":
    return h

print(metres(1000))
"""


def limited(kind="RLIMIT_AS"):
    import resource

    return lambda: resource.setrlimit(getattr(resource, kind), (LIMIT, LIMIT))


def run_python(folder, script):
    import subprocess

    words = [sys.executable, script]
    return subprocess.run(
        words, cwd=folder.root, capture_output=True, text=True, preexec_fn=limited(), timeout=120
    )


def check(folder, *args, kind="RLIMIT_AS"):
    done = folder.run_bytes("--output-format", "concise", "-q", *args, preexec_fn=limited(kind))
    return done.returncode, done.stdout.decode().splitlines(), done.stderr.decode()


@pytest.mark.parametrize("kind", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_files_that_do_not_fit_are_refused_and_the_others_checked(folder, kind):
    names = list(TOO_LARGE) if kind == "RLIMIT_AS" else ["numbers"]
    folder.write({f"{name}.py": ALIAS + TOO_LARGE[name] for name in names} | {"z.py": FAULTY})
    status, (*refused, found), errors = check(folder, "--threads", "8", kind=kind)
    assert (status, errors) == (1, "")
    assert len(refused) == len(names)
    assert all("syntax-error" in line and "MiB of memory" in line for line in refused)
    assert found.startswith("z.py") and "incommensurable-units" in found


def test_files_that_fit_only_one_at_a_time_are_all_checked(folder):
    table = FAULTY + "T = [" + "1," * 600_000 + "]\n"
    folder.write({f"t{number}.py": table for number in range(3)})
    status, lines, _ = check(folder, "--threads", "3")
    assert status == 1
    assert ["incommensurable-units" in line for line in lines] == [True] * 3


def test_an_import_that_does_not_fit_is_named(folder):
    folder.write({"table.py": ALIAS + TOO_LARGE["numbers"], "main.py": USER})
    status, _, errors = check(folder, "main.py")
    assert status == 2
    assert "`table.py` is imported, but was not read" in errors


def test_the_decorator_warns_of_an_import_that_does_not_fit(folder):
    folder.write({"table.py": ALIAS + TOO_LARGE["numbers"], "main.py": USER})
    done = run_python(folder, "main.py")
    assert (done.returncode, done.stdout) == (0, "1000\n")
    assert "table.py` was not read" in done.stderr and "source-unavailable" in done.stderr


def test_the_decorator_leaves_the_address_space_to_the_program(folder):
    room = f"import mmap\nmmap.mmap(-1, {LIMIT * 3 // 4})\n"
    folder.write({"table.py": ALIAS, "main.py": USER + room})
    done = run_python(folder, "main.py")
    assert (done.returncode, done.stdout, done.stderr) == (0, "304.8\n", "")

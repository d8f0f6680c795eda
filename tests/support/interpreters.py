"""Every installed CPython that the abi3 build runs on, and a fixture that runs scripts in each.

UNITCHECK_ONE_PYTHON=1 keeps to the one that runs the tests.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import unitcheck
from support.processes import output_of, python, write_files

# With this, an interpreter that has nothing installed imports the build under test.
ENVIRONMENT = {"PYTHONPATH": str(Path(unitcheck.__file__).parent.parent)}
LIBRARY = """\
from unitcheck import impunity

@impunity
def metres(h: "km") -> "m":
    assert h >= 0
    return h

def plain(h: "km") -> "m":
    return h

def make():
    @impunity
    def inner(h: "km") -> "m":
        return h
    return inner
"""


def _find():
    found = {"{}.{}".format(*sys.version_info): sys.executable}
    # A build for free-threaded Python runs on no other, and no other build runs there.
    if "UNITCHECK_ONE_PYTHON" in os.environ or sysconfig.get_config_var("Py_GIL_DISABLED"):
        return found
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for version in (f"3.{minor}" for minor in range(10, 16)):
        candidates = [*pyenv.glob(f"versions/{version}.*[0-9]/bin/python")]
        for candidate in filter(None, [*candidates, shutil.which(f"python{version}")]):
            # A version manager's shim may stand for no interpreter.
            if version not in found and _starts(candidate):
                found[version] = str(candidate)
    return dict(sorted(found.items()))


def _starts(executable):
    code = "import sysconfig; assert not sysconfig.get_config_var('Py_GIL_DISABLED')"
    return subprocess.run([executable, "-c", code], capture_output=True).returncode == 0


INTERPRETERS = _find()


@pytest.fixture(params=INTERPRETERS)
def run(request, tmp_path):
    """Runs a script beside `lib.py` in each Python, with warnings as errors; gives its output."""

    def run(script, *options, files=None):
        write_files(tmp_path, {"lib.py": LIBRARY, "main.py": script, **(files or {})})
        return output_of(start(*options, "-W", "error", "main.py")).split()

    def start(*args, stdin=None):
        executable = INTERPRETERS[request.param]
        return python(*args, cwd=tmp_path, executable=executable, env=ENVIRONMENT, stdin=stdin)

    run.executable = INTERPRETERS[request.param]
    run.start = start
    run.version = tuple(map(int, request.param.split(".")))
    return run

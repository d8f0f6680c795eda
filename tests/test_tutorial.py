"""Follows docs/tutorial.md, and the README's first command, as their reader would.

A fence that names a file saves it, or as `diff` edits it. One in `console` holds commands and all
that they print.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

from support.command import posix_only
from support.markdown import BLOCK
from support.processes import TIMEOUT

ROOT = Path(__file__).parent.parent
pytestmark = posix_only


def fences_of(page):
    blocks = BLOCK.finditer((ROOT / page).read_text(encoding="utf-8"))
    return [(block["info"].split(), block["body"]) for block in blocks if block["ticks"]]


def edit(path, diff):
    text = path.read_text()
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
        assert text.count(old) == 1, f"a reader cannot tell where this goes:\n{hunk}"
        text = text.replace(old, new)
    path.write_text(text)


def transcript(console, folder):
    """The commands of a `console` fence, each with what it prints today."""
    # Git's own variables would point the commands at the repository that runs the tests.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    environment |= {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PRE_COMMIT_HOME": str(folder.parent / "pre-commit"),
        "GIT_CONFIG_GLOBAL": os.devnull,
        "NO_COLOR": "1",
    }
    text = ""
    for command in re.findall(r"(?m)^\$ (.*)", console):
        done = subprocess.run(
            command,
            shell=True,
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=TIMEOUT,
        )
        assert done.returncode == ("error[" in done.stdout), done.stdout
        text += f"$ {command}\n{done.stdout}"
    return text


def test_the_tutorial(tmp_path):
    folder = tmp_path / "project"
    folder.mkdir()
    fences = fences_of("docs/tutorial.md")
    assert fences[-1][0] == ["console"]
    for (language, *name), body in fences:
        if language == "console":
            assert transcript(body, folder) == body
        elif language == "diff":
            edit(folder.joinpath(*name), body)
        else:
            folder.joinpath(*name).write_text(body)


def test_the_first_command_of_the_readme(tmp_path):
    info, console = fences_of("README.md")[0]
    assert info == ["console"]
    shown = "\n".join(re.findall(r"(?m)^\d \| (.*)", console))
    (tmp_path / "retry.py").write_text(f"import time\n\n{shown}\n")
    assert transcript(console, tmp_path) == console

"""The hook, through the real pre-commit."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from support.command import CLEAN, FAULTY

pytest_plugins = ["support.command"]

ROOT = Path(__file__).parents[2]
PROJECT = {
    "pyproject.toml": '[tool.unitcheck]\nexclude = ["old"]\n',
    "src/air/__init__.py": CLEAN,
    "src/air/unchanged.py": FAULTY,
    "old/a.py": FAULTY,
    "scripts/a.py": 'import air\ndef g(h: "ft"):\n    air.f(h, 1)\n',
    "b.sipy": "x = 1 m + 1 s\n",
    "c.ipynb": "{",
    "notes.txt": "(",
}


def assert_the_hook_works(folder, monkeypatch, *command):
    folder.write(PROJECT)
    monkeypatch.setenv("PRE_COMMIT_HOME", str(folder / ".git/hook-cache"))
    subprocess.run(["git", "init", "-q"], cwd=folder.root, check=True)
    changed = ["old/a.py", "scripts/a.py", "b.sipy", "c.ipynb", "notes.txt"]
    done = subprocess.run(
        [sys.executable, "-m", "pre_commit", *command, "--files", *changed],
        cwd=folder.root,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 1, done.stdout
    assert "Checked 3 files: 3 errors" in done.stdout
    assert "missing-conversion" in done.stdout and "b.sipy:1:5" in done.stdout


def test_the_hook_with_the_installed_command(folder, monkeypatch):
    (hook,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    hook |= {"language": "system", "entry": f"'{sys.executable}' -m {hook['entry']}"}
    config = {"repos": [{"repo": "local", "hooks": [hook]}]}
    folder.write({".pre-commit-config.yaml": yaml.safe_dump(config)})
    assert_the_hook_works(folder, monkeypatch, "run")


@pytest.mark.network
@pytest.mark.skipif("UNITCHECK_BUILD_HOOK" not in os.environ, reason="builds a wheel; slow")
def test_the_hook_built_from_this_repository(folder, monkeypatch, quick_build):
    assert_the_hook_works(folder, monkeypatch, "try-repo", str(ROOT), "unitcheck")

"""Installed outside the checkout, into an environment that holds nothing else."""

import json
import os
import shutil
import subprocess
import venv
from pathlib import Path

import pytest

from support.processes import output_of, python, write_files

pytestmark = [pytest.mark.network, pytest.mark.usefixtures("quick_build")]

ROOT = Path(__file__).resolve().parents[2]
PROJECT = {
    "heights.py": 'TOP: "ft" = 1000',
    "main.py": """
        from importlib.resources import files
        from heights import TOP
        from unitcheck import impunity
        @impunity
        def converted() -> "m":
            return TOP
        def plain() -> "m":
            return TOP
        print(converted(), files("unitcheck").joinpath("py.typed").is_file())
    """,
}


def pip(*args, cwd):
    output_of(python("-m", "pip", *args, cwd=cwd, timeout=1200))


def wheel(folder):
    built_files = shutil.ignore_patterns(".*", "target", "__pycache__", "*.so", "*.pyd")
    copy = shutil.copytree(ROOT, folder / "copy", ignore=built_files, copy_function=shutil.copy)
    pip("wheel", copy, cwd=folder)
    (built,) = folder.glob("unitcheck-*-cp310-abi3-*.whl")
    return built


def git_url(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_it_checks_a_project_and_converts_a_function(origin, tmp_path):
    venv.create(tmp_path / "env", symlinks=os.name != "nt")
    commands = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    pip("--python", tmp_path / "env", "install", origin(tmp_path), cwd=tmp_path)
    installed = [path.name for path in (tmp_path / "env").rglob("*.dist-info")]
    assert [name.split("-")[0] for name in installed] == ["unitcheck"]

    project = tmp_path / "project"
    write_files(project, PROJECT)
    done = python("main.py", cwd=project, executable=commands / "python")
    assert output_of(done) == "304.8 True\n"
    command = [commands / "unitcheck", "--output-format", "json"]
    (finding,) = json.loads(subprocess.run(command, cwd=project, capture_output=True).stdout)
    assert (finding["rule"], finding["line"]) == ("missing-conversion", 9)

"""The work that a profile-guided build learns from: `maturin build --release --pgo` runs it."""

import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from generate import generate

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
PACKAGES_WITHOUT_UNITS = ("asyncio", "email", "http", "importlib", "logging", "unittest", "xml")
# The benchmarks use seed 0.
SEED = 1


def check(project: Path) -> None:
    subprocess.run([sys.executable, "-m", "unitcheck", "--exit-zero", "."], cwd=project, check=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        annotated, plain = Path(folder, "annotated"), Path(folder, "plain")
        generate(annotated, modules=200, lines=500, seed=SEED)
        for name in PACKAGES_WITHOUT_UNITS:
            shutil.copytree(Path(sysconfig.get_path("stdlib"), name), plain / name)
        for project in (annotated, plain, EXAMPLES):
            check(project)


if __name__ == "__main__":
    main()

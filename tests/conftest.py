import os
import subprocess
from pathlib import Path

import pytest

pytest.register_assert_rewrite("support")

from support.processes import ScriptRunner  # noqa: E402

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def scripts():
    runner = ScriptRunner()
    yield runner
    runner.close()


@pytest.fixture(scope="module")
def quick_build():
    """Has pip build without optimisation, and share the checkout's dependencies."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MATURIN_PEP517_ARGS", "--profile dev")
        patch.setenv("CARGO_TARGET_DIR", os.environ.get("CARGO_TARGET_DIR", str(ROOT / "target")))
        yield
    # Cargo would take what was built from a clone for a build of the checkout, changes and all.
    crates = [f"--package={crate.name}" for crate in (ROOT / "crates").iterdir()]
    subprocess.run(["cargo", "clean", "--quiet", *crates], cwd=ROOT, check=True)

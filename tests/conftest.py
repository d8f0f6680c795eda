import os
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
    """Has pip build without optimisation, in a target folder that the checkout does not use.

    Cargo tells two copies of the workspace apart only by the age of their files, so build nothing
    here but a fresh copy.
    """
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MATURIN_PEP517_ARGS", "--profile dev")
        patch.setenv("CARGO_TARGET_DIR", str(target / "quick-build"))
        yield

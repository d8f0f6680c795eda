"""Keeps downloads, and what is made of them, from one run to the next."""

import hashlib
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

from .errors import output_of
from .packages import Package

HERE = Path(__file__).parent


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:12]


# What was made by another version of this code is made again.
CODE = digest(*(path.read_bytes() for path in [*sorted(HERE.glob("*.py")), HERE / "units.txt"]))


class Cache:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.locks: dict[str, threading.Lock] = {}
        # The environment that builds are given, so that none sees what is installed beside it.
        self.no_packages = self.root / "empty" / "site-packages"
        self.no_packages.mkdir(parents=True, exist_ok=True)

    def scratch(self) -> "tempfile.TemporaryDirectory[str]":
        return tempfile.TemporaryDirectory(prefix="scratch-", dir=self.root)

    def folder(self, name: str, fill: Callable[[Path], object]) -> Path:
        """A folder appears whole or not at all, so runs can be stopped and can share the cache."""
        folder = self.root / name
        with self.locks.setdefault(name, threading.Lock()):
            if not folder.exists():
                folder.parent.mkdir(parents=True, exist_ok=True)
                with self.scratch() as scratch:
                    (made := Path(scratch, "made")).mkdir()
                    fill(made)
                    try:
                        made.rename(folder)
                    except OSError:
                        if not folder.exists():
                            raise
        return folder

    def download(self, package: Package) -> Path:
        pin = f"{package.name}=={package.version}"
        name = f"downloads/{package.name}-{package.version}"
        # Most packages are only read, so they need not run on this Python.
        options = ["--no-deps", "--ignore-requires-python"]
        return self.folder(name, lambda folder: install(folder, *options, pin))

    def runtime(self) -> Path:
        """What the packages import when they run."""
        requirements = HERE / "runtime.txt"
        name = f"runtime/{sys.implementation.cache_tag}-{digest(requirements.read_bytes())}"
        return self.folder(name, lambda folder: install(folder, "-r", str(requirements)))


def install(folder: Path, *arguments: str) -> None:
    print(f"downloading {arguments[-1]}", file=sys.stderr)
    # Wheels only: building a source archive would run its code.
    options = ["--quiet", "--no-compile", "--only-binary", ":all:", "--target", str(folder)]
    output_of([sys.executable, "-m", "pip", "install", *options, *arguments])

"""Runs a `unitcheck` executable on a tree."""

import json
import os
import shutil
import tokenize
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import Failure, output_of
from .trees import Tree

STRICT_RULE = "unverified-unit"


@dataclass
class Finding:
    path: str
    line: int
    column: int
    severity: str
    rule: str
    message: str
    fix: dict[str, Any] | None


class Build:
    def __init__(self, executable: str, no_packages: Path, strict: bool) -> None:
        if (found := shutil.which(executable)) is None:
            raise Failure(f"`{executable}` is not an executable")
        self.executable = os.path.abspath(found)
        self.no_packages = no_packages
        self.strict = strict and "--strict" in output_of([self.executable, "check", "--help"])

    def run(
        self, command: str, tree: Tree, *arguments: str | Path, stdin: str | None = None
    ) -> str:
        imports = [word for folder in tree.imports for word in ("--src", str(folder))]
        project = ["--isolated", "--python", str(self.no_packages), *imports]
        return output_of(
            [self.executable, command, *arguments, *project],
            cwd=tree.root,
            env={name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
            statuses=(0, 1),
            stdin=stdin,
        )

    def check(
        self, tree: Tree, paths: Sequence[str] = (".",), stdin: str | None = None
    ) -> list[Finding]:
        """The errors and warnings."""
        options = ["--output-format", "json", "--no-respect-gitignore", *["--strict"] * self.strict]
        try:
            items = json.loads(self.run("check", tree, *options, *paths, stdin=stdin))
        except json.JSONDecodeError as error:
            raise Failure(f"{self.executable} printed no JSON for {tree.root}") from error
        return [
            Finding(*(item[name] for name in Finding.__dataclass_fields__))
            for item in items
            if item["severity"] != "info"
        ]

    def rewrite(self, tree: Tree, output: Path) -> None:
        self.run("rewrite", tree, ".", "-o", output)


def read_lines(path: Path) -> list[str]:
    try:
        with tokenize.open(path) as file:
            return file.read().split("\n")
    except (SyntaxError, UnicodeDecodeError):
        return path.read_text(encoding="utf-8", errors="replace").split("\n")

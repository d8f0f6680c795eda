"""Reads cases from Markdown. tests/cases/README.md describes the format."""

import ast
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

PRELUDE = """\
import math
from typing import Annotated, Any
import numpy as np
from pytest import approx
from unitcheck import impunity
"""
FLAGS = {"bare", "fix", "norewrite", "norun", "py312", "strict", "unsafe-fix"}
BLOCK = re.compile(
    r"^## (?P<heading>[^\n]*)"
    r"|^(?P<indent> *)(?P<ticks>```+)(?P<info>[^\n]*)\n(?P<body>.*?)^(?P=indent)(?P=ticks)$",
    re.MULTILINE | re.DOTALL,
)
MARK = re.compile(r"# (error|warning|allow): ([a-z-]+)")
REVEALS = re.compile(r"# reveals:([^#]*)")


class Finding(NamedTuple):
    file: str
    line: int
    rule: str


@dataclass
class Fence:
    heading: str
    line: int
    name: str | None
    flags: set[str]
    body: str

    @property
    def is_main(self):
        return self.name in (None, "main.py", "main.sipy")


@dataclass
class Case:
    title: str
    document: Path
    files: dict[str, str] = field(default_factory=dict)
    flags: set[str] = field(default_factory=set)
    # What to add to a line of each file to get its line in the document.
    offsets: dict[str, int] = field(default_factory=dict)

    def add(self, fence, prelude=""):
        name = fence.name or "main.py"
        if name in self.files:
            raise ValueError(f"{self.document}:{fence.line}: a second {name} in one case")
        self.files[name] = prelude + fence.body
        self.flags |= fence.flags
        self.offsets[name] = fence.line - prelude.count("\n")

    @property
    def main(self):
        """The file to run: main.sipy, main.py, or else the last one."""
        names = (name for name in ("main.sipy", "main.py") if name in self.files)
        return next(names, list(self.files)[-1])

    def marked(self, *kinds):
        return {
            Finding(name, number, rule)
            for name, text in self.files.items()
            for number, line in enumerate(text.split("\n"), start=1)
            for mark, rule in MARK.findall(line)
            if mark in kinds
        }

    def reveals(self):
        """Gives {the finding that `reveal_unit` would make: the unit} for each `# reveals:`."""
        return {
            Finding(name, number, "revealed-unit"): mark[1].strip()
            for name, text in self.files.items()
            for number, line in enumerate(text.split("\n"), start=1)
            if (mark := REVEALS.search(line))
        }

    def under_plain_decorator(self, finding):
        return any(
            node.lineno <= finding.line <= node.end_lineno
            for node in ast.walk(ast.parse(self.files[finding.file]))
            for decorator in getattr(node, "decorator_list", ())
            if ast.unparse(decorator).rpartition(".")[2] == "impunity"
        )

    def place(self, finding):
        line = finding.line + self.offsets.get(finding.file, 0)
        return f"{self.document.name}:{line} ({finding.file}:{finding.line}) {finding.rule}"


def fences(document):
    text = document.read_text(encoding="utf-8")
    heading = ""
    for block in BLOCK.finditer(text):
        if block["heading"] is not None:
            heading = block["heading"]
            continue
        language, *words = block["info"].split() or [""]
        if language != "python":
            continue
        line = text.count("\n", 0, block.start()) + 1
        name = next((word for word in words if "." in word), None)
        flags = set(words) - {name}
        if flags - FLAGS:
            raise ValueError(f"{document}:{line}: unknown flags {sorted(flags - FLAGS)}")
        body = re.sub(f"(?m)^{block['indent']}", "", block["body"])
        yield Fence(heading, line, name, flags, body)


def sections(document):
    """One case for each `##` section."""
    cases = {}
    for fence in fences(document):
        title = f"{document.stem}: {fence.heading}"
        case = cases.setdefault(title, Case(title, document))
        case.add(fence, "" if "bare" in fence.flags else PRELUDE)
    return list(cases.values())


def examples(document):
    """One case for each fence. A fence that names a module joins the next in its section."""
    cases = []
    previous = None
    for fence in fences(document):
        if previous is None or previous.is_main or previous.heading != fence.heading:
            cases.append(Case(f"{document.name}:{fence.line}", document))
        cases[-1].add(fence)
        previous = fence
    return cases

"""Removes one right conversion at a time from a package, and sees whether a build misses it."""

import ast

from . import conversions
from .annotate import parse
from .builds import Build, Finding
from .report import Item, Report
from .trees import Tree, sources

KINDS = ["found", "missed"]


def run(build: Build, tree: Tree) -> Report:
    report = Report()
    for path, source in sources(tree.root):
        found = conversions.find(parse(source))
        before = len(check(build, tree, path, source)) if found else 0
        for conversion in found:
            after = check(build, tree, path, conversions.without(source, conversion))
            kind = "found" if len(after) > before else "missed"
            whole = conversion.whole
            line = source.split("\n")[whole.lineno - 1].strip()
            report.items.append(Item(kind, path, whole.lineno, ast.unparse(whole), "", [line]))
    report.counts.update(item.kind for item in report.items)
    return report


def check(build: Build, tree: Tree, path: str, source: str) -> list[Finding]:
    findings = build.check(tree, ["-", "--stdin-filename", path], stdin=source)
    return [finding for finding in findings if finding.rule == "implied-unit-mismatch"]

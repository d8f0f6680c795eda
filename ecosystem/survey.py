"""Lists the findings and edits of one build, in a package as it is or in its formulas."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .annotate import Placed
from .builds import STRICT_RULE, Build, Finding, read_lines
from .cache import Cache
from .report import Item, Report, shortened
from .trees import Tree

PLAIN_KINDS = ["error", "warning", "unverified", "fix"]
FORMULA_KINDS = ["silent-edit", "edit", "error", "warning", "unverified", "outside"]
FORMULA_COLUMNS = ["formulas", "edited", "silently", "faulted", "warned", *FORMULA_KINDS]


def plain(build: Build, tree: Tree) -> Report:
    report = Report()
    lines_of = functools.cache(lambda path: read_lines(tree.root / path))
    for finding in build.check(tree):
        # The lines of a notebook count from the top of a cell.
        lines = [] if finding.path.endswith(".ipynb") else lines_of(finding.path)
        item = item_of(finding, lines, kind_of(finding), "")
        report.items.append(item)
        if finding.fix:
            report.items.append(
                Item("fix", item.path, item.line, fix_of(finding.fix), "", item.code)
            )
    report.counts.update(item.kind for item in report.items)
    return report


def formulas(build: Build, tree: Tree, cache: Cache) -> Report:
    report = Report()
    lines_of = functools.cache(lambda path: read_lines(tree.root / path))
    findings = build.check(tree)
    with cache.scratch() as scratch:
        build.rewrite(tree, Path(scratch))
        rewritten = {path: read_lines(Path(scratch, path)) for path in paths_of(tree)}
    inside = set()
    for placed in tree.formulas:
        own = within(findings, placed.path, placed.lines)
        inside |= set(map(id, own))
        lines = lines_of(placed.path)
        kinds = set(map(kind_of, own))
        kind = "edit" if kinds - {"unverified"} else "silent-edit"
        edits = list(edits_of(placed, lines, rewritten[placed.path], kind))
        report.items += [item_of(one, lines, kind_of(one), placed.formula.name) for one in own]
        report.items += edits
        report.counts.update(
            formulas=1,
            edited=bool(edits),
            silently=bool(edits) and kind == "silent-edit",
            faulted="error" in kinds,
            warned="warning" in kinds,
        )
    report.items += [
        item_of(finding, lines_of(finding.path), "outside", "")
        for finding in findings
        if id(finding) not in inside
    ]
    report.counts.update(item.kind for item in report.items)
    return report


def paths_of(tree: Tree) -> list[str]:
    return sorted({placed.path for placed in tree.formulas})


def within(findings: list[Finding], path: str, lines: range) -> list[Finding]:
    return [finding for finding in findings if finding.line in lines and finding.path == path]


def kind_of(finding: Finding) -> str:
    return "unverified" if finding.rule == STRICT_RULE else finding.severity


def item_of(finding: Finding, lines: list[str], kind: str, function: str) -> Item:
    subject = f"{finding.rule}@{finding.column}" + (f" in {function}" if function else "")
    code = [shortened(line, finding.column) for line in lines[finding.line - 1 : finding.line]]
    return Item(kind, finding.path, finding.line, subject, finding.message, code)


def fix_of(fix: dict[str, Any]) -> str:
    edits = (f"{edit['content']!r}@{edit['column']}" for edit in fix["edits"])
    return " ".join([fix.get("applicability", "safe"), *edits])


def edits_of(placed: Placed, before: list[str], after: list[str], kind: str) -> Iterator[Item]:
    """`rewrite` keeps the number of each line."""
    for line in placed.lines:
        old, new = before[line - 1].strip(), after[line - 1].strip()
        if old != new:
            yield Item(kind, placed.path, line, f"in {placed.formula.name}: {new}", "", [old])

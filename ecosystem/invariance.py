"""The experiment: does a formula give the same result with one parameter in another unit?"""

import json
import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from .annotate import Placed
from .builds import STRICT_RULE, Build, Finding, read_lines
from .cache import CODE, HERE, Cache, digest
from .errors import output_of
from .packages import Package
from .report import Item, Report
from .survey import item_of, paths_of, within
from .trees import Tree

KINDS = ["silent", "reported", "uncalled", "broken", "broken-aloud", "by-hand", "noise"]
COLUMNS = ["formulas", "called", "differ", "silently", "variants", "reported", "silent"]
STRICT_COLUMNS = ["invariant", "clean", "promised", "broken", "broken-aloud", "by-hand"]

# For each formula, why it was not called, or how each variant differs ("" if it does not).
Verdicts = dict[str, dict[str, str] | str]


@dataclass
class Experiment:
    cache: Cache
    python: str | None  # an interpreter that has what the packages import
    strict: bool
    bodies: bool

    def run(self, build: Build, package: Package, tree: Tree) -> Report:
        report = Report()
        if not tree.formulas:
            return report
        findings = build.check(tree, paths_of(tree))
        verdicts = self.verdicts(build, package, tree)
        lines = {path: read_lines(tree.root / path) for path in paths_of(tree)}
        for placed in tree.formulas:
            report.counts["formulas"] += 1
            verdict = verdicts.get(placed.key)
            if isinstance(verdict, str):
                report.items.append(self.item("uncalled", placed, "", verdict))
            elif verdict:
                own = [finding for finding in findings if finding.path == placed.path]
                self.judge(placed, verdict, own, lines[placed.path], report)
        return report

    def verdicts(self, build: Build, package: Package, tree: Tree) -> Verdicts:
        """Rewritten code that has been run before is not run again."""
        manifest = tree.root.with_name("formulas.pickle")
        imports = [self.cache.download(need) for need in package.needs]
        imports += [] if self.python else [self.cache.runtime()]
        with self.cache.scratch() as scratch:
            build.rewrite(tree, Path(scratch, "rewritten"))
            code = {path: Path(scratch, "rewritten", path).read_bytes() for path in paths_of(tree)}

            def fill(folder: Path) -> None:
                # The download has the data files, and the other modules compiled.
                root = Path(scratch, "run")
                shutil.copytree(self.cache.download(package), root, copy_function=os.link)
                for path, content in code.items():
                    (root / path).unlink()
                    (root / path).write_bytes(content)
                python = [self.python or sys.executable, "-B", "-W", "ignore"]
                command = [
                    *python,
                    "-m",
                    "ecosystem.trial",
                    str(manifest),
                    str(folder / "verdicts"),
                ]
                output_of(command, cwd=root, env=environment([HERE.parent, *imports]))

            name = digest(repr((manifest, imports, self.python)).encode(), *code.values())
            folder = self.cache.folder(f"{CODE}/trials/{package.name}-{name}", fill)
        verdicts: Verdicts = json.loads((folder / "verdicts").read_text())
        return verdicts

    def judge(
        self,
        placed: Placed,
        verdicts: dict[str, str],
        findings: list[Finding],
        lines: list[str],
        report: Report,
    ) -> None:
        as_declared, *variants = placed.copies
        own = within(findings, placed.path, as_declared.lines)
        kinds = []
        for variant in variants:
            if not (difference := verdicts.get(variant.name)) or not variant.other:
                continue
            rules = {finding.rule for finding in within(findings, placed.path, variant.lines)}
            found = ["reported" if rules - {STRICT_RULE} else "silent"]
            if self.strict and not own:
                found += ["by-hand" if placed.by_hand else "broken-aloud" if rules else "broken"]
            declared = placed.formula.parameters[variant.parameter].unit
            change = f"({variant.parameter}: {declared} as {variant.other.unit})"
            for kind in found:
                notes = [placed.by_hand] if kind == "by-hand" else sorted(rules)
                message = "; ".join([difference, *map(str, notes)])
                report.items.append(self.item(kind, placed, change, message))
            kinds += found
        report.counts.update(
            called=1,
            differ=bool(kinds),
            silently="silent" in kinds,
            variants=len(verdicts),
            reported=kinds.count("reported"),
            silent=kinds.count("silent"),
            invariant=not kinds,
            clean=not kinds and not own,
            promised=not own and not placed.by_hand,
        )
        report.counts.update({"broken", "broken-aloud", "by-hand"} & set(kinds))
        if self.strict and not kinds:
            report.items += [item_of(one, lines, "noise", placed.formula.name) for one in own]

    def item(self, kind: str, placed: Placed, change: str, message: str) -> Item:
        code = [line for line in placed.body.split("\n") if line.strip()] if self.bodies else []
        subject = placed.formula.name + change
        return Item(kind, placed.path, placed.lines.start, subject, message, code)


def environment(imports: list[Path]) -> dict[str, str]:
    return {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(map(str, imports)),
        "PYTHONHASHSEED": "0",
        "NUMBA_DISABLE_JIT": "1",
        "MPLBACKEND": "Agg",
        "OPENBLAS_NUM_THREADS": "1",
    }

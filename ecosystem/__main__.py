"""Checks real packages with one build of unitcheck, or prints what differs between two."""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import invariance, packages, recall, report, survey, trees
from .builds import Build
from .cache import CODE, HERE, Cache
from .errors import Failure

KINDS = {
    "plain": survey.PLAIN_KINDS,
    "annotate": survey.FORMULA_KINDS,
    "invariance": invariance.KINDS,
    "recall": recall.KINDS,
}


def words(text: str) -> list[str]:
    return [word for word in text.split(",") if word]


def parse_arguments() -> argparse.Namespace:
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    parser = argparse.ArgumentParser("scripts/ecosystem", description=__doc__)
    add = parser.add_argument
    add("build", help="a unitcheck executable")
    add("new", nargs="?", help="a second one, to compare with it")
    modes = parser.add_mutually_exclusive_group()
    for mode, text in [
        ("annotate", "first turn the units in docstrings into annotations"),
        ("invariance", "run each formula with one parameter in another unit"),
        ("recall", "remove one conversion at a time, and see whether that is found"),
    ]:
        modes.add_argument(f"--{mode}", dest="mode", action="store_const", const=mode, help=text)
    parser.set_defaults(mode="plain")
    add("--strict", action="store_true", help="pass --strict to each build that knows it")
    add("--only", type=words, metavar="NAME,...", help="these packages and groups")
    add("--show", type=words, metavar="KIND,...", help="these kinds of detail, or `none`")
    add("--details", type=Path, metavar="FILE", help="write all details there; print only --show")
    add("--messages", action="store_true", help="two findings differ if their words do")
    add("--bodies", action="store_true", help="print the code of a formula that is not invariant")
    add("--vary-pure", action="store_true", help="also declare pure numbers as percentages")
    add("--jobs", type=int, default=2, metavar="N", help="packages at a time (default: 2)")
    add("--list", type=Path, default=HERE / "packages.txt", metavar="FILE", help="the packages")
    add("--cache", type=Path, default=home / "unitcheck-ecosystem", metavar="DIR")
    add("--python", help="run formulas with this interpreter, which has what they import")
    arguments = parser.parse_args()
    kinds = KINDS[arguments.mode]
    if arguments.show is None:
        arguments.show = [] if arguments.details else kinds
    if unknown := sorted(set(arguments.show) - {"none", *kinds}):
        parser.error(f"no kind `{unknown[0]}` in this mode; there are {', '.join(kinds)}")
    if arguments.jobs < 1:
        parser.error("--jobs must be 1 or more")
    return arguments


def examine(
    arguments: argparse.Namespace, cache: Cache, builds: list[Build], package: packages.Package
) -> list[report.Report]:
    if arguments.mode == "plain":
        return [survey.plain(build, trees.as_it_is(cache, package)) for build in builds]
    if arguments.mode == "recall":
        return [recall.run(build, trees.as_it_is(cache, package)) for build in builds]
    if arguments.mode == "annotate":
        return [survey.formulas(build, trees.annotated(cache, package), cache) for build in builds]
    tree = trees.with_variants(cache, package, arguments.vary_pure)
    python = arguments.python and os.path.abspath(arguments.python)
    experiment = invariance.Experiment(cache, python, arguments.strict, arguments.bodies)
    return [experiment.run(build, package, tree) for build in builds]


def summary(arguments: argparse.Namespace, rows: dict[str, list[report.Report]]) -> list[str]:
    if arguments.mode == "plain":
        return list(report.table(rows, survey.PLAIN_KINDS))
    if arguments.mode == "recall":
        shares = [f"{one['found'] / (one.total() or 1):.1%}" for one in report.totals(rows)]
        return [*report.table(rows, recall.KINDS), f"found: {' > '.join(shares)}"]
    if arguments.mode == "annotate":
        return list(report.table(rows, survey.FORMULA_COLUMNS))
    if not arguments.strict:
        return list(report.table(rows, invariance.COLUMNS))
    shares = [f"{one['clean'] / (one['invariant'] or 1):.1%}" for one in report.totals(rows)]
    return [
        *report.table(rows, invariance.COLUMNS + invariance.STRICT_COLUMNS),
        f"invariant formulas that are clean: {' > '.join(shares)}",
    ]


def run(arguments: argparse.Namespace) -> None:
    chosen = packages.read(arguments.list)
    is_as_it_is = arguments.mode in ("plain", "recall")
    if arguments.only or not is_as_it_is:
        chosen = packages.select(chosen, arguments.only or ["formulas"])
    if not chosen:
        raise Failure(f"{arguments.list} lists no package")
    cache = Cache(arguments.cache)
    executables = filter(None, [arguments.build, arguments.new])
    builds = [Build(path, cache.no_packages, arguments.strict) for path in executables]
    for build in builds:
        if arguments.strict and not build.strict:
            print(f"{build.executable} has no --strict, and runs without it", file=sys.stderr)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = pool.map(lambda package: examine(arguments, cache, builds, package), chosen)
        rows = {package.name: reports for package, reports in zip(chosen, results, strict=True)}

    def details(kinds: list[str]) -> str:
        lines = (report.details(reports, kinds, arguments.messages) for reports in rows.values())
        return "".join(f"{line}\n" for package in lines for line in package)

    if arguments.details:
        arguments.details.write_text(details(KINDS[arguments.mode]), encoding="utf-8")
    print(details(arguments.show))
    print(f"sources in {cache.root / ('downloads' if is_as_it_is else CODE)}")
    print(*summary(arguments, rows), sep="\n")


if __name__ == "__main__":
    try:
        run(parse_arguments())
    except (Failure, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)

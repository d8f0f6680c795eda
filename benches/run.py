"""Measures unitcheck beside its peers. Ends with status 1 if an aim is missed."""

import argparse
import sys
import tempfile
from pathlib import Path

from report import record, tables
from rows import ROWS, Bench


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of: {', '.join(ROWS)}")
    parser.add_argument("--scale", type=float, default=1, help="the share of the full size to use")
    parser.add_argument("--rounds", type=int, default=15, help="timed runs of each long command")
    parser.add_argument("--record", action="store_true", help="update docs/performance.md")
    args = parser.parse_args()
    if unknown := set(args.rows) - ROWS.keys():
        parser.error(f"no row is named {', '.join(sorted(unknown))}; choose from {', '.join(ROWS)}")
    if args.scale <= 0 or args.rounds < 1:
        parser.error("--scale and --rounds must be positive")
    if args.record and args.scale != 1:
        parser.error("only results at full size can be recorded")

    results = {}
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder).resolve(), args.scale, args.rounds)
        for name in args.rows or ROWS:
            print(f"measuring {name}", file=sys.stderr)
            results[name] = ROWS[name](bench)
    print(tables(results, with_aims=True))
    if args.record:
        record(results, order=list(ROWS))
    return 0 if all(result.holds for row in results.values() for result in row) else 1


if __name__ == "__main__":
    sys.exit(main())

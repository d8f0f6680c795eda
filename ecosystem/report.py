"""Prints what one build did, or what differs between two, and the table of counts."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

WIDTH = 240


@dataclass
class Item:
    """Two builds agree on an item if its kind, place and subject are the same."""

    kind: str
    path: str
    line: int
    subject: str
    message: str = ""
    code: list[str] = field(default_factory=list)


@dataclass
class Report:
    items: list[Item] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)


def details(reports: Sequence[Report], kinds: Sequence[str], messages: bool) -> Iterator[str]:
    """With two reports, `-` marks what only the first has, and `+` what only the second has."""

    def key(item: Item) -> tuple[object, ...]:
        return item.kind, item.path, item.line, item.subject, messages and item.message

    if len(reports) == 1:
        signed = [("", item) for item in reports[0].items]
    else:
        old, new = ({key(item): item for item in report.items} for report in reports)
        signed = [("- ", item) for name, item in old.items() if name not in new]
        signed += [("+ ", item) for name, item in new.items() if name not in old]
    signed = [(sign, item) for sign, item in signed if item.kind in kinds]
    signed.sort(key=lambda pair: (pair[1].path, pair[1].line))
    for index, (sign, item) in enumerate(signed):
        message = f": {item.message}" if item.message else ""
        yield printable(f"{sign}{item.path}:{item.line} {item.kind} {item.subject}{message}")
        following = [(one.path, one.line, one.code) for _, one in signed[index + 1 : index + 2]]
        if following != [(item.path, item.line, item.code)]:
            yield from (printable(f"      {line}") for line in item.code)


def printable(line: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line)


def shortened(line: str, column: int) -> str:
    """A long line is cut down to what is around the column."""
    if len(line.strip()) <= WIDTH:
        return line.strip()
    start = max(0, column - WIDTH // 2)
    return "..." * (start > 0) + line[start : start + WIDTH].strip() + "..."


def table(rows: dict[str, list[Report]], columns: Sequence[str]) -> Iterator[str]:
    """One row for each package. A count on which two builds differ is written `old>new`."""
    counts = {name: [report.counts for report in reports] for name, reports in rows.items()}
    counts["total"] = totals(rows)
    cells = [["", *columns]]
    for name, builds in counts.items():
        values = ([str(build[column]) for build in builds] for column in columns)
        cells.append([name, *(">".join(dict.fromkeys(value)) for value in values)])
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    for name, *row in cells:
        yield "  ".join([name.ljust(first), *map(str.rjust, row, widths)])


def totals(rows: dict[str, list[Report]]) -> list[Counter[str]]:
    """The counts of each build, over all packages."""
    builds = zip(*rows.values(), strict=True)
    return [sum((report.counts for report in build), Counter()) for build in builds]

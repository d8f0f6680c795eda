"""Turns results into the tables and the chart of docs/performance.md."""

import json
import os
import platform
import re
from dataclasses import asdict
from importlib.metadata import distributions
from pathlib import Path

from measure import Result

HERE = Path(__file__).resolve().parent
RECORD = HERE / "results.json"
PAGE = HERE.parent / "docs" / "performance.md"
CHART = PAGE.with_suffix(".png")
PEERS = (
    "astropy",
    "impunity",
    "numericalunits",
    "numpy",
    "pint",
    "quantities",
    "ruff",
    "scipy",
    "ty",
)

Results = dict[str, list[Result]]


def duration(seconds: float) -> str:
    scales = (("s", 1), ("ms", 1e-3), ("µs", 1e-6))
    unit, scale = next((pair for pair in scales if seconds >= pair[1]), ("ns", 1e-9))
    return f"{seconds / scale:.3g} {unit}".replace("1e+03", "1000")


def cost(seconds: float, mebibytes: float | None) -> str:
    return duration(seconds) + (f", {mebibytes:.0f} MiB" if mebibytes else "")


def markdown(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def main_table(results: list[Result], with_aims: bool) -> str:
    rows = []
    for result in results:
        aims = [] if result.limit is None else [f"{result.limit:.3g}"]
        aims += [f"{result.memory_limit} MiB"] if result.memory_limit else []
        rows.append(
            [
                result.work,
                cost(result.ours, result.mebibytes),
                result.beside,
                cost(result.peer, result.peer_mebibytes),
                f"{result.ratio:.2f}",
                ", ".join(aims) + ("" if result.holds else " (missed)"),
            ]
        )
    header = ["Work", "unitcheck", "Beside", "Its cost", "Ratio", "Aim: at most"]
    shown = len(header) if with_aims else -1
    return markdown(header[:shown], [row[:shown] for row in rows])


def calculation_table(results: list[Result]) -> str:
    rows: dict[str, list[str]] = {}
    for result in results:
        row = rows.setdefault(result.work, [result.work, duration(result.ours)])
        row.append(duration(result.peer) + ("" if result.holds else " (ahead)"))
    peers = dict.fromkeys(result.beside for result in results)
    return markdown(["One call", "unitcheck", *peers], list(rows.values()))


def commands(results: Results) -> list[Result]:
    return [result for name, row in results.items() if name != "calculation" for result in row]


def tables(results: Results, with_aims: bool) -> str:
    parts = [main_table(commands(results), with_aims)] if commands(results) else []
    if "calculation" in results:
        parts.append(calculation_table(results["calculation"]))
    return "\n\n".join(parts)


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    installed = {each.name.lower(): each.version for each in distributions()}
    versions = ", ".join(f"{name} {installed[name]}" for name in PEERS if name in installed)
    return (
        f"Measured on {model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, CPython {platform.python_version()}, with {versions}."
    )


def chart(results: list[Result], path: Path) -> None:
    from matplotlib.figure import Figure

    shown = [result for result in results if result.beside.startswith("`") and result.limit][::-1]
    figure = Figure(figsize=(9, 0.7 * len(shown) + 1.1), layout="constrained")
    axes = figure.subplots()
    labels = [f"{each.work}\nbeside {each.beside}".replace("`", "") for each in shown]
    bars = axes.barh(labels, [each.ratio for each in shown], height=0.55, color="#3b6ea5")
    axes.bar_label(bars, fmt="%.2f", padding=3)
    axes.axvline(1, color="#777777", linewidth=0.8, zorder=0)
    axes.set_xlabel("time, as a multiple of the peer's (shorter is better)")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110)


def record(new: Results, order: list[str]) -> None:
    """Replaces these rows in the record, and writes the page and the chart from all of it."""
    stored = json.loads(RECORD.read_text(encoding="utf-8")) if RECORD.exists() else {}
    stored |= {name: [asdict(result) for result in row] for name, row in new.items()}
    stored = {name: stored[name] for name in order if name in stored}
    RECORD.write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")

    results = {name: [Result(**each) for each in row] for name, row in stored.items()}
    chart(commands(results), CHART)
    shown = tables(results, with_aims=False)
    figures = f"![Times beside each peer]({CHART.name})\n\n{shown}\n\n{machine()}\n"
    before, start, rest = PAGE.read_text(encoding="utf-8").partition("<!-- figures -->\n")
    _, end, after = rest.partition("<!-- end of figures -->\n")
    PAGE.write_text(before + start + figures + end + after, encoding="utf-8")

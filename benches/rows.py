"""The benchmarks. Each measures unitcheck and its peer in the same run."""

import json
import shutil
import statistics
import subprocess
import sys
from collections.abc import Callable
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path

import repeated
from decoration import decoration
from editor import edit_latencies
from measure import Command, Result, race

HERE = Path(__file__).resolve().parent
MODULES = 2000
# Ten times the work may take this many times as long.
LINEAR = 12
WITHOUT_UNITS = ("numpy", "scipy", "pandas", "matplotlib")
RUFF = "`ruff check --select F`"
TY = "`ty check`"
BARE = "`python -c pass`"


def tool(name: str) -> str:
    found = shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name)
    if found is None:
        raise SystemExit(f"{name} is not installed; scripts/bench installs all that is needed")
    return found


class Bench:
    def __init__(self, folder: Path, scale: float, rounds: int) -> None:
        self.folder = folder
        self.scale = scale
        self.rounds = rounds
        # Start-up times are short and noisy.
        self.short_rounds = rounds * 3

    def python(self, code: str, cwd: Path | None = None) -> Command:
        return Command([sys.executable, "-c", code], cwd or self.folder)

    def check(self, project: Path, path: str = ".", **env: str) -> Command:
        """Any finding is a failure: these projects have none."""
        return Command([tool("unitcheck"), "--error-on-warning", path], project, env)

    def ruff(self, project: Path) -> Command:
        words = [tool("ruff"), "check", "--isolated", "--no-cache", "--select", "F", "."]
        return Command(words, project, statuses=(0, 1))

    def generate(
        self, name: str, modules: int, lines: int = 500, script: str = "generate.py"
    ) -> tuple[Path, int]:
        # In a process of its own: a child's peak memory starts from its parent's.
        project = self.folder / name
        size = ["--modules", str(max(round(modules * self.scale), 3)), "--lines", str(lines)]
        said = subprocess.check_output([sys.executable, HERE / script, project, *size])
        return project, int(said)

    def repeat(self, name: str, make: Callable[[int], str], count: int) -> tuple[str, int]:
        """Writes a file with `count` of something, at this scale. Gives its name and that count."""
        count = max(round(count * self.scale), 1)
        name = f"{count}-{name}"
        (self.folder / name).write_text(make(count), encoding="utf-8")
        return name, count

    def report(self, name: str, output_format: str, status: int = 1) -> Command:
        words = [tool("unitcheck"), "--output-format", output_format, name]
        return Command(words, self.folder, statuses=(status,))

    @cached_property
    def annotated(self) -> tuple[Path, int]:
        return self.generate("annotated", MODULES)


def beside_ruff(
    bench: Bench, work: str, check: Command, limit: float | None, memory: int | None
) -> Result:
    ours, ruff = race([check, bench.ruff(check.cwd)], bench.rounds)
    return Result(
        work, RUFF, ours.seconds, ruff.seconds, limit, ours.mebibytes, ruff.mebibytes, memory
    )


def beside_ty(bench: Bench, work: str, check: Command, limit: float | None = None) -> Result:
    words = [tool("ty"), "check", "--python", sys.prefix, "--output-format", "concise", "."]
    # It takes many times as long, so few rounds tell enough.
    ours, ty = race([check, Command(words, check.cwd, statuses=(0, 1))], max(bench.rounds // 5, 1))
    return Result(work, TY, ours.seconds, ty.seconds, limit, ours.mebibytes, ty.mebibytes)


def copy_packages(bench: Bench, project: Path, names: tuple[str, ...]) -> int:
    """Gives the number of lines copied."""
    lines = 0
    for name in names:
        spec = find_spec(name)
        if spec is None or spec.origin is None:
            raise SystemExit(f"{name} is not installed; scripts/bench installs all that is needed")
        root = Path(spec.origin).parent
        for path in sorted(root.rglob("*.py"))[:: max(round(1 / bench.scale), 1)]:
            copy = project / path.relative_to(root.parent)
            copy.parent.mkdir(parents=True, exist_ok=True)
            data = path.read_bytes()
            copy.write_bytes(data)
            lines += data.count(b"\n")
    return lines


def libraries(bench: Bench) -> list[Result]:
    project = bench.folder / "libraries"
    lines = copy_packages(bench, project, WITHOUT_UNITS)
    work = f"Check NumPy, SciPy, pandas and Matplotlib ({lines:,} lines)"
    without = bench.check(project)
    without.words += ["--ignore", "implied-unit-mismatch"]
    return [
        beside_ruff(bench, work, bench.check(project), limit=1.3, memory=250),
        beside_ty(bench, "The same", bench.check(project)),
        beside_ruff(bench, "The same without implied units", without, limit=1.3, memory=250),
    ]


def quantities(bench: Bench) -> list[Result]:
    project = bench.folder / "quantities"
    work = f"Check astropy ({copy_packages(bench, project, ('astropy',)):,} lines)"
    # Its tests give a few magnitudes another unit on purpose.
    check = Command([tool("unitcheck"), "."], project, statuses=(0, 1))
    return [beside_ruff(bench, work, check, None, None), beside_ty(bench, "The same", check)]


def annotated(bench: Bench) -> list[Result]:
    project, lines = bench.annotated
    work, check = f"Check the annotated project ({lines:,} lines)", bench.check(project)
    return [beside_ruff(bench, work, check, 1.8, 600), beside_ty(bench, "The same", check)]


def dense(bench: Bench) -> list[Result]:
    project, lines = bench.generate("dense", MODULES, script="dense.py")
    work, check = f"Check the dense project ({lines:,} lines)", bench.check(project)
    return [beside_ruff(bench, work, check, 2.2, 450), beside_ty(bench, "The same", check, 0.25)]


def scaling(bench: Bench) -> list[Result]:
    project, lines = bench.annotated
    small, small_lines = bench.generate("tenth", MODULES // 10)
    two, tenth, one = race(
        [
            bench.check(project, RAYON_NUM_THREADS="2"),
            bench.check(small, RAYON_NUM_THREADS="2"),
            bench.check(project, RAYON_NUM_THREADS="1"),
        ],
        bench.rounds,
    )
    work = "Check the annotated project on two threads"
    return [
        Result(work, "a tenth of it", two.seconds, tenth.seconds, 1.1 * lines / small_lines),
        Result(work, "one thread", two.seconds, one.seconds, 1 / 1.7),
    ]


def growth(bench: Bench) -> list[Result]:
    line, cell = repeated.findings_on_one_line, repeated.notebook_of_one_line
    attributes, reads = repeated.attributes_of_one_class, repeated.reads_of_attributes
    fields = repeated.fields_of_one_class
    results = []
    for what, name, make, full_count, output_format, status in [
        ("findings on one non-ASCII line", "line.py", line, 40_000, "concise", 1),
        ("findings on one non-ASCII line", "line.py", line, 40_000, "full", 1),
        ("findings on one line of a notebook", "line.ipynb", cell, 40_000, "sarif", 1),
        ("attributes of one class", "record.py", attributes, 60_000, "concise", 0),
        ("attributes of one class, each read", "reads.py", reads, 60_000, "concise", 0),
        ("fields of one dataclass, each read", "fields.py", fields, 60_000, "concise", 0),
    ]:
        large, count = bench.repeat(name, make, full_count)
        small, _ = bench.repeat(name, make, full_count // 10)
        commands = [bench.report(each, output_format, status) for each in (large, small)]
        whole, tenth = race(commands, bench.rounds)
        work = f"Check {count:,} {what}, as `{output_format}`"
        results.append(Result(work, "a tenth of them", whole.seconds, tenth.seconds, LINEAR))
    return results


def output_memory(bench: Bench) -> list[Result]:
    name, count = bench.repeat("lines.py", repeated.findings_on_many_lines, 30_000)
    formats = ("sarif", "json")
    concise, *others = race([bench.report(name, it) for it in ("concise", *formats)], bench.rounds)
    return [
        Result(
            f"Report {count:,} findings as `{output_format}`",
            "the same as `concise`",
            ours.seconds,
            concise.seconds,
            limit=None,
            mebibytes=ours.mebibytes,
            peer_mebibytes=concise.mebibytes,
            memory_limit=round(1.5 * concise.mebibytes),
        )
        for output_format, ours in zip(formats, others, strict=True)
    ]


def one_file(bench: Bench) -> list[Result]:
    project, _ = bench.annotated
    modules = sorted(project.glob("plant/*/[!_]*.py"))
    changed = str(modules[len(modules) // 2].relative_to(project))
    ours, bare = race([bench.check(project, changed), bench.python("pass")], bench.short_rounds)
    return [Result("Check one file of that project", BARE, ours.seconds, bare.seconds, 4)]


def import_time(bench: Bench) -> list[Result]:
    codes = ("import unitcheck", "pass")
    ours, bare = race([bench.python(code) for code in codes], bench.short_rounds)
    (theirs,) = race([bench.python("import impunity")], bench.rounds)
    return [
        Result("`import unitcheck`", BARE, ours.seconds, bare.seconds, 1.5),
        Result("`import unitcheck`", "`import impunity`", ours.seconds, theirs.seconds, None),
    ]


def pitot(bench: Bench) -> list[Result]:
    theirs, ours = bench.folder / "pitot-theirs", bench.folder / "pitot-ours"
    install = ["install", "--quiet", "--no-deps", "--no-compile", "--target", str(theirs)]
    subprocess.run([sys.executable, "-m", "pip", *install, "pitot==0.3.2"], check=True)
    # It only builds a Pint registry, which neither decorator uses and which would drown both.
    (theirs / "pitot/__init__.py").write_text("")
    shutil.copytree(theirs, ours)
    for path in ours.rglob("*.py"):
        text = path.read_text(encoding="utf-8").replace("from impunity ", "from unitcheck ")
        path.write_text(text, encoding="utf-8")
    floor = "import numpy, typing_extensions"
    mine, base = race(
        [bench.python("import pitot.aero", ours), bench.python(floor)], bench.short_rounds
    )
    (peer,) = race([bench.python("import pitot.aero", theirs)], bench.rounds)
    work = "`import pitot.aero`"
    return [
        Result(work, f"`{floor}`", mine.seconds, base.seconds, 1.2),
        Result(work, "the same on impunity", mine.seconds, peer.seconds, None),
    ]


def calculation(bench: Bench) -> list[Result]:
    words = [sys.executable, str(HERE / "calculation.py"), str(bench.rounds * 2)]
    timings: dict[str, dict[str, float]] = json.loads(subprocess.check_output(words))
    noise = 1.1
    return [
        Result(f"A speed from {work}", peer, seconds["unitcheck"], seconds[peer], noise)
        for work, seconds in timings.items()
        for peer in seconds
        if peer != "unitcheck"
    ]


def simulation(bench: Bench) -> list[Result]:
    words = [sys.executable, str(HERE / "simulation.py"), str(bench.rounds * 4)]
    seconds: dict[str, float] = json.loads(subprocess.check_output(words))
    work, ours = "Simulate a fall with `solve_ivp`", seconds["unitcheck"]
    return [
        Result(work, "the same converted by hand", ours, seconds["by hand"], 1.02),
        Result(work, "Pint, with a wrapped right-hand side", ours, seconds["Pint"], None),
    ]


def server(bench: Bench) -> list[Result]:
    project, lines = bench.generate("edited", 100, lines=1000)
    modules = sorted(project.glob("plant/*/[!_]*.py"))
    latencies = edit_latencies(tool("unitcheck"), project, modules[1], bench.short_rounds)
    work = f"Diagnostics after an edit to 1,000 of {lines:,} lines"
    return [Result(work, "a twentieth of a second", statistics.median(latencies), 0.05, 1)]


ROWS: dict[str, Callable[[Bench], list[Result]]] = {
    "libraries": libraries,
    "quantities": quantities,
    "annotated": annotated,
    "dense": dense,
    "scaling": scaling,
    "growth": growth,
    "output-memory": output_memory,
    "decoration": decoration,
    "one-file": one_file,
    "import": import_time,
    "pitot": pitot,
    "calculation": calculation,
    "simulation": simulation,
    "server": server,
}

"""How the time to import a module grows with the number of decorated definitions in it."""

from typing import TYPE_CHECKING

from measure import Command, Result, race

if TYPE_CHECKING:
    from rows import Bench

DEFINITIONS = 20_000
SHAPES = {
    "functions": '@impunity\ndef f{n}(h: "ft") -> "m":\n    return h\n',
    "functions with a finding each": '@impunity\ndef f{n}(h: "ft", t: "s"):\n    return h + t\n',
    # Methods of one name and body would take the compiler of Python 3.11 quadratic time.
    "classes": '@impunity\nclass C{n}:\n    def f{n}(self, h: "ft") -> "m":\n        return h\n',
}
# Linear growth gives ten or less. The rest allows for caches and the garbage collector.
LIMIT = 13


def importing(bench: "Bench", name: str, shape: str, count: int) -> Command:
    definitions = (shape.format(n=n) for n in range(count))
    text = "\n".join(["from unitcheck import impunity\n", *definitions])
    (bench.folder / f"{name}.py").write_text(text, encoding="utf-8")
    return bench.python(f"import {name}")


def decoration(bench: "Bench") -> list[Result]:
    count = max(round(DEFINITIONS * bench.scale / 10), 1) * 10
    results = []
    for number, (label, shape) in enumerate(SHAPES.items()):
        commands = [
            importing(bench, f"decorated_{number}_{size}", shape, size)
            for size in (count, count // 10)
        ]
        whole, tenth = race(commands, max(bench.rounds // 3, 1))
        work = f"Import {count:,} decorated {label}"
        results.append(Result(work, "a tenth of them", whole.seconds, tenth.seconds, LIMIT))
    return results

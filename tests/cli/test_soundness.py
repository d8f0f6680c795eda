"""Files as people save them, and files that are past all reason."""

import os
import re
import sys
from pathlib import Path

import pytest

from support.command import FAULTY, posix_only
from support.markdown import fences
from support.processes import output_of, python

pytest_plugins = ["support.command"]

PROGRAM = """\
# {coding}
from unitcheck import impunity
def plain({name}: "ft") -> "m":
    return {name}  # {note}
@impunity
def converted({name}: "km") -> "m":
    return len("{note}") * 0 + {name}
print(round(plain(1000), 1), round(converted(2)))
"""


def saved(encoding="utf-8", note="°", name="h", change=lambda text: text):
    coding = "" if encoding.startswith("utf-8") else f"coding: {encoding}"
    text = change(PROGRAM.format(coding=coding, note=note, name=name))
    fixed = text.replace(f"return {name} ", f"return {name} * 0.3048 ")
    return text.encode(encoding), fixed.encode(encoding)


SAVED = {
    "clean": saved(),
    "byte-order mark": saved("utf-8-sig"),
    "crlf": saved(change=lambda text: text.replace("\n", "\r\n")),
    "cr": saved(change=lambda text: text.replace("\n", "\r")),
    "latin-1": saved("latin-1", "°\x85", "hé"),
    "cp1252": saved("cp1252", "€"),
    "shift jis": saved("shift_jis", "表", "高"),
    "tabs": saved(change=lambda text: text.replace("    ", "\t")),
    "form feeds": saved(change=lambda text: text.replace("\ndef plain", "\n\fdef plain")),
    "no last newline": saved(change=str.rstrip),
    "non-ascii": saved(note="😀\u2028", name="höhe"),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_same_finding_conversion_and_fix(folder, way):
    original, fixed = SAVED[way]
    path = "my project/höhe 1.py"
    folder.write({path: original})
    places = [(item["rule"], item["line"]) for item in folder.findings()]
    assert places == [("missing-conversion", 4)]
    assert "* 0.3048" in folder.run().stdout
    output_of(folder.run("--fix"))
    assert (folder / path).read_bytes() == fixed
    assert output_of(python(path, cwd=folder.root)) == "304.8 2000\n"
    output_of(folder.run("rewrite", "my project", "-o", "out"))
    assert output_of(python("-S", "out/höhe 1.py", cwd=folder.root)) == "304.8 2000\n"


@pytest.mark.parametrize(
    ("encoding", "line", "cause"),
    [("utf-16", 1, "UTF-16"), ("utf-16-be", 1, "UTF-16"), ("cp1252", 3, "not valid UTF-8")],
)
def test_what_python_refuses_too(folder, encoding, line, cause):
    folder.write({"a.py": (FAULTY + "unit = '°C'\n").encode(encoding)})
    (item,) = folder.findings()
    assert (item["rule"], item["line"]) == ("syntax-error", line)
    assert cause in item["message"] and cause in folder.run().stdout


def test_typographic_unit_strings(folder):
    pairs = [("N\u00a0m", "J"), ("s\u22121", "Hz"), ("℃", "degC"), ("\u00b5m", "\u03bcm")]
    pairs.append(("k\u2126", "k\u03a9"))
    lines = [
        f'def f(x: "{a}") -> "{b}": return x\ndef g(x: "{a}") -> "kg": return x' for a, b in pairs
    ]
    folder.write({"a.py": "\n".join(["import unitcheck", *lines])})
    found = [(item["rule"], item["line"]) for item in folder.findings()]
    assert found == [("incommensurable-units", line) for line in range(3, 12, 2)]


def function(body, unit="m"):
    return f'import unitcheck\ndef f(x: "{unit}", t: "s"):\n{body}\n'


def annotated(unit):
    return f'import unitcheck\nfrom typing import Annotated\nx: Annotated[float, "{unit}"] = 1\n'


REFUSED, UNKNOWN, FAULT = ["syntax-error"], ["unknown-unit"], ["incommensurable-units"]
CALLS = "".join(f"def f{n}(x): return f{n + 1}(x)\n" for n in range(20_000))
LOOPS = "".join(f"{' ' * n}for i{n} in range(9):\n{' ' * n} y = y * x\n" for n in range(1, 20))

# Each gives the source, then its findings.
EXTREMES = {
    "brackets": (function(f" return {'(' * 100_000}x{')' * 100_000}"), REFUSED),
    "open brackets": (function(f" return {'[' * 100_000}"), REFUSED),
    "brackets in a unit": (annotated(f"{'(' * 100_000}m{')' * 100_000}"), UNKNOWN),
    "long sum": (function(f" return x{' + x' * 200_000}"), REFUSED),
    "sum below the limit": (function(f" return x{' + x' * 5000} + t"), FAULT),
    "minus signs": (function(f" return {'-' * 200_000}x"), REFUSED),
    "huge exponent": (annotated("km^999999999999"), UNKNOWN),
    "squared": (function(" y = x\n" + " y = y * y\n" * 500 + " return x + t", "km"), FAULT),
    "cyclic aliases": ("A = B\nB = list[A]\nC = C\ndef g(a: A, c: C): ...\n" + FAULTY, FAULT),
    "chain of functions": (CALLS + function(" f0(x)\n return x + t"), FAULT),
    "chain of methods": (function(f" return x{'.copy()' * 20_000}"), REFUSED),
    "nested loops": (function(f" y = 1\n{LOOPS} return x + t"), FAULT),
    "binary": (bytes(range(256)) * 1000, REFUSED),
    "oversized": (b"#" * (33 << 20), REFUSED),
    "nested notebook": ("[" * 100_000, REFUSED),
}


def check_under_caps(folder, prepare=lambda: None):
    """The rules found in `a.*`, in a run that must also find the fault in `b.py`."""
    import resource

    def cap():
        prepare()
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))

    folder.write({"b.py": FAULTY})
    done = folder.run_bytes("--threads", "2", preexec_fn=cap)
    assert done.returncode == 1, done.stderr
    assert len(done.stdout) < 5000
    *found, other = re.findall(
        r"^\w+\[([a-z-]+)\].*\n *--> (\w)", done.stdout.decode(), re.MULTILINE
    )
    assert other == ("incommensurable-units", "b")
    return [rule for rule, _ in found]


@posix_only
@pytest.mark.parametrize("name", EXTREMES)
def test_extremes_end_in_a_finding_and_spare_the_other_files(folder, name):
    source, expected = EXTREMES[name]
    data = source if isinstance(source, bytes) else source.encode()
    folder.write({"a.ipynb" if "notebook" in name else "a.py": data})
    assert check_under_caps(folder) == expected


@posix_only
def test_a_loop_of_links_and_a_named_pipe(folder):
    (folder / "a.py").symlink_to("a.pyi")
    (folder / "a.pyi").symlink_to("a.py")
    (folder / "again").symlink_to(".")
    os.mkfifo(folder / "a.sipy")
    assert check_under_caps(folder) == REFUSED * 3


@posix_only
@pytest.mark.skipif(os.name == "posix" and os.geteuid() == 0, reason="root can read every file")
def test_an_unreadable_file_and_folder(folder):
    folder.write({"a.py": FAULTY, "locked/a.py": FAULTY})
    (folder / "a.py").chmod(0)
    assert "permission denied" in folder.findings("a.py")[0]["message"]
    (folder / "locked").chmod(0)
    done = folder.run()
    (folder / "locked").chmod(0o700)
    assert done.returncode == 2
    assert "`locked` cannot be read: permission denied" in done.stderr


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_implied_units_are_read_with_any_line_end(folder, line_end):
    cases = fences(Path(__file__).parents[1] / "cases/implied.md")
    programs = [fence.body for fence in cases if "bare" in fence.flags]

    def findings(end):
        saved = (program.replace("\n", end).encode() for program in programs)
        folder.write({f"case_{index}.py": text for index, text in enumerate(saved)})
        return [(item["path"], item["line"], item["message"]) for item in folder.findings()]

    usual = findings("\n")
    assert len(usual) > 50
    assert findings(line_end) == usual


def test_strict_tells_a_list_that_starts_empty_from_a_bare_number(folder):
    source = """\
        def last(times: "s", is_late) -> tuple["s", "s", "s"]:
            found = []
            found.append(times)
            declared: list["s"] = []
            declared.append(times)
            wait = times if is_late else 5
            return found[-1], declared[-1], wait
        """
    folder.write({"a.py": source})
    listed, bare = (item["help"] for item in folder.findings("--strict"))
    assert "declare the container" in listed and "give that number a name" in bare

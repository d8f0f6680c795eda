"""Finds the parameters and results of NumPy, Google and Sphinx docstrings, and their units."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field

from . import units

NUMPY_SECTION = re.compile(r"^(\w[\w ]*):? *\n-{3,} *$", re.MULTILINE)
GOOGLE_SECTION = re.compile(r"^(Args|Arguments|Parameters|Returns?): *\n((?: .*\n|\n)*)", re.M)
GOOGLE_PARAMETER = re.compile(r"(\w+) *(?:\((.*?)\))? *:(.*)", re.DOTALL)
SPHINX_FIELD = re.compile(r":(params?|type|returns?|rtype)\b([^:]*):(.*)", re.DOTALL)
BRACKET = re.compile(r"(?<![\w\]])\[([^\[\]]+)\](?!_)")
NO_UNIT = re.compile(r"[-+\d., ]*\d[-+\d., ]*")  # a citation or a range
PROSE = re.compile(r"\bin (?=((?:[^\s,;]+ ?){1,3}))")
DIFFERENCE = re.compile(
    r"^(d|delta_?)T|(?i:^.{0,60}\b(difference|rise|drop|excess|superheat|depression|delta)\b)"
)
# `C` and `F` are temperatures, unless the description has one of these words.
ELECTRICAL = {"degC": ("charge", "coulomb"), "degF": ("capacitance", "farad")}


@dataclass
class Entry:
    name: str
    type: str
    text: str

    def unit(self) -> units.Unit | None:
        """The one unit that the description gives, in brackets or else after "in"."""
        text = re.sub(r"(?<!\[):math:`[^`]*`", "", " ".join(self.text.split()))
        brackets = [inner for inner in BRACKET.findall(text) if not NO_UNIT.fullmatch(inner)]
        found = set(map(units.parse, brackets)) if brackets else set(units_in_prose(text))
        if len(found) != 1 or (unit := found.pop()) is None:
            return None
        for symbol, (word, meant) in ELECTRICAL.items():
            if str(unit) == symbol and re.search(rf"(?i)\b{word}\b", text):
                return units.parse(meant)
        if unit.is_reading and DIFFERENCE.search(f"{self.name} {text}"):
            return units.parse(f"delta_{unit}")
        return unit


@dataclass
class Docstring:
    parameters: dict[str, Entry] = field(default_factory=dict)
    results: list[Entry] = field(default_factory=list)


def units_in_prose(text: str) -> Iterator[units.Unit | None]:
    for match in PROSE.finditer(text):
        words = match[1].split()
        for count in range(len(words), 0, -1):
            unit = units.parse(" ".join(words[:count]).rstrip("."))
            if unit is not None and unit.powers:
                has_more = words[count : count + 1] in (["or"], ["per"])
                yield None if has_more else unit
                break


def parse(text: str) -> Docstring:
    if NUMPY_SECTION.search(text):
        return parse_numpy(text)
    return parse_google(text) if GOOGLE_SECTION.search(text) else parse_sphinx(text)


def blocks(text: str) -> list[str]:
    """Each line at the margin, with the indented lines that follow it."""
    return [block for block in re.split(r"\n(?=\S)", textwrap.dedent(text)) if block.strip()]


def parse_numpy(text: str) -> Docstring:
    found = Docstring()
    _, *parts = NUMPY_SECTION.split(text)
    for title, body in zip(parts[::2], parts[1::2], strict=True):
        entries = []
        for block in blocks(body):
            head, _, description = block.partition("\n")
            named = re.fullmatch(r"(\w+(?:, *\w+)*) *(?::(.*))?", head.strip())
            names, kind = (named[1], named[2] or "") if named else ("", head)
            entries += [Entry(name.strip(), kind, description) for name in names.split(",")]
        if title in ("Parameters", "Other Parameters"):
            found.parameters |= {entry.name: entry for entry in entries}
        elif title == "Returns":
            is_prose = not any(entry.text.strip() for entry in entries)
            found.results = [Entry("", "", body)] if is_prose else entries
    return found


def parse_google(text: str) -> Docstring:
    found = Docstring()
    for title, body in GOOGLE_SECTION.findall(text + "\n"):
        if title.startswith("Return"):
            found.results = [Entry("", "", body)]
            continue
        for match in filter(None, map(GOOGLE_PARAMETER.match, blocks(body))):
            found.parameters[match[1]] = Entry(match[1], match[2] or "", match[3])
    return found


def parse_sphinx(text: str) -> Docstring:
    found = Docstring()
    types = {}
    for match in filter(None, map(SPHINX_FIELD.match, blocks(text))):
        role, description = match[1], match[3]
        *kind, name = match[2].split() or [""]
        if role.startswith("param"):
            found.parameters[name] = Entry(name, " ".join(kind), description)
        elif role.startswith("return"):
            found.results = [Entry("", "", description)]
        else:
            types[name] = description.strip()
    for entry in [*found.parameters.values(), *found.results]:
        entry.type = types.get(entry.name, entry.type)
    return found

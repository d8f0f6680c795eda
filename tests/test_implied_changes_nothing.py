"""Names, docstrings and comments change no edit, and no finding but their own."""

import json
import random
import re

import pytest

from support.processes import unitcheck, write_files
from support.programs import HELPERS, Program

PROGRAMS = 40
RULE = "implied-unit-mismatch"
SUFFIXES = ["ft", "km", "meters", "inches", "ms", "seconds", "hours", "kg", "lbs", "knots", "kph"]
WORDS = ["feet", "metres", "miles", "seconds", "minutes", "grams", "pounds", "km/h", "hPa"]
PROSE = re.compile(r'  # in .*|""".*"""')


def telling(seed, decorator):
    """A program with some declarations left out, whose names and prose state units at random."""
    chance = random.Random(seed)
    program = Program(seed, by_hand=True)
    source = program.source(decorator)
    source = re.sub(r'(\bp\d+): ".*?"', lambda one: one[chance.randrange(2)], source)
    lines = []
    for line in source.splitlines():
        is_binding = re.match(r" +v\d+\b", line)
        lines.append(line + f"  # in {chance.choice(WORDS)}" * bool(is_binding))
        if line.startswith(f"def {program.name}("):
            said = (f"`{name}` is in {chance.choice(WORDS)}." for name in program.parameters)
            lines.append(f'    """{" ".join(one for one in said if chance.random() < 0.3)}"""')
    names = {}

    def renamed(name):
        return names.setdefault(name[0], f"{name[0]}_height_{chance.choice(SUFFIXES)}")

    return re.sub(r"\b[pv]\d+\b", renamed, "\n".join(lines)) + "\n"


def muted(text):
    """`text` without its prose, and with names of the same length that say nothing."""
    text = re.sub(r"_height_[a-z]+", lambda suffix: "x" * len(suffix[0]), text)
    return PROSE.sub("", text)


def outcome(folder, source, options):
    write_files(folder, {"main.py": source.encode()})
    checked = unitcheck("--output-format", "json", *options, "main.py", cwd=folder)
    unitcheck("rewrite", "main.py", "-o", "out", cwd=folder)
    unitcheck("--fix", "--unsafe-fixes", "main.py", cwd=folder)
    texts = [(folder / path).read_text(encoding="utf-8") for path in ("out/main.py", "main.py")]
    return json.loads(checked.stdout), texts


@pytest.mark.parametrize("options", [[], ["--strict"]], ids=["usual", "strict"])
@pytest.mark.parametrize("decorator", ["@impunity", ""], ids=["converted", "plain"])
def test_words_change_nothing_else(decorator, options, tmp_path):
    programs = (telling(seed, decorator) for seed in range(PROGRAMS))
    source = "from unitcheck import impunity\n" + HELPERS + "".join(programs)

    findings, texts = outcome(tmp_path / "telling", source, options)
    quiet_findings, quiet_texts = outcome(tmp_path / "muted", muted(source), options)

    others = [finding for finding in findings if finding["rule"] != RULE]
    assert len(findings) - len(others) >= 5, "the words should have been read"
    assert max(text.count("*") for text in texts) > source.count("*"), "nothing was edited"
    assert json.loads(muted(json.dumps(others))) == quiet_findings
    assert list(map(muted, texts)) == quiet_texts
    assert not any(finding["fix"] for finding in findings if finding["rule"] == RULE)

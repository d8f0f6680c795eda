"""`[tool.unitcheck]`, and the flags that override it."""

import re
from pathlib import Path

from support.command import CLEAN, DOUBTFUL, FAULTY, FIXABLE

pytest_plugins = ["support.command"]

ROOT = Path(__file__).parents[2]


def settings(text):
    return {"pyproject.toml": f"[tool.unitcheck]\n{text}\n"}


def test_levels_and_the_flags_above_them(folder):
    folder.write({"a.py": DOUBTFUL, **settings('rules.hidden-unit-constant = "error"')})
    for flags, levels, status in [
        ([], ["error"], 1),
        (["--warn", "hidden-unit-constant"], ["warning"], 0),
        (["--ignore", "unknown-unit,hidden-unit-constant"], [], 0),
        (["--isolated"], ["warning"], 0),
    ]:
        assert [item["severity"] for item in folder.findings(*flags)] == levels
        assert folder.run(*flags).returncode == status


def test_error_on_warning_from_a_named_file(folder):
    folder.write({"a.py": DOUBTFUL, "strict.toml": "error-on-warning = true"})
    assert folder.run("--config", "strict.toml").returncode == 1


def test_exclude(folder):
    folder.write({"a.py": FAULTY, "old/b.py": FAULTY, **settings('exclude = ["old"]')})
    assert folder.paths() == ["a.py"]
    assert folder.paths("old") == folder.paths("old/b.py") == ["old/b.py"]
    assert folder.paths("--exclude", "a.py") == ["old/b.py"]
    assert folder.paths("--extend-exclude", "a.py") == []
    done = folder.run("--force-exclude", "old/b.py")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_src_roots_count_even_when_excluded(folder):
    caller = 'import air\ndef g(h: "ft"):\n    air.f(h, 1)\n'
    folder.write({"a.py": caller, "lib/air.py": CLEAN})
    assert folder.paths() == []
    assert folder.paths("--src", "lib") == ["a.py"]
    folder.write(settings('src = ["lib"]\nexclude = ["lib"]'))
    assert folder.paths() == ["a.py"]


def test_an_ignored_rule_is_not_fixed(folder):
    folder.write(settings('per-file-ignores."old/*" = ["missing-conversion"]'))
    folder.write({"a.py": FIXABLE, "old/a.py": FIXABLE})
    assert folder.run("--fix").returncode == 0
    assert (folder / "a.py").read_text() != FIXABLE == (folder / "old/a.py").read_text()


def test_settings_do_not_change_what_is_converted(folder):
    folder.write({"src/a.py": "from unitcheck import impunity\n@impunity\n" + FIXABLE})
    folder.write(settings('exclude = ["a.py"]\nrules.missing-conversion = "ignore"'))
    assert folder.run("rewrite", "src", "-o", "out").returncode == 0
    assert "0.3048" in (folder / "out/a.py").read_text()


def test_a_fault_stops_the_run_with_its_place(folder):
    folder.write({"a.py": CLEAN, **settings("exlude = []")})
    message = "error: pyproject.toml:2:1: unknown setting `exlude`; did you mean `exclude`?\n"
    for args in [[], ["a.py"], ["coverage"], ["rewrite", "a.py"]]:
        assert folder.refusal(*args) == message


def test_the_example_in_the_docs(folder):
    example = re.search(r"```toml\n(.*?)```", (ROOT / "docs/settings.md").read_text(), re.DOTALL)
    folder.write({"pyproject.toml": example[1], ".venv/Lib/site-packages/x.py": ""})
    folder.write({"legacy/a.py": FAULTY, "tests/a.py": FIXABLE, "lib/a.py": DOUBTFUL})
    assert [item["severity"] for item in folder.findings()] == ["error"]


def test_strict_is_a_flag_a_setting_and_a_level(folder):
    gale = 'def f(wind: "kts"):\n    return wind > 34\n'
    folder.write({"a.py": gale, "tests/b.py": gale})
    everywhere = ["a.py unverified-unit", "tests/b.py unverified-unit"]
    assert folder.rules() == []
    assert folder.rules("--strict") == folder.rules("--error", "unverified-unit") == everywhere
    assert folder.run("--strict").returncode == 0

    ignores = '[tool.unitcheck.per-file-ignores]\n"tests/**" = ["unverified-unit"]\n'
    folder.write({"pyproject.toml": "[tool.unitcheck]\nstrict = true\n" + ignores})
    assert folder.rules() == everywhere[:1]
    assert folder.rules("--ignore", "unverified-unit") == []

    folder.write({"pyproject.toml": '[tool.unitcheck]\nstrict = "yes"\n'})
    assert "`strict` must be `true` or `false`" in folder.refusal()

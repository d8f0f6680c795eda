"""`--add-ignores` silences every finding, and changes nothing but comments."""

import ast
import json

import pytest

from support.command import FAULTY, FIXABLE, posix_only

pytest_plugins = ["support.command"]

UNITS = 'd: "m" = 1\nt: "s" = 1\nh: "ft" = 1\n'
APART = "# unitcheck: ignore[incommensurable-units]"
BOTH = "# unitcheck: ignore[incommensurable-units, missing-conversion]"
# «» holds what is inserted.
SAMPLES = {
    "plain": f"d + t«  {APART}»\n",
    "no last line end": f"d + t«  {APART}»",
    "trailing spaces": f"d + t  «{APART}»\n",
    "two rules, one of them twice": f"d + h, d + t, t + d«  {BOTH}»\n",
    "another comment": f"d + t  # type: ignore«  {APART}»\n",
    "a comment that names us": f"d + t  # see unitcheck: docs«  {APART}»\n",
    "a list": "d + h, d + t  # unitcheck: ignore[incommensurable-units«, missing-conversion»] ok\n",
    "a hash in a string": f'print("# unitcheck: ignore", d + t)«  {APART}»\n',
    "brackets": f"x = (d«  {APART}»\n     + t)\n",
    "a backslash": f"x = d + t + \\\n    1«  {APART}»\n",
    "a string": f'print(d + t, """one\ntwo""")«  {APART}»\n',
    "a backslash in a string": f'print(d + t, "one\\\ntwo")«  {APART}»\n',
    "an f-string": f'x = f"""\n{{d + t}}\n{{(d +\nh)=}}\n"""«  {BOTH}»\n',
    "a header": f"if d > t:«  {APART}»\n    pass\n",
}


def before(sample):
    start, _, rest = sample.partition("«")
    return start + rest.partition("»")[2]


def after(sample):
    return sample.replace("«", "").replace("»", "")


def add_ignores(folder, *args):
    """Runs it twice; the second run must find nothing to do."""
    done = folder.run("--add-ignores", "--error-on-warning", *args)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    written = folder.contents()
    again = folder.run("--add-ignores", "--error-on-warning", *args)
    assert again.returncode == 0 and "Added" not in again.stderr
    assert folder.contents() == written
    return done.stderr


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_each_comment_goes_where_it_changes_no_code(folder, line_end):
    def encoded(text):
        return (UNITS + text).replace("\n", line_end).encode()

    folder.write({f"{name}.py": encoded(before(text)) for name, text in SAMPLES.items()})
    add_ignores(folder)
    for name, text in SAMPLES.items():
        written = (folder / f"{name}.py").read_bytes()
        assert written == encoded(after(text)), name
        assert ast.dump(ast.parse(written)) == ast.dump(ast.parse(encoded(before(text))))


def test_a_field_of_several_lines_gets_no_comment(folder):
    sample = f'{UNITS}x = f"{{d + t, \n1=}}"«  {APART}»\n'
    folder.write({"a.py": before(sample)})
    add_ignores(folder)
    assert (folder / "a.py").read_text() == after(sample)


def test_a_comment_reaches_no_line_that_could_hold_its_own(folder):
    folder.write({"a.py": f'{UNITS}print(d + t,\n      d + t, """\n""")  {APART}\n'})
    assert [item["line"] for item in folder.findings()] == [4]


@pytest.mark.parametrize(("head", "codec"), [("# coding: latin-1\n", "latin-1"), ("", "utf-8-sig")])
def test_the_encoding_is_kept(folder, head, codec):
    sample = f'{head}{UNITS}"é", d + t  # é«  {APART}»\n'
    folder.write({"a.py": before(sample).encode(codec)})
    assert "Added ignore comments for 1 finding in 1 file." in add_ignores(folder)
    assert (folder / "a.py").read_bytes() == after(sample).encode(codec)


def test_a_notebook(folder):
    def notebook(shown):
        sources = [
            [UNITS],
            ["%matplotlib inline\n", f'"é", d + t«  {APART}»\n', f"t + d«  {APART}»"],
            [f"d + t«  {APART}»"],
        ]
        cells = [{"cell_type": "code", "source": [*map(shown, lines)]} for lines in sources]
        return json.dumps({"cells": cells}, indent=1).encode()

    folder.write({"a.ipynb": notebook(before)})
    add_ignores(folder)
    assert (folder / "a.ipynb").read_bytes() == notebook(after)


def test_a_sipy_file(folder):
    samples = [f"x = 5 km + 3 s«  {APART}»\n", f"y = 1 m + 2 s + \\\n    4 m«  {APART}»"]
    folder.write({"a.sipy": "".join(map(before, samples))})
    add_ignores(folder)
    assert (folder / "a.sipy").read_text() == "".join(map(after, samples))


def test_only_what_is_reported_is_silenced(folder):
    folder.write({"a.py": FAULTY, "b.py": FIXABLE})
    add_ignores(folder, "--ignore", "missing-conversion")
    assert folder.rules() == ["b.py missing-conversion"]


def test_what_no_comment_should_hide_is_still_reported(folder):
    files = {"a.py": FAULTY + "def (\n", "b.py": f"x = 1  {APART}\n"}
    folder.write(files)
    assert folder.rules("--add-ignores") == ["a.py syntax-error", "b.py unused-ignore"]
    assert folder.contents() == {name: text.encode() for name, text in files.items()}


def test_diff_and_standard_input_write_nothing(folder):
    folder.write({"a.py": FAULTY})
    assert f"+    return d + t  {APART}\n" in folder.run("--add-ignores", "--diff").stdout
    assert folder.run("--add-ignores", "-", stdin=FAULTY).stdout == f"{FAULTY[:-1]}  {APART}\n"
    assert "cannot be used with" in folder.refusal("--add-ignores", "--fix")
    assert folder.contents() == {"a.py": FAULTY.encode()}


@posix_only
def test_a_read_only_file_is_left_whole(folder):
    folder.write({"a.py": FAULTY})
    (folder / "a.py").chmod(0o444)
    done = folder.run("--add-ignores")
    assert done.returncode == 2 and "read-only" in done.stderr
    assert folder.contents() == {"a.py": FAULTY.encode()}

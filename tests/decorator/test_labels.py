"""`f"{a + b=}"` prints the expression as it was written, however it comes to be converted."""

import pytest

from support.processes import output_of, write_files

pytest_plugins = ["support.interpreters"]

# By the first Python that takes them.
STRINGS = {
    (3, 10): [
        'f"{a + b=}"',
        'f"x{ a+b = }y{a=}{a + b=:.0f}"',
        'f"{a + b=!s:>9} {a + b=!r} {a + b = :} {(a + b)=}"',
        """f"{str(a + b) + 'é'=}" """,
        'f"{ {1: a + b}=} {{{a + b=}}}"',
        'f"{a + b, a<=b=}"',
        """f"{f'{a + b=}'=}" """,
        """f"{f'{a + b=}'}" 'and' f'{a + b=}'""",
        r'f"\0{1 * a + b=} \\{a + b=}"',
        r'rf"\{a + b=}"',
        'f"""{a +\nb=\n}"""',
        'rf"""{a +\nb=}"""',
        'f"""{"x", a + b=}"""',
        "f'''{f\"\"\"{a +\nb=}\"\"\"}'''",
    ],
    (3, 12): [
        'f"{"x", a + b=}"',
        'f"{f"{"x", a + b=}"=}"',
        'f"{a +\nb=}"',
    ],
    # Python 3.12.1 fails to compile a label in a format specifier.
    (3, 13): [
        'f"{Spec():{a + b=}} {Spec():x{ {1: a + b}=}}"',
    ],
    (3, 14): [
        r'f"{"\n", a + b=}"',
        r'rf"{"\n", a + b=}"',
        'f"{a + # c=\nb # d=\n=}"',
        't"{a + b=} {a + b=:.1f} {f"{a + b=}"=}"',
        't"{"x", a +\nb=} {a:{a + b=}}"',
        r'rt"\"{"\n", a + b=} {a + b=}"',
    ],
}
HEAD = """\
import sys

class Spec:
    def __format__(self, spec):
        return spec

def show(text):
    if not isinstance(text, str):
        text = [text.strings, [(i.value, i.conversion, i.format_spec) for i in text.interpolations]]
    print(sys._getframe(1).f_lineno, ascii(text))
"""


def program(version, decorator, unit):
    strings = [one for first, group in STRINGS.items() if first <= version for one in group]
    body = "".join(f"    show({one})\n" for one in strings)
    return f'{HEAD}\n{decorator}\ndef f(a: "m", b: "{unit}"):\n{body}'


@pytest.mark.parametrize("way", ["decorator", "rewrite", "fix"])
def test_a_label_keeps_its_text_and_lines_their_numbers(run, tmp_path, way):
    def printed(name):
        return output_of(run.start("-W", "error", name)).splitlines()

    def unitcheck(*args):
        return output_of(run.start("-m", "unitcheck", *args))

    decorator = "\n" if way == "fix" else "from unitcheck import impunity\n@impunity"
    source = program(run.version, decorator, "km")
    write_files(tmp_path, {"main.py": source + "f(1, 2)\n"})
    by_hand = program(run.version, "\n", "m")
    write_files(tmp_path, {"by_hand.py": by_hand + "f(1, 2000.0)\n"})
    if way == "rewrite":
        (tmp_path / "main.py").write_text(unitcheck("rewrite", "main.py"), encoding="utf-8")
    elif way == "fix":
        unitcheck("--fix", "main.py")
    expected = printed("by_hand.py")
    assert "a + b=2001.0" in expected[0]
    assert printed("main.py") == expected

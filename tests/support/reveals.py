"""Makes the copy of a case in which `reveal_unit` tells the units of the marked values."""

import io
import tokenize

# Importing unitcheck opts a module in to rare units, so the copy gets the function at second hand.
RELAY = "reveal_relay"
LAYOUT = {tokenize.COMMENT, tokenize.NL, tokenize.INDENT, tokenize.DEDENT, tokenize.ENDMARKER}
BEFORE_A_VALUE = {"return", "=", "+=", "-=", "*=", "/=", "//=", "%=", "**=", "@="}


def revealing_copy(files, marks):
    """Every line keeps its number."""
    copy = {**files, f"{RELAY}.py": "from unitcheck import reveal_unit\n"}
    for name in {mark.file for mark in marks}:
        lines = files[name].split("\n")
        starting_on = {tokens[0].start[0]: tokens for tokens in statements(files[name])}
        for line in (mark.line for mark in marks if mark.file == name):
            assert line in starting_on, f"{name}:{line} does not begin a statement"
            value = value_of(starting_on[line])
            insert(lines, value[-1].end, "))")
            insert(lines, value[0].start, "reveal_unit((")
        copy[name] = "\n".join([*lines, f"from {RELAY} import reveal_unit\n"])
    return copy


def statements(text):
    """The tokens of each logical line. `ast` would not read `.sipy` files or newer syntax."""
    tokens = []
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        if token.type == tokenize.NEWLINE and tokens:
            yield tokens
            tokens = []
        elif token.type not in LAYOUT:
            tokens.append(token)


def value_of(statement):
    start = depth = 0
    for index, token in enumerate(statement):
        depth += (token.string in ("(", "[", "{")) - (token.string in (")", "]", "}"))
        if depth == 0 and token.string == "lambda":
            break
        if depth == 0 and token.string in BEFORE_A_VALUE:
            start = index + 1
    return statement[start:]


def insert(lines, place, text):
    line, column = place
    lines[line - 1] = lines[line - 1][:column] + text + lines[line - 1][column:]

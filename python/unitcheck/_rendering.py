"""A finding of a cell as text, laid out like the command's."""

from __future__ import annotations

from typing import TYPE_CHECKING
from unicodedata import combining, east_asian_width

from ._context import Context, Place

if TYPE_CHECKING:
    from ._core import _Diagnostic

# Of a long line, so many characters are shown on each side of a mark's start.
_REACH = 120


def render(diagnostic: _Diagnostic, context: Context) -> str:
    (start, rule, severity, message, help), end, labels = diagnostic
    # Labelled operands stand for the whole expression.
    if not any(first == start and last <= end for first, last, _ in labels):
        labels = [(start, end, ""), *labels]
    marks = [(context.place(label[0]), *label) for label in labels]
    marks.sort(key=lambda mark: (not context.is_in_cell(mark[1]), mark[1]))
    gutter = " " * max(len(str(place.line)) for place, *_ in marks)

    lines = [f"{severity}[{rule}]: {message}"]
    previous: Place | None = None
    for place, first, last, text in marks:
        before = _printable(place.before if len(place.before) <= _REACH else _tail(place.before))
        source = before + _printable(place.after[:_REACH]) + "..." * (len(place.after) > _REACH)
        if previous is not None and place.cell != previous.cell:
            lines.append(f"{gutter}::: In[{place.cell}]")
        if previous is None or place[:2] != previous[:2] or len(place.before) > _REACH:
            lines.append(f"{place.line:>{len(gutter)}} | {source}")
        marked = context.text_between(first, last).partition("\n")[0][:_REACH]
        sign = "^" if start <= first and last <= end else "-"
        underline = " " * _width(before) + sign * max(_width(_printable(marked)), 1)
        lines.append(f"{gutter} | {underline} {text}".rstrip())
        previous = place
    if help:
        lines.append(f"{gutter} = help: {help}")
    return "\n".join(lines) + "\n"


def _tail(text: str) -> str:
    return "..." + text[-_REACH:]


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text.replace("\t", "    "))


def _width(text: str) -> int:
    return sum(1 + (east_asian_width(each) in "WF") for each in text if not combining(each))

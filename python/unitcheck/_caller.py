"""The frame that applies the decorator: where it stands, and what it defines."""

from __future__ import annotations

import weakref
from bisect import bisect_right
from types import CodeType, FrameType

from ._code import last_line


class _Outline:
    """Read once for each code object: `f_lineno` scans the line table from its start each time."""

    def __init__(self, code: CodeType) -> None:
        ranges = list(code.co_lines())
        self.offsets = [start for start, _, _ in ranges]
        self.lines = [line or 0 for _, _, line in ranges]
        inner = _inner(code)
        self.identities = set(map(id, inner))
        generic = (each for each in inner if each.co_name.startswith("<generic parameters"))
        inner += [body for each in generic for body in _inner(each)]
        self.by_name: dict[str, list[CodeType]] = {}
        for each in sorted(inner, key=_first_line):
            self.by_name.setdefault(each.co_name, []).append(each)


def _inner(code: CodeType) -> list[CodeType]:
    return [constant for constant in code.co_consts if type(constant) is CodeType]


def _first_line(code: CodeType) -> int:
    return code.co_firstlineno


# By identity, since the hash of a code object covers all the code in it.
_outlines: dict[int, _Outline] = {}


class Caller:
    def __init__(self, frame: FrameType) -> None:
        self.code = code = frame.f_code
        self.namespace = frame.f_globals
        if id(code) not in _outlines:
            _outlines[id(code)] = _Outline(code)
            weakref.finalize(code, _outlines.pop, id(code), None).atexit = False
        self._outline = _outlines[id(code)]
        self.line = self._outline.lines[bisect_right(self._outline.offsets, frame.f_lasti) - 1]

    def holds(self, code: CodeType) -> bool:
        return id(code) in self._outline.identities

    def is_defining(self, code: CodeType) -> bool:
        """A frame can be on a line of a definition inside it only while it runs its header."""
        return (
            code.co_filename == self.code.co_filename
            and (self.code.co_name == "<module>" or self.code.co_firstlineno < code.co_firstlineno)
            and code.co_firstlineno <= self.line <= last_line(code)
        )

    def body_being_defined(self, name: str) -> CodeType | None:
        """The body of the class `name`, if this frame is running the decorators above it."""
        bodies = self._outline.by_name.get(name, [])
        at = bisect_right(bodies, self.line, key=_first_line) - 1
        return bodies[at] if at >= 0 and self.is_defining(bodies[at]) else None

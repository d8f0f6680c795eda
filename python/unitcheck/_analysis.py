"""What the engine says of one module, asked once for each time that the module runs."""

from __future__ import annotations

import os
from bisect import bisect_left, bisect_right

from . import _core
from ._source import Source, loaded_modules, search_path
from ._text import Text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._text import Edit

# A misread unit in an alias or a constant changes what happens in the functions that use it.
_DECLARATION_RULES = ("unknown-unit", "ambiguous-unit")


class Finding:
    def __init__(
        self, offset: int, rule: str, severity: str, message: str, help: str | None
    ) -> None:
        self.offset = offset
        self.rule = rule
        self.is_error = severity == "error"
        self.message = f"{message} [{rule}]" + (f"\n  help: {help}" if help else "")


class Definition:
    """A `def` or `class` statement, from its first decorator on."""

    def __init__(
        self, start: int, end: int, name: str, is_class: bool, converted: bool, text: Text
    ) -> None:
        self.start, self.end, self.name = start, end, name
        self.line = text.line_of(start)
        self.is_class = is_class
        self.converted = converted
        self.parent: Definition | None = None
        self.children: list[Definition] = []

    def __contains__(self, offset: int) -> bool:
        return self.start <= offset < self.end

    @property
    def outermost(self) -> Definition:
        return self if self.parent is None else self.parent.outermost

    @property
    def path(self) -> list[str]:
        return [self.name] if self.parent is None else [*self.parent.path, self.name]

    def functions(self) -> list[Definition]:
        """Itself and those in it at any depth, but for classes."""
        inner = [function for child in self.children for function in child.functions()]
        return inner if self.is_class else [self, *inner]

    def methods(self) -> list[Definition]:
        """Those of a class and of the classes in it."""
        return [
            method
            for child in self.children
            for method in (child.methods() if child.is_class else [child])
        ]


class Verdict:
    """The findings and conversions of one check, which speak for the definitions in `scope`."""

    def __init__(
        self, findings: list[Finding], edits: list[Edit], scope: frozenset[Definition]
    ) -> None:
        self.findings = sorted(findings, key=_offset)
        self.edits = edits
        self.scope = scope

    def edits_in(self, definition: Definition) -> list[Edit]:
        first = bisect_left(self.edits, definition.start, key=lambda edit: edit[0])
        last = bisect_right(self.edits, definition.end, key=lambda edit: edit[0])
        return self.edits[first:last]

    def findings_in(self, definition: Definition) -> list[Finding]:
        first = bisect_left(self.findings, definition.start, key=_offset)
        return self.findings[first : bisect_left(self.findings, definition.end, key=_offset)]


def _offset(finding: Finding) -> int:
    return finding.offset


class Analysis:
    def __init__(self, filename: str, source: Source) -> None:
        self.text = Text(source.text.encode())
        before, after = source.cells or ("", "")
        self._shift = len(before.encode())
        self._arguments = (
            os.path.abspath("__cells__.py" if source.cells else filename),
            before + source.text + after,
            source.cells is not None,
            search_path(),
            loaded_modules(),
        )
        # Most modules need no second check, so a program is kept only once one did. Each is lent
        # to one thread at a time, which needs no lock that a fork could leave held.
        self._idle_programs: list[_core.Program] = []
        self._forced: dict[tuple[Definition, bool], Verdict] = {}

        findings, edits, definitions = self._check(_core.Program(*self._arguments), None)
        self.definitions = definitions
        self.outermost = _nest(definitions)
        scope = frozenset(each.outermost for each in definitions if each.converted)
        self._as_written = Verdict(findings, edits, scope)
        self.syntax_errors = [each for each in findings if each.rule == "syntax-error"]
        self.misread_declarations = [
            finding
            for finding in findings
            if finding.rule in _DECLARATION_RULES and not self._is_in_definition(finding.offset)
        ]

    def _is_in_definition(self, offset: int) -> bool:
        at = bisect_right(self.outermost, offset, key=lambda definition: definition.start) - 1
        return at >= 0 and offset in self.outermost[at]

    def definition_at(self, line: int, name: str) -> Definition | None:
        at = bisect_right(self.definitions, line, key=lambda definition: definition.line) - 1
        return self.definitions[at] if at >= 0 and self.definitions[at].name == name else None

    def verdict(self, definition: Definition, converted: bool) -> Verdict:
        """Checks again only if the source did not show how `definition` would be decorated."""
        if definition.converted == converted and definition.outermost in self._as_written.scope:
            return self._as_written
        key = (definition, converted)
        if key not in self._forced:
            try:
                program = self._idle_programs.pop()
            except IndexError:
                program = _core.Program(*self._arguments)
            findings, edits, _ = self._check(program, (definition.start + self._shift, converted))
            self._idle_programs.append(program)
            self._forced[key] = Verdict(findings, edits, frozenset([definition.outermost]))
        return self._forced[key]

    def _check(
        self, program: _core.Program, force: tuple[int, bool] | None
    ) -> tuple[list[Finding], list[Edit], list[Definition]]:
        """Keeps what lies in this module or cell, with offsets into its own text."""
        findings, edits, definitions = program.check(force)
        shift = self._shift
        own = range(shift, shift + len(self.text.data) + 1)
        return (
            [
                Finding(offset - shift, rule, severity, message, help)
                for offset, rule, severity, message, help in findings
                if severity != "info" and (offset in own or rule == "syntax-error")
            ],
            [(start - shift, end - shift, text) for start, end, text in edits if start in own],
            [
                Definition(start - shift, end - shift, name, is_class, converted, self.text)
                for start, end, name, is_class, converted in definitions
                if start in own and end in own
            ],
        )


def _nest(definitions: list[Definition]) -> list[Definition]:
    """Links parents and children, and gives the definitions that have no parent."""
    outermost: list[Definition] = []
    parent: Definition | None = None
    for definition in definitions:
        while parent is not None and definition.start not in parent:
            parent = parent.parent
        definition.parent = parent
        (outermost if parent is None else parent.children).append(definition)
        parent = definition
    return outermost

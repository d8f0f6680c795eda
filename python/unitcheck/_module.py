"""A running module together with its source: proves that they agree, and builds converted code."""

from __future__ import annotations

import os
import sys
import weakref
from types import CodeType, FrameType, FunctionType

from . import _compile
from ._analysis import Analysis, Definition, Verdict
from ._code import index_code, relocate, same_code
from ._process import IMPORTED_AT
from ._source import RECOMPILERS, Source, SourceUnavailable, read_module
from ._text import EditedText

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._code import CodeIndex
    from ._recompilers import Recompilers
    from ._staleness import Staleness

    # How to compile: by whom, with which `__future__` flags, and which outermost definitions
    # (`None` for all). Leaving the others out saves most of the time in a large module. typeguard
    # compiles for one function, and that is its only definition here.
    Recipe = tuple[str, int, frozenset[Definition] | None]

_modules: dict[str, Module] = {}
# The code as written, by the identity of the code that replaced it. Equal code can differ in file.
_originals: dict[int, CodeType] = {}


def code_as_written(code: CodeType) -> CodeType:
    return _originals.get(id(code), code)


def _remember_originals(converted: CodeType, original: CodeType) -> None:
    """Nested functions are converted with their parent, and may then be decorated themselves."""
    written = index_code(original)
    for key, code in index_code(converted).items():
        if key in written and not same_code(code, written[key]):
            _originals[id(code)] = written[key]
            weakref.finalize(code, _originals.pop, id(code), None).atexit = False


def module_of(filename: str, namespace: dict[str, Any]) -> Module:
    """Analyses the module, unless that was done since it last began to run."""
    known = _modules.get(filename)
    body = _running_body(filename, namespace)
    source = read_cell(filename, namespace)
    if source is None:
        if known is not None and known.is_run_of(namespace, body):
            return known
        source = read_module(filename, namespace)
    elif known is not None and known.is_run_of(namespace, body) and known.source == source:
        return known
    module = _modules[filename] = Module(filename, source, namespace, body)
    return module


def read_cell(filename: str, namespace: dict[str, Any]) -> Source | None:
    """The source of `filename`, if it is one input of an interactive session."""
    if not filename.startswith("<") and "IPython" not in sys.modules:
        return None
    from ._cells import session_source

    return session_source(filename, namespace)


def _running_body(filename: str, namespace: dict[str, Any]) -> CodeType | None:
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        if frame.f_globals is namespace:
            code = frame.f_code
            if code.co_name == "<module>" and code.co_filename == filename:
                return code
        frame = frame.f_back
    return None


class Module:
    def __init__(
        self, filename: str, source: Source, namespace: dict[str, Any], body: CodeType | None
    ) -> None:
        self.filename = filename
        self.name: str = namespace.get("__name__") or "__main__"
        self.source = source
        self.body = body
        self.analysis = Analysis(filename, source)
        self.warned: set[tuple[int, str]] = set()
        self.has_warned_of_declarations = False
        self._spec = namespace.get("__spec__")
        self._loader = namespace.get("__loader__")
        self._under_pytest = "@pytest_ar" in namespace
        self._namespace = namespace
        self._names_typechecked = "typechecked" in source.text
        self._recompilers: Recompilers | None = None
        self._builds: dict[tuple[Recipe, Verdict | None], tuple[CodeIndex, EditedText]] = {}
        self._converted: dict[tuple[int, Verdict], tuple[CodeType, CodeType]] = {}
        self._staleness: Staleness | None = None
        is_recent = _is_recent(filename)
        if source.cells is None and (body is None or is_recent) and not self.analysis.syntax_errors:
            from ._staleness import Staleness

            self._staleness = Staleness(source.text, namespace, is_recent, has_run=body is None)

    def is_run_of(self, namespace: dict[str, Any], body: CodeType | None) -> bool:
        """A reload brings a new spec, and any other way to run a file again brings new code."""
        return self._spec is namespace.get("__spec__") and (body is None or body is self.body)

    def definition_of(self, code: CodeType) -> Definition:
        definition = self.analysis.definition_at(code.co_firstlineno, code.co_name)
        if definition is None:
            for finding in self.analysis.syntax_errors:
                raise SourceUnavailable(f"its source cannot be analysed: {finding.message}")
            raise self._mismatch()
        if name := self.source.doubts.get(code.co_firstlineno):
            raise SourceUnavailable(
                f"it depends on `{name}`, which has different annotations in this session, and "
                "there is no telling which ran last; run the right one again, and then this"
            )
        return definition

    def reason_for_loss(self, function: Definition, with_parent: bool) -> str | None:
        """Why another decorator will undo the conversions of `function`, if one will."""
        if not self._names_typechecked and not any(name in sys.modules for name in RECOMPILERS):
            return None
        if self._recompilers is None:
            from ._recompilers import Recompilers

            self._recompilers = Recompilers(_compile.parse(self.source.text), self._namespace)
        return self._recompilers.reason_for_loss(function, with_parent)

    def converted_code(self, function: FunctionType, verdict: Verdict) -> CodeType:
        """The code that `function` should have: its own, if nothing in it needs converting."""
        running = function.__code__
        key = (id(running), verdict)
        if key not in self._converted:
            written = code_as_written(running)
            definition = self.definition_of(written)
            recipe = self._recipe_for(written, definition, verdict)
            if self._staleness is not None and self._staleness.shows_in(function, definition.line):
                raise self._mismatch()
            code = running
            if running is written and verdict.edits_in(definition):
                code = self._convert(written, definition, recipe, verdict)
            # Holding `running` keeps its identity from being used again.
            self._converted[key] = (running, code)
        return self._converted[key][1]

    def _mismatch(self) -> SourceUnavailable:
        return SourceUnavailable(
            f"its source in {self.filename} is not the code that is running: another tool has "
            "rewritten it, or the file was edited and the module needs a reload"
        )

    def _recipe_for(self, code: CodeType, definition: Definition, verdict: Verdict) -> Recipe:
        """The way to compile the source that gives `code`, which proves that it is its source."""
        flags = _compile.future_flags(code)
        compiler = "pytest" if self._under_pytest else "python"
        recipes: list[Recipe] = [(compiler, flags, verdict.scope), (compiler, flags, None)]
        if self.source.cells is not None:
            recipes.insert(0, ("shell", flags, frozenset([definition.outermost])))
        if hasattr(self._loader, "source_to_code"):
            recipes.append(("loader", flags, None))
        if _compile.TYPEGUARD_TRANSFORMER in sys.modules:
            recipes.append(("typeguard", flags, frozenset([definition])))
        for recipe in recipes:
            try:
                index, _ = self._build(recipe, None)
            except SyntaxError:
                continue
            candidate = index.get((code.co_name, code.co_firstlineno))
            if candidate is not None and same_code(candidate, code):
                return recipe
        raise self._mismatch()

    def _convert(
        self, written: CodeType, definition: Definition, recipe: Recipe, verdict: Verdict
    ) -> CodeType:
        key = (written.co_name, written.co_firstlineno)
        index, edited = self._build(recipe, verdict)
        code = index[key]
        if code.co_freevars != written.co_freevars:
            code = index_code(self._compile(recipe, edited, closure_of=(written, definition.line)))[
                key
            ]
        if code.co_freevars != written.co_freevars:
            raise RuntimeError(f"the converted code closes over {code.co_freevars}")
        # `types.coroutine` sets a flag of its own.
        code = code.replace(co_flags=written.co_flags)
        code = relocate(code, written.co_filename, edited.original_column)
        _remember_originals(code, written)
        return code

    def _build(self, recipe: Recipe, verdict: Verdict | None) -> tuple[CodeIndex, EditedText]:
        if (recipe, verdict) not in self._builds:
            compiler, _, scope = recipe
            if compiler == "typeguard":
                scope = None
            text = self.analysis.text
            edits = []
            for definition in self.analysis.outermost:
                if scope is not None and definition not in scope:
                    edits.append(text.blank(definition.start, definition.end))
                elif verdict is not None:
                    edits += verdict.edits_in(definition)
            edited = EditedText(text, edits)
            self._builds[recipe, verdict] = (index_code(self._compile(recipe, edited)), edited)
        return self._builds[recipe, verdict]

    def _compile(
        self, recipe: Recipe, edited: EditedText, closure_of: tuple[CodeType, int] | None = None
    ) -> CodeType:
        compiler, flags, scope = recipe
        text = edited.text.data.decode()
        if closure_of is None and compiler == "python":
            return _compile.compile_module(text, flags)
        if closure_of is None and compiler == "loader":
            return _compile.compile_with_loader(text, self._loader, self.filename)
        tree = _compile.parse(text)
        if closure_of is not None:
            _compile.keep_free_variables(tree, *closure_of)
        if compiler == "shell" and scope:
            return _compile.compile_statement(tree, min(each.line for each in scope), flags)
        if compiler == "typeguard" and scope:
            (function,) = scope
            return _compile.compile_as_typeguard(tree, function.path, function.line)
        if compiler == "pytest":
            return _compile.compile_as_pytest(tree, text, self._loader, flags)
        if compiler == "loader":
            return _compile.compile_with_loader(tree, self._loader, self.filename)
        return _compile.compile_module(tree, flags)


def _is_recent(filename: str) -> bool:
    """Whether the file may have been written since Python read it."""
    coarsest_clock = 2
    try:
        return os.stat(filename).st_mtime > IMPORTED_AT - coarsest_clock
    except OSError:
        return False

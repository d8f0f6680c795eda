"""What `@impunity` does: check a function or class, swap in converted code, and report."""

from __future__ import annotations

import os
import warnings
from types import CodeType, FrameType, FunctionType
from weakref import WeakSet

from . import _numba, _shown, _targets
from ._analysis import Definition, Finding, Verdict
from ._caller import Caller
from ._errors import IncommensurableUnits, UnitError, UnitWarning
from ._module import Module, code_as_written, module_of
from ._source import SourceUnavailable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# A method's own decorator wins over that of its class.
_decorated: WeakSet[FunctionType] = WeakSet()


class Options:
    def __init__(
        self,
        ignore: bool,
        ignore_methods: bool,
        ignore_warnings: bool,
        rewrite: bool | str | os.PathLike[str],
        strict: bool,
    ) -> None:
        self.ignore = ignore
        self.ignore_methods = ignore_methods
        self.ignore_warnings = ignore_warnings
        self.convert = bool(rewrite)
        self.export_to = os.fspath(rewrite) if isinstance(rewrite, str | os.PathLike) else ""
        self.strict = strict


class Plan:
    """All that decorating one definition will do. Nothing has changed until it is carried out."""

    def __init__(self, module: Module, definition: Definition, converted: bool) -> None:
        self.module = module
        self.definition = definition
        self.verdict: Verdict = module.analysis.verdict(definition, converted)
        self.swaps: list[tuple[FunctionType, CodeType]] = []
        # The functions that will run without their conversions, and why.
        self.losses: dict[Definition, str] = {}
        self._findings = dict.fromkeys(self.verdict.findings_in(definition))
        self._converted = converted

    @property
    def findings(self) -> list[Finding]:
        return list(self._findings)

    def include(self, function: FunctionType, is_compiled: bool) -> None:
        code = self.module.converted_code(function, self.verdict)
        if not self._converted:
            return
        own = self.module.definition_of(code)
        for each in filter(self.verdict.edits_in, own.functions()):
            if reason := self.module.reason_for_loss(each, with_parent=each is not own):
                self.losses[each] = reason
        if code is not function.__code__:
            if is_compiled:
                self.losses[own] = "Numba has compiled it already; put @impunity below Numba's"
            else:
                self.swaps.append((function, code))

    def exclude(self, definition: Definition) -> None:
        for finding in self.verdict.findings_in(definition):
            self._findings.pop(finding, None)


def apply(target: object, options: Options, frame: FrameType) -> None:
    caller = Caller(frame)
    here = (caller.code.co_filename, caller.line)
    cls = _targets.wrapped_chain(target)[-1]
    if isinstance(cls, type):
        if options.ignore:
            _decorated.update(_targets.methods_of(cls))
        else:
            _attempt(lambda: _plan_class(cls, options, caller), options, cls.__qualname__, here)
        return

    functions = _targets.functions_behind(target, caller)
    if not functions and not callable(target):
        raise TypeError(f"@impunity takes a function or a class, not {type(target).__name__}")
    _decorated.update(functions)
    if options.ignore or not options.convert:
        _opt_out(functions, caller)
    if options.ignore:
        return
    if not functions:
        _warn_unconverted(
            getattr(target, "__name__", repr(target)), "it has no Python source", here
        )
    for function in functions:
        _apply_to_function(function, target, options)


def _opt_out(functions: list[FunctionType], caller: Caller) -> None:
    """Undoes what a nested function got with its parent, where only the run shows its options."""
    for function in functions:
        code = function.__code__
        written = code_as_written(code)
        if written is not code and caller.holds(code):
            if written.co_freevars == code.co_freevars:
                function.__code__ = written
            else:
                message = f"`{code.co_name}` stays converted, like the function around it"
                warnings.warn_explicit(
                    message, RuntimeWarning, code.co_filename, code.co_firstlineno
                )


def _apply_to_function(function: FunctionType, target: object, options: Options) -> None:
    def make_plan() -> Plan:
        if code.co_name == "<lambda>":
            raise SourceUnavailable("only the source of a `def` can be converted")
        module = module_of(code.co_filename, function.__globals__)
        plan = Plan(module, module.definition_of(code), options.convert)
        plan.include(
            function, target is not function and function in _numba.already_compiled([target])
        )
        return plan

    code = function.__code__
    _attempt(make_plan, options, function.__qualname__, (code.co_filename, code.co_firstlineno))


def _plan_class(cls: type, options: Options, caller: Caller) -> Plan | None:
    methods = _targets.methods_of(cls)
    body = caller.body_being_defined(cls.__name__)
    if body is not None:
        namespace = caller.namespace
        module = module_of(body.co_filename, namespace)
        definition = module.definition_of(body)
    elif methods:
        namespace = methods[0].__globals__
        module = module_of(methods[0].__code__.co_filename, namespace)
        definition = _class_around(module.definition_of(methods[0].__code__), cls)
    else:
        return None

    plan = Plan(module, definition, options.convert and not options.ignore_methods)
    written = {method.line: method for method in definition.methods()}
    if options.ignore_methods:
        _decorated.update(methods)
        for method in written.values():
            plan.exclude(method)
        return plan

    # An inherited or borrowed function may share the prefix of its name with this class.
    methods = [method for method in methods if method.__code__.co_filename == module.filename]
    found = {method.__code__.co_firstlineno for method in methods}
    hidden = {line for line in written.keys() - found if plan.verdict.edits_in(written[line])}
    if hidden:
        everything = _targets.functions_anywhere(module.filename, namespace)
        methods += [
            function
            for function in everything
            if (line := function.__code__.co_firstlineno) in hidden
            and function.__code__.co_name == written[line].name
        ]
    compiled = _numba.already_compiled(list(vars(cls).values()), f"{cls.__qualname__}.")
    for function in methods:
        if function in _decorated:
            plan.exclude(module.definition_of(function.__code__))
        else:
            plan.include(function, function in compiled)
    return plan


def _class_around(method: Definition, cls: type) -> Definition:
    definition = method.parent
    while definition is not None and not (definition.is_class and definition.name == cls.__name__):
        definition = definition.parent
    if definition is None:
        raise SourceUnavailable("its source no longer holds the class")
    return definition


def _attempt(
    make_plan: Callable[[], Plan | None], options: Options, name: str, place: tuple[str, int]
) -> None:
    try:
        plan = make_plan()
    except SourceUnavailable as error:
        _warn_unconverted(name, str(error), place)
    except MemoryError as error:
        _warn_unconverted(name, str(error) or "there is not the memory to compile it", place)
    except Exception as error:
        _warn_unconverted(name, f"unitcheck failed on its source: {error!r}", place)
    else:
        if plan is not None:
            _carry_out(plan, options)


def _carry_out(plan: Plan, options: Options) -> None:
    module = plan.module
    errors = [finding for finding in plan.findings if finding.is_error]
    if options.strict and errors:
        lines = (
            f"{module.filename}:{module.analysis.text.line_of(error.offset)}: {error.message}"
            for error in errors
        )
        raise UnitError("\n".join(lines), errors[0].rule)
    for function, code in plan.swaps:
        function.__code__ = code
        _numba.note_conversions(function, plan.verdict.edits_in(module.definition_of(code)))
    if plan.swaps and not _numba.extend_cache_key() and "cache=" in module.source.text:
        message = "Numba's cache may hold old factors with this version of it; drop `cache=True`"
        warnings.warn_explicit(message, RuntimeWarning, module.filename, plan.definition.line)
    for lost, reason in plan.losses.items():
        _warn_unconverted(".".join(lost.path), reason, (module.filename, lost.line))
    if options.export_to:
        from ._export import export

        export(module, plan.definition, plan.verdict, options.export_to)
    if not options.ignore_warnings:
        if not module.has_warned_of_declarations:
            for finding in module.analysis.misread_declarations:
                _warn_once(module, finding)
            module.has_warned_of_declarations = True
        for finding in plan.findings:
            _warn_once(module, finding)


def _warn_once(module: Module, finding: Finding) -> None:
    key = (finding.offset, finding.message)
    if key not in module.warned:
        kind = IncommensurableUnits if finding.rule == "incommensurable-units" else UnitWarning
        line = module.analysis.text.line_of(finding.offset)
        warning = kind(finding.message, finding.rule)
        if module.source.cells and _shown.includes(module.source.text, line, finding.rule):
            # It is issued all the same, for a filter that turns it into an error.
            with warnings.catch_warnings(record=True):
                warnings.warn_explicit(warning, kind, module.filename, line, module.name)
        else:
            warnings.warn_explicit(warning, kind, module.filename, line, module.name)
        # Not before: where warnings are errors, every attempt must raise.
        module.warned.add(key)


def _warn_unconverted(name: str, reason: str, place: tuple[str, int]) -> None:
    """`ignore_warnings` does not silence this, since the checker cannot report it instead."""
    rule = "source-unavailable"
    message = f"`{name}` is left as written, with no unit converted, because {reason} [{rule}]"
    warnings.warn_explicit(UnitWarning(message, rule), UnitWarning, *place, registry=_warned)


# Python's own record of the warnings that it has shown, so that a loop does not repeat them.
_warned: dict[str | tuple[str, type[Warning], int], int] = {}

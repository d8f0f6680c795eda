"""Compiles text the way that the running code was compiled."""

from __future__ import annotations
import __future__

import sys
import warnings
from types import CodeType

TYPE_CHECKING = False
if TYPE_CHECKING:
    import ast
    from collections.abc import Callable
    from typing import Any

# Python has already shown the source's warnings once. Compiling under this name lets one filter
# hide them without `catch_warnings`, which is not safe among threads.
_NAME = "<unitcheck>"
_FILTER: Any = ("ignore", None, Warning, _NAME, 0)

TYPEGUARD_TRANSFORMER = "typeguard._transformer"

_ONLY_AST = 0x400
_TOP_LEVEL_AWAIT = 0x2000
_FUTURES = __future__.annotations.compiler_flag | __future__.barry_as_FLUFL.compiler_flag


def _quietly(work: Callable[[], Any]) -> Any:
    # Free-threaded Python keeps the filters of `catch_warnings` for each context.
    filters: Any = getattr(warnings, "_get_filters", lambda: warnings.filters)()
    filters.insert(0, _FILTER)
    try:
        return work()
    finally:
        if _FILTER in filters:
            filters.remove(_FILTER)


def future_flags(code: CodeType) -> int:
    return code.co_flags & _FUTURES


def parse(text: str) -> ast.Module:
    flags = _ONLY_AST | _TOP_LEVEL_AWAIT
    tree: ast.Module = _quietly(lambda: compile(text, _NAME, "exec", flags, dont_inherit=True))
    return tree


def compile_module(source: str | ast.Module, flags: int = 0) -> CodeType:
    flags |= _TOP_LEVEL_AWAIT
    code: CodeType = _quietly(lambda: compile(source, _NAME, "exec", flags, dont_inherit=True))
    return code


def compile_statement(tree: ast.Module, line: int, flags: int) -> CodeType:
    """Shells compile each statement alone, and the imports beside it would change its bytecode."""
    tree.body = [node for node in tree.body if (node.end_lineno or 0) >= line][:1]
    return compile_module(tree, flags)


def compile_as_pytest(tree: ast.Module, text: str, loader: object, flags: int) -> CodeType:
    from importlib import import_module

    rewrite_asserts = import_module("_pytest.assertion.rewrite").rewrite_asserts
    config = getattr(loader, "config", None)
    _quietly(lambda: rewrite_asserts(tree, text.encode(), _NAME, config))
    return compile_module(tree, flags)


def compile_as_typeguard(tree: ast.Module, path: list[str], line: int) -> CodeType:
    """`@typechecked` instruments the one function that `path` names."""
    from ._declarations import DefinitionNodes, first_line

    line = first_line(DefinitionNodes(tree).starting_at(line))
    sys.modules[TYPEGUARD_TRANSFORMER].TypeguardTransformer(path, line).visit(tree)
    return compile_module(tree)


def compile_with_loader(source: str | ast.Module, loader: Any, filename: str) -> CodeType:
    """Import hooks that instrument code, such as typeguard's, do it in `source_to_code`."""
    data = source.encode() if isinstance(source, str) else source
    code: CodeType = loader.source_to_code(data, filename)
    return code


def keep_free_variables(tree: ast.Module, code: CodeType, line: int) -> None:
    """Makes the function of `code` close over the same names, though edits removed their uses.

    A function's closure cannot be replaced, so its new code must expect the same cells.
    """
    import ast

    from ._declarations import DefinitionNodes

    node = DefinitionNodes(tree).starting_at(line)
    at = 0 if ast.get_docstring(node) is None else 1
    # `nonlocal` would refuse type parameters. The compiler drops this, once it has seen the names.
    names = ast.Tuple([ast.Name(name, ast.Load()) for name in code.co_freevars], ast.Load())
    unreachable = ast.If(ast.Constant(False), [ast.Expr(names)], [])
    ast.fix_missing_locations(
        ast.copy_location(unreachable, node.body[min(at, len(node.body) - 1)])
    )
    node.body.insert(at, unreachable)

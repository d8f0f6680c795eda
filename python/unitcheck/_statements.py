"""What each statement of a cell does with the session's names."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ._declarations import FunctionNode, annotated_name, first_line

_WORD = re.compile(r"[^\W\d]\w*")
# Calls that change what units mean from there on, as astropy's `add_enabled_equivalencies` does.
_SETS_UP_UNITS = re.compile(r"define|.*enable.*|set_application_registry")


@dataclass(eq=False)
class Statement:
    # With its comments, which may imply a unit.
    text: str
    # Where `text` begins in the cell as it was typed.
    line: int = 0
    node: ast.stmt | None = None
    # The names that it may assign, and those of them that it always does.
    assigns: set[str] = field(default_factory=set)
    replaces: set[str] = field(default_factory=set)
    declares: set[str] = field(default_factory=set)
    # The names whose objects it may change in place.
    alters: set[str] = field(default_factory=set)
    reads: set[str] = field(default_factory=set)
    # What its functions read, whenever they are called.
    reads_later: set[str] = field(default_factory=set)
    # Set if it bears on cells that use none of its names. It outdates others with the same key.
    setup_key: str | None = None


def unknown(names: Iterable[str]) -> Statement:
    """Stands for whatever gave these names values of which we know nothing."""
    names = set(names)
    text = "".join(f"{name} = ...\n" for name in sorted(names))
    return Statement(text, assigns=names, replaces=names, declares=names)


def statements_in(tree: ast.Module, text: str, lines_above: int) -> list[Statement]:
    # Columns count bytes.
    lines = text.encode().split(b"\n")
    statements: list[Statement] = []
    previous_end = 0
    for node, following in zip(tree.body, [*tree.body[1:], None], strict=False):
        last = node.end_lineno or node.lineno
        first = min(previous_end + 1, first_line(node))
        own = lines[first - 1 : last]
        if following is not None and following.lineno == last:
            own[-1] = own[-1][: node.end_col_offset]
        if first == previous_end:
            own[0] = own[0][node.col_offset :]
        previous_end = last
        statement = Statement(b"\n".join(own).decode() + "\n", first + lines_above, node)
        _note_names(statement, node)
        if statements and _is_overload(statements[-1].node):
            statement.replaces = set()
        statements.append(statement)
    return statements


def _note_names(statement: Statement, top: ast.stmt) -> None:
    # Without recursion, since a long sum is a deep tree.
    pending: list[ast.AST] = [top]
    while pending:
        node = pending.pop()
        inner = list(ast.iter_child_nodes(node))
        statement.reads |= _quoted_names(node)
        match node:
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                statement.assigns.add(node.name)
                statement.reads_later |= _free_names(node)
                inner = [*node.decorator_list, node.args, *filter(None, [node.returns])]
            case ast.ClassDef():
                statement.assigns.add(node.name)
                statement.reads_later |= _free_names(node)
                inner = [*node.decorator_list, *node.bases, *node.keywords]
            case ast.Lambda():
                statement.reads_later |= _free_names(node)
                inner = [node.args]
            case ast.comprehension():
                inner.remove(node.target)
            case ast.Name(name, ast.Load()):
                statement.reads.add(name)
            case (
                ast.Name(name)
                | ast.MatchAs(name=str(name))
                | ast.MatchStar(str(name))
                | ast.ExceptHandler(name=str(name))
            ):
                statement.assigns.add(name)
            case ast.alias(name, alias):
                statement.assigns.add(alias or name.partition(".")[0])
                statement.assigns.discard("*")
                statement.setup_key = ast.unparse(top)
            case ast.Attribute() | ast.Subscript() if not isinstance(node.ctx, ast.Load):
                statement.alters |= _root(node)
            case ast.AugAssign(target):
                statement.alters |= _root(target)
            case ast.AnnAssign(ast.Name(name)):
                statement.declares.add(name)
            case ast.Expr(ast.Call() as call):
                _note_call(statement, call)
        pending += inner
    statement.replaces = _replaced_by(top, statement.assigns)
    if isinstance(top, ast.For):
        # Otherwise each loop over `i` would depend on all the loops before it.
        statement.replaces = _names_in(top.target) & statement.assigns
        statement.reads -= statement.replaces - _names_in(top.iter)


def _note_call(statement: Statement, call: ast.Call) -> None:
    """A call whose result is dropped is there for what it changes."""
    callee = getattr(call.func, "attr", None) or getattr(call.func, "id", "")
    if _SETS_UP_UNITS.fullmatch(callee):
        parts = [call.func, *call.args[:1]] if callee == "define" else [call]
        statement.setup_key = " ".join(map(ast.unparse, parts))
    if isinstance(call.func, ast.Attribute):
        statement.alters |= _root(call.func)
    if callee not in ("print", "display", "reveal_unit"):
        arguments = [*call.args, *(keyword.value for keyword in call.keywords)]
        statement.alters.update(each.id for each in arguments if isinstance(each, ast.Name))


def _replaced_by(node: ast.stmt, assigned: set[str]) -> set[str]:
    match node:
        case ast.AnnAssign(value=ast.expr()):
            return assigned & {annotated_name(node) or ""}
        case ast.Assign() | ast.Delete() | ast.Import() | ast.ImportFrom():
            return assigned
    return assigned if isinstance(node, FunctionNode | ast.ClassDef) else set()


def _is_overload(node: ast.stmt | None) -> bool:
    decorators = getattr(node, "decorator_list", ())
    return any(ast.unparse(each).endswith("overload") for each in decorators)


def _names_in(node: ast.expr) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def _root(node: ast.expr) -> set[str]:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return {node.id} if isinstance(node, ast.Name) else set()


def _free_names(scope: FunctionNode | ast.ClassDef | ast.Lambda) -> set[str]:
    """Or a few more: of the local names, only a function's own parameters are left out."""
    names: set[str] = set()
    for node in ast.walk(scope):
        names |= {node.id} if isinstance(node, ast.Name) else _quoted_names(node)
    if isinstance(scope, ast.ClassDef):
        return names
    parameters = (each for each in ast.iter_child_nodes(scope.args) if isinstance(each, ast.arg))
    return names - {each.arg for each in parameters}


def _quoted_names(node: ast.AST) -> set[str]:
    """The words in the strings of its annotation, any of which may name a class or an alias."""
    annotation = getattr(node, "annotation", None) or getattr(node, "returns", None)
    if annotation is None:
        return set()
    constants = (each.value for each in ast.walk(annotation) if isinstance(each, ast.Constant))
    return {word for each in constants if isinstance(each, str) for word in _WORD.findall(each)}

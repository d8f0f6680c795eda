"""Reads the library signatures, and finds the real object that each describes."""

import ast
import importlib
from dataclasses import dataclass
from pathlib import Path

LIBRARIES = Path(__file__).parents[2] / "crates" / "unitcheck-analysis" / "libraries"


@dataclass(frozen=True)
class Signature:
    module: str
    owner: str | None
    node: ast.FunctionDef

    def __str__(self):
        return ".".join(filter(None, [self.module, self.owner, self.node.name]))

    @property
    def decorators(self):
        """Each decorator's name, with its arguments."""
        return {
            getattr(node, "func", node).id: [each.value for each in getattr(node, "args", [])]
            for node in self.node.decorator_list
        }

    @property
    def options(self):
        """The arguments for which this definition holds, from its `@when`."""
        calls = [it for it in self.node.decorator_list if isinstance(it, ast.Call)]
        keywords = [each for it in calls if it.func.id == "when" for each in it.keywords]
        return {each.arg: each.value.value for each in keywords}

    @property
    def positional(self):
        return self.node.args.posonlyargs + self.node.args.args

    @property
    def required(self):
        return self.positional[: len(self.positional) - len(self.node.args.defaults)]

    @property
    def parameters(self):
        arguments = self.node.args
        return [*self.positional, *filter(None, [arguments.vararg]), *arguments.kwonlyargs]


def is_whole(annotation):
    return getattr(getattr(annotation, "value", annotation), "id", None) == "Whole"


def unit_of(annotation):
    if is_whole(annotation):
        annotation = getattr(annotation, "slice", None)
    is_unit = isinstance(annotation, ast.Constant) and isinstance(annotation.value, str)
    return annotation.value if is_unit else None


def modules():
    """The statements of each library, by its name."""
    paths = sorted(LIBRARIES.glob("*.pyi"))
    return {path.stem: ast.parse(path.read_text(encoding="utf-8")).body for path in paths}


def signatures():
    for module, body in modules().items():
        for node in body:
            owner, members = (
                (node.name, node.body) if type(node) is ast.ClassDef else (None, [node])
            )
            yield from (
                Signature(module, owner, it) for it in members if type(it) is ast.FunctionDef
            )


def real(module, *names):
    """The object at a dotted path, or None."""
    found = importlib.import_module(module)
    for name in filter(None, names):
        found = getattr(found, name, None)
    return found

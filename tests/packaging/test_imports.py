"""How the modules of the Python package import each other."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import unitcheck

PACKAGE = Path(unitcheck.__file__).parent


def imported_by(path):
    """The package's own modules, also those imported inside a function or only for typing."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            for name in [node.module] if node.module else [each.name for each in node.names]:
                yield name if name.startswith("_") else "__init__"
        elif isinstance(node, ast.Import | ast.ImportFrom):
            assert "unitcheck" not in ast.unparse(node), f"{path}: use a relative import"


def test_no_modules_import_each_other_in_a_circle():
    imports = {path.stem: set(imported_by(path)) for path in PACKAGE.glob("*.py")}
    assert "_apply" in imports["_decorator"], "an import inside a function must count"
    # Raises `CycleError`, which names the modules.
    TopologicalSorter(imports).prepare()

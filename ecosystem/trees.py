"""Makes the folders that a build checks: a package as it is, or an annotated copy."""

import pickle
import sys
import tokenize
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .annotate import Placed, add_copies, annotate, parse
from .by_hand import Names
from .cache import CODE, Cache
from .packages import Package


@dataclass
class Tree:
    root: Path
    imports: list[Path]
    formulas: list[Placed]


def as_it_is(cache: Cache, package: Package) -> Tree:
    return Tree(cache.download(package), [cache.download(need) for need in package.needs], [])


def annotated(cache: Cache, package: Package) -> Tree:
    def fill(folder: Path) -> None:
        formulas = []
        for path, source in sources(cache.download(package)):
            text, placed = annotate(path, source)
            write(folder / "src" / path, text)
            formulas += placed
        (folder / "formulas.pickle").write_bytes(pickle.dumps(formulas))

    return load(cache, package, cache.folder(place("annotated", package), fill))


def with_variants(cache: Cache, package: Package, vary_pure: bool) -> Tree:
    def fill(folder: Path) -> None:
        tree = annotated(cache, package)
        roots = [*tree.imports, tree.root]
        names = Names(parse(source) for root in roots for _, source in sources(root))
        for one in tree.formulas:
            one.by_hand = names.conversion_in(one)
        for path, source in sources(tree.root):
            placed = [one for one in tree.formulas if one.path == path]
            write(folder / "src" / path, add_copies(source, placed, vary_pure))
        (folder / "formulas.pickle").write_bytes(pickle.dumps(tree.formulas))

    kind = "all-variants" if vary_pure else "variants"
    return load(cache, package, cache.folder(place(kind, package), fill))


def place(kind: str, package: Package) -> str:
    needs = "".join(f"+{need.name}-{need.version}" for need in package.needs)
    return f"{CODE}/{kind}/{package.name}-{package.version}{needs}"


def load(cache: Cache, package: Package, folder: Path) -> Tree:
    imports = [annotated(cache, need).root for need in package.needs]
    return Tree(folder / "src", imports, pickle.loads((folder / "formulas.pickle").read_bytes()))


def sources(root: Path) -> Iterator[tuple[str, str]]:
    for path in sorted(root.rglob("*.py")):
        relative = path.relative_to(root)
        if "tests" not in relative.parts:
            try:
                with tokenize.open(path) as file:
                    yield relative.as_posix(), file.read()
            except (SyntaxError, UnicodeDecodeError) as error:
                print(f"{path} is left out: {error}", file=sys.stderr)


def write(path: Path, text: str) -> None:
    """Writes in the encoding that a coding line in the text names."""
    encoding, _ = tokenize.detect_encoding(iter(text.encode().splitlines()).__next__)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))

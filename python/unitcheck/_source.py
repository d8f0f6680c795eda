"""Finds the source of running code, and the places that its imports come from."""

from __future__ import annotations

import os
import sys
from types import ModuleType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Decorators that compile a function from its source, by package.
RECOMPILERS = {
    "taichi": ("func", "kernel"),
    "torch": ("script",),
    "triton": ("jit",),
    "typeguard": ("typechecked",),
    "warp": ("func", "kernel"),
}


class SourceUnavailable(Exception):
    """Its message completes "... is left as written, because"."""


class Source:
    def __init__(
        self,
        text: str,
        *,
        cells: tuple[str, str] | None = None,
        doubts: dict[int, str] | None = None,
    ) -> None:
        self.text = text
        # In an interactive session: the text of the cells before and after this one, and by line
        # a name that it depends on and whose unit cannot be told.
        self.cells = cells
        self.doubts = doubts or {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Source) and vars(self) == vars(other)


def decode(data: bytes) -> str:
    """Decodes a file as Python does, with `\\n` for every line end."""
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    head = data.split(b"\n", 2)[:2]
    if any(b"coding" in line for line in head):
        from tokenize import detect_encoding

        # Unlike the interpreter, `tokenize` wants these two lines in UTF-8.
        lines = (line.decode(errors="replace").encode() + b"\n" for line in head)
        return data.decode(detect_encoding(lambda: next(lines, b""))[0])
    return data.decode("utf-8-sig")


def read_module(filename: str, namespace: dict[str, Any]) -> Source:
    try:
        try:
            with open(filename, "rb") as file:
                return Source(decode(file.read()))
        except OSError:
            text = _from_loader(filename, namespace) or from_line_cache(filename)
            if not text:
                raise
            return Source(text)
    except (ImportError, OSError, SyntaxError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        if filename.startswith("<"):
            cause = "it was not compiled from a file"
        raise SourceUnavailable(f"its source cannot be read from {filename}: {cause}") from None


def _from_loader(filename: str, namespace: dict[str, Any]) -> str | None:
    get_source = getattr(namespace.get("__loader__"), "get_source", None)
    name = getattr(namespace.get("__spec__"), "name", None)
    if get_source is None or name is None or filename.startswith("<"):
        return None
    text = get_source(name)
    return text.replace("\r\n", "\n").replace("\r", "\n") if isinstance(text, str) else None


def from_line_cache(filename: str) -> str:
    """Shells, and tools that generate code, leave its source there."""
    linecache = sys.modules.get("linecache")
    if linecache is None:
        return ""
    # Python's own prompt files an input under each code object in it. The module's is at line 1.
    entry = getattr(linecache, "_interactive_cache", {}).get((filename, "<module>", 1))
    return "".join(linecache.getlines(filename) if entry is None else entry[2])


def search_path() -> list[str]:
    return [os.path.abspath(entry) for entry in sys.path if isinstance(entry, str)]


def loaded_modules() -> dict[str, str]:
    """The files of top-level modules, which `sys.path` may no longer lead to, or never did."""
    files = {
        # Attribute access would run a module that is loaded lazily.
        name: object.__getattribute__(module, "__dict__").get("__file__")
        for name, module in sys.modules.copy().items()
        if "." not in name
        and name not in sys.stdlib_module_names
        and issubclass(type(module), ModuleType)
    }
    return {name: file for name, file in files.items() if isinstance(file, str)}

from typing import final

_Finding = tuple[int, str, str, str, str | None]
"""Offset, rule, severity, message and help. Offsets count UTF-8 bytes."""
_Edit = tuple[int, int, str]
"""Start, end and replacement."""
_Definition = tuple[int, int, str, bool, bool]
"""Start, end and name, whether it is a class, and whether it is converted code."""
_Diagnostic = tuple[_Finding, int, list[tuple[int, int, str]]]
"""A finding, its end, and the start, end and text of each label in the same file."""

@final
class Program:
    def __new__(
        cls, path: str, text: str, is_cells: bool, search_path: list[str], loaded: dict[str, str]
    ) -> Program: ...
    def check(
        self, force: tuple[int, bool] | None = None
    ) -> tuple[list[_Finding], list[_Edit], list[_Definition]]: ...
    def diagnose(self) -> tuple[list[_Diagnostic], str | None]: ...
    def rewrite(self) -> tuple[list[_Finding], str | None]: ...

def conversion(
    unit: str, to: str, definitions: dict[str, str]
) -> tuple[float, float, list[str]]: ...
def command(args: list[str], search_path: list[str]) -> tuple[int, list[str]]: ...

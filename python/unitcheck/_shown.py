"""The findings that `%load_ext unitcheck` has shown, so that the decorator does not repeat them."""

# The line and rule of each, by the lines of its cell: that has no name until it runs.
_findings: dict[tuple[str, ...], set[tuple[int, str]]] = {}


def note(cell: str, findings: set[tuple[int, str]]) -> None:
    key = tuple(cell.splitlines())
    if findings:
        _findings[key] = findings
    else:
        _findings.pop(key, None)


def includes(cell: str, line: int, rule: str) -> bool:
    return bool(_findings) and (line, rule) in _findings.get(tuple(cell.splitlines()), ())


def clear() -> None:
    _findings.clear()

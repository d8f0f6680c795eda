"""Reads the pinned list of packages."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from .errors import Failure


@dataclass
class Package:
    name: str
    version: str
    groups: list[str]
    needs: list["Package"] = field(default_factory=list)


def read(path: Path) -> list[Package]:
    packages = {}
    needs = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        if not (words := line.partition("#")[0].split()):
            continue
        if not (pin := re.fullmatch(r"(\w[\w.-]*)==([\w.!+]+)", words[0])):
            raise Failure(f"{path}:{number}: expected NAME==VERSION, not `{words[0]}`")
        package = packages[pin[1]] = Package(pin[1], pin[2], [])
        for word in words[1:]:
            if word.startswith("needs="):
                needs.append((number, package, word.removeprefix("needs=")))
            else:
                package.groups.append(word)
    for number, package, name in needs:
        if name not in packages:
            raise Failure(f"{path}:{number}: `{name}` is not in the list")
        package.needs.append(packages[name])
    return list(packages.values())


def select(packages: list[Package], names: list[str]) -> list[Package]:
    """Those with one of these names, or in one of these groups."""
    known = {word for package in packages for word in (package.name, *package.groups)}
    if unknown := sorted(set(names) - known):
        raise Failure(f"no package or group `{unknown[0]}`; there are {', '.join(sorted(known))}")
    return [package for package in packages if {package.name, *package.groups} & set(names)]

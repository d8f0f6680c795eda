"""Tells whether a name still holds the object that it held, without keeping large data alive."""

from __future__ import annotations

import weakref
from typing import Any

_UNBOUND = object()


class Bindings:
    def __init__(self, namespace: dict[str, Any]) -> None:
        self._namespace = namespace
        # An address may be used again, so each comes with a witness where its type allows one.
        self._noted: dict[str, tuple[int, object]] = {}

    def note(self, name: str) -> None:
        value = self._namespace.get(name, _UNBOUND)
        witness: object
        try:
            witness = weakref.ref(value)
        except TypeError:
            witness = value if issubclass(type(value), int | float | complex) else None
        self._noted[name] = (id(value), witness)

    def drop(self, name: str) -> None:
        self._noted.pop(name, None)

    def is_as_noted(self, name: str) -> bool:
        address, witness = self._noted.get(name, (None, None))
        is_gone = type(witness) is weakref.ref and witness() is None
        return not is_gone and address == id(self._namespace.get(name, _UNBOUND))

    def changed(self) -> list[str]:
        return [name for name in self._noted if not self.is_as_noted(name)]

    def unbound(self) -> set[str]:
        return self._noted.keys() - self._namespace.keys()

    def sharing_with(self, names: set[str]) -> set[str]:
        """The noted names that hold the same object as one of these."""
        if not names:
            return set()
        addresses = {id(self._namespace.get(name, _UNBOUND)) for name in names}
        return {name for name, (address, _) in self._noted.items() if address in addresses}

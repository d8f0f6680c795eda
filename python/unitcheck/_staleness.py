"""Tells whether a file's units were edited after Python read it."""

from __future__ import annotations

from types import FunctionType
from typing import Any

from ._compile import parse
from ._declarations import Declarations, DefinitionNodes, FunctionNode, bound_once


class Staleness:
    """A program may rebind its own aliases, so they count only in a file that `is_recent`."""

    def __init__(
        self, text: str, namespace: dict[str, Any], is_recent: bool, has_run: bool
    ) -> None:
        tree = parse(text)
        self._nodes = DefinitionNodes(tree)
        suspect = is_recent and has_run
        self._declarations = Declarations(namespace, bound_once(tree, namespace) if suspect else {})
        self._is_stale = suspect and self._declarations.contradict(tree.body, namespace)

    def shows_in(self, function: FunctionType, line: int) -> bool:
        node = self._nodes.starting_at(line)
        return (
            self._is_stale
            or not isinstance(node, FunctionNode)
            or self._declarations.signature_gave(node, function) is False
        )

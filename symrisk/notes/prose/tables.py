"""A law that is given as a table of values and their probabilities."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from symrisk.latex import tree as t
from symrisk.notes.prose.tagging import Token
from symrisk.notes.scope.patterns import call_in

_MOST_CELLS = 60
Atoms = tuple[tuple[t.Node, t.Node], ...]


@dataclass
class Table:
    """The symbols and numbers that have followed one another with no word between them."""

    cells: list[t.Node] = field(default_factory=list)

    def take(self, tokens: Sequence[Token]) -> tuple[t.Node, Atoms] | None:
        """The heading of the probabilities, and the atoms, if a table has been completed."""
        found = None
        for token in tokens:
            if isinstance(token.tree, t.Matrix):
                self.cells = list(t.children(token.tree))[:_MOST_CELLS]
                found = self._in_rows() or self._in_columns() or found
            elif token.tree is not None and token.is_mention:
                self.cells = [*self.cells[-_MOST_CELLS:], token.tree]
                found = self._in_rows() or self._in_columns() or found
            elif token.chain or token.text.isalpha():
                self.cells = []
        return found

    def _numbers_at_the_end(self) -> int:
        return next((n for n, x in enumerate(self.cells[::-1]) if t.free_names(x)), len(self.cells))

    def _in_rows(self) -> tuple[t.Node, Atoms] | None:
        size = self._numbers_at_the_end()
        if size < 2 or len(self.cells) < 2 * size + 2:
            return None
        point, *values = self.cells[-2 * size - 2 : -size - 1]
        heading, *masses = self.cells[-size - 1 :]
        is_a_table = _heads_masses(heading, point) and not any(map(t.free_names, values))
        return (heading, tuple(zip(values, masses, strict=True))) if is_a_table else None

    def _in_columns(self) -> tuple[t.Node, Atoms] | None:
        size = self._numbers_at_the_end()
        if size < 4 or size % 2 or len(self.cells) < size + 2:
            return None
        point, heading, *numbers = self.cells[-size - 2 :]
        atoms = tuple(zip(numbers[::2], numbers[1::2], strict=True))
        return (heading, atoms) if _heads_masses(heading, point) else None


def _heads_masses(heading: t.Node, point: t.Node) -> bool:
    return bool(call_in(heading) and t.name_of(point) in t.free_names(heading))

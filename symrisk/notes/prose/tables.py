"""A law that is given by its values and their probabilities, in a table or in a sentence."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from symrisk.latex import tree as t
from symrisk.notes.prose.formulas import number_in
from symrisk.notes.prose.phrases import Tag
from symrisk.notes.prose.tagging import Token
from symrisk.notes.scope.patterns import call_in

_MOST_CELLS = 60
_BETWEEN = (",", "and", "or", "et", "ou", "und", "oder", "y", "o")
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


def atoms_in_words(tokens: Sequence[Token]) -> Atoms:
    """From "1 or 2 with probabilities 0.4 and 0.6", and from "1 with probability 0.4, 2 with …"."""

    def numbers(places: range) -> list[t.Node]:
        run = takewhile(lambda x: x.is_mention or x.text in _BETWEEN, (tokens[n] for n in places))
        return [x.tree for x in run if x.tree and number_in(x.tree) is not None]

    marks = [n for n, token in enumerate(tokens) if Tag.CHANCES in token.meanings]
    atoms: list[tuple[t.Node, t.Node]] = []
    for n in marks:
        masses = numbers(range(n + 1, len(tokens)))[: 1 if marks[1:] else None]
        values = numbers(range(n - 1, -1, -1))[: len(masses)][::-1]
        atoms += zip(values, masses, strict=False)
    total = sum(number_in(mass) or 0 for _, mass in atoms)
    return tuple(atoms) if total == 1 and len(atoms) > 1 else ()


def _heads_masses(heading: t.Node, point: t.Node) -> bool:
    return bool(call_in(heading) and t.name_of(point) in t.free_names(heading))

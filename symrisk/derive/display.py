"""A derivation in a notebook."""

from collections.abc import Iterator

import sympy as sp

from symrisk.derive.outline import Conditional, Outline
from symrisk.latex.notebook import Block, Line, Sentence, listed


def summary(outline: Outline, status: str) -> Iterator[Block]:
    """Its title, and its results with what they rest on."""
    yield Sentence(outline.title, [f"({outline.id}): {status}"])
    yield [_line(result) for result in outline.results]
    if given := (*outline.in_brief, *outline.flagged):
        yield Sentence("Given", listed(given))


def working(outline: Outline) -> Iterator[Block]:
    yield Sentence("Derivation.", [outline.idea])
    if definitions := [d for d in outline.definitions if d not in outline.in_brief]:
        yield Sentence("Definitions.", listed(definitions))
    for passage in outline.passages:
        if passage.label or passage.lead:
            yield Sentence(passage.label, passage.lead)
        yield [Line(row.left, row.relation, row.right, [row.reason]) for row in passage.rows]
    for pitfall in outline.pitfalls:
        yield Sentence("Wrong:", [pitfall.statement, f", since {pitfall.remark}."])
    if outline.cites:
        yield Sentence(
            "Cited without proof:", ["; ".join(theorem.name for theorem in outline.cites)]
        )


def _line(result: Conditional) -> Line:
    given = ["given ", *listed(result.where, ", ")] if result.where else []
    if isinstance(statement := result.statement, sp.Rel):
        return Line(statement.lhs, statement.rel_op, statement.rhs, given)
    return Line(None, "", statement, given)

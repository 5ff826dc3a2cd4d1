"""A formula that its author has cut into several, as in `$a$ = $b$ + $c$`, is put together."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symrisk.latex.tokens import Token, scanned
from symrisk.notes.documents.pieces import Formula, Piece

_GAP = re.compile(r"\$[ \t]*([=+\-×·/][ \t]*)?\$")
_BEFORE = re.compile(r"(?:^|\n)[ \t&]*(=)[ \t]*\$\Z")
_AFTER = re.compile(r"\$[ \t]+([+\-] \d+(?:\.\d+)?)[ \t]*(?=\n|\.?\Z|[.,;]\s)")
_OPERATORS = ("+", "-", "=", r"\times", r"\cdot")


def joined_formulas(pieces: Sequence[Piece]) -> Iterator[Piece]:
    held: Formula | None = None
    between: list[str] = []
    for piece in pieces:
        if isinstance(piece, str) and held:
            between.append(piece)
            continue
        if isinstance(piece, Formula) and held and (longer := _joined(held, piece)):
            held, between = longer, []
            continue
        yield from _completed(held, between)
        held, between = None, []
        if isinstance(piece, Formula) and not piece.displayed and piece.tokens:
            held = _with_leading_sign(piece)
        else:
            yield piece
    yield from _completed(held, between)


def _solid(formula: Formula) -> list[Token]:
    return [token for token in formula.tokens if not token.text.isspace()] or formula.tokens


def _joined(first: Formula, second: Formula) -> Formula | None:
    if second.displayed or second.source is not first.source or not second.tokens:
        return None
    text, start, end = first.source.text, first.tokens[-1].end, second.tokens[0].start
    if not (gap := _GAP.fullmatch(text, start, end)):
        return None
    touches = end - start == 2 and _solid(second)[0].text in ("(", r"\left")
    is_open = _solid(first)[-1].text in _OPERATORS or _solid(second)[0].text in _OPERATORS[:3:2]
    if not (gap[1] or touches or is_open):
        return None
    if gap[1] and gap[1][0] in "-/" and not any(token.text == "=" for token in first.tokens):
        return None  # a dash or a slash of the prose
    sign = scanned(text, *gap.span(1)) if gap[1] else []
    return replace(first, tokens=[*first.tokens, *sign, *second.tokens])


def _with_leading_sign(formula: Formula) -> Formula:
    """A line that begins with "=" outside the dollars goes on with a chain."""
    text, start = formula.source.text, formula.tokens[0].start
    if found := _BEFORE.search(text[max(0, start - 12) : start]):
        place = max(0, start - 12) + found.start(1)
        if start > 12 or found[0][0] == "\n" or place < 3:
            return replace(formula, tokens=[Token("=", place, place + 1), *formula.tokens])
    return formula


def _completed(formula: Formula | None, prose: list[str]) -> Iterator[Piece]:
    """With a last term that is a bare number after the closing dollar."""
    if formula and any(token.text == "=" for token in formula.tokens):
        text = formula.source.text
        if (term := _AFTER.match(text, formula.tokens[-1].end)) and term[1] in "".join(prose)[:40]:
            formula = replace(formula, tokens=[*formula.tokens, *scanned(text, *term.span(1))])
            prose = ["".join(prose).replace(term[1], "", 1)]
    yield from [formula] if formula else []
    yield from prose

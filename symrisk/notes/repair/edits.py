"""The slips that an author makes in one place, undone: small edits of a member's syntax tree.

Each edit comes with the same change of the author's text, so that it can be shown as typed.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from symrisk.latex import tree as t
from symrisk.notes.scope.patterns import OPERATORS, bracket_of, head_in

Span = tuple[int, int]
Patch = tuple[int, int, str]  # the text between two places, replaced
Change = tuple[t.Node, Sequence[Patch]]
_ONE, _TWO = t.Number("1"), t.Number("2")
_OPPOSITES = {"+": "-", "-": "+", "min": "max", "max": "min"}
_OTHER_RELATIONS = {
    "=": {"≤": r"\le"},
    "≤": {">": ">", "=": "="},
    ">": {"≤": r"\le"},
    "<": {"≥": r"\ge"},
    "≥": {"<": "<"},
}


class Kind(IntEnum):
    """From the commonest slips, whose repair says most, to those that repair much by chance."""

    SIGN = 0
    POWER = 1
    DIGIT = 2
    LETTER = 3
    ORDER = 4  # a fraction upside down, a bracket out of place, an event the wrong way round
    OMISSION = 5  # a term or a factor too many or too few, or an index off by one


@dataclass(frozen=True)
class Edit:
    kind: Kind
    tree: t.Node
    text: str


@t.remembered
def span_of(node: t.Node) -> Span:
    spans = [node.span, *map(span_of, t.children(node))]
    placed = [span for span in spans if span[1] > span[0]]
    return (min(s[0] for s in placed), max(s[1] for s in placed)) if placed else (0, 0)


class Editor:
    """`letters` are those that may have been meant, each with its spelling."""

    def __init__(
        self, tree: t.Node, text: str, start: int, letters: Sequence[tuple[t.Node, str]]
    ) -> None:
        self._tree, self._text, self._start, self._letters = tree, text, start, letters

    def edits(self, kind: Kind) -> Iterator[Edit]:
        change = (
            self._signs,
            self._powers,
            self._digits,
            self._misprints,
            self._orders,
            self._omissions,
        )[kind]
        for tree, patches in self._everywhere(self._tree, None, change):
            yield Edit(kind, tree, self._patched(patches))

    def _everywhere(
        self,
        node: t.Node,
        parent: t.Node | None,
        change: Callable[[t.Node, t.Node | None], Iterator[Change]],
    ) -> Iterator[Change]:
        yield from change(node, parent)
        children = t.children(node)
        for place, child in enumerate(children):
            is_a_name = isinstance(node, t.Subscript) and (
                place == 0 or not isinstance(child, t.Terms | t.Bracket | t.Joined)
            )
            if is_a_name and not isinstance(children[0], t.Bracket | t.Number):
                continue
            if (isinstance(node, t.Integral) and child is node.differential) or (
                isinstance(node, t.Apply) and place == 0
            ):
                continue
            for new, patches in self._everywhere(child, node, change):
                yield (
                    t.with_children(node, (*children[:place], new, *children[place + 1 :])),
                    patches,
                )

    # The text

    def source(self, node: t.Node) -> str:
        start, end = span_of(node)
        return self._text[max(0, start - self._start) : max(0, end - self._start)]

    def _patched(self, patches: Sequence[Patch]) -> str:
        text = self._text
        for start, end, new in sorted(patches, reverse=True):
            before, after = text[: max(0, start - self._start)], text[max(0, end - self._start) :]
            is_bare_script = before.rstrip()[-1:] in ("^", "_") or re.search(
                r"\\[dt]?frac\d?\Z", before
            )
            if is_bare_script and len(new) > 1 and end > start and not new.startswith("{"):
                new = "{" + new + "}"
            text = _glued(_glued(before, new), after)
        return text.strip()

    def _put(self, old: t.Node, text: str) -> list[Patch]:
        return [(*span_of(old), text)]

    def _sign_before(self, terms: Sequence[t.Node], place: int) -> Span:
        start = (
            span_of(terms[place - 1])[1] if place else max(self._start, span_of(terms[0])[0] - 12)
        )
        gap = self._text[
            max(0, start - self._start) : max(0, span_of(terms[place])[0] - self._start)
        ]
        found = max(gap.rfind(sign) for sign in "+-−")
        return (start + found, start + found + 1) if found >= 0 else (start, start)

    # The kinds of slip

    def _signs(self, node: t.Node, parent: t.Node | None) -> Iterator[Change]:
        if isinstance(node, t.Terms):
            for place, sign in enumerate(node.signs):
                signs, (start, end) = list(node.signs), self._sign_before(node.terms, place)
                if place == 0 and sign != "-":
                    start = span_of(node.terms[0])[0]
                    yield replace(node, signs=("-", *signs[1:])), [(start, start, "-")]
                elif sign in _OPPOSITES:
                    signs[place] = _OPPOSITES[sign] * bool(place)
                    new = node.terms[0] if signs == [""] else replace(node, signs=tuple(signs))
                    yield new, [(start, end, signs[place])]
        elif (
            _is_a_whole_part(node, parent)
            and getattr(parent, "pair", "") != "||"
            and getattr(parent, "joints", ()) != ("=",)
            and node != t.Number("0")
            and not isinstance(node, t.Joined | t.Word | t.Cases)
        ):
            yield t.Terms(("-",), (node,)), self._put(node, "-" + self.source(node))
        if (
            isinstance(node, t.Apply)
            and isinstance(node.function, t.Word)
            and node.function.name in _OPPOSITES
        ):
            name = node.function.name
            text = self.source(node).replace(name, _OPPOSITES[name], 1)
            yield replace(node, function=t.Word(_OPPOSITES[name])), self._put(node, text)

    def _relations(self, node: t.Node, parent: t.Node | None) -> Iterator[Change]:
        """In an event."""
        if isinstance(node, t.Joined) and len(node.joints) == 1 and isinstance(parent, t.Bracket):
            between = span_of(node.items[0])[1], span_of(node.items[1])[0]
            for sign, spelling in _OTHER_RELATIONS.get(node.joints[0], {}).items():
                yield replace(node, joints=(sign,)), [(*between, f" {spelling} ")]

    def _powers(self, node: t.Node, parent: t.Node | None) -> Iterator[Change]:
        end = span_of(node)[1]
        if isinstance(node, t.Power):
            if isinstance(node.exponent, t.Number):
                yield node.base, self._put(node, self.source(node.base))
            return
        is_an_atom = t.name_of(node) or isinstance(node, t.Number | t.Bracket | t.Apply)
        is_a_head = (
            isinstance(parent, t.Adjacent) and (head := head_in(node)) and head.letter in OPERATORS
        )
        is_raised = isinstance(parent, t.Power) and (
            parent.base is node or isinstance(node, t.Number)
        )
        is_an_argument = isinstance(parent, t.Apply) and isinstance(node, t.Bracket)
        if (
            is_an_atom
            and not (is_a_head or is_raised or is_an_argument)
            and node not in (t.Number("0"), _ONE)
        ):
            yield (
                t.Power(node, _TWO),
                self._put(node, self.source(node) + "^2")
                if isinstance(parent, t.Power)
                else [(end, end, "^2")],
            )

    def _digits(self, node: t.Node, parent: t.Node | None) -> Iterator[Change]:
        if not isinstance(node, t.Number) or len(node.text) > 12:
            return
        number, others = node.text, []
        if number.isdigit() and len(number) <= 2:
            others += [
                str(int(number) + step)
                for step in (-1, 1, -2, 2)
                if int(number) + step
                >= (not isinstance(parent, t.Joined | t.Integral | t.Operator | t.Bracket))
            ]
        if number.isdigit() and len(number) <= 2:  # a factor 2 that is lost or counted twice
            others += [str(int(number) * 2), *[str(int(number) // 2)] * (int(number) % 2 == 0)]
        for i in (i for i, digit in enumerate(number) if digit.isdigit() and len(number) > 1):
            others += [
                number[:i] + str((int(number[i]) + step) % 10) + number[i + 1 :] for step in (-1, 1)
            ]
            others += [number[:i] + number[i + 1 : i + 2] + number[i] + number[i + 2 :]]
            others += [number[:i] + number[i + 1 :]] * (number[i] == "0")
        is_an_exponent = isinstance(parent, t.Power) and parent.exponent is node
        for other in dict.fromkeys(others):
            is_idle = other == number or (is_an_exponent and other in ("0", "1"))
            if not is_idle and re.fullmatch(r"(0|[1-9]\d*|(?=\.))((\.|,|\{,\}| )\d+)*", other):
                yield t.Number(other), self._put(node, other)

    def _misprints(self, node: t.Node, parent: t.Node | None) -> Iterator[Change]:
        if (
            not (name := t.name_of(node))
            or name in ("e", "E", "P")
            or (isinstance(parent, t.Joined) and parent.items[0] is node and name in tuple("ijk"))
            or (isinstance(parent, t.Subscript | t.Marked) and t.name_of(parent))
        ):
            return
        for other, spelling in self._letters:
            if (
                other != node
                and spelling
                and (t.name_of(other) or "")[:1].isupper() == name[:1].isupper()
            ):
                yield other, self._put(node, spelling)

    def _orders(self, node: t.Node, parent: t.Node | None) -> Iterator[Change]:
        yield from self._relations(node, parent)
        if isinstance(node, t.Fraction | t.Binomial):
            patches = self._put(node.above, self.source(node.below)) + self._put(
                node.below, self.source(node.above)
            )
            yield replace(node, above=node.below, below=node.above), patches
        if isinstance(node, t.Terms) and node.signs == ("", "-"):
            first, second = node.terms
            yield (
                replace(node, terms=(second, first)),
                self._put(first, self.source(second)) + self._put(second, self.source(first)),
            )
        inner = _last_group(node)
        if (
            isinstance(inner, t.Terms)
            and len(inner.terms) > 1
            and _is_a_whole_part(node, parent) | isinstance(parent, t.Terms)
        ):
            kept = (
                inner.terms[0]
                if inner.signs[:-1] == ("",)
                else t.Terms(inner.signs[:-1], inner.terms[:-1])
            )
            shorter, end = _with(node, inner, kept), span_of(node)[1]
            patches = [
                (span_of(inner.terms[-2])[1], span_of(inner.terms[-1])[1], ""),
                (end, end, f" {inner.signs[-1]} {self.source(inner.terms[-1])}"),
            ]
            yield t.Terms(("", inner.signs[-1]), (shorter, inner.terms[-1])), patches

    def _omissions(self, node: t.Node, parent: t.Node | None) -> Iterator[Change]:
        parts, text = t.children(node), self.source(node)
        for place in (
            range(len(parts))
            if isinstance(node, t.Terms | t.Times | t.Adjacent) and len(parts) > 1
            else ()
        ):
            rest = (*parts[:place], *parts[place + 1 :])
            start, end = span_of(parts[place])
            patch = (
                (span_of(parts[place - 1])[1], end, "")
                if place
                else (start, span_of(parts[1])[0], "")
            )
            if isinstance(node, t.Terms):
                signs = (*node.signs[:place], *node.signs[place + 1 :])
                if place:
                    yield rest[0] if signs == ("",) else t.Terms(signs, rest), [patch]
                elif node.signs[:2] == ("", "-") and parts[0] == _ONE and len(parts) == 2:
                    yield parts[1], [patch]
            elif isinstance(node, t.Times | t.Adjacent) and not (
                place + 1 < len(parts) and bracket_of(parts[place + 1]) and head_in(parts[place])
            ):
                yield rest[0] if len(rest) == 1 else replace(node, factors=rest), [patch]
        if parent is None:
            whole = t.Bracket("()", node)
            yield (
                t.Terms(("", "-"), (_ONE, whole)),
                self._put(node, f"1 - ({text})" if isinstance(node, t.Terms) else f"1 - {text}"),
            )
        is_a_term = isinstance(parent, t.Terms) or _is_a_whole_part(node, parent)
        if (
            is_a_term
            and not isinstance(node, t.Terms | t.Joined | t.Cases | t.Word)
            and node != t.Number("0")
        ):
            for factor, spelling in (
                (_TWO, "2"),
                *(x for x in self._letters if x[1] and (t.name_of(x[0]) or "")[:1].islower()),
            ):
                if node == _ONE:
                    yield factor, self._put(node, spelling)
                elif text[:1].isdigit():
                    yield t.Times((node, factor)), self._put(node, rf"{text} \cdot {spelling}")
                else:
                    yield t.Times((factor, node)), self._put(node, _glued(spelling, text))
        if (
            isinstance(node, t.Letter)
            and node.name in (*"ijkmnr", "alpha")
            and not isinstance(parent, t.Joined)
        ):
            for sign in "-+":
                shifted, is_free = f"{text} {sign} 1", _is_a_whole_part(node, parent)
                yield (
                    t.Bracket("()", t.Terms(("", sign), (node, _ONE))),
                    self._put(node, shifted if is_free else f"({shifted})"),
                )


def _is_a_whole_part(node: t.Node, parent: t.Node | None) -> bool:
    """Whether it fills a member, a bracket, an exponent or one half of a fraction."""
    if isinstance(parent, t.Power):
        return parent.exponent is node
    if isinstance(parent, t.Joined):
        return True
    return parent is None or isinstance(
        parent, t.Bracket | t.Fraction | t.Root | t.Binomial | t.Cases | t.Integral | t.Evaluation
    )


def _last_group(node: t.Node) -> t.Node | None:
    """What the last bracket, denominator or exponent of a term holds."""
    match node:
        case t.Fraction(_, inner) | t.Power(_, inner) | t.Root(inner):
            return inner
        case t.Adjacent((*_, t.Bracket("()" | "[]", inner))):
            return inner
    return None


def _with(node: t.Node, old: t.Node, new: t.Node) -> t.Node:
    return (
        new
        if node is old
        else t.with_children(node, (_with(x, old, new) for x in t.children(node)))
    )


def _glued(first: str, second: str) -> str:
    """A command must not run into the letter after it."""
    touches = second[:1].isalpha() and re.search(r"\\[A-Za-z]+\Z", first[-30:])
    return first + " " * bool(touches) + second

"""A document as sentences and steps. Here a chain is followed across rows and formulas."""

import re
from dataclasses import dataclass, field

from symrisk.latex.layout import Statement, lay_out
from symrisk.latex.lexemes import Kind, Lexeme
from symrisk.latex.lexer import lex
from symrisk.latex.limits import Refused
from symrisk.notes.documents.pieces import Break, Directive, Document, Formula, Level
from symrisk.notes.text.chains import MEMBERSHIPS, Chain, Member, Step
from symrisk.notes.text.cues import LANGUAGES, Cue, languages_of, lexicon
from symrisk.notes.text.sentences import Narration, Sentence, Word

_INTERRUPTED = "other text stands between the members, so they may not belong together"
_INCOMPLETE = "a member may go on beyond what was read as one"


@dataclass
class Passage:
    document: Document
    languages: tuple[str, ...]  # none, if the prose is in a language that has no cue words
    sentences: list[Sentence]
    steps: list[Step] = field(default_factory=list)
    # For each directive: how many steps come before it, and the number of its section.
    directives: list[tuple[Directive, int, int]] = field(default_factory=list)
    formulas: int = 0


def read_passage(document: Document) -> Passage:
    languages = languages_of(piece for piece in document.pieces if isinstance(piece, str))
    reader = _Reader(document, languages)
    for piece in document.pieces:
        reader.take(piece)
    return reader.passage


@dataclass
class _Lane:
    """The chain that a row which begins with "=" goes on with."""

    chain: Chain
    interrupted: bool = False
    conditional: bool = False  # its last member is followed by "if"


class _Reader:
    def __init__(self, document: Document, languages: tuple[str, ...]) -> None:
        self.lexicon = lexicon(languages or LANGUAGES)
        self.narration = Narration(self.lexicon)
        self.passage = Passage(document, languages, self.narration.sentences)
        self.lanes: dict[int, _Lane] = {}
        self.prose_before = ""
        self.previous: tuple[Statement, Chain] | None = None  # while nothing has come after it

    def take(self, piece: str | Break | Formula | Directive) -> None:
        if isinstance(piece, Directive):
            counts = len(self.passage.steps), self.narration.section
            self.passage.directives.append((piece, *counts))
        elif isinstance(piece, Break):
            self.narration.pause(piece.level, piece.title)
            self.prose_before = ""
            if piece.level > Level.PARAGRAPH:
                self.interrupt()
                self.previous = None
            if piece.level is Level.SECTION:
                self.lanes.clear()
        elif isinstance(piece, str):
            self.prose(piece)
        else:
            self.passage.formulas += 1
            try:
                self.formula(piece)
            except Refused as refusal:
                self.passage.document.warn(piece.source, piece.start, refused(refusal))
                self.lanes.clear()
            self.prose_before = ""

    def prose(self, text: str) -> None:
        if self.previous and re.match(r"[ \t]*([+×·/^=<>]|[*-] |\d)", text):
            self.doubt_the_end()
        if text.strip():
            self.previous, self.prose_before = None, text[-20:]
        if any(c.isalnum() for c in text):
            self.interrupt()
        self.narration.say(text)

    def interrupt(self) -> None:
        for lane in self.lanes.values():
            lane.interrupted = True

    def doubt_the_end(self) -> None:
        if self.previous and self.previous[1].steps:
            self.previous[1].steps[-1].doubts.append(_INCOMPLETE)

    def formula(self, formula: Formula) -> None:
        lexed = lex(formula.tokens, self.lexicon.is_prose)
        parts = lay_out(lexed.lexemes, self.lexicon.is_prose)
        if len(self.lanes) > 1:
            self.lanes = {column: lane for column, lane in self.lanes.items() if column == 0}
        for number, part in enumerate(parts):
            if isinstance(part, str):
                self.narration.sentence_for_formula(formula.displayed, qualifies=part in "∀,.")
                self.narration.say(part, in_formula=True)
                if Cue.SUPPOSE in self.lexicon.cues_in(part) and 0 in self.lanes:
                    self.lanes[0].conditional = True
                self.previous = self.previous if part == "," else None
            else:
                self.statement(formula, part, parts[number + 1 : number + 3], first=number == 0)
        lanes, previous = dict(self.lanes), self.previous
        for aside in lexed.asides:
            for part in lay_out(aside, self.lexicon.is_prose)[:1]:
                if isinstance(part, Statement):
                    for step in self.statement(formula, part, []).steps:
                        step.doubts.append("the label of a brace may rest on what is around it")
        self.lanes, self.previous = lanes, previous

    def statement(
        self, formula: Formula, part: Statement, after: list[Statement | str], first: bool = False
    ) -> Chain:
        source = formula.source
        beside = [relation.start for relation in part.relations] or [formula.start]
        members = [
            Member.read(source, lexemes, beside[min(number, len(beside) - 1)])
            for number, lexemes in enumerate(part.members)
        ]
        for member in members:
            if member.is_refused:
                self.passage.document.warn(source, member.start, refused(member.problem))
        sentence = self.narration.sentence_for_formula(formula.displayed, qualifies=False)
        position, doubts = len(sentence.items), []
        lane = self.lanes.get(part.column) if not part.members[0] else None
        if lane:
            chain, members[0] = lane.chain, self.left_for(lane, after)
            doubts += [_INTERRUPTED] * lane.interrupted
            if chain.is_mention or chain.sentence is not sentence:
                sentence.items.append(Word("=", frozenset()))
        else:
            chain = Chain([members[0]], sentence, position, formula)
            sentence.items.append(chain)
            doubts += [_INCOMPLETE] * self.is_cut_off(part, formula, first)
        for left, sign, right in zip(members, part.relations, members[1:], strict=False):
            step = Step(left, sign, right, chain, formula, sentence, len(sentence.items), doubts)
            chain.members.append(right)
            chain.steps.append(step)
            doubts = []
            if sign.text not in MEMBERSHIPS:
                self.passage.steps.append(step)
        if part.leads and (part.relations or first or (formula.displayed and not self.lanes)):
            self.lanes[part.column] = _Lane(chain)
        elif part.column in self.lanes and (part.leads or _has_equality(part)):
            self.lanes[part.column].interrupted |= (
                part.leads and not _is_tag(part)
            ) or not part.leads
        self.previous = part, chain
        return chain

    def left_for(self, lane: _Lane, after: list[Statement | str]) -> Member:
        """In "= a if p, = b if q", both values belong to the member before a."""
        also_conditional = any(
            isinstance(part, str) and self.lexicon.cues_in(part) & {Cue.SUPPOSE, Cue.OTHERWISE}
            for part in after
        )
        if lane.conditional and also_conditional and lane.chain.steps:
            return lane.chain.steps[-1].left
        lane.interrupted |= lane.conditional
        return lane.chain.members[-1]

    def is_cut_off(self, part: Statement, formula: Formula, first: bool) -> bool:
        """Whether this statement, or the one before it, may be a fragment of a longer one."""
        if (
            first
            and not formula.displayed
            and re.search(r"([+×·/^=]|\s[*-]|\d)[ \t]*\Z", self.prose_before)
        ):
            return True
        if not self.previous or not part.members[0] or _is_tag(part):
            return False
        before, chain = self.previous
        opening, last = part.members[0][0], (before.members[-1] or [part.members[0][0]])[-1]
        after_comma = isinstance(item := self.before_last(), Word) and item.text == ","
        if after_comma:  # 1, 000
            is_number = last.kind is Kind.NUMBER and opening.kind is Kind.NUMBER
            if not (
                is_number
                and (re.match(r"\d{3}(?!\d)", opening.text) or opening.start == last.end + 1)
            ):
                return False
        elif part.relations and not opening.is_operator and not last.is_operator:
            return chain.is_mention and not _is_tag(before) and not _is_label(last)
        self.doubt_the_end()
        return True

    def before_last(self) -> Word | Chain | None:
        items = self.narration.sentences[-1].items
        return items[-2] if len(items) > 1 else None


def refused(reason: Exception | None) -> str:
    return f"a formula is refused: {reason}"


def _has_equality(part: Statement) -> bool:
    return any(relation.text == "=" for relation in part.relations)


def _is_tag(part: Statement) -> bool:
    """Whether a fragment is the number of an equation, or a name such as (*)."""
    lexemes = part.members[0]
    if part.relations or not lexemes or len(lexemes) > 7:
        return False
    return (
        lexemes[0].is_sign("(")
        and lexemes[-1].is_sign(")")
        and not any(x.is_sign("+", "-") for x in lexemes)
    )


def _is_label(lexeme: Lexeme) -> bool:
    return lexeme.kind is Kind.WORD or lexeme.is_sign(".")

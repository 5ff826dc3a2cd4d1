"""A document as sentences and steps. Here a chain is followed across rows and formulas."""

import re
from dataclasses import dataclass, field

from symrisk.latex.layout import Statement, lay_out
from symrisk.latex.lexemes import Kind
from symrisk.latex.lexer import lex
from symrisk.latex.limits import Refused
from symrisk.notes.documents.pieces import Break, Directive, Document, Formula, Level, Piece
from symrisk.notes.prose.chains import MEMBERSHIPS, Chain, Member, Step
from symrisk.notes.prose.clauses import mood_of
from symrisk.notes.prose.cues import LANGUAGES, Cue, languages_of, lexicon
from symrisk.notes.prose.fragments import joined_formulas
from symrisk.notes.prose.sentences import Sentence, SentenceSplitter, Word

_LONGEST_CHAIN = 100  # steps; a longer one goes on as a new chain, so that time stays linear

INTERRUPTED = "other text stands between the members, so they may not belong together"
INCOMPLETE = "a member may go on beyond what was read as one"
LABEL = "the label of a brace may rest on what is around it"

# Arithmetic that an author has left outside the dollars.
_ARITHMETIC_BEFORE = re.compile(r"([+×·/^=]|\S[ \t]+[*-]|\d)[ \t]*\Z")
_ARITHMETIC_AFTER = re.compile(r"[ \t]*([+×·/^=<>]|[*-] |\d)")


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
    for piece in joined_formulas(document.pieces):
        reader.take(piece)
    for item in (item for sentence in reader.passage.sentences for item in sentence.items):
        if isinstance(item, Chain):
            item.mood = mood_of(item)
    return reader.passage


def refused(reason: Exception | None) -> str:
    return f"a formula is refused: {reason}"


@dataclass
class _Lane:
    """The chain that a row which begins with "=" goes on with."""

    chain: Chain
    doubt: str = ""
    conditional: bool = False  # "if" follows its last member


@dataclass
class _Previous:
    """The latest statement, while nothing but a comma has come after it."""

    statement: Statement
    chain: Chain
    displayed: bool
    comma: bool = False


class _Reader:
    def __init__(self, document: Document, languages: tuple[str, ...]) -> None:
        self.document = document
        self.lexicon = lexicon(languages or LANGUAGES)
        self.splitter = SentenceSplitter(self.lexicon)
        self.passage = Passage(document, languages, self.splitter.sentences)
        self.lanes: dict[int, _Lane] = {}  # by column
        self.previous: _Previous | None = None
        self.prose_before = ""

    def take(self, piece: Piece) -> None:
        match piece:
            case Directive():
                position = len(self.passage.steps), self.splitter.section
                self.passage.directives.append((piece, *position))
            case Break():
                self.pause(piece)
            case Formula():
                self.formula(piece)
            case str():
                self.prose(piece)

    def pause(self, pause: Break) -> None:
        self.splitter.pause(pause.level, pause.title)
        self.splitter.block_has_ended |= pause.ends_block
        self.prose_before = ""
        if pause.level > Level.PARAGRAPH:
            self.interrupt()
            self.previous = None
        if pause.level is Level.SECTION:
            self.lanes.clear()

    def prose(self, text: str) -> None:
        if _ARITHMETIC_AFTER.match(text):
            self.doubt_the_previous()
        if text.strip():
            self.previous, self.prose_before = None, text[-20:]
        if any(c.isalnum() or c in "|:" for c in text):
            self.interrupt()
        self.splitter.say(text)

    def interrupt(self) -> None:
        for lane in self.lanes.values():
            lane.doubt = INTERRUPTED

    def doubt_the_previous(self) -> None:
        if self.previous and self.previous.chain.steps:
            self.previous.chain.steps[-1].doubts.append(INCOMPLETE)

    def formula(self, formula: Formula) -> None:
        self.passage.formulas += 1
        is_prose = self.lexicon.is_prose
        try:
            lexed = lex(formula.tokens, is_prose)
            parts = lay_out(lexed.lexemes, is_prose)
            labels = [lay_out(aside, is_prose)[0] for aside in lexed.asides]
        except Refused as refusal:
            self.document.warn(formula.source, formula.start, refused(refusal))
            self.lanes.clear()
            return
        self.lanes = {column: lane for column, lane in self.lanes.items() if column == 0}
        self.prose_before = "" if formula.displayed else self.prose_before
        for number, part in enumerate(parts):
            if isinstance(part, str):
                self.words(formula, part)
            else:
                words = [word for word in parts[number + 1 : number + 3] if isinstance(word, str)]
                self.statement(formula, part, " ".join(words))
            self.prose_before = ""
        lanes, previous = self.lanes, self.previous
        for label in (label for label in labels if isinstance(label, Statement)):
            self.lanes, self.previous = {}, None
            for step in self.statement(formula, label, "").steps:
                step.doubts.append(LABEL)
        self.lanes, self.previous = lanes, previous

    def words(self, formula: Formula, text: str) -> None:
        self.splitter.sentence_for_formula(formula.displayed, qualifies=text in "∀,.")
        self.splitter.say(text, in_formula=True)
        if 0 in self.lanes and Cue.SUPPOSE in self.lexicon.cues_in(text):
            self.lanes[0].conditional = True
        if self.previous and text == ",":
            self.previous.comma = True
        else:
            self.previous = None

    def statement(self, formula: Formula, part: Statement, words_after: str) -> Chain:
        members = self.members(formula, part)
        sentence = self.splitter.sentence_for_formula(formula.displayed, qualifies=False)
        lane = None if part.members[0] else self.lanes.get(part.column)
        if lane:
            chain, members[0] = lane.chain, self.left_member(lane, words_after)
            doubt = INTERRUPTED if part.after_words else lane.doubt
            sentence.items.append(Word("="))  # marks where the chain goes on
        else:
            chain = Chain([members[0]], sentence, len(sentence.items), formula)
            doubt = INCOMPLETE if self.is_cut_off(part, formula) else ""
            sentence.items.append(chain)
        for left, sign, right in zip(members, part.relations, members[1:], strict=False):
            if len(chain.steps) >= _LONGEST_CHAIN:
                self.splitter.pause(Level.ITEM)
                sentence = self.splitter.sentence_for_formula(formula.displayed, qualifies=False)
                chain = Chain([left], sentence, len(sentence.items), formula)
                sentence.items.append(chain)
            step = Step(left, sign, right, chain, formula, sentence, len(sentence.items))
            step.doubts += filter(None, [doubt])
            doubt = ""
            chain.members.append(right)
            chain.steps.append(step)
            if sign.text not in MEMBERSHIPS:
                self.passage.steps.append(step)
        if part.leads and not part.is_tag:
            self.lanes[part.column] = _Lane(chain, doubt)
        elif part.column in self.lanes and any(sign.text == "=" for sign in part.relations):
            self.lanes[part.column].doubt = INTERRUPTED
        self.previous = _Previous(part, chain, formula.displayed)
        return chain

    def members(self, formula: Formula, part: Statement) -> list[Member]:
        signs = [relation.start for relation in part.relations] or [formula.start]
        members = [
            Member.read(formula.source, lexemes, signs[min(number, len(signs) - 1)])
            for number, lexemes in enumerate(part.members)
        ]
        for member in members:
            if member.is_refused:
                self.document.warn(formula.source, member.start, refused(member.problem))
        return members

    def left_member(self, lane: _Lane, words_after: str) -> Member:
        """In "= a if p, = b if q", both values belong to the member before a."""
        if lane.conditional and lane.chain.steps:
            if self.lexicon.cues_in(words_after) & {Cue.SUPPOSE, Cue.OTHERWISE}:
                return lane.chain.steps[-1].left
            lane.doubt = INTERRUPTED
        return lane.chain.members[-1]

    def is_cut_off(self, part: Statement, formula: Formula) -> bool:
        """Whether this statement may be the rest of what stands before it."""
        if _ARITHMETIC_BEFORE.search(self.prose_before):
            return True
        if not (self.previous and self.previous.statement.members[-1] and part.members[0]):
            return False
        before = self.previous.statement
        last, first = before.members[-1][-1], part.members[0][0]
        if self.previous.comma:  # as in "1, 000"
            grouped = re.match(r"\d{3}(?!\d)", first.text) or first.start == last.end + 1
            belong_together = last.kind is first.kind is Kind.NUMBER and bool(grouped)
        elif part.is_tag or before.is_tag:
            belong_together = False
        elif self.previous.displayed and not formula.displayed:  # the text goes on with a symbol
            belong_together = first.is_operator
        elif (
            self.previous.displayed
            and formula.displayed
            and self.previous.chain.formula is not formula
        ):
            belong_together = first.is_operator or last.is_operator or not part.relations
        else:  # two statements with a relation each are complete, unless an operator joins them
            joined = (first.is_operator and not first.is_sign("-")) or last.is_operator
            belong_together = joined or not (part.relations and before.relations)
        if belong_together:
            self.doubt_the_previous()
        return belong_together

"""Prose and formulas in the order in which one reads them, cut into sentences."""

from dataclasses import dataclass, field

from symrisk.notes.documents.pieces import Level
from symrisk.notes.prose.chains import Chain
from symrisk.notes.prose.cues import Cue, Lexicon, words_of

_LONGEST_SENTENCE = 150  # items; a longer one is cut, so that time stays linear

_QUIZ_PARAGRAPHS = 3  # after the question, or after the latest item of its list
_ABBREVIATIONS = {"cf", "eq", "eqn", "viz", "resp", "vs", "etc", "def", "thm", "bzw", "vgl", "sog"}


@dataclass(frozen=True)
class Word:
    text: str
    cues: frozenset[Cue] = frozenset()
    written: tuple[str, ...] = ()  # with its capitals, and all the words of a phrase


_STOP = Word(".", written=(".",))


@dataclass(eq=False)
class Sentence:
    number: int
    paragraph: int
    block: int
    section: int
    mood: frozenset[Cue]  # what a heading or an earlier question says of all that follows it
    items: list[Word | Chain] = field(default_factory=list)

    def cues(self, start: int = 0, end: int | None = None) -> set[Cue]:
        return set().union(*[item.cues for item in self.items[start:end] if type(item) is Word])

    def has_word(self, text: str, start: int = 0) -> bool:
        return any(isinstance(item, Word) and item.text == text for item in self.items[start:])


class SentenceSplitter:
    """Collects the sentences of a document."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.sentences: list[Sentence] = []
        self.paragraph = self.block = self.section = 0
        self._section_mood: set[Cue] = set()
        self._block_mood: set[Cue] = set()
        self._quiz_ends = 0  # the first paragraph after a question, or a list of mistakes
        self._open = False  # the last sentence has not ended
        self._paused = False  # a paragraph has ended, unless the sentence goes on
        self._opens_paragraph = True
        self.block_has_ended = False  # what follows begins a new one, unless it is an answer

    @property
    def last_item(self) -> Word | Chain | None:
        return self.sentences[-1].items[-1] if self._open and self.sentences[-1].items else None

    def sentence_for_formula(self, displayed: bool, qualifies: bool) -> Sentence:
        """A formula after a blank line goes on with the sentence if it is displayed."""
        if self._paused and not (displayed or qualifies):
            self._end_paragraph()
        self._paused = self._opens_paragraph = False
        return self._sentence()

    def say(self, text: str, in_formula: bool = False) -> None:
        words, index = words_of(text), 0
        while index < len(words):
            length, cues = self.lexicon.phrase_at(words[index : index + 4])
            word, written, index = words[index], words[index : index + length], index + length
            following = words[index] if index < len(words) else ""
            last = self.last_item
            after_display = isinstance(last, Chain) and last.displayed and not in_formula
            if (self._paused and word[0].isupper()) or (self._paused and not self._may_go_on()):
                self._end_paragraph()
            elif after_display and word[0].isupper():
                self._open = False
            titles = not following[:1].islower() and (self._opens_paragraph or not self._open)
            self._paused = self._opens_paragraph = False
            if titles and cues & {Cue.BLOCK, Cue.DEFINITION, Cue.ANSWER} and word[0].isupper():
                self.pause(Level.BLOCK, word)
            elif self._open or word not in ".,;:":
                self._add(Word(word.lower(), cues, tuple(written)), following)

    def pause(self, level: Level, title: str = "") -> None:
        self._opens_paragraph = True
        if level is Level.PARAGRAPH:
            self._paused = True
            return
        self._open = self._paused = False
        cues = self.lexicon.cues_in(title)
        mood = cues & {Cue.MISTAKE, Cue.QUIZ, Cue.DEFINITION}
        if level is Level.SECTION:
            self.section += 1
            self._section_mood = mood - {Cue.DEFINITION}
        if level > Level.ITEM:
            self.paragraph += 1
            self._quiz_ends = 0
            self.block_has_ended = False
        elif self.paragraph < self._quiz_ends:
            self._quiz_ends = self.paragraph + _QUIZ_PARAGRAPHS
        if level is Level.SECTION or (level is Level.BLOCK and Cue.ANSWER not in cues):
            self.block += 1
            self._block_mood = mood if level is Level.BLOCK else set()
        elif level is Level.BLOCK:
            self._block_mood.discard(Cue.DEFINITION)

    def _add(self, word: Word, following: str) -> None:
        before = self.last_item
        self._sentence().items.append(word)
        opens_a_list = word.text == ":" and not following.isalpha()
        if Cue.QUIZ in word.cues or (opens_a_list and Cue.MISTAKE in self.sentences[-1].cues()):
            self._quiz_ends = self.paragraph + _QUIZ_PARAGRAPHS
        short = isinstance(before, Word) and before.text.isalpha() and len(before.text) == 1
        # The p of "… with parameter p. Then" is a symbol, but the g of "e.g. Poisson" is not.
        short &= len(following) < 2 or any(x == _STOP for x in self.sentences[-1].items[-3:-2])
        abbreviated = short or (isinstance(before, Word) and before.text in _ABBREVIATIONS)
        if word.text in "!?" or (word.text == "." and not abbreviated and not following.islower()):
            self._open = False

    def _may_go_on(self) -> bool:
        last = self.last_item
        ends_display = isinstance(last, Chain) and last.displayed
        return ends_display or (isinstance(last, Word) and last.text in ",;")

    def _end_paragraph(self) -> None:
        self._open = False
        self.paragraph += 1
        self._block_mood.discard(Cue.DEFINITION)

    def _sentence(self) -> Sentence:
        if self.block_has_ended:
            self.pause(Level.BLOCK)
        if not self._open or len(self.sentences[-1].items) >= _LONGEST_SENTENCE:
            quiz = {Cue.QUIZ} if self.paragraph < self._quiz_ends else set()
            mood = frozenset(self._section_mood | self._block_mood | quiz)
            number = len(self.sentences)
            self.sentences.append(Sentence(number, self.paragraph, self.block, self.section, mood))
            self._open = True
        return self.sentences[-1]

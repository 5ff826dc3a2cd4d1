"""A position in the lexemes of a member."""

from collections.abc import Callable, Sequence

from symrisk.latex import vocabulary as v
from symrisk.latex.lexemes import Kind, Lexeme, partners, top_level
from symrisk.latex.limits import Unreadable
from symrisk.latex.readings import Choices
from symrisk.latex.tree import Node, Terms, at_place

_SIGN = Kind.SIGN
_NOTHING = Lexeme(Kind.SPACE, "", 0, 0)

HOLDS_CODE = "it holds code, which symrisk does not run"


class Cursor:
    def __init__(self, lexemes: Sequence[Lexeme], choices: Choices, depth: int = 0) -> None:
        self.lexemes = lexemes
        self.pairs = partners(lexemes)
        self.choices = choices
        self.depth = depth
        self.move_to(0)
        self.open_bars = 0
        self._bars: dict[str, list[int]] = {}

    def ahead(self, offset: int) -> Lexeme:
        index = self.index + offset
        return self.lexemes[index] if 0 <= index < len(self.lexemes) else _NOTHING

    def move_to(self, index: int) -> None:
        self.index = index
        self.next = self.lexemes[index] if index < len(self.lexemes) else _NOTHING
        self.sign = self.next.text if self.next.kind is _SIGN else None  # the next, if it is one

    @property
    def before(self) -> Lexeme:
        return self.ahead(-1)

    @property
    def done(self) -> bool:
        return self.index >= len(self.lexemes)

    def take(self) -> Lexeme:
        taken = self.next
        self.move_to(self.index + 1)
        return taken

    def accept(self, sign: str) -> bool:
        if found := self.sign == sign:
            self.take()
        return found

    def enclosed(self) -> Sequence[Lexeme]:
        """Take a pair of brackets, and return what is between them."""
        if self.index not in self.pairs:
            raise Unreadable("a bracket is not closed")
        opening = self.index
        self.move_to(self.pairs[opening] + 1)
        return self.lexemes[opening + 1 : self.index - 1]

    def bars_of(self, bar: str) -> list[int]:
        """The indices of the bars outside brackets, less those that are evaluation bars."""
        if bar not in self._bars:
            outside = top_level(self.lexemes, self.pairs)
            bars = (i for i in outside if self.lexemes[i].is_sign(bar))
            self._bars[bar] = [i for i in bars if not self.ahead(i + 1 - self.index).is_sign("_")]
        return self._bars[bar]

    def signed(self, read: Callable[[], Node]) -> Node:
        """What `read` finds, which may have a minus sign of its own: 2 · -3."""
        return Terms(("-",), (read(),)) if self.accept("-") else read()

    def placed(self, node: Node, start: int) -> Node:
        """`node`, with the place of the lexemes from `start` to here."""
        ends = (self.lexemes[start].start, self.before.end) if start < self.index else node.span
        return node if ends == node.span else at_place(node, ends)

    def unexpected(self) -> Unreadable:
        lexeme = self.next
        if self.done:
            return Unreadable("it ends too early" if self.lexemes else "a part is empty")
        if lexeme.kind is Kind.UNKNOWN and lexeme.text.startswith("\\"):
            return Unreadable(f"the command {lexeme.text} is not known")
        if lexeme.text == "`":
            return Unreadable(HOLDS_CODE)
        if lexeme.text in v.PAIRS or lexeme.text in v.PAIRS.values():
            return Unreadable("the brackets do not match")
        return Unreadable(f"the sign {lexeme.text} is not expected there")

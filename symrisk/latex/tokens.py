"""Text as TeX sees it: commands and characters, each with its place."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

SPACE = " "
PARAGRAPH = "\n\n"

_LONGEST_TITLE = 150
_TOKEN = re.compile(r"\\[A-Za-z@]+|\\.|%[^\n]*|\s+|.", re.DOTALL)


class Token(NamedTuple):
    """A token from the body of a macro has the place of the macro's use."""

    text: str
    start: int
    end: int
    final: bool = False  # a command that keeps its built-in meaning, whatever is defined later

    @property
    def is_comment(self) -> bool:
        return self.text[0] == "%"

    @property
    def is_command(self) -> bool:
        return self.text[0] == "\\"


def scanned(text: str, start: int = 0, end: int | None = None) -> list[Token]:
    """All at once, which is far quicker than a `Stream`."""
    tokens = []
    for part in _TOKEN.findall(text, start, len(text) if end is None else end):
        fields = _blank(part) if part.isspace() else part, start, start + len(part), False
        tokens.append(tuple.__new__(Token, fields))
        start = fields[2]
    return tokens


def _blank(text: str) -> str:
    return PARAGRAPH if text.count("\n") > 1 else SPACE


def spelled(tokens: Iterable[Token]) -> str:
    return "".join(token.text for token in tokens if not token.is_comment)


class Stream:
    """The tokens of `text[start:end]`, read on demand, with room to put some back."""

    def __init__(self, text: str, start: int = 0, end: int | None = None) -> None:
        self.text = text
        self.position = start
        self.end = len(text) if end is None else end
        self.pending: list[Token] = []  # the next token is last
        self.reached = start  # the end of the last token that was taken
        self.unclosed: int | None = None  # where an argument began that ran to the end
        self.absent: set[tuple[str, ...]] = set()  # delimiters that the rest does not hold

    @classmethod
    def of(cls, tokens: Sequence[Token]) -> "Stream":
        stream = cls("")
        stream.put_back(tokens)
        return stream

    def take(self) -> Token | None:
        token = self.pending.pop() if self.pending else self._scan()
        if token:
            self.reached = token.end
        return token

    def put_back(self, tokens: Sequence[Token]) -> None:
        self.pending.extend(reversed(tokens))

    def peek(self) -> str:
        if not self.pending and (token := self._scan()):
            self.pending.append(token)
        return self.pending[-1].text if self.pending else ""

    def peek_solid(self) -> str:
        """The next token that is no blank."""
        blanks = self._blanks()
        text = self.peek()
        self.put_back(blanks)
        return text

    def accept(self, text: str) -> bool:
        """Take `text` if only blanks stand before it."""
        reached, blanks = self.reached, self._blanks()
        if self.peek() == text:
            self.take()
            return True
        self.put_back(blanks)
        self.reached = reached
        return False

    def argument(self) -> list[Token]:
        """One token, or the contents of one pair of braces."""
        if self.accept("{"):
            return self.until("}")
        self._blanks()
        token = self.take() if self.peek() not in ("}", PARAGRAPH) else None
        return [token] if token else []

    def title(self) -> list[Token]:
        """A short argument in braces. A long one is left in place, to be read as text."""
        reached, tokens, depth = self.reached, list[Token](), 0
        while (depth or not tokens) and len(tokens) < _LONGEST_TITLE and (token := self.take()):
            tokens.append(token)
            depth += (token.text == "{") - (token.text == "}")
        if len(tokens) > 1 and not depth:
            return tokens[1:-1]
        self.put_back(tokens)
        self.reached = reached
        return []

    def optional(self) -> list[Token] | None:
        return self.until("]") if self.accept("[") else None

    def until(self, closing: str) -> list[Token]:
        """All before the next `closing` outside braces, which is taken too."""
        tokens, depth, opening = [], 0, self.reached - 1
        while (token := self.take()) and (depth > 0 or token.text != closing):
            if token.text == PARAGRAPH and closing != "}":
                break
            depth += (token.text == "{") - (token.text == "}")
            tokens.append(token)
        if token is None and closing == "}":
            self.unclosed = opening
        return tokens

    def skip_raw(self, closing: str, *, within_line: bool = False) -> bool:
        """Pass over verbatim text, in which `%` and braces mean nothing. False if it has no end."""
        passed = ""
        while self.pending:  # inside a macro's argument, where TeX has no verbatim text either
            token = self.pending.pop()
            self.reached, passed = token.end, (passed + token.text)[-len(closing) :]
            if passed == closing:
                return True
        if passed:  # a macro began it, and another will end it
            return True
        ending = re.compile(re.escape(closing) + (r"|(?=\n)" if within_line else ""))
        found = ending.search(self.text, self.position, self.end)
        self.reached = self.position = found.end() if found else self.end
        return bool(found)

    def _blanks(self) -> list[Token]:
        blanks = []
        while self.peek()[:1] in (SPACE, "%"):
            blanks.append(self.pending.pop())
        return blanks

    def _scan(self) -> Token | None:
        found = _TOKEN.match(self.text, self.position, self.end)
        if not found:
            return None
        text, start = found.group(), self.position
        self.position = found.end()
        return Token(_blank(text) if text.isspace() else text, start, self.position)

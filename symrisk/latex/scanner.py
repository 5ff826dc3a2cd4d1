"""The characters of a formula: numbers, letters, signs and spaces."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache

from symrisk.latex import limits
from symrisk.latex import vocabulary as v
from symrisk.latex.groups import Group, Item, letters_of
from symrisk.latex.lexemes import Kind, Lexeme, partners, top_level
from symrisk.latex.numerals import NUMERAL, NUMERAL_IN_A_LIST
from symrisk.latex.tokens import Token

IsProse = Callable[[str], bool]

_LONGEST_GROUPED_NUMERAL = 60  # characters; a long list of numbers is not scanned again and again
_DIGITS = frozenset("0123456789")
_WITH_AN_ARGUMENT = v.TEXTS | v.UPRIGHT | v.BOLD | v.BLACKBOARD | v.SCRIPT | set(v.ACCENTS)
_NUMBER_SETS = frozenset(v.NUMBER_SETS.values())
LATIN = re.compile("[A-Za-zÀ-ÖØ-öø-ÿ]")
_WORD = re.compile("(" + "|".join(sorted(v.WORDS, key=len, reverse=True)) + ")")


class Scanner:
    """Reads the items of one pair of braces. A subclass knows the commands."""

    def __init__(
        self,
        items: list[Item],
        is_prose: IsProse,
        asides: list[list[Lexeme]],
        listing: bool = False,
        depth: int = 0,
        is_a_script: bool = False,
    ) -> None:
        if depth > limits.NESTING:
            raise limits.Refused(limits.TOO_DEEP)
        self.depth, self.is_a_script = depth, is_a_script
        self.items, self.index = items, 0
        self.is_prose, self.asides = is_prose, asides
        self.out: list[Lexeme] = []
        self.listing = [listing]  # for each open bracket: whether a comma there separates
        self.lefts: list[int] = []  # where in `out` each open \left stands
        self.in_interval = False

    def run(self) -> list[Lexeme]:
        for split, item in enumerate(self.items):
            if item.text in (r"\over", r"\choose"):
                self.emit(
                    Kind.SIGN, r"\frac" if item.text == r"\over" else r"\binom", self.items[0]
                )
                for half in (self.items[:split], self.items[split + 1 :]):
                    half = [Token(r"\atop", i.start, i.end) if _is_infix(i) else i for i in half]
                    self.braced(Group(half, self.items[0].start, self.items[-1].end))
                return self.out
        while self.index < len(self.items):
            self.step()
        return self.out

    def command(self, item: Token) -> bool:
        """Read the command that was just taken, if it is known."""
        raise NotImplementedError

    def step(self) -> None:
        item = self.items[self.index]
        if isinstance(item, Group):
            self.index += 1
            self.transparent(item, item)
        elif item.text == " ":
            self.index += 1
        elif item.text[0] == "\\" or not (self.number() or self.letters() or self.compound_sign()):
            self.index += 1
            if not (self.space(item) or self.sign(item, item.text) or self.command(item)):
                self.emit(Kind.UNKNOWN, item.text, item)
                while item.is_command and self.peek() == "{}":  # its arguments hold no step
                    self.braced(self.argument())

    # Taking items and giving lexemes

    def peek(self) -> str:
        """The next item that is not a plain space."""
        index = self.index
        while index < len(self.items) and self.items[index].text.isspace():
            index += 1
        return self.items[index].text if index < len(self.items) else ""

    def argument(self) -> Group:
        """One item, as TeX takes it: the arguments of `\\frac12` are 1 and 2."""
        while self.index < len(self.items) and self.items[self.index].text.isspace():
            self.index += 1
        if self.index == len(self.items):
            return Group([], self.reached, self.reached)
        item = self.items[self.index]
        self.index += 1
        if isinstance(item, Group):
            return item
        items: list[Item] = [item]
        if item.text in _WITH_AN_ARGUMENT:
            items += self.items[self.index : self.index + 1]
        elif item.text in v.FRACTIONS:
            items += self.items[self.index : self.index + 2]
        self.index += len(items) - 1
        return Group(items, item.start, items[-1].end)

    def enclosed(self, opening: str, closing: str) -> Group | None:
        """An optional argument, or one of beamer's overlay specifications."""
        if self.peek() != opening:
            return None
        start, first = self.argument().start, self.index
        while self.index < len(self.items) and self.items[self.index].text != closing:
            self.index += 1
        items, self.index = self.items[first : self.index], min(self.index + 1, len(self.items))
        return Group(items, start, self.reached)

    @property
    def reached(self) -> int:
        return self.items[self.index - 1].end

    def emit(self, kind: Kind, text: str, first: Item, note: Sequence[Lexeme] = ()) -> None:
        self.out.append(Lexeme(kind, text, first.start, max(first.end, self.reached), tuple(note)))

    def inner(self, contents: Group, listing: bool = False) -> list[Lexeme]:
        is_a_script = [x.text for x in self.out[-2:]] == ["^", "{"]
        depth = self.depth + 1
        return type(self)(
            contents.items, self.is_prose, self.asides, listing, depth, is_a_script
        ).run()

    def braced(self, contents: Group, listing: bool = False) -> None:
        self.out.append(Lexeme(Kind.SIGN, "{", contents.start, contents.start))
        self.out += self.inner(contents, listing)
        self.out.append(Lexeme(Kind.SIGN, "}", contents.end, contents.end))

    def transparent(self, contents: Group, first: Item) -> list[Lexeme]:
        """Braces do not print. Round a sum the author may still mean them, so ⟦ ⟧ mark those."""
        inner = self.inner(contents, self.listing[-1])
        outer = [inner[i] for i in top_level(inner, partners(inner))]
        start, end = first.start, self.reached
        if not inner and self.peek() in ("_", "^"):
            inner = [Lexeme(Kind.WORD, "", start, end)]  # carries a script on the left
        elif inner and not any(x.kind is Kind.RELATION or x.breaks for x in outer):
            inner[0] = inner[0]._replace(start=start)
            inner[-1] = inner[-1]._replace(end=end)
            after_function = bool(self.out) and self.out[-1].text in v.FUNCTIONS
            is_sum = any(x.text in ("+", "-") for x in outer[1:]) and not inner[-1].is_operator
            if after_function or (is_sum and not inner[0].is_operator):
                opening, closing = ("(", ")") if after_function else ("⟦", "⟧")
                inner.insert(0, Lexeme(Kind.SIGN, opening, start, start))
                inner.append(Lexeme(Kind.SIGN, closing, end, end))
        self.out += inner
        return inner

    # Numbers, letters and signs

    def number(self) -> bool:
        first = self.items[self.index]
        if first.text not in _DIGITS and first.text != ".":
            return False
        text, ends = "", {}
        for index in range(self.index, len(self.items)):
            part = _in_a_numeral(self.items[index])
            if part is None or (part not in _DIGITS and len(text) > _LONGEST_GROUPED_NUMERAL):
                break
            if self.items[index].text != r"\!" and not (part == " " and text.endswith(" ")):
                text += part
                ends[len(text)] = index + 1
        in_list = self.listing[-1] or (bool(self.out) and self.out[-1].text == ",")
        spaced_list = in_list and not self.listing[-1] and self.out[-1].end < first.start
        found = (NUMERAL_IN_A_LIST if in_list and not spaced_list else NUMERAL).match(text)
        if not found or found.end() not in ends:
            return False
        self.index = ends[found.end()]
        self.emit(Kind.NUMBER, found.group(), first)
        return True

    def letters(self) -> bool:
        """A run of Latin letters is a product, unless it is or holds a word."""
        end = self.index
        while end < len(self.items) and LATIN.fullmatch(self.items[end].text):
            end += 1
        if end == self.index:
            return False
        run = "".join([item.text for item in self.items[self.index : end]])
        for kind, text in [(Kind.TEXT, run)] if self.is_prose(run) else _names_in(run):
            first = self.items[self.index]
            self.index += len(text)
            self.emit(kind, text, first)
        return True

    def compound_sign(self) -> bool:
        """A sign typed with several characters, such as `<=` or `...`."""
        first = self.items[self.index]
        if first.text not in ("<", ">", "=", ":", "-", "."):
            return False
        for length in range(5, 1, -1):
            items = self.items[self.index : self.index + length]
            text = "".join(item.text for item in items)
            if text in v.RELATIONS or text in v.LOGIC or text in v.SIGNS:
                self.index += len(items)
                return self.sign(first, text)
        return False

    def space(self, item: Token) -> bool:
        if item.text == r"\hspace":
            if self.peek() == "*":
                self.argument()
            self.argument()
        elif item.text in v.WIDE_SPACES:
            if not self.out or self.out[-1].kind is not Kind.SPACE:
                self.emit(Kind.SPACE, " ", item)
                return True
            self.out.pop()
        elif item.text not in v.GAPS:
            return item.text in v.THIN_SPACES
        self.emit(Kind.GAP, " ", item)
        return True

    def sign(self, first: Item, text: str) -> bool:
        if text in v.RELATIONS:
            self.emit(Kind.RELATION, v.RELATIONS[text], first)
            self.in_interval = v.RELATIONS[text] == "∈"
        elif text in v.LOGIC:
            self.emit(Kind.TEXT, v.LOGIC[text], first)
        elif text in v.LETTERS:
            self.emit(Kind.LETTER, v.LETTERS[text], first)
        elif text.removeprefix("\\") in v.WORDS or text in _NUMBER_SETS:
            self.emit(Kind.WORD, text.removeprefix("\\"), first)
        elif text in v.SIGNS:
            self.plain_sign(first, v.SIGNS[text])
        else:
            return False
        return True

    def plain_sign(self, first: Item, sign: str) -> None:
        before = self.out[-1] if self.out else Lexeme(Kind.SIGN, "", 0, 0)
        if self.in_interval and sign in ("[", "]"):  # the French ]0, 1[ is open
            opens = before.text == "∈"
            sign = {("]", True): "(", ("[", False): ")"}.get((sign, opens), sign)
        self.emit(Kind.SIGN, sign, first)
        if sign in v.PAIRS:
            named = before.kind in (Kind.LETTER, Kind.WORD) and before.text not in v.FUNCTIONS
            self.listing.append(named or before.text == "∈" or sign == r"\{" or self.listing[0])
        elif sign in v.PAIRS.values():
            del self.listing[max(1, len(self.listing) - 1) :]
            self.in_interval = False
        elif sign in ("^", "_"):
            self.braced(self.argument(), listing=sign == "_")
        elif sign == "\\\\":
            following = [i.text for i in self.items[self.index : self.index + 2]]
            self.index += following[:1] == ["*"]
            if following[:1] == ["["] or following == ["*", "["]:
                self.enclosed("[", "]")


def _is_infix(item: Item) -> bool:
    return item.text in (r"\over", r"\choose")


def _in_a_numeral(item: Item) -> str | None:
    """What `item` adds to a numeral, if it can be part of one."""
    if isinstance(item, Group):
        return {",": "{,}", ".": ".", "'": "'"}.get(letters_of(item, keep_commands=True))
    if item.text in v.THIN_SPACES or item.text in v.WIDE_SPACES:
        return " "
    if v.SIGNS.get(item.text) == "…":
        return "…"
    return item.text if item.text in _DIGITS or item.text in (".", ",", "'") else None


@lru_cache(maxsize=5000)
def _names_in(run: str) -> list[tuple[Kind, str]]:
    if (run in v.GREEK_NAMES and len(run) > 2) or run in ("mu", "pi"):
        return [(Kind.LETTER, run)]
    return [(Kind.LETTER if len(part) == 1 else Kind.WORD, part) for part in _split_run(run)]


def _split_run(run: str) -> list[str]:
    """`logx` is log and x, `npq` is n, p and q, and `premium` is a word."""
    parts = _WORD.split(run)
    if any(len(part) > 2 for part in parts[::2]):
        parts = [run]
    vowels = re.search("[aeiouy]", unicodedata.normalize("NFD", run[1:]))
    if len(parts) == 1 and len(run) > 3 and (vowels or run.isupper()):
        return [run]
    return [p for number, part in enumerate(parts) for p in ([part] if number % 2 else part)]

"""The slips that an author makes in one place, undone: each is a small edit of a member's text."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from symrisk.latex.vocabulary import LETTERS

_TOKEN = re.compile(
    r"\\(?:text\w*|math\w*|operatorname|begin|end|label|tag|color)\s*\{[^{}]*\}|\\(?:left|right)\s*(?:\\[{}|]|\\[a-z]+|.)"
    r"|\\[A-Za-z]+|\\.|\d+(?:(?:\.|\{,\})\d+)?|exp|log|ln|[Vv]ar|[Cc]ov|T?VaR|max|min|lim|\s+|.",
    re.DOTALL,
)
_OPENING = re.compile(r"(\\left\s*)?(\\?\{|[(\[])")
_CLOSING = re.compile(r"(\\right\s*)?(\\?\}|[)\]])")
_SWAPS = {"+": "-", "-": "+", r"\min": r"\max", r"\max": r"\min", "<": ">", ">": "<"}
_SWAPS |= {r"\le": ">", r"\leq": ">", r"\ge": "<", r"\geq": "<", "E": r"\operatorname{Var}"}
_FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac")
_LONGEST = 130  # tokens; the cost of a search grows with the square of their number


def _is_a_letter(token: str) -> bool:
    return token in LETTERS or (len(token) == 1 and token.isalpha())


def _is_a_number(token: str) -> bool:
    return token[:1].isdigit()


def letters_in(text: str) -> list[str]:
    """As they are spelled there, but for the d of an integral and the names of operators."""
    letters = filter(_is_a_letter, _TOKEN.findall(text))
    return [x for x in dict.fromkeys(letters) if x not in ("d", "e", "E", "P", r"\Gamma", r"\pi")]


class Editor:
    def __init__(self, text: str, letters: Sequence[str]) -> None:
        self.tokens: list[str] = _TOKEN.findall(text)
        self.letters = letters
        self.solid = [n for n, token in enumerate(self.tokens) if not token.isspace()]
        self.pairs: dict[int, int] = {}
        opened = []
        for n, token in enumerate(self.tokens):
            if _OPENING.fullmatch(token):
                opened.append(n)
            elif _CLOSING.fullmatch(token) and opened:
                self.pairs[opened.pop()] = n

    def rounds(self) -> Iterator[Iterator[str]]:
        """The likeliest slips come first."""
        if len(self.solid) <= _LONGEST:
            yield chain(self.signs(), self.powers(), self.inversions(), self.deletions())
        if len(self.solid) <= _LONGEST // 2:
            yield chain(
                self.digits(), self.factors(), self.shifts(), self.misprints(), self.brackets()
            )

    # Pieces of the text

    def text(self, start: int = 0, end: int | None = None) -> str:
        return _joined(self.tokens[start:end])

    def put(self, start: int, end: int, *new: str) -> str:
        """In the place of some tokens. A script that grows gets its braces."""
        middle = _joined(new)
        if self.before(start) in ("^", "_") and self.tokens[start] != "{" and len(middle) != 1:
            middle = "{" + middle + "}"
        return _joined([self.text(0, start), middle, self.text(end)]).strip()

    def before(self, place: int) -> str:
        return next((token for token in self.tokens[:place][::-1] if not token.isspace()), "")

    def next_solid(self, place: int) -> int:
        return next((n for n in self.solid if n >= place), len(self.tokens))

    def group_end(self, place: int) -> int:
        return self.pairs.get(place, place) + 1

    def factor_end(self, place: int) -> int:
        """With its arguments and its scripts."""
        end = self.group_end(place)
        for _ in range(2 * (self.tokens[place] in _FRACTIONS) + (self.tokens[place] == r"\sqrt")):
            end = self.group_end(self.next_solid(end))
        while self.tokens[(script := self.next_solid(end)) :][:1] in (["^"], ["_"], ["!"]):
            end = (
                script + 1
                if self.tokens[script] == "!"
                else self.group_end(self.next_solid(script + 1))
            )
        return end

    def atoms(self) -> Iterator[int]:
        return (
            n for n in self.solid if _is_a_letter(self.tokens[n]) or _is_a_number(self.tokens[n])
        )

    def starts(self) -> Iterator[int]:
        """Where a term begins."""
        for n in self.solid:
            before, token = self.before(n), self.tokens[n]
            opens = before in ("", "+", "-") or _OPENING.fullmatch(before)
            is_a_label = before == "{" and self.before(self.solid[self.solid.index(n) - 1]) == "_"
            if (
                (opens or (before == "^" and token != "{"))
                and token not in "+-&"
                and not is_a_label
            ):
                yield n

    def term_end(self, place: int) -> int:
        while place < len(self.tokens):
            if self.tokens[place] in ("+", "-", "&", ",") or _CLOSING.fullmatch(self.tokens[place]):
                break
            place = self.group_end(place)
        return place

    # The kinds of slip

    def signs(self) -> Iterator[str]:
        for n in self.solid:
            before, token = self.before(n), self.tokens[n]
            if token == "F" and self.tokens[self.next_solid(n + 1) :][:1] in (["("], ["_"]):
                yield self.put(n, n + 1, r"\bar F")
            elif token == "-" and (not before or _OPENING.fullmatch(before)):
                yield self.put(n, self.next_solid(n + 1))
            elif token in _SWAPS:
                yield self.put(n, n + 1, _SWAPS[token])
        for n in (n for n in self.starts() if self.before(n) not in ("+", "-")):
            yield self.put(n, n + 1, "-", self.tokens[n])
        yield "1 - " + self.text()

    def powers(self) -> Iterator[str]:
        bases = (n for n in self.atoms() if _is_a_letter(self.tokens[n]))
        ends = [n + 1 for n in bases if self.before(n) not in ("^", "_")]
        ends += [end + 1 for end in self.pairs.values() if self.tokens[end] != "}"]
        for end in sorted(ends):
            script = self.next_solid(end)
            if self.tokens[script:][:1] == ["_"]:
                end = self.group_end(self.next_solid(script + 1))
            if self.tokens[self.next_solid(end) :][:1] != ["^"]:
                yield _joined([self.text(0, end), "^2", self.text(end)])
        for n in (n for n in self.solid if self.tokens[n] == "^"):
            start = self.next_solid(n + 1)
            yield (
                self.text(0, n)
                + " " * self.text(self.group_end(start))[:1].isalpha()
                + self.text(self.group_end(start))
            )
            if self.tokens[start:][:1] and _is_a_number(self.tokens[start]):
                yield from (self.put(start, start + 1, str(k)) for k in (2, 3, 4))

    def inversions(self) -> Iterator[str]:
        """A fraction upside down, or a difference the wrong way round."""
        for n in (n for n in self.solid if self.tokens[n] in (*_FRACTIONS, r"\binom")):
            above = self.next_solid(n + 1)
            below = self.next_solid(self.group_end(above))
            parts = (self.text(part, self.group_end(part)) for part in (below, above))
            yield self.put(above, self.group_end(below), *parts)
        for start in (n for n in self.starts() if self.before(n) not in ("+", "-", "^")):
            middle = self.term_end(start)
            if self.tokens[middle:][:1] in (["-"], ["/"]):
                end = self.term_end(middle + 1)
                first, second = self.text(start, middle), self.text(middle + 1, end)
                gap = " " * first.endswith(" ")
                yield self.put(start, end, second.strip(), gap, "-", gap, first.strip())

    def deletions(self) -> Iterator[str]:
        for n in self.solid:
            token, is_a_script = self.tokens[n], self.before(n) in ("^", "_")
            if token in ("+", "-") and self.before(n) and not is_a_script:
                shorter = self.put(n, self.term_end(n + 1)).replace(" }", "}").replace(" )", ")")
                yield from [shorter] * ("(1)" not in shorter)
            elif token in ("!", r"\sqrt", r"\log", r"\ln", "log"):
                yield self.put(n, self.next_solid(n + 1))
            elif (
                _is_a_letter(token) or _is_a_number(token) or token in _FRACTIONS
            ) and not is_a_script:
                after = self.next_solid(self.factor_end(n))
                is_applied = self.tokens[after:][:3:2] == ["(", ")"]  # S(x) is no slip for (x)
                yield from [self.put(n, after)] * (not is_applied)
                if token == "1" and self.tokens[(minus := self.next_solid(n + 1)) :][:1] == ["-"]:
                    yield self.put(n, self.next_solid(minus + 1))
                elif self.before(n) == "{":
                    yield self.put(n, self.factor_end(n), "1")

    def factors(self) -> Iterator[str]:
        for n in self.starts():
            token = self.tokens[n]
            for factor in ("2", *(x for x in self.letters if x.islower())):
                if token == "1" and self.tokens[self.next_solid(n + 1) :][:1] == ["}"]:
                    yield self.put(n, n + 1, factor)
                elif _is_a_number(token):
                    yield self.put(
                        n,
                        n + 1,
                        *((factor, r" \cdot ", token) if factor == "2" else (token, factor)),
                    )
                else:
                    yield self.put(n, n + 1, factor, " " * (len(factor) > 1), token)
        if self.term_end(0) == len(self.tokens):
            for factor in ("2", *(x for x in self.letters if x.islower())):
                yield rf"\frac{{1}}{{{factor}}} {self.text()}"

    def shifts(self) -> Iterator[str]:
        """An index, an exponent or an argument that is off by one."""
        for n in self.atoms():
            token, after = self.tokens[n], self.tokens[self.next_solid(n + 1) :][:1]
            if _is_a_letter(token) and token in self.letters:
                is_alone = self.before(n) in ("^", "_") or (
                    bool(_OPENING.fullmatch(self.before(n)) or self.before(n) in ("+", "=", ","))
                    and bool(after and (_CLOSING.fullmatch(after[0]) or after[0] in "+-,"))
                )
                for shifted in (
                    (f"{token}-1", f"{token}+1", f"1-{token}") if token.islower() else ()
                ):
                    yield self.put(n, n + 1, shifted if is_alone else f"({shifted})")

    def digits(self) -> Iterator[str]:
        for n in (n for n in self.atoms() if _is_a_number(self.tokens[n])):
            number = self.tokens[n]
            if number.isdigit() and len(number) <= 2:
                near = (
                    int(number) + step
                    for step in (1, -1, 2, -2)
                    if self.before(n) != "^" or int(number) + step != 1
                )
                yield from (self.put(n, n + 1, str(k)) for k in near if k >= 0)
            if self.before(n) not in ("^", "_") and self.text(n + 1).lstrip()[:1] != "^":
                yield self.put(n, n + 1, number, "^2")
            for i in (
                i for i, digit in enumerate(number[:12]) if digit.isdigit() and len(number) > 1
            ):
                others = [number[:i] + digit + number[i + 1 :] for digit in "0123456789"]
                others += [number[:i] + number[i + 1 : i + 2] + number[i] + number[i + 2 :]]
                others += [number[:i] + number[i + 1 :], number[:i] + number[i] + number[i:]]
                yield from (self.put(n, n + 1, x) for x in others if re.fullmatch(_NUMBER, x))

    def misprints(self) -> Iterator[str]:
        for n in self.atoms():
            token = self.tokens[n]
            if token in self.letters or (token == "1" and self.before(n) == "_"):
                alike = (
                    x for x in self.letters if x.islower() == (token.islower() or token == "1")
                )
                yield from (self.put(n, n + 1, letter) for letter in alike if letter != token)

    def brackets(self) -> Iterator[str]:
        """One that opens or closes a little too early or too late."""
        for start, end in self.pairs.items():
            is_an_argument = self.tokens[start] == "{"
            inside = list(self._level(start + 1, end))
            for n in inside[1:]:
                if n in inside[-2:] or self.tokens[n] in ("+", "-"):
                    yield self._moved(end, self.solid[self.solid.index(n) - 1] + 1)
            after = self.next_solid(end + 1)
            for _ in range(2):
                if after < len(self.tokens) and not _CLOSING.fullmatch(self.tokens[after]):
                    after = self._piece_end(after)
                    yield self._moved(end, after)
                    after = self.next_solid(after)
            if not is_an_argument and start:
                yield self._moved(start, self.solid[self.solid.index(start) - 1])
        for n in (
            n for n in self.starts() if self.tokens[(self.term_end(n)) :][:1] in (["+"], ["-"])
        ):
            end = self.term_end(self.term_end(n) + 1)
            for first in self._level(n, self.term_end(n)):
                yield self.put(first, end, "(", self.text(first, end).strip(), ")")

    def _piece_end(self, place: int) -> int:
        if self.tokens[place] in ("+", "-"):
            return self.term_end(place + 1)
        if self.tokens[place] == "^":
            return self.group_end(self.next_solid(place + 1))
        return self.factor_end(place)

    def _level(self, start: int, end: int) -> Iterator[int]:
        """The places between them that are outside further brackets and scripts."""
        while (start := self.next_solid(start)) < end:
            if self.before(start) not in ("^", "_"):
                yield start
            start = self.group_end(start)

    def _moved(self, bracket: int, place: int) -> str:
        tokens = list(self.tokens)
        tokens.insert(min(place, len(tokens)), tokens[bracket])
        del tokens[bracket + (place <= bracket)]
        return _joined(tokens)


_NUMBER = r"(0|[1-9]\d*)((\.|\{,\})\d+)?"


def _joined(parts: Sequence[str]) -> str:
    """A command must not run into the letter after it."""
    text = ""
    for part in parts:
        touches = part[:1].isalpha() and text[-1:].isalpha()
        text += " " + part if touches and re.search(r"\\[A-Za-z]+\Z", text[-30:]) else part
    return text

"""TeX tokens to the signs that a reader sees. Spacing, colour and size end here."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from symrisk.latex import vocabulary as v
from symrisk.latex.groups import Group, Item, group, letters_of
from symrisk.latex.lexemes import Kind, Lexeme
from symrisk.latex.scanner import LATIN, IsProse, Scanner
from symrisk.latex.tokens import Token

_DEFINING_NOTE = re.compile(r"\s*(d[eé]f\w*\.?|Delta|triangle|:)\s*", re.IGNORECASE)
_STYLES = v.UPRIGHT | v.BOLD | v.BLACKBOARD | v.SCRIPT | set(v.ACCENTS)
_LAW_NOTE = re.compile(r"\s*(d|D|L|law|loi|dist\w*\.?|st|P|a\.?s\.?|p\.?s\.?|i\.?i\.?d\.?)\s*")


@dataclass
class Lexed:
    lexemes: list[Lexeme]
    asides: list[list[Lexeme]] = field(default_factory=list)  # such as a brace labelled "= 0"


def lex(tokens: Sequence[Token], is_prose: IsProse = lambda word: False) -> Lexed:
    """`is_prose` knows words such as "where" when an author leaves them outside `\\text`."""
    asides: list[list[Lexeme]] = []
    return Lexed(_Lexer(group(tokens), is_prose, asides).run(), asides)


class _Lexer(Scanner):
    def command(self, item: Token) -> bool:
        name = item.text
        if name in v.SILENT:
            if v.SILENT[name] and self.peek() == "*":
                self.argument()
            for _ in range(v.SILENT[name]):
                self.enclosed("[", "]")
                self.argument()
        elif (
            (name == r"\underline" and not self.is_an_exponent())
            or name in v.WRAPPERS
            or name in v.CANCELS
            or name == r"\only"
        ):
            self.wrapper(item)
        elif name in v.FRACTIONS or name in v.BINOMIALS:
            self.emit(Kind.SIGN, r"\frac" if name in v.FRACTIONS else r"\binom", item)
            self.braced(self.argument())
            self.braced(self.argument())
        elif name == r"\sqrt":
            self.root(item)
        elif name in (r"\left", r"\right") or name in v.SIZES:
            self.delimiter(item)
        elif name in (r"\begin", r"\end"):
            self.environment(item)
        elif name in (r"\underbrace", r"\overbrace"):
            self.labelled_brace(item)
        elif name in (r"\stackrel", r"\overset", r"\underset", r"\xrightarrow", r"\not"):
            self.annotated(item)
        elif name in v.TEXTS or name in (r"\intertext", r"\shortintertext"):
            self.text(item)
        elif name in _STYLES:
            self.styled(item)
        elif name in v.ENCLOSING:
            if self.peek() == "*":
                self.argument()
            self.emit(Kind.SIGN, v.ENCLOSING[name][0], item)
            self.out += self.inner(self.argument())
            self.emit(Kind.SIGN, v.ENCLOSING[name][1], item)
        elif name in (r"\iint", r"\iiint"):
            for _ in range(name.count("i")):
                self.emit(Kind.SIGN, "∫", item)
        else:
            return False
        return True

    def is_an_exponent(self) -> bool:
        """Whether the command just taken is all of a script, as in a falling factorial."""
        return self.is_a_script and len([x for x in self.items if not x.text.isspace()]) == 2

    def wrapper(self, item: Token) -> None:
        slides = self.enclosed("<", ">")
        if item.text == r"\onslide" and self.peek() != "{}":
            return
        self.enclosed("[", "]")
        for _ in range(v.WRAPPERS.get(item.text, 0)):
            self.argument()
        contents = self.argument()
        self.transparent(Group([i for i in contents.items if i.text != "$"], *contents[1:]), item)
        alternative = item.text == r"\only" and not (slides and letters_of(slides).endswith("-"))
        if alternative or (item.text in v.CANCELS and self.peek() in ("^", "_")):
            self.emit(Kind.UNKNOWN, item.text, item)

    def root(self, item: Token) -> None:
        self.emit(Kind.SIGN, "√" if self.peek() == "(" else r"\sqrt", item)
        if self.peek() != "(":
            self.braced(self.enclosed("[", "]") or Group([], item.end, item.end))
            self.braced(self.argument())

    def delimiter(self, item: Token) -> None:
        sign = letters_of(self.argument(), keep_commands=True)
        opening = len(self.out)
        if sign == "." and item.text == r"\left":
            self.emit(Kind.SPACE, "", item)
        elif sign != "." and not self.sign(item, {"<": "⟨", ">": "⟩"}.get(sign, sign)):
            self.emit(Kind.UNKNOWN, sign, item)
        if item.text == r"\left":
            self.lefts.append(opening)
        elif item.text == r"\right" and self.lefts:
            self.close(self.lefts.pop(), sign)

    def close(self, opening: int, sign: str) -> None:
        """Give their meaning to the pairs in which one delimiter is invisible."""
        first, inside = self.out[opening], self.out[opening + 1 : opening + 2]
        if first.text == "" and v.SIGNS.get(sign) == "|":
            self.out[opening] = first._replace(kind=Kind.SIGN, text="[")
            self.out[-1] = self.out[-1]._replace(text="]")
        elif first.text == r"\{" and sign == "." and inside and inside[0].kind is Kind.BEGIN:
            self.out[opening : opening + 2] = [first._replace(kind=Kind.BEGIN, text="cases")]
            del self.listing[max(1, len(self.listing) - 1) :]

    def environment(self, item: Token) -> None:
        name = letters_of(self.argument()).rstrip("*")
        if item.text == r"\begin" and name in v.WITH_COLUMNS:
            self.enclosed("[", "]")
            self.argument()
        elif item.text == r"\begin" and name in ("aligned", "gathered"):
            position = "".join(i.text for i in self.items[self.index : self.index + 3])
            self.index += 3 * (position in ("[t]", "[b]", "[c]"))
        name = "cases" if name.endswith("cases") else name
        self.emit(Kind.BEGIN if item.text == r"\begin" else Kind.END, name, item)

    def labelled_brace(self, item: Token) -> None:
        contents, label = self.argument(), []
        if self.peek() in ("_", "^"):
            self.argument()
            label = self.inner(self.argument())
        braced = self.transparent(contents, item)
        if braced and label and label[0].text == "=":
            spans = [x._replace(start=max(x.start, contents.start + 1)) for x in braced]
            self.asides.append(
                [x._replace(end=min(x.end, contents.end - 1)) for x in spans] + label
            )

    def annotated(self, item: Token) -> None:
        """A relation with a note on it, or with a stroke through it."""
        below = self.enclosed("[", "]") if item.text == r"\xrightarrow" else None
        above = self.argument() if item.text != r"\not" else Group([], 0, 0)
        note = self.inner(below if below and below.items else above)
        if item.text == r"\xrightarrow":
            base = [Lexeme(Kind.RELATION, "→", 0, 0)]
        else:
            base = self.inner(self.argument())
        if len(base) == 1 and base[0].kind is Kind.RELATION:
            sign, words = base[0].text, letters_of(above, keep_commands=False)
            if item.text == r"\not":
                sign = {"=": "≠", "∈": "∉"}.get(sign, "not " + sign)
            elif sign == "=" and _DEFINING_NOTE.fullmatch(words):
                sign = ":="
            elif sign == "=" and words.strip(" .").lower().startswith("i"):
                pass  # "iid" and "ind" give the reason for an equation
            elif _LAW_NOTE.fullmatch(words) or words.strip() in ("!", "?"):
                sign += words.strip()
            self.emit(Kind.RELATION, sign, item, note)
        elif len(base) == 1 and base[0].kind is Kind.TEXT:
            self.emit(Kind.TEXT, base[0].text, item)
        elif item.text == r"\underset" and len(base) == 1 and base[0].text in v.BINDERS:
            self.emit(Kind.WORD, base[0].text, item)
            self.emit(Kind.SIGN, "_", item)
            self.braced(above, listing=True)
        else:
            self.emit(Kind.UNKNOWN, item.text, item)

    def text(self, item: Token) -> None:
        """Words, among which `$…$` is mathematics again."""
        contents = self.argument()
        between_rows = "intertext" in item.text
        parts: list[list[Item]] = [[]]
        for part in contents.items:
            if part.text in ("$", r"\(", r"\)"):
                parts.append([])
            else:
                parts[-1].append(part)
        if between_rows:
            self.emit(Kind.SIGN, "\\\\", item)
        for number, items in enumerate(parts):
            piece = Group(items, contents.start, contents.end)
            words = letters_of(piece)
            if number % 2 or (
                not between_rows and re.fullmatch(r"[\d.,%\s=+\-()]*[\d=+\-()%][.\s]*", words)
            ):
                self.out += self.inner(piece)
            elif re.fullmatch(r"[^\W\d]+", words) and not (between_rows or self.is_prose(words)):
                self.emit(Kind.LETTER if len(words) == 1 else Kind.WORD, words, item)
            elif words.strip():
                self.emit(Kind.TEXT, words.strip(), item)
        if between_rows:
            self.emit(Kind.SIGN, "\\\\", item)

    def styled(self, item: Token) -> None:
        """A letter with an accent or in another font is another letter."""
        if self.peek() == "*":
            self.argument()
        name, contents = item.text, self.argument()
        plain = "".join(i.text for i in contents.items if i.text not in v.THIN_SPACES)
        if name in v.UPRIGHT and re.fullmatch(r"[^\W\d]{2,}", plain):
            self.emit(Kind.TEXT if self.is_prose(plain) else Kind.WORD, plain, item)
        elif name in v.BLACKBOARD | v.BOLD and plain in ("E", "P"):
            self.emit(Kind.WORD, "Pr" if plain == "P" else "E", item)
        elif (plain == "1" and name in v.BLACKBOARD | v.BOLD) or (
            plain == "I" and name in v.BLACKBOARD
        ):
            self.emit(Kind.WORD, "𝟙", item)
        elif name in v.BLACKBOARD:
            self.emit(Kind.WORD, v.NUMBER_SETS.get(plain, plain + "bb"), item)
        elif name in v.SCRIPT:
            self.emit(Kind.WORD, plain + "cal", item)
        elif name in v.BOLD and (plain in v.LETTERS or LATIN.fullmatch(plain)):
            self.emit(Kind.WORD, v.LETTERS.get(plain, plain) + "bm", item)
        elif name not in v.ACCENTS:
            self.transparent(contents, item)
        elif (
            len(inner := self.inner(contents)) == 1
            and inner[0].kind in (Kind.LETTER, Kind.WORD)
            and name != r"\underline"
        ):
            self.emit(inner[0].kind, inner[0].text + v.ACCENTS[name], item)
        else:
            self.emit(Kind.ACCENT, v.ACCENTS[name], item)
            self.out += [Lexeme(Kind.SIGN, "{", *contents[1:]), *inner]
            self.emit(Kind.SIGN, "}", item)

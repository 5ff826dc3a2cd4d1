"""Boxes as MathML Core, which browsers typeset with no script."""

import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from html import escape
from itertools import groupby

from symrisk.latex.typesetting import signs
from symrisk.latex.typesetting.boxes import (
    Box,
    Command,
    Fence,
    Kind,
    Row,
    Scripts,
    Shrunk,
    Sign,
    Table,
    Words,
    kinds_in,
    nucleus,
)
from symrisk.latex.typesetting.widths import gaps_in

_STRETCHED = ("widehat", "widetilde", "overline", "overbrace", "underline", "underbrace")


def mathml(row: Row, displayed: bool = False, continued: bool = False) -> str:
    style = ' displaystyle="true"' * displayed
    return f"<math{style}>{_Writer().boxes(row, continued)}</math>"


@dataclass(frozen=True)
class _Writer:
    in_script: bool = False
    font: str | None = None  # what Unicode calls its letters

    def boxes(self, row: Row, continued: bool = False) -> str:
        """With TeX's spaces, so that a line is as wide as it was reckoned to be."""
        kinds = list(kinds_in(row, continued))
        gaps = gaps_in(row, kinds, self.in_script, continued)
        parts = (
            _space(gap) + self.box(box) for box, gap in zip(_with_numerals(row), gaps, strict=True)
        )
        return "".join(parts)

    def row(self, row: Row) -> str:
        text = self.boxes(row)
        return text if len(row) == 1 and text else f"<mrow>{text}</mrow>"

    def script(self, row: Row) -> str:
        return replace(self, in_script=True).row(row)

    def box(self, box: Box | None) -> str:
        match box:
            case None | Sign(kind=Kind.SPACE):
                return ""
            case Sign():
                return self.sign(box)
            case Words(text, is_code):
                code = ' class="code"' * is_code
                return f"<mtext{code}>{escape(text).replace(' ', '&nbsp;')}</mtext>"
            case Command(name, arguments):
                return self.command(name, arguments)
            case Scripts():
                return self.scripts(box)
            case Fence(left, body, right):
                return _fenced(left.text, self.row(body), right.text)
            case Table(name, rows):
                lines = ("".join(f"<mtd>{self.row(cell)}</mtd>" for cell in row) for row in rows)
                cells = "".join(f"<mtr>{line}</mtr>" for line in lines)
                opening, closing = signs.TABLES[name]
                return _fenced(opening, f'<mtable class="{name}">{cells}</mtable>', closing)
            case Shrunk(body, percent):
                return f'<mrow style="font-size:{percent}%">{self.boxes(body)}</mrow>'

    def sign(self, sign: Sign) -> str:
        text = escape(sign.text)
        if sign.size:
            height = f"{signs.SIZES[sign.size]}em"
            sized = f'stretchy="true" symmetric="true" minsize="{height}" maxsize="{height}"'
            return f'<mrow><mo lspace="0" rspace="0" {sized}>{text}</mo></mrow>'
        if sign.kind is Kind.LARGE or sign.text in signs.WITH_LIMITS:
            limits = ' movablelimits="true"' * (sign.kind is Kind.NAME)
            return f'<mo lspace="0" rspace="0"{limits}>{text}</mo>'
        if self.font and sign.kind is Kind.ORDINARY:
            text = escape("".join(_in_font(character, self.font) for character in sign.text))
        if sign.text[0].isdigit():
            return f"<mn>{text}</mn>"
        if sign.text.isalpha():
            upright = self.font == "" or (sign.text.isupper() and not sign.text.isascii())
            return f'<mi mathvariant="normal">{text}</mi>' if upright else f"<mi>{text}</mi>"
        return f'<mo lspace="0" rspace="0" stretchy="false">{text}</mo>'

    def command(self, name: str, arguments: tuple[Row, ...]) -> str:
        first, last = arguments[0], arguments[-1]
        if name in signs.FONTS:
            return replace(self, font=signs.FONTS[name]).row(last)
        if name in signs.ACCENTS or name in signs.LOW_ACCENTS:
            tag, attribute = (
                ("mover", "accent") if name in signs.ACCENTS else ("munder", "accentunder")
            )
            mark = (signs.ACCENTS | signs.LOW_ACCENTS)[name]
            mark = f'<mo stretchy="{str(name in _STRETCHED).lower()}">{mark}</mo>'
            return f'<{tag} {attribute}="true">{self.row(last)}{mark}</{tag}>'
        match name:
            case "frac":
                return f"<mfrac>{self.row(first)}{self.row(last)}</mfrac>"
            case "binom":
                stack = f'<mfrac linethickness="0">{self.row(first)}{self.row(last)}</mfrac>'
                return _fenced("(", stack, ")")
            case "sqrt" if first:
                return f"<mroot>{self.row(last)}{self.script(first)}</mroot>"
            case "sqrt":
                return f"<msqrt>{self.boxes(last)}</msqrt>"
            case "overset" | "underset":
                tag = "m" + name.removesuffix("set")
                return f"<{tag}>{self.row(last)}{self.script(first)}</{tag}>"
            case "xrightarrow":
                return f"<munderover><mo>→</mo>{self.script(first)}{self.script(last)}</munderover>"
        return self.row(last)

    def scripts(self, box: Scripts) -> str:
        base = nucleus(box)
        if set(box.above) == {signs.PRIME}:  # its glyph is raised already
            primed = Command("", ((base, *box.above),))
            return self.box(Scripts(primed, box.below) if box.below else primed)
        stacked = (isinstance(base, Sign) and base.text in signs.WITH_LIMITS) or (
            isinstance(base, Command) and base.name.endswith("brace")
        )
        low, high = ("under", "over") if stacked else ("sub", "sup")
        tag = "m" + low * bool(box.below) + high * bool(box.above)
        scripts = "".join(self.script(row) for row in (box.below, box.above) if row)
        return f"<{tag}>{self.row((base,))}{scripts}</{tag}>"


def _with_numerals(row: Row) -> list[Box | None]:
    """Each run of digits as one sign, with None in the places of the others."""
    boxes: list[Box | None] = []
    for is_numeral, run in groupby(row, lambda b: isinstance(b, Sign) and b.tex in "0123456789."):
        first, *others = run
        if is_numeral:
            numeral = "".join(box.text for box in (first, *others) if isinstance(box, Sign))
            boxes += [Sign(numeral, numeral), *[None] * len(others)]
        else:
            boxes += [first, *others]
    return boxes


def _space(mu: int) -> str:
    return f'<mspace width="{mu / 18:.2f}em"/>' if mu > 0 else ""


def _fenced(left: str, inside: str, right: str) -> str:
    left, right = (
        f'<mo lspace="0" rspace="0" stretchy="true" symmetric="true">{bracket}</mo>' * bool(bracket)
        for bracket in (left, right)
    )
    return f"<mrow>{left}{inside}{right}</mrow>"


def _in_font(character: str, font: str) -> str:
    letter = unicodedata.name(character, "").partition(" ")[2].replace("LETTER ", "")
    letter = f"DIGIT {letter}" if character.isdigit() else letter
    for name in (f"MATHEMATICAL {font} {letter}", f"{font} {letter}"):
        with suppress(KeyError):
            return unicodedata.lookup(name)
    return character

"""How wide boxes are in Computer Modern, in ems. The estimate errs on the wide side."""

from collections.abc import Sequence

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
)


def _table(characters: dict[int, str]) -> dict[str, float]:
    return {c: hundredths / 100 for hundredths, each in characters.items() for c in each}


_UPRIGHT = _table(
    {29: "fijl.,;:[]'!|", 35: "I- ", 39: "rst()", 45: "cez⌊⌋⌈⌉", 50: "ago0123456789?/{}"}
    | {56: "bdhknpquvxyS", 85: "m", 92: "M", 103: "W—"}
)
_IN_FORMULAS = _table(
    {28: "′⋅∣", 35: "iltι", 45: "bcℓεϵ", 50: "egjopqrszδζθξ∗∘", 55: "adkvyIηνρτ"}
    | {60: "fhnuxγκλμπσυϕϑ∂", 65: "JαβχωΓφ", 70: "LSψΛΞ", 82: "BCEFGOPQRUVYΘΥΨ", 85: "DΔ"}
    | {92: "mHNXK", 100: "∞→←↔↦⇒⇐⇔↗↘≪≫", 110: "MW", 135: "…⋯", 170: "⟶⟹", 240: "⟺"}
)
_USUAL = 0.78
# By TeX's style: display, text, script and script's script. Small letters are cut wider.
_SCALES = (1.0, 1.0, 0.82, 0.72)
_BRACKETS = {"": 0.39, "big": 0.47, "Big": 0.6, "bigg": 0.74, "Bigg": 0.8}


def width(row: Row, style: int = 0, continued: bool = False) -> float:
    return sum(widths_in(row, style, continued))


def widths_in(row: Row, style: int = 0, continued: bool = False) -> list[float]:
    """Each box with the space before it."""
    gaps = gaps_in(row, list(kinds_in(row, continued)), style > 1, continued)
    return [mu / 18 * _SCALES[style] + _box(box, style) for box, mu in zip(row, gaps, strict=True)]


def width_of_words(text: str) -> float:
    """A character that TeX lacks is printed as its number."""
    return sum(_UPRIGHT.get(c, _USUAL if c <= "ž" or c in signs.SIGNS else 4.7) for c in text)


def gaps_in(row: Row, kinds: Sequence[Kind], in_script: bool, continued: bool) -> list[int]:
    """The space before each box in mu, as chapter 18 of the TeXbook has it."""
    gaps, before, owed = [], Kind.ORDINARY if continued else None, 0
    for box, kind in zip(row, kinds, strict=True):
        if isinstance(box, Sign) and kind is Kind.SPACE:
            gaps.append(max(0, signs.SPACES[box.tex]))
            owed += min(0, signs.SPACES[box.tex])
        else:
            gaps.append(owed + (_gap(before, kind, in_script) if before else 0))
            before, owed = kind, 0
    return gaps


def _gap(before: Kind, after: Kind, in_script: bool) -> int:
    pair = (before, after)
    if before is Kind.OPEN or after is Kind.CLOSE or pair == (Kind.RELATION, Kind.RELATION):
        return 0
    for kind, mu in (
        (Kind.PUNCTUATION, 3 * (after is not Kind.PUNCTUATION)),
        (Kind.RELATION, 5),
        (Kind.BINARY, 4),
    ):
        if kind in pair:
            return 0 if in_script else mu
    if Kind.NAME in pair or Kind.LARGE in pair:
        return 0 if after is Kind.OPEN else 3
    return 3 if Kind.INNER in pair and not in_script else 0


def _box(box: Box, style: int) -> float:
    scale, script = _SCALES[style], max(2, min(3, style + 1))
    match box:
        case Sign():
            return scale * _sign(box, style)
        case Words(text, is_code):
            return scale * max(width_of_words(text), is_code * 0.53 * len(text))
        case Command("frac", parts):
            return 0.24 + max(width(part, min(3, style + 1)) for part in parts)
        case Command("binom", parts):
            return 1.5 * scale + max(width(part, min(3, style + 1)) for part in parts)
        case Command("sqrt" | "xrightarrow", (degree, body)):
            return scale + width(degree, 3) + width(body, style)
        case Command("overset" | "underset", (note, base)):
            return max(width(note, script), width(base, style))
        case Command(name, (body,)):
            return width(body, style) * (1.15 if "bold" in name or name == "mathbf" else 1)
        case Scripts(base, below, above):
            scripts = max(width(below, script), width(above, script))
            if not style and isinstance(base, Sign) and base.text in signs.WITH_LIMITS:
                return max(scripts, _box(base, style))
            return _box(base, style) + scripts + 0.05
        case Fence(_, body, _):
            return 2 * scale * _BRACKETS[size_around(body, style)] + width(body, style)
        case Table(name, rows):
            inner = max(1, style)
            columns = range(max(map(len, rows), default=0))
            cells = sum(max(width(r[n], inner) for r in rows if n < len(r)) + 1 for n in columns)
            return cells + (-1 if name == "substack" else 0.9)
        case Shrunk(body, percent):
            return width(body, style) * percent / 100
    raise AssertionError(box)


def _sign(sign: Sign, style: int) -> float:
    if sign.size:
        return _BRACKETS[sign.size]
    if sign.kind is Kind.LARGE:
        wide = {"∫": 1.0, "∬": 1.7, "∭": 2.4}.get(sign.text, 1.45)
        return wide * (0.73 if style else 1)
    if sign.kind in (Kind.NAME, Kind.SPACE):
        return width_of_words(sign.text)
    return _IN_FORMULAS.get(sign.text) or _UPRIGHT.get(sign.text, _USUAL)


def size_around(row: Row, style: int = 0) -> str:
    """The size of brackets that cover the row."""
    return ("big", "bigg", "Bigg")[min(2, _storeys(row))] if not style else "Big"


def _storeys(row: Row) -> int:
    """How many lines it adds to the height of plain letters."""

    def of(box: Box) -> int:
        match box:
            case Sign(kind=Kind.LARGE):
                return 2 if box.text in signs.WITH_LIMITS else 1
            case Command("frac" | "binom", parts):
                return 1 + max(map(_storeys, parts))
            case Command(_, (*_, body)) | Fence(_, body, _):
                return _storeys(body)
            case Scripts(base):
                return of(base)
        return 2 * isinstance(box, Table)

    return max(map(of, row), default=0)

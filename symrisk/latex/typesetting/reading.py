"""From the tokens of a formula to boxes. What is not known is shown as it was typed."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from symrisk.latex import vocabulary as v
from symrisk.latex.groups import Group, Item, group, letters_of
from symrisk.latex.limits import Refused
from symrisk.latex.tokens import Token, scanned
from symrisk.latex.typesetting import signs
from symrisk.latex.typesetting.boxes import (
    Box,
    Command,
    Fence,
    Kind,
    Row,
    Scripts,
    Sign,
    Table,
    Words,
)
from symrisk.latex.typesetting.signs import NO_BRACKET, PRIME, SIGNS

_DEEPEST = 16  # TeX sets the parts of some boxes several times, so its work grows exponentially
_MOST_CELLS = 10  # in a row of a matrix, for amsmath
_BREAKS = ("&", "\\\\")
# Each command, the one that stands for it, and the number of its arguments.
_WITH_ARGUMENTS = {
    **{"\\" + name: (name, 1) for name in (*signs.ACCENTS, *signs.LOW_ACCENTS, *signs.FONTS)},
    **dict.fromkeys(v.FRACTIONS, ("frac", 2)),
    **dict.fromkeys(v.BINOMIALS, ("binom", 2)),
    **dict.fromkeys(v.BLACKBOARD, ("mathbb", 1)),
    **dict.fromkeys((r"\overset", r"\stackrel"), ("overset", 2)),
    **dict.fromkeys((r"\bm", r"\pmb"), ("boldsymbol", 1)),
    r"\underset": ("underset", 2),
    r"\mathscr": ("mathcal", 1),
}
_IN_WORDS = {
    **{"\\" + c: c for c in "#$%&_{} "},
    **dict.fromkeys(("~", "\n\n", r"\,", r"\;", r"\quad", r"\qquad"), " "),
    **dict.fromkeys(v.TEXTS | v.commands("rm it bf small footnotesize"), ""),
}
_TEXT_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308", "~": "\u0303"}


def read(formula: str | Sequence[Token]) -> Row:
    """Raises `Refused` if the formula is too long or too deep for TeX."""
    return _Reader(group(scanned(formula) if isinstance(formula, str) else formula), 0).row()


class _Reader:
    def __init__(self, items: Iterable[Item], depth: int) -> None:
        self.items = [item for item in items if not item.text.isspace()][::-1]
        self.depth = depth

    def peek(self) -> str:
        return self.items[-1].text if self.items else ""

    def accept(self, text: str) -> bool:
        return self.peek() == text and bool(self.items.pop())

    def row(self, until: Sequence[str] = ()) -> Row:
        row: list[Box] = []
        while self.items and self.peek() not in until:
            if self.peek() in (r"\over", r"\choose"):
                name = "frac" if self.items.pop().text == r"\over" else "binom"
                return (Command(name, (tuple(row), self.deeper(until))),)
            if self.peek() in ("_", "^", "'", "’", "′"):
                row.append(self.scripted(row.pop() if row else Command("", ((),))))
            else:
                row += self.boxes(self.items.pop())
        return tuple(row)

    def deeper(self, until: Sequence[str]) -> Row:
        inner = self.inside(())
        inner.items = self.items
        return inner.row(until)

    def inside(self, items: Iterable[Item]) -> "_Reader":
        if self.depth >= _DEEPEST:
            raise Refused("it is nested too deeply")
        return _Reader(items, self.depth + 1)

    def argument(self) -> Row:
        """A group, or one sign with the arguments that it takes itself."""
        if not self.items:
            return ()
        if isinstance(item := self.items.pop(), Group):
            return self.inside(item.items).row()
        inner = self.inside(())
        inner.items = self.items
        return inner.boxes(item)

    def group(self) -> Group:
        item = self.items.pop() if self.items else Group([], 0, 0)
        return item if isinstance(item, Group) else Group([item], 0, 0)

    def optional(self, opening: str = "[", closing: str = "]") -> Row:
        row = self.deeper([closing]) if self.accept(opening) else None
        return row if row is not None and self.accept(closing) else ()

    def scripted(self, base: Box) -> Box:
        below: Row = ()
        above: Row = ()
        while True:
            if self.peek() in ("'", "’", "′") and set(above) <= {PRIME}:
                above += (PRIME,) * bool(self.items.pop())
            elif set(above) <= {PRIME} and self.accept("^"):
                above += self.argument()
            elif not below and self.accept("_"):
                below = self.argument()
            else:
                break
        if isinstance(base, Scripts) and isinstance(base.base, Command) and not base.base.name:
            raise Refused("it has too many scripts")
        if isinstance(base, Scripts) or (isinstance(base, Sign) and base.kind is Kind.SPACE):
            base = Command("", ((base,),))
        return Scripts(base, below, above) if below or above else base

    def boxes(self, item: Item) -> Row:
        if isinstance(item, Group):
            return (Command("", (self.inside(item.items).row(),)),)
        name = item.text
        if name in _BREAKS:  # of the alignment in which a member stood
            if name != "&":
                self.optional()
            return ()
        if name in _WITH_ARGUMENTS:
            command, count = _WITH_ARGUMENTS[name]
            return _command(command, *(self.argument() for _ in range(count)))
        if name in (r"\sqrt", r"\xrightarrow"):
            return (Command(name[1:], (self.optional(), self.argument())),)
        if name == "√":
            return (Command("sqrt", ((), self.optional("(", ")") or self.argument())),)
        if name in (r"\left", r"\right") or name in v.SIZES:
            return self.bracket(name)
        if name in (r"\begin", r"\end", r"\substack"):
            return self.environment(name)
        if name in v.TEXTS:
            return self.words(self.group())
        if name in (r"\operatorname", r"\mathop"):
            self.accept("*")
            return _operator(self.argument())
        if name in v.ENCLOSING:
            left, right = (SIGNS[c] for c in v.ENCLOSING[name])
            return (Fence(left, self.argument(), right),)
        if name == r"\not" and self.peek() in ("=", r"\in"):
            return (SIGNS["≠" if self.items.pop().text == "=" else "∉"],)
        return (SIGNS[name],) if name in SIGNS else self.unprinted(name)

    def unprinted(self, name: str) -> Row:
        """Colour, size and labels are left out; anything else is shown as it was typed."""
        if name in (r"\$", r"\pounds", "€", "£"):
            return (Words({r"\$": "$", r"\pounds": "£"}.get(name, name)),)
        if name in v.SILENT or name in v.WRAPPERS or name == r"\hspace":
            skipped = v.SILENT.get(name, v.WRAPPERS.get(name, 1))
            if name in v.WRAPPERS:
                self.optional("<", ">")
            for _ in range(skipped):
                self.accept("*")
                self.optional()
                self.group()
            return self.argument() if name in v.WRAPPERS else ()
        if name in v.CANCELS:
            return self.argument()
        if name in (r"\bmod", r"\mod"):
            return (Words(" mod "),)
        if name in (r"\coloneqq", "≔"):
            return SIGNS[":"], SIGNS["="]
        if name.removeprefix("\\") in v.WORDS:
            return _operator(tuple(SIGNS[c] for c in name[1:]))
        if not name.startswith("\\"):
            return () if name == "$" else (Words(name),)
        while self.peek() == "{}":
            name += "{" + letters_of(self.group(), keep_commands=True) + "}"
        return (Words(name, is_code=True),)

    def delimiter(self) -> Sign:
        sign = SIGNS.get({"<": "⟨", ">": "⟩"}.get(self.peek(), self.peek()), NO_BRACKET)
        if signs.is_bracket(sign) or self.peek() == ".":
            self.items.pop()
        return sign if signs.is_bracket(sign) else NO_BRACKET

    def bracket(self, name: str) -> Row:
        sign = self.delimiter()
        alone = () if sign is NO_BRACKET else (sign,)
        if name != r"\left":
            size = name[1:] if name[1:] in signs.SIZES else name[1:-1]
            return tuple(replace(s, size=size if size in signs.SIZES else "") for s in alone)
        body = self.deeper([r"\right", r"\end"])
        return (Fence(sign, body, self.delimiter()),) if self.accept(r"\right") else alone + body

    def environment(self, command: str) -> Row:
        if command == r"\substack":
            return (self.inside(self.group().items).table("substack"),)
        name = letters_of(self.group()).rstrip("*")
        if command == r"\end":
            return ()
        if name in v.WITH_COLUMNS:
            self.optional()
            self.group()
        name = "cases" if name.endswith("cases") else name
        return (self.table(name if name in signs.TABLES else "matrix"),)

    def table(self, environment: str) -> Table:
        rows: list[list[Row]] = [[]]
        most = {"cases": 2, "substack": 1}.get(environment, _MOST_CELLS)
        while self.items and not (self.accept(r"\end") and self.group()):
            cell, cells = self.deeper([*_BREAKS, r"\end"]), rows[-1]
            cells[most - 1 :] = [sum(cells[most - 1 :], ()) + cell]
            if self.accept("\\\\"):
                self.optional()
                rows.append([])
            self.accept("&")
        return Table(environment, tuple(tuple(cells) for cells in rows if any(cells)))

    def words(self, contents: Group) -> Row:
        """Text, among which `$…$` is mathematics again."""
        row: list[Box] = []
        in_math = False
        for is_dollar, items in groupby(contents.items, lambda i: i.text in ("$", r"\(", r"\)")):
            run = list(items)
            if is_dollar:
                in_math ^= len(run) % 2 == 1
            else:
                row += self.inside(run).row() if in_math else [Words(_spelled(run))]
        return tuple(row)


def _spelled(items: Iterable[Item]) -> str:
    text = "".join(
        _spelled(item.items) if isinstance(item, Group) else _IN_WORDS.get(item.text, item.text)
        for item in items
    )
    accented = re.sub(r"\\(['`^\"~])(\w)", lambda m: m[2] + _TEXT_ACCENTS[m[1]], text)
    return unicodedata.normalize("NFC", accented)


def _command(name: str, *arguments: Row) -> Row:
    if name == "mathbb" and not re.fullmatch("[A-Z]+", _letters(arguments[0])):
        name = "mathbf"  # amssymb has blackboard capitals only
    return (Command(name, arguments),)


def _operator(row: Row) -> Row:
    if re.fullmatch("[A-Za-z]+", name := _letters(row)):
        return (Sign(rf"\operatorname{{{name}}}", name, Kind.NAME),)
    return row


def _letters(row: Row) -> str:
    return "".join(box.text if isinstance(box, Sign) else "?" for box in row)

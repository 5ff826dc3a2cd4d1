"""A formula falls into rows, and a row into statements with words between them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from symrisk.latex import limits
from symrisk.latex.lexemes import Kind, Lexeme, partners, top_level
from symrisk.latex.scanner import IsProse
from symrisk.latex.vocabulary import LOGIC, ROW_ENVIRONMENTS

Unit = Sequence[Lexeme]  # one lexeme, or a pair of brackets with all between them

_NOTHING = Lexeme(Kind.SPACE, "", 0, 0)
_TYPED_TAG = re.compile(r"\((\d+(\.\d+)*[a-z]?|\*+|#.*)\)")


@dataclass
class Statement:
    """Members with relations between them. A row that begins with "=" has an empty first one."""

    members: list[list[Lexeme]] = field(default_factory=lambda: [[]])
    relations: list[Lexeme] = field(default_factory=list)
    column: int = 0  # in a row of several aligned statements
    leads: bool = True  # it is the first in its row and column
    after_words: bool = False  # words stand just before it in its row

    @property
    def is_empty(self) -> bool:
        return not self.relations and not self.members[0]

    @property
    def is_tag(self) -> bool:
        """Whether it is only the number of an equation, or a name such as (*)."""
        lexemes = self.members[0]
        if self.relations or not 0 < len(lexemes) <= 7:
            return False
        bracketed = lexemes[0].is_sign("(") and lexemes[-1].is_sign(")")
        return bracketed and not any(x.is_sign("+", "-") for x in lexemes)


def lay_out(lexemes: Sequence[Lexeme], is_prose: IsProse, depth: int = 0) -> list[Statement | str]:
    """The statements of a formula in order, with its words and punctuation as strings."""
    if depth > limits.NESTING:
        raise limits.Refused(limits.TOO_DEEP)
    parts: list[Statement | str] = []
    for row in _joined(_rows(lexemes)):
        parts += _Row(row, is_prose, depth).run()
    return parts


def _rows(lexemes: Sequence[Lexeme]) -> list[list[Unit]]:
    pairs = partners(lexemes)
    rows: list[list[Unit]] = [[]]
    index = 0
    while index < len(lexemes):
        lexeme, end = lexemes[index], pairs.get(index, index) + 1
        if lexeme.kind in (Kind.BEGIN, Kind.END) and lexeme.text in ROW_ENVIRONMENTS:
            end = index + 1
        elif lexeme.is_sign("\\\\"):
            rows.append([])
        else:
            unit = lexemes[index:end]
            rows[-1].append([x for x in unit if not x.breaks] if _runs_over_rows(unit) else unit)
        index = end
    return [row for row in map(_without_tag, rows) if _solid(row)]


def _runs_over_rows(unit: Unit) -> bool:
    return unit[0].is_sign("(", "[", r"\{") and not any(x.kind is Kind.BEGIN for x in unit)


def _solid(row: Sequence[Unit]) -> list[Lexeme]:
    return [unit[0] for unit in row if not (unit[0].is_blank or unit[0].breaks)]


def _without_tag(row: list[Unit]) -> list[Unit]:
    """Without an equation number that is typed by hand, or bookdown's (\\#eq:name)."""
    kept = []
    for number, unit in enumerate(row):
        text = "".join(x.text for x in unit) if unit[0].is_sign("(") and len(unit) < 60 else ""
        set_off = 0 < number == len(row) - 1 and row[number - 1][0].is_blank
        if not (_TYPED_TAG.fullmatch(text) and (set_off or text[1] == "#")):
            kept.append(unit)
    return kept


def _joined(rows: list[list[Unit]]) -> list[list[Unit]]:
    """The rows, with each member that runs over two of them put together."""
    joined: list[list[Unit]] = []
    last, has_relation = _NOTHING, False
    for row in rows:
        first = _solid(row)[0]
        continues = _continues(row) and not (has_relation and _is_aligned_statement(row))
        if joined and (last.is_operator or last.kind is Kind.RELATION or continues):
            while joined[-1] and (joined[-1][-1][0].is_blank or joined[-1][-1][0].breaks):
                joined[-1].pop()
            start = next(n for n, unit in enumerate(row) if unit[0] is first)
            # Some authors repeat the sign on both sides of the break.
            repeated = first.text == last.text and (last.is_operator or last.kind is Kind.RELATION)
            joined[-1] += row[start + repeated :]
        else:
            joined.append(row)
            has_relation = False
        last = _solid(row)[-1]
        has_relation |= any(x.kind is Kind.RELATION for x in _solid(row))
    return joined


def _is_aligned_statement(row: list[Unit]) -> bool:
    """Whether a row has a member of its own before its "&=", as in a column of an addition."""
    signs = [unit[0] for unit in row if not unit[0].is_blank]
    return not signs[0].breaks and any(
        a.breaks and b.kind is Kind.RELATION for a, b in pairwise(signs)
    )


def _continues(row: list[Unit]) -> bool:
    """A row that begins with a minus sign is new only if it has a relation of its own."""
    solid = _solid(row)
    if not solid[0].is_sign("-"):
        return solid[0].is_operator
    indented = row[0][0] is not solid[0]
    return indented or not any(x.kind is Kind.RELATION for x in solid)


class _Row:
    def __init__(self, units: list[Unit], is_prose: IsProse, depth: int) -> None:
        self.units, self.is_prose, self.depth = units, is_prose, depth
        self.parts: list[Statement | str] = []
        self.statement = Statement()
        self.tabs = 0
        self.columns: set[int] = set()
        self.following = [_NOTHING] * (len(units) + 1)  # the first solid lexeme from each index on
        for index in reversed(range(len(units))):
            self.following[index] = (_solid([units[index]]) or [self.following[index + 1]])[0]

    def run(self) -> list[Statement | str]:
        for index, unit in enumerate(self.units):
            lexeme, member = unit[0], self.statement.members[-1]
            if lexeme.breaks or lexeme.is_blank:
                self.tabs += lexeme.breaks
                if self.separates(index):
                    self.close()
            elif lexeme.kind is Kind.RELATION and self.means_implies(index):
                self.close("⇒")
            elif lexeme.kind is Kind.RELATION:
                if not self.statement.relations:
                    self.statement.column = max(0, self.tabs - 1) // 2
                self.statement.relations.append(lexeme)
                self.statement.members.append([])
            elif self.is_between_statements(index):
                self.close(lexeme.text)
            elif self.is_remark(index):
                self.close("(")
                self.parts += map(_aside, lay_out(unit[1:-1], self.is_prose, self.depth + 1))
                self.parts.append(")")
            else:
                member += unit
        self.close()
        return self.parts

    def close(self, words: str = "") -> None:
        statement, self.statement = self.statement, Statement()
        if not statement.is_empty:
            statement.leads = statement.column not in self.columns
            statement.after_words = (
                bool(self.parts) and self.parts[-1] != "," and isinstance(self.parts[-1], str)
            )
            if statement.relations:
                self.columns.add(statement.column)
            self.parts.append(statement)
        if words:
            self.parts.append(words)

    @property
    def last(self) -> Lexeme:
        statement = self.statement
        return (statement.members[-1] or statement.relations or [_NOTHING])[-1]

    def is_between_statements(self, index: int) -> bool:
        lexeme = self.units[index][0]
        if lexeme.kind is Kind.TEXT:
            return not self.is_operand(lexeme, self.following[index + 1])
        return lexeme.is_sign(",", ";") or (lexeme.is_sign(".", ":") and self.pauses(index))

    def separates(self, index: int) -> bool:
        """Whether a gap or a column ends the statement."""
        lexeme, following = self.units[index][0], self.following[index + 1]
        if not self.statement.members[-1] or self.last.is_operator:
            return False
        if lexeme.kind is Kind.SPACE:  # a narrow one does before a range, as in "\ x > 0"
            after = self.following[min(index + 2, len(self.units))]
            is_range = after.kind is Kind.RELATION and after.text in "<>≤≥∈"
            ranged = any(relation.text != "=" for relation in self.statement.relations)
            is_range |= ranged and self.last.kind is Kind.NUMBER and self.has_relation_after(index)
            return bool(self.statement.relations) and following.kind is Kind.LETTER and is_range
        if following.kind is Kind.RELATION:
            new_column = lexeme.breaks and self.tabs >= 3 and self.units[index - 1][0].breaks
            return new_column and bool(self.statement.relations)
        if following.is_sign("-"):
            return bool(self.statement.relations) and self.has_relation_after(index)
        return not following.is_operator

    def has_relation_after(self, index: int) -> bool:
        return any(unit[0].kind is Kind.RELATION for unit in self.units[index : index + 100])

    def means_implies(self, index: int) -> bool:
        """Whether a bare arrow joins two statements, and is no limit."""
        arrow = self.units[index][0]
        if arrow.text != "→" or arrow.note:
            return False
        rest = (unit[0] for unit in self.units[index + 1 :])
        ending = next((x for x in rest if x.kind in _ENDS_MEMBER or x.is_sign(",")), _NOTHING)
        has_left = bool(self.statement.relations) or self.statement.is_empty
        return has_left and ending.kind is Kind.RELATION

    def is_operand(self, text: Lexeme, following: Lexeme) -> bool:
        """Whether words name a quantity, as in `\\text{claims paid} = 2 \\times 50`."""
        if text.text in LOGIC.values() or self.is_prose(text.text.split()[0].strip(".,:;()")):
            return False
        if not any(c.isalpha() for c in text.text):
            return False
        after_sign = self.last.is_operator or self.last.kind is Kind.RELATION
        return after_sign or following.is_operator or following.kind is Kind.RELATION

    def pauses(self, index: int) -> bool:
        """Whether a dot or a colon is punctuation. Some authors multiply and divide with them."""
        after = self.units[index + 1][0] if index + 1 < len(self.units) else _NOTHING
        ranged = any(relation.text != "=" for relation in self.statement.relations)
        colon = self.units[index][0].text == ":" and ranged
        return (
            self.statement.is_empty
            or colon
            or after.is_blank
            or after.breaks
            or (after.kind is Kind.TEXT)
        )

    def is_remark(self, index: int) -> bool:
        """Whether a round bracket holds a remark, as in "(x > 0)" or "(by parts)"."""
        unit = self.units[index]
        if not unit[0].is_sign("(") or len(unit) < 3 or not unit[-1].is_sign(")"):
            return False
        inner = unit[1:-1]
        worded = inner[0].kind is Kind.TEXT and self.is_prose(inner[0].text.split()[0])
        related = any(inner[i].kind is Kind.RELATION for i in top_level(inner, partners(inner)))
        spaced = index > 0 and self.units[index - 1][0].is_blank
        return (worded or (related and (self.statement.is_empty or spaced))) and not (
            inner[0].is_sign("(")
        )


_ENDS_MEMBER = (Kind.RELATION, Kind.TEXT, Kind.GAP)


def _aside(part: Statement | str) -> Statement | str:
    if isinstance(part, Statement):
        part.leads = False
    return part

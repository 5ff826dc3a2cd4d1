"""Rows that sum up the claims, and would otherwise pass for claims."""

import decimal
import re
from array import array
from collections import Counter, deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from symrisk.data.formulas import Derived
from symrisk.data.headers import quoted
from symrisk.data.numerals import Cell, is_amount
from symrisk.data.options import folded
from symrisk.errors import SymriskError

_TOTAL_WORDS = (
    *("total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "zwischensumme"),
    *("totale", "totaal", "somme", "suma", "summa", "razem", "итого", "合计", "合計"),
)
_TOTALS = frozenset(
    before + case(word) + after
    for word in _TOTAL_WORDS
    for case in (str.lower, str.upper, str.title, str.capitalize)
    for before in ("", " ")
    for after in ("", ":", " ")
)
_SUMMARY_LABEL = re.compile(
    f"({'|'.join(_TOTAL_WORDS)}|mean|average|avg|median|count|number of claims|maximum|minimum"
    r"|largest|std\.? ?dev|stdev|standard deviation|variance|mittelwert|durchschnitt|anzahl"
    r"|moyenne|médiane|promedio|gemiddelde|среднее|平均)"
    r"( (of )?(all )?(claims?|amounts?|paid|cost|size|severity))* ?:?"
)
_MOST_SUMMARIES = 10  # rows at the foot of a table
_EXACT = decimal.Context(prec=decimal.MAX_PREC)


@dataclass
class Entries:
    """The cells of the column, each with the number of its row."""

    cells: list[Cell] = field(default_factory=list)
    numbers: "array[int]" = field(default_factory=lambda: array("q"))
    labelled: list[int] = field(default_factory=list)  # places beside a word such as "Total"
    foot: deque[Sequence[Cell]] = field(default_factory=lambda: deque(maxlen=5 * _MOST_SUMMARIES))

    def add(self, number: int, cell: Cell, row: Sequence[Cell]) -> None:
        if len(row) > 1 and not _TOTALS.isdisjoint(row):
            self.labelled.append(len(self.cells))
        self.cells.append(cell)
        self.numbers.append(number)
        self.foot.append(row)

    def keep(self, start: int, end: int) -> None:
        for _ in range(min(len(self.cells) - end, len(self.foot))):
            self.foot.pop()
        self.cells, self.numbers = self.cells[start:end], self.numbers[start:end]
        self.labelled = [place - start for place in self.labelled if start <= place < end]
        while len(self.foot) > len(self.cells):
            self.foot.popleft()

    def rows_without(self, places: Collection[int]) -> str:
        """The option that leaves these out."""
        numbers, ranges, start = self.numbers, [], self.numbers[0]
        for place in sorted(places):
            if place and place - 1 not in places:
                ranges.append(f"{start}:{numbers[place - 1]}")
            start = numbers[place] + 1
        if len(numbers) - 1 not in places or not ranges:
            ranges.append(f"{start}:")
        return f'rows="{",".join(ranges)}"'


def drop_summary_formulas(entries: Entries, trusts_the_rest: bool) -> None:
    """Above and below the claims, a formula over their own column is left out."""
    derived = {place: c for place, c in enumerate(entries.cells) if isinstance(c, Derived)}
    rows = {entries.numbers[place] for place, cell in derived.items() if cell.summarises_column}
    for place, cell in derived.items():  # as a mean that is the sum divided by the count
        if cell.rows and cell.rows <= rows:
            rows.add(entries.numbers[place])
    start, end = 0, len(entries.cells)
    while start < end and entries.numbers[end - 1] in rows:
        end -= 1
    while start < end and entries.numbers[start] in rows:
        start += 1
    inside = {place: cell for place, cell in derived.items() if start <= place < end}
    like_totals = [p for p, cell in inside.items() if cell.summarises or len(cell.rows) > 1]
    if 2 * len(like_totals) > end - start:  # that is how the claims themselves are worked out
        like_totals = []
    doubtful = {p for p, c in inside.items() if entries.numbers[p] in rows or c.rows & rows}
    if (doubtful := doubtful.union(like_totals)) and not trusts_the_rest:
        first = min(doubtful)
        raise _doubt(entries, doubtful, f"the formula {quoted(derived[first].formula)}")
    if (start, end) != (0, len(entries.cells)):
        entries.keep(start, end)


def refuse_totals(amounts: list[Decimal], entries: Entries) -> None:
    """A total would pass for the largest claim. But "Total" may also be a kind of loss."""
    last, labelled = len(amounts) - 1, entries.labelled
    suspects: list[int] = []
    with decimal.localcontext(_EXACT):
        total = sum(amounts, Decimal())
        if (first := _first_of_the_foot(amounts, total, entries)) is not None:
            rest = zip(range(last, first, -1), reversed(entries.foot), strict=False)
            suspects += [first, *(place for place, row in rest if not _has_another_label(row))]
        if labelled and labelled[0] > 1 and amounts[labelled[0]] == sum(amounts[: labelled[0]]):
            suspects += labelled
        if (0 in labelled[:1] or last >= 5) and last > 1 and 0 != 2 * amounts[0] == total:
            suspects.append(0)
    if suspects:
        raise _doubt(entries, set(suspects), quoted(entries.cells[min(suspects)]))


def _has_another_label(row: Sequence[Cell]) -> bool:
    labels = [folded(cell) for cell in row if not is_amount(cell) and folded(cell)]
    return not all(_SUMMARY_LABEL.fullmatch(label) or label in ("max", "min") for label in labels)


def _first_of_the_foot(amounts: list[Decimal], total: Decimal, entries: Entries) -> int | None:
    """The first of the last rows that is labelled as a summary, or is one of the rows above it."""
    labels = [{folded(cell) for cell in row if isinstance(cell, str)} for row in entries.foot]
    uses = Counter(label for row in labels for label in row)
    found, size = None, len(amounts)
    for place in reversed(range(max(1, size - _MOST_SUMMARIES), size)):
        total -= amounts[place]
        named = labels[place - size] if size - place <= len(labels) else ()
        is_labelled = any(uses[label] == 1 and _SUMMARY_LABEL.fullmatch(label) for label in named)
        if is_labelled and (place == size - 1 or found == place + 1):
            found = place
        is_set_off = is_labelled or entries.numbers[place] > entries.numbers[place - 1] + 1
        # The next row may be the one that shows it, as in a count followed by a sum.
        for value in amounts[place : place + 1 + 2 * is_set_off]:
            if place > 1 and value and _sums_up(value, total, place, is_set_off, place == size - 1):
                found = place
    return found


def _sums_up(value: Decimal, total: Decimal, count: int, is_set_off: bool, is_last: bool) -> bool:
    """Whether it is the sum or the mean, in a way that chance would seldom bring about."""
    digits = len(value.normalize().as_tuple().digits)
    if abs(value - total) * 10**13 <= abs(total):
        return is_set_off or digits >= 4 or (is_last and count >= 5)
    unit = Decimal(1).scaleb(min(0, int(value.as_tuple().exponent)))
    is_mean = 2 * abs(value * count - total) <= max(unit * count, abs(total).scaleb(-13))
    return is_mean and digits >= (3 if is_set_off else 6)


def _doubt(entries: Entries, places: set[int], what: str) -> SymriskError:
    return SymriskError(
        f"row {entries.numbers[min(places)]}: {what} looks like a total or another summary; write "
        f"{entries.rows_without(places)} to leave {'it' if len(places) == 1 else 'such rows'} "
        f'out, or rows="{entries.numbers[0]}:" if it is a claim'
    )

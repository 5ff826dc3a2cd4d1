"""The tables of reference values. Each is the answer to one `symrisk eval` command."""

import shlex
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import sympy as sp

from symrisk.derive.catalogue import Catalogue
from symrisk.derive.outline import Outline
from symrisk.derive.verification import verify
from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import free_symbols
from symrisk.latex.printer import latex
from symrisk.report.entries import require_verified
from symrisk.report.prose import prose
from symrisk.report.text import Formula, Text, joined, math_in, numeral, sentence, text
from symrisk.values.evaluation import tabulate
from symrisk.values.grids import spelled
from symrisk.values.quantities import flag_of
from symrisk.values.worked import meets, worked

MOST_DIGITS = 50  # more do not fit a line
_LINE = 72  # characters of a command


@dataclass(frozen=True)
class Row:
    at: tuple[Formula, ...]
    value: Formula
    text: str  # the value as `symrisk eval` prints it, to be copied
    method: str  # its letter, if the table has several


@dataclass(frozen=True)
class Method:
    letter: str
    text: Text
    rigorous: bool


@dataclass(frozen=True)
class Table:
    title: Text
    description: Text
    columns: tuple[Formula, ...]  # the inputs that vary, and then the quantity
    rows: tuple[Row, ...]
    methods: tuple[Method, ...]
    command: tuple[str, ...]  # in lines, each but the last with a backslash at its end


def tables(targets: Sequence[str], digits: int, jobs: int | None = None) -> list[Table]:
    """The listed tables for the targets, and the closed form of each derivation that has none."""
    if digits > MOST_DIGITS:
        raise SymriskError(f"a page holds {MOST_DIGITS} digits; for more, use `symrisk eval`")
    listed = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["table"]
    if not targets:
        return [_table(request, digits) for request in listed]
    ids = [entry.id for entry in Catalogue(targets).chosen]
    requests = [request for request in listed if not set(request["for"]).isdisjoint(ids)]
    found = [_table(request, digits) for request in requests]
    if others := set(ids).difference(*(request["for"] for request in requests)):
        results = [result for result in verify(*targets, jobs=jobs) if result.id in others]
        require_verified(results)
        for request in filter(None, (_of_a_result(result._outline) for result in results)):
            with suppress(SymriskError):  # not every formula can be typed
                found.append(_table(request, digits))
    if not found:
        raise NoAnswer(f"there is no table for {', '.join(ids)}: no result has a closed form")
    return found


def _of_a_result(d: Outline) -> dict[str, Any] | None:
    """Its worked example, at several values of one letter."""
    if not (found := worked(d)):
        return None
    number = found.numbers[0]
    point = {x: value for x, value in found.point.items() if x in free_symbols(number.formula)}
    for x in reversed(point):
        tried = (found.point | {x: point[x] * sp.Rational(times)} for times in ("1/2", 1, 2, 5, 10))
        met = [at[x] for at in tried if meets(found.conditions, at)]
        if len(values := {v: spelled(v) for v in met if v.is_Integer or not x.is_integer}) > 1:
            fixed = [
                c
                for c in found.choices
                if c.lhs != x and (c.lhs in point or c.lhs not in found.point)
            ]
            setting = text(", with ", joined(map(sentence, fixed), ", ", " and ")) if fixed else ""
            numbers = {y.name: spelled(value) for y, value in point.items()}
            return {
                "title": d.title,
                "description": text("The values of ", sentence(number.name), setting, "."),
                "quantity": "formula",
                "inputs": {
                    "formula": latex(number.formula),
                    "set": numbers | {x.name: ",".join(values.values())},
                },
                "columns": [latex(x), r"\text{value}"],
            }
    return None


def _table(request: dict[str, Any], digits: int) -> Table:
    found = tabulate(request["quantity"], digits=digits, **request["inputs"])
    ways = list(dict.fromkeys((value.method, value.rigorous) for value in found.values))
    letters = dict(zip(ways, ascii_lowercase if len(ways) > 1 else [""], strict=False))
    rows = (
        Row(tuple(map(numeral, at)), numeral(str(v), True), str(v), letters[v.method, v.rigorous])
        for at, (v,) in found.rows
    )
    return Table(
        prose(request["title"]),
        words if isinstance(words := request["description"], Text) else prose(words),
        tuple(map(math_in, request["columns"])),
        tuple(rows),
        tuple(Method(letter, prose(way), rigorous) for (way, rigorous), letter in letters.items()),
        _in_lines([request["quantity"], *_flags(request["inputs"]), f"--digits {digits}"]),
    )


def _in_lines(words: Iterable[str]) -> tuple[str, ...]:
    lines = ["symrisk eval"]
    for word in words:
        if len(lines[-1]) + len(word) > _LINE:
            lines[-1] += " \\"
            lines.append(" ")
        lines[-1] += " " + word
    return tuple(lines)


def _flags(inputs: dict[str, Any]) -> Iterator[str]:
    for keyword, given in inputs.items():
        if keyword == "formula":
            yield shlex.quote(given)
        elif keyword == "set":
            yield from (shlex.join(["--set", "=".join(pair)]) for pair in given.items())
        else:
            yield shlex.join([flag_of(keyword), given])

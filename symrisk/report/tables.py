"""The tables of reference values. Each is the answer to one `symrisk eval` command."""

import shlex
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from symrisk.derive.catalogue import Catalogue
from symrisk.errors import SymriskError
from symrisk.report.prose import prose
from symrisk.report.text import Formula, Text, math_in, numeral
from symrisk.values.evaluation import tabulate
from symrisk.values.quantities import INPUTS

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


def tables(targets: Sequence[str], digits: int) -> list[Table]:
    if digits > MOST_DIGITS:
        raise SymriskError(f"a page holds {MOST_DIGITS} digits; for more, use `symrisk eval`")
    listed = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["table"]
    if targets:
        ids = {entry.id for entry in Catalogue(targets).chosen}
        listed = [request for request in listed if ids.intersection(request["for"])]
    return [_table(request, digits) for request in listed]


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
        prose(request["description"]),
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
            yield shlex.join([INPUTS[keyword].flag or "--" + keyword.replace("_", "-"), given])

"""A table of reference values, as text, CSV, JSON or LaTeX."""

import csv
import io
import json
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from symrisk.errors import SymriskError
from symrisk.numeric.digits import ReferenceValue

_TEX_SIGNS = {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"}


class Row(NamedTuple):
    at: tuple[str, ...]  # exact: a decimal or a fraction for each input that varies
    values: tuple[ReferenceValue, ...]  # one for each quantity


@dataclass(frozen=True, repr=False)
class ValueTable:
    """`inputs` names what varies. Each of the `rows` has `at` for those, and the `values` of the
    `quantities`."""

    inputs: tuple[str, ...]
    quantities: tuple[str, ...]
    rows: tuple[Row, ...]

    def __repr__(self) -> str:
        return self.format("text")

    @property
    def values(self) -> list[ReferenceValue]:
        """Those of the first quantity."""
        return [row.values[0] for row in self.rows]

    def format(self, kind: str) -> str:
        """As "text", "csv", "json" or "latex"."""
        forms = {"text": self._text, "csv": self._csv, "json": self._json, "latex": self._latex}
        if kind not in forms:
            raise SymriskError(f"the formats are {', '.join(forms)}, and {kind!r} is none of them")
        return forms[kind]()

    @property
    def _is_one_value(self) -> bool:
        return not self.inputs and len(self.quantities) == 1

    def _cells(self) -> list[list[str]]:
        body = ([*row.at, *map(str, row.values)] for row in self.rows)
        return [[*self.inputs, *self.quantities], *body]

    def _text(self) -> str:
        if self._is_one_value:
            return str(self.values[0])
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in cells)

    def _csv(self) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(self._cells())
        return text.getvalue().rstrip("\n")

    def _json(self) -> str:
        first, *others = self.quantities

        def fields(row: Row) -> dict[str, Any]:
            beside = dict(zip(others, map(_fields, row.values[1:]), strict=True))
            return _fields(row.values[0]) | ({"beside": beside} if beside else {})

        rows = [{"at": dict(zip(self.inputs, r.at, strict=True))} | fields(r) for r in self.rows]
        body = {"rows": rows} if self.inputs else fields(self.rows[0])
        return json.dumps({"schema": 1, "quantity": first} | body)

    def _latex(self) -> str:
        if self._is_one_value:
            return _tex_number(str(self.values[0]))
        head, *body = self._cells()
        lines = [
            rf"\begin{{tabular}}{{{'r' * len(self.inputs)}{'l' * len(self.quantities)}}}",
            " & ".join(map(_tex_words, head)) + r" \\ \hline",
            *(" & ".join(f"${_tex_number(cell)}$" for cell in line) + r" \\" for line in body),
            r"\end{tabular}",
        ]
        return "\n".join(lines)


def _fields(found: ReferenceValue) -> dict[str, Any]:
    return {
        "value": str(found),
        "digits": found.digits,
        "method": found.method,
        "rigorous": found.rigorous,
    }


def _tex_number(text: str) -> str:
    return re.sub(r"(?<=\d)e(-?\d+)$", r" \\times 10^{\1}", text)


def _tex_words(text: str) -> str:
    return re.sub(r"[\\^~#$%&_{}]", lambda sign: _TEX_SIGNS.get(sign[0], "\\" + sign[0]), text)

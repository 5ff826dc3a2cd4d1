"""Mathematics that was passed over for a reason that is not certain. The author is told of it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from symrisk.latex import vocabulary as v
from symrisk.notes.documents.source import Source

_MOST_LINES = 8  # that one warning lists
_SIGNS = r"=|[≤≥≈≠]|\\(?:[lg]eq?|approx|neq?|equiv)(?![A-Za-z])"
RELATION = re.compile(rf"(?<![=!<>])(?:{_SIGNS})(?![=>\"'])")
_DELIMITED = re.compile(
    r"""  \$\$ [^$]{1,3000} \$\$
        | (?<![\w)\]\\$]) \$ (?![({]\w+[ }]) [^$\n]{1,500} \$ (?![\w({])
        | (?<!\\) \\\[ .{1,3000}? \\\] | (?<!\\) \\\( [^\n]{1,500}? \\\)
        | (?: :math: | \{math\} ) `[^`]{1,500}` | \.\.[ ]math:: \s* [^\n]{1,500}
        | \\begin\{ (?P<name> DISPLAYS ) \*?\} .{1,3000}? \\end\{ (?P=name)
    """.replace("DISPLAYS", "|".join(sorted(v.ROW_ENVIRONMENTS))),
    re.VERBOSE | re.DOTALL,
)
_ONLY_IN_FORMULAS = re.compile(
    r"[\w)}\]]\^[-\w{(\\]|\\(?:[dt]?frac|sum|prod|int|sqrt|binom|cdot|times|infty|left|lim|log|ln"
    rf"|exp|math[a-z]+|{'|'.join(sorted(v.GREEK_NAMES))})(?![A-Za-z])"
)
_ARITHMETIC = re.compile(r"[\w)]\s*[-+*/×·]\s*[\w(]")
_WORD = re.compile(r"[^\W\d_]{3}")


@dataclass(frozen=True)
class Unread:
    source: Source
    offset: int
    where: str  # such as "in a block that is taken for code"


def formulas_in(text: str, start: int, end: int) -> Iterator[int]:
    """Where a stretch that is not read seems to hold a formula with a relation."""
    for found in _DELIMITED.finditer(text, start, end):
        if RELATION.search(found.group()) and not re.search(r"\\(def|let|\w*command)", found[0]):
            yield found.start()


def is_bare_formula(line: str) -> bool:
    """Whether some text seems to be a formula with a relation, though nothing marks it as one."""
    sides = RELATION.split(line, maxsplit=1)
    if len(sides) < 2 or not any(map(str.isalnum, sides[1])):
        return False
    if _ONLY_IN_FORMULAS.search(line):
        return True
    has_left = any(map(str.isalnum, sides[0]))
    return has_left and not _WORD.search(line) and bool(_ARITHMETIC.search(line))


def warnings_about(passages: Iterable[Unread]) -> Iterator[str]:
    """One for each file and reason."""
    groups: dict[tuple[str, str], dict[tuple[int | None, int], Unread]] = {}
    for each in passages:
        group = groups.setdefault((each.source.path, each.where), {})
        group[each.source.cell, each.offset] = each
    for (_, where), group in groups.items():
        first, *others = (each.source.place(each.offset) for each in group.values())
        if not others:
            yield f"{first}: what seems to be a formula {where} is not read"
            continue
        lines = [*dict.fromkeys(f"{p.cell}:{p.line}" if p.cell else str(p.line) for p in others)]
        listed = ", ".join(lines[:_MOST_LINES]) + ", …" * (len(lines) > _MOST_LINES)
        unit = ("cell and line", "line" + "s" * (len(lines) > 1))[not first.cell]
        yield (
            f"{first}: what seem to be {len(group)} formulas {where} are not read"
            f" (also at {unit} {listed})"
        )

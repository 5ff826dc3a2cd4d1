"""A derivation's own words, such as "the factor e^(−Ru) for x ≥ 0", with their formulas typeset."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import groupby

from symrisk.latex.limits import Refused
from symrisk.latex.typesetting.reading import read
from symrisk.latex.typesetting.signs import NAMES, SIGNS
from symrisk.report.text import Formula, Span, Text, text

_NAMED = "|".join(sorted({*NAMES, "Var", "Cov", "VaR", "TVaR", "erf"}, key=len, reverse=True))
_NAME = re.compile(rf"(?<![A-Za-z])({_NAMED})(?![a-z])")
_WORD = re.compile(r"\s+|-(?=[A-Za-z]{2})|[,;:.](?=\s|\Z)|[^\s]+?(?=-[A-Za-z]{2}|[,;:.]?(?:\s|\Z))")


def prose(words: str) -> Text:
    """A word is mathematics if it is a lone letter, or has no syllable but a sign or a script."""
    return text(*_spans(_WORD.findall(words)))


def capitalised(words: str) -> str:
    """With a capital, unless it begins with a formula."""
    first = prose(words)._spans[:1]
    return words[0].upper() + words[1:] if first and isinstance(first[0], str) else words


def _spans(words: list[str]) -> Iterator[Span]:
    marks = [_mark(word) for word in words]
    depth = 0
    for n, word in enumerate(words):  # within brackets, a formula goes on past a comma
        marks[n] = "?" if depth and word == "," else marks[n]
        depth = max(0, depth + word.count("(") - word.count(")")) if marks[n] != "t" else 0
    for is_text, run in groupby(zip(words, marks, strict=True), lambda pair: pair[1] == "t"):
        parts, kinds = zip(*run, strict=True)
        whole = "".join(parts)
        yield from (whole,) if is_text or "m" not in kinds else _around_a_formula(whole)


def _mark(word: str) -> str:
    """m for mathematics, t for text, and ? for what may be part of either."""
    if word.isspace() or _NAME.fullmatch(word):
        return "?"
    bare = _NAME.sub("", word)
    if not all(map(_is_mathematical, bare)) or re.search(r"[A-Za-z]{3}|[A-Za-z][.'’][a-z]", bare):
        return "t"
    if word in (",", ";", ":", ".", "-") or re.fullmatch(r"[(\[]?(a|A|I|[A-Za-z]{2})[)\]]?", word):
        return "t"
    if re.fullmatch(r"\d+(st|nd|rd|th)", word):
        return "t"
    return "m" if any(c.isalpha() or c in "∞∫∑√" for c in word) else "?"


def _is_mathematical(character: str) -> bool:
    plain = unicodedata.normalize("NFKC", character)
    return character in "^_'′√~" or all(c in SIGNS or c == "⁄" for c in plain)


def _around_a_formula(run: str) -> Iterator[Span]:
    """Spaces and brackets that belong to the sentence stay outside."""
    start, end = len(run) - len(run.lstrip()), len(run.rstrip(" ,"))
    while run[start] == "(" and run.count("(", start, end) > run.count(")", start, end):
        start += 1
    while run[end - 1] == ")" and run.count("(", start, end) < run.count(")", start, end):
        end -= 1
    tex = _NAME.sub(r"\\\1 ", _with_braces(run[start:end])).replace("~", "∼")
    tex = re.sub(r"(?<![A-Za-z])([EP])(?=\[)", r"\\mathbb{\1}", tex)
    try:
        yield from (run[:start], Formula(read(tex)), run[end:])
    except Refused:
        yield run


def _with_braces(formula: str) -> str:
    """x^(a + b) as x^{a + b}, and x^−αt as x^{−αt}."""
    bracketed = r"([_^])\(((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\)"
    formula = re.sub(bracketed, lambda m: f"{m[1]}{{{_with_braces(m[2])}}}", formula)
    return re.sub(r"\^([−-]?[^\W_]+)|_(\d+)", lambda m: f"{m[0][0]}{{{m[0][1:]}}}", formula)

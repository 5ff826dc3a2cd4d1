"""The four reports, as the source of a LaTeX document or of a web page."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from symrisk.derive.catalogue import library
from symrisk.derive.verification import Verification
from symrisk.notes.documents.pieces import Document
from symrisk.notes.results import Checked
from symrisk.report import appendix
from symrisk.report.entries import Contents
from symrisk.report.fonts import with_fonts
from symrisk.report.rendering import render
from symrisk.report.review import variables
from symrisk.report.tables import Table

_TITLES = {
    "sheet": "Non-life insurance: formula sheet",
    "book": "Non-life insurance: derivations",
    "tables": "Non-life insurance: reference values",
    "review": "Review of the mathematics",
}


@dataclass(frozen=True)
class Style:
    format: str = "tex"  # or "html"
    title: str | None = None
    author: str = ""
    date: str = ""
    paper: str = "a4"
    fragment: bool = False
    templates: Path | None = None


def sheet(results: Sequence[Verification], style: Style) -> str:
    contents = _contents(results, style)
    return _typeset(
        "sheet",
        style,
        topics=contents.topics(),
        theorems=contents.theorems(),
        laws=appendix.laws(),
        notation=appendix.notation([result._outline for result in results]),
    )


def book(results: Sequence[Verification], style: Style) -> str:
    contents = _contents(results, style)
    return _typeset(
        "book", style, topics=contents.topics(illustrated=True), theorems=contents.theorems()
    )


def tables(chosen: Sequence[Table], digits: int, style: Style) -> str:
    return _typeset("tables", style, tables=chosen, digits=digits)


def review(
    documents: Sequence[Document], checked: Sequence[Checked], warnings: Sequence[str], style: Style
) -> str:
    return _typeset("review", style, warnings=list(warnings), **variables(documents, checked))


def _contents(results: Sequence[Verification], style: Style) -> Contents:
    titles = {e.id: e.title for e in library()} | {r.id: r.title for r in results}
    return Contents(results, titles, numbered=not style.fragment)


def _typeset(kind: str, style: Style, **own: Any) -> str:
    common = {
        "kind": kind,
        "title": _TITLES[kind] if style.title is None else style.title,
        **{name: getattr(style, name) for name in ("author", "date", "paper", "fragment")},
    }
    source = render(f"{kind}.{style.format}.jinja", common | own, style.templates)
    return with_fonts(source) if style.format == "html" and not style.fragment else source

"""Macros that a document does not define."""

import json

import pytest

TAIL = r"\newcommand{\tail}{\bar F}"


@pytest.mark.parametrize("name", ["a.tex", "a.md"])
def test_a_usual_macro_is_assumed_where_it_is_used(read, name):
    text = r"So $\E{X}^2 + \P(A) = \int x \d x$"
    (formula,) = (found := read(name, text)).formulas
    assert found.texts == [r"\mathbb{E}\left[X\right]^2+\mathbb{P}(A)=\intx\mathrm{d}x"]
    assert formula.assumed == (
        (text.index(r"\E"), r"\E means \mathbb{E}"),
        (text.index(r"\P"), r"\P means \mathbb{P}"),
        (text.index(r"\d"), r"\d means \mathrm{d}"),
    )


def test_an_authors_own_meaning_comes_first(read):
    found = read("a.tex", r"\def\E{e} $\E\P$", {"b.sty": r"\def\E{f}\def\P{p}"})
    assert (found.texts, found.assumed) == (["ep"], [r"\P means p, as in b.sty"])


def test_a_package_that_is_not_loaded_is_assumed(read):
    assert read("a.md", r"$\dv{f}{x}$").assumed == [r"\dv is that of the package physics"]


@pytest.mark.parametrize(
    "others",
    [
        {"style/m.sty": TAIL},
        {"ch/b.md": f"$${TAIL}$$", "m.tex": r"\def\tail{G}"},
        {"ch/b.ipynb": json.dumps({"cells": [{"cell_type": "markdown", "source": TAIL}]})},
        {"js/m.js": r'MathJax = {tex: {macros: {tail: "\\bar F"}}}'},
        {"m.tex": TAIL + "\n" + r"% \def\tail{G}", "n.md": "```\n\\def\\tail{G}\n```"},
    ],
)
def test_a_macro_is_taken_from_the_nearest_file_of_the_project(read, others):
    found = read("ch/a.md", r"$\tail$", others)
    assert found.texts == [r"\barF"]
    assert found.assumed[0].startswith(r"\tail means \bar F, as in ")


@pytest.mark.parametrize(
    ("use", "others"),
    [
        (r"\tail", {"b.tex": TAIL, "c.tex": r"\def\tail{G}"}),
        (r"\rate", {"b.tex": r"\def\rate{0.05}"}),
        (r"\epsilon", {"b.tex": r"\renewcommand{\epsilon}{e}"}),
        (r"\tail", {"_build/b.tex": TAIL, "../outside.tex": TAIL}),
    ],
    ids=["two meanings", "a figure", "a standard command", "outside the notes"],
)
def test_what_is_not_taken(read, use, others):
    assert read("a.tex", f"${use}$", others).texts == [use]

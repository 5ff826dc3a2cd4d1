"""The blocks of Markdown. Pandoc says, independently, which formulas a text has."""

import json
import re
import shutil
import subprocess
from itertools import count

import pytest

from symrisk.notes.documents.pieces import Break, Level

MARKERS = ["-", "*", "1.", "12)", "(3)", "a.", "b)", "(c)", "iv.", "(ix)", "A)", "B. ", "#.", "(@)"]
# Each @ is a formula of its own.
BLOCKS = [
    *(f"{marker:3} One @\n\n     Two @\n\n     Three @" for marker in MARKERS if len(marker) < 4),
    *(f"{marker} One @\n\n     Two @" for marker in MARKERS if len(marker) == 4),
    "- One\n\n    a. Two @\n\n        Three @\n\n    Four @",
    "1.  One @\n\n        code @\n\n    Two @",
    "Term @\n\n:   One @\n\n    Two @",
    "Term\n  ~ One @\n\n    Two @",
    "Text[^n].\n\n[^n]: One @\n\n    Two @",
    "Text^[One @].",
    "Text\n\n    code @\n\n    code @",
    "- ```r\n  code @\n  ```\n\nText @",
    "a)  ~~~\n    code @\n    ~~~\n\n    Text @",
    "````\n```\ncode @\n```\n````\n\n@",
    "``` {.r}\ncode @\n```",
    "> One @\n>\n> - Two @\n>\n> ```\n> code @\n> ```",
    "Title @\n=====\n\nText @",
    "@ first\n-----\n\nText @",
    "## Title @",
    "::: {.note}\nOne @\n\n::: inner\nTwo @\n:::\n:::",
    "| a | b |\n|---|---|\n| @ | @ |\n\n: Caption @",
    "| Line @\n|    line @",
    "Text `code @` and ``a ` @`` and [link @](a.html) and ![alt @](a.png){#f} here",
    "<!-- @ -->\n\n<div>\nText @\n</div>",
    "It costs $5 or $6. Text @",
    "* * *\n\nText @",
]


def numbered(text):
    """With formulas in place, and a name of its own for each footnote."""
    formulas, notes = count(), count()
    text = re.sub(r"@(?!\))", lambda _: f"$x_{{{next(formulas)}}} = y$", text)
    return re.sub(r"\^n]", lambda _: f"^n{next(notes) // 2}]", text)


def formulas_of(node):
    if isinstance(node, dict) and node.get("t") == "Math":
        return {"".join(node["c"][1].split())}
    parts = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return set().union(*map(formulas_of, parts))


@pytest.mark.skipif(not shutil.which("pandoc"), reason="Pandoc is not installed")
@pytest.mark.parametrize("first", BLOCKS)
def test_the_formulas_are_those_that_pandoc_finds(read, first):
    text = numbered("\n\nNext.\n\n".join(block for other in BLOCKS for block in (first, other)))
    tree = subprocess.run(["pandoc", "-t", "json"], input=text.encode(), capture_output=True)
    assert sorted(read("a.md", text).texts) == sorted(formulas_of(json.loads(tree.stdout)))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.md", "```{grid-item-card} Title\n:columns: 6\n$a=b$\n```"),
        ("a.md", "````{tab-set}\n```{tab-item} One\n$a=b$\n```\n````\n\n```\n$c=d$\n```"),
        ("a.md", "```{admonition} Why $a=b$\nText\n```"),
        ("a.md", "```{code-cell} ipython3\nprint('$c=d$')\n```\n$a=b$"),
        ("a.md", ":::{code-block} sh\necho $c=d$\n:::\n$a=b$"),
        ("a.md", "```{math} a=b\n```"),
        ("a.md", "```{math}\n---\nlabel: one\n---\na=b\n```"),
        ("a.md", '!!! note "Title"\n\n    Text\n\n    So $a=b$'),
        ("a.md", '=== "Tab"\n\n    So $a=b$'),
        ("a.md", '<script type="math/tex">a=b</script>'),
        ("a.md", "A stray <code>.\n\n$a=b$ and <code>$c=d$</code>"),
        ("a.md", "---\nSo $a=b$.\n\n---"),
        ("a.Rmd", "```{lemma, name='One'}\n$a=b$\n```\n```{python}\n'$c=d$'\n```"),
        ("a.qmd", "```{=html}\n<p>$a=b$</p>\n```"),
    ],
)
def test_the_text_of_a_block_is_read_and_its_code_is_not(read, name, text):
    found = read(name, text)
    assert (found.texts, found.warnings) == (["a=b"], [])


def test_a_blank_line_parts_the_equations_of_a_directive(read):
    rows = "\\begin{aligned}c\n\n&=d\\end{aligned}"
    found = read("a.md", f"```{{math}}\n:label: one\n\na=b\n\n{rows}\n```")
    assert found.texts == ["a=b", "".join(rows.split())]


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        ("One\n===\n\nText\n\nTwo\n---\nText", ["One", "Two"]),
        ("Text\n\n---\n\nText", []),
        ("$$\na\n==\nb\n$$", []),
        ("<h2 id='a'>One", ["One"]),
    ],
)
def test_headings(read, text, titles):
    breaks = [piece for piece in read("a.md", text).pieces if isinstance(piece, Break)]
    assert [each.title for each in breaks if each.level is Level.SECTION] == titles


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("ch/a.md", "```{include} ../parts/p.md\n```"),
        ("ch/a.md", "{% include_relative ../parts/p.md %}"),
        ("ch/a.md", '--8<-- "../parts/p.md"'),
        ("ch/a.qmd", "{{< include /parts/p.md >}}"),
        ("ch/a.Rmd", "```{r one, child = '../parts/p.md', echo=FALSE}\n```"),
        ("ch/a.Rmd", "`r knitr::knit_child('../parts/p.md')`"),
        ("ch/a.Rmd", "```{r child='gone.Rmd', eval=FALSE}\n```\n$a=b$"),
        ("ch/a.Rnw", "<<one, child='../parts/p.tex'>>=\n@\n"),
        ("ch/a.Rnw", "\\Sexpr{knit_child('../parts/p.tex')}"),
    ],
)
def test_an_included_file_is_read(read, name, text):
    found = read(name, text, {"parts/p.md": "$a=b$", "parts/p.tex": "$a=b$", "_quarto.yml": ""})
    assert (found.texts, found.warnings) == (["a=b"], [])


def test_the_cells_of_a_notebook_that_show_text(read):
    cells = [
        ("raw", "---\nheader-includes: \\def\\c{c}\n---"),
        ("markdown", "---\nNote: $a=b$\n\n---"),
        ("code", "%%latex\n$$\\c=d$$"),
        ("code", "label = '$e=f$'"),
    ]
    notebook = {"cells": [{"cell_type": kind, "source": text} for kind, text in cells]}
    assert read("a.ipynb", json.dumps(notebook)).texts == ["a=b", "c=d"]

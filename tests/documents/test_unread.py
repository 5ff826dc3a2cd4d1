"""What looks like mathematics and is not read gets a warning."""

import pytest

TWO = "$a = b + 1$ and $c = d$"


@pytest.mark.parametrize(
    ("name", "text", "where"),
    [
        ("a.tex", "\\begin{eqs}\nx^2 &= y \\\\\n1+1 &= 2\\end{eqs}", "in the environment eqs"),
        ("a.tex", "\\be\n\\frac12 = y \\ee\n\n\\be \\alpha \\le 1 \\ee", "outside math mode"),
        ("a.tex", f"\\iffalse\n{TWO}", r"in a branch that has no \fi"),
        ("a.tex", f"\\iffalse\\ifodder x\\fi\n{TWO}\\fi", r"depends on what \ifodder is"),
        ("a.tex", f"\\begin{{comment}}\n{TWO}", "comment, which is never closed"),
        ("a.tex", f"\\begin{{tikzpicture}}\n{TWO}\\end{{tikzpicture}}", "environment tikzpicture"),
        ("a.tex", f"\\begin{{center}}\n[{TWO}]\\end{{center}}", "in the options of center"),
        ("a.tex", f"\n\\texttt{{{TWO}}}", r"within \texttt"),
        ("a.md", f"Text\n\n    So {TWO}", "taken for code"),
        ("a.Rmd", f"```{{mybox}}\n{TWO}\n```", "in a block of the kind mybox"),
        ("a.Rmd", f"```{{r}}\n#| fig-cap: {TWO}\n```", "in the caption of a chunk"),
        ("a.md", "```{eval-rst}\n:math:`a = b`, :math:`c = d`\n```", "of the kind eval-rst"),
        ("a.md", f"---\nabstract: {TWO}\n---\n", "in the YAML header"),
        ("a.md", f"\n% {TWO}", "in a line that begins with %"),
        ("a.md", "\nx^2 = y$\n\nand \\sum_k k = 3", "outside dollar signs"),
    ],
)
def test_it_is_counted_and_named(read, name, text, where):
    (warning,) = read(name, text).warnings
    assert "what seem to be 2 formulas" in warning
    assert where in warning
    assert f"{name}:{2 + ('code' in where)}:" in warning


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.tex", rf"\iffalse {TWO} \fi \begin{{verbatim}}{TWO}\end{{verbatim}} % {TWO}"),
        ("a.tex", r"\begin{box}[left=2mm, top=-1mm] A mean of n = 3 claims. \end{box}"),
        ("a.md", f"```\n{TWO}\n```\n<!-- {TWO} -->\n`{TWO}`"),
        ("a.md", 'Code:\n\n    df$x = df$y + 1\n    echo $a = $b\n\n<a href="x-y">z</a>'),
    ],
)
def test_what_is_certainly_no_formula_gets_none(read, name, text):
    assert read(name, text).warnings == []


@pytest.mark.parametrize(
    ("name", "text", "markup"),
    [
        ("a.typ", "$ 1/2 = 0.5 $", "Typst"),
        ("a.txt", "#set page(width: 9cm)\n$ 1/2 = 0.5 $", "Typst"),
        ("a.rst", ".. math:: a = b", "reStructuredText"),
        ("a.adoc", "stem:[a = b]", "AsciiDoc"),
        ("a.html", r"<p>\(a &lt; b\)</p>", "HTML"),
    ],
)
def test_other_markup_is_refused_by_name(read, name, text, markup):
    found = read(name, text)
    assert found.texts == []
    assert f"{name}: this is {markup}, which symrisk does not read" in found.warnings[0]


def test_other_markup_in_a_folder_is_named_too(read):
    found = read("a.md", "$a$", {"b.typ": "$b$", "a.html": "<p>$a$</p>"}, given=".")
    assert found.texts == ["a"]
    assert ["b.typ: this is Typst" in warning for warning in found.warnings] == [True]

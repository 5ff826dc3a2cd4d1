"""A review shows the notes as they were printed, and nothing in them acts."""

import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

from symrisk.notes.documents.shelf import Shelf
from symrisk.notes.examine.evidence import Examined, Repair
from symrisk.notes.prose.binder import Entry
from symrisk.notes.prose.passage import read_passage
from symrisk.notes.results import Checked
from symrisk.notes.scheduler import check
from symrisk.report.documents import Style, review

NOTES = r"""\documentclass{article}
\newcommand{\sq}[1]{\left(#1\right)^2}
\begin{document}
Let $x > 0$. Then
\begin{align*}
\sq{x + 1} &= x^2 + 2x + 1 \\
           &= x(x + 7) + 5 \\
           &= x^2 + 2x + 1.
\end{align*}
Hence $\frac{x}{2} + \frac{x}{2} = x$, and $Q(x) + W(x) = 3x + V(x)$.
\end{document}
"""
HOSTILE = r"""
$x \input{secret} = \immediate\write18{touch made} y$ and $a^^5cinput{secret} = b$.

$\text{<script>window.acted = 1</script>} = \text{<img src=x onerror="window.acted = 1">}$

$\href{javascript:window.acted=1}{x} = \csname input\endcsname{secret} \catcode`\%=12$

$$\text{\input{secret} ]]> </math> } = \operatorname{\input{secret}} \end{document}$$

<!-- symrisk: ignore \input{secret} <script>window.acted = 1</script> -->
$1 + 1 = 3$
"""
TITLE = r"\input{secret} </title><script>window.acted = 1</script> 100% & #1 ^^5c << 1 >> ж"


def test_errata_come_first_with_the_macros_expanded(run, pdflatex):
    Path("notes.tex").write_text(NOTES)
    status, out, _ = run("report", "review", "notes.tex", "-o", "review.tex")
    source = Path("review.tex").read_text()
    assert (status, "1 finding" in out) == (1, True)
    order = ["Errata", "notes.tex:7:13", "x(x + 7) + 5", "neither", "At $x = ", "Not decided"]
    assert (places := [source.index(part) for part in order]) == sorted(places)
    assert r"\left( x + 1 \right)^{2}" in source
    pdflatex(source)


def test_a_repair_and_its_sources_are_typeset(run):
    Path("notes.tex").write_text(NOTES)
    documents = Shelf().documents(["notes.tex"])
    checked = check(documents, jobs=1)
    n = next(n for n, each in enumerate(checked) if each.verdict == "refuted")
    ground = Entry(None, checked[0].step.sentence, checked[0].step.chain, (0, 0))
    examined = checked[n].examined
    failure = replace(examined.failure, repair=Repair("right", r"\sq{1 + x}"))
    checked[n] = replace(checked[n], examined=replace(examined, failure=failure), grounds=(ground,))
    source = review(documents, checked, [], Style())
    assert r"&= \left( 1 + x \right)^{2}" in source
    assert "It uses $x > 0$, from line 4." in source


def test_the_reader_can_filter_by_verdict(run, chromium):
    Path("notes.tex").write_text(NOTES)
    run("report", "review", "notes.tex", "-o", "review.html")
    before, after, height = chromium(
        Path("review.html").read_text("utf-8"),
        """const shown = () => all(".step").filter(step => step.offsetHeight)
            .map(step => step.querySelector(".verdict").lastChild.textContent.trim());
        const before = shown();
        const [above, below] = [...all("mfrac")[0].children].map(e => e.getBoundingClientRect().y);
        all("#show-proved, #show-skipped").forEach(box => box.click());
        return [before, shown(), below - above];""",
    )
    assert before == ["skipped", "proved", "refuted", "refuted", "proved", "undecided"]
    assert after == ["refuted", "refuted", "undecided"]
    assert height > 5  # the fraction is typeset


def test_notes_do_not_act_in_latex(run, pdflatex, tmp_path):
    Path("secret.tex").write_text(r"\errmessage{it was read}")
    Path("a_b#$%{.md").write_text(HOSTILE)
    run("report", "review", "a_b#$%{.md", "-o", "out.tex", "--title", TITLE, "--author", TITLE)
    source = Path("out.tex").read_text("utf-8")
    assert not re.search(r"\\(input|write|immediate|csname|catcode|href)\b|\^\^", source)
    assert source.count(r"\end{document}") == 1
    pdflatex(source, tmp_path)


def test_notes_do_not_act_in_html(run, chromium):
    Path("notes.md").write_text(HOSTILE)
    run("report", "review", "notes.md", "-o", "out.html", "--title", TITLE, "--author", TITLE)
    acted, foreign, title, text = chromium(
        Path("out.html").read_text("utf-8"),
        """return [window.acted ?? 0, all("article :is(script, img, a[href^=java])").length,
            document.title, document.body.innerText.replaceAll("\\u00a0", " ")];""",
    )
    assert (acted, foreign, title) == (0, 0, TITLE)
    assert 'onerror="window.acted = 1">' in text


def test_any_jumble_of_signs_compiles_within_the_margins(run, pdflatex):
    signs = (
        r"x 12 + - ^ _ ' { } {x} ( ) [ ] | & \\ # ~ * é ж ² √ ≤ \frac \sqrt \sqrt[ \left( \right) "
        r"\left. \big \Bigg| \sum \int \lim \limits \hat \mathbb \mathbf \text \text{a~b} \over "
        r"\begin{cases} \end{cases} \begin{pmatrix} \end{pmatrix} \underbrace \overset \substack "
        r"\quad \, \unknown \operatorname \not \binom \xrightarrow \color \alpha \log \middle"
    )
    chance = random.Random(0)

    def member():
        return " ".join(chance.choices(signs.split(), k=chance.choice([2, 4, 8, 16, 120])))

    formulas = [f"$$a {member()} = b {member()} $$" for _ in range(120)]
    formulas += [f"$${'x' * 400} = \\frac{{{'y + ' * 90}1}}{{2}} + {'9' * 300}$$"]
    Path("notes.md").write_text("\n\n".join(formulas), "utf-8")
    documents = Shelf().documents(["notes.md"])
    checked = [
        Checked(step, Examined("undecided", member())) for step in read_passage(documents[0]).steps
    ]
    assert len(checked) > 40
    pdflatex(review(documents, checked, documents[0].warnings, Style()))


@pytest.mark.parametrize("name", ["main.tex", "macros.tex"])
def test_a_review_never_replaces_a_note(run, name):
    Path("main.tex").write_text(r"\documentclass{article}\input{macros} $1 + 1 = 2$")
    Path("macros.tex").write_text(r"\newcommand{\R}{r}")
    before = Path(name).read_text()
    status, _, err = run("report", "review", "main.tex", "-o", name)
    assert (status, Path(name).read_text()) == (2, before)
    assert "one of the notes" in err


def test_a_review_in_the_folder_is_not_reviewed(run):
    Path("notes.md").write_text("Hence $1 + 1 = 2$.")
    assert run("report", "review", ".", "-o", "review.tex")[0] == 0
    first = Path("review.tex").read_bytes()
    assert run("report", "review", ".", "-o", "review.tex")[0] == 0
    assert Path("review.tex").read_bytes() == first


def test_a_source_in_words_is_not_typeset_as_a_formula(tmp_path):
    note = (
        "Let $X$ and $Y$ be independent.\nThen $Var(X + Y) = Cov(X + Y, X + Y) = Var(X) - Var(Y)$."
    )
    (tmp_path / "a.md").write_text(note, "utf-8")
    documents = Shelf().documents([str(tmp_path / "a.md")])
    source = review(documents, check(documents, jobs=1), [], Style())
    assert "It uses what line 1 says in words." in source

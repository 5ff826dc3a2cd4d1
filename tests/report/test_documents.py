"""The sheet, the book and the tables, and what a user can make of them."""

import json
import math
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from symrisk.report import appendix, chains, drawing, entries, output, review, tables
from symrisk.report.rendering import BUILT_IN


def made(run, *arguments, to="out.tex"):
    status, _, err = run("report", *arguments, "-o", to)
    assert (status, err) == (0, "")
    return Path(to).read_text("utf-8")


def test_an_entry_of_the_book_has_all_its_parts(run):
    source = made(run, "book", "mine.py")
    for part in ("A square", "proved", r"\alpha > x", "multiply out", "the mixed term is missing"):
        assert part in source
    assert r"Multiply out $(x + \alpha)^{2}$, a term" in source
    example = r"For \$\\alpha = (\S+)\$ and \$x = (\S+)\$,.*\\approx (\S+)"
    a, x, value = map(float, re.search(example, source, re.DOTALL).groups())
    assert a > x > 0
    assert value == float(f"{(x + a) ** 2 * math.exp(-x):.6g}")


def test_the_checker_confirms_the_book_and_would_catch_a_misprint(run):
    def verdicts(source):
        Path("out.tex").write_text(source, "utf-8")
        steps = json.loads(run("check", "out.tex", "--format", "json", "--jobs", "1")[1])["steps"]
        return [step["verdict"] for step in steps if "e^{" in step["left"]]

    source = made(run, "book", "mine.py")
    result, step, pitfall, *example = verdicts(source)
    assert (result, step, pitfall, example[-1]) == ("proved", "proved", "skipped", "tested")
    assert verdicts(source.replace(r"2\alpha x", r"3\alpha x"))[0] == "refuted"


def test_title_author_and_letter_paper(run, pdflatex):
    flags = "--title", "Exam & key", "--author", "É. Borel", "--date", "May", "--paper", "letter"
    source = made(run, "sheet", "mine.py", *flags)
    assert all(part in source for part in (r"Exam \& key", "É. Borel, May", "letterpaper"))
    assert "Negative binomial" in source
    assert "the probability of ruin" not in source  # the key is for the signs on this sheet
    pdflatex(source)


def test_fragments_go_into_plain_notes_side_by_side(run, pdflatex, tmp_path):
    Path("notes.md").write_text("Hence $1 + 1 = 2$.")
    targets = {"sheet": "mine.py", "book": "frechet-limit/lomax", "review": "notes.md"}
    for kind, target in (targets | {"tables": "ruin-laplace/erlang"}).items():
        assert "documentclass" not in made(run, kind, target, "--fragment", to=f"my{kind}.tex")
    packages = re.search(r"% (\\usepackage.*)", Path("mybook.tex").read_text("utf-8"))[1]
    body = r"\input{mysheet}\input{mybook}\input{mybook}\input{mytables}\input{myreview}"
    pdflatex(
        rf"\documentclass{{article}}{packages}\begin{{document}}{body}\end{{document}}", tmp_path
    )
    assert run("report", "sheet", "mine.py", "--fragment", "-o", "part.pdf")[0] == 2


def test_a_preamble_of_ones_own_can_load_files_beside_it(run, pdflatex):
    Path("look").mkdir()
    Path("look/preamble.tex").write_text(r"\usepackage{faculty} % << stays >>")
    Path("look/faculty.sty").write_text(r"\typeout{the faculty's style}")
    source = made(run, "book", "mine.py", "--templates", "look")
    assert "<< stays >>" in source
    assert "the faculty's style" in pdflatex(source, Path("look"))


def test_a_template_can_extend_the_built_in_one(run):
    Path("look").mkdir()
    Path("look/sheet.tex.jinja").write_text(
        '<% extends "symrisk/sheet.tex.jinja" %><% block body %>'
        "<< topics[0].entries[0].results[0].formula >>; << title >><% endblock %>"
    )
    source = made(run, "sheet", "mine.py", "--templates", "look", "--title", "5%")
    assert r"(x + \alpha)^{2}e^{-x} = \frac{x^{2} + 2\alpha x + \alpha^{2}}{e^{x}}; 5\%" in source


@pytest.mark.parametrize(
    ("name", "template", "message"),
    [
        ("sheet.tex.jinja", "\n<< titel >>", "sheet.tex.jinja:2: 'titel' is undefined"),
        ("sheet.tex.jinja", "<% for %>", "sheet.tex.jinja:1: "),
        ("sheet.tex.jinja", "<< title.__class__ >>", "unsafe"),
        ("sheet.tex.jinja", '<% include "../mine.py" %>', "there is no template"),
        ("shet.tex.jinja", "", "has none of"),
    ],
)
def test_a_faulty_template_is_an_error_with_its_place(run, name, template, message):
    Path("look").mkdir()
    Path("look", name).write_text(template)
    status, out, err = run("report", "sheet", "mine.py", "--templates", "look", "-o", "out.tex")
    assert (status, out, Path("out.tex").exists()) == (2, "", False)
    assert message in err


@pytest.mark.parametrize(
    ("preamble", "message"),
    [(r"\def\again{\again}\again", "did not finish"), (r"\nosuch", "Undefined control sequence")],
)
def test_if_tex_fails_the_old_pdf_and_the_latex_are_kept(
    run, pdflatex, monkeypatch, preamble, message
):
    monkeypatch.setattr(output, "SECONDS_FOR_TEX", 1 if "again" in preamble else 100)
    Path("preamble.tex").write_text(preamble)
    Path("out.pdf").write_text("last week's")
    status, _, err = run("report", "book", "mine.py", "--templates", ".", "-o", "out.pdf")
    assert (status, Path("out.pdf").read_text()) == (2, "last week's")
    assert message in err
    assert preamble in Path("out.tex").read_text("utf-8")


def test_tex_runs_without_shell_escape(pdflatex):
    state = r"\typeout{escape is \the\pdfshellescape}"
    assert "escape is 0" in pdflatex(
        rf"\documentclass{{article}}\begin{{document}}{state}x\end{{document}}"
    )


def test_another_process_gives_the_same_bytes(run):
    source = made(run, "book", "frechet-limit/lomax", "mine.py")
    command = [
        sys.executable,
        *["-m", "symrisk", "report", "book", "frechet-limit/lomax", "mine.py", "-o", "b.tex"],
    ]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": "7"})
    assert Path("b.tex").read_text("utf-8") == source


def test_the_command_under_a_table_gives_its_values(run):
    for table in tables.tables((), 8):
        _, *arguments = shlex.split(" ".join(line.rstrip("\\") for line in table.command))
        printed = run(*arguments)[1].splitlines()[1:]
        assert [line.split()[-1] for line in printed] == [row.text for row in table.rows]
        assert {len(row.at) + 1 for row in table.rows} == {len(table.columns)}


def test_a_result_without_a_listed_table_gets_one_of_its_own(run):
    (table,) = tables.tables(["mine.py"], 10, jobs=1)
    _, *arguments = shlex.split(" ".join(line.removesuffix("\\") for line in table.command))
    rows = [line.split() for line in run(*arguments)[1].splitlines()[1:]]
    assert [value for _, value in rows] == [row.text for row in table.rows]
    a = float(re.search(r"alpha=(\S+)", " ".join(arguments))[1])
    for x, value in (map(float, row) for row in rows):
        assert a > x > 0
        assert value == pytest.approx((x + a) ** 2 * math.exp(-x), rel=1e-9)


def test_the_most_digits_fit_a_line(run, pdflatex):
    source = made(run, "tables", "ruin-laplace/exponential-ode", "--digits", "50")
    assert r"0.90909 \; 09090" in source  # ψ(0) = 1/1.1
    pdflatex(source)
    assert run("report", "tables", "--digits", "51", "-o", "out.tex")[0] == 2


@pytest.mark.parametrize("kind", ["sheet", "book", "tables"])
def test_a_page_stands_alone_and_fits_its_window(run, chromium, kind):
    page = made(run, kind, "frechet-limit/lomax", "frechet-limit/burr", to="out.html")
    assert not re.search(r"https?:|<script|<link|src=", page)
    formulas, fonts, spilling, dead_links = chromium(
        page,
        """return [all("math").filter(formula => formula.getBoundingClientRect().width).length,
            [...document.fonts].map(font => font.status),
            all("html, .wide").filter(box => box.scrollWidth > box.clientWidth + 1).length,
            all("a").filter(link => !document.querySelector(link.hash)).length];""",
    )
    assert formulas > 5
    assert (set(fonts), spilling, dead_links) == ({"loaded"}, 0, 0)


def test_the_manual_names_every_template_and_every_variable():
    manual = (Path(__file__).parents[2] / "docs/templates.md").read_text("utf-8")
    named = set(re.findall(r"[\w.]+", " ".join(re.findall("`([^`\n]+)`", manual))))
    fields = {
        field
        for module in (appendix, chains, drawing, entries, review, tables)
        for kind in vars(module).values()
        if getattr(kind, "__module__", "") == module.__name__
        for field in getattr(kind, "__dataclass_fields__", ())
    }
    assert fields | {path.name for path in BUILT_IN.iterdir()} <= named

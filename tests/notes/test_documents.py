"""Which steps are found in each kind of file, and where. No verdict is needed for that."""

import json

import pytest

from symrisk.errors import SymriskError
from symrisk.notes.documents.pieces import Break, Level
from symrisk.notes.documents.shelf import Shelf
from symrisk.notes.prose.passage import read_passage


def write(folder, files):
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())


def read(*paths, **options):
    shelf = Shelf(**options)
    documents = shelf.documents([str(path) for path in paths])
    steps = [step for document in documents for step in read_passage(document).steps]
    return steps, shelf.refusals + [w for document in documents for w in document.warnings]


def written(steps):
    return ["".join(f"{s.left.text}{s.relation}{s.right.text}".split()) for s in steps]


@pytest.fixture
def steps_in(tmp_path):
    def run(text, name="notes.tex"):
        write(tmp_path, {name: text})
        return read(tmp_path / name)[0]

    return run


def environment(name, body, argument=""):
    return rf"\begin{{{name}}}{argument} {body} \end{{{name}}}"


CHAINS = [
    "$a = b = c$",
    "$$a = b = c$$",
    r"\(a = b = c\)",
    r"\[a = b = c\]",
    "$$a = b$$\n\n$$= c$$",
    "$a = b$ $= c$",
    *(environment(name, "a = b = c") for name in ("equation", "equation*", "displaymath")),
    *(environment(name, r"a &= b \\ &= c") for name in ("align", "align*", "flalign")),
    environment("alignat", r"a &= b &&\text{by parts} \\ &= c", "{2}"),
    environment("gather", r"a = b \\ = c"),
    environment("multline", r"a = b = \\ c"),
    environment("multline*", r"a = b = \\ = c"),
    environment("eqnarray", r"a &=& b \nonumber \\[2mm] &=& c"),
    environment("equation", environment("split", r"a &= b \\ &= c")),
    "$$" + environment("aligned", r"a &= b \\ &= c", "[t]") + "$$",
    "$$" + environment("array", r"a &=& b \\ &=& c", "{rcl}") + "$$",
    environment("align", r"a &= b \label{eq:b=2} \tag{1=1} \\ &= c."),
    environment("align", r"a &= b \\ \intertext{and by symmetry} &= c"),
    environment("align", "a &= b % = d\n \\\\ &= c"),
    environment("align", r"a &= b \quad (1.2) \\ &= c"),
    environment("equation", r"(\#eq:sum) a = b = c"),
]


@pytest.mark.parametrize("name", ["notes.tex", "notes.md"])
@pytest.mark.parametrize("text", CHAINS)
def test_a_chain_is_followed(steps_in, text, name):
    assert written(steps_in(text, name)) == ["a=b", "b=c"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"a = b \text{ and } c = d", ["a=b", "c=d"]),
        (r"a = b \quad c = d", ["a=b", "c=d"]),
        (r"a = b, c = d", ["a=b", "c=d"]),
        (r"a = b \qquad -c = d", ["a=b", "-c=d"]),
        (r"a = b \implies c = d", ["a=b", "c=d"]),
        (r"a = \quad b \quad + c", [r"a=b\quad+c"]),
        (r"a &= b & c &= d \\ &= e & &= f", ["a=b", "c=d", "b=e", "d=f"]),
        (r"a &= b \\ c &= d", ["a=b", "c=d"]),
        (r"a &= b \\ -c &= d", ["a=b", "-c=d"]),
        (r"a &= b \\ &\quad - c \\ &= d", [r"a=b\\&\quad-c", r"b\\&\quad-c=d"]),
        (r"a &= \left(b \right. \\ &\left. + c\right)", [r"a=\left(b\right.\\&\left.+c\right)"]),
        (r"P(X = 1) = p", ["P(X=1)=p"]),
        (r"a = \underbrace{b}_{= c}", [r"a=\underbrace{b}_{=c}", "b=c"]),
        (r"\boxed{a = b}", ["a=b"]),
        (r"a &= (b \\ &= c = d", ["a=(b", "(b=c", "c=d"]),
    ],
)
def test_rows_fall_into_statements(steps_in, text, expected):
    assert written(steps_in(environment("align", text))) == expected


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.md", "```math\na = b\n```"),
        ("a.md", "```{math}\n:label: first\na = b\n```"),
        ("a.md", ":::{math}\na = b\n:::"),
        ("a.md", "See {math}`a = b`."),
        ("a.md", "See $`a = b`$."),
        ("a.md", "```{note}\n$a = b$\n```\n\n```\n$c = d$\n```"),
        ("a.md", "> $$\n> a\n> = b\n> $$"),
        ("a.md", "So $a$ = $b$."),
        ("a.md", "- a list\n\n    with $a = b$"),
        ("a.md", "Spaces: $ a = b $."),
        ("a.md", "$$\n\\begin{aligned}\na\n\n&= b\n\\end{aligned}\n$$"),
        ("a.MD", "$a = b$"),
        ("a.qmd", "$$a = b$$ {#eq-one}"),
        ("a.Rmd", "```{r}\ndf$x = df$y\n```\n`r df$x` and `df$y = 1` and $a = b$"),
        ("a.txt", "Plain text with $a = b$."),
        ("a.txt", "\\section{One}\n% $c = d$\n$a = b$"),
        ("a.Rnw", "<<setup>>=\ndf$x = df$y\n@\n\\Sexpr{df$x} $a = b$"),
        ("a.TEX", r"\begin{frame}{Title}\pause $\alert<2>{a = b}$\end{frame}"),
        ("é t é.tex", "$a = b$"),
        # What is no mathematics
        ("a.md", "It costs $5 and x = $6, or US$7. Still $a = b$."),
        ("a.md", "Between 5$ and x = 6$ it pays.\n\n$a = b$"),
        ("a.md", r"Pay \$5 = \$6. $a = b$"),
        ("a.md", "<!-- $c = d$\n\n$e = f$ -->\n$a = b$"),
        ("a.md", "Code:\n\n    x$y = z$w\n\n$a = b$"),
        ("a.md", "~~~sh\necho $x = $y\n~~~\n$a = b$"),
        ("a.md", "<script>$(x = y)$</script> $a = b$"),
        ("a.md", "A stray $ sign.\n\n$a = b$"),
        ("a.md", "A stray $$ pair.\n\n$$a = b$$"),
        ("a.tex", "A stray $ sign.\n\n$a = b$"),
        ("a.tex", r"Pay \$5 = \$6, 5\% more. $a = b$ % $c = d$"),
        ("a.tex", r"\verb|$c = d$| \lstinline{x$y} \url{a%b$c} $a = b$"),
        ("a.tex", environment("verbatim", "$c = d$ %") + " $a = b$"),
        ("a.tex", environment("lstlisting", "df$x = df$y", "[language=R]") + " $a = b$"),
        ("a.tex", environment("comment", "$c = d$") + " $a = b$"),
        ("a.tex", r"\iffalse $c \iff d = e$ \ifx a b \fi $c = d$ \else $a = b$ \fi"),
        ("a.tex", environment("document", "$a = b$") + " $c = d$"),
    ],
)
def test_only_the_mathematics_is_read(steps_in, name, text):
    assert written(steps_in(text, name)) == ["a=b"]


def tree_of(steps_in, member):
    return steps_in(f"${member} = 0$", "plain.tex")[0].left.tree


@pytest.mark.parametrize(
    ("definition", "use", "meaning"),
    [
        (r"\newcommand{\half}[1]{\frac{#1}{2}}", r"\half{x+1}", r"\frac{x+1}{2}"),
        (r"\newcommand*\pow[2][2]{#2^{#1}}", r"\pow{x} + \pow[3]y", "x^2 + y^3"),
        (r"\newcommand{\k}{1} \renewcommand{\k}{2} \providecommand{\k}{3}", r"\k", "2"),
        (r"\DeclareRobustCommand{\k}{7}", r"\k", "7"),
        (r"\NewDocumentCommand{\rt}{O{2} m}{\sqrt[#1]{#2}}", r"\rt{x}", r"\sqrt[2]{x}"),
        (r"\def\ratio#1#2{#1/#2}", r"\ratio ab", "a/b"),
        (r"\def\a{1} \let\b\a \def\a{2}", r"\a + \b", "2 + 1"),
        (r"\let\old=\ln \renewcommand{\ln}{2\old}", r"\ln x", r"2\ln x"),
        (r"\DeclareMathOperator*{\Exs}{exp}", r"\Exs(x)", r"\exp(x)"),
        (r"\DeclarePairedDelimiter\fl{\lfloor}{\rfloor}", r"\fl*{x} \fl[\big]{y}", "⌊x⌋⌊y⌋"),
        (r"\newcommand{\red}{\textcolor{red}}", r"\red{x}", "x"),
        (r"\newcommand{\mk}[1]{\newcommand{#1}[1]{##1^2}} \mk\sq", r"\sq{y}", "y^2"),
    ],
)
@pytest.mark.parametrize("name", ["notes.tex", "notes.md"])
def test_a_macro_means_its_body(steps_in, definition, use, meaning, name):
    (step,) = steps_in(f"{definition}\n\n${use} = 0$", name)
    assert step.left.tree is not None
    assert step.left.tree == tree_of(steps_in, meaning)
    assert step.left.text == use


@pytest.mark.parametrize(
    "text",
    [
        r"\newcommand{\be}{\begin{equation}}\newcommand{\ee}{\end{equation}} \be a = b \ee",
        r"\def\bal#1{\begin{align}#1\end{align}} \bal{a &= b}",
        r"\newenvironment{calc}{\begin{align*}}{\end{align*}} \begin{calc} a &= b \end{calc}",
        r"\newcommand{\disp}[1]{\[#1\]} \disp{a = b}",
    ],
)
@pytest.mark.parametrize("name", ["notes.tex", "notes.md"])
def test_a_macro_may_open_a_formula(steps_in, text, name):
    (step,) = steps_in(text, name)
    assert written([step]) == ["a=b"]
    assert step.place.column == text.rindex("=") + 1


@pytest.mark.parametrize(
    "header",
    [
        "---\nheader-includes:\n  - \\newcommand{\\two}{2}\n---",
        '---\nheader-includes:\n  - "\\\\newcommand{\\\\two}{2}"\n---',
        "---\nmath:\n  '\\two': '2'\n---",
        "---\noutput:\n  includes:\n    in_header: macros.tex\n---",
        "$$\\newcommand{\\two}{2}$$",
        "{{< include _macros.qmd >}}",
    ],
)
def test_macros_at_the_head_of_markdown(tmp_path, steps_in, header):
    write(tmp_path, {"macros.tex": r"\def\two{2}", "_macros.qmd": r"$\def\two{2}$"})
    (step,) = steps_in(header + "\n\n$\\two = 0$", "notes.qmd")
    assert step.left.tree == tree_of(steps_in, "2")


MACRO, USE = r"\newcommand{\two}{2}", "\n$\\two = 0$"


def main(preamble, body):
    return "\\documentclass{book}\n" + preamble + environment("document", body)


@pytest.mark.parametrize(
    ("files", "given"),
    [
        ({"main.tex": main(r"\input{m}", r"\include{ch}"), "m.tex": MACRO}, "main.tex"),
        ({"main.tex": main(r"\input m.tex ", r"\input{ch.tex}"), "m.tex": MACRO}, "main.tex"),
        ({"main.tex": main(r"\usepackage{url,m}", r"\subfile{ch}"), "m.sty": MACRO}, "main.tex"),
        ({"main.tex": main(MACRO, r"\include{ch} \def\two{3}")}, "ch.tex"),
        ({"main.tex": main(MACRO, r"\include{ch}")}, "."),
    ],
)
def test_macros_and_chapters_arrive_through_includes(tmp_path, steps_in, files, given):
    write(tmp_path / "course", {**files, "ch.tex": USE})
    (step,), warnings = read(tmp_path / "course" / given)
    assert (step.place.path, step.place.line) == (str(tmp_path / "course" / "ch.tex"), 2)
    assert step.left.tree == tree_of(steps_in, "2")
    assert warnings == []


@pytest.mark.parametrize(
    "first_line", ["% !TEX root = ../main.tex", r"\documentclass[../main.tex]{subfiles}", ""]
)
def test_a_chapter_finds_its_main_file_above(tmp_path, steps_in, first_line):
    write(
        tmp_path, {"main.tex": main(MACRO, r"\input{parts/ch}"), "parts/ch.tex": first_line + USE}
    )
    (step,), _ = read(tmp_path / "parts" / "ch.tex")
    assert step.left.tree == tree_of(steps_in, "2")


SCRIPT = '<script>MathJax = {tex: {macros: {one: "1", two: ["{#1}", 1, "2"]}}};</script>'


@pytest.mark.parametrize(
    ("files", "given"),
    [
        ({"index.Rmd": "```{r, child='m.Rmd'}\n```", "m.Rmd": MACRO}, "ch.Rmd"),
        ({"index.Rmd": '```{r child=c("a.md", "m n.Rmd")}\n```', "m n.Rmd": MACRO}, "ch.Rmd"),
        ({"index.qmd": "```{r}\n#| child: _m.qmd\n```", "_m.qmd": MACRO}, "ch.qmd"),
        ({"_config.yml": "a:\n  tex:\n    macros:\n      two: ['2', 0]"}, "part/ch.md"),
        ({"myst.yml": "project:\n  math:\n    '\\two':\n      macro: '2'"}, "part/ch.md"),
        ({"conf.py": "mathjax3_config = {'tex': {'macros': {'two': r'2'}}}"}, "ch.md"),
        ({"_quarto.yml": "format:\n  include-in-header: [m.tex]", "m.tex": MACRO}, "part/ch.qmd"),
        ({"_quarto.yml": f"include-in-header:\n  - text: |\n      {SCRIPT}"}, "ch.qmd"),
        ({"_output.yml": "a:\n  includes:\n    in_header: m.html", "m.html": SCRIPT}, "ch.Rmd"),
        ({"mkdocs.yml": "extra_javascript: [m.js]", "docs/m.js": SCRIPT}, "docs/ch.md"),
    ],
)
def test_a_book_lends_its_macros_to_a_chapter(tmp_path, steps_in, files, given):
    write(tmp_path / "book", {**files, given: USE})
    (step,), warnings = read(tmp_path / "book" / given)
    assert step.left.tree == tree_of(steps_in, "2")
    assert (step.formula.assumed, warnings) == ((), [])


@pytest.mark.parametrize("given", ["a.tex", "."])
def test_a_subfile_may_take_its_class_from_a_header(tmp_path, steps_in, given):
    files = {
        "book.tex": main(MACRO, r"\subfile{a}"),
        "top.tex": r"\documentclass[book]{subfiles}",
        "a.tex": r"\input{top}" + environment("document", USE),
    }
    write(tmp_path / "course", files)
    (step,), _ = read(tmp_path / "course" / given)
    assert step.left.tree == tree_of(steps_in, "2")
    assert step.formula.assumed == ()


def test_a_part_is_read_once_though_its_name_comes_first(tmp_path):
    write(tmp_path, {"a.qmd": "$a = b$", "z.qmd": "{{< include a.qmd >}}"})
    assert written(read(tmp_path)[0]) == ["a=b"]


@pytest.mark.parametrize(
    "table",
    [
        environment("tabular", "$a = b$", "[t]{>{$}r<{$}@{${}={}$}l}"),
        environment("tabularx", "$a = b$", r"{\textwidth}{>{$}X<{$}}"),
        r"\newcolumntype{L}[1]{>{$}p{#1}<{$}} \multicolumn{2}{>{$}c<{$}}{$a = b$}",
    ],
)
def test_a_column_specification_is_no_formula(steps_in, table):
    assert written(steps_in(table)) == ["a=b"]


def test_a_brace_that_swallows_the_document_is_named(tmp_path):
    write(tmp_path, {"a.tex": "$a = b$\n\\newcommand{\\half}{\\frac{1}{2}\n$c = d$"})
    steps, warnings = read(tmp_path / "a.tex")
    assert written(steps) == ["a=b"]
    assert "a.tex:2:19: this brace is never closed" in warnings[0]


def test_a_missing_include_and_a_cycle_are_warnings(tmp_path):
    write(tmp_path, {"a.tex": r"\input{gone} \input{b} $a = b$", "b.tex": r"\input{a} $c = d$"})
    steps, warnings = read(tmp_path / "a.tex")
    assert written(steps) == ["c=d", "a=b"]
    assert "a.tex:1:1: the included file gone is not found" in warnings[0]
    assert "includes itself" in warnings[1]


@pytest.mark.parametrize(
    "text", [r"\input{../private}", r"\input{PARENT/private.tex}", "% !TEX root = ../private.tex"]
)
def test_includes_stay_in_the_project_unless_allowed(tmp_path, text):
    text = text.replace("PARENT", tmp_path.as_posix()) + USE
    write(tmp_path, {"private.tex": MACRO, "course/a.tex": text})
    (step,), warnings = read(tmp_path / "course" / "a.tex")
    assert step.left.tree is None
    assert "outside the project's folder" in warnings[0]
    (step,), warnings = read(tmp_path / "course" / "a.tex", allowed=[tmp_path.resolve()])
    assert step.left.tree is not None
    assert warnings == []


VOLUMES = {
    "share/macros.tex": MACRO + "$c = d$",
    "one/main.tex": main(r"\input{../share/macros}", r"\include{ch}"),
    "one/ch.tex": USE,
}


@pytest.mark.parametrize("given", ["ch.tex", "main.tex", "."])
def test_a_preamble_takes_macros_and_nothing_else_from_next_door(tmp_path, steps_in, given):
    write(tmp_path, VOLUMES)
    (step,), warnings = read(tmp_path / "one" / given)
    assert step.left.tree == tree_of(steps_in, "2")
    assert warnings == []


@pytest.mark.parametrize("boundary", ["home", "marker", "body"])
def test_next_door_stays_shut(tmp_path, monkeypatch, boundary):
    write(tmp_path, VOLUMES)
    if boundary == "home":
        monkeypatch.setenv("HOME", str(tmp_path))
        monkeypatch.setenv("USERPROFILE", str(tmp_path))
    elif boundary == "marker":
        write(tmp_path, {"one/symrisk.toml": ""})
    else:
        write(tmp_path, {"one/main.tex": main("", r"\input{../share/macros} \include{ch}")})
    (step,), warnings = read(tmp_path / "one" / "ch.tex")
    assert step.left.tree is None
    assert "outside the project's folder" in warnings[0]


def breaks_in(tmp_path, name, text):
    write(tmp_path, {name: text})
    (document,) = Shelf().documents([str(tmp_path / name)])
    return [piece for piece in document.pieces if isinstance(piece, Break)]


@pytest.mark.parametrize(
    ("paragraph", "is_heading"),
    [
        ("2.1.3 The beta law", True),
        ("**4.2 Tails of $S$**", True),
        ("Chapter 4", True),
        ("Kapitel 12: Ruin", True),
        ("Section 2 shows that", False),
        ("2.5 is the mean", False),
        ("2.5 Million policies were sold.", False),
        ("1.5 X = 3", False),
        ("1. Compute the mean", False),
    ],
)
def test_a_numbered_line_of_its_own_is_a_heading(tmp_path, paragraph, is_heading):
    breaks = breaks_in(tmp_path, "a.txt", f"Before.\n\n{paragraph}\n\nAfter.")
    assert any(pause.level is Level.SECTION for pause in breaks) == is_heading


@pytest.mark.parametrize(
    ("name", "text", "ends"),
    [
        ("a.tex", environment("example", environment("itemize", r"\item a")), 1),
        ("a.md", "::: {.example}\na\n:::\nb", 1),
        ("a.tex", environment("center", "a"), 0),
    ],
)
def test_the_end_of_a_block_is_marked(tmp_path, name, text, ends):
    assert sum(pause.ends_block for pause in breaks_in(tmp_path, name, text)) == ends


def test_a_link_does_not_lead_out_of_the_project(tmp_path):
    write(tmp_path, {"private.tex": "$c = d$", "course/a.tex": r"\input{link} $a = b$"})
    try:
        (tmp_path / "course" / "link.tex").symlink_to(tmp_path / "private.tex")
    except OSError:
        pytest.skip("this system does not let the tests make links")
    steps, warnings = read(tmp_path / "course")
    assert written(steps) == ["a=b"]
    assert len(warnings) == 2


def test_a_step_in_a_notebook_names_its_cell(tmp_path):
    cells = [
        {"cell_type": "markdown", "source": r"$\def\two{2}$"},
        {"cell_type": "code", "source": ["'$c = d$'"]},
        {"cell_type": "markdown", "source": ["Text\n", r"so $\two = 0$"]},
    ]
    write(tmp_path, {"a.ipynb": json.dumps({"cells": cells})})
    (step,), _ = read(tmp_path / "a.ipynb")
    assert str(step.place).endswith("a.ipynb:cell 3:2:10")
    assert step.left.tree is not None


ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1", "cp1252"]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_give_the_same_step_at_the_same_place(steps_in, encoding, newline):
    (step,) = steps_in(f"Été % à{newline}{newline}où $2 × 3² = 18$".encode(encoding))
    assert (step.place.line, step.place.column, step.left.text) == (3, 12, "2 × 3²")


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.pdf", b"%PDF-1.7 ...", "a PDF file; give the .tex or .md"),
        ("renamed.md", b"%PDF-1.7 ...", "a PDF file"),
        ("a.docx", b"PK\x03\x04 word/document.xml", "a Word file; convert it"),
        ("a.txt", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "not a text file"),
        ("a.ipynb", b'{"cells": [', "JSON is broken at line 1"),
        ("a.ipynb", b'{"cells": 3}', "no list of cells"),
    ],
)
def test_another_format_is_named(tmp_path, name, data, message):
    write(tmp_path, {name: data})
    steps, (refusal,) = read(tmp_path / name)
    assert steps == []
    assert name in refusal
    assert message in refusal


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "huge.tex").open("wb") as file:
        file.truncate(20_000_001)
    assert "larger than 20 MB" in read(tmp_path / "huge.tex")[1][0]


def test_a_missing_path_is_an_error(tmp_path):
    with pytest.raises(SymriskError, match="no such file"):
        read(tmp_path / "gone.md")

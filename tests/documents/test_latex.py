"""Groups, conditionals, definitions and packages. LaTeX itself says what the first three mean."""

import re
import shutil
import subprocess
from fractions import Fraction

import pytest

from symrisk.latex.layout import lay_out
from symrisk.latex.lexer import lex
from symrisk.latex.limits import Unreadable
from symrisk.latex.numerals import read_numeral
from symrisk.latex.parser import parse

# \Z shows its argument: to symrisk as a formula, and in LaTeX's log.
PROGRAMS = [
    r"\def\x{1}{\def\x{2}\Z\x}\Z\x",
    r"\def\x{1}\begingroup\def\x{2}\endgroup\Z\x \bgroup\def\x{3}\egroup\Z\x",
    r"\def\x{1}{{\gdef\x{2}}\Z\x}\Z\x {\global\let\y\x}\Z\y",
    r"\def\x{1}\begin{center}\def\x{2}\Z\x\end{center}\Z\x",
    r"\def\x{1}\newenvironment{one}[1]{\def\x{#1}}{}\begin{one}{2}\Z\x\end{one}\Z\x",
    r"\def\x{1}\edef\y{\x\x}\def\x{2}\Z{\y\x}\edef\x{\x3}\Z\x",
    r"\expandafter\def\csname q1\endcsname{5}\Z{\csname q1\endcsname}",
    r"\def\x(#1,#2){#2-#1}\Z{\x(a,{b,c})} \def\y#1\stop#2{#2+#1}\Z{\y ab\stop c}",
    r"\newif\ifa \ifa\Z1\else\Z2\fi \atrue \ifa\Z3\else\Z4\fi {\afalse}\unless\ifa\Z5\fi",
    r"\newif\ifa \iftrue\ifa\Z1\else\Z2\fi\else\ifa\Z3\else\Z4\fi\fi",
    r"\iffalse $a\iff b$ \ifthenelse{}{}{} \ifnum1=1 \fi \Z1 \else \Z2\fi",
    r"\def\x{0}\if0\x\Z1\else\Z2\fi \if1\x\Z3\else\Z4\fi \if0 \Z5\fi",
    r"\def\x{2}\ifnum\x>1 \Z1\else\Z2\fi \ifnum\x=12\Z3\else\Z4\fi",
    r"\def\x{a}\def\y{a}\ifx\x\y\Z1\else\Z2\fi \ifx\x\undefined\Z3\else\Z4\fi",
    r"\def\x{}\ifx\x\empty\Z1\else\Z2\fi \ifdefined\x\Z3\else\Z4\fi \ifmmode\Z5\fi",
    r"\newtoggle{t}\iftoggle{t}{\Z1}{\Z2}\toggletrue{t}\nottoggle{t}{\Z3}{\Z4}",
    r"\newbool{b}\setbool{b}{true}\ifbool{b}{\Z1}{\Z2}\boolfalse{b}\ifb\Z3\fi",
    r"\newboolean{c}\ifthenelse{\boolean{c}}{\Z1}{\Z2}\ifthenelse{\not\boolean{c}}{\Z3}{\Z4}",
    r"\newcommand\x[1][]{\ifthenelse{\equal{#1}{}}{\Z1}{\Z{#1}}}\x \x[2]",
    r"\NewDocumentCommand\x{s o m}{\IfBooleanTF{#1}{\Z{#3}}{\IfValueT{#2}{\Z{#2}}}}\x*1\x[2]3\x4",
    r"\NewDocumentCommand\x{D(){0} t+ e{^_}}{\Z{#1}\IfNoValueF{#3}{\Z{#3#4}}}\x((1))+_2^3 \x.",
    r"\makeatletter\def\x{\@ifstar{\Z1}{\Z2}}\x*\x \def\y{\@ifnextchar[{\Z3}{\Z4}}\y[\y.",
    r"\def\x{1}\providecommand\x{2}\ProvideDocumentCommand\x{}{3}\Z\x",
]


def document(preamble, body):
    return rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"


@pytest.fixture(scope="module")
def shown_by_latex(tmp_path_factory):
    needed = ["kpsewhich", "etoolbox.sty", "ifthen.sty"]
    if not shutil.which("pdflatex") or subprocess.run(needed, capture_output=True).returncode:
        pytest.skip("LaTeX is not installed")
    folder = tmp_path_factory.mktemp("latex")
    body = "\n".join(rf"{{\typeout{{NEXT}}{program}}}\global\let\x\relax" for program in PROGRAMS)
    preamble = r"\usepackage{etoolbox,ifthen}\def\Z#1{\typeout{SHOWN #1}}"
    (folder / "a.tex").write_text(document(preamble, body))
    command = ["pdflatex", "-halt-on-error", "-draftmode", "a.tex"]
    log = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    parts = log.replace(" ", "").split("NEXT")[1:]
    return {p: re.findall("SHOWN(.*)", part) for p, part in zip(PROGRAMS, parts, strict=True)}


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_program_shows_what_latex_shows(read, shown_by_latex, program):
    found = read("a.tex", document(r"\def\Z#1{\(#1\)}", program))
    assert [text for text in found.texts if text != r"a\iffb"] == shown_by_latex[program] != []
    assert found.warnings == []


def test_both_branches_of_an_undecided_conditional_are_read(read):
    text = r"\ifpdf $a$ \def\k{1}\def\j{3}\else $b$ \def\k{2}\def\j{3}\endinput\fi $\k\j$"
    assert read("a.tex", text).texts == ["a", "b", r"\k3"]


def statements(found):
    """The trees of the members of each statement."""
    rows = (lay_out(lex(f.tokens).lexemes, lambda word: False) for f in found.formulas)
    parts = [part for row in rows for part in row if not isinstance(part, str)]
    return [[member and parse(member).found for member in part.members] for part in parts]


@pytest.mark.parametrize(
    "text",
    [
        r"\newenvironment{e}{\equation}{\endequation}\begin{e}a=b\end{e}",
        r"\newenvironment{e}{\csname align*\endcsname}{\csname endalign*\endcsname}"
        r"\begin{e}a&=b\end{e}",
        r"\def\be{\[}\newenvironment{e}{\be}{\]}\newenvironment{f}{\begin{e}}{\end{e}}"
        r"\begin{f}a=b\end{f}",
        r"\NewDocumentEnvironment{e}{O{b}}{\[}{=#1\]}\begin{e}a\end{e}",
        r"\NewDocumentEnvironment{e}{b}{$#1$}{}\begin{e}a=b\end{e}",
        r"\NewEnviron{e}{\begin{align}\BODY\end{align}}\begin{e}a&=b\end{e}",
        r"\def\e{$$}\def\ende{$$}\begin{e}a=b\end{e}",
        r"\let\e\equation\let\ende\endequation\begin{e}a=b\end{e}",
        r"\def\[#1\]{\begin{align}#1\end{align}}\[a&=b\]",
        r"\newenvironment{h}{\comment}{\endcomment}\begin{h}$c=d$\end{h}$a=b$",
        r"\begin{empheq}[box={\fbox[1]}]{alignat=2}a&=b\end{empheq}",
        r"\begin{dgroup*}\begin{dmath*}[compact]a\hiderel{=}b\end{dmath*}\end{dgroup*}",
        r"\begin{IEEEeqnarray*}{rCl}a&=&b\IEEEyesnumber\end{IEEEeqnarray*}",
        r"\[\begin{multlined}[t][3cm]a=b\end{multlined}\]",
        r"\begin{align}\MoveEqLeft[3]a=\\* b\end{align}",
        r"\begin{align}a&=b\intertext{\section{}}\end{align}",
    ],
)
def test_an_environment_holds_a_formula(read, text):
    found = read("a.tex", text)
    assert found.warnings == []
    assert statements(found) == statements(read("b.tex", "$a=b$"))


@pytest.mark.parametrize(
    ("preamble", "typed", "plain"),
    [
        ("physics", r"\dv{x} x^2", r"\frac{d}{dx} x^2"),
        ("physics", r"\dv[2]{f}{x}", r"\frac{d^2 f}{dx^2}"),
        ("physics", r"\pdv{f}{x}{y}", r"\frac{\partial^2 f}{\partial x \partial y}"),
        ("physics", r"\qty(a+b)\qty[c]\qty{d}\qty\big|e|", r"(a+b)[c]\{d\}|e|"),
        ("physics", r"\eval{x^2}_0^1 + \eval(x|_1^2", "[x^2]_0^1 + [x]_1^2"),
        ("physics", r"\sin[2](x) + \ln[x] + \log x", r"\sin^2(x) + \ln[x] + \log x"),
        ("physics", r"\int x \dd{x} + \order{h}", r"\int x dx + O(h)"),
        ("siunitx", r"\qty{5}{\percent} + \SI{2.5}[\$]{}", r"5\% + 2.5"),
        ("siunitx", r"\num{1.5e6}", r"1.5 \times 10^6"),
        ("siunitx", r"1/\num{2d3} + \num{-1.20e-2}", r"1/(2 \times 10^3) + -0.0120"),
        ("numprint", r"\numprint{12500,75}", "12500{,}75"),
        ("mathtools", r"\smashoperator[r]{\sum_{k=1}^n} \cramped{k^2}", r"\sum_{k=1}^n k^2"),
        ("mathtools", r"\frac{\splitfrac{a}{+b}}{2}\mkern-3mu", r"\frac{a+b}{2}"),
        (r"mathtools}\DeclarePairedDelimiterXPP\p[2]{f}(){^2}{#1,#2", r"\p*{a}{b}", "f(a,b)^2"),
    ],
)
def test_a_command_of_a_package_has_its_meaning(read, preamble, typed, plain):
    found = read("a.tex", rf"\usepackage{{{preamble}}} ${typed}$")
    assert statements(found) == statements(read("b.tex", f"${plain}$"))
    assert found.assumed == []


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"$\num{2,125}$", "2.125"),
        (r"$\num{2.125}$", "2.125"),
        (r"$\num{21.25e-1}$", "2.125"),
        (r"$\num{e-2}$", "0.01"),
        (r"\def\n{12 500}$\num{\n}$", "12500"),
        (r"\sisetup{input-ignore={,}, input-decimal-markers=.}$\num{2,125}$", "2125"),
    ],
)
@pytest.mark.parametrize("mark", ".,")
def test_a_number_of_siunitx_has_one_value_in_any_country(read, text, value, mark):
    [[[number]]] = statements(read("a.tex", text))
    assert read_numeral(number.text, mark).value == Fraction(value)


@pytest.mark.parametrize("typed", [r"\SI{1}{\kilo\metre}", r"\qty{90}{min}", r"\num{1.23(4)}"])
def test_a_unit_or_an_uncertainty_is_not_taken_for_a_factor(read, typed):
    with pytest.raises(Unreadable):
        statements(read("a.tex", f"${typed}$"))


@pytest.mark.parametrize("code", [r"\Sexpr{d$x}", "\\begin{maxima}a: 1$\n\ntex(a)\\end{maxima}"])
def test_code_in_a_formula_is_known_for_code(read, code):
    with pytest.raises(Unreadable, match="it holds code"):
        statements(read("a.tex", rf"\[x = {code}\]"))


@pytest.mark.parametrize(
    "command",
    [r"\import{one/}{a}", r"\subimport*{one}{a}", r"\inputfrom{one/}{a}", r"\subfile{one/a}"],
)
def test_an_imported_folder_is_searched_first(read, command):
    others = {"one/a.tex": r"\input{x}\subimport{two/}{b}", "one/two/b.tex": r"\input{x}"}
    others |= {"x.tex": "$0$", "one/x.tex": "$1$", "one/two/x.tex": "$2$"}
    assert read("main.tex", command + r"\input{x}", others).texts == ["1", "2", "0"]

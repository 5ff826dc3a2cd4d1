"""What the commands of LaTeX and of its common packages mean, in terms that the lexer knows.

Each entry has a signature, as `\\NewDocumentCommand` takes it, and a body.
"""

import re
from dataclasses import replace
from functools import cache

from symrisk.latex import vocabulary as v
from symrisk.latex.arguments import from_signature
from symrisk.latex.macro_table import Environment, Macro, Macros, body_of
from symrisk.latex.tokens import scanned

Table = dict[str, tuple[str, str]]


def _table(entries: Table) -> Table:
    return {name: entry for names, entry in entries.items() for name in v.commands(names)}


def _setting(prefix: str, value: str) -> str:
    return rf"\expandafter\let\csname {prefix}#1\expandafter\endcsname\csname if{value}\endcsname"


_DISPLAYS = [name + star for name in sorted(v.ROW_ENVIRONMENTS - {"array"}) for star in ("", "*")]

_ANYWHERE = _table(
    {
        "long outer protected noexpand": ("", ""),
        "AtBeginDocument AtEndOfPackage AtEndOfClass AtEndPreamble": ("m", "#1"),
        "texorpdfstring @firstoftwo": ("m m", "#1"),
        "@secondoftwo": ("m m", "#2"),
        "@ifstar": ("m m s", r"\IfBooleanTF{#3}{#1}{#2}"),
        "bgroup": ("", "{"),
        "egroup": ("", "}"),
        # etoolbox and ifthen
        "newtoggle providetoggle togglefalse": ("m", _setting("iftoggle@", "false")),
        "toggletrue": ("m", _setting("iftoggle@", "true")),
        "settoggle": ("m m", _setting("iftoggle@", "#2")),
        "newbool providebool newboolean provideboolean": (
            "m",
            r"\expandafter\newif\csname if#1\endcsname",
        ),
        "booltrue": ("m", _setting("if", "true")),
        "boolfalse": ("m", _setting("if", "false")),
        "setbool setboolean": ("m m", _setting("if", "#2")),
        # The two commands that make an environment
        **{name: ("", rf"\begin{{{name}}}") for name in _DISPLAYS},
        **{f"end{name}": ("", rf"\end{{{name}}}") for name in _DISPLAYS},
    }
)

_IN_FORMULAS = _table(
    {
        # LaTeX, plain TeX, amsmath and MathJax
        "negthinspace negmedspace negthickspace nobreak nolinebreak hfil null mathpunct": ("", ""),
        "medspace thickspace enskip": ("", r"\;"),
        "eqno leqno": ("", r"\qquad"),
        "dotsi mathellipsis": ("", r"\dots"),
        "arg gcd deg dim ker": ("", r"\operatorname{NAME}"),
        "operatornamewithlimits": ("", r"\operatorname"),
        "mathnormal mathinner mathmbox cramped vcenter hiderel": ("m", "{#1}"),
        "mathchoice": ("m m m m", "{#1}"),
        "eqalign displaylines": ("m", r"\begin{aligned}{}#1\end{aligned}"),
        "require noalign": ("m", ""),
        "bbox": ("o m", "{#2}"),
        "cssId style": ("m m", "{#2}"),
        "xlongequal": ("o m", r"\overset{#2}{=}"),
        # Code, whose output stands in the formula. A backquote marks it, as it does in Markdown.
        "Sexpr sage imaxima": ("m", "`"),
        # mathtools
        "MoveEqLeft": ("o", ""),
        "adjustlimits delimsize": ("", ""),
        "ArrowBetweenLines": ("s o", r"\iff\\"),
        "smashoperator": ("o m", "#2"),
        "mathmakebox": ("o o m", "{#3}"),
        "splitfrac splitdfrac": ("m m", "#1 #2"),
        "underbracket": ("o o", r"\underbrace"),
        "overbracket": ("o o", r"\overbrace"),
        "prescript": ("m m m", "{}^{#1}_{#2}#3"),
        "vcentcolon ordinarycolon": ("", ":"),
        "Coloneqq colonequals": ("", ":="),
        "lparen": ("", "("),
        "rparen": ("", ")"),
        # IEEEtrantools, breqn and empheq
        "IEEEnonumber IEEEyesnumber IEEEyessubnumber IEEEnosubnumber": ("s", ""),
        "IEEEeqnarraynumspace IEEEQEDhere IEEEQEDhereeqn": ("", ""),
        "IEEEeqnarraymulticol": ("m m m", "#3"),
        "condition": ("s o m", r",\quad\IfBooleanTF{#1}{#3}{\text{#3}}"),
    }
)

_ORDER = r"\IfValueT{#2}{^{#2}}"
_PHYSICS = _table(
    {
        "dv derivative": (
            "s o m g",
            rf"\IfValueTF{{#4}}{{\frac{{\mathrm d{_ORDER} #3}}{{\mathrm d #4{_ORDER}}}}}"
            rf"{{\frac{{\mathrm d{_ORDER}}}{{\mathrm d #3{_ORDER}}}}}",
        ),
        "pdv partialderivative pderivative": (
            "s o m g g",
            r"\IfValueTF{#5}{\frac{\partial^2 #3}{\partial #4\partial #5}}"
            rf"{{\IfValueTF{{#4}}{{\frac{{\partial{_ORDER} #3}}{{\partial #4{_ORDER}}}}}"
            rf"{{\frac{{\partial{_ORDER}}}{{\partial #3{_ORDER}}}}}}}",
        ),
        "quantity": ("g", r"\IfValueT{#1}{\left\{#1\right\}}"),
        "pqty": ("m", r"\left(#1\right)"),
        "bqty": ("m", r"\left[#1\right]"),
        "Bqty": ("m", r"\left\{#1\right\}"),
        "vqty absolutevalue": ("s m", r"\left|#2\right|"),
        "eval evaluated": (
            "s g d(| d[|",
            r"\left[\IfValueT{#2}{#2}\IfValueT{#3}{#3}\IfValueT{#4}{#4}\right]",
        ),
        "order": ("s m", r"O\left(#2\right)"),
        "flatfrac": ("m m", "{#1}/{#2}"),
        "expval ev expectationvalue": ("s m", r"\langle #2\rangle"),
        "vb vectorbold": ("s m", r"\mathbf{#2}"),
        "qq qqtext": ("s m", r"\quad\text{ #2 }\quad"),
        "qc qcomma": ("", r",\quad"),
        "qif qthen qelse qotherwise qunless qgiven qusing qassume qsince qlet qfor qall qeven "
        "qodd qinteger qand qor qas qin": ("s", r"\quad\text{ WORD }\quad"),
    }
)
# These have another meaning unless physics is loaded.
_CHANGED_BY_PHYSICS = _table(
    {
        "sin cos tan csc sec cot sinh cosh tanh coth arcsin arccos arctan log ln": (
            "o d()",
            r"\NAME\IfValueTF{#2}{\IfValueT{#1}{^{#1}}(#2)}{\IfValueT{#1}{[#1]}}",
        ),
        "dd differential": ("o", r"\mathrm d\IfValueT{#1}{^{#1}}"),
        "div": ("", r"\nabla\cdot"),
    }
)

_ENVIRONMENTS = {
    "empheq": ("o m", r"\begin{align}", r"\end{align}"),
    "dmath dseries": ("o", r"\begin{equation}{}", r"\end{equation}"),
    "darray": ("o", r"\begin{align}", r"\end{align}"),
    "maxima vmaxima": ("b", "`", ""),
    "dgroup": ("o", "", ""),
    "multlined": ("o o", r"\begin{multlined}", r"\end{multlined}"),
    "lgathered rgathered": ("o", r"\begin{gathered}{}", r"\end{gathered}"),
    "IEEEeqnarraybox": ("o o m", r"\begin{aligned}{}", r"\end{aligned}"),
    "numcases subnumcases": ("m", r"\begin{equation}#1\begin{cases}", r"\end{cases}\end{equation}"),
}
ENVIRONMENTS = {name: entry for names, entry in _ENVIRONMENTS.items() for name in names.split()}

# What authors nearly always mean by these, each with the brackets that an argument is given.
_USUAL = _table(
    {
        "E EE Ex Esp": (r"\mathbb{E}", "[]"),
        "P PP Prob prob pr": (r"\mathbb{P}", "()"),
        "Var var": (r"\operatorname{Var}", "()"),
        "Cov cov": (r"\operatorname{Cov}", "()"),
        "d ud rmd": (r"\mathrm{d}", ""),
        "dx dy dz ds dt du": (r"\,\mathrm{d}WORD", ""),
        "R RR": (r"\mathbb{R}", ""),
        "NN": (r"\mathbb{N}", ""),
        "Z ZZ": (r"\mathbb{Z}", ""),
        "eps": (r"\varepsilon", ""),
        "given": (r"\mid", ""),
    }
)


def _macro(name: str, signature: str, body: str) -> Macro:
    """In a body, NAME is the name of the command, and WORD that without its first letter."""
    tokens = body_of(body.replace("NAME", name[1:]).replace("WORD", name[2:]))
    fixed = (name, r"\begin", r"\end")
    marked = (token._replace(final=token.text in fixed) for token in tokens)
    return Macro(tuple(marked), from_signature(scanned(signature)) or ())


@cache
def _built_in(name: str, in_formula: bool, has_physics: bool) -> Macro | None:
    tables = [_ANYWHERE]
    if in_formula:
        tables += [_IN_FORMULAS, *[_PHYSICS, _CHANGED_BY_PHYSICS] * has_physics]
    return next((_macro(name, *table[name]) for table in tables if name in table), None)


def built_in(name: str, macros: Macros, in_formula: bool) -> Macro | None:
    """The meaning that a command has beyond doubt."""
    return _built_in(name, in_formula, "physics" in macros.packages) if name in NAMES else None


@cache
def _usual(name: str) -> Macro:
    if name in _PHYSICS:
        assumed = f"{name} is that of the package physics"
        return replace(_macro(name, *_PHYSICS[name]), assumed=assumed)
    meaning, pair = _USUAL[name]
    argument = rf"\IfValueT{{#1}}{{\left{pair[0]}#1\right{pair[1]}}}" if pair else ""
    macro = _macro(name, "g" * bool(pair), meaning + argument)
    return replace(macro, assumed=f"{name} means {re.sub('WORD', name[2:], meaning)}")


def usual(name: str) -> Macro | None:
    """The meaning that a command is assumed to have where nothing defines it."""
    return _usual(name) if name in _USUAL or name in _PHYSICS else None


@cache
def _environment(name: str) -> Environment:
    signature, opening, closing = ENVIRONMENTS[name]
    return _macro("", signature, opening), _macro("", "", closing)


def environment(name: str) -> Environment | None:
    return _environment(name.rstrip("*")) if name.rstrip("*") in ENVIRONMENTS else None


NAMES = frozenset({*_ANYWHERE, *_IN_FORMULAS, *_PHYSICS, *_CHANGED_BY_PHYSICS, *_USUAL})

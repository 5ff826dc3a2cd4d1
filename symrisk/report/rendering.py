"""Filling in templates, the package's or a user's, in Jinja's sandbox.

A template escapes every value that it prints. It is given no SymPy object, since those can run
strings as code.
"""

import re
import traceback
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from symrisk.errors import SymriskError
from symrisk.latex.typesetting.boxes import Row, Shrunk
from symrisk.latex.typesetting.breaking import Measure, broken
from symrisk.latex.typesetting.mathml import mathml
from symrisk.latex.typesetting.tex import guarded, tex
from symrisk.latex.typesetting.words import escaped, typewritten
from symrisk.report.chains import lines, width_of
from symrisk.report.prose import prose
from symrisk.report.text import Code, Formula, Link, Text

BUILT_IN = Path(__file__).parent / "templates"
_PHRASE = 20  # ems; a formula in running text can be broken at least this often


def _as_tex(value: Any) -> Markup:
    match value:
        case Markup():
            return value
        case Formula():
            source = guarded(tex(value._row, value._continued))
            # A cell of an alignment begins with an empty term, which would make a sign a minus.
            opening = "" if value._continued else r"\\mathopen{}"
            return Markup(re.sub(r"^((?:\\q+uad )*)(?=[-+])", rf"\1{opening}", source))
        case Text():
            return Markup("").join(
                _inline_tex(s) if isinstance(s, Formula) else _as_tex(s) for s in value._spans
            )
        case Code():
            return Markup(typewritten(value.text))
        case Link():
            return Markup(rf"\symrisklink{{{value.anchor}}}{{{_as_tex(value.text)}}}")
    return Markup(escaped(str(value)))


def _inline_tex(formula: Formula) -> Markup:
    return Markup(
        "${}$".format(r" \allowbreak ".join(tex(r, n > 0) for n, r in enumerate(_phrases(formula))))
    )


def _as_html(value: Any) -> Markup:
    match value:
        case Markup():
            return value
        case Formula():
            return Markup(mathml(value._row, True, value._continued) if value else "")
        case Text():
            return Markup("").join(
                _inline_html(s) if isinstance(s, Formula) else _as_html(s) for s in value._spans
            )
        case Code():
            return Markup("<code>{}</code>").format(_as_html(value.text))
        case Link():
            return Markup('<a href="#{}">{}</a>').format(value.anchor, _as_html(value.text))
    return escape("".join(map(_visible, str(value))))


def _inline_html(formula: Formula) -> Markup:
    return Markup(
        "<wbr>".join(mathml(row, False, n > 0) for n, row in enumerate(_phrases(formula)))
    )


def _visible(character: str) -> str:
    """Controls, direction overrides and lone surrogates are marked."""
    hidden = unicodedata.category(character) in ("Cc", "Cf", "Cs") and not character.isspace()
    return "�" if hidden else character


def _phrases(formula: Formula) -> list[Row]:
    return broken(formula._row, Measure(_PHRASE, _PHRASE, False, formula._quoted))


def _broken(formula: Formula, room: float) -> list[Formula]:
    """A formula that all but fits is set a little smaller, and stays in one line."""
    if room < (wide := width_of(formula)) < 1.12 * room:
        return [replace(formula, _row=(Shrunk(formula._row, int(100 * room / wide), True),))]
    rows = broken(formula._row, Measure(room, room - 1.5, quoted=formula._quoted))
    return [replace(formula, _row=row, _continued=n > 0) for n, row in enumerate(rows)]


def render(name: str, variables: Mapping[str, Any], folder: Path | None = None) -> str:
    """A file in the `folder` takes the place of the built-in one, which is `symrisk/NAME`."""
    built_in = jinja2.FileSystemLoader(BUILT_IN)
    own = [jinja2.FileSystemLoader(folder, encoding="utf-8-sig")] if folder else []
    loader = jinja2.ChoiceLoader([*own, built_in, jinja2.PrefixLoader({"symrisk": built_in})])
    environment = SandboxedEnvironment(
        loader=loader,
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
        autoescape=True,  # so that what a macro has printed is not escaped again
        finalize=jinja2.pass_context(
            lambda _, value: (_as_html if ".html" in name else _as_tex)(value)
        ),
    )
    environment.filters |= {
        "lines": lines,
        "broken": _broken,
        "code": Code,
        "prose": prose,
        "width": width_of,
    }
    environment.globals |= variables
    environment.globals["verbatim"] = lambda file: Markup(
        loader.get_source(environment, file)[0].strip()
    )
    try:
        return environment.get_template(name).render()
    except Exception as error:
        if folder is None:
            raise
        raise SymriskError(f"{_place(error, folder)}: {_cause(error)}") from error


def check_templates(folder: Path) -> list[str]:
    """Warnings about files that look like templates, but take the place of none."""
    if not folder.is_dir():
        raise SymriskError(f"--templates: {folder} is not a folder")
    known = sorted(path.name for path in BUILT_IN.iterdir())
    if not any((folder / name).is_file() for name in known):
        raise SymriskError(f"--templates: {folder} has none of {', '.join(known)}")
    used = "".join(
        path.read_text("utf-8", "replace") for path in folder.glob("*.jinja") if path.is_file()
    )
    strays = (
        p for p in sorted(folder.glob("*.jinja")) if p.name not in known and p.name not in used
    )
    return [f"{path} takes the place of no template" for path in strays]


def _place(error: Exception, folder: Path) -> str:
    if isinstance(error, jinja2.TemplateSyntaxError):
        return f"{error.filename}:{error.lineno}"
    frames = traceback.extract_tb(error.__traceback__)
    own = [
        frame
        for frame in frames
        if Path(frame.filename).is_relative_to(folder) and frame.filename.endswith(".jinja")
    ]
    return f"{own[-1].filename}:{own[-1].lineno}" if own else str(folder)


def _cause(error: Exception) -> str:
    if isinstance(error, jinja2.TemplateNotFound):
        return f"there is no template {error.name}"
    if isinstance(error, UnicodeDecodeError):
        return "a template is not in UTF-8"
    if isinstance(error, RecursionError):
        return 'a template includes itself; the built-in one is "symrisk/NAME"'
    return re.sub(
        r"'symrisk[\w.]*\.(\w+) object'", r"\1", getattr(error, "message", None) or str(error)
    )

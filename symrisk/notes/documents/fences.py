"""What a fenced block of Markdown holds, as the words after its fence say."""

import re
from enum import Enum, auto
from typing import NamedTuple

from symrisk.latex.vocabulary import names

_NAME = re.compile(r"\{\s*(=?[A-Za-z][\w:.-]*)[^}]*\}?")
_CODE_DIRECTIVES = names(
    "code code-block code-cell sourcecode literalinclude doctest testcode testoutput ipython "
    "jupyter-execute mermaid graphviz dot tikz bibliography toctree tableofcontents"
)
_LANGUAGES = names(
    "r python julia bash sh zsh sql stan rcpp c cc cpp js ojs css sass scss node octave matlab "
    "maxima sas stata perl ruby haskell scala go fortran fortran95 awk sed exec cat verbatim "
    "embed comment webr webr-r pyodide shinylive-r shinylive-python"
)
# The engines of knitr and bookdown whose chunks are text.
_TEXT_ENGINES = names(
    "theorem lemma corollary proposition conjecture definition example exercise hypothesis proof "
    "remark solution block block2 asis marginfigure note warning tip important caution =latex "
    "=tex =html =markdown"
)


class Holds(Enum):
    TEXT = auto()
    FORMULAS = auto()
    FILE = auto()  # the name of one to include
    CODE = auto()
    UNKNOWN = auto()


class Fence(NamedTuple):
    holds: Holds
    name: str = ""  # of its directive or its engine
    argument: int = 0  # where in the words that which follows the name begins


def fence_of(marks: str, words: str, has_chunks: bool) -> Fence:
    """In a file that `has_chunks`, a name in braces is an engine; else a directive of MyST."""
    found = _NAME.match(words)
    if not found:
        if re.match(r"math\b|\{\s*\.math\b", words):
            return Fence(Holds.FORMULAS, "", len(words))
        return Fence(Holds.TEXT if marks[0] == ":" else Holds.CODE, "", len(words))
    name = found[1].lower()
    if name in ("math", "include"):
        holds = Holds.FORMULAS if name == "math" else Holds.FILE
    elif name in _CODE_DIRECTIVES or (name in _LANGUAGES and marks[0] != ":"):
        holds = Holds.CODE
    elif name in _TEXT_ENGINES or name.startswith("prf:") or marks[0] == ":":
        holds = Holds.TEXT
    elif has_chunks or name[0] == "=" or name == "eval-rst":
        holds = Holds.UNKNOWN
    else:
        holds = Holds.TEXT
    return Fence(holds, name, found.end())

"""Macros that are declared in settings: a YAML header, a book's configuration, a MathJax script."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from symrisk.latex.arguments import counted
from symrisk.latex.macro_table import Macro, Macros, body_of
from symrisk.latex.macros import take_definitions
from symrisk.notes.documents.project import is_file, real

# Of Jupyter Book, MyST, Sphinx, MkDocs, Quarto and bookdown. A later one overrules an earlier.
FILES = (
    "_config.yml",
    "myst.yml",
    "conf.py",
    "mkdocs.yml",
    "_quarto.yml",
    "_quarto.yaml",
    "_metadata.yml",
    "_output.yml",
    "_output.yaml",
)

_LONGEST = 500_000  # characters of settings
_TABLE_KEYS = ("macros", "math")
_INCLUDING_KEY = re.compile(
    r"(include.)?(in.header|(before|after).body)|include.before|header.includes|extra_javascript"
    r"|metadata.files?"
)
_FILE_NAME = re.compile(r"[\w./ -]+\.(tex|sty|html?|js|q?md|Rmd|ya?ml)")
_STRING = r"""(?:String\.raw|r)?(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`)"""
_TABLE = re.compile(r"""\bmacros['"]?\s*[:=]\s*\{""", re.IGNORECASE)
_ENTRY = re.compile(
    rf"""(?:\s|,|(?://|\#)[^\n]*\n)*+ (?P<name> \w+ | {_STRING} ) \s*:\s*
    (?: (?P<plain> {_STRING} )
      | \[ \s* (?P<body> {_STRING} ) (?: \s*,\s* (?P<count> \d ) )?
           (?: \s*,\s* (?P<default> {_STRING} ) )? [\s,]* \] )""",
    re.VERBOSE | re.DOTALL,
)


@dataclass
class Settings:
    """What some settings say about macros."""

    macros: Macros
    files: list[str] = field(default_factory=list)  # that are included for their definitions

    def read_yaml(self, text: str) -> None:
        if (root := parsed(text)) is None:  # its definitions may be whole all the same
            return self.read_script(text)
        for keys, node in _nodes(root):
            if isinstance(node, yaml.MappingNode) and keys and keys[-1].lower() in _TABLE_KEYS:
                self._read_table(node, needs_backslash=keys[-1] == "math")
            elif not isinstance(node, yaml.ScalarNode):
                continue
            elif _FILE_NAME.fullmatch(node.value) and any(map(_INCLUDING_KEY.fullmatch, keys)):
                self.files.append(node.value)
            else:
                # Between double quotes, YAML makes a line break of the \n of \newcommand.
                written = text[node.start_mark.index : node.end_mark.index]
                self.read_script(
                    written if node.style == '"' and "\\\\" not in written else node.value
                )
                self.files += re.findall(r"\\input\{([^{}]+)\}", node.value)
                for names in re.findall(r"\\usepackage(?:\[[^\]]*\])?\{([^{}]+)\}", node.value):
                    for name in map(str.strip, names.split(",")):
                        self.macros.packages.setdefault(name, "")
                        self.files.append(f"{name}.sty")

    def read_script(self, text: str) -> None:
        """Take in TeX definitions, and tables of macros in JavaScript or Python. Nothing is run."""
        take_definitions(text, self.macros)
        if "[tex]/physics" in text:  # as MathJax loads it
            self.macros.packages.setdefault("physics", "")
        for table in _TABLE.finditer(text):
            position = table.end()
            while entry := _ENTRY.match(text, position):
                position = entry.end()
                default = entry["default"] and _unquoted(entry["default"])
                body = _unquoted(entry["plain"] or entry["body"])
                self._define(_unquoted(entry["name"]), body, default)

    def _read_table(self, table: yaml.MappingNode, needs_backslash: bool) -> None:
        for key, value in table.value:
            if isinstance(value, yaml.MappingNode):
                parts = [part for name, part in value.value if name.value == "macro"]
            else:
                parts = value.value if isinstance(value, yaml.SequenceNode) else [value]
            texts = [part.value for part in (key, *parts)]
            if not parts or not all(isinstance(text, str) for text in texts):
                continue
            if texts[0].startswith("\\") or not needs_backslash:
                self._define(texts[0], texts[1], texts[3] if len(texts) > 3 else None)

    def _define(self, name: str, body: str, default: str | None) -> None:
        count = max(map(int, re.findall(r"(?<!\\)#([1-9])", body)), default=0)
        parameters = counted(count, None if default is None else body_of(default))
        self.macros.define("\\" + name.lstrip("\\"), Macro(body_of(body), parameters))


def parsed(text: str) -> yaml.Node | None:
    """The tree of a YAML text. No object is built from it, whatever its tags ask for."""
    try:
        return yaml.compose(text, yaml.BaseLoader) if len(text) < _LONGEST else None
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError):
        return None


def is_header(text: str) -> bool:
    """Whether what stands between two rules is YAML with keys, or was meant to be."""
    root = parsed(text)
    return isinstance(root, yaml.MappingNode) if root else bool(re.match(r"[\w-]+:\s", text))


def files_above(path: Path, project: Path) -> list[Path]:
    """The configurations that bear on a file, from the project's folder down to its own."""
    folders = [folder for folder in real(path).parents if folder.is_relative_to(project)]
    return [f / name for f in reversed(folders) for name in FILES if is_file(f / name)]


def _nodes(root: yaml.Node) -> Iterator[tuple[tuple[str, ...], yaml.Node]]:
    """Each node once, in order, with the keys that lead to it."""
    pending: list[tuple[tuple[str, ...], yaml.Node]] = [((), root)]
    seen = set()
    while pending:
        keys, node = pending.pop()
        if id(node) in seen:
            continue
        seen.add(id(node))
        yield keys, node
        if isinstance(node, yaml.MappingNode):
            named = [(key.value, part) for key, part in node.value if isinstance(key.value, str)]
            pending += [((*keys, key), part) for key, part in reversed(named)]
        elif isinstance(node, yaml.SequenceNode):
            pending += [(keys, part) for part in reversed(node.value)]


def _unquoted(string: str) -> str:
    found = re.fullmatch(r"""(String\.raw|r)?["'`](.*)["'`]""", string, re.DOTALL)
    if not found:
        return string
    return found[2] if found[1] else re.sub(r"""\\([\\"'])""", r"\1", found[2])

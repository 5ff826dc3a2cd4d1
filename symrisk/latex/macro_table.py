"""What each command and environment of an author means, and for how long."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto

from symrisk.latex.tokens import Token, scanned
from symrisk.latex.vocabulary import ROW_ENVIRONMENTS, commands

Body = tuple[Token, ...]

# Redefining one of these changes how it looks, by means that only TeX can follow.
_FIXED = commands(
    "left right frac sqrt sum int prod lim begin end item label chapter section subsection input"
)


class Takes(Enum):
    ARGUMENT = auto()  # one token, or a pair of braces
    ENCLOSED = auto()  # what stands between two delimiters, if the first is there
    FLAG = auto()  # a token such as a star, if it is there
    SCRIPT = auto()  # the argument after a token such as ^, if that is there
    UNTIL = auto()  # all up to some tokens
    BODY = auto()  # all up to the end of the environment


@dataclass(frozen=True)
class Parameter:
    takes: Takes = Takes.ARGUMENT
    delimiters: tuple[str, ...] = ()
    default: Body | None = None


@dataclass(frozen=True)
class Macro:
    body: Body
    parameters: tuple[Parameter, ...] = ()
    prefix: tuple[str, ...] = ()  # must follow the name, as "(" must after \def\f(#1){…}
    assumed: str = ""  # what to tell the author, if the document does not define it

    @property
    def gist(self) -> object:
        """Equal for two macros that mean the same, wherever each was defined."""
        defaults = [(p.takes, p.delimiters, _texts(p.default or ())) for p in self.parameters]
        return _texts(self.body), tuple(defaults), self.prefix


Environment = tuple[Macro, Macro]


@dataclass
class _Group:
    opener: str
    commands: dict[str, Macro | None] = field(default_factory=dict)  # as they were before it
    environments: dict[str, Environment | None] = field(default_factory=dict)


@dataclass
class Macros:
    """All that is defined so far."""

    commands: dict[str, Macro] = field(default_factory=dict)
    environments: dict[str, Environment] = field(default_factory=dict)
    borrowed: dict[str, Macro] = field(default_factory=dict)  # from other files of the project
    packages: dict[str, str] = field(default_factory=dict)  # that are loaded, with their options
    runaways: set[str] = field(default_factory=set)
    spent: int = 0  # tokens made by expansion, less an allowance for each token of the text
    _groups: list[_Group] = field(default_factory=list)

    def copy(self) -> "Macros":
        copy = Macros(runaways=set(self.runaways))
        copy.update(self)
        return copy

    def update(self, other: "Macros") -> None:
        self.commands |= other.commands
        self.environments |= other.environments
        self.borrowed |= other.borrowed
        self.packages |= other.packages

    def define(self, name: str, macro: Macro | None, is_global: bool = False) -> None:
        """Until the end of the current group. None makes the command unknown."""
        if not name.startswith("\\") or name in _FIXED:
            return
        if is_global:
            for group in self._groups:
                group.commands.pop(name, None)
        elif self._groups:
            self._groups[-1].commands.setdefault(name, self.commands.get(name))
        _assign(self.commands, name, macro)
        self.runaways.discard(name)

    def define_environment(self, name: str, environment: Environment) -> None:
        if name.rstrip("*") in ROW_ENVIRONMENTS or name == "document":
            return
        if self._groups:
            self._groups[-1].environments.setdefault(name, self.environments.get(name))
        self.environments[name] = environment

    def open_group(self, opener: str) -> None:
        if len(self._groups) < _MOST_GROUPS:
            self._groups.append(_Group(opener))

    def close_group(self, opener: str) -> None:
        """With any group that was left open inside it. A stray brace closes nothing."""
        within = self._groups[-1:] if opener == "{" else self._groups
        if not any(group.opener == opener for group in reversed(within)):
            return
        while True:
            group = self._groups.pop()
            for name, macro in group.commands.items():
                _assign(self.commands, name, macro)
            for name, environment in group.environments.items():
                _assign(self.environments, name, environment)
            if group.opener == opener:
                return


_MOST_GROUPS = 255  # TeX's own limit


def _assign(table: dict, name: str, meaning: object) -> None:
    if meaning is None:
        table.pop(name, None)
    else:
        table[name] = meaning


def _texts(body: Body) -> tuple[str, ...]:
    return tuple(token.text for token in body if not token.text.isspace())


def body_of(text: str) -> Body:
    return numbered(scanned(text))


def numbered(tokens: Iterable[Token]) -> Body:
    """A body without its comments, in which each `#1` is one token and `##` is `#`."""
    body: list[Token] = []
    after_hash = False
    for token in tokens:
        if after_hash and token.text in "123456789#":
            body[-1] = token._replace(text="#" + token.text.strip("#"))
            after_hash = False
        elif not token.is_comment:
            body.append(token)
            after_hash = token.text == "#"
    return tuple(body)

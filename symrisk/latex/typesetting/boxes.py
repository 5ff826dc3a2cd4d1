"""What a typeset formula is made of."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias


class Kind(Enum):
    """TeX's classes, which decide the space between two neighbours."""

    ORDINARY = auto()
    NAME = auto()  # log, lim
    LARGE = auto()  # ∑, ∫
    BINARY = auto()
    RELATION = auto()
    OPEN = auto()
    CLOSE = auto()
    PUNCTUATION = auto()
    INNER = auto()  # between brackets that grow
    SPACE = auto()


@dataclass(frozen=True)
class Sign:
    tex: str
    text: str
    kind: Kind = Kind.ORDINARY
    size: str = ""  # of a bracket: big, Big, bigg or Bigg


@dataclass(frozen=True)
class Words:
    text: str
    is_code: bool = False


@dataclass(frozen=True)
class Command:
    """A fraction, a root, an accent or a font; with no name, a pair of braces."""

    name: str
    arguments: tuple["Row", ...]


@dataclass(frozen=True)
class Scripts:
    base: "Box"
    below: "Row" = ()
    above: "Row" = ()


@dataclass(frozen=True)
class Fence:
    """Between `\\left` and `\\right`."""

    left: Sign
    body: "Row"
    right: Sign


@dataclass(frozen=True)
class Table:
    environment: str
    rows: tuple[tuple["Row", ...], ...]


@dataclass(frozen=True)
class Shrunk:
    """What is too wide for a line and cannot be broken."""

    body: "Row"
    percent: int
    displayed: bool


Box: TypeAlias = Sign | Words | Command | Scripts | Fence | Table | Shrunk
Row: TypeAlias = tuple[Box, ...]

_BEFORE_A_SIGN = {Kind.BINARY, Kind.RELATION, Kind.OPEN, Kind.PUNCTUATION, Kind.NAME, Kind.LARGE}


def nucleus(box: Box) -> Box:
    return box.base if isinstance(box, Scripts) else box


def kind_of(box: Box) -> Kind:
    match nucleus(box):
        case Sign(kind=kind):
            return kind
        case Fence():
            return Kind.INNER
        case Command("overset" | "underset", (_, (base,))):
            return kind_of(base)
        case Command("xrightarrow"):
            return Kind.RELATION
    return Kind.ORDINARY


def kinds_in(row: Row, continued: bool = False) -> Iterator[Kind]:
    """A minus with nothing before it is a sign, unless the row is `continued` from a line above."""
    before = Kind.ORDINARY if continued else Kind.OPEN
    for box in row:
        kind = kind_of(box)
        kind = Kind.ORDINARY if kind is Kind.BINARY and before in _BEFORE_A_SIGN else kind
        before = before if kind is Kind.SPACE else kind
        yield kind

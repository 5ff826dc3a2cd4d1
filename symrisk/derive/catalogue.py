"""Finding derivations, in the library and in a user's own files, and running them."""

import difflib
import re
import sys
import traceback
import types
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import symrisk
from symrisk.derive.chain import caller
from symrisk.derive.derivation import Derivation
from symrisk.errors import SymriskError
from symrisk.kernel.proofs.moves import Apply, Place, Proof, Theorem
from symrisk.kernel.proofs.obligations import as_theorem
from symrisk.language import as_written
from symrisk.latex.notebook import Block, Displayed

Body = Callable[[Derivation], None]


@dataclass(frozen=True, eq=False)
class Entry(Displayed):
    """A derivation that has been declared, and not yet run."""

    id: str
    title: str
    body: Body
    place: Place
    topic_title: str  # the first line of its module's docstring

    @property
    def topic(self) -> str:
        return self.id.partition("/")[0]

    def __repr__(self) -> str:
        return f"<{self.id}: not verified yet>"

    def _blocks(self) -> Iterator[Block]:
        from symrisk.derive import display, outline  # they are built on this module

        written = outline.outline(Catalogue([self]), self.id)
        yield from display.summary(written, "not verified yet")
        yield from display.working(written)


def derivation(id: str, title: str) -> Callable[[Body], Entry]:
    """Declare a derivation, as `topic/name`. Its docstring says the idea, for the reader."""
    _require_an_id(id)
    place = caller()
    return lambda body: declared(id, title, body, place, body.__globals__)


def declared(id: str, title: str, body: Body, place: Place, module: dict[str, Any]) -> Entry:
    """The entry, which the module keeps even if it has no name there."""
    _require_an_id(id)
    heading = (module.get("__doc__") or "").strip().partition("\n")[0].rstrip(".")
    declared_in(module).append(entry := Entry(id, str(title), body, place, heading))
    return entry


def declared_in(module: dict[str, Any]) -> list[Entry]:
    return module.setdefault(_DECLARED, [])


def _require_an_id(id: str) -> None:
    if not isinstance(id, str) or not re.fullmatch(r"[a-z0-9-]+/[a-z0-9-]+", id):
        raise SymriskError(f"an id is topic/name, in small letters, digits and hyphens, not {id!r}")


_DECLARED = "__derivations__"


@contextmanager
def _blamed_on(path: str) -> Iterator[None]:
    """Any error in a derivation's code as a message that names the line. It prints to stderr."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except _Located:
        raise
    except SyntaxError as error:
        raise _Located(f"{error.filename or path}:{error.lineno or 1}: {error.msg}") from error
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        kind = "" if isinstance(error, SymriskError) else f"{type(error).__name__}: "
        raise _Located(f"{path}:{lines[-1] if lines else 1}: {kind}{error}") from error


class _Located(SymriskError):
    pass


def read(path: Path) -> list[Entry]:
    """Run a Python file, and return the derivations that it declares."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise SymriskError(f"cannot read {path}: {error.strerror}") from error
    module = types.ModuleType(f"symrisk_derivations_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.append(str(path.parent))  # for the file's own helper modules
    try:
        with _blamed_on(str(path)):
            exec(compile(source, str(path), "exec"), vars(module))
    finally:
        sys.path.remove(str(path.parent))
    if not (entries := vars(module).get(_DECLARED)):
        raise SymriskError(
            f"{path} declares no derivation: mark a function with @derivation(id, title)"
        )
    return list(entries)


@cache
def library() -> tuple[Entry, ...]:
    package = Path(symrisk.__file__).parent
    folder = package / "derivations"  # where a wheel has it; a checkout has it beside the package
    folder = folder if folder.is_dir() else package.parent / "derivations"
    topics = (folder / "contents.txt").read_text("utf-8").split()
    files = (folder / f"{topic}.py" for topic in topics)
    return tuple(entry for file in files for entry in read(file))


class Catalogue:
    """The library, and the derivations that were asked for. Each is run at most once."""

    def __init__(self, targets: Iterable[str | Path | Entry]) -> None:
        self.entries = {entry.id: entry for entry in library()}
        self.proofs: dict[str, Proof] = {}  # each after those that it uses
        self.derivations: dict[str, Derivation] = {}
        self._running: list[str] = []
        targets = list(targets)
        own = {
            i: self._own(t)
            for i, t in enumerate(targets)
            if not isinstance(t, str) or t.lower().endswith(".py")
        }
        chosen = [
            e for i, target in enumerate(targets) for e in own.get(i) or self._named(str(target))
        ]
        self.chosen = list(dict.fromkeys(chosen or library()))

    def _own(self, target: str | Path | Entry) -> list[Entry]:
        if isinstance(target, Entry):
            entries = [target]
        elif not (
            entries := [
                e
                for e in self.entries.values()
                if Path(e.place.path).resolve() == Path(target).resolve()
            ]
        ):
            entries = read(Path(target))
        for entry in entries:
            if (other := self.entries.setdefault(entry.id, entry)) is not entry:
                place = f"{entry.place.path}:{entry.place.line}"
                raise SymriskError(
                    f"{place}: the id {entry.id} is taken, at {other.place.path}:{other.place.line}"
                )
        return entries

    def _named(self, name: str) -> list[Entry]:
        if found := [e for e in self.entries.values() if name.rstrip("/") in (e.id, e.topic)]:
            return found
        known = [*self.entries, *{entry.topic for entry in self.entries.values()}]
        close = difflib.get_close_matches(name, known, 1)
        hint = f"did you mean {close[0]}?" if close else "`symrisk show` lists them"
        raise SymriskError(f"there is no derivation or topic {name!r}; {hint}")

    def proof(self, id: str) -> Proof:
        if id not in self.proofs:
            if id in self._running:
                raise SymriskError(
                    f"derivations use one another in a circle: {' → '.join([*self._running, id])}"
                )
            entry = (
                self.entries.get(id)
                or self._named(id + "/?" * (id in {e.topic for e in self.entries.values()}))[0]
            )
            d = Derivation(entry.place, self._result_of)
            self._running.append(id)
            try:
                with _blamed_on(entry.place.path), as_written():
                    entry.body(d)
            finally:
                self._running.pop()
            self.proofs[id], self.derivations[id] = d._proof, d
        return self.proofs[id]

    def _result_of(self, id: str) -> Theorem:
        return as_theorem(id, self.proof(id))

    def cites(self, id: str) -> list[Theorem]:
        """The theorems that it cites, itself or through the results that it uses."""
        uses = (move for move in self.proof(id).moves if isinstance(move, Apply))
        return list(
            dict.fromkeys(
                t
                for move in uses
                for t in (self.cites(move.source) if move.source else [move.theorem])
            )
        )

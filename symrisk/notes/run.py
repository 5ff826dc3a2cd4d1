"""One check of the notes that a user names. A document that has not changed is not examined."""

from __future__ import annotations

import gc
import json
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symrisk.errors import SymriskError
from symrisk.notes.documents.pieces import Directive, Document, Formula
from symrisk.notes.documents.shelf import Shelf
from symrisk.notes.documents.source import Source
from symrisk.notes.outcomes import Outcome
from symrisk.notes.settings import SettingsFinder
from symrisk.runtime.cache import Store, digest
from symrisk.runtime.versions import version_of

if TYPE_CHECKING:
    from symrisk.notes.checking import Examiner
    from symrisk.notes.results import Checked
    from symrisk.notes.text.facts import Fact

_MANY_PIECES = 10_000  # about 200 kB of notes


class Run:
    """Reads the documents at once. A `Source` among the `inputs` is a text that is in no file."""

    def __init__(
        self,
        inputs: Sequence[str | Source],
        assume: Sequence[str] = (),
        allow_includes: Sequence[str] = (),
        jobs: int | None = None,
    ) -> None:
        self._settings_for = SettingsFinder()
        first = inputs[0]
        self.settings = self._settings_for(Path(first if isinstance(first, str) else first.path))
        self._assume, self._jobs = tuple(assume), jobs or self.settings.jobs
        for folder in allow_includes:
            if not Path(folder).is_dir():
                raise SymriskError(f"--allow-includes: {folder} is not a folder")
        self._shelf = Shelf(
            allowed=[Path(folder).resolve() for folder in allow_includes],
            is_excluded=lambda path: self._settings_for(path).excludes(path),
        )
        self.documents = self._shelf.documents(inputs)
        if not self.documents:
            raise SymriskError("\n".join(self._shelf.refusals))

    @property
    def warnings(self) -> list[str]:
        """They are complete once all steps have been checked."""
        own = (warning for document in self.documents for warning in document.warnings)
        return list(dict.fromkeys([*self._shelf.refusals, *own]))

    @cached_property
    def keys(self) -> list[str]:
        return [digest(_fingerprint(d), *self._assumptions(d)[0]) for d in self.documents]

    def consulted(self) -> set[Path]:
        """The files and folders that a change of the results would come from."""
        return self._shelf.consulted() | self._settings_for.consulted()

    def checked(self) -> list[Checked]:
        """With the formulas as they were parsed, which the cache of documents does not hold."""
        from symrisk.notes.checking import check

        return check(self.documents, self._assumed_in, self._jobs)

    def outcomes(self) -> Iterator[Outcome]:
        """Of every step, in order, each as soon as it is known."""
        with Store("notes", version_of()) as store, ExitStack() as resources:
            records = list(map(store.get, self.keys))
            changed = [d for d, record in zip(self.documents, records, strict=True) if not record]
            examiner = self._examiner_of(changed, resources) if changed else None
            for document, key, record in zip(self.documents, self.keys, records, strict=True):
                if record:
                    document.warnings = record["warnings"]
                    yield from map(Outcome.from_data, record["outcomes"])
                elif examiner:
                    if record := (yield from _examined(examiner)):
                        store.put(key, record)
                    if len(document.pieces) > _MANY_PIECES:
                        gc.collect()  # its sentences and chains refer to one another

    def _examiner_of(self, documents: list[Document], resources: ExitStack) -> Examiner:
        for document in documents:
            self._assumed_in(document)  # an error must come before any output

        from symrisk.kernel.batch import Docket
        from symrisk.notes.checking import Examiner

        docket = resources.enter_context(Docket(self._jobs))
        store = resources.enter_context(Store("steps", version_of()))
        return Examiner(documents, self._assumed_in, docket, store)

    def _assumptions(self, document: Document) -> tuple[tuple[str, ...], object]:
        """Their texts, and where these were given."""
        own = self._settings_for(Path(document.path))
        return (self._assume, "--assume") if self._assume else (own.assume, own.path)

    def _assumed_in(self, document: Document) -> list[Fact]:
        from symrisk.notes.directives import conditions_in

        texts, origin = self._assumptions(document)
        try:
            return [fact for text in texts for fact in conditions_in(text)]
        except SymriskError as error:
            raise SymriskError(f"{origin}: {error}") from None


def _examined(examiner: Examiner) -> Generator[Outcome, None, Any]:
    """The outcomes of the examiner's next document; and then its record, unless time ran out."""
    from symrisk.notes.notices import outcomes_of

    paper, data = examiner.next_paper(), []
    for outcome in outcomes_of(examiner.steps_of(paper)):
        yield outcome
        data.append(outcome.as_data())
    warnings = paper.told.passage.document.warnings
    return {"outcomes": data, "warnings": warnings} if paper.is_repeatable else None


def _fingerprint(document: Document) -> str:
    """Of all that was read, with the macros expanded and the other files included."""

    @cache
    def of_source(source: Source) -> str:
        return digest(source.path, str(source.cell), source.text)

    def plain(piece: object) -> object:
        if isinstance(piece, Formula | Directive):
            return vars(piece) | {"source": of_source(piece.source)}
        return piece if isinstance(piece, str) else vars(piece)

    macros = repr((document.macros.commands, document.macros.environments))
    pieces = list(map(plain, document.pieces))
    return digest(json.dumps([document.path, document.warnings, macros, pieces]))

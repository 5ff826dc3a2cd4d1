"""One check of the notes that a user names. A document that has not changed is not examined."""

from __future__ import annotations

import gc
import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from symrisk.errors import SymriskError
from symrisk.notes import rules
from symrisk.notes.documents.pieces import Directive, Document, Formula
from symrisk.notes.documents.shelf import Shelf
from symrisk.notes.documents.source import Source
from symrisk.notes.outcomes import Outcome
from symrisk.notes.settings import SettingsFinder
from symrisk.runtime.cache import Store, digest
from symrisk.runtime.versions import version_of

if TYPE_CHECKING:
    from symrisk.notes.results import Checked
    from symrisk.notes.scheduler import Request

_MANY_PIECES = 10_000  # about 200 kB of notes


class Run:
    """Reads the documents at once. A `Source` among the `inputs` is a text that is in no file."""

    def __init__(
        self,
        inputs: Sequence[str | Source],
        assume: Sequence[str] = (),
        allow_includes: Sequence[str] = (),
        jobs: int | None = None,
        select: Sequence[str] | None = None,
        ignore: Sequence[str] | None = None,
    ) -> None:
        self._settings_for = SettingsFinder()
        first = inputs[0]
        self.settings = self._settings_for(Path(first if isinstance(first, str) else first.path))
        self._assume, self._jobs = tuple(assume), jobs or self.settings.jobs
        self._select, self._ignore = select, ignore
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
        return [
            digest(_fingerprint(d), ",".join(sorted(self._rules(d))), *self._assumptions(d)[0])
            for d in self.documents
        ]

    def consulted(self) -> set[Path]:
        """The files and folders that a change of the results would come from."""
        return self._shelf.consulted() | self._settings_for.consulted()

    def checked(self) -> list[Checked]:
        """With the formulas as they were parsed, which the cache of documents does not hold."""
        from symrisk.notes.scheduler import Scheduler

        requests = list(map(self._request, self.documents))
        with Scheduler(self._jobs) as scheduler:
            return [each for report in scheduler.reports(requests) for each in report.checked]

    def outcomes(self) -> Iterator[Outcome]:
        """Of every step, in order; those of a document as soon as it is done."""
        with Store("notes", version_of()) as store, ExitStack() as resources:
            records = list(map(store.get, self.keys))
            changed = [d for d, record in zip(self.documents, records, strict=True) if not record]
            fresh = self._examined(list(map(self._request, changed)), resources)
            for document, key, record in zip(self.documents, self.keys, records, strict=True):
                if record:
                    document.warnings = record["warnings"]
                    yield from map(Outcome.from_data, record["outcomes"])
                    continue
                outcomes, is_repeatable = next(fresh)
                if is_repeatable:
                    data = [outcome.as_data() for outcome in outcomes]
                    store.put(key, {"outcomes": data, "warnings": document.warnings})
                yield from outcomes
                if len(document.pieces) > _MANY_PIECES:
                    gc.collect()  # its sentences and chains refer to one another

    def _examined(
        self, requests: list[Request], resources: ExitStack
    ) -> Iterator[tuple[list[Outcome], bool]]:
        from symrisk.notes.notices import outcomes_of
        from symrisk.notes.scheduler import Scheduler

        for report in resources.enter_context(Scheduler(self._jobs)).reports(requests):
            yield list(outcomes_of(report.checked)), report.is_repeatable

    def _assumptions(self, document: Document) -> tuple[tuple[str, ...], object]:
        """Their texts, and where these were given."""
        own = self._settings_for(Path(document.path))
        return (self._assume, "--assume") if self._assume else (own.assume, own.path)

    def _rules(self, document: Document) -> frozenset[str]:
        own = self._settings_for(Path(document.path))
        select = own.select if self._select is None else self._select
        return rules.enabled(select, own.ignore if self._ignore is None else self._ignore)

    def _request(self, document: Document) -> Request:
        from symrisk.notes.directives import facts_assumed
        from symrisk.notes.scheduler import Request

        texts, origin = self._assumptions(document)
        try:
            assumed = [fact for text in texts for fact in facts_assumed(text)]
        except SymriskError as error:
            raise SymriskError(f"{origin}: {error}") from None
        return Request(document, assumed, self._rules(document))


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

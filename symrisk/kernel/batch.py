"""Many claims, each under a time limit, and none decided twice."""

import pickle
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Self

import sympy as sp

from symrisk.kernel.claim import Claim
from symrisk.kernel.decision import answer
from symrisk.kernel.records import DECIDING, key_of, record_of, verdict_from
from symrisk.kernel.verdict import OUT_OF_TIME, TOO_LABORIOUS, Status, Verdict, undecided
from symrisk.language import heads
from symrisk.language.written import pickled
from symrisk.runtime import progress
from symrisk.runtime.cache import Store
from symrisk.runtime.pool import Crew, Failure, Pool
from symrisk.runtime.versions import version_of

SECONDS_PER_STEP = 20.0
SHARE_FOR_SEARCH = 0.25
_FAILED = {Failure.TIME_LIMIT: OUT_OF_TIME, Failure.DIED: undecided("its worker died")}
POOL = Pool(answer.__module__)


@dataclass(eq=False)
class Case:
    """A claim that has been asked. It has a verdict once the docket has settled it."""

    verdict: Verdict | None = None
    repeatable: bool = True  # no time limit or accident had a part in the verdict


@dataclass
class _Hearing:
    case: Case
    claim: Claim
    seconds: float
    key: str | None
    before_search: Verdict | None = None


class Docket:
    """Workers decide the claims that have been asked, while the caller prepares more.

    SymPy's searches come last and in a call of their own, so that a hang loses no verdict.
    """

    def __init__(self, jobs: int | None = None) -> None:
        self._cases: dict[str, Case] = {}
        self._resources = ExitStack()
        self._store = self._resources.enter_context(Store("claims", version_of(*DECIDING)))
        self._crew = self._resources.enter_context(Crew[_Hearing](POOL, jobs))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    @property
    def backlog(self) -> int:
        return self._crew.owed

    def ask(self, claim: Claim, seconds: float = SECONDS_PER_STEP) -> Case:
        key = key_of(claim, seconds)
        if key in self._cases:
            return self._cases[key]
        case = Case()
        if key:
            self._cases[key] = case
            case.verdict = verdict_from(self._store.get(key), claim.assumptions)
        if case.verdict is None:
            self._submit(_Hearing(case, claim, seconds, key), searching=False)
        return case

    def settle(self, wait: bool) -> list[Case]:
        """The cases that have just got their verdict. With `wait`, a moment is allowed for one."""
        heard = [self._hear(hearing, result) for hearing, result in self._crew.answers(wait)]
        return [case for case in heard if case.verdict is not None]

    def _submit(self, hearing: _Hearing, searching: bool) -> None:
        share = SHARE_FOR_SEARCH if searching else 1 - SHARE_FOR_SEARCH
        call = pickled((answer, hearing.claim, searching))
        self._crew.submit(hearing, call, hearing.seconds * share)

    def _hear(self, hearing: _Hearing, result: bytes | Failure) -> Case:
        case, claim, earlier = hearing.case, hearing.claim, hearing.before_search
        case.repeatable = isinstance(result, bytes)
        verdict: Verdict = pickle.loads(result) if isinstance(result, bytes) else _FAILED[result]
        if earlier is None and case.repeatable and _may_gain_from_a_search(claim, verdict):
            hearing.before_search = verdict
            self._submit(hearing, searching=True)
            return case
        in_vain = earlier is not None and verdict.status is Status.UNDECIDED
        case.verdict = verdict = earlier if earlier is not None and in_vain else verdict
        to_keep = case.repeatable and self._store.is_open
        if to_keep and hearing.key and (record := record_of(verdict, claim.assumptions)):
            self._store.put(hearing.key, record)
        return case


def decide_all(
    claims: Sequence[Claim], jobs: int | None = None, seconds: float = SECONDS_PER_STEP
) -> list[Verdict]:
    """The verdicts, in order. A claim gets `seconds` of processor time in all."""
    with Docket(jobs) as docket:
        cases = []
        for claim in claims:
            cases.append(docket.ask(claim, seconds))
            docket.settle(wait=False)
            progress.report(len(cases) - docket.backlog, len(claims))
        while docket.backlog:
            docket.settle(wait=True)
            progress.report(len(cases) - docket.backlog, len(claims))
    return [case.verdict for case in cases if case.verdict is not None]


def _may_gain_from_a_search(claim: Claim, verdict: Verdict) -> bool:
    """SymPy can propose for explicit integrals and sums."""
    unsettled = verdict.status in (Status.UNDECIDED, Status.TESTED) and verdict != TOO_LABORIOUS
    binders = claim.statement.atoms(sp.Integral, sp.Sum)
    return unsettled and any(claim.background or not heads(binder) for binder in binders)

"""Many claims, each under a time limit."""

import pickle
from collections.abc import Sequence

import sympy as sp

from symrisk.kernel.claim import Claim
from symrisk.kernel.decision import answer
from symrisk.kernel.verdict import Status, Verdict, undecided
from symrisk.language import heads
from symrisk.language.written import pickled
from symrisk.runtime.pool import Failure, Pool

SECONDS_PER_STEP = 20.0
SHARE_FOR_SEARCH = 0.25
_OUT_OF_TIME = undecided("time limit")
_POOL = Pool(answer.__module__)


def decide_all(
    claims: Sequence[Claim], jobs: int | None = None, seconds: float = SECONDS_PER_STEP
) -> list[Verdict]:
    """The verdicts, in order. A claim gets `seconds` in all.

    SymPy's searches come last and in a call of their own, so that a hang loses no verdict.
    """
    verdicts = _round(claims, False, seconds * (1 - SHARE_FOR_SEARCH), jobs)
    again = [
        i
        for i, (claim, verdict) in enumerate(zip(claims, verdicts, strict=True))
        if _may_gain_from_a_search(claim, verdict)
    ]
    searched = _round([claims[i] for i in again], True, seconds * SHARE_FOR_SEARCH, jobs)
    for i, verdict in zip(again, searched, strict=True):
        if verdict.status is not Status.UNDECIDED:
            verdicts[i] = verdict
    return verdicts


def _may_gain_from_a_search(claim: Claim, verdict: Verdict) -> bool:
    """SymPy can propose for explicit integrals and sums, given a claim that was quick enough."""
    unsettled = verdict.status in (Status.UNDECIDED, Status.TESTED) and verdict != _OUT_OF_TIME
    binders = claim.statement.atoms(sp.Integral, sp.Sum)
    return unsettled and any(claim.background or not heads(binder) for binder in binders)


def _round(
    claims: Sequence[Claim], searching: bool, seconds: float, jobs: int | None
) -> list[Verdict]:
    calls = [pickled((answer, claim, searching)) for claim in claims]
    return [_verdict(result) for result in _POOL.run(calls, seconds, jobs)]


def _verdict(result: bytes | Failure) -> Verdict:
    if isinstance(result, Failure):
        return _OUT_OF_TIME if result is Failure.TIME_LIMIT else undecided("its worker died")
    verdict: Verdict = pickle.loads(result)
    return verdict

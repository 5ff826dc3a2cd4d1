"""Checking notes from Python, and holding a formula or a derivation in a test suite."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from symrisk.derive.catalogue import Entry
from symrisk.derive.verification import explained, verify
from symrisk.errors import SymriskError
from symrisk.notes.documents.source import decode
from symrisk.notes.outcomes import CheckedStep, Outcome, summary
from symrisk.notes.run import Run

PathLike = str | os.PathLike[str]


@dataclass(frozen=True, repr=False)
class CheckResult:
    """The `steps` and the `warnings`. As a string, it is what `symrisk check` prints."""

    warnings: list[str]
    _outcomes: list[Outcome] = field(repr=False)

    @property
    def steps(self) -> list[CheckedStep]:
        return [outcome.step for outcome in self._outcomes]

    @property
    def refuted(self) -> list[CheckedStep]:
        return [step for step in self.steps if step.verdict == "refuted"]

    @property
    def suspect(self) -> list[CheckedStep]:
        """The steps that are probably wrong. The `warnings` are about files and directives."""
        return [step for step in self.steps if step.suspect]

    def __str__(self) -> str:
        findings = ("\n".join(outcome.finding()) for outcome in self._outcomes if outcome.notice)
        return "\n\n".join([*findings, summary(self._outcomes)])

    def __repr__(self) -> str:
        return f"<{summary(self._outcomes)}>"


def check(
    *paths: PathLike,
    assume: str | Iterable[str] = (),
    allow_includes: PathLike | Iterable[PathLike] = (),
    jobs: int | None = None,
    select: str | Iterable[str] | None = None,
    ignore: str | Iterable[str] | None = None,
) -> CheckResult:
    """Check files and folders, as `symrisk check` does."""
    if not paths:
        raise SymriskError("check needs a file or a folder; check_text takes a string")
    inputs = _listed(paths), _listed(assume), _listed(allow_includes)
    return _result(Run(*inputs, _valid(jobs), _codes(select), _codes(ignore)))


def check_text(
    text: str,
    *,
    assume: str | Iterable[str] = (),
    name: str = "<text>",
    jobs: int | None = None,
    select: str | Iterable[str] | None = None,
    ignore: str | Iterable[str] | None = None,
) -> CheckResult:
    """Check Markdown or LaTeX as if it were saved under `name`. Formulas stand between dollars."""
    source = decode(os.fspath(name), text.encode("utf-8", "replace"))
    return _result(Run([source], _listed(assume), (), _valid(jobs), _codes(select), _codes(ignore)))


def assert_holds(
    claim: PathLike | Entry, *, assume: str | Iterable[str] = (), proved: bool = False
) -> None:
    """Fail, with the kernel's reason, unless all of it is proved or tested; or, if asked, proved.

    The claim is a formula in LaTeX, a text with formulas between dollars, a derivation, or the
    `Path` of notes or of a Python file of derivations.
    """
    __tracebackhide__ = True  # pytest then points at the caller
    enough = ("proved",) if proved else ("proved", "tested")
    if isinstance(claim, Entry) or (not isinstance(claim, str) and Path(claim).suffix == ".py"):
        if assume:
            raise SymriskError("a derivation states its own assumptions")
        results = verify(claim if isinstance(claim, Entry) else Path(claim))
        checks = (each for result in results for each in result._checks)
        failures = [explained(each) for each in checks if each.verdict.status not in enough]
    else:
        failures = _failures(claim, assume, enough)
    if failures:
        raise AssertionError("\n".join(failures))


def _failures(claim: PathLike, assume: str | Iterable[str], enough: tuple[str, ...]) -> list[str]:
    """In a text a definition may be skipped. A bare formula is a claim throughout."""
    is_bare = isinstance(claim, str) and not any(s in claim for s in ("$", "\\(", "\\["))
    if isinstance(claim, str):
        result = check_text(f"$${claim.strip()}$$" if is_bare else claim, assume=assume)
    else:
        result = check(claim, assume=assume)
    failures = list(result.warnings)
    for outcome in result._outcomes:
        if outcome.step.rule:
            failures += outcome.finding()
        elif outcome.step.verdict not in enough and (is_bare or outcome.step.verdict != "skipped"):
            failures.append(str(outcome.step))
    if not failures and not any(step.confirmed for step in result.steps):
        return ["no step claims anything, so nothing was checked"]
    return failures


def _result(run: Run) -> CheckResult:
    outcomes = list(run.outcomes())
    return CheckResult(run.warnings, outcomes)


def _listed(items: PathLike | Iterable[PathLike]) -> list[str]:
    if isinstance(items, str | os.PathLike):
        return [os.fspath(items)]
    return [os.fspath(item) for item in items]


def _codes(codes: str | Iterable[str] | None) -> list[str] | None:
    return None if codes is None else _listed(codes)


def _valid(jobs: int | None) -> int | None:
    if jobs is not None and not (isinstance(jobs, int) and jobs > 0):
        raise SymriskError(f"jobs must be a positive whole number, not {jobs!r}")
    return jobs

"""The numerical route: a witness against a claim, or agreement at many points."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel import descent, ranges
from symrisk.kernel.claim import Background, Claim
from symrisk.kernel.exact.facts import as_relation
from symrisk.kernel.instances import Instance, exact_values, instances
from symrisk.kernel.sampling import Kind, Point, Sampler
from symrisk.kernel.trial import (
    Outcome,
    Trial,
    is_formula,
    plainly_apart,
    screening,
    spot_check,
    trial,
)
from symrisk.kernel.verdict import Status, Verdict, Witness, undecided
from symrisk.language import Statement, free_symbols, names, scope, substitute, subterms, together
from symrisk.latex.printer import plain
from symrisk.numeric.evaluation import rational

# How many points of each kind: formulas are quick to evaluate, integrals and series are not.
MANY = {Kind.SIMPLE: 12, Kind.GENERIC: 20, Kind.EXTREME: 80}
FEW = {Kind.SIMPLE: 4, Kind.GENERIC: 6, Kind.EXTREME: 14}
AGAINST = (Outcome.FAILS, Outcome.DIVERGES)
UNEVALUABLE = undecided("the members cannot be evaluated")
TOO_FEW_POINTS = undecided("the members could not be evaluated at enough points")
ONLY_EXAMPLES = undecided("no proof for arbitrary functions, and no counterexample")
SOMETIMES = undecided("it holds only for some values, and no range is stated")


@dataclass(frozen=True)
class Sample:
    kind: Kind
    point: Point
    trial: Trial


@dataclass(frozen=True)
class Experiment:
    claim: Claim
    instance: Instance
    searching: bool

    @property
    def is_general(self) -> bool:
        """Whether the instance is the claim itself, and not just one example of it."""
        background = self.claim.background or Background()
        used = names(together(self.claim.statement, *self.claim.assumptions))
        explicit = all(isinstance(name, sp.Symbol) for name in used)
        return explicit and not used & background.example.keys() and not self.instance.hypotheses

    def samples(
        self, *conditions: Statement, kinds: tuple[Kind, ...] = tuple(Kind), certain: bool = True
    ) -> Iterator[Sample]:
        """If `certain`, a point that seems to fail is tried again by the slower, exact means."""
        relation, sampler = as_relation(self.instance.statement), self.instance.sampler(*conditions)
        tolerance = None if self.claim.tolerance is None else rational(self.claim.tolerance)
        seen, unknown, is_suspect = [], 0, not is_formula(relation)
        for kind in kinds:
            for point in sampler.points(kind, (MANY if is_formula(relation) else FEW)[kind]):
                if point in seen:
                    continue
                seen.append(point)
                method = trial if kind is Kind.SIMPLE else screening
                found = None
                if is_suspect and method is screening:
                    found = plainly_apart(relation, point, tolerance)
                found = found or method(relation, point, tolerance, self.searching)
                is_suspect &= found.outcome is not Outcome.HOLDS
                if certain and method is screening and found.outcome is Outcome.SEEMS_TO_FAIL:
                    found = trial(relation, point, tolerance, self.searching)
                yield Sample(kind, point, found)
                unknown += found.outcome is Outcome.UNKNOWN
                if unknown == len(seen) == 2 and is_nested(relation):
                    return  # each further point would use up its whole allowance too

    def refutation(self, sample: Sample, added: tuple[Statement, ...] = ()) -> Verdict:
        at = {
            plain(name(*value.variables) if isinstance(value, sp.Lambda) else name): plain(
                substitute(value, exact_values(sample.point))
            )
            for name, value in self.instance.choices.items()
        }
        at = {x.name: str(value) for x, value in sorted(sample.point.items(), key=str)} | at
        if sample.trial.outcome is Outcome.DIVERGES:
            reason = "one member diverges"
        else:
            reason = (
                "the members differ"
                if isinstance(as_relation(self.claim.statement), sp.Eq)
                else "the inequality fails"
            )
        witness = Witness(at, sample.trial.left, sample.trial.right)
        return Verdict(Status.REFUTED, reason, (*self.claim.assumptions, *added), witness)

    def summary(self, samples: list[Sample], added: tuple[Statement, ...] = ()) -> Verdict:
        """`tested`, if nothing speaks against the claim and enough speaks for it."""
        count = Counter(sample.trial.outcome for sample in samples)
        held = [sample for sample in samples if sample.trial.outcome is Outcome.HOLDS]
        if count[Outcome.SEEMS_TO_FAIL] or count[Outcome.FAILS]:
            return undecided("the members seem to differ, but no witness is certain")
        if self.claim.background and any(sample.trial.is_unwritten_infinity for sample in held):
            return undecided("a member is infinite, which a step has to say by writing ∞")
        missing = (
            count[Outcome.UNDEFINED]
            + count[Outcome.DIVERGES]
            + count[Outcome.POLE] * bool(self.claim.background)
        )
        if missing and not self.claim.unstated:
            return undecided("a member is not defined on all of the range")
        enough = min(len(samples), 6) if not missing else 4
        generic = [s for s in samples if s.kind is Kind.GENERIC]
        if (
            len(held) < max(enough, 1)
            or count[Outcome.UNKNOWN] > len(held)
            or (generic and not set(map(id, generic)) & set(map(id, held)))
        ):
            return TOO_FEW_POINTS
        if not self.is_general:
            return ONLY_EXAMPLES
        if held[0].point and not isinstance(as_relation(self.claim.statement), sp.Eq):
            return self._inequality(held, added)
        return self._tested(held, added, everywhere=not missing)

    def _inequality(self, held: list[Sample], added: tuple[Statement, ...]) -> Verdict:
        """Unlike an identity, an inequality can hold at most points and fail in a small window."""
        relation, conditions = self.instance.statement, (*self.instance.conditions, *added)
        if self.claim.background or isinstance(relation, sp.Ne):
            return undecided("it holds at the points tried, which shows little of an inequality")
        starts = [sample.point for sample in held if is_formula(relation)]
        for point, is_tight in descent.lowest_points(relation, starts, conditions):
            sample = Sample(Kind.EXTREME, point, trial(relation, point, None, False))
            if sample.trial.outcome is Outcome.FAILS and self.claim.tolerance is None:
                return SOMETIMES if self.claim.unstated else self.refutation(sample)
            if is_tight and isinstance(relation, sp.Lt | sp.Gt):
                return undecided("the members come so close that they may be equal")
        return self._tested(held, added, everywhere=True)

    def _tested(
        self, held: list[Sample], added: tuple[Statement, ...], everywhere: bool
    ) -> Verdict:
        if self.claim.tolerance is not None:
            reason = "the members agree to the printed digits"
        else:
            digits = min(sample.trial.digits for sample in held)
            where = f" at {len(held)} points" if held[0].point else ""
            reason = f"holds to {digits} digits{where}"
            reason += "" if everywhere else ", wherever both members exist"
        return Verdict(Status.TESTED, reason, (*self.claim.assumptions, *added))


def is_nested(relation: Statement) -> bool:
    return any(
        not is_formula(bound.inside[0]) for bound in filter(None, map(scope, subterms(relation)))
    )


def is_testable(claim: Claim) -> bool:
    return isinstance(as_relation(claim.statement), Relational)


def test(claim: Claim, searching: bool) -> Verdict:
    verdict = UNEVALUABLE
    most = None if is_formula(claim.statement) else 3
    for instance in islice(instances(claim), most) if is_testable(claim) else ():
        experiment = Experiment(claim, instance, searching)
        verdict = _with_doubt(experiment) if claim.unstated else _as_stated(experiment)
        if verdict.status is not Status.UNDECIDED:
            break
    return verdict


def _as_stated(experiment: Experiment) -> Verdict:
    samples = []
    costly = not experiment.is_general and not is_formula(experiment.instance.statement)
    for sample in experiment.samples(kinds=(Kind.SIMPLE,) if costly else tuple(Kind)):
        doubtful = sample.trial.outcome in (*AGAINST, Outcome.SEEMS_TO_FAIL)
        if doubtful and not experiment.instance.admits(sample.point):
            continue
        if sample.trial.outcome in AGAINST:
            return experiment.refutation(sample)
        samples.append(sample)
        if _count(samples, Outcome.SEEMS_TO_FAIL) > 6:
            break
    return experiment.summary(samples)


def _with_doubt(experiment: Experiment) -> Verdict:
    """Confirmed if it holds on a natural range; refuted only if it holds at no generic point."""
    claim, verdicts = experiment.claim, []
    natural = ranges.natural(claim.unstated, claim.assumptions)
    generic: list[Sample] = []
    for added in natural:
        samples = list(experiment.samples(*added, kinds=(Kind.GENERIC,), certain=False))
        generic += samples
        if not experiment.is_general and _count(samples, Outcome.HOLDS):
            return experiment.summary(samples)  # this example will neither refute nor confirm
        promising = _count(samples, Outcome.HOLDS) or not samples
        if promising and not _count(samples, Outcome.FAILS, Outcome.SEEMS_TO_FAIL):
            samples += experiment.samples(*added, kinds=(Kind.SIMPLE, Kind.EXTREME))
        verdicts.append(experiment.summary(samples, added))
        # An inequality often holds on part of a range, which nobody meant it to be cut down to.
        is_equation = isinstance(as_relation(claim.statement), sp.Eq)
        if verdicts[-1].confirmed and (is_equation or added == natural[0]):
            return verdicts[-1]
    generic += experiment.samples(kinds=(Kind.GENERIC,), certain=False)
    against = _count(generic, Outcome.FAILS, Outcome.SEEMS_TO_FAIL)
    if _count(generic, Outcome.HOLDS) or _holds_at_integers(experiment, natural[0]):
        return SOMETIMES if against else verdicts[0]
    # Where a member diverges, the author may simply not mean those values, unless it always does.
    always_diverges = _count(generic, Outcome.DIVERGES) == len(generic) > 0
    if always_diverges or against >= max(3, _count(generic, Outcome.UNKNOWN) // 2):
        wanted = Outcome.DIVERGES if always_diverges else Outcome.FAILS
        for added in natural:
            for sample in experiment.samples(*added, kinds=(Kind.SIMPLE, Kind.GENERIC)):
                if sample.trial.outcome is wanted and experiment.instance.admits(sample.point):
                    return experiment.refutation(sample, added)
    return verdicts[0]


def _count(samples: list[Sample], *outcomes: Outcome) -> int:
    return sum(sample.trial.outcome in outcomes for sample in samples)


def _holds_at_integers(experiment: Experiment, conditions: tuple[Statement, ...]) -> bool:
    """The author may mean counts."""
    instance = experiment.instance
    counts = {x: sp.Symbol(x.name, integer=True) for x in experiment.claim.unstated}
    statement, *assumptions = substitute(
        together(instance.statement, *instance.conditions, *conditions), counts
    )
    relation = as_relation(statement)
    points = Sampler(free_symbols(statement), assumptions).points(Kind.GENERIC, FEW[Kind.GENERIC])
    # Small integers do coincide now and then, so most of them must agree.
    return 2 * sum(spot_check(relation, point) is Outcome.HOLDS for point in points) > len(points)


def contradicts(claim: Claim) -> bool:
    """A spot check, at a few points."""
    instance = next(instances(claim), None) if is_testable(claim) else None
    if instance is None:
        return False
    relation, sampler = as_relation(instance.statement), instance.sampler()
    if is_formula(relation):
        points = [
            p for kind in Kind for p in sampler.points(kind, 6 if kind is Kind.EXTREME else 3)
        ]
    else:  # an integral may diverge at most points, so there are some to spare
        points = sampler.points(Kind.GENERIC, 2 if is_nested(relation) else 8)
    outcomes = ((point, spot_check(relation, point)) for point in points)
    evaluated = ((point, outcome) for point, outcome in outcomes if outcome is not Outcome.UNKNOWN)
    return any(
        outcome is not Outcome.HOLDS and instance.admits(point)
        for point, outcome in islice(evaluated, None if is_formula(relation) else 2)
    )

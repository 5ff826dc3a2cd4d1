"""The numerical route: a witness against a claim, or agreement at many points."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel import ranges
from symrisk.kernel.claim import Background, Claim
from symrisk.kernel.exact.facts import as_relation
from symrisk.kernel.instances import Instance, exact_values, instances
from symrisk.kernel.sampling import Kind, Point
from symrisk.kernel.trial import Outcome, Trial, is_formula, screening, spot_check, trial
from symrisk.kernel.verdict import Status, Verdict, Witness, undecided
from symrisk.language import Statement, free_symbols, heads, substitute
from symrisk.latex.printer import plain
from symrisk.numeric.evaluation import rational

# How many points of each kind: formulas are quick to evaluate, integrals and series are not.
MANY = {Kind.SIMPLE: 12, Kind.GENERIC: 20, Kind.EXTREME: 80}
FEW = {Kind.SIMPLE: 4, Kind.GENERIC: 6, Kind.EXTREME: 14}
AGAINST = (Outcome.FAILS, Outcome.DIVERGES)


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
        chosen = free_symbols(self.claim.statement) & background.example.keys() - background.defined
        return not (heads(self.claim.statement) or chosen or self.instance.hypotheses)

    def samples(
        self, *conditions: Statement, kinds: tuple[Kind, ...] = tuple(Kind), certain: bool = True
    ) -> Iterator[Sample]:
        """If `certain`, a point that seems to fail is tried again by the slower, exact means."""
        relation, sampler = as_relation(self.instance.statement), self.instance.sampler(*conditions)
        tolerance = None if self.claim.tolerance is None else rational(self.claim.tolerance)
        seen = []
        for kind in kinds:
            for point in sampler.points(kind, (MANY if is_formula(relation) else FEW)[kind]):
                if point in seen:
                    continue
                seen.append(point)
                method = trial if kind is Kind.SIMPLE else screening
                found = method(relation, point, tolerance, self.searching)
                if certain and method is screening and found.outcome is Outcome.SEEMS_TO_FAIL:
                    found = trial(relation, point, tolerance, self.searching)
                yield Sample(kind, point, found)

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
            return undecided("the members could not be evaluated at enough points")
        if not self.is_general:
            return undecided("no proof for arbitrary functions, and no counterexample")
        if self.claim.tolerance is not None:
            reason = "the members agree to the printed digits"
        else:
            digits = min(sample.trial.digits for sample in held)
            where = f" at {len(held)} points" if held[0].point else ""
            reason = f"holds to {digits} digits{where}" + ", wherever both members exist" * bool(
                missing
            )
        return Verdict(Status.TESTED, reason, (*self.claim.assumptions, *added))


def is_testable(claim: Claim) -> bool:
    return isinstance(as_relation(claim.statement), Relational)


def test(claim: Claim, searching: bool) -> Verdict:
    verdict = undecided("the members cannot be evaluated")
    for instance in instances(claim) if is_testable(claim) else ():
        experiment = Experiment(claim, instance, searching)
        verdict = _with_doubt(experiment) if claim.unstated else _as_stated(experiment)
        if verdict.status is not Status.UNDECIDED:
            break
    return verdict


def _as_stated(experiment: Experiment) -> Verdict:
    samples = []
    costly = not experiment.is_general and not is_formula(experiment.instance.statement)
    for sample in experiment.samples(kinds=(Kind.SIMPLE,) if costly else tuple(Kind)):
        if sample.trial.outcome in (
            *AGAINST,
            Outcome.SEEMS_TO_FAIL,
        ) and not experiment.instance.admits(sample.point):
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
        if not _count(samples, Outcome.FAILS, Outcome.SEEMS_TO_FAIL):
            samples += experiment.samples(*added, kinds=(Kind.SIMPLE, Kind.EXTREME))
        verdicts.append(experiment.summary(samples, added))
        if verdicts[-1].confirmed:
            return verdicts[-1]
    generic += experiment.samples(kinds=(Kind.GENERIC,), certain=False)
    generic += _at_integers(experiment, natural[0])
    against = _count(generic, Outcome.FAILS, Outcome.SEEMS_TO_FAIL)
    if _count(generic, Outcome.HOLDS):
        return (
            undecided("it holds only for some values, and no range is stated")
            if against
            else verdicts[0]
        )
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


def _at_integers(experiment: Experiment, conditions: tuple[Statement, ...]) -> list[Sample]:
    """The author may mean counts."""
    instance = experiment.instance
    counts = {x: sp.Symbol(x.name, integer=True) for x in experiment.claim.unstated}
    statement, *assumptions = substitute(
        sp.Tuple(instance.statement, *instance.conditions, *conditions), counts
    )
    whole = replace(instance, statement=statement, conditions=tuple(assumptions), hypotheses=())
    samples = list(
        replace(experiment, instance=whole).samples(kinds=(Kind.GENERIC,), certain=False)
    )
    # Small integers do coincide now and then, so most of them must agree.
    return samples if 2 * _count(samples, Outcome.HOLDS) > len(samples) else []


def contradicts(claim: Claim, added: tuple[Statement, ...]) -> bool:
    """The spot check on a proof."""
    instance = next(instances(claim), None) if is_testable(claim) else None
    if instance is None:
        return False
    relation, sampler = as_relation(instance.statement), instance.sampler(*added)
    plan = (
        [(Kind.GENERIC, 3), (Kind.SIMPLE, 3), (Kind.EXTREME, 6)]
        if is_formula(relation)
        else [(Kind.GENERIC, 2)]
    )
    against = (Outcome.FAILS, Outcome.SEEMS_TO_FAIL, Outcome.UNDEFINED, Outcome.POLE)
    return any(
        spot_check(relation, point) in against and instance.admits(point)
        for kind, count in plan
        for point in sampler.points(kind, count)
    )

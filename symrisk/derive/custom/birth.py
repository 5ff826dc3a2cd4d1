"""The transition probabilities of a birth process with a given rate."""

import sympy as sp
from sympy import Eq, Integral, exp

from symrisk.derive.catalogue import Entry
from symrisk.derive.custom.declaring import for_the_caller, required
from symrisk.derive.derivation import Derivation
from symrisk.derive.reasons import Fact, antiderivative
from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import computed
from symrisk.notation import k, n, p, s, t, y
from symrisk.risk.custom_birth import MOST_JUMPS, BirthProcess
from symrisk.risk.given import in_order

JUMPS = 2


def derive_transitions(
    process: BirthProcess,
    *,
    state: int | None = None,
    jumps: int | None = None,
    id: str | None = None,
    title: str | None = None,
) -> Entry:
    """The derivation of the chance of n jumps between the times s and t, from the state k.

    For a rate (a + bk)·g(t) it holds for all n. For another rate, or if `state` or `jumps` is
    given, there is one result for each number of jumps up to `jumps`, which is 2 by default.
    """
    required(process, BirthProcess, "BirthProcess(rate=…)")
    for name, number in (("state", state), ("jumps", jumps)):
        if number is not None and (type(number) is not int or number < 0):
            raise SymriskError(f"the {name} must be one of 0, 1, 2, …, not {number!r}")
    if (jumps or 0) > MOST_JUMPS:
        raise SymriskError(f"a derivation goes up to {MOST_JUMPS} jumps, not to {jumps}")
    if not process._continuous:
        raise NoAnswer(f"the derivation needs a rate that is continuous in time, unlike {process}")
    start = k if state is None else process._state(state)

    def by_induction(d: Derivation) -> None:
        """Condition on the time of the last jump. Under the induction hypothesis, the integrand is
        a power times its own derivative."""
        _induction(d, process, _enter(d, process, start))

    def jump_by_jump(d: Derivation) -> None:
        """Condition on the time of the last jump: each probability is an integral of the one
        before it."""
        _recursion(d, process, _enter(d, process, start), start, JUMPS if jumps is None else jumps)

    body = by_induction if process._linear and state is jumps is None else jump_by_jump
    return for_the_caller("transitions", id, title or "The transition probabilities", body)


def _enter(d: Derivation, process: BirthProcess, state: sp.Expr) -> Fact:
    model = d.model(process)
    d.assume(*(process._states(k) if state == k else ()), process._started(s))
    return model


def _induction(d: Derivation, process: BirthProcess, model: Fact) -> None:
    linear, formula = process._linear, process._transition
    assert linear
    if linear.size == 0:
        d.assume(k >= 1)  # nothing ever happens in the state 0
    claim = Eq(p(k, k + n, s, t), formula(k, n, s, t))
    d.result(claim, where=(t > s, n >= 0))
    proof = d.induction(n, claim, where=t > s)
    proof.base.equals(process._staying(k, s), by=model["no jump"])
    proof.base.equals(formula(k, sp.S.Zero, s, t), by="integrate the rate")
    if linear.contagion == 0:
        staying = exp(-process._mean(k, y, t))
    else:
        with computed():
            sources = (linear.size + k + n + 1) * (1 if process._last is None else -1)
        staying = process._kept(y, t) ** in_order(sources)
    primitive = formula(k, n + 1, s, y) * staying
    last_jump = Integral(process._rate(k + n, y) * formula(k, n, s, y) * staying, (y, s, t))
    proof.step.equals(last_jump, by=(model["last jump"], proof.hypothesis))
    proof.step.equals(formula(k, n + 1, s, t), by=antiderivative(primitive))


def _recursion(
    d: Derivation, process: BirthProcess, model: Fact, state: sp.Expr, jumps: int
) -> None:
    with computed():
        reached = [state + count for count in range(jumps + 1)]
        chances = process._chances(state, jumps, s)
        integrals = [process._staying(state, s)]
        integrals += [
            process._last_jump(*pair, s) for pair in zip(reached[1:], chances, strict=False)
        ]
    reasons: tuple[Fact, ...] = (model["no jump"],)
    for end, integral, chance in zip(reached, integrals, chances, strict=True):
        probability = p(state, in_order(end), s, t)
        d.result(Eq(probability, in_order(chance)), where=t > s)
        chain = d.chain(probability, where=t > s).equals(in_order(integral), by=reasons)
        if chance != integral:
            chain.equals(in_order(chance), by="integrate")
        reasons = (model["last jump"], chain)

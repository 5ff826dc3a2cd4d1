import os
import subprocess
import sys

import pytest
import sympy as sp
from flint import fmpq

from symrisk.kernel import (
    TOO_LABORIOUS,
    Claim,
    Status,
    Verdict,
    decide_all,
    decision,
    ranges,
    testing,
)
from symrisk.kernel.exact import effort
from symrisk.kernel.trial import Outcome, trial
from symrisk.language import as_written

x, y = sp.symbols("x y")


def test_a_step_that_takes_too_long_is_undecided_and_the_next_is_not():
    i, j = sp.symbols("i j", integer=True)
    endless = sp.Eq(sp.Sum(sp.sin(i * j), (i, 1, 90_000), (j, 1, 90_000)), 0, evaluate=False)
    (verdict,) = decide_all([Claim(endless)], seconds=1)
    assert (verdict.status, verdict.reason) == (Status.UNDECIDED, "time limit")
    assert decide_all([Claim(sp.Eq(x * (x + 1), x**2 + x))])[0].status is Status.PROVED


def test_the_work_on_a_claim_can_be_limited():
    claim = Claim(sp.Eq(sp.Integral(x**2, (x, 0, y)), y**3 / 3), (y > 0,))
    assert decision.limited(claim, 100_000).status is Status.PROVED
    assert decision.limited(claim, 3) == TOO_LABORIOUS


def test_a_claim_reaches_the_worker_as_written():
    with as_written():
        claim = Claim(sp.Eq(x / x, 1))
    assert decide_all([claim])[0].assumptions == (sp.Ne(x, 0),)


def test_sympy_may_propose_what_the_kernel_then_checks():
    claim = Claim(
        sp.Eq(sp.Integral(x * sp.cos(x), (x, 0, y)), y * sp.sin(y) + sp.cos(y) - 1), (y > 0,)
    )
    assert decide_all([claim], seconds=120)[0].status is Status.PROVED


def test_a_verdict_is_not_a_boolean():
    with pytest.raises(TypeError):
        bool(Verdict(Status.UNDECIDED, ""))


@pytest.mark.skipif(sys.platform != "linux", reason="only there is a worker a copy")
def test_a_worker_does_not_inherit_the_state_of_its_parent():
    code = """
import pickle, flint, sympy
from symrisk.kernel.batch import POOL
def state(): return repr((sympy.Add(1, 1), flint.ctx.prec)).encode()
with sympy.evaluate(False), flint.ctx.workprec(7):
    print(*POOL.run([pickle.dumps((eval, "__import__('__main__').state()"))], 60, 1))
"""
    environment = os.environ | {"PYTHONHASHSEED": "0"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert done.stdout == b"b'(2, 53)'\n"


def test_what_is_remembered_costs_the_same():
    """Or a verdict would depend on which claims its worker has seen."""
    work = effort.remembered(lambda units: effort.spend(units))
    for _ in range(2):
        with effort.limited_to(10), pytest.raises(effort.Exhausted):
            work(11)
        with effort.limited_to(20) as account:
            work(11)
        assert account.spent == 11


def test_a_large_shape_does_not_hold_up_a_test():
    """Among the points is a = 1000, where a thousand integrations by parts would take minutes."""
    a, b = sp.symbols("a b")
    with as_written():
        mean = sp.Integral(x**a * sp.exp(-b * x), (x, 0, sp.oo))
        claim = Claim(sp.Eq(mean, sp.gamma(a + 1) / b ** (a + 1)))
    point = {a: fmpq(1000), b: fmpq(7, 3)}
    with effort.limited_to(5000):
        assert trial(claim.statement, point, None, False).outcome is not Outcome.FAILS


def test_conditions_are_met_group_by_group():
    z = sp.Symbol("z")
    assert ranges.can_hold([x > 0, y > x, z < 0])
    assert not ranges.can_hold([x > y, z > 5, y > z, x < 5])


def test_a_series_that_only_seems_to_diverge_hides_no_range():
    """It holds for x ≥ 2, where the terms grow until k is in the thousands."""
    k = sp.Symbol("k", integer=True)
    with as_written():
        series = sp.Sum((900 * x**2) ** k / sp.factorial(k), (k, 0, sp.oo))
        statement = sp.Eq(sp.Abs(x - 2) * series, (x - 2) * sp.exp(900 * x**2))
    assert testing.test(Claim(statement, unstated=frozenset({x})), False) == testing.SOMETIMES

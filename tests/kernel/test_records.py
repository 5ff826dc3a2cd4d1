import json
from dataclasses import dataclass, replace

import sympy as sp

from symrisk.kernel import Claim, Status, Verdict, Witness
from symrisk.kernel.claim import Background
from symrisk.kernel.exact.rules import Rule
from symrisk.kernel.records import key_of, record_of, verdict_from
from symrisk.language import as_written

x, f = sp.Symbol("x"), sp.Function("f")


def test_whatever_may_change_a_verdict_changes_the_key():
    with as_written():
        claim = Claim(sp.Eq(x / x, 1))
        n = sp.Symbol("x", integer=True)
        claims = [
            claim,
            Claim(sp.Eq(sp.S.One, 1)),
            Claim(sp.Le(x / x, 1)),
            Claim(sp.Eq(n / n, 1)),
            Claim(sp.Eq(f(x), 1)),
            Claim(sp.Eq(sp.Function("f", positive=True)(x), 1)),
            Claim(sp.Eq(sp.Function("exp")(x), 1)),
            Claim(sp.Eq(sp.exp(x), 1)),
            replace(claim, assumptions=(x > 0,)),
            replace(claim, unstated=frozenset({x})),
            replace(claim, tolerance=sp.Rational(1, 2)),
            replace(claim, background=Background()),
            replace(claim, background=Background(facts=(x > 0,))),
            replace(claim, background=Background(example={x: sp.S.One})),
        ]
    keys = {key_of(each, 20) for each in claims} | {key_of(claim, 4)}
    assert len(keys - {None}) == len(claims) + 1


def test_a_claim_with_a_users_own_code_has_no_key():
    @dataclass(frozen=True)
    class Mine(Rule):
        pass

    assert key_of(Claim(x > 0, background=Background(by=(Mine(),))), 20) is None


def test_nor_has_one_with_a_function_that_was_made_around_data():
    made = type("gamma", (sp.Function,), {"__module__": sp.gamma.__module__})
    assert key_of(Claim(sp.gamma(x) > 0), 20)
    assert key_of(Claim(made(x) > 0), 20) is None


def test_a_verdict_comes_back_as_written():
    with as_written():
        claim, added = Claim(x > 1, (x > 0,)), sp.Ne(f(x) / f(x) + sp.pi, sp.Rational(1, 3))
    verdict = Verdict(Status.REFUTED, "so", (x > 0, added), Witness({"x": "1/2"}, "0.5", "1"))
    assert (
        verdict_from(
            json.loads(json.dumps(record_of(verdict, claim.assumptions))), claim.assumptions
        )
        == verdict
    )


def test_a_record_can_name_nothing_but_an_expression():
    claim = Claim(x > 0)
    record = record_of(Verdict(Status.PROVED, "", (x > 1,)), claim.assumptions)
    text = json.dumps(record).replace("sympy.core.relational.StrictGreaterThan", "builtins.print")
    assert verdict_from(json.loads(text), claim.assumptions) is None

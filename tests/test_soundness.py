"""The short forms of the mutation and generation scripts in `benchmarks/`."""

import random
from collections import Counter
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import pytest

from symrisk import Status
from symrisk.kernel.batch import decide_all
from symrisk.language import free_symbols

DERIVATIONS = ["counting-laws/poisson", "loss-laws/lognormal", "ruin-laplace/erlang"]


@pytest.fixture
def benchmark(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "benchmarks")
    return import_module


def test_no_false_mutant_is_confirmed(benchmark):
    mutation = benchmark("mutate_derivations")
    mutants = [m for step in mutation.steps(DERIVATIONS) for m in mutation.mutants(*step, 2, 0)]
    verdicts = decide_all([mutant.claim for mutant in mutants], seconds=2)
    assert [str(m) for m, v in zip(mutants, verdicts, strict=True) if mutation.is_fault(v)] == []
    assert len({mutant.kind for mutant in mutants}) >= 5
    assert sum(verdict.status is Status.REFUTED for verdict in verdicts) > len(mutants) / 3


def test_an_accepted_derivation_is_true_in_its_models(benchmark):
    count = Counter()
    assert list(benchmark("generated_derivations").faults(range(72), count)) == []
    assert min(count["sound, accepted"], count["false, not accepted"]) >= 12


def test_no_identity_is_refuted(benchmark):
    count = Counter()
    assert list(benchmark("generated_identities").faults("true", range(0, 43, 3), count)) == []
    assert count["proved"] > count.total() / 2


@pytest.mark.parametrize("kind", ["off by 1e-40", "partly true", "divergent"])
def test_no_near_miss_is_proved(kind, benchmark):
    count = Counter()
    assert list(benchmark("generated_identities").faults(kind, range(0, 25, 6), count)) == []
    assert count["refuted"] > count.total() / 2


def test_mpmath_agrees_with_the_identities_and_not_with_their_mutants(benchmark):
    """So the generator and the oracle check one another."""
    identities, oracle = benchmark("generated_identities"), benchmark("oracle")
    chance, opinions = random.Random(0), Counter()
    for seed in range(len(identities.IDENTITIES)):
        relation = identities.case("true", seed).relation
        point = {
            letter: oracle.mp.mpf(3 if letter.is_integer else chance.uniform(0.5, 1.5))
            for letter in sorted(free_symbols(relation), key=str)
        }
        doubled = type(relation)(2 * relation.lhs + 100, relation.rhs, evaluate=False)
        with suppress(oracle.Unknown):
            opinions[oracle.holds(relation, point), oracle.holds(doubled, point)] += 1
    assert list(opinions) == [(True, False)]
    assert opinions.total() > 30

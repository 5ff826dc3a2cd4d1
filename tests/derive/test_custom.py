"""The derivations that symrisk writes for a user's own law or rate."""

import mpmath
import pytest
import sympy as sp
from sympy import Rational, exp

import symrisk
from symrisk import (
    BirthProcess,
    CramerLundberg,
    CustomLaw,
    Gamma,
    NoAnswer,
    Status,
    SymriskError,
    verify,
)
from symrisk.cli.main import main
from symrisk.kernel import Claim
from symrisk.kernel.decision import decide
from symrisk.numeric.algebraic import roots_of

s, t, u, x, z = sp.symbols("s t u x z")
HEAVY = CramerLundberg(claims=symrisk.Lomax(shape=3, scale=1), loading="1/4")


def proved(entry):
    (result,) = verify(entry)
    assert result.verdict.status is Status.PROVED, result.verdict
    return [statement.rhs.doit() for statement in result.results if isinstance(statement, sp.Eq)]


def process(density):
    return CramerLundberg(claims=CustomLaw(density=density), loading="1/4")


def test_the_tail_index_and_the_maxima():
    law = CustomLaw(density="2/3 if x < 1 else 2/(3*x^3)")
    assert proved(symrisk.derive_tail_index(law)) == [t**-2]
    assert proved(symrisk.derive_frechet_limit(law)) == [exp(-(x**-2))]


def test_complex_poles_are_inverted():
    model = process("x^2*exp(-x)/2")
    proved(symrisk.derive_ruin_probability(model))

    def laplace(p):  # of ψ, by the Pollaczek–Khinchine formula, with premium 15/4
        return 1 / p - mpmath.mpf(3) / 4 / (15 * p / 4 - 1 + (1 + p) ** -3)

    expected = float(mpmath.invertlaplace(laplace, 2))
    assert float(model.ruin_probability(2)) == pytest.approx(expected, rel=1e-10)


def test_the_constant_where_the_root_is_explicit():
    """The claims are Exp(1) + Exp(2), and the Lundberg equation is 15r² − 37r + 6 = 0."""
    root = (37 - mpmath.sqrt(37**2 - 360)) / 30
    slope = mpmath.diff(lambda r: 2 / ((1 - r) * (2 - r)), root)
    entry = symrisk.derive_cramer_lundberg_constant(process("2*exp(-x) - 2*exp(-2x)"))
    assert float(proved(entry)[-1]) == pytest.approx(float(0.375 / (slope - 1.875)))


def test_the_constant_where_the_root_is_not():
    model = CramerLundberg(claims=Gamma(shape="5/2", rate=2), loading="1/4")
    slope = proved(symrisk.derive_cramer_lundberg_constant(model))[-1]
    assert float(slope.subs("R", 1)) == pytest.approx(2.5 * 2**2.5)


@pytest.mark.parametrize("rate", ["2t", "(2 + k)/(1 + t)", "3 - k", "(1 + k)^2"])
def test_transitions_solve_the_forward_equations(rate):
    birth = BirthProcess(rate=rate)
    proved(symrisk.derive_transitions(birth, **({"jumps": 1} if "^" in rate else {})))
    stay, jump = (birth.transition(1, jumps, "1/2", t) for jumps in (0, 1))
    first, second = (birth.rate.subs(symrisk.notation.k, state) for state in (1, 2))
    assert (stay.subs(t, Rational(1, 2)), jump.subs(t, Rational(1, 2))) == (1, 0)
    for gap in (stay.diff(t) + first * stay, jump.diff(t) - first * stay + second * jump):
        assert float(gap.subs(t, 2)) == pytest.approx(0, abs=1e-12)


def test_a_rate_that_is_infinite_at_the_start():
    assert BirthProcess(rate="1/(2*sqrt(t))").transition(0, 1, 0, 4) == 2 * exp(-2)
    with pytest.raises(NoAnswer, match="infinite integral"):
        BirthProcess(rate="1/t").transition(0, 1, 0, 4)


def test_a_file_of_them_goes_into_a_report(tmp_path):
    source, report = tmp_path / "own.py", tmp_path / "own.tex"
    source.write_text(
        '"""Fire claims."""\n'
        "from symrisk import CustomLaw, derive_tail_index\n"
        "for power in (2, 3):\n"
        "    derive_tail_index(CustomLaw(tail=f'1/(1 + x^{power})'))\n"
    )
    assert main(["report", "book", str(source), "-o", str(report)]) == 0
    text = report.read_text("utf-8")
    assert all(part in text for part in ("Fire claims", "tail-index-2", "t^{-3}"))


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: symrisk.derive_tail_index(Gamma(shape=2, rate=1)), "faster than every power"),
        (lambda: symrisk.derive_tail_index("Pareto"), "expected a law"),
        (lambda: symrisk.derive_ruin_probability(HEAVY), "rational"),
        (lambda: symrisk.derive_cramer_lundberg_constant(HEAVY), "heavy tail"),
        (lambda: symrisk.derive_ruin_transform(process("exp(-x)/sqrt(pi*x)")), "continuous"),
        (lambda: BirthProcess(rate="1 - t"), "is negative"),
        (lambda: BirthProcess(rate="5/2 - k"), "is negative"),
        (lambda: BirthProcess(rate="3 - k").transition(4, 0, 0, 1), "never reaches"),
        (lambda: BirthProcess(rate="k").transition(1, 1, 2, 1), "before its start"),
        (lambda: BirthProcess(rate="k").transition(1, "1/2", 0, 1), "one of 0, 1, 2"),
    ],
)
def test_refusals(ask, cause):
    with pytest.raises(SymriskError, match=cause):
        ask()


def test_the_kernel_knows_the_roots_of_a_cubic_and_no_more():
    (real, _), (a, b) = roots_of(sp.Poly(z**3 - z**2 + 5 * z - 1))
    twin = type(real)(real.args[0], real.args[1] + Rational(1, 100), 0, 0)

    def status(left, right):
        return decide(Claim(sp.Eq(left, right, evaluate=False))).status

    assert status(real + 2 * a, 1) is status(real * (a**2 + b**2), 1) is Status.PROVED
    assert status(real + a, 1) is Status.REFUTED
    # Two names for one root are not two roots, whose divided difference would be 0.
    assert status(real**2 + real * twin + twin**2 - real - twin, -5) is Status.REFUTED

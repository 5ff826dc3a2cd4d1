"""Against the matrix exponential, and against quadrature over the time of the jump."""

import pytest

from symrisk import SymriskError, evaluate


def transition(rate, first, last, end, **more):
    return evaluate("transition", rate=rate, from_state=first, to_state=last, end=end, **more)


@pytest.mark.parametrize(
    ("rate", "of_state", "clock"),
    [
        ("3", lambda k: 3, lambda mp: 2),
        ("1 + 2*k", lambda k: 1 + 2 * k, lambda mp: 2),
        ("7 - k", lambda k: 7 - k, lambda mp: 2),
        ("2 + (k - 3)^2", lambda k: 2 + (k - 3) ** 2, lambda mp: 2),  # rates that repeat
        ("(1 + k^2)/(1 + t)", lambda k: 1 + k * k, lambda mp: mp.log(3)),
        ("(1 + k)/sqrt(t)", lambda k: 1 + k, lambda mp: mp.sqrt(8)),
    ],
)
def test_a_product_of_a_state_and_a_time(rate, of_state, clock, mp, rounds_to):
    generator = mp.zeros(7)
    for j in range(6):
        generator[j, j], generator[j, j + 1] = -of_state(j + 1), of_state(j + 1)
    assert rounds_to(transition(rate, 1, 6, 2), mp.expm(generator * clock(mp))[0, 5])


@pytest.mark.parametrize(
    ("rate", "first", "integral"),
    [
        ("1 + k*t", lambda t: 1 + t, lambda k, t: t + k * t * t / 2),
        ("60 + k*t", lambda t: 60 + t, lambda k, t: 60 * t + k * t * t / 2),
        ("1 + k*sqrt(t)", lambda t: 1 + t**0.5, lambda k, t: t + 2 * k * t**1.5 / 3),
        (
            "k + max(t - 1, 0)",
            lambda t: 1 + max(t - 1, 0),
            lambda k, t: k * t + max(t - 1, 0) ** 2 / 2,
        ),
    ],
)
def test_any_rate(rate, first, integral, mp, rounds_to):
    def jump_at(t):
        return first(t) * mp.exp(-integral(1, t) - integral(2, mp.mpf(2)) + integral(2, t))

    found = transition(rate, 1, 2, 2)
    scale = jump_at(mp.mpf(1))  # mpmath's tolerance is absolute
    assert rounds_to(found, scale * mp.quad(lambda t: jump_at(t) / scale, [0, 1, 2]))
    assert found.rigorous


def test_the_chances_add_up_to_one():
    chances = (transition("(4 - k)*(1 + k*t)", 0, last, 1, digits=17) for last in range(6))
    assert sum(map(float, chances)) == pytest.approx(1, abs=1e-15)


def test_an_exact_tie_is_rounded():
    assert str(transition("(1 + k)/(1 + t)", 0, 2, 1, digits=2)) == "0.13"  # it is 1/8


@pytest.mark.parametrize(
    ("rate", "end", "cause"),
    [
        ("1 - t", 2, "negative"),
        ("k - t", 2, "negative"),
        ("1/(1 - t)", 1, "diverges"),
        ("1/k", 1, "no finite"),
        ("1 + x", 1, "x"),
        ("1", -1, "before the start"),
    ],
)
def test_what_is_no_rate(rate, end, cause):
    with pytest.raises(SymriskError, match=cause):
        transition(rate, 0, 2, end)

from flint import arb, fmpq

from symrisk.numeric.crossing import least_root


def test_a_narrow_interval_is_not_left():
    """The sign at its middle cannot be told, and outside it the function is not monotone."""
    low, high = fmpq(10**7), fmpq(10**7 + 1)

    def f(x):
        assert low < x < high
        return arb(x - (low + high) / 2) + arb(0, 1e-9)

    assert least_root(f, low, high).contains(arb((low + high) / 2))

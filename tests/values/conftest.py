import mpmath
import pytest


@pytest.fixture
def mp():
    context = mpmath.mp.clone()
    context.dps = 60
    return context


@pytest.fixture
def rounds_to(mp):
    """Whether a reference value is the rounding of a number that is known to more digits."""
    return lambda found, truth: mp.mpf(str(found)) == mp.mpf(mp.nstr(truth, found.digits))

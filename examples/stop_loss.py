"""Stop-loss reinsurance."""

from sympy import Eq, Integral, Symbol, oo

from symrisk import Derivation, Lomax, antiderivative, derivation
from symrisk.notation import S, alpha, kappa, x

m = Symbol("m")  # the retention


@derivation("stop-loss/lomax", "The stop-loss premium of a Lomax loss")
def lomax(d: Derivation) -> None:
    """The premium is the area under the tail beyond the retention."""
    tail = d.model(Lomax(shape=alpha, scale=kappa))
    d.assume(alpha > 1, m > 0)
    premium = Integral(S(x), (x, m, oo))
    d.result(Eq(premium, (kappa + m) / (alpha - 1) * S(m)))
    area = kappa / (1 - alpha) * (1 + x / kappa) ** (1 - alpha)
    (
        d.chain(premium)
        .equals(Integral((1 + x / kappa) ** -alpha, (x, m, oo)), by=tail)
        .equals(kappa / (alpha - 1) * (1 + m / kappa) ** (1 - alpha), by=antiderivative(area))
        .equals((kappa + m) / (alpha - 1) * S(m), by=tail)
    )
    d.pitfall(kappa / (alpha - 1) * S(m), "a Lomax loss has a memory: its mean excess grows")

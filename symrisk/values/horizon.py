"""Ruin within a horizon, for exponential claims.

With the mean claim and the premium rate as units, and b claims per unit of time, ψ(u, T) is minus
the residue at 0 of (b − w²)/((1 − w)(w − b)) · exp(T(w + b/w − 1 − b) + u(w − 1)). The residue
at the nearer pole, min(b, 1), is ψ(u). On the circle through the saddle point nothing cancels.
"""

from flint import acb, arb

from symrisk.numeric import improper
from symrisk.numeric.balls import Value, ball

METHOD = "quadrature round a circle, with a proved bound"


def ruin_by(horizon: Value, capital: Value, intensity: Value) -> arb:
    T, u, b = ball(horizon), ball(capital), ball(intensity)
    radius, pole = (b * T / (T + u)).sqrt().mid(), b.min(1)
    width = (1 / (2 + 2 * radius * (T + u)).sqrt()).mid()  # of the peak, in radians
    if not abs((radius / pole).log()) > width / 2:
        radius = (pole * (-width).exp()).mid()
    outward, inward = (T + u) * radius, T * b / radius

    def integrand(angle: acb) -> acb:
        """The part that is even in the angle, and so real."""
        fall = (-2 * (outward + inward) * (angle / 2).sin() ** 2).exp()
        phase = (outward - inward) * angle.sin()
        return fall * (term(angle, phase) + term(-angle, -phase))

    def term(angle: acb, phase: acb) -> acb:
        w = radius * (acb(0, 1) * angle).exp()
        return w * (b - w * w) / ((1 - w) * (b - w)) * (acb(0, 1) * phase).exp()

    size = max(abs(integrand(acb(width * j))).mid() for j in range(3)) * width
    height = (outward + inward - T * (1 + b) - u).exp() / (2 * arb.pi())
    circle = height * improper.between(integrand, arb(0), arb.pi(), size)
    return circle if radius < pole else circle + pole * (u * (pole - 1)).exp()

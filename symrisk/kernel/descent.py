"""Walking downhill to where an inequality is nearest to failing."""

from collections.abc import Iterator, Sequence

import sympy as sp
from flint import arb, fmpq
from sympy.core.relational import Relational

from symrisk.kernel.sampling import Point, all_hold
from symrisk.language import Statement, minus
from symrisk.numeric import balls
from symrisk.numeric.evaluation import enclose

STARTS = 6
ROUNDS = 50
TIGHT = fmpq(1, 10**12)


def lowest_points(
    relation: Relational, points: Sequence[Point], conditions: Sequence[Statement]
) -> Iterator[tuple[Point, bool]]:
    """Local minima of the slack, each with whether the slack all but vanishes there."""
    slack = minus(*relation.args[:: -1 if isinstance(relation, sp.Lt | sp.Le) else 1])

    def height(point: Point) -> arb:
        try:
            if all_hold(conditions, point):
                return balls.ball(balls.real(enclose(slack, point, 200)))
        except balls.Unevaluable:
            pass
        return arb.pos_inf()

    ranked = sorted(points, key=lambda point: float(height(point)))
    for point in ranked[:: max(1, len(ranked) // STARTS)]:
        level, steps = (
            height(point),
            {x: max(abs(value) / 4, fmpq(1, 4)) for x, value in point.items()},
        )
        for _ in range(ROUNDS):
            for x in point:
                step = steps[x].ceil() if x.is_integer else steps[x]
                for moved in ({**point, x: point[x] + step}, {**point, x: point[x] - step}):
                    if (lower := height(moved)) < level:
                        point, level, steps[x] = moved, lower, 4 * steps[x]
                        break
                steps[x] /= 2
            if level < 0:
                break
        yield point, bool(level < TIGHT)

"""Σ w e^(rx) over a million whole numbers x, enclosed for many r at the cost of one."""

from collections.abc import Mapping

from flint import acb, acb_mat, arb, arb_mat, ctx, fmpz_mat

from symrisk.numeric.balls import Value, ball, widened

CELLS = 1024


class ExponentialSum:
    """The range of the x is cut into cells, and e^(rx) is expanded about the start a of each:

        Σ w e^(rx) = Σ_cells e^(ra) Σ_k r^k/k! · Σ w (x − a)^k.

    The innermost sums are exact and do not depend on r. `weights` maps each x, in increasing
    order, to its w.
    """

    def __init__(self, weights: Mapping[int, int]) -> None:
        import numpy as np

        self._weights = weights
        if len(weights) <= CELLS:
            return
        points = np.array(list(weights), dtype=object)
        self._width = (points[-1] - points[0]) // CELLS + 1
        self._offsets = (points - points[0]) % self._width
        starts = points - self._offsets
        self._firsts = np.flatnonzero(np.append(True, starts[1:] != starts[:-1]))
        self._starts = starts[self._firsts].tolist()
        self._terms = np.array(list(weights.values()), dtype=object)
        self._masses = np.add.reduceat(abs(self._terms), self._firsts).tolist()
        self._power_sums: list[list[int]] = []
        self._matrix = arb_mat(0, 0)

    def __call__(self, r: Value) -> Value:
        r = ball(r)
        if len(self._weights) <= CELLS or not (reach := abs(r) * self._width) < 4:
            return sum(w * (r * x).exp() for x, w in self._weights.items())
        # The Taylor remainder of e^z after k terms is at most |z|^k/k! · e^|z|.
        remainder, series = reach.exp(), [arb(1)]
        while True:
            remainder *= reach / len(series)
            if len(series) >= len(self._power_sums) and remainder < arb(2) ** -ctx.prec:
                break
            series.append(series[-1] * r / len(series))
        matrix = acb_mat if isinstance(r, acb) else arb_mat
        cells = (matrix([series]) * self._moments(len(series))).entries()
        return sum(
            (r * start).exp() * widened(cell, mass * remainder)
            for start, cell, mass in zip(self._starts, cells, self._masses, strict=True)
        )

    def _moments(self, count: int) -> Value:
        """Row k has Σ w (x − a)^k for each cell."""
        import numpy as np

        if len(self._power_sums) < count:
            while len(self._power_sums) < count:
                self._power_sums.append(np.add.reduceat(self._terms, self._firsts).tolist())
                self._terms *= self._offsets
            self._matrix = arb_mat(fmpz_mat(self._power_sums))
        return self._matrix

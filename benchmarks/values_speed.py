"""Reference values beside their peers, in processor time, and how the time grows with the digits.

    python benchmarks/values_speed.py [--only curve masses erlang growth]

Each row also checks that the peer's numbers agree. The Erlang row needs R with actuar.
"""

import argparse
import operator
import shutil
import subprocess
import time
from collections.abc import Callable
from typing import Any

import mpmath

from symrisk import evaluate, tabulate

mp = mpmath.mp.clone()
mp.dps = 50
ACTUAR = """
suppressMessages(library(actuar))
curve <- function() ruin(claims = "Erlang", par.claims = list(shape = 20, rate = 20),
  wait = "exponential", par.wait = list(rate = 1), premium.rate = 1.1)((1:1000) / 10)
seconds <- min(replicate(5, sum(system.time(curve())[1:2])))
cat(seconds, format(curve(), digits = 15), sep = "\\n")
"""
GROWTH = {
    "ruin, Erlang(20)": {"claims": "Gamma(shape=20, rate=20)"},
    "ruin, Gamma(5/2, 2)": {"claims": "Gamma(shape=5/2, rate=2)"},
    "ruin, inverse Gaussian": {"claims": "InverseGaussian(mean=1, shape=2)"},
    "ruin, Lomax": {"claims": "Lomax(shape=5/2, scale=1)"},
    "ruin within a horizon": {"claims": "Exponential(rate=1)", "horizon": 100},
}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def best(work: Callable[[], Any], runs: int = 5) -> tuple[float, Any]:
    return min((timed(work) for _ in range(runs)), key=lambda run: run[0])


def own(quantity: str, **inputs: str) -> tuple[float, list[Any]]:
    """A law that is given as text is new each time, so no run reuses the work of another."""
    seconds, table = best(lambda: tabulate(quantity, digits=50, **inputs))
    return seconds, [mp.mpf(str(value)) for value in table.values]


def show(name: str, ours: tuple[float, list], peers: tuple[float, list]) -> None:
    error = max(abs(b / a - 1) for a, b in zip(ours[1], peers[1], strict=True))
    print(
        f"{name:44} {ours[0]:6.3f} s, peer {peers[0]:6.3f} s: {peers[0] / ours[0]:5.1f} times as "
        f"fast; they differ by {mp.nstr(error, 1)}",
        flush=True,
    )


def curve() -> None:
    def transform(s: Any) -> Any:
        return 1 / s - 0.125 / (1.375 * s - 1 + (2 / (2 + s)) ** 2.5)

    ours = own("ruin", claims="Gamma(shape=5/2, rate=2)", loading="1/10", capital="1/2:100:1/2")
    peers = best(lambda: [mp.invertlaplace(transform, j / 2) for j in range(1, 201)], runs=2)
    show("200 ruin probabilities, mpmath.invertlaplace", ours, peers)


def masses() -> None:
    def panjer(dot: Callable[[list, list], Any]) -> list[Any]:
        p = mp.mpf(1) / 20
        weighted = [j * p * (1 - p) ** j for j in range(1000)]
        found = [mp.exp(25 * (p - 1))]
        for k in range(1, 1000):
            found.append(25 * dot(weighted[k:0:-1], found) / k)
        return found

    model = {"count": "Poisson(mean=25)", "claims": "Geometric(prob=1/20)"}
    ours = own("aggregate-mass", **model, at="0:999:1")
    plain = best(lambda: panjer(lambda a, b: sum(map(operator.mul, a, b))), runs=2)
    show("1,000 compound masses, Panjer in mpmath", ours, plain)
    show("the same, with mpmath's fdot for the sums", ours, best(lambda: panjer(mp.fdot)))


def erlang() -> None:
    rscript = shutil.which("Rscript")
    done = rscript and subprocess.run([rscript, "-"], input=ACTUAR, capture_output=True, text=True)
    if not done or done.returncode:
        print("1,000 points for Erlang(20): skipped, since R with actuar is not installed")
        return
    seconds, *values = map(float, done.stdout.split())
    ours = own("ruin", claims="Gamma(shape=20, rate=20)", loading="1/10", capital="0.1:100:0.1")
    show("1,000 points for Erlang(20), actuar", ours, (seconds, values))


def growth() -> None:
    print(f"\n{'seconds at so many digits':26}" + "".join(f"{n:8}" for n in (50, 100, 200, 500)))
    for name, inputs in GROWTH.items():
        evaluate("ruin", **inputs, loading="1/10", capital=10, digits=5)  # for the imports
        times = (
            timed(
                lambda n=n, q=inputs: evaluate("ruin", **q, loading="1/10", capital=10, digits=n)
            )[0]
            for n in (50, 100, 200, 500)
        )
        print(f"{name:26}" + "".join(f"{seconds:8.3f}" for seconds in times), flush=True)


def main() -> None:
    rows = {row.__name__: row for row in (curve, masses, erlang, growth)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=rows, default=rows)
    for name in parser.parse_args().only:
        rows[name]()


if __name__ == "__main__":
    main()

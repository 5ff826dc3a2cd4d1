import math
from pathlib import Path

import pytest

from symrisk import Exponential, Lomax, Pareto, Poisson, Uniform
from symrisk.report import plots
from symrisk.report.drawing import HEIGHT, WIDTH, drawing
from symrisk.report.figure import Curve, Figure

AT = plots.points_in("1/2:3:1/2", "--at")


def follows(curve, formula):
    return curve.y == pytest.approx([formula(x) for x in curve.x], rel=1e-5)


def test_ruin_with_its_bound_and_its_approximation():
    value, bound, approximation = plots.ruin(Exponential(rate=1), {"loading": "1/4"}, None).curves
    assert follows(value, lambda u: 0.8 * math.exp(-0.2 * u))
    assert follows(bound, lambda u: math.exp(-0.2 * u))
    assert follows(approximation, lambda u: 0.8 * math.exp(-0.2 * u))


@pytest.mark.parametrize(
    ("method", "law", "formula"),
    [
        ("tail", Lomax(shape=3, scale=2), lambda x: (1 + x / 2) ** -3),
        ("hazard", Lomax(shape=3, scale=2), lambda x: 3 / (2 + x)),
        ("mean_excess", Lomax(shape=3, scale=2), lambda x: (2 + x) / 2),
        ("rate_function", Poisson(mean=1), lambda x: x * math.log(x) - x + 1),
    ],
)
def test_the_curves_of_a_law(method, law, formula):
    assert follows(plots.of_laws(method, [law], AT).curves[0], formula)


def test_a_curve_ends_where_it_has_no_value():
    (curve,) = plots.of_laws("hazard", [Uniform(low=0, high=2)], AT).curves
    assert [x for x, y in zip(curve.x, curve.y, strict=True) if math.isfinite(y)] == [0.5, 1, 1.5]


def test_maxima_and_their_limit():
    ten, limit = plots.maxima(Pareto(shape=2, scale=1), [10], AT).curves
    assert follows(ten, lambda x: (1 - 1 / (10 * x**2)) ** 10)
    assert follows(limit, lambda x: math.exp(-(x**-2)))


def test_transition_probabilities():
    none, two = plots.transition("3", "1", "1", "1,3", "1:2:1/4").curves
    assert follows(none, lambda t: math.exp(-3 * (t - 1)))
    assert follows(two, lambda t: math.exp(-3 * (t - 1)) * (3 * (t - 1)) ** 2 / 2)


def test_a_drawing_puts_points_at_their_ticks():
    drawn = drawing(Figure("", "", "", [Curve("", [0, 5, 10], [1, 0.1, 0.01])], log_y=True), "")
    assert drawn.strokes[0].points == ((0, HEIGHT), (WIDTH / 2, HEIGHT / 2), (WIDTH, 0))
    assert [(tick.text, tick.at) for tick in drawn.y_ticks][1] == ("10⁻¹", HEIGHT / 2)


@pytest.mark.parametrize(
    ("name", "mark"), [("a.png", b"PNG"), ("a.svg", b"<svg"), ("a.pdf", b"%PDF")]
)
def test_each_format(run, name, mark):
    title = r"$5 and \input{x} <b>$"
    assert (
        run("plot", "tail", "--claims", "Exponential(rate=1)", "--title", title, "-o", name)[0] == 0
    )
    assert mark in Path(name).read_bytes()[:400]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("tail --claims Exponential(rate=1) --at 5:1 -o a.png", "rising range"),
        ("tail --claims Exponential(rate=1) -o a.gif", "must end in .png"),
        ("mean-excess --claims Pareto(shape=1,scale=1) -o a.png", "infinite"),
        ("tail --claims Constant(value=0) --log -o a.png", "positive value"),
        ("maxima --claims Exponential(rate=1) -o a.png", "no tail index"),
        ("ruin --claims Exponential(rate=1) --loading 1,2 -o a.png", "one number"),
    ],
)
def test_bad_input_names_its_cause(run, command, message):
    status, out, err = run("plot", *command.split())
    assert (status, out, Path("a.png").exists()) == (2, "", False)
    assert message in err

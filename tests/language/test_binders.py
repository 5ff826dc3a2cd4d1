import sympy as sp

from symrisk.language import At, ForAll, as_written, free_symbols, function, prime, same, substitute

x, y, t = sp.symbols("x y t")
f = function("f")


def test_substitution_does_not_capture():
    result = substitute(sp.Integral(x * y, (x, 0, 1)), {y: x})
    assert result.doit() == x / 2


def test_a_bound_variable_is_left_alone():
    assert substitute(sp.Integral(x, (x, 0, x)), {x: 2}).doit() == 2
    assert free_symbols(ForAll(x, x > y, sp.Eq(f(x), t))) == {y, t}


def test_a_derivative_is_taken_before_its_point_is_put_in():
    assert substitute(sp.Derivative(x**2, x), {x: 3}) == At(sp.Derivative(x**2, x), x, 3)


def test_a_function_is_replaced_under_its_prime():
    assert substitute(prime(f)(t), {f: sp.Lambda(x, x**3)}).doit() == 3 * t**2


def test_same_ignores_order_and_names_but_does_not_cancel():
    with as_written():
        assert same(x + 2 * y, y * 2 + x)
        assert same(sp.Integral(f(x), (x, 0, t)), sp.Integral(f(y), (y, 0, t)))
        assert not same(x / x, sp.S.One)
        assert not same(sp.Limit(f(x), x, 0, "+"), sp.Limit(f(x), x, 0, "-"))
        assert not same(sp.Integral(x * y, (x, 0, 1)), sp.Integral(x * x, (x, 0, 1)))

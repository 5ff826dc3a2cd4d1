"""The course's letters. Models and cited theorems are stated in them.

Every symbol is a real number of which nothing is assumed, except that i, j, k and n are integers.
"""

import sympy as sp

from symrisk.language import function

__all__ = [
    "C",
    "F",
    "G",
    "K",
    "L",
    "M",
    "N",
    "R",
    "S",
    "T",
    "Theta",
    "W",
    "X",
    "Y",
    "Z",
    "a",
    "alpha",
    "beta",
    "c",
    "delta",
    "f",
    "g",
    "h",
    "i",
    "j",
    "k",
    "kappa",
    "l",
    "lam",
    "mu",
    "n",
    "p",
    "psi",
    "r",
    "rate",
    "s",
    "sigma",
    "t",
    "tau",
    "theta",
    "u",
    "v",
    "x",
    "y",
    "z",
]

r, s, t, u, v, x, y, z = sp.symbols("r s t u v x y z")
i, j, k, n = sp.symbols("i j k n", integer=True)
alpha, beta, delta, kappa, sigma, tau = sp.symbols("alpha beta delta kappa sigma tau")

lam = sp.Symbol("lambda")  # the claim rate
mu = sp.Symbol("mu")  # the mean claim
c = sp.Symbol("c")  # the premium rate
theta = sp.Symbol("theta")  # the loading
R = sp.Symbol("R")  # the adjustment coefficient

f = function("f")  # a density
F = function("F")  # a distribution function
G = function("G")  # a probability generating function
S = function("S")  # a tail, 1 − F
M = function("M")  # a moment generating function
l = function("ell")  # a slowly varying function
a = function("a", subscripts=1)  # norming constants
psi = function("psi")  # the ruin probability
p = function("p", subscripts=2)  # transition probabilities p_{i,j}(s, t)
rate = function("lambda", subscripts=1)  # birth rates λ_k(t)
g, h, K = function("g"), function("h"), function("K")  # free for any use

N = function("N", random=True)()  # the number of claims in one period
X = function("X", random=True)()  # one claim
Y = function("Y", random=True)()  # another risk
W = function("W", random=True)()  # a waiting time
Theta = function("Theta", random=True)()  # a mixing variable
Z = function("Z", subscripts=1, random=True)  # the sum of the first n claims
L = function("L", subscripts=1, random=True)  # the loss up to time t
C = function("C", subscripts=1, random=True)  # the surplus at time t
T = function("T", random=True)()  # the time of ruin

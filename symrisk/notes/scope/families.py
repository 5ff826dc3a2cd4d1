"""The names of laws, in words and after the sign ∼. A final * stands for any ending."""

import re
from functools import cache

# The names of laws are much the same in all four languages.
NAMES = {
    "exponential": "exponential*, exponentiel*, exponencial*",
    "gamma": "gamma*, erlang*",
    "chi-squared": "chi square*, khi deux, khi carre, chi quadrat*, chi cuadrado",
    "normal": "normal, normally, normale*, normalement, normalverteil*, gaussian, gaussienne*",
    "standard normal": "standardnormal*",
    "lognormal": "lognormal*, log normal*",
    "loggamma": "loggamma*, log gamma*",
    "inverse Gaussian": "inverse gaussian, inverse gaussienne",
    "Pareto": "pareto*",
    "Lomax": "lomax*",
    "Burr": "burr",
    "Weibull": "weibull*",
    "Fréchet": "frechet*",
    "Gumbel": "gumbel*",
    "Cauchy": "cauchy",
    "uniform": "uniform*, gleichverteil*",
    "beta": "beta",
    "Poisson": "poisson, poissonverteil*, poissonnien*",
    "Poisson process": "poissonprozess*",
    "binomial": "binomial*",
    "Bernoulli": "bernoulli*",
    "geometric": "geometric*, geometrique*, geometrisch*",
    "negative binomial": "negative binomial*, negativ* binomial*, binomial* negativ*",
}
_SHORT_NAMES = {
    "exponential": "exp expo ex e ecal",
    "gamma": "gam ga g gcal erl gamma",
    "chi-squared": "chi chisq",
    "normal": "n ncal norm nor normal",
    "lognormal": "ln lncal logn lnorm lognorm",
    "inverse Gaussian": "ig igcal inversegaussian",
    "Pareto": "pa par pacal",
    "Weibull": "wei weib we wb",
    "uniform": "u ucal unif uni",
    "beta": "be",
    "Poisson": "poi pois po poiss p pcal pn",
    "binomial": "bin binom bi b bcal",
    "Bernoulli": "ber bern bernoulli",
    "geometric": "geo geom",
    "negative binomial": "nb nbcal negbin nbin bn binneg nbinom negativebinomial negbinomial",
    "compound Poisson": "cp cpcal compoi comppoi comppois cpoi cpois poiscomp compoundpoisson",
}


def pattern_of(entries: str) -> str:
    return "|".join(entry.replace("*", r"\w*") for entry in entries.split(", "))


@cache
def family_named(name: str) -> str | None:
    """The law that this name stands for after ∼. It is in lower case, without accents."""
    short = (law for law, names in _SHORT_NAMES.items() if name in names.split())
    full = (law for law, entries in NAMES.items() if re.fullmatch(pattern_of(entries), name))
    return next(short, None) or next(full, None)

"""The words in which a text introduces random variables, their laws and their functions.

The entries are written as in the table of cues.
"""

import re
from enum import Enum, auto
from functools import cache

from symrisk.notes.scope.bindings import Role
from symrisk.notes.scope.families import NAMES, pattern_of


class Keyword(Enum):
    """It introduces a parameter."""

    MEAN = "mean"
    VARIANCE = "variance"
    DEVIATION = "sd"
    RATE = "rate"
    SCALE = "scale"
    SHAPE = "shape"
    PARAMETER = ""


class Tag(Enum):
    LAW = auto()
    VARIABLE = auto()
    PROCESS = auto()
    STANDARD = auto()
    COMPOUND = auto()
    MOMENT = auto()
    OF = auto()
    IS = auto()
    RESPECTIVELY = auto()
    TRIALS = auto()
    ANY = auto()  # the law is said to be arbitrary
    GIVEN = auto()  # what is said holds only conditionally
    INDEPENDENT = auto()
    ALIKE = auto()
    IID = auto()
    DEPENDENT = auto()
    CONTINUOUS = auto()
    DISCRETE = auto()
    NONNEGATIVE = auto()
    SIGNED = auto()
    SPECIAL = auto()  # a hypothesis that symrisk cannot put into its examples
    ALTERED = auto()  # the model may be changed in words
    VARIANT = auto()  # it makes another law of the one that is named
    FAILURES = auto()
    CHANCES = auto()  # the probabilities of the values before it follow
    CHANGED = auto()  # it surely is


class Family(str):
    """The name of a law."""


Meaning = Role | Keyword | Tag | Family

TABLE: dict[Meaning, dict[str, str]] = {
    Role.CDF: {
        "en": "distribution function*, cumulative distribution*, cumulative distribution "
        "function*, cdf*, c d f, d f, df",
        "fr": "fonction* de repartition, f r",
        "de": "verteilungsfunktion*",
        "es": "funcion* de distribucion",
    },
    Role.TAIL: {
        "en": "survival function*, survivor function*, tail function*, tail distribution, the tail",
        "fr": "fonction* de survie",
        "de": "uberlebensfunktion*",
        "es": "funcion* de supervivencia",
    },
    Role.DENSITY: {
        "en": "density, densities, density function*, pdf*, p d f",
        "fr": "densite*",
        "de": "dichte*",
        "es": "densidad*",
    },
    Role.MASS: {
        "en": "mass function*, probability function*, pmf*, p m f",
        "fr": "fonction* de masse, fonction* de probabilite",
        "de": "wahrscheinlichkeitsfunktion*, zahldichte*",
        "es": "funcion* de masa, funcion* de probabilidad",
    },
    Role.MGF: {
        "en": "moment generating, mgf*, m g f",
        "fr": "generatrice* des moments, fgm, f g m",
        "de": "momenterzeugende*, momentenerzeugende*",
        "es": "generadora de momentos, generatriz de momentos",
    },
    Role.PGF: {
        "en": "probability generating, generating function*, pgf*, p g f",
        "fr": "generatrice* des probabilites, generatrice*, fgp, f g p",
        "de": "wahrscheinlichkeitserzeugende*, erzeugende*",
        "es": "generadora de probabilidad*, generatriz de probabilidad*",
    },
    Role.LAPLACE: {"en": "laplace", "fr": "laplace", "de": "laplace*", "es": "laplace"},
    Role.CHARACTERISTIC: {
        "en": "characteristic function*",
        "fr": "fonction* caracteristique*",
        "de": "charakteristische* funktion*",
        "es": "funcion* caracteristica*",
    },
    Role.CUMULANT: {
        "en": "cumulant generating, cumulant function*, cgf, c g f",
        "fr": "generatrice* des cumulants",
        "de": "kumulantenerzeugende*",
        "es": "generadora de cumulantes",
    },
    Role.HAZARD: {
        "en": "hazard, hazard rate*, failure rate*, force of mortality",
        "fr": "taux de hasard, taux de panne, taux de defaillance, force de mortalite",
        "de": "ausfallrate*, hazardrate*",
        "es": "tasa de fallo, tasa de riesgo, funcion de riesgo",
    },
    Role.MEAN_EXCESS: {
        "en": "mean excess, mean residual",
        "fr": "exces moyen",
        "de": "mittlere* exzess*",
        "es": "exceso medio",
    },
    Role.STOP_LOSS: {"en": "stop loss", "fr": "stop loss", "de": "stop loss", "es": "stop loss"},
    Role.QUANTILE: {
        "en": "quantile*, percentile*",
        "fr": "quantile*",
        "de": "quantil*",
        "es": "cuantil*",
    },
    Keyword.MEAN: {
        "en": "mean, means, expectation*, expected value*, average",
        "fr": "moyenne*, esperance*",
        "de": "erwartungswert*, mittelwert*",
        "es": "media, medias, esperanza*",
    },
    Keyword.VARIANCE: {"en": "variance*", "fr": "variance*", "de": "varianz*", "es": "varianza*"},
    Keyword.DEVIATION: {
        "en": "standard deviation*",
        "fr": "ecart* type*",
        "de": "standardabweichung*",
        "es": "desviacion tipica, desviacion estandar",
    },
    Keyword.RATE: {
        "en": "rate, rates, intensity, intensities, rate parameter",
        "fr": "taux, intensite*",
        "de": "rate, intensitat*",
        "es": "tasa, intensidad*",
    },
    Keyword.SCALE: {
        "en": "scale, scale parameter",
        "fr": "echelle, parametre d echelle",
        "de": "skalenparameter",
        "es": "escala, parametro de escala",
    },
    Keyword.SHAPE: {
        "en": "shape, shape parameter",
        "fr": "parametre de forme",
        "de": "formparameter",
        "es": "parametro de forma",
    },
    Keyword.PARAMETER: {
        "en": "parameter*, success probability, probability of success, between",
        "fr": "parametre*",
        "de": "parameter*",
        "es": "parametro*",
    },
    Tag.LAW: {
        "en": "distribution, distributions, distributed, law, laws",
        "fr": "loi, lois, distribution*, distribue*",
        "de": "verteilung, verteilt*",
        "es": "distribucion*, distribui*, ley",
    },
    Tag.VARIABLE: {
        "en": "random variable*, any random variable*, every random variable*, r v, rv, rvs",
        "fr": "variable* aleatoire*, v a",
        "de": "zufallsvariable*, zufallsgrosse*",
        "es": "variable* aleatoria*, v a",
    },
    Tag.PROCESS: {"en": "process*", "fr": "processus", "de": "prozess*", "es": "proceso*"},
    Tag.STANDARD: {
        "en": "standard",
        "fr": "standard, centree reduite",
        "de": "standard",
        "es": "estandar",
    },
    Tag.COMPOUND: {
        "en": "compound",
        "fr": "compose*",
        "de": "zusammengesetzt*",
        "es": "compuest*",
    },
    Tag.MOMENT: {"en": "moment, moments", "fr": "moment", "de": "moment", "es": "momento"},
    Tag.OF: {"en": "of", "fr": "de, d", "de": "von", "es": "de"},
    Tag.IS: {
        "en": "is, be, are, denot*, stand* for, is given, are given, given by, given in, given as",
        "fr": "est, sont, designe*, la",
        "de": "ist, sei, bezeichne*, die",
        "es": "es, denota*, la",
    },
    Tag.RESPECTIVELY: {
        "en": "respectively, resp",
        "fr": "respectivement, respecti*",
        "de": "beziehungsweise, bzw",
        "es": "respectivamente",
    },
    Tag.TRIALS: {"en": "trials", "fr": "essais, epreuves", "de": "versuche*", "es": "ensayos"},
    Tag.ANY: {
        "en": "any loss, every loss, any random variable*, every random variable*, any risk, "
        "any integrable, any distribution, any law, arbitrary, not necessarily continuous",
        "fr": "quelconque*, toute variable, tout risque, toute loi",
        "de": "beliebig*, jede zufalls*",
        "es": "cualquier*, toda variable",
    },
    Tag.GIVEN: {
        "en": "conditionally, conditional on, given, pairwise",
        "fr": "conditionnellement, sachant, deux a deux",
        "de": "bedingt*, gegeben, paarweise",
        "es": "condicionalmente, dado, dada",
    },
    Tag.INDEPENDENT: {
        "en": "independent*, independence, indep, ind",
        "fr": "independant*, independance, indep",
        "de": "unabhangig*",
        "es": "independiente*, independencia",
    },
    Tag.ALIKE: {
        "en": "identically, identical, same distribution, same law, common, copies, i d",
        "fr": "identiquement, meme loi, commune, chacune, copies",
        "de": "identisch*, gemeinsame*, kopien",
        "es": "identicamente, misma distribucion, comun, copias",
    },
    Tag.IID: {
        "en": "iid, i i d, random sample",
        "fr": "iid, i i d",
        "de": "iid, i i d, u i v",
        "es": "iid, i i d",
    },
    Tag.DEPENDENT: {
        "en": "dependent, dependence, correlated, not independent, not necessarily, "
        "not necessarily independent, comonoton*, "
        "not be independent, not assum*, may depend, depends on",
        "fr": "dependant*, dependance, correle*, pas independant*, pas necessairement, comonoton*",
        "de": "abhangig*, korreliert*, nicht unabhangig*, nicht notwendig*, komonoton*",
        "es": "dependiente*, correlacionad*, no necesariamente, comonoton*",
    },
    Tag.CONTINUOUS: {"en": "continuous", "fr": "continu*", "de": "stetig*", "es": "continu*"},
    Tag.DISCRETE: {
        "en": "discrete, integer valued, integer values, integers, lattice",
        "fr": "discret*, valeurs entieres",
        "de": "diskret*, ganzzahlig*",
        "es": "discret*, valores enteros",
    },
    Tag.NONNEGATIVE: {
        "en": "nonnegative, non negative, positive",
        "fr": "positive*, non negative*",
        "de": "nichtnegativ*, nicht negativ*, positiv*",
        "es": "no negativ*, positiv*",
    },
    Tag.SIGNED: {
        "en": "real valued, real",
        "fr": "reelle*",
        "de": "reellwertig*",
        "es": "valores reales",
    },
    Tag.SPECIAL: {
        "en": "symmetr*, even function, odd function, is even, is odd, periodic, memoryless*, "
        "lack of memory, martingale*, uncorrelated, centred, centered, standardi*, normali*, "
        "exchangeable, stationary, degenerate, indicator*, homogeneous of, unbiased, "
        "comonoton*, orthogonal, bounded",
        "fr": "symetri*, paire, impaire, periodique*, sans memoire, martingale*, non correle*, "
        "centre*, stationnaire*, indicatrice*, sans biais, borne*",
        "de": "symmetri*, gerade funktion, periodisch*, gedachtnislos*, martingal*, "
        "unkorreliert*, zentriert*, stationar*, indikator*, erwartungstreu*, beschrankt*",
        "es": "simetri*, periodic*, sin memoria, martingala*, incorrelad*, centrad*, "
        "estacionari*, indicador*, insesgad*, acotad*",
    },
    Tag.VARIANT: {
        "en": "truncated, modified, inflated, shifted, translated, censored, capped, conditioned, "
        "starting, inverse, inverted, double, sided, folded, half, mixed, mixture, generali*, "
        "noncentral, bivariate, multivariate, sum of, product of, ratio of, square of, "
        "maximum of, minimum of, average of, difference of",
        "fr": "tronque*, modifie*, translate*, decale*, censure*, inverse, double, melange*, "
        "generalise*, somme de",
        "de": "gestutzt*, modifiziert*, verschoben*, zensiert*, invers*, doppel*, gemischt*, "
        "verallgemeinert*, summe von",
        "es": "truncad*, modificad*, desplazad*, censurad*, inversa, doble, mezcla, generalizad*, "
        "suma de",
    },
    Tag.CHANCES: {
        "en": "with probability, with probabilities, with respective probabilities",
        "fr": "avec probabilite*, avec les probabilites, avec une probabilite",
        "de": "mit wahrscheinlichkeit*, mit den wahrscheinlichkeiten",
        "es": "con probabilidad*",
    },
    Tag.FAILURES: {"en": "failures", "fr": "echecs", "de": "misserfolge*", "es": "fracasos"},
    Tag.CHANGED: {
        "en": "doubled, doubles, halved, halves, tripled, inflated, increas* by, "
        "decreas* by, reduced by, raised to, lowered to, changed to, now be",
        "fr": "doublent, doublee*, augment* de",
        "de": "verdoppel*, halbier*",
        "es": "duplica*",
    },
    Tag.ALTERED: {
        "en": "instead, with probability, double, half, inflation, "
        "reduced, replac*, under the measure, change of measure, risk neutral, tilted, twisted, "
        "esscher, posterior*, truncated, censored, shifted, per payment, size biased, thinn*, "
        "estimat*, empirical, sample, next year, conditional on, conditionally, given that, "
        "conditioned, removed, excluded, additional",
        "fr": "plutot, avec probabilite, doubl*, inflation, augment*, remplac*, esscher, "
        "changement de mesure, posteriori, tronque*, censure*, estim*, empirique*, echantillon*, "
        "sachant, conditionnellement",
        "de": "stattdessen, mit wahrscheinlichkeit, inflation*, ersetz*, esscher*, "
        "masswechsel*, posteriori, gestutzt*, schatz*, empirisch*, stichprobe*, bedingt*",
        "es": "con probabilidad, inflacion, reemplaz*, cambio de medida, esscher, "
        "posteriori, truncad*, censurad*, estim*, empiric*, muestra*, dado que, condicionad*",
    },
}


@cache
def _patterns(languages: tuple[str, ...]) -> list[tuple[re.Pattern[str], Meaning]]:
    rows = {meaning: ", ".join(row[each] for each in languages) for meaning, row in TABLE.items()}
    names = {Family(name): entries for name, entries in NAMES.items()}
    return [(re.compile(pattern_of(text)), meaning) for meaning, text in (rows | names).items()]


@cache
def _openings(languages: tuple[str, ...]) -> re.Pattern[str]:
    entries = (entry for pattern, _ in _patterns(languages) for entry in pattern.pattern.split("|"))
    return re.compile("|".join({entry.split()[0]: None for entry in entries}))


@cache
def _opens_a_phrase(word: str, languages: tuple[str, ...]) -> bool:
    return bool(_openings(languages).fullmatch(word))


def phrase_at(words: list[str], languages: tuple[str, ...]) -> tuple[int, list[Meaning]]:
    """The length and the meanings of the longest phrase that begins `words`."""
    if _opens_a_phrase(words[0], languages):
        for length in range(len(words), 0, -1):
            if meanings := _meanings(" ".join(words[:length]), languages):
                return length, meanings
    return 1, []


@cache
def _meanings(phrase: str, languages: tuple[str, ...]) -> list[Meaning]:
    return [meaning for pattern, meaning in _patterns(languages) if pattern.fullmatch(phrase)]

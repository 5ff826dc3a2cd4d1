"""The words that tell a claim from a definition, a condition or a quoted mistake.

To add a language, add its column to the table. Entries are separated by commas, and are written
in lower case without accents. A final * stands for any ending. The longest phrase wins.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from functools import cache


class Cue(Enum):
    __hash__ = object.__hash__  # sets of cues are met all the time, and that of `Enum` is slow

    COMMON = auto()  # tells the language, and nothing else
    DEFINE = auto()
    SUPPOSE = auto()
    FOR = auto()
    EVERY = auto()
    THEN = auto()
    ASSERT = auto()
    IDENTITY = auto()
    IMPLIES = auto()
    SEEK = auto()  # something is wanted, which may be the root of an equation
    EQUATION = auto()
    MISTAKE = auto()
    QUIZ = auto()
    NOT = auto()
    LOOSE = auto()  # equality is not meant exactly
    REST = auto()  # one quantity is what is left of another, so that they add up to a whole
    SCALE = auto()
    SCALED = auto()  # from here on, amounts may be in thousands or millions
    UNIT = auto()
    AND = auto()
    BUT = auto()
    IS = auto()
    NUMBER = auto()
    INTEGER = auto()
    REAL = auto()
    POSITIVE = auto()
    NEGATIVE = auto()
    NONNEGATIVE = auto()
    SPECIAL = auto()  # a kind of number that symrisk has no range for
    FUNCTION = auto()
    OTHERWISE = auto()
    NATURAL_LOGARITHM = auto()
    BLOCK = auto()
    DEFINITION = auto()
    ANSWER = auto()  # a block that goes on with the one before it


LANGUAGES = ("en", "fr", "de", "es")

SIGNS = {
    "∀": (Cue.FOR, Cue.EVERY),
    "∃": (Cue.SEEK,),
    "⇒": (Cue.IMPLIES,),
    "⇔": (Cue.IMPLIES,),
    "∴": (Cue.ASSERT,),
    "∵": (Cue.ASSERT,),
    "%": (Cue.SCALE,),
    "‰": (Cue.SCALE,),
}

TABLE: dict[Cue, dict[str, str]] = {
    Cue.COMMON: {
        "en": "false positive*, false negative*, false alarm*, "
        "the, of, to, that, this, we, by, it, from, which, has, in, on, using, "
        "with probability",
        "fr": "le, la, les, des, du, une, dans, nous, par, sur, cette, ce, qui, au, que",
        "de": "der, die, das, den, dem, des, wir, von, nach, auf, sich, zu, im, aus, durch",
        "es": "el, la, los, las, del, una, por, se, esta, al, que, su",
    },
    Cue.DEFINE: {
        "en": "let, letting, define*, redefin*, "
        "put, putting, set, setting, write, writing, denot*, call, "
        "where, with, take, taking, choose, choosing, substitut*, consider, fix, convention",
        "fr": "soit, soient, pos*, defini*, notons, on note, avec, ou, prenons, prenant, "
        "considerons, on considere, convention",
        "de": "sei, seien, setze*, definier*, bezeichne*, wobei, mit, wahle*, betrachte*",
        "es": "sea, sean, defin*, denot*, donde, con, tomando, tomemos, haciendo, consider*",
    },
    Cue.SUPPOSE: {
        "en": "if, when, whenever, suppos*, assum*, provided, given, unless, until, case, cases, "
        "as long as, condition*, constraint*, hypothes*, subject to, whether, event, region, "
        "on the set, holds for, only for, valid for, true for, at the point, boundary",
        "fr": "si, lorsqu*, quand, suppos*, pourvu, cas, condition*, contrainte*, hypothese*, "
        "sachant, des que, tant que",
        "de": "wenn, falls, sofern, angenommen, annahme, nehmen, fall, falle, bedingung*, gegeben, "
        "voraussetzung*, vorausgesetzt, gelte",
        "es": "si, cuando, supon*, siempre que, caso, condicion*, hipotesis, dado, restriccion*",
    },
    Cue.FOR: {"en": "for, as, at", "fr": "pour", "de": "fur", "es": "para"},
    Cue.EVERY: {
        "en": "all, every, any, each, arbitrary",
        "fr": "tout, tous, toute, toutes, quelconque*, quel que soit, chaque",
        "de": "alle, jede*, beliebig*",
        "es": "todo, todos, toda, cualquier*, cada",
    },
    Cue.THEN: {"en": "then", "fr": "alors", "de": "dann, so", "es": "entonces"},
    Cue.ASSERT: {
        "en": "thus, hence, so, therefore, consequently, have, get, obtain*, gives, yields, "
        "follows, since, because, note, recall, show, prove, verify, given by, we find, we see, "
        "clearly, indeed, similarly, compute, becomes",
        "fr": "donc, ainsi, d ou, on a, avons, obtient, obtenons, on trouve, donne*, fourni*, "
        "car, puisque, consequent, montr*, demontr*",
        "de": "also, somit, daher, folglich, damit, gilt, folgt, ergibt, erhalt*, denn, weil, "
        "zeige*",
        "es": "luego, asi, tanto, tenemos, tiene, obtiene, obtenemos, resulta, pues, porque, "
        "dado por, dada por, demostr*",
    },
    Cue.IDENTITY: {
        "en": "identity, identities, expand*, expansion, simplif*, factoris*, factoriz*, "
        "factoring, rewrit*, can write, be written, may write, the square, common denominator, "
        "partial fractions, binomial theorem",
        "fr": "identite*, develop*, simplifi*, factoris*, reecri*, peut ecrire, s ecrit",
        "de": "identitat*, ausmultipliz*, vereinfach*, umform*, binomische*, kurzen",
        "es": "identidad*, desarroll*, simplific*, factoriz*, reescrib*",
    },
    Cue.IMPLIES: {
        "en": "iff, if and only if, only if, only when, holds only, true only, implies, "
        "equivalent*, exactly when, precisely when, means, reduces to, amounts to, rearrang*, "
        "both sides",
        "fr": "ssi, si et seulement si, implique, equivaut, equivalent*, deux membres, deux cotes",
        "de": "genau dann, impliziert, aquivalent*, beide seiten, beiden seiten",
        "es": "si y solo si, implica, equivale*, ambos lados, ambos miembros",
    },
    Cue.SEEK: {
        "en": "find, finding, coincid*, indifferent, are equal, intersect*, determin*, such that, "
        "so that, for which, at which, satisf*, requir*, demand*, must, need*, want*, seek*, "
        "exists, "
        "for some, calibrat*, match*, estimat*, chosen, should, fulfil*, impos*, ensur*, optim*, "
        "maximi*, minimi*, equilibrium, balanc*, fair",
        "fr": "trouver, exige*, indifferent*, coincid*, cherch*, determin*, tel que, "
        "telle que, tels que, de sorte que, verifi*, satisf*, doit, faut, veut, existe, estim*, "
        "impos*, equilibre",
        "de": "finde*, gesucht, suche*, bestimm*, sodass, so dass, erfull*, muss, soll, forder*, "
        "existiert, schatz*, gleichgewicht",
        "es": "hall*, encontr*, busca*, determin*, tal que, tales que, de modo que, satisf*, "
        "cumpl*, debe*, existe, estim*, equilibrio",
    },
    Cue.EQUATION: {
        "en": "solv*, solution*, equation*, equat*, root, roots, unknown*, fixed point, "
        "adjustment coefficient, lundberg exponent, break even, recursion, recurrence",
        "fr": "resou*, resol*, solution*, equation*, racine*, inconnu*, point fixe, "
        "coefficient d ajustement, en egalant, isol*, recurrence",
        "de": "lose*, losung*, auflos*, gleichung*, nullstelle*, unbekannt*, fixpunkt*, "
        "anpassungskoeffizient*, gleichsetz*, rekursion*",
        "es": "resol*, resuelv*, solucion*, ecuacion*, raiz, raices, incognita*, punto fijo, "
        "coeficiente de ajuste, despej*, igualando",
    },
    Cue.MISTAKE: {
        "en": "mistak*, wrong*, incorrect*, false*, tempt*, fallac*, erroneous*, misprint*, typo*, "
        "errat*, absurd*, contradict*, impossible, nonsense, naive*, pitfall*, blunder*, "
        "not true, not correct, not hold, not valid, not the case, not right, not write, "
        "never write, fails, invalid, misconception*, flaw*, paradox*, bogus, beware, "
        "common error*, the error, an error, this error, frequent error*, typical error*, slip, "
        "should read, might think, may think, might expect",
        "fr": "erreur*, faux, fausse*, incorrect*, absurde*, contradict*, impossible, tentant, "
        "piege*, pas vrai, pas ecrire, coquille*, errone*",
        "de": "fehler*, falsch*, irrtum*, absurd*, widerspruch*, unmoglich, "
        "trugschluss*, druckfehler*, gilt nicht",
        "es": "error, errores, erroneo*, erronea*, falso*, falsa*, incorrect*, absurd*, "
        "contradic*, imposible, errata*, no es cierto",
    },
    Cue.QUIZ: {
        "en": "right option, correct option, pick the, select the, "
        "true or false, which of the following, which of these, multiple choice, quiz*, "
        "prove or disprove, is it true, spot the, find the error*, find the mistake*, "
        "what is wrong, following mistake*, following error*, following are false, "
        "following are wrong, common mistakes, common errors",
        "fr": "vrai ou faux, lesquel*, laquelle, qcm, quiz*, trouver l erreur, trouvez l erreur",
        "de": "wahr oder falsch, richtig oder falsch, welche der folgenden, quiz*",
        "es": "verdadero o falso, cual de las siguientes, cuales de las siguientes",
    },
    Cue.NOT: {
        "en": "not, never, cannot, nor, neither, don t, doesn t, isn t, can t",
        "fr": "pas, jamais",
        "de": "nicht, nie, keineswegs",
        "es": "no, nunca",
    },
    Cue.LOOSE: {
        "en": "approx*, roughly, nearly, almost, first order, second order, leading order, "
        "neglect*, negligible, ignor*, dropping, asymptotic*, small, for large, "
        "sufficiently, taylor, "
        "nearest, rounded up, rounded down, round up, rounding up, up to, proportional, modulo, "
        "mod, in distribution, in law, formally, heuristic*, rule of thumb, interpolat*, truncat*, "
        "simulat*, to base, matrix, matrices, operator*, degrees, trapez*, simpson*, "
        "midpoint rule, "
        "quadrature, discretis*, discretiz*, significant figure*, "
        "capped, capping, large enough, floored, "
        "replaced by "
        "zero",
        "fr": "approx*, environ, premier ordre, neglig*, asymptotique*, petit*, grand, taylor, "
        "pres, proportionnel*, modulo, en loi, interpol*, matrice*, trapez*, plafonn*",
        "de": "approx*, naherung*, ungefahr, etwa, erster ordnung, vernachlassig*, asymptotisch*, "
        "klein*, gross*, taylor*, aufgerundet, abgerundet, bis auf, matri*",
        "es": "aprox*, primer orden, despreci*, asintotic*, pequen*, grande*, taylor, salvo, "
        "matri*",
    },
    Cue.REST: {
        "en": "remaining, remainder, the rest, complement*, add up to, sum to, sums to, weights",
        "fr": "restant*, le reste, complement*, poids",
        "de": "restlich*, verbleibend*, der rest, den rest, gegenwahrscheinlichkeit*, gewichte*",
        "es": "restante*, el resto, complement*, pesos",
    },
    Cue.SCALE: {
        "en": "hundred*, thousand*, million*, billion*, lakh*, crore*, percent*, per cent, mille, "
        "basis points, cents, pence, units",
        "fr": "cent, mille, millier*, million*, milliard*, pourcent*, unites",
        "de": "hundert, tausend*, million*, mio, mrd, milliarde*, prozent*, promille, einheiten",
        "es": "cien, ciento, mil, miles, millon*, porcent*, unidades",
    },
    Cue.SCALED: {
        "en": "in hundreds, in thousands, in millions, in billions, in units of",
        "fr": "en milliers, en millions, en milliards",
        "de": "in tausend, in millionen, in mio, in milliarden",
        "es": "en miles, en millones",
    },
    Cue.UNIT: {
        "en": "k, m, mn, bn, bp, bps, month*, day*, week*, hour*, minute*, year*",
        "fr": "mois, jour*, an, ans, annee*",
        "de": "monat*, tag*, jahr*",
        "es": "mes, meses, dia*, ano*",
    },
    Cue.AND: {"en": "and", "fr": "et", "de": "und", "es": "y"},
    Cue.BUT: {
        "en": "but, while, whereas, or",
        "fr": "mais, tandis que",
        "de": "aber, wahrend, oder",
        "es": "pero, mientras",
    },
    Cue.IS: {
        "en": "be, is, are, a, an, strictly",
        "fr": "est, sont, un, une, des, strictement",
        "de": "ist, sind, ein, eine",
        "es": "es, son, un, una",
    },
    Cue.NUMBER: {
        "en": "number, numbers, constant, constants",
        "fr": "nombre*, constante*",
        "de": "zahl, zahlen, konstante*",
        "es": "numero*, constante*",
    },
    Cue.INTEGER: {
        "en": "integer, integers, whole, natural",
        "fr": "entier*, naturel*",
        "de": "ganze*, ganzzahlig*, naturliche*",
        "es": "entero*, natural*",
    },
    Cue.REAL: {"en": "real, reals", "fr": "reel*", "de": "reell*", "es": "real, reales"},
    Cue.POSITIVE: {
        "en": "positive",
        "fr": "positif*, positive*",
        "de": "positiv*",
        "es": "positiv*",
    },
    Cue.NEGATIVE: {"en": "negative", "fr": "negati*", "de": "negativ*", "es": "negativ*"},
    Cue.NONNEGATIVE: {
        "en": "nonnegative, non negative",
        "fr": "non negati*",
        "de": "nichtnegativ*, nicht negativ*",
        "es": "no negativ*",
    },
    Cue.SPECIAL: {
        "en": "even, odd, prime, complex, binary, indicator*, bernoulli, multiple of",
        "fr": "pair, paire, impair*, complexe*, indicatrice*, bernoulli",
        "de": "gerade*, ungerade*, komplex*, indikator*, bernoulli*",
        "es": "par, impar*, complej*, indicador*, bernoulli",
    },
    Cue.FUNCTION: {
        "en": "function, functions, density, transform, process",
        "fr": "fonction*, densite*, processus",
        "de": "funktion*, dichte*, prozess*",
        "es": "funcion*, densidad*, proceso*",
    },
    Cue.OTHERWISE: {
        "en": "otherwise, else, elsewhere",
        "fr": "sinon, ailleurs, autrement",
        "de": "sonst, andernfalls",
        "es": "en otro caso, de lo contrario, si no",
    },
    Cue.NATURAL_LOGARITHM: {
        "en": "natural log*, logarithms are natural",
        "fr": "logarithme neperien, logarithme naturel",
        "de": "naturliche logarithmus, naturlichen logarithmus",
        "es": "logaritmo natural, logaritmo neperiano",
    },
    Cue.BLOCK: {
        "en": "example, exercise, problem, question, theorem, lemma, proposition, corollary",
        "fr": "exemple, exercice, probleme, question, theoreme, lemme, proposition, corollaire",
        "de": "beispiel, aufgabe, ubung, satz, lemma, korollar",
        "es": "ejemplo, ejercicio, problema, teorema, lema, proposicion, corolario",
    },
    Cue.DEFINITION: {
        "en": "definition, def, defn, notation, assumption*, axiom*",
        "fr": "definition, notation",
        "de": "definition",
        "es": "definicion, notacion",
    },
    Cue.ANSWER: {
        "en": "solution, answer, proof",
        "fr": "solution, reponse, preuve, demonstration",
        "de": "losung, beweis",
        "es": "solucion, respuesta, demostracion",
    },
}

_WORD = re.compile(r"[^\W\d_]+|\d+(?:[.,]\d+)*|[.,;:!?()%‰∀∃⇒⇔∴∵=+×/^<>]")
_LONGEST_PHRASE = 4
# Common words of languages that share many others with those of the table.
_FOREIGN = "um uma nao dos com sao seja di che della dei sono nel het een van niet".split()  # noqa: SIM905


def words_of(text: str) -> list[str]:
    """The words and the punctuation of prose, with their capitals and without their accents."""
    if not text.isascii():
        parts = unicodedata.normalize("NFD", text.replace("ß", "ss"))
        text = "".join(c for c in parts if not unicodedata.combining(c))
    return _WORD.findall(text)


class Lexicon:
    """The cues of some languages together."""

    def __init__(self, languages: Sequence[str]) -> None:
        self.languages = tuple(languages)
        self._entries: dict[str, set[Cue]] = {sign: set(cues) for sign, cues in SIGNS.items()}
        for cue, row in TABLE.items():
            for entry in ", ".join(row[language] for language in languages).split(", "):
                self._entries.setdefault(entry, set()).add(cue)
        self._phrase_starts = {entry.split()[0] for entry in self._entries if " " in entry}
        self.cues, self.is_prose = cache(self._cues), cache(self._is_prose)

    def _cues(self, phrase: str) -> frozenset[Cue]:
        """A whole word in the table overrides the stems that it begins with."""
        stems = (phrase[:end] + "*" for end in range(phrase.rfind(" ") + 2, len(phrase[:40]) + 1))
        by_stem = frozenset(cue for stem in stems for cue in self._entries.get(stem, ()))
        whole = self._entries.get(phrase, set())
        names_a_block = whole <= {Cue.ANSWER, Cue.DEFINITION, Cue.BLOCK}
        return by_stem | whole if names_a_block else frozenset(whole)

    def phrase_at(self, words: Sequence[str]) -> tuple[int, frozenset[Cue]]:
        """The length and the cues of the phrase that begins `words`."""
        lowered = [word.lower() for word in words[:_LONGEST_PHRASE]]
        if lowered[0] in self._phrase_starts:
            for length in range(len(lowered), 1, -1):
                if cues := self.cues(" ".join(lowered[:length])):
                    return length, cues
        return 1, self.cues(lowered[0])

    def cues_in(self, text: str) -> set[Cue]:
        words = words_of(text)
        return {cue for n in range(len(words)) for cue in self.phrase_at(words[n : n + 4])[1]}

    def _is_prose(self, word: str) -> bool:
        """Whether a word in a formula joins statements, and is no name or product of letters."""
        plain = "".join(words_of(word)).lower()
        return bool(self.cues(plain) & _JOINING) and (len(plain) > 2 or plain in ("if", "si", "or"))


_JOINING = {
    *(Cue.COMMON, Cue.DEFINE, Cue.SUPPOSE, Cue.FOR, Cue.THEN, Cue.ASSERT, Cue.IMPLIES, Cue.AND),
    *(Cue.BUT, Cue.OTHERWISE, Cue.EVERY),
}


@cache
def lexicon(languages: tuple[str, ...]) -> Lexicon:
    return Lexicon(languages)


def languages_of(prose: Iterable[str]) -> tuple[str, ...]:
    """The languages of the table that the prose is in, the main one first. It may be in none."""
    words = Counter(word.lower() for text in prose for word in words_of(text) if word.isalpha())
    total = sum(count for word, count in words.items() if len(word) > 1)
    scores = {
        language: sum(
            count
            for word, count in words.items()
            if len(word) > 1 and lexicon((language,)).cues(word) - {Cue.UNIT}
        )
        for language in LANGUAGES
    }
    best = max(scores, key=lambda language: scores[language])
    foreign = sum(words[word] for word in _FOREIGN)
    letters = Counter(c < "\u0400" for word in words.elements() for c in word)
    if letters[False] > max(letters[True], 3) or (foreign > 1 and 2 * foreign >= scores[best]):
        return ()
    if total >= 8 and scores[best] < total * (0.2 if total >= 60 else 0.12):
        return ()
    also = (other for other in LANGUAGES if other != best and scores[other] > scores[best] * 0.6)
    return (best, *also)

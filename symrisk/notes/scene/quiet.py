"""Whether some prose only links formulas, and so cannot have changed the model.

"A year later, claims cost twice as much" does change it. No list could hold all such wording, so
the list is of the words that do not.
"""

import re
from collections.abc import Sequence
from functools import cache
from itertools import takewhile

from symrisk.latex import tree as t
from symrisk.notes.scene.phrases import Tag, phrase_at
from symrisk.notes.scene.premises import Premise
from symrisk.notes.text.chains import Chain, Step
from symrisk.notes.text.cues import LANGUAGES, Cue
from symrisk.notes.text.passage import Passage
from symrisk.notes.text.sentences import Word

Place = tuple[int, int]  # the number of a sentence, and of an item in it

_LINKING = {
    *(Cue.COMMON, Cue.DEFINE, Cue.FOR, Cue.EVERY, Cue.THEN, Cue.ASSERT, Cue.IDENTITY, Cue.AND),
    *(Cue.IMPLIES, Cue.SEEK, Cue.IS, Cue.NUMBER, Cue.INTEGER, Cue.REAL, Cue.POSITIVE, Cue.BUT),
    *(Cue.NONNEGATIVE, Cue.FUNCTION, Cue.ANSWER, Cue.SUPPOSE),
}
_MATHEMATICAL = {
    "en": "also, above, again, apply*, being, below, calculat*, called, claim, claims, comput*, "
    "correspond*, defin*, deriv*, differentiat*, direct*, easily, easy, evaluat*, express*, "
    "finally, first, follow*, form, formula*, fourth, further*, here, higher, immediat*, "
    "integra*, known, last, likewise, loss, losses, median, more*, next, once, order, parts, "
    "particular, probabilit*, propert*, question, respectively, result*, same, second, series, "
    "simpl*, size, sizes, substitut*, summ*, table, term, terms, their, these, third, together, "
    "total, used, uses, value, values, variable*, verif*, well, were, what, will",
    "fr": "appliqu*, aussi, calcul*, corrige, correspond*, deduit, deduire, deriv*, deux*, "
    "direct*, enfin, ensuite, est, etant, formule*, integr*, meme, montant*, notamment, ordre, "
    "particulier, parties, perte*, plus, premier*, probabilit*, resultat*, serie*, sinistre*, "
    "somme*, suit, suivant*, terme*, troisieme, valeur*, variable*, vaut, vient",
    "de": "ableit*, auch, berechn*, dass, direkt*, dritte*, einer, einen, einem, ergebnis*, "
    "erste*, ferner, formel*, insbesondere, integr*, liefert, partiell*, rechn*, reihe*, "
    "schaden*, summe*, wahrscheinlichkeit*, wegen, weiter*, wert*, wird, zweite*",
    "es": "ademas, calcul*, como, correspond*, cuantia*, deriv*, direct*, formula*, integr*, "
    "misma*, mismo*, orden, partes, particular, perdida*, primer*, probabilidad*, resultado*, "
    "segund*, serie*, sigue, siniestro*, suma*, tambien, tercer*, valor*, variable*",
}
_SHORTEST = 4  # letters; shorter words are articles and the like


@cache
def _mathematical(languages: tuple[str, ...]) -> re.Pattern[str]:
    entries = ", ".join(_MATHEMATICAL[language] for language in languages).split(", ")
    return re.compile("|".join(entry.replace("*", r"\w*") for entry in entries))


def place_of(premise: Premise) -> Place:
    """Where it ends. One that is said in words ends with the last symbol or number in it."""
    if premise.chain:
        return premise.sentence.number, premise.chain.position
    given = {tree for _, tree in getattr(premise, "parameters", ())}
    places = (
        place
        for place, item in enumerate(premise.sentence.items)
        if given
        & ({m.tree for m in item.members} if isinstance(item, Chain) else {t.Number(item.text)})
    )
    return premise.sentence.number, next(places, 0)


def is_quiet(passage: Passage, start: Place, step: Step) -> bool:
    """From a place to a step, with the words that follow the step in its clause."""
    languages, (first, place) = passage.languages or LANGUAGES, start
    sentences = passage.sentences[first : step.sentence.number + 1]
    items = [item for sentence in sentences[:-1] for item in sentence.items]
    items = [*items, *step.sentence.items[: step.position]][place:]
    items += takewhile(lambda item: isinstance(item, Word), step.sentence.items[step.position :])
    words = [item for item in items if isinstance(item, Word)]
    if any(
        word.cues - _LINKING - {Cue.BLOCK, Cue.SPECIAL, Cue.EQUATION}
        for word in words
        if len(word.text) > 1
    ):
        return False
    written = [(text.lower(), word.cues) for word in words for text in word.written if text != "."]
    return not _has_other_words(written, languages)


def _has_other_words(
    words: Sequence[tuple[str, frozenset[Cue]]], languages: tuple[str, ...]
) -> bool:
    place = 0
    while place < len(words):
        text, cues = words[place]
        length, meanings = phrase_at([word for word, _ in words[place : place + 4]], languages)
        is_known = meanings or cues or _mathematical(languages).fullmatch(text)
        if Tag.ALTERED in meanings or Tag.SPECIAL in meanings:
            return True
        if not is_known and len(text) >= _SHORTEST and text.isalpha():
            return True
        place += length
    return False

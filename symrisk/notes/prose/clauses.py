"""How a sentence introduces a formula: as a definition, as a supposition, or plainly."""

from symrisk.notes.prose.chains import Chain
from symrisk.notes.prose.cues import Cue
from symrisk.notes.prose.sentences import Word

_MOODS = (Cue.IDENTITY, Cue.ASSERT, Cue.THEN, Cue.DEFINE, Cue.SUPPOSE, Cue.FOR)


def mood_of(chain: Chain) -> Cue | None:
    """DEFINE, SUPPOSE or FOR, if the clause of `chain` begins so and has not ended."""
    items, position = chain.sentence.items, chain.position
    after = chain.sentence.cues(position + 1)
    mood: Cue | None = None
    for index in range(position):
        item = items[index]
        if isinstance(item, Chain):
            # "For x > 0" has ended with its range, and "let" with the formula that it displays.
            joined = isinstance(items[index + 1], Word)
            if item.steps and not joined and (chain.displayed or mood is Cue.FOR):
                mood = None
        elif cue := next((cue for cue in _MOODS if cue in item.cues), None):
            if cue is not Cue.FOR or mood is not Cue.SUPPOSE:
                mood = cue if cue in (Cue.DEFINE, Cue.SUPPOSE, Cue.FOR) else None
        elif (
            item.text == ":" and mood is not Cue.DEFINE and isinstance(items[index - 1], Chain)
        ) or (
            item.text in (",", ";")
            and not (mood is Cue.SUPPOSE and item.text == ";" and _is_inline(items[index + 1]))
            and not _goes_on(mood, items[index - 1], items[index + 1], after)
        ):
            mood = None
    if mood is Cue.FOR and (
        chain.displayed or not _follows_closely(chain) or _is_the_main_clause(chain)
    ):
        return None
    return mood


def _is_the_main_clause(chain: Chain) -> bool:
    """In "For any X, E[2X] = 2E[X]" the comma ends the list, since no letter is given a value."""
    before = chain.sentence.items[chain.position - 1]
    is_an_equation = chain.steps and chain.steps[0].relation == "=" and not chain.members[0].name
    return bool(is_an_equation) and isinstance(before, Word) and before.text == ","


def _is_inline(item: Word | Chain) -> bool:
    return isinstance(item, Chain) and not item.displayed


def _goes_on(
    mood: Cue | None, before: Word | Chain, following: Word | Chain, after: set[Cue]
) -> bool:
    """Whether a comma only separates the items of a list of definitions or conditions."""
    if mood is Cue.SUPPOSE and Cue.THEN in after:
        return True
    if isinstance(following, Word):
        return Cue.AND in following.cues and isinstance(before, Chain)
    if not isinstance(before, Chain) or following.displayed != before.displayed:
        return False
    return mood is Cue.DEFINE or before.is_mention or following.members[0].name is not None


def _follows_closely(chain: Chain) -> bool:
    """ "For" governs "for all real x > 0", and not "for the mean one finds a = b"."""
    items = chain.sentence.items
    for item in reversed(items[max(0, chain.position - 8) : chain.position]):
        if isinstance(item, Word) and Cue.FOR in item.cues:
            return True
        if isinstance(item, Word) and not item.cues and item.text != ",":
            return False
    return False

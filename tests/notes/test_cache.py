"""After an edit a check says what a first check would, but examines only a few steps."""

import json
import random
import re

import pytest

from symrisk import check
from symrisk.runtime.cache import caching

NOTES = r"""# Claims

Let $X$ be exponential with mean $4$. Then $E[X^2] = 32$.

We find $P(X > 4) = e^{-1}$. Also $Var(X) = 32 - 16 = 16$.

Put $c = 1 - p$. Now $(p + c)^2 + p = 1 + p$.

# Sums

Let $Y_1, Y_2$ be independent. Then $Var(Y_1 + Y_2) = Var(Y_1) + Var(Y_2)$.

For all $x > 0$, we have $\sqrt{x^2} + x = 2x$.

Write $s = a + b$. It follows that $(s - a)^2 = b^2$. Some words. More words. Still more.

Last, $3 \cdot 7 = 22$.
"""


@pytest.fixture
def edit(tmp_path, examined):
    """Save a text and check it. Gives the result, and the right members that were examined."""

    def saved(text, **options):
        (tmp_path / "a.md").write_text(text, encoding="utf-8")
        examined.clear()
        result, again = check(tmp_path / "a.md", jobs=1, **options), list(examined)
        with caching(False):
            afresh = check(tmp_path / "a.md", jobs=1, **options)
        assert (result.steps, result.warnings) == (afresh.steps, afresh.warnings)
        assert str(result) == str(afresh)
        return result, again

    return saved


def step_with(right, result):
    return next(step for step in result.steps if step.right == right)


@pytest.mark.parametrize(
    ("old", "new", "right"),
    [
        ("with mean $4$", "with mean $5$", "e^{-1}"),
        ("Let $X$ be exponential with mean $4$. ", "", "e^{-1}"),
        ("We find", "Claims are now doubled. We find", "e^{-1}"),
        ("$c = 1 - p$", "$c = 2 - p$", "1 + p"),
        ("be independent", "be dependent", "Var(Y_1) + Var(Y_2)"),
        ("$x > 0$", "$x < 0$", "2x"),
        ("Put $c", "<!-- symrisk: ignore wrong -->\nPut $c", "1 + p"),
        ("For all $x > 0$, we", "<!-- symrisk: assume x < 0 -->\nWe", "2x"),
    ],
)
def test_a_step_falls_with_what_it_rested_on(edit, old, new, right):
    assert step_with(right, edit(NOTES)[0]).confirmed
    assert not step_with(right, edit(NOTES.replace(old, new))[0]).confirmed


def test_a_definition_that_was_missing_is_noticed(edit):
    assert not step_with("b^2", edit(NOTES.replace("Write $s = a + b$.", "Well."))[0]).confirmed
    assert step_with("b^2", edit(NOTES)[0]).confirmed


def test_words_after_a_step_can_excuse_it(edit):
    assert step_with("22", edit(NOTES)[0]).verdict == "refuted"
    assert step_with("22", edit(NOTES + "\nThat is a mistake.\n")[0]).verdict == "undecided"


def test_what_is_assumed_counts(edit):
    note = r"So $|x| + 1 = x + 1$."
    assert edit(note, assume="x > 0")[0].steps[0].confirmed
    assert not edit(note, assume="x < 0")[0].steps[0].confirmed


def test_a_macro_counts(edit):
    note = "$\\newcommand{\\two}{2}$\n\nMuch later, and far from that, we see $1 + 1 = \\two$."
    assert edit(note)[0].steps[0].confirmed
    assert edit(note.replace("{2}", "{3}"))[0].steps[0].verdict == "refuted"


def test_an_edit_costs_only_the_steps_that_it_bears_on(edit):
    edit(NOTES)
    assert edit(NOTES.replace("7 = 22$", "7 = 21$"))[1] == ["21"]


def test_text_that_moves_is_not_examined_and_its_sources_move_with_it(edit):
    before = step_with("32", edit(NOTES)[0])
    result, examined = edit("# Preface\n\nA few words.\n\n" + NOTES)
    assert examined == []
    assert [source["line"] for source in before.sources] == [3]
    assert [source["line"] for source in step_with("32", result).sources] == [7]


SENTENCES = (
    "Claims are now doubled.",
    "Let $X$ be uniform on $(0, 8)$.",
    "Suppose that $p = 1/2$.",
    "That is a mistake.",
    "\n# More\n",
    "",
)


@pytest.mark.parametrize("seed", range(3))
def test_random_edits(edit, seed):
    chance = random.Random(seed)
    lines = NOTES.replace(". ", ".\n").split("\n")
    edit("\n".join(lines))
    recalled = 0
    for _ in range(8):
        place = chance.choice([n for n, line in enumerate(lines) if line])
        match chance.randrange(4):
            case 0:
                lines.insert(place, chance.choice(SENTENCES))
            case 1:
                lines.insert(chance.randrange(len(lines)), lines.pop(place))
            case 2:
                lines[place] = re.sub(r"\d", chance.choice("235"), lines[place], count=1)
            case 3:
                del lines[place]
        result, examined = edit("\n".join(lines) + "\n" * chance.randrange(99))
        recalled += len(result.steps) - len(examined)
    assert recalled > 40


def test_a_chain_across_cells_does_not_depend_on_where_its_first_cell_ends(tmp_path):
    def verdict(opening):
        texts = (
            opening + "The total is\n$$2 \\cdot 100 = 100 + 100$$",
            "<!-- for the next edition: give € and £, as in the table of last year -->\n$$= 300$$",
        )
        cells = [{"cell_type": "markdown", "source": text} for text in texts]
        (tmp_path / "a.ipynb").write_text(json.dumps({"cells": cells}))
        with caching(False):
            return check(tmp_path / "a.ipynb", jobs=1).steps[-1].verdict

    assert verdict("") == verdict(f"<!-- {'later ' * 20} -->\n\n") == "refuted"

from pathlib import Path

import pytest

from symrisk.notes.documents.shelf import Shelf
from symrisk.notes.notices import outcomes_of
from symrisk.notes.scheduler import check


@pytest.fixture(scope="session")
def verdicts_at_marks(tmp_path_factory):
    """Check notes in one batch. In each, ‹ stands before the relation sign that matters."""

    def run(notes: list[str], suffix: str = ".md") -> dict:
        folder = tmp_path_factory.mktemp("notes")
        places = {}
        for number, text in enumerate(notes):
            path = folder / f"{number}{suffix}"
            path.write_text(text.replace("‹", "") + "\n", encoding="utf-8")
            lines = text[: text.index("‹")].split("\n")
            places[text] = (path, len(lines), len(lines[-1]) + 1)
        checked = check(Shelf().documents([str(folder)]), jobs=2, is_strict=True)
        steps = [outcome.step for outcome in outcomes_of(checked)]
        found = {(Path(each.path), each.line, each.column): each for each in steps}
        return {text: found.get(place) for text, place in places.items()}

    return run

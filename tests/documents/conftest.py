import pytest

from symrisk.latex.tokens import spelled
from symrisk.notes.documents.pieces import Formula
from symrisk.notes.documents.shelf import Shelf


class Reading:
    """What the documents layer makes of some paths."""

    def __init__(self, *paths):
        shelf = Shelf()
        documents = shelf.documents([str(path) for path in paths])
        self.pieces = [piece for document in documents for piece in document.pieces]
        self.formulas = [piece for piece in self.pieces if isinstance(piece, Formula)]
        self.texts = ["".join(spelled(formula.tokens).split()) for formula in self.formulas]
        self.warnings = shelf.refusals + [w for document in documents for w in document.warnings]
        self.assumed = [text for formula in self.formulas for _, text in formula.assumed]


@pytest.fixture
def read(tmp_path):
    """Write a file, and perhaps others, in a project of their own; then read the first."""

    def run(name, text, others=(), given=None):
        for path, content in {"symrisk.toml": "", name: text, **dict(others)}.items():
            (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / path).write_text(content, "utf-8")
        return Reading(tmp_path / (given or name))

    return run

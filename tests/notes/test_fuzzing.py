from importlib import import_module
from pathlib import Path

from symrisk import check_text
from symrisk.notes import examination


def test_no_note_gives_a_traceback_or_a_hang(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    assert list(import_module("fuzz_notes").failures(range(400))) == []


def test_a_fault_in_reading_one_step_costs_only_that_step(monkeypatch):
    def role_of(step, context):
        return original(step, context) if step.right.text == "4" else [][0]

    original = examination.role_of
    monkeypatch.setattr(examination, "role_of", role_of)
    first, second = check_text("We have $1 + 2 = 3$.\n\nWe have $2 + 2 = 4$.").steps
    assert (first.verdict, second.verdict) == ("undecided", "proved")
    assert "internal error" in first.reason

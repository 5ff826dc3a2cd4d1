from importlib import import_module
from pathlib import Path

from symrisk import check_text
from symrisk.cli.main import main
from symrisk.notes.prose import reader


def test_no_note_gives_a_traceback_or_a_hang(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    assert list(import_module("fuzz_notes").failures(range(240))) == []


def test_a_fault_in_reading_one_step_costs_only_that_step(monkeypatch):
    def role_of(step, context):
        return original(step, context) if step.right.text == "4" else [][0]

    original = reader.role_of
    monkeypatch.setattr(reader, "role_of", role_of)
    first, second = check_text("We have $1 + 2 = 3$.\n\nWe have $2 + 2 = 4$.").steps
    assert (first.verdict, second.verdict) == ("undecided", "proved")
    assert "internal error" in first.reason


def test_nor_does_it_end_a_review(monkeypatch, tmp_path):
    monkeypatch.setattr(reader, "role_of", lambda *_: [][0])
    (tmp_path / "a.md").write_text("We have $1 + 4 = 5$.")
    assert main(["report", "review", str(tmp_path / "a.md"), "-o", str(tmp_path / "a.tex")]) == 0
    assert (tmp_path / "a.tex").exists()

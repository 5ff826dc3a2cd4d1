from importlib import import_module
from pathlib import Path


def test_no_note_gives_a_traceback_or_a_hang(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    assert list(import_module("fuzz_notes").failures(range(400))) == []

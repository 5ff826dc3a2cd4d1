"""The commands and the Python in the manual work."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from symrisk.cli.main import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        b
        for page in PAGES
        for b in re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    ]


@pytest.mark.parametrize(
    "command",
    [line for block in blocks("sh") for line in block.splitlines() if line.startswith("symrisk ")],
)
def test_command(command, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    arguments = shlex.split(command, comments=True)[1:]
    reads_notes = arguments[0] == "check" or arguments[:2] == ["report", "review"]
    assert main(arguments) == (1 if reads_notes else 0)  # the example note has slips


@pytest.mark.parametrize("code", [block for block in blocks("python") if "assert " in block])
def test_python(code):
    exec(code, {})


def test_the_example_derivation_is_the_file():
    example = (ROOT / "examples/stop_loss.py").read_text("utf-8")
    assert any("@derivation" in block and block in example for block in blocks("python"))


def test_the_failing_step_is_reported_as_shown(tmp_path, monkeypatch, capsys):
    example = (ROOT / "examples/stop_loss.py").read_text("utf-8")
    wrong = example.replace("(1 + m / kappa) ** (1 - alpha)", "(1 + m / kappa) ** -alpha")
    (tmp_path / "stop_loss.py").write_text(wrong, "utf-8")
    monkeypatch.chdir(tmp_path)
    assert main(["verify", "stop_loss.py"]) == 1
    (shown,) = (block for block in blocks("text") if block.startswith("stop_loss.py:"))
    assert shown in capsys.readouterr().out


def test_the_finding_in_context_is_reported_as_shown(tmp_path, monkeypatch, capsys):
    (note,) = (block for block in blocks("markdown") if "Poisson" in block)
    (tmp_path / "note.md").write_text(note, "utf-8")
    monkeypatch.chdir(tmp_path)
    assert main(["check", "note.md"]) == 1
    (shown,) = (block for block in blocks("text") if block.startswith("note.md:"))
    assert shown in capsys.readouterr().out

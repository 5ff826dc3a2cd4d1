import re
import shlex
import shutil
from pathlib import Path

import pytest

from symrisk.cli.main import COMMANDS, build_parser, main


@pytest.mark.parametrize("command", COMMANDS)
def test_the_examples_parse_and_the_last_one_runs(command, tmp_path, monkeypatch, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    lines = re.findall(rf"^  symrisk ({command}\b.*)", capsys.readouterr().out, re.MULTILINE)
    examples = [shlex.split(line) for line in lines if "--help" not in line]
    assert {build_parser().parse_args(example).command for example in examples} == {command}
    shutil.copytree(Path(__file__).parents[2] / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    reads_notes = command == "check" or "review" in examples[-1]
    assert main(examples[-1]) == (1 if reads_notes else 0)  # the example note has slips

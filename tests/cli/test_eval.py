"""Tables, formats and messages of `symrisk eval`."""

import json
import shlex
import sys

import pytest

from symrisk.cli import terminal
from symrisk.cli.main import main

LOMAX = "survival --claims 'Lomax(shape=1, scale=1)' --digits 3"


@pytest.fixture
def run(capsys):
    return lambda line: (main(["eval", *shlex.split(line)]), *capsys.readouterr())


def test_a_grid_has_its_end(run):
    assert run(f"{LOMAX} --at 0:1:1/2")[1] == "at   survival\n0    1.00\n0.5  0.667\n1    0.500\n"


def test_csv_keeps_the_inputs_exact(run):
    lines = run(f"{LOMAX} --at 1/3,1e20,-0.25 --format csv")[1].splitlines()
    assert lines == ["at,survival", "1/3,0.750", "1e20,1.00e-20", "-0.25,1.00"]


def test_json_says_how_each_value_was_earned(run):
    model = "--claims 'Lomax(shape=3, scale=2)' --loading 1 --digits 3 --format json"
    zero, one = json.loads(run(f"ruin {model} --capital 0,1")[1])["rows"]
    assert (zero["at"], zero["value"], zero["rigorous"]) == ({"capital": "0"}, "0.500", True)
    assert not one["rigorous"] and "agree" in one["method"]


def test_latex_keeps_a_name_as_text(run):
    table = run("formula x_1^2 --set x_1=1,1e-9 --digits 2 --format latex")[1]
    assert r"x\_1 & formula" in table and r"$1.0 \times 10^{-18}$" in table


def test_two_lists_give_every_pair(run):
    lines = run("formula x+y --set x=1,2 --set y=10,20 --digits 2 --format csv")[1].split()
    assert lines == ["x,y,formula", "1,10,11", "1,20,21", "2,10,12", "2,20,22"]


def test_the_bound_and_the_approximation_stand_beside_ruin(run):
    out = run("ruin --claims 'Exponential(rate=1)' --loading 1 --capital 2 --digits 3 --compare")[1]
    assert out.split()[3:] == ["0.184", "0.368", "0.184"]  # e^−1/2, e^−1 and e^−1/2


def test_a_terminal_gets_a_progress_bar(run, monkeypatch):
    monkeypatch.setattr(terminal, "PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    _, out, err = run(f"{LOMAX} --at 0,1,3 --format csv")
    assert "%" in err and out == "at,survival\n0,1.00\n1,0.500\n3,0.250\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("survivl", "did you mean survival"),
        ("var --claim x", "did you mean --claims"),
        ("mean --claims 'Gama(shape=1, rate=1)'", "did you mean Gamma"),
        (f"{LOMAX} --at 0:1e9:1", "at most 100,000 rows"),
        (f"{LOMAX} --at 1:0:1", "never reaches"),
        (f"{LOMAX} --at 0:1", "start:end:step"),
        (f"{LOMAX} --at 1 --digits 2001", "2000"),
        ("moment --claims 'Lomax(shape=2, scale=1)' --order 1,2", "where order = 2"),
    ],
)
def test_a_refusal_prints_nothing(run, line, message):
    status, out, err = run(line)
    assert (status, out) == (2, "") and message in err

"""`verify`, `show`, `eval` and `report`, as a user runs them."""

import json
import shutil
import subprocess
import sys
from fractions import Fraction

import pytest

from symrisk.cli.main import main

SOURCE = """\
from sympy import Eq, Symbol
from symrisk import derivation

x = Symbol({symbol!r})

@derivation("mine/square", {title!r})
def square(d):
    print("thinking aloud")
    d.assume(x > 0)
    d.result(Eq((x + 1) ** 2, x**2 + {middle} + 1))
    (d.chain((x + 1) ** 2)
        .equals(x * (x + 1) + x + 1)
        .equals(x**2 + {middle} + 1, by={title!r}))
"""
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        return main(arguments), *capsys.readouterr()

    return run


@pytest.fixture
def mine(tmp_path):
    def write(middle="2 * x", title="A square", symbol="x"):
        source = SOURCE.format(middle=middle, title=title, symbol=symbol)
        (tmp_path / "mine.py").write_text(source, "utf-8")
        return "mine.py"

    return write


def test_a_failed_step_has_its_line_its_members_and_a_counterexample(run, mine):
    status, out, _ = run("verify", mine(middle="x"))
    assert status == 1
    assert "mine.py:13: refuted" in out
    assert "left:  x (x + 1) + x + 1" in out
    assert "right: x^2 + x + 1" in out
    assert "at x = " in out


def test_json(run, mine):
    status, out, _ = run("verify", mine(middle="x"), "--format", "json")
    (found,) = json.loads(out)["derivations"]
    assert (status, found["id"], found["verdict"], found["cites"]) == (
        1,
        "mine/square",
        "refuted",
        [],
    )
    assert (found["statement"], found["assumptions"]) == ("(x + 1)^{2} = x^{2} + x + 1", ["x > 0"])
    assert [step["verdict"] for step in found["steps"]] == ["proved", "refuted"]
    witness = found["steps"][1]["counterexample"]
    at = float(Fraction(witness["at"]["x"]))
    assert float(witness["left"]) == pytest.approx((at + 1) ** 2)


def test_show(run, mine):
    assert "birth-process/contagion" in run("show")[1]
    status, out, _ = run("show", mine())
    assert status == 0
    assert "= x^2 + 2 x + 1    [A square]" in out


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def (", "bad.py:1: "),
        ("\nimport nothing_here", "bad.py:2: ModuleNotFound"),
        ("", "no derivation"),
    ],
)
def test_a_bad_file_is_an_error_with_its_place(run, tmp_path, source, message):
    (tmp_path / "bad.py").write_text(source)
    status, out, err = run("verify", "bad.py")
    assert (status, out) == (2, "")
    assert message in err


def test_an_unknown_name(run):
    assert "did you mean birth-process?" in run("verify", "birth-proces")[2]
    assert "cannot read absent.py" in run("verify", "absent.py")[2]


def test_eval(run):
    model = ("--claims", "Exponential(rate=1)", "--loading", "1/4")
    assert run("eval", "ruin", *model, "--capital", "0", "--digits", "3") == (0, "0.800\n", "")
    found = json.loads(run("eval", "adjustment-coefficient", *model, "--format", "json")[1])
    assert (found["value"], found["rigorous"]) == ("0.2" + "0" * 29, True)


def test_a_question_with_no_answer(run):
    status, out, err = run(
        "eval", "adjustment-coefficient", "--claims", "Exponential(rate=1)", "--loading", "-1/4"
    )
    assert (status, out) == (2, "")
    assert "net profit" in err


def test_a_report_refuses_an_unverified_derivation_and_keeps_the_old_file(run, mine, tmp_path):
    (tmp_path / "sheet.tex").write_text("last week's")
    status, _, err = run("report", "sheet", mine(middle="x"), "-o", "sheet.tex")
    assert status == 1
    assert "mine/square is refuted" in err
    assert (tmp_path / "sheet.tex").read_text() == "last week's"


@needs_tex
@pytest.mark.parametrize("kind", ["sheet", "book"])
def test_a_users_text_does_not_act_in_a_report(run, mine, tmp_path, kind):
    hostile = r"\input{absent} } 100% $ & # _ ^^5c ~ é ж [x]"
    assert run("report", kind, mine(title=hostile, symbol=hostile), "-o", "out.pdf")[0] == 0
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


def test_without_tex_the_latex_is_kept_but_replaces_nothing(run, mine, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, _, err = run("report", "sheet", mine(), "-o", "new.pdf")
    assert status == 2
    assert "pdflatex" in err
    assert "A square" in (tmp_path / "new.tex").read_text()
    (tmp_path / "notes.tex").write_text("my own notes")
    assert run("report", "sheet", mine(), "-o", "notes.pdf")[0] == 2
    assert (tmp_path / "notes.tex").read_text() == "my own notes"


def test_help_does_not_import_sympy():
    command = [sys.executable, "-X", "importtime", "-m", "symrisk", "verify", "--help"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert "examples:" in done.stdout
    assert "sympy" not in done.stderr

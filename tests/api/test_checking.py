import json
from dataclasses import asdict
from pathlib import Path

import pytest
from sympy import Eq

from symrisk import Status, SymriskError, assert_holds, check, check_text, derivation
from symrisk.cli.main import main
from symrisk.notation import x

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_objects_are_what_the_command_prints(capsys):
    path = EXAMPLES / "ruin-notes.md"
    result = check(path)
    main(["check", str(path), "--format", "json"])
    assert list(map(asdict, result.steps)) == json.loads(capsys.readouterr().out)["steps"]
    main(["check", str(path)])
    assert capsys.readouterr().out.startswith(str(result))
    assert check_text(path.read_text("utf-8"), name=str(path)) == result


def test_a_string_with_assumptions_and_warnings():
    result = check_text("$|x| = x + 0$\r\n<!-- symrisk: asume -->", assume="x < 0")
    assert [step.verdict for step in result.refuted] == [Status.REFUTED]
    assert result.warnings[0].startswith("<text>:2:1: unknown directive")


@pytest.mark.parametrize(
    ("claim", "options", "message"),
    [
        (r"(a + b)^2 = a^2 + b^2", {}, "refuted: the members differ"),
        (r"|x| + 1 = x + 1", {"assume": ["x < 0"]}, "assuming x < 0"),
        (r"1 + \oops = 2", {}, r"\\oops is not known"),
        (r"y := 2x", {}, "skipped"),
        (r"Let $y := 2x$.", {}, "nothing was checked"),
        (r"x^2", {}, "nothing was checked"),
        (r"\sqrt{2} = 1.414", {"proved": True}, "tested"),
    ],
)
def test_what_is_not_confirmed_fails(claim, options, message):
    with pytest.raises(AssertionError, match=message):
        assert_holds(claim, **options)


def test_what_is_confirmed_passes():
    claims = [r"\sqrt{2} = 1.414", r"Let $y := 2$. Then $1 + 2 = 3$.", EXAMPLES / "stop_loss.py"]
    assert list(map(assert_holds, claims)) == [None] * 3


def test_a_wrong_derivation_fails_at_its_line():
    @derivation("mine/square", "A square")
    def square(d):
        d.result(Eq((x + 1) ** 2, x**2 + 1))
        d.chain((x + 1) ** 2).equals(x**2 + 1)

    with pytest.raises(AssertionError, match=r"test_checking.py:\d+: refuted"):
        assert_holds(square)


@pytest.mark.parametrize("call", [check, lambda: check("gone.md"), lambda: check(".", jobs=0)])
def test_bad_input(call):
    with pytest.raises(SymriskError):
        call()

"""Repairs, in the author's own LaTeX, and the lines that a verdict rests on."""

import json

import pytest

from symrisk.cli.main import main

# A formula with a slip in its last member, and that member as it should be.
SLIPS = {
    "sign": (r"(a + b)(a - b) = a^2 + b^2", "a^2 - b^2"),
    "dropped factor": (r"\frac{d}{dx} e^{-cx} = -e^{-cx}", "-ce^{-cx}"),
    "power": (r"\int_0^\infty x e^{-\kappa x}\,dx = \dfrac{1}{\kappa^3}", r"\dfrac{1}{\kappa^2}"),
    "letter": (r"(s + t)^2 - s^2 = 2st + s^2", "2st + t^2"),
    "digit": (r"17 \times 23 = 381", "391"),
    "brace": (r"\log(c e^{y/m}) = \frac{y}{m + \log c}", r"\frac{y}{m} + \log c"),
    "bracket": (r"3x + 3y + z = 3(x + y + z)", "3(x + y) + z"),
}


def squeezed(text):
    return text.replace(" ", "")


@pytest.fixture
def check(tmp_path, capsys):
    def run(text, *flags):
        (tmp_path / "note.md").write_text(text, encoding="utf-8")
        main(["check", str(tmp_path / "note.md"), *flags])
        return capsys.readouterr().out

    return run


@pytest.fixture
def steps(check):
    return lambda text: json.loads(check(text, "--format", "json"))["steps"]


@pytest.mark.parametrize("kind", SLIPS)
def test_a_slip_of_one_token_is_mended(steps, kind):
    formula, meant = SLIPS[kind]
    (step,) = steps(f"We have $${formula}.$$\n")
    assert step["verdict"] == "refuted"
    assert squeezed(step["suggestion"]) == squeezed(meant)


def test_nothing_is_suggested_where_no_small_edit_helps(steps):
    (step,) = steps(r"We have $$(x + 1)^4 = x^4 + 7x + 9.$$")
    assert (step["verdict"], step["suggestion"]) == ("refuted", None)


def test_a_wrong_middle_member_is_one_finding_with_a_repair_that_suits_both_sides(check, steps):
    note = "We have $$(u + 2)^2 - 4 = u^2 + 2u = u(u + 4).$$\n"
    assert [step["verdict"] for step in steps(note)] == ["refuted", "refuted"]
    shown = check(note)
    assert shown.count("refuted:") == 1
    assert "u^2 + 4u" in shown


def test_a_verdict_names_the_lines_that_it_rests_on(steps):
    note = "Let $a = 3$.\n\nLet $b = 10$.\n\nLet $h(x) = x + a$.\n\nThen $h(2) = 5$.\n"
    last = steps(note)[-1]
    assert last["verdict"] == "proved"
    assert sorted(source["line"] for source in last["sources"]) == [1, 5]

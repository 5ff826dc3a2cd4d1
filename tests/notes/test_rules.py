"""Errors and warnings: each rule's own example, the flags that choose rules, and the bindings."""

import json
import re
from fractions import Fraction

import pytest

from symrisk import SymriskError, check_text
from symrisk.cli.main import main
from symrisk.notes.rules import rules

WARNING = r"We have $$3x + 2 = 11y \Rightarrow x = \frac{11y + 2}{3}.$$"
ERROR = r"We have $7 \cdot 8 = 54$."


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(note, *arguments):
        (tmp_path / "a.md").write_text(note, "utf-8")
        return main(list(arguments)), capsys.readouterr().out

    return command


@pytest.mark.parametrize("code", rules())
def test_a_rule_reports_the_example_in_its_manual(code):
    (example,) = re.findall(r"(?m)^    (\S.*)$", rules()[code].manual)
    assert {step.rule for step in check_text(example).steps} - {None} == {code}
    assert not any(step.rule for step in check_text(example, ignore=code).steps)


def test_a_warning_fails_a_check_only_if_that_is_strict(run, tmp_path):
    status, out = run(WARNING, "check", "a.md")
    assert (status, "suspect:" in out, "[SR104]" in out, "1 warning" in out) == (
        0,
        True,
        True,
        True,
    )
    assert run(WARNING, "check", "a.md", "--strict")[0] == 1
    (tmp_path / "symrisk.toml").write_text("strict = true")
    assert run(WARNING, "check", "a.md")[0] == 1
    assert run(WARNING, "check", "a.md", "--no-strict")[0] == 0


def test_rules_are_chosen_by_code_by_prefix_and_by_name():
    def reported(**options):
        return [
            step.rule
            for step in check_text(f"{WARNING}\n\n# Next\n\n{ERROR}", **options).steps
            if step.rule
        ]

    assert reported() == ["SR104", "SR102"]
    assert reported(select="SR102") == reported(ignore=["does-not-follow"]) == ["SR102"]
    assert reported(select="SR2,SR3") == reported(ignore="ALL") == []
    with pytest.raises(SymriskError, match='no rule "SR14"; did you mean SR104'):
        reported(select="SR14")


def test_a_directive_silences_only_the_rule_that_it_names():
    assert not check_text(f"<!-- symrisk: ignore[SR102] a riddle -->\n{ERROR}").refuted
    other = check_text(f"<!-- symrisk: ignore[SR104] a riddle -->\n{ERROR}")
    assert other.refuted
    assert "silences nothing" in other.warnings[0]


def test_a_warning_is_in_every_format(run):
    out = {
        form: run(WARNING, "check", "a.md", "--format", form)[1]
        for form in ("line", "github", "sarif", "json")
    }
    assert out["line"].startswith("a.md:1:38: warning: suspect:")
    assert re.match("::warning file=a.md,.*::a.md:1:38: suspect:", out["github"])
    (result,) = json.loads(out["sarif"])["runs"][0]["results"]
    assert (result["level"], result["properties"]) == ("warning", {"code": "SR104"})
    step = json.loads(out["json"])["steps"][-1]
    assert (step["suspect"], step["counterexample"]) == (True, None)
    assert step["suggestion"] == r"\frac{11y - 2}{3}"
    assert [each.column for each in check_text(WARNING).suspect] == [38]


def test_the_review_has_the_suspect_steps_apart(run, tmp_path):
    assert run(WARNING, "report", "review", "a.md", "-o", "r.html")[0] == 0
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "Suspect steps" in page
    assert "<h2>Errata" not in page


def test_the_rules_are_listed_and_explained(run):
    assert run("", "rule")[1].count("\n") == len(rules())
    assert "Poisson" in run("", "rule", "sr202")[1]
    assert run("", "rule", "XY9")[0] == 2


@pytest.mark.parametrize(
    ("bindings", "formula"),
    [
        ("q := 1 - p", "p^2 + pq = p"),
        (r"X \sim Exponential(rate=2)", "E[X^2] = 1/2"),
        (r"N \mid \Theta \sim Poisson(\Theta); \Theta \sim Exponential(rate=2)", "E[N] = 1/2"),
        ("X and Y are independent", "E[XY] = E[X] E[Y]"),
        ("X_i iid like X", r"\mathrm{Var}(X_1 + X_2) = 2 \mathrm{Var}(X)"),
        (r"\bar G is the tail of Y", r"P(Y \le y) = 1 - \bar G(y)"),
    ],
)
def test_a_binding_settles_a_step(bindings, formula):
    assert not check_text(f"We have ${formula}$.").steps[0].confirmed
    assert check_text(f"We have ${formula}$.", assume=bindings).steps[0].confirmed


def test_a_directive_makes_a_claim_of_an_equation():
    note = "We solve $(a + b)^2 = a^2 + 2ab - b^2$."
    assert check_text(note).steps[0].verdict == "skipped"
    assert check_text(f"<!-- symrisk: this is a claim -->\n{note}").steps[0].rule == "SR101"


def test_a_formula_that_is_restated_with_a_change_is_suspect():
    first = r"The weight is $$W(t) = \frac{a K(t) + b}{1 - c K(t)}.$$"
    note = f"{first}\n\n# Later\n\nSome words.\n\n# Much later\n\n{first.replace('1 - c', '1 + c')}"
    assert [(step.line, step.suggestion) for step in check_text(note).suspect] == [
        (9, r"\frac{a K(t) + b}{1 - c K(t)}")
    ]


def test_a_macro_whose_meaning_is_assumed_is_listed_and_refutes_nothing():
    law = r"Let $X \sim \mathrm{Poisson}(m)$. Then $\E[X^2] = m {} m^2$."
    true, false = (check_text(law.replace("{}", sign)).steps[-1] for sign in "+-")
    assert any(r"\E means" in each for each in true.assumptions)
    assert (false.verdict, false.suspect) == ("undecided", True)


def test_a_member_that_holds_code_claims_nothing():
    (step,) = check_text("So $2 + 2 = `r total`$.", name="a.Rmd").steps
    assert (step.verdict, "code" in step.reason) == ("skipped", True)


def test_a_mean_that_does_not_exist_is_not_equal_to_itself():
    result = check_text(
        r"Let $X \sim \mathrm{Cauchy}(0, 1)$. Then $E[2X] = 2 E[X]$ and $E[X] = 0$."
    )
    assert [step.verdict for step in result.steps[1:]] == ["undecided", "undecided"]


def test_the_witness_is_a_simple_law():
    (step,) = check_text(
        r"For any random variable $X$, $\mathrm{Var}(aX) = a \mathrm{Var}(X)$."
    ).refuted
    a = float(Fraction(step.counterexample["at"]["a"]))
    assert "fair coin" in step.counterexample["at"]["X"]
    assert float(step.counterexample["left"]) == pytest.approx(a * a / 4)


def test_a_wrong_line_confirms_neither_its_copies_nor_its_consequences():
    lines = ["(u + v)^3 = u^3 + v^3"] * 3 + ["(u + v)^3 - u^3 = v^3", "2(u + v)^3 - 2u^3 = 2v^3"]
    result = check_text("\n\n".join(f"We have ${line}$." for line in lines))
    assert [step.verdict for step in result.steps[:3]] == ["refuted"] * 3
    assert not any(step.confirmed for step in result.steps)

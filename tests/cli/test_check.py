import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "ruin-notes.md"


def verdicts(out):
    return [step["verdict"] for step in json.loads(out)["steps"]]


def test_one_wrong_member_is_one_finding(check):
    status, out, _ = check({"a.md": "Text.\n\n$$2 \\cdot 3 = 2 + 3 = 6$$\n\x1b[2J $1 = 1$"}, "a.md")
    assert status == 1
    assert out.splitlines() == [
        "a.md:3:13: refuted: this member agrees with neither of its neighbours [SR102]",
        " 3 | $$2 \\cdot 3 = 2 + 3 = 6$$",
        "   |               ^^^^^",
        "   = the member before is 6 and this one is 5",
        "   = this one is 5 and the member after is 6",
        "   = the step holds with: 3 + 3",
        "",
        "3 steps: 1 proved, 0 tested, 2 refuted (1 finding), 0 undecided, 0 skipped. "
        "Decided: 100% of 3 claims.",
    ]


def test_json_has_every_step(check):
    note = r"For every $x > 1$, $x^2 \le x$ and $E[X] = 1$."
    status, out, _ = check({"a.md": note}, "./a.md", "--format", "json", "--no-cache")
    assert (status, json.loads(out)["schema"]) == (1, 1)
    assert verdicts(out) == ["skipped", "refuted", "undecided"]
    step = json.loads(out)["steps"][1]
    witness = step.pop("counterexample")
    assert float(witness["left"]) > float(witness["right"]) > 1
    assert list(witness["at"]) == ["x"]
    assert step.pop("reason")
    assert step == {
        "path": "./a.md",
        "cell": None,
        "line": 1,
        "column": 25,
        "left": "x^2",
        "relation": r"\le",
        "right": "x",
        "verdict": "refuted",
        "assumptions": ["x > 1"],
        "suggestion": None,
        "repairs": None,
        "sources": [],
        "suspect": False,
        "rule": "SR101",
        "unresolved": [],
    }


def test_all_says_why_and_control_characters_stay_out(check):
    status, out, _ = check({"a.md": "$\\oops\x1b[2J\u202e + 1 = 2$"}, "a.md", "--all")
    assert status == 0
    assert r"the left member is not read: the command \oops is not known" in out
    assert "1 undecided" in out
    assert not set("\x1b\u202e") & set(out)


def test_a_file_without_formulas_is_not_called_clean(check):
    status, out, err = check({"a.md": "Only words."}, "a.md")
    assert status == 0
    assert "a.md: no formulas were found" in err
    assert "nothing was checked" in out


def test_standard_input(check, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("\ufeff$q := 1$".encode())))
    _, out, _ = check({}, "-", "--format", "json")
    assert json.loads(out)["steps"][0]["path"] == "<stdin>"


@pytest.mark.parametrize(
    ("files", "arguments", "cause"),
    [
        ({}, ["gone.md"], "gone.md: no such file"),
        ({"a.pdf": "%PDF-1.4"}, ["a.pdf"], "a PDF file"),
        ({"data/a.csv": "1"}, ["data"], "no notes in this folder"),
        ({"a.md": "$a = 1$"}, ["a.md", "--assume", "p <"], '--assume: cannot assume "p <"'),
        ({"a.md": "$a = 1$"}, ["a.md", "--allow-includes", "gone"], "gone is not a folder"),
        ({"a.md": "", "symrisk.toml": "asume = []"}, ["a.md"], 'unknown key "asume"; did you'),
        ({"a.md": "", "symrisk.toml": "jobs = 0"}, ["a.md"], '"jobs" must be a positive'),
        ({"a.md": "", "symrisk.toml": "jobs = "}, ["a.md"], "not valid TOML"),
        ({"a.md": "", "symrisk.toml": "assume = ['p']"}, ["."], 'symrisk.toml: cannot assume "p"'),
        ({"a.md": "", "pyproject.toml": "[tool.symrisk]\nx = 1"}, ["."], 'unknown key "x"'),
    ],
)
def test_bad_input_is_named(check, files, arguments, cause):
    status, out, err = check(files, *arguments)
    assert (status, out) == (2, "")
    assert cause in err


def test_an_unreadable_file_does_not_stop_the_others(check):
    status, out, err = check({"a.pdf": "%PDF-1.4", "b.md": "$a := 1$"}, "a.pdf", "b.md")
    assert status == 0
    assert "warning: a.pdf" in err
    assert "1 step:" in out


def test_settings_apply_and_flags_override_them(check):
    files = {
        "pyproject.toml": '[tool.symrisk]\nassume = ["x < 0"]\nexclude = ["old"]\nformat = "json"',
        "a.md": "$|x| + 1 = 1 - x$",
        "old/b.md": "$1 = 2$",
    }
    assert verdicts(check(files, ".")[1]) == ["proved"]
    status, out, _ = check({}, ".", "--assume", "x > 0", "--format", "text")
    assert status == 1
    assert "assuming x > 0" in out


DIRECTED = r"""
% symrisk: assume x < 0
\section{One}
$|x| + 1 = 1 - x$
% symrisk: assume n \in \mathbb{N}, y = 2 x
$\cos(2 \pi n) + y = 1 + 2x$
\section{Two}
$x + y = 3x$
% symrisk: ignore shown for the exercise
Take $x$ in $$1 + 1 = 3$$
\begin{align} 2 + 2 &= 5 \\ % symrisk: ignore a joke
              3 + 3 &= 7 \end{align}
% symrisk: off
$1 = 2$
% symrisk: on
% symrisk: ignore nothing is wrong here
$2 + 2 = 4$
% symrisk: asume x > 0
% symrsik: ignore this
% symrisk: assume x >
% symrisk: on
% symrisk: off
"""


def test_directives(check):
    files = {"a.tex": DIRECTED, "b.md": "<!-- symrisk: ignore on purpose -->\n$1 = 2$"}
    _, out, err = check(files, "a.tex", "b.md", "--format", "json")
    assert verdicts(out) == [
        *("proved", "proved", "undecided"),
        *("skipped", "skipped", "refuted", "skipped", "skipped", "skipped"),
    ]
    assert len(err.splitlines()) == 6
    for warning in (
        'a.tex:16:1: this "ignore" silences nothing',
        'a.tex:18:1: unknown directive "asume"; did you mean "assume"?',
        "a.tex:19:1: this is no directive",
        'a.tex:20:1: cannot assume "x >"',
        'a.tex:21:1: there is no "symrisk: off"',
        'a.tex:22:1: this "off" silences nothing',
    ):
        assert warning in err


def test_a_formula_past_a_limit_is_refused_and_the_rest_is_checked(check):
    doubling = "".join(
        rf"\def\m{a}{{\m{b}\m{b}}}"
        for a, b in zip("abcdefghijklmnopqrstuvwxy", "bcdefghijklmnopqrstuvwxyz", strict=True)
    )
    refused = {
        "(" * 50_000 + "1" + ")" * 50_000: "longer than 20000 characters",
        "(" * 500 + "1" + ")" * 500: "nested more than 40 deep",
        "{" * 500 + "1" + "}" * 500: "nested more than 40 deep",
        r"\ln " * 500 + "2": "nested more than 40 deep",
        r"\def\loop{\loop x}\loop": r"the macro \loop expands without end",
        doubling + r"\ma": r"the macro \ma expands without end",
        "9^{9^{9^9}}": "more than 100000 digits",
        "(10^{9})!": "more than 100000 digits",
        "7" * 5000: "more than 1000 digits",
    }
    note = "".join(f"${member} = 1$\n\n" for member in refused) + "$2 + 2 = 5$"
    status, out, err = check({"a.tex": note}, "a.tex")
    assert status == 1
    assert "1 refuted" in out
    warnings = {int(line.split(":")[3]): line for line in err.splitlines()}
    for number, cause in enumerate(refused.values()):
        assert cause in warnings[2 * number + 1]


def test_the_example_has_its_three_slips_and_no_other_finding(check):
    _, out, _ = check({}, str(EXAMPLE), "--format", "json")
    steps = json.loads(out)["steps"]
    wrong = [step["right"] for step in steps if step["verdict"] == "refuted"]
    assert wrong == [
        r"\frac{1}{\beta}",
        r"\frac{\beta\theta}{1 - \theta}",
        "0.1915",
    ]


def test_help_does_not_import_sympy():
    code = "import sys, symrisk.cli.main as m; m.build_parser(); sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

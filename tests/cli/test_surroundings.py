"""The command and the library where they are used: old consoles, Jupyter, threads."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
from flint import ctx

from symrisk import SymriskError, evaluate, tabulate
from symrisk.cli.console import with_wildcards_expanded


def run(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, env=os.environ | environment
    )


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("ascii", "beta >= 2 lambda mu t, Gamma(x_1)^-12 Cramer"),
        ("cp1252", "beta >= 2 lambda mu t, Gamma(x_1)^-¹² Cramér"),
    ],
)
def test_a_console_without_greek_gets_the_names(encoding, shown):
    script = (
        "from symrisk.cli.console import spell_out_what_cannot_be_shown as spell\n"
        f"spell(); print({'β ≥ 2λμt, Γ(x₁)⁻¹² Cramér'!a})"
    )
    assert run("-c", script, PYTHONIOENCODING=encoding).stdout.decode(encoding).strip() == shown


def test_the_command_expands_wildcards_and_spells_out_its_findings(tmp_path):
    for name in ("a.md", "b.md", "c.txt"):
        (tmp_path / name).write_text(r"We have $(\alpha + \beta)^2 = \alpha^2 + \beta^2$.")
    done = run(
        *("-m", "symrisk", "check", str(tmp_path / "*.md"), "--jobs", "1", "--format", "line"),
        PYTHONIOENCODING="ascii",
    )
    assert done.stdout.count(b"at alpha = ") == 2


def test_a_name_with_brackets_is_no_pattern(tmp_path):
    paths = [str(tmp_path / name) for name in ("a[1].md", "none*.md")]
    for name in ("a[1].md", "a1.md"):
        (tmp_path / name).touch()
    assert with_wildcards_expanded(paths) == paths


@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "inline"])
def test_a_plot_needs_no_backend(tmp_path, backend):
    picture = tmp_path / "tail.png"
    arguments = ("plot", "tail", "--claims", "Exponential(rate=1)", "-o", str(picture))
    assert run("-m", "symrisk", *arguments, MPLBACKEND=backend).stderr == b""
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_the_callers_backend_is_kept(tmp_path):
    script = (
        "import os, pathlib, sys; from symrisk.report.figure import Figure, save\n"
        "save(Figure('', '', '', []), pathlib.Path(sys.argv[1])); import matplotlib\n"
        "print(matplotlib.get_backend(), os.environ['MPLBACKEND'])"
    )
    assert run("-c", script, tmp_path / "a.png", MPLBACKEND="ps").stdout.split() == [b"ps", b"ps"]


@pytest.mark.parametrize("text", ["1,000,000", "2,050", "0,05", "0:10,000:500"])
def test_a_comma_within_a_number_makes_no_list(text):
    for ask in (evaluate, tabulate):
        with pytest.raises(SymriskError, match="one number with a comma"):
            ask("survival", claims="Exponential(rate=1)", at=text)


def test_nor_does_it_part_two_claims():
    with pytest.raises(SymriskError, match="1,000 seems to be one number"):
        evaluate("mean", claims="Empirical([1,000, 2,500])")


@pytest.mark.parametrize("text", ["100,200,300", "1,0,0.05", "0, 0.5,10"])
def test_a_list_stays_a_list(text):
    assert len(tabulate("survival", claims="Exponential(rate=1)", at=text).values) == 3


def test_threads_take_turns_at_the_precision():
    def tail(digits):
        return evaluate("survival", claims="Gamma(shape=5/2, rate=1)", at=3, digits=digits)

    interval, precision = sys.getswitchinterval(), ctx.prec
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as threads:
            found = list(threads.map(tail, [5, 300, 12, 90] * 8))
    finally:
        sys.setswitchinterval(interval)
    assert ctx.prec == precision
    with mpmath.workdps(320):
        exact = mpmath.gammainc(2.5, 3, regularized=True)
        assert [str(x) for x in found] == [
            mpmath.nstr(exact, x.digits, strip_zeros=False) for x in found
        ]

"""The library is proved, and the reports in the repository are the ones that it gives."""

import ast
import re
import shutil
from pathlib import Path

import pytest

import symrisk
from symrisk import Status, theorems, verify
from symrisk.notes.documents.shelf import Shelf
from symrisk.notes.prose.passage import read_passage
from symrisk.report import documents
from symrisk.report.documents import Style
from symrisk.report.output import compiled
from symrisk.report.tables import tables

ROOT = Path(__file__).parent.parent
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


@pytest.fixture(scope="module")
def library():
    return verify(seconds=120)  # a busy machine must not fail the test


def test_every_derivation_is_proved(library):
    assert len(library) > 100
    assert [r.id for r in library if r.verdict.status is not Status.PROVED] == []


def test_every_module_is_in_the_contents():
    listed = (ROOT / "derivations/contents.txt").read_text().split()
    assert sorted(listed) == sorted(path.stem for path in (ROOT / "derivations").glob("*.py"))


def test_citations_pass_through_the_results_that_are_used(library):
    (erlang,) = (r for r in library if r.id == "ruin-laplace/erlang")
    assert theorems.FUBINI in erlang._outline.cites  # two results away


def test_every_theorem_is_cited(library):
    cited = {theorem for result in library for theorem in result._outline.cites}
    assert cited == {getattr(theorems, name) for name in theorems.__all__}


@pytest.fixture(scope="module")
def reports(library):
    return {
        "sheet": documents.sheet(library, Style()),
        "book": documents.book(library, Style()),
        "tables": documents.tables(tables((), 30), 30, Style()),
    }


@pytest.mark.parametrize("kind", ["sheet", "book", "tables"])
def test_the_report_is_current(kind, reports):
    is_current = (ROOT / f"reports/{kind}.tex").read_text("utf-8") == reports[kind]
    assert is_current, f"run: symrisk report {kind} -o reports/{kind}.tex"


@needs_tex
@pytest.mark.parametrize("kind", ["sheet", "book", "tables"])
def test_the_report_compiles_within_its_margins(kind, reports):
    pdf, log = compiled(reports[kind])
    assert pdf.startswith(b"%PDF")
    assert re.findall("Overfull.*|LaTeX Warning.*|Missing character.*", log) == []


def test_the_checker_reads_every_formula_of_the_book(reports, tmp_path):
    (path := tmp_path / "book.tex").write_text(reports["book"], "utf-8")
    (document,) = Shelf().documents([str(path)])
    steps = read_passage(document).steps
    members = (member for step in steps for member in (step.left, step.right))
    assert len(steps) > 1000
    assert ([m.text for m in members if m.problem], document.warnings) == ([], [])


def test_the_library_uses_only_public_names():
    for path in (ROOT / "derivations").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("symrisk"):
                assert node.module in ("symrisk", "symrisk.notation", "symrisk.theorems")
            if isinstance(node, ast.Attribute):
                assert not re.match("_[a-z]", node.attr), f"{path.name}:{node.lineno}"


def test_only_the_kernel_makes_a_verdict():
    package = Path(symrisk.__file__).parent
    makers = {
        path.relative_to(package).parts[0]
        for path in package.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "Verdict"
    }
    assert makers == {"kernel"}

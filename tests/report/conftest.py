import json
import re
import shutil
import subprocess
from urllib.parse import unquote

import pytest

from symrisk.cli.main import main
from symrisk.report.output import compiled

MINE = '''\
"""My own results."""
from sympy import Eq, Symbol, exp
from symrisk import derivation

x, a = Symbol("x"), Symbol("alpha")

@derivation("mine/square", "A square")
def square(d):
    """Multiply out (x + α)², a term at a time."""
    d.assume(x > 0, a > x)
    d.result(Eq((x + a) ** 2 * exp(-x), (x**2 + 2 * a * x + a**2) / exp(x)))
    d.chain((x + a) ** 2 * exp(-x)).equals((x**2 + 2 * a * x + a**2) / exp(x), by="multiply out")
    d.pitfall((x**2 + a**2) / exp(x), "the mixed term is missing")
'''


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command, in a folder that has the derivation `mine.py`."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE, "utf-8")
    return lambda *arguments: (main(arguments), *capsys.readouterr())


@pytest.fixture
def pdflatex():
    """Compiles within the margins, and gives TeX's log."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")

    def pdflatex(source, inputs=None):
        log = compiled(source, inputs)[1]
        assert re.findall("Overfull.*|LaTeX Warning.*|Missing character.*", log) == []
        return log

    return pdflatex


@pytest.fixture
def chromium(tmp_path):
    """Opens a page with a script at its end, and gives what that script returns."""
    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not installed")

    def chromium(page, script, width=1100):
        # The page's policy would stop this script, and would hide one that a note had brought in.
        page, policies = re.subn('<meta http-equiv="Content-Security-Policy".*', "", page)
        assert policies == 1
        probe = f"""<script>onload = async () => {{
            await Promise.all([...document.fonts].map(font => font.load()));
            const all = selector => [...document.querySelectorAll(selector)];
            const answer = JSON.stringify((() => {{ {script} }})());
            document.documentElement.textContent = "ANSWER" + encodeURIComponent(answer) + "END";
        }}</script>"""
        (path := tmp_path / "probed.html").write_text(page + probe, "utf-8")
        flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --dump-dom"
        own = [f"--user-data-dir={tmp_path / 'profile'}", f"--window-size={width},900"]
        command = [program, *flags.split(), *own, "--virtual-time-budget=20000", path.as_uri()]
        shown = subprocess.run(command, capture_output=True, text=True, timeout=300).stdout
        return json.loads(unquote(re.search('ANSWER([^<" ]*)END', shown)[1]))

    return chromium

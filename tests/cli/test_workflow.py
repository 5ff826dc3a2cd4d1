"""Formats for other tools, the terminal, watching, and the cache as a user meets it."""

import json
import os
import queue
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import pytest

from symrisk.cli import terminal
from symrisk.cli.main import main
from symrisk.notes import scheduler
from symrisk.runtime.pool import Crew, Failure

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "symrisk", "check"]
NOTE = "So $2 \\cdot 3 = 2 + 3 = 6$,\nand $\\oops + 1 = 2$.\n"
ENDLESS = r"$\sum_{i=1}^{90000} \sum_{j=1}^{90000} \sin(i j) = 0$"
linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc or a pty")


def test_the_documented_matcher_reads_the_line_format(check):
    page = (ROOT / "docs/workflow.md").read_text("utf-8")
    (task,) = json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1])["tasks"]
    _, out, _ = check({"a.md": NOTE}, "a.md", "--format", "line", "--all")
    found = re.findall(task["problemMatcher"]["pattern"]["regexp"], out, re.MULTILINE)
    assert [each[:4] for each in found] == [
        ("a.md", "1", "15", "error"),
        ("a.md", "2", "16", "note"),
    ]
    assert "the member before is 6 and this one is 5" in found[0][4]


def test_a_name_cannot_break_out_of_an_annotation(check):
    status, out, _ = check({"a,b=5%.md": NOTE}, "./a,b=5%.md", "--format", "github")
    annotation, _ = out.splitlines()
    assert status == 1
    assert annotation.startswith(
        "::error file=a%2Cb=5%25.md,line=1,endLine=1,col=17,endColumn=22,title=symrisk%3A refuted::"
    )
    assert "%0A" in annotation


def test_sarif_points_at_the_wrong_member(check):
    files = {"é 1.md": NOTE, "b.md": "Words."}
    _, out, _ = check(files, *files, "--format", "sarif")
    (run,) = json.loads(out)["runs"]
    (result,) = run["results"]
    place = result["locations"][0]["physicalLocation"]
    assert place["artifactLocation"] == {"uri": "%C3%A9%201.md"}
    assert NOTE[place["region"]["startColumn"] - 1 : place["region"]["endColumn"] - 1] == "2 + 3"
    assert result["ruleId"] in [rule["id"] for rule in run["tool"]["driver"]["rules"]]
    assert result["properties"] == {"code": "SR102"}
    first, second = run["invocations"][0]["toolExecutionNotifications"]
    assert r"\oops is not defined, which leaves 1 step unread" in first["message"]["text"]
    assert "no formulas" in second["message"]["text"]


def test_a_notebook_has_its_cell_in_the_message(check):
    cells = [{"cell_type": "code", "source": []}, {"cell_type": "markdown", "source": ["\n", NOTE]}]
    _, out, _ = check({"a.ipynb": json.dumps({"cells": cells})}, "a.ipynb", "--format", "line")
    assert out.startswith("a.ipynb:1:1: error: cell 2, line 2: refuted")


def test_jobs_and_the_cache_change_nothing(check):
    example = {"a.md": (ROOT / "examples/ruin-notes.md").read_text("utf-8"), "b.md": "Words."}
    flags = (["--no-cache", "--jobs", "1"], ["--jobs", "3"], [])
    first, *others = (check(example, ".", "--all", *each) for each in flags)
    assert others == [first, first]


def test_a_cached_check_does_not_import_sympy(check):
    _, out, _ = check({"a.md": NOTE}, "a.md")
    code = "import sys, symrisk.cli.main as m; m.main(['check', 'a.md'])"
    code += "; print('sympy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8")
    assert done.stdout == out + "False\n"


@pytest.mark.parametrize(
    ("change", "flags"),
    [
        ({"macros.tex": r"\newcommand{\two}{3}"}, []),
        ({"a.tex": r"\input{macros} For $x < 0$, $|x| + \two = x + 2$."}, []),
        ({"symrisk.toml": 'assume = ["x < 0"]'}, []),
        ({}, ["--assume", "x < 0"]),
    ],
)
def test_no_verdict_is_stale(check, change, flags):
    files = {
        "a.tex": r"\input{macros} $|x| + 2 = x + 2$. $1 + 1 = \two$.",
        "macros.tex": r"\newcommand{\two}{2}",
    }
    assert check(files, "a.tex")[0] == 0
    assert check(change, "a.tex", *flags)[0] == 1


def test_after_an_edit_only_the_new_claim_is_decided(check, examined):
    check({"a.md": "$7 + 8 = 15$\n\n$7 + 9 = 16$"}, "a.md")
    examined.clear()
    _, out, _ = check({"a.md": "\n$7 + 8 = 15$\n\n$7 + 911 = 918$"}, "a.md", "--format", "json")
    assert examined == ["918"]
    assert [step["line"] for step in json.loads(out)["steps"]] == [2, 4]


def test_a_time_out_is_not_kept_and_the_rest_is(check, monkeypatch, examined):
    note = {"a.md": "$5 + 5 = 10$\n\n$x^{77} x = x^{78}$\n\n$5 + 6 = 11$ <!-- symrisk: x -->"}
    answers = Crew.answers

    def late_with_symbols(crew, wait):
        for call, result in answers(crew, wait):
            yield call, Failure.TIME_LIMIT if call.job.prepared.steps[0].names else result

    with monkeypatch.context() as patch:
        patch.setattr(Crew, "answers", late_with_symbols)
        _, out, warnings = check(note, "a.md")
    assert "2 proved" in out
    examined.clear()
    for _ in range(2):
        _, out, err = check(note, "a.md")
        assert ("3 proved" in out, err, examined) == (True, warnings, ["x^{78}"])


def test_findings_come_before_the_rest_is_examined(check, monkeypatch, capsys):
    read, seen = scheduler.read_passage, []
    monkeypatch.setattr(
        scheduler, "read_passage", lambda d: (seen.append(capsys.readouterr().out), read(d))[1]
    )
    monkeypatch.setattr(scheduler, "_BACKLOG", 1)
    check({"a.md": "$1 + 1 = 31$", "b.md": "$1 + 1 = 2$"}, "a.md", "b.md", "--no-cache")
    assert "a.md:1:8: refuted" in seen[1]


@linux
@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_has_a_bar_and_colour(tmp_path, monkeypatch, no_color):
    (tmp_path / "a.md").write_text(NOTE)
    monkeypatch.setenv("NO_COLOR", no_color)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(terminal, "PATIENCE", 0)
    reader, writer = os.openpty()
    with open(writer, "w", encoding="utf-8") as screen, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", screen)
        patch.setattr(sys, "stderr", screen)
        main(["check", str(tmp_path / "a.md"), "--no-cache"])
    shown = b""
    with suppress(OSError), open(reader, "rb", buffering=0) as screen:
        while chunk := screen.read(4096):
            shown += chunk
    assert re.search(rb"\d%", shown)
    assert (b"31mrefuted" in shown) is not bool(no_color)
    assert shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l")  # the cursor is back


@linux
def test_watching(tmp_path):
    (tmp_path / "a.tex").write_text(r"\input{macros.sty} $1 + 1 = \two$")
    (tmp_path / "macros.sty").write_text(r"\newcommand{\two}{2}")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([*COMMAND, ".", "--watch"], cwd=tmp_path, **pipes) as process:
        lines = queue.Queue()
        threading.Thread(target=lambda: list(map(lines.put, process.stdout)), daemon=True).start()

        def wait_for(text):
            while text not in lines.get(timeout=120):
                pass

        try:
            wait_for("1 step: 1 proved")
            (tmp_path / "macros.sty").write_text(r"\newcommand{\two}{3}")
            wait_for("a.tex:1:27: refuted")
            (tmp_path / "symrisk.toml").write_text("oops")
            wait_for("not valid TOML")
            (tmp_path / "b.md").write_text("$2 + 2 = 4$")
            (tmp_path / "symrisk.toml").unlink()
            wait_for("2 steps: 1 proved")
        finally:
            process.kill()


def processes_in(session):
    found = []
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, _, own, *_ = file.read_text().rpartition(")")[2].split()
            found += [file] * (int(own) == session and state != "Z")
    return found


def soon(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@linux
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_an_interrupted_run_leaves_no_process(tmp_path, name, status):
    (tmp_path / "a.md").write_text(ENDLESS)
    with subprocess.Popen(
        [*COMMAND, tmp_path, "--jobs", "1"],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            soon(lambda: len(processes_in(process.pid)) > 1, 120)
            time.sleep(0.3)
            process.send_signal(getattr(signal, name))
            assert (process.wait(10), process.stderr.read()) == (status, b"")
            soon(lambda: not processes_in(process.pid), 10)
        finally:
            process.kill()

"""The results of `symrisk check`: for a person, for an editor, for GitHub, and as JSON."""

from collections.abc import Iterator

from symrisk.cli.check_remarks import Remark, remark_on
from symrisk.cli.check_sarif import sarif
from symrisk.cli.terminal import complain, say, say_json
from symrisk.notes.outcomes import Outcome, summary
from symrisk.notes.run import Run

_COLOURS = {
    "proved": "green",
    "tested": "green",
    "undecided": "yellow",
    "refuted": "bold red",
    "suspect": "bold yellow",
}
_STYLES = {
    r"\A.*?:\d+:\d+(?=: )": "bold",
    **{rf"(?<=\d: ){verdict}(?=: )": colour for verdict, colour in _COLOURS.items()},
    r"(?m)^ +\d* [|=]": "blue",
    r"(?m)(?<= )\^+$": "bold red",
    r"(?<== )(the step holds|it may be meant) with: .*": "green",
}
_STYLES_OF_THE_SUMMARY = {rf"[1-9]\d* {verdict}": colour for verdict, colour in _COLOURS.items()}


def print_results(run: Run, form: str, everything: bool) -> list[Outcome]:
    """Findings are printed as they come, where the format allows it."""
    outcomes = []
    for outcome in run.outcomes():
        outcomes.append(outcome)
        for text in _told(outcome, form, everything):
            say(text, _STYLES if form == "text" else None)
    for warning in run.warnings:
        complain("warning", warning)
    if form == "json":
        say_json({"schema": 1, "steps": [vars(each.step) for each in outcomes]})
    elif form == "sarif":
        remarks = filter(None, (remark_on(outcome, everything) for outcome in outcomes))
        say_json(sarif(remarks, run.warnings))
    else:
        undecided = any(outcome.step.verdict == "undecided" for outcome in outcomes)
        hint = " Add --all to see why a step is undecided." * (undecided and not everything)
        say(summary(outcomes) + hint, _STYLES_OF_THE_SUMMARY if form == "text" else None)
    return outcomes


def _told(outcome: Outcome, form: str, everything: bool) -> Iterator[str]:
    if form == "text" and outcome.notice:
        yield "\n".join(outcome.finding()) + "\n"
    elif form == "text" and everything and not outcome.step.rule:
        yield str(outcome.step)
    elif form in ("line", "github") and (remark := remark_on(outcome, everything)):
        yield _line(remark) if form == "line" else _annotation(remark)


def _line(remark: Remark) -> str:
    """As a compiler writes it."""
    line, column = remark.sign
    text = f"{remark.step.path}:{line}:{column}: {remark.level}: {'; '.join(remark.message)}"
    return text.replace("\n", " ")


def _annotation(remark: Remark) -> str:
    """A workflow command of GitHub Actions, which allows columns only within one line."""
    line, column, last_line, end = remark.span
    properties = {"file": remark.step.path.removeprefix("./"), "line": line, "endLine": last_line}
    properties |= {"col": column, "endColumn": end} if line == last_line else {}
    properties["title"] = f"symrisk: {remark.step.label}"
    listed = ",".join(f"{key}={_escaped(str(value), ':,')}" for key, value in properties.items())
    # The log of a run shows the message without its properties.
    place = f"{properties['file']}:{remark.sign[0]}:{remark.sign[1]}: "
    message = _escaped(place + "\n".join(remark.message))
    return f"::{remark.level.replace('note', 'notice')} {listed}::{message}"


def _escaped(text: str, more: str = "") -> str:
    return "".join(f"%{ord(c):02X}" if c in "%\r\n" + more else c for c in text)

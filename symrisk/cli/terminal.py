"""Text on its way to a terminal. A pipe gets no colour and no progress bar."""

from __future__ import annotations

import json
import os
import sys
import time
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from symrisk.runtime.progress import listening

if TYPE_CHECKING:
    from rich.progress import Progress

PATIENCE = 1.0  # seconds before a progress bar appears
_SECONDS_BETWEEN_DRAWINGS = 0.1
_UNSAFE = {"Cc", "Cf", "Cs", "Zl", "Zp"}  # controls, direction overrides, lone surrogates


def printable(text: str) -> str:
    """`text` with a mark for each character that a terminal would obey. Newlines stay."""
    text = text.replace("\t", " ")
    return "".join(c if c == "\n" or unicodedata.category(c) not in _UNSAFE else "�" for c in text)


def say(text: str = "", styles: Mapping[str, str] | None = None) -> None:
    """On a terminal, what a regular expression among the `styles` matches gets that style."""
    _write(sys.stdout, printable(text), styles or {})


def say_json(data: object) -> None:
    _write(sys.stdout, json.dumps(data, indent=1), {})


def complain(kind: str, text: str) -> None:
    """An error or a warning, on stderr."""
    style = "bold yellow" if kind == "warning" else "bold red"
    _write(sys.stderr, f"symrisk: {kind}: {printable(text)}", {rf"(?<=\Asymrisk: ){kind}": style})


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def _write(stream: TextIO, text: str, styles: Mapping[str, str]) -> None:
    _BAR.hide()
    if styles and is_terminal(stream) and not os.environ.get("NO_COLOR"):
        from rich.console import Console
        from rich.text import Text

        styled = Text(text)
        for pattern, style in styles.items():
            styled.highlight_regex(pattern, style)
        Console(file=stream).print(styled, soft_wrap=True)
    else:
        print(text, file=stream, flush=True)


class _Bar:
    """It is drawn only when progress is reported: a process with a thread cannot be forked."""

    def __init__(self) -> None:
        self._shown: Progress | None = None
        self._due: float | None = None

    def update(self, done: float, total: float) -> None:
        now = time.monotonic()
        if done >= total - 1e-6:
            self.reset()
        elif self._due is None:
            self._due = now + PATIENCE
        elif now >= self._due:
            self._due = now + _SECONDS_BETWEEN_DRAWINGS
            bar = self._shown = self._shown or self._new()
            bar.update(bar.task_ids[0], completed=done, total=total)
            bar.start()
            bar.refresh()

    def hide(self) -> None:
        if self._shown:
            self._shown.stop()
        self._shown = None

    def reset(self) -> None:
        self.hide()
        self._due = None

    @staticmethod
    def _new() -> Progress:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn

        bar = Progress(
            BarColumn(),
            TaskProgressColumn(),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        bar.add_task("")
        return bar


_BAR = _Bar()


@contextmanager
def progress_bar() -> Iterator[None]:
    """Shows the progress that is reported within the block, if stderr is a terminal."""
    try:
        with listening(_BAR.update if is_terminal(sys.stderr) else lambda done, total: None):
            yield
    finally:
        _BAR.reset()

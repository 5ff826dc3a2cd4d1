"""`symrisk check --watch`. It polls, which works on every file system and with every editor."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from symrisk.cli.terminal import complain, is_terminal, progress_bar
from symrisk.errors import SymriskError
from symrisk.notes.documents.shelf import STANDARD_INPUT
from symrisk.notes.run import Run

SECONDS_BETWEEN_LOOKS = 0.2
_CLEAR_THE_SCREEN = "\x1b[H\x1b[2J"


def watch(paths: Sequence[str], read: Callable[[], Run], show: Callable[[Run], object]) -> NoReturn:
    if STANDARD_INPUT in paths:
        raise SymriskError("--watch needs files or folders, not standard input")
    watched = {each for path in map(Path, paths) for each in (path, path.parent)}
    shown: object = None
    while True:
        before = _stamps(watched)  # first, so that a change during the check is not missed
        try:
            run = read()
            state = run.keys, run.warnings, run.settings
            watched |= run.consulted()
            if shown != state:
                if is_terminal(sys.stdout):
                    print(_CLEAR_THE_SCREEN, end="", flush=True)
                with progress_bar():
                    show(run)
                print(f"{time.strftime('%X')} Watching for changes; Ctrl-C ends.", file=sys.stderr)
                shown = state
        except SymriskError as error:  # a file may be gone for a moment, while it is saved
            if shown is None:
                raise
            if shown != str(error):
                complain("error", shown := str(error))
        while _stamps(watched) == before:
            time.sleep(SECONDS_BETWEEN_LOOKS)
        time.sleep(SECONDS_BETWEEN_LOOKS / 4)  # an editor may not have finished writing


def _stamps(paths: Iterable[Path]) -> dict[Path, object]:
    """The time of a folder changes when a file comes or goes."""
    stamps: dict[Path, object] = {}
    for path in paths:
        with suppress(OSError):
            status = os.stat(path)
            stamps[path] = status.st_mtime_ns, status.st_size, status.st_ino
    return stamps

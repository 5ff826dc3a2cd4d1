"""The process of the `symrisk` command, and of `python -m symrisk`."""

import gc
import os
import sys
from contextlib import suppress

from symrisk.runtime.worker import ENVIRONMENT, collect_seldom


def launch() -> int:
    if sys.platform == "linux" and "PYTHONHASHSEED" not in os.environ:
        # With a fixed seed, a worker can be a copy of this process, and need not import SymPy.
        with suppress(OSError, ValueError):
            os.execve(sys.executable, sys.orig_argv, os.environ | ENVIRONMENT)

    collect_seldom()
    try:
        from symrisk.cli.main import main

        status = main()
    except KeyboardInterrupt:  # before the command had begun
        return 130
    gc.freeze()  # a last collection would take a tenth of a second
    return status


if __name__ == "__main__":
    sys.exit(launch())

"""The child's side of `pool`: run pickled calls from a pipe, one after another.

Only the parent process writes to that pipe, so the pickles are symrisk's own.
"""

import gc
import os
import pickle
import queue
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from typing import IO, NoReturn

MEMORY_LIMIT = 4 * 2**30
# A fixed seed makes a run repeat. SymPy would otherwise remember only 1000 results.
ENVIRONMENT = {"PYTHONHASHSEED": "0", "SYMPY_CACHE_SIZE": "20000"}


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8) + message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes | None:
    """The next message, or None when the other side has gone."""
    header = pipe.read(8)
    size = int.from_bytes(header)
    message = pipe.read(size)
    return message if len(header) == 8 and len(message) == size else None


def collect_seldom() -> None:
    """Expressions are many, small and free of cycles, so the collector seldom finds anything."""
    gc.set_threshold(700_000, 10, 10)


def serve(module: str) -> NoReturn:
    """Take calls from standard input, and answer on standard output.

    If the module has a function `prepare_worker`, that is called first.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a stricter limit is already in force
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    questions, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not be taken for an answer
    # On Windows, a library that is being loaded waits for any read of standard input to end.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        while (call := receive(questions)) is not None:
            calls.put(call)
        os._exit(0)  # also in mid-call: nobody is left to want the answer

    collect_seldom()
    getattr(import_module(module), "prepare_worker", lambda: None)()
    gc.freeze()  # the collector need not walk through the libraries again and again
    threading.Thread(target=listen, daemon=True).start()
    send(answers, b"ready")
    while True:
        seconds, call = pickle.loads(calls.get())
        _end_after(seconds)
        function, *arguments = pickle.loads(call)
        answer = function(*arguments)
        _end_after(0)
        send(answers, answer)


def _end_after(seconds: float) -> None:
    """Have the system end this process after so much processor time, even within C code."""
    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, seconds)

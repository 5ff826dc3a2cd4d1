"""The child's side of `pool`: run pickled calls from standard input, one after another.

Only the parent process writes to that pipe, so the pickles are symrisk's own.
"""

import os
import pickle
import queue
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from typing import IO

MEMORY_LIMIT = 4 * 2**30


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8) + message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes | None:
    """The next message, or None when the other side has gone."""
    header = pipe.read(8)
    size = int.from_bytes(header)
    message = pipe.read(size)
    return message if len(header) == 8 and len(message) == size else None


def serve(module: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a stricter limit is already in force
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not be taken for an answer
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        while (call := receive(sys.stdin.buffer)) is not None:
            calls.put(call)
        os._exit(0)  # also in mid-call: nobody is left to want the answer

    threading.Thread(target=listen, daemon=True).start()
    import_module(module)
    send(answers, b"ready")
    while True:
        function, *arguments = pickle.loads(calls.get())
        send(answers, function(*arguments))

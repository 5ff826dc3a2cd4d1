"""One worker, as its parent sees it.

A worker is a fresh interpreter on two pipes. `multiprocessing` would import the user's main
script again in each child, which breaks any script or notebook without a `__main__` guard.
"""

import contextvars
import enum
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from math import inf
from typing import IO

from symrisk.runtime.worker import ENVIRONMENT, receive, send, serve

SECONDS_TO_START = 120
# A limit counts processor time, so that a busy machine changes no answer. The clock on the wall
# is for a call that sleeps, and for Windows, which has no such timer.
WALL_CLOCK_FACTOR = 1 if sys.platform == "win32" else 10
_SHORTEST_LIMIT, _LONGEST_LIMIT = 1e-6, 1e8  # the timer takes 0 for none, and can overflow
_START = """
import sys
sys.path[:] = sys.argv[2:]
from symrisk.runtime.worker import serve
serve(sys.argv[1])
"""


class Failure(enum.Enum):
    TIME_LIMIT = enum.auto()
    DIED = enum.auto()


def can_fork() -> bool:
    """Whether a copy of this process would do all as a fresh worker does, without its imports."""
    alone = threading.active_count() == 1
    return sys.platform == "linux" and alone and not sys.flags.hash_randomization


def _forget() -> None:
    """What the parent has remembered, a fresh worker might work out in another form."""
    memo = type(cache(int))
    for item in gc.get_referrers(memo):
        if type(item) is memo:
            item.cache_clear()


class _Fork:
    """A copy of this process that serves calls, with as much of `Popen` as a worker needs."""

    def __init__(self, module: str) -> None:
        if sys.platform != "linux":
            raise NotImplementedError
        (questions, to_child), (from_child, answers) = os.pipe(), os.pipe()
        self.pid, self._status = os.fork(), list[int]()
        if self.pid == 0:
            try:
                os.dup2(questions, 0)
                os.dup2(answers, 1)
                os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
                os.closerange(3, max(map(int, os.listdir("/proc/self/fd"))) + 1)
                _forget()
                contextvars.Context().run(serve, module)
            finally:
                os._exit(1)
        os.close(questions)
        os.close(answers)
        self.stdin, self.stdout = os.fdopen(to_child, "wb"), os.fdopen(from_child, "rb")

    def kill(self) -> None:
        if sys.platform == "linux" and not self._status:
            os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> int:
        if not self._status:
            self._status.append(os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1]))
        return self._status[0]


class Worker:
    """One thread calls it. Any other may `stop` it."""

    def __init__(self, module: str, fork: bool = False) -> None:
        self._process = _Fork(module) if fork else _spawn(module)
        assert self._process.stdin and self._process.stdout
        self._questions: IO[bytes] = self._process.stdin
        self._answers: IO[bytes] = self._process.stdout
        self._stopping = threading.Lock()
        self._ready = self._is_late = False
        self._deadline = inf
        self.calls = 0

    def take(self, call: bytes, seconds: float) -> bool:
        """Hand it a call. False if it has died before that."""
        if not self._ready:
            self._deadline = time.monotonic() + SECONDS_TO_START
            self._ready = receive(self._answers) is not None
        self.calls += 1
        seconds = min(max(seconds, _SHORTEST_LIMIT), _LONGEST_LIMIT)
        self._deadline = time.monotonic() + seconds * WALL_CLOCK_FACTOR
        try:
            send(self._questions, pickle.dumps((seconds, call)))
        except OSError:
            return False
        return self._ready

    def answer(self) -> bytes | Failure:
        answer = receive(self._answers)
        self._deadline = inf
        if answer is not None:
            return answer
        by_its_timer = sys.platform != "win32" and self.stop() == -signal.SIGPROF
        return Failure.TIME_LIMIT if by_its_timer or self._is_late else Failure.DIED

    def stop_if_late(self) -> None:
        if time.monotonic() > self._deadline:
            self._is_late = True
            self.stop()

    def stop(self) -> int:
        with self._stopping:
            self._process.kill()
            return self._process.wait()

    def close(self) -> None:
        self.stop()
        for pipe in (self._questions, self._answers):
            with suppress(OSError):
                pipe.close()


def _spawn(module: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-c", _START, module, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | ENVIRONMENT,
    )

"""Calls with a time limit that holds whatever the callee does.

A worker is a fresh interpreter on two pipes. `multiprocessing` would import the user's main
script again in each child, which breaks any script or notebook without a `__main__` guard.
"""

import atexit
import enum
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from symrisk.errors import SymriskError
from symrisk.runtime.worker import receive, send

SECONDS_TO_START = 120
_START = """
import sys
sys.path[:] = sys.argv[2:]
from symrisk.runtime.worker import serve
serve(sys.argv[1])
"""


class Failure(enum.Enum):
    TIME_LIMIT = enum.auto()
    DIED = enum.auto()


class _Worker:
    def __init__(self, module: str) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, module, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONHASHSEED": "0"},  # so that a run repeats
        )
        self._answers: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._ready = False
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe:
            while (answer := receive(pipe)) is not None:
                self._answers.put(answer)
        self._answers.put(None)

    def _wait(self, seconds: float) -> bytes | Failure:
        try:
            answer = self._answers.get(timeout=seconds)
        except queue.Empty:
            return Failure.TIME_LIMIT
        return Failure.DIED if answer is None else answer

    def call(self, message: bytes, seconds: float) -> bytes | Failure:
        assert self._process.stdin
        if not self._ready and isinstance(self._wait(SECONDS_TO_START), Failure):
            raise SymriskError(f"a worker process ({sys.executable}) did not start")
        self._ready = True
        try:
            send(self._process.stdin, message)
        except (OSError, ValueError):
            return Failure.DIED
        return self._wait(seconds)

    def kill(self) -> None:
        assert self._process.stdin
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()


class Pool:
    """Workers that have imported `module`, kept between batches because that import is slow."""

    def __init__(self, module: str) -> None:
        self._module = module
        self._idle: list[_Worker] = []
        self._alive: set[_Worker] = set()
        self._lock = threading.Lock()
        atexit.register(self.close)

    def run(
        self, calls: Sequence[bytes], seconds: float, jobs: int | None = None
    ) -> list[bytes | Failure]:
        """The answers, in order, to calls pickled as `(function, *arguments)`."""
        threads = ThreadPoolExecutor(jobs or min(os.cpu_count() or 1, 8))
        try:
            return list(threads.map(lambda call: self._call(call, seconds), calls))
        except BaseException:
            threads.shutdown(wait=False, cancel_futures=True)
            self.close()
            raise
        finally:
            threads.shutdown(wait=False)

    def _call(self, call: bytes, seconds: float) -> bytes | Failure:
        with self._lock:
            worker = self._idle.pop() if self._idle else _Worker(self._module)
            self._alive.add(worker)
        answer = worker.call(call, seconds)
        with self._lock:
            if isinstance(answer, Failure):
                worker.kill()
                self._alive.discard(worker)
            elif worker in self._alive:
                self._idle.append(worker)
        return answer

    def close(self) -> None:
        with self._lock:
            for worker in self._alive:
                worker.kill()
            self._alive.clear()
            self._idle.clear()

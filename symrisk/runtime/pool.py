"""Calls with a time limit that holds whatever the callee does."""

import atexit
import os
import queue
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import Generic, Self, TypeVar

from symrisk.errors import SymriskError
from symrisk.runtime.process import Failure, Worker, can_fork

__all__ = ["Crew", "Failure", "Pool"]

Tag = TypeVar("Tag")
MOST_JOBS = 64
MOST_JOBS_BY_DEFAULT = 8
CALLS_PER_WORKER = 750  # what it remembers would otherwise grow with the length of the notes
_ATTEMPTS_TO_START = 3
_SECONDS_BETWEEN_LOOKS = 0.2


def default_jobs() -> int:
    """One for each core that this process may use."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(cores or 1, MOST_JOBS_BY_DEFAULT)


class Pool:
    """Idle workers that have imported `module`, kept because that import is slow."""

    def __init__(self, module: str) -> None:
        self.module = module
        self.idle: list[Worker] = []
        atexit.register(self.close)
        if sys.platform != "win32":
            os.register_at_fork(after_in_child=self.idle.clear)  # they stay the parent's

    def run(
        self, calls: Sequence[bytes], seconds: float, jobs: int | None = None
    ) -> list[bytes | Failure]:
        """The answers, in order, to calls pickled as `(function, *arguments)`."""
        answers: dict[int, bytes | Failure] = {}
        with Crew[int](self, jobs) as crew:
            for number, call in enumerate(calls):
                crew.submit(number, call, seconds)
            while crew.owed:
                answers.update(crew.answers(wait=True))
        return [answers[number] for number in range(len(calls))]

    def close(self) -> None:
        while self.idle:
            self.idle.pop().close()


class Crew(Generic[Tag]):
    """Workers that run calls while their owner prepares more. A thread attends to each."""

    def __init__(self, pool: Pool, jobs: int | None) -> None:
        self.owed = 0  # calls whose answers have not been collected
        self._pool, self._jobs = pool, min(jobs or default_jobs(), MOST_JOBS)
        self._calls: queue.SimpleQueue[tuple[Tag, bytes, float] | None] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[tuple[Tag, bytes | Failure] | Exception]
        self._answers = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._at_work: set[Worker] = set()
        self._hiring = threading.Lock()
        self._dismissed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._hiring:
            self._dismissed = True
            for worker in self._at_work if self.owed else ():
                worker.stop()
        for _thread in self._threads:
            self._calls.put(None)
        for thread in filter(threading.Thread.is_alive, self._threads):
            thread.join()

    def submit(self, tag: Tag, call: bytes, seconds: float) -> None:
        """Queue a call. Work on it begins at the next `answers` at the latest."""
        self.owed += 1
        self._calls.put((tag, call, seconds))

    def answers(self, wait: bool) -> list[tuple[Tag, bytes | Failure]]:
        """Those that have come. With `wait`, a moment is allowed for the first."""
        self._staff()
        found: list[tuple[Tag, bytes | Failure]] = []
        with suppress(queue.Empty):
            while self.owed:
                answer = self._answers.get(wait and not found, _SECONDS_BETWEEN_LOOKS)
                if isinstance(answer, Exception):
                    raise answer
                found.append(answer)
                self.owed -= 1
        for worker in list(self._at_work):
            worker.stop_if_late()
        return found

    def _staff(self) -> None:
        if self.owed and can_fork():  # all at once: a process with threads must not be copied
            for _ in range(min(self._jobs, default_jobs()) - len(self._pool.idle)):
                with suppress(OSError):
                    self._pool.idle.append(Worker(self._pool.module, fork=True))
        while len(self._threads) < min(self._jobs, self.owed):
            self._threads.append(threading.Thread(target=self._attend, daemon=True))
            self._threads[-1].start()

    def _attend(self) -> None:
        worker = None
        try:
            while (item := self._calls.get()) and not self._dismissed:
                tag, call, seconds = item
                worker = self._handed(call, seconds, worker)
                answer = worker.answer()
                if isinstance(answer, Failure) or worker.calls >= CALLS_PER_WORKER:
                    self._dismiss(worker)
                    worker = None
                self._answers.put((tag, answer))
        except Exception as error:
            self._answers.put(error)
        if worker and self.owed:
            self._dismiss(worker)
        elif worker:
            self._pool.idle.append(worker)

    def _handed(self, call: bytes, seconds: float, worker: Worker | None) -> Worker:
        """A worker that has taken the call. One that died while it was idle costs nothing."""
        for _ in range(len(self._pool.idle) + _ATTEMPTS_TO_START):
            if (worker := worker or self._hire()).take(call, seconds):
                return worker
            self._dismiss(worker)
            worker = None
        raise SymriskError(f"a worker process ({sys.executable}) did not start")

    def _hire(self) -> Worker:
        with self._hiring:
            if self._dismissed:
                raise InterruptedError
            try:
                worker = self._pool.idle.pop()
            except IndexError:
                worker = Worker(self._pool.module)
            self._at_work.add(worker)
            return worker

    def _dismiss(self, worker: Worker) -> None:
        with self._hiring:
            self._at_work.discard(worker)
        worker.close()

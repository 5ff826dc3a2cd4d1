"""Results that are kept between runs, as JSON in SQLite files in the user's cache folder.

Each version of the code has files of its own. Whatever goes wrong here costs only time.
"""

import json
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from hashlib import blake2b
from pathlib import Path
from typing import Any, Self

FORMAT = 1
FOLDER_VARIABLE = "SYMRISK_CACHE_DIR"
VERSIONS_KEPT = 4
LARGEST_FILE = 200_000_000  # bytes; a larger one is begun afresh
_SECONDS_BETWEEN_WRITES = 2.0
_SECONDS_FOR_A_LOCK = 1.0

_enabled = ContextVar("enabled", default=True)


@contextmanager
def caching(enabled: bool) -> Iterator[None]:
    """Unless `enabled`, a store that is opened within this block neither reads nor writes."""
    token = _enabled.set(enabled and _enabled.get())
    try:
        yield
    finally:
        _enabled.reset(token)


def folder() -> Path:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("symrisk", appauthor=False)


def digest(*parts: str) -> str:
    found = blake2b(digest_size=20)
    for part in parts:
        data = part.encode("utf-8", "surrogatepass")
        found.update(len(data).to_bytes(8) + data)
    return found.hexdigest()


class Store:
    """Values of one `kind`, as one `version` of the code computes them."""

    def __init__(self, kind: str, version: str) -> None:
        self._kind, self._version = kind, digest(str(FORMAT), version)
        self._unwritten: dict[str, str] = {}
        self._written_at = time.monotonic()
        self._database: sqlite3.Connection | None = None
        if _enabled.get():
            self._open()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._write()
        self._close()

    @property
    def is_open(self) -> bool:
        return self._database is not None

    def get(self, key: str) -> Any:
        """The value, or None."""
        for text, seal in self._run("SELECT value, seal FROM entries WHERE key = ?", key):
            if isinstance(text, str) and seal == digest(self._version, key, text):
                return json.loads(text)
        return None

    def put(self, key: str, value: Any) -> None:
        if self._database:
            self._unwritten[key] = json.dumps(value)
            if time.monotonic() > self._written_at + _SECONDS_BETWEEN_WRITES:
                self._write()

    def _open(self) -> None:
        for _ in range(2):  # a damaged file is removed by the first attempt
            with suppress(OSError, RuntimeError, ValueError, sqlite3.Error):
                self._path = folder() / f"{self._kind}-{self._version[:16]}.sqlite"
                self._prepare_folder()
                self._database = sqlite3.connect(self._path, timeout=_SECONDS_FOR_A_LOCK)
                self._database.text_factory = lambda data: data.decode("ascii", "replace")
            self._run("PRAGMA synchronous = OFF")  # the seal shows what a power cut has damaged
            self._run("CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, value, seal)")
            if self._database:
                return

    def _prepare_folder(self) -> None:
        self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with suppress(OSError):
            if self._path.exists():
                os.utime(self._path)
                unwanted = [self._path] * (self._path.stat().st_size > LARGEST_FILE)
            else:
                files = self._path.parent.glob(f"{self._kind}-{'[0-9a-f]' * 16}.sqlite")
                unwanted = sorted(files, key=os.path.getmtime, reverse=True)[VERSIONS_KEPT - 1 :]
            for path in unwanted:
                path.unlink()

    def _write(self) -> None:
        rows = [(k, text, digest(self._version, k, text)) for k, text in self._unwritten.items()]
        self._unwritten.clear()
        if rows and self._database:
            with self._forgiving(), self._database:
                self._database.executemany("INSERT OR REPLACE INTO entries VALUES (?, ?, ?)", rows)
        self._written_at = time.monotonic()

    def _run(self, statement: str, *values: str) -> list[Any]:
        if self._database:
            with self._forgiving():
                return self._database.execute(statement, values).fetchall()
        return []

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, UnicodeError, MemoryError) as error:
            name = getattr(error, "sqlite_errorname", "")
            if name.startswith("SQLITE_READONLY"):
                return  # what is there can still be read
            self._close()
            if not name.startswith(("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_FULL")):
                with suppress(OSError):
                    self._path.unlink()

    def _close(self) -> None:
        if self._database:
            self._database.close()
        self._database = None

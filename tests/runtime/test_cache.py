import random
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from symrisk.runtime import cache
from symrisk.runtime.cache import Store, caching


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache"


def put(values, version="1"):
    with Store("test", version) as store:
        for key, value in values.items():
            store.put(key, value)


def get(keys, version="1"):
    with Store("test", version) as store:
        return [store.get(key) for key in keys]


def test_a_value_belongs_to_one_version(folder):
    for version in "123456":
        put({"a": ["λ", version]}, version)
    assert len(list(folder.iterdir())) == cache.VERSIONS_KEPT
    assert get("ab", "6") == [["λ", "6"], None]
    assert get("a", "7") == [None]


def test_without_caching_nothing_is_read_or_written():
    put({"a": 1})
    with caching(False):
        put({"b": 2})
        assert get("a") == [None]
    assert get("ab") == [1, None]


@pytest.mark.parametrize("seed", range(30))
def test_damage_loses_values_and_changes_none(folder, seed):
    values = {str(n): [n] * 20 for n in range(100)}
    put(values)
    (file,) = folder.iterdir()
    chance, data = random.Random(seed), bytearray(file.read_bytes())
    for _ in range(chance.choice([1, 20, 400])):
        data[chance.randrange(chance.choice([100, 4096, len(data)]))] = chance.choice(
            b"\x00123\xff"
        )
    file.write_bytes(data[: chance.choice([len(data), chance.randrange(len(data))])])
    assert all(found in (None, values[key]) for key, found in zip(values, get(values), strict=True))
    put(values)


def test_a_file_of_junk_is_replaced(folder):
    put({"a": 1})
    next(folder.iterdir()).write_bytes(b"junk" * 1000)
    put({"a": 2})
    assert get("a") == [2]


def test_a_folder_that_cannot_be_made(folder):
    folder.write_text("a file is in the way")
    put({"a": 1})
    assert get("a") == [None]


def test_a_lock_that_is_never_released(folder, monkeypatch):
    monkeypatch.setattr(cache, "_SECONDS_FOR_A_LOCK", 0.01)
    put({"a": 1})
    with closing(sqlite3.connect(next(folder.iterdir()))) as other:
        other.execute("BEGIN EXCLUSIVE")
        put({"b": 2})
    assert get("ab") == [1, None]


def test_runs_at_once(monkeypatch):
    monkeypatch.setattr(cache, "_SECONDS_FOR_A_LOCK", 60)
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(put, ({key: key} for key in "abcdefgh")))
    assert get("abcdefgh") == list("abcdefgh")

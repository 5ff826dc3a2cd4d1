import os
import pickle
import re
import subprocess
import sys

import pytest

from symrisk.runtime.pool import Failure, Pool


@pytest.fixture
def pool():
    pool = Pool("os")
    yield pool
    pool.close()


def call(*parts):
    return pickle.dumps(parts)


def test_answers_keep_their_order(pool):
    assert pool.run([call(bytes, n) for n in range(9)], 60, jobs=3) == [bytes(n) for n in range(9)]


def test_a_call_that_never_yields_is_stopped(pool):
    endless = call(re.match, "(a|aa)*b", "a" * 200)  # in C, where no Python timer could stop it
    assert pool.run([endless], 1) == [Failure.TIME_LIMIT]
    assert pool.run([call(bytes, 1)], 60) == [b"\0"]


def test_a_worker_that_dies_costs_one_call(pool):
    assert pool.run([call(os._exit, 3), call(bytes, 1)], 60, jobs=1) == [Failure.DIED, b"\0"]


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import symrisk\nprint(symrisk.verify('regular-variation/pareto'))\n")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert done.stdout == "[<regular-variation/pareto: proved>]\n"


def test_a_worker_is_replaced_after_many_calls(pool, monkeypatch):
    monkeypatch.setattr("symrisk.runtime.pool.CALLS_PER_WORKER", 2)
    answers = pool.run([call(eval, "b'%d' % __import__('os').getpid()")] * 4, 60, jobs=1)
    assert answers[0] == answers[1] != answers[2] == answers[3]

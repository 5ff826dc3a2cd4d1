import os
import pickle
import re
import subprocess
import sys
import threading

import pytest

from symrisk.runtime.pool import Failure, Pool


@pytest.fixture(params=["spawn", "fork"])
def pool(request, monkeypatch):
    if request.param == "fork" and sys.platform != "linux":
        pytest.skip("workers are forked only on Linux")
    is_forked = request.param == "fork"
    before = threading.active_count()
    monkeypatch.setattr(
        "symrisk.runtime.pool.can_fork", lambda: is_forked and threading.active_count() == before
    )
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


def test_nothing_waits_on_standard_input_while_a_worker_loads_libraries(tmp_path, monkeypatch):
    (tmp_path / "loading.py").write_text(
        "import os, threading\n"
        "import flint\n"
        "SEEN = b'%d thread, input %r' % (threading.active_count(), os.read(0, 1))\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("symrisk.runtime.pool.can_fork", lambda: False)
    pool = Pool("loading")
    answers = pool.run([call(eval, "__import__('loading').SEEN")], 60)
    pool.close()
    assert answers == [b"1 thread, input b''"]

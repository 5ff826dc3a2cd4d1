import pytest

from symrisk.runtime.pool import Crew


@pytest.fixture(scope="session", autouse=True)
def _cache_of_this_session(tmp_path_factory):
    """The tests share their verdicts with one another, and not with the user."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SYMRISK_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def examined(monkeypatch):
    """The right members of the steps that go to a worker, and so are not taken from the cache."""
    sent, submit = [], Crew.submit

    def noting(crew, call, *rest):
        if job := getattr(call, "job", None):
            sent.extend(job.prepared.steps[number].right.text for number in call.only)
        submit(crew, call, *rest)

    monkeypatch.setattr(Crew, "submit", noting)
    return sent

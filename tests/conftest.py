import pytest


@pytest.fixture(scope="session", autouse=True)
def _cache_of_this_session(tmp_path_factory):
    """The tests share their verdicts with one another, and not with the user."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SYMRISK_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield

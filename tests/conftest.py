import os

import pytest


@pytest.fixture(autouse=True, scope="session")
def _private_cache(tmp_path_factory):
    """No test reads or fills the user's own cache."""
    os.environ["PITCHLINE_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))

import os
from importlib.util import find_spec

import pytest
from browser import harness


@pytest.fixture(scope="session")
def chromium():
    if harness.find_chromium() is None or find_spec("playwright") is None:
        reason = "browser tests need Playwright, and Chromium on the PATH or named by RELKIT_CHROMIUM"
        (pytest.fail if os.environ.get("RELKIT_REQUIRE_CHROMIUM") else pytest.skip)(reason)


@pytest.fixture(scope="module")
def browser(chromium):
    # Not for the whole session: Playwright's event loop would be in the way of tests that run notebooks.
    with harness.chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab") / "my course é"


@pytest.fixture(scope="module")
def server(chromium, folder):
    with harness.relkit_lab(folder) as server:
        yield server

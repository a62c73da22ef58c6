"""A studio in a temporary folder, and Chromium. $SHOD names the binary; the default is the one that `cargo test` builds."""

import http.client
import json
import os
import shutil
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "benches"))

from browser import Studio, chromium  # noqa: E402

SHOD = Path(os.environ.get("SHOD", ROOT / "target/debug/shod")).resolve()
# Only a failing test waits so long. A passing one may be slow on a loaded machine.
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield chromium(playwright)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "work").mkdir()
    return tmp_path / "work"


@pytest.fixture
def studio(folder):
    with Studio(SHOD, folder) as running:
        yield running


@pytest.fixture
def api(studio):
    """Calls a route of the studio, which must succeed, and gives its answer."""

    def call(route, **request):
        connection = http.client.HTTPConnection(studio.origin.removeprefix("http://"), timeout=120)
        headers = {"Authorization": f"Bearer {studio.token}", "Content-Type": "application/json"}
        connection.request("POST", f"/api/{route}", json.dumps(request), headers)
        response = connection.getresponse()
        answer = response.read().decode()
        assert response.status == 200, answer
        return json.loads(answer)

    return call


@pytest.fixture
def site(folder):
    """The folder, with the department's pages and its ontology."""
    shutil.copytree(ROOT / "fixtures/site", folder, dirs_exist_ok=True)
    shutil.copy(ROOT / "fixtures/ontologies/cs-dept.html", folder)
    return folder


@pytest.fixture
def page(browser):
    """A tab. A script error in it fails the test."""
    context = browser.new_context(viewport={"width": 1400, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    tab, errors = context.new_page(), []
    tab.on("pageerror", lambda error: errors.append(error))
    yield tab
    context.close()
    assert errors == []

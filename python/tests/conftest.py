import http.server
import shutil
import threading
import warnings
from pathlib import Path

import pytest

import shod

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    """Each test works in a copy of the examples, and fails on a warning that it does not expect."""
    for folder in ["fixtures", "wrappers", "templates"]:
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    warnings.simplefilter("error", shod.FindingWarning)
    return tmp_path


@pytest.fixture
def server():
    """Serves the working folder on loopback. `/slow` answers only once `release` is set."""

    class Handler(http.server.SimpleHTTPRequestHandler):
        def do_GET(self):
            site.requests.append(self.path)
            if self.path == "/slow":
                site.is_asked.set()
                site.release.wait(60)
            super().do_GET()

        def log_message(self, *arguments):
            pass

    site = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    site.url = f"http://127.0.0.1:{site.server_port}"
    site.requests = []
    site.is_asked = threading.Event()
    site.release = threading.Event()
    site.handle_error = lambda *arguments: None
    threading.Thread(target=site.serve_forever, args=[0.01], daemon=True).start()
    yield site
    site.release.set()
    site.shutdown()
    site.server_close()

"""Starts a studio and Chromium, for the studio's benchmark and its tests."""

from __future__ import annotations

import shutil
import subprocess
from pathlib import Path

from playwright.sync_api import Browser, Playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def chromium(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("chromium-browser"), args=QUIET)


class Studio:
    def __init__(self, shod: Path, folder: Path, *flags: str) -> None:
        self.shod, self.folder = shod, folder
        self.process = subprocess.Popen([shod, "serve", "-q", *flags], cwd=folder, stdout=subprocess.PIPE, text=True)
        assert self.process.stdout is not None
        self.address: str = self.process.stdout.readline().strip()
        self.origin, self.token = self.address.split("/?token=")

    def run(self, *arguments: str) -> str:
        """All that a command prints, which must succeed, in the studio's folder."""
        done = subprocess.run([self.shod, *arguments], cwd=self.folder, capture_output=True, text=True, check=True)
        return done.stdout + done.stderr

    def __enter__(self) -> Studio:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.communicate()

"""Finds or installs the browser that tests and benchmarks drive."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Browser, Playwright, sync_playwright

from builder.project import run

_NAMES = ("chromium", "chromium-browser", "google-chrome")


def launch(playwright: Playwright) -> Browser:
    """It can reach loopback and nothing else."""
    no_other_hosts = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    return playwright.chromium.launch(executable_path=_on_path(), args=[no_other_hosts])


def provide() -> None:
    if _on_path():
        return
    with sync_playwright() as playwright:
        if Path(playwright.chromium.executable_path).exists():
            return
    print("Installing Chromium", flush=True)
    if not _installed_by_apt():
        run(sys.executable, "-m", "playwright", "install", "chromium")


def _on_path() -> str | None:
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


def _installed_by_apt() -> bool:
    """Only as root, and only on Debian: Ubuntu's package is a stub for a snap."""
    release = Path("/etc/os-release")
    if not release.exists() or "ID=debian" not in release.read_text().split() or os.geteuid() != 0:
        return False
    quietly = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "update", "-qq"], env=quietly)
    install = ["apt-get", "install", "-qq", "--no-install-recommends", "chromium", "fonts-dejavu-core"]
    return subprocess.run(install, env=quietly, stdout=subprocess.DEVNULL).returncode == 0

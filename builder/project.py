"""Where things are, and how steps are run and skipped. Only the standard library is used."""

import hashlib
import os
import subprocess
import sys
import time
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "opennest"
WEB = ROOT / "web"
NODE_MODULES = ROOT / "node_modules"
CACHE = ROOT / ".cache"
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))

_WAITS_BEFORE_RETRY_SECONDS = 3, 15


def digest(*pieces: bytes | str) -> str:
    joined = b"\0".join(piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    return hashlib.sha256(joined).hexdigest()[:12]


def run(*command: object, env: Mapping[str, str] | None = None) -> None:
    """Ends the build, with the command's status, if it fails."""
    if status := status_of(*command, env=env):
        sys.exit(status)


def run_online(*command: object, env: Mapping[str, str] | None = None) -> None:
    """As `run`, for a command that downloads: a dropped connection does not end the build."""
    for seconds in _WAITS_BEFORE_RETRY_SECONDS:
        if not status_of(*command, env=env):
            return
        print(f"That failed. Trying again in {seconds} s", flush=True)
        time.sleep(seconds)
    run(*command, env=env)


def status_of(*command: object, env: Mapping[str, str] | None = None) -> int:
    return subprocess.run([str(word) for word in command], cwd=ROOT, env=env).returncode


def install_from_pypi(*words: object, env: Mapping[str, str] | None = None, python: object = sys.executable) -> None:
    """uv gives up on a slow download much sooner than pip does, unless it is told to wait."""
    patient = {"UV_HTTP_TIMEOUT": "180", **os.environ, **(env or {})}
    run_online(python, "-m", "uv", "pip", "install", "--quiet", "--python", python, *words, env=patient)


def once(stamp: Path, key: str, step: Callable[[], None]) -> None:
    """Runs a step unless it last finished with the same key."""
    if not stamp.exists() or stamp.read_text() != key:
        stamp.unlink(missing_ok=True)
        step()
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.write_text(key)


def files_under(folder: Path, skip: str = "") -> dict[str, bytes]:
    """Contents by relative path, in a fixed order, without Python's caches or one sub-folder."""
    paths = (path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file())
    kept = (path for path in paths if "__pycache__" not in path.parts and path.parts[0] != skip)
    return {path.as_posix(): (folder / path).read_bytes() for path in kept}

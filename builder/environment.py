"""Makes or updates .venv, and runs a task inside it. This runs on a bare Python."""

import os
import sys
import venv

from builder.project import PYPROJECT, ROOT, digest, once, run

_VENV = ROOT / ".venv"
_PYTHON = _VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
_INTERRUPTED = 130


def run_task(task: str, *arguments: str) -> None:
    try:
        if not _PYTHON.exists():
            print("Making .venv", flush=True)
            venv.create(_VENV, with_pip=True, symlinks=os.name != "nt")
        for group in ("build", task) if task in ("test", "bench") else ("build",):
            _provide(group)
        path = f"{_PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        run(_PYTHON, "-m", "builder.tasks", task, *arguments, env={**os.environ, "PATH": path})
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


def _provide(group: str) -> None:
    tools, pins = PYPROJECT["build-system"]["requires"], PYPROJECT["dependency-groups"][group]
    install = (_PYTHON, "-m", "uv", "pip", "install", "--quiet", "--python", _PYTHON)

    def step() -> None:
        print(f"Installing the {group} tools", flush=True)
        if group != "build":
            run(*install, *pins)
            return
        run(_PYTHON, "-m", "pip", "install", "--quiet", *(pin for pin in tools if pin.startswith("uv==")))
        run(*install, *tools, *pins)
        # The tasks build the kernel and the page themselves, and only what has changed.
        run(*install, "--no-build-isolation", "--editable", ROOT, env={**os.environ, "HATCH_BUILD_NO_HOOKS": "1"})

    once(_VENV / f"{group}.stamp", digest(str(ROOT), repr((tools, pins, PYPROJECT["project"]))), step)

"""Compiles `c/` to `kernel.wasm` with zig. It imports nothing from the package, so a wheel's build can run it."""

import subprocess
import sys
from pathlib import Path

_FOLDER = Path(__file__).parent
_TARGET = ["-target", "wasm32-wasi", "-mexec-model=reactor", "-msimd128", "-mbulk-memory", "-mnontrapping-fptoint"]
_OPTIONS = ["-std=c23", "-O3", "-s", "-Wall", "-Wextra", "-Werror", "-Wl,-z,stack-size=1048576"]


def compile_kernel() -> None:
    """Does nothing when the module is newer than its sources."""
    module, sources = _FOLDER / "kernel.wasm", [Path(__file__), *(_FOLDER / "c").rglob("*.[ch]")]
    if module.exists() and module.stat().st_mtime > max(source.stat().st_mtime for source in sources):
        return
    units = sorted(str(source) for source in sources if source.suffix == ".c")
    subprocess.run([sys.executable, "-m", "ziglang", "cc", *_TARGET, *_OPTIONS, *units, "-o", module], check=True)


if __name__ == "__main__":
    compile_kernel()

import os
import subprocess
import sys
import zipfile

from builder.project import ROOT
from tests.browser.keeping import DISC


def test_a_wheel_holds_the_kernel_and_the_page(tmp_path):
    build = ["build", "--quiet", "--wheel", "--no-build-isolation", "--python", sys.executable, "--out-dir", tmp_path]
    subprocess.run([sys.executable, "-m", "uv", *build], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("opennest-*-py3-none-any.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "installed")
    (tmp_path / "disc.svg").write_text(DISC)

    def opennest(*words):
        main = "import opennest.app.cli as cli; assert 'installed' in cli.__file__; cli.main()"
        environment = {**os.environ, "PYTHONPATH": str(tmp_path / "installed")}
        subprocess.run([sys.executable, "-c", main, *words], cwd=tmp_path, env=environment, check=True)

    opennest("nest", "disc.svg:3", "--sheet", "200x100", "--engine", "shape", "--time", "1", "-o", "job.opennest")
    opennest("export", "job.opennest", "--to", "gcode", "--machine", "grbl-laser", "-o", "out")
    opennest("site", "out")
    assert {"index.html", "opennest.html", "sw.js"} <= {path.name for path in (tmp_path / "out").iterdir()}

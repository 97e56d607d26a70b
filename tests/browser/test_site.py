"""The files that `opennest site` writes."""

import json
import re
import struct
import urllib.request

import pytest

from opennest.app.site import serving, write_site
from opennest.errors import InputError


def test_a_new_release_replaces_the_old_and_leaves_other_files(site_folder, tmp_path):
    (tmp_path / "assets").mkdir()
    (tmp_path / "index.html").write_bytes((site_folder / "index.html").read_bytes())
    old, own = tmp_path / "assets/main-0123456789ab.js", tmp_path / "assets/logo.png"
    old.touch()
    own.touch()
    write_site(tmp_path, site_folder)
    assert own.exists() and not old.exists()
    assert not re.search('(src|href)="(?!data:)', (tmp_path / "opennest.html").read_text("utf-8").split("<style>")[0])


def test_another_site_and_a_file_are_not_overwritten(site_folder, tmp_path):
    (tmp_path / "index.html").write_text("<h1>Our shop</h1>")
    with pytest.raises(InputError, match="another site's page"):
        write_site(tmp_path, site_folder)
    with pytest.raises(InputError, match="cannot be written"):
        write_site(tmp_path / "index.html", site_folder)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["<h1>Our shop</h1>"]


def test_an_unbuilt_page_and_a_taken_port_are_said_plainly(tmp_path):
    with pytest.raises(InputError, match="has not been built"):
        write_site(tmp_path / "out", tmp_path)
    with serving(tmp_path) as address:
        port = int(address.strip("/").rpartition(":")[2])
        with pytest.raises(InputError, match=f"Port {port} cannot be used"), serving(tmp_path, port):
            pass


def test_the_manifest_has_the_icons_that_installing_needs(site_url):
    manifest = json.load(urllib.request.urlopen(f"{site_url}manifest.json"))
    sizes = [struct.unpack(">II", urllib.request.urlopen(site_url + i["src"]).read()[16:24]) for i in manifest["icons"]]
    assert sizes == [(192, 192), (512, 512)] and manifest["display"] == "standalone"


def test_geos_is_a_file_of_its_own_and_every_package_has_its_notice(site_folder):
    (geos,) = site_folder.glob("assets/geos-*.js")
    assert [path for path in site_folder.glob("assets/*.js") if b"GEOSversion" in path.read_bytes()] == [geos]
    notices = next(site_folder.glob("assets/notices-*")).read_text("utf-8")
    for name in ("geos-wasm", "pyodide", "@pyscript/core", "preact", "ezdxf", "openpyxl", "svgelements"):
        assert re.search(rf"^{name} \d", notices, re.MULTILINE), name
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in notices

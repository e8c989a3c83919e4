"""``wtls-xl release``, with the official addresses turned to the tests' own server."""

import hashlib
import json
import shutil
import zipfile

import pytest

from tests.kit.test_kit import python_zip
from tests.rigs import pyodide as rig
from wtls_xl import __version__
from wtls_xl.addin.build import build_addin
from wtls_xl.files.archive import zipped
from wtls_xl.kit import official, pack
from wtls_xl.kit.manifest import sha256
from wtls_xl.kit.pack import pins
from wtls_xl.page import build
from wtls_xl.templates.catalogue import TEMPLATES

KIT = f"wtls_xl-{__version__}-kit.zip"


@pytest.fixture(scope="module")
def pyodide(tmp_path_factory):
    if not rig.IS_THERE:
        pytest.skip("needs the parts of Pyodide that .ci/run fetches")
    return rig.release(tmp_path_factory.mktemp("pyodide"))


@pytest.fixture
def release(cli, web, tmp_path, monkeypatch):
    """The command, in an empty folder. Python and the wheels are stand-ins; Pyodide keeps its real pins."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(official.PYTHONS, "3.14", web.offer(official.PYTHONS["3.14"].name, python_zip(14)))
    monkeypatch.setattr(official, "PYODIDE", [one._replace(url=f"{web.url}/{one.name}") for one in official.PYODIDE])
    (tmp_path / "wheels").mkdir()
    for name, pin in pins().items():
        about = {
            "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {pin}\n",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
            "RECORD": "",
        }
        files = {f"{name}-{pin}.dist-info/{part}": text.encode() for part, text in about.items()}
        (tmp_path / f"wheels/{name}-{pin}-py3-none-any.whl").write_bytes(zipped(files | {f"{name}.py": b""}))
    listed = {path.name: sha256(path.read_bytes()) for path in (tmp_path / "wheels").iterdir()}
    monkeypatch.setattr(pack, "checksums", lambda: listed)
    return lambda *more: cli("release", "--out", "out", "--cache", "cache", "--wheels", "wheels", *more)


def test_the_pins_are_those_of_pyodides_own_package_and_its_lock_file(pyodide):
    lock = json.loads((pyodide / build.LOCK).read_bytes())
    runtime = (build.LOCK, *build.SCRIPTS, *build.RUNTIME)
    expected = {name: hashlib.sha256((pyodide / name).read_bytes()).hexdigest() for name in runtime}
    expected |= {lock["packages"][name]["file_name"]: lock["packages"][name]["sha256"] for name in build.PACKAGES}
    assert {one.name: one.sha256 for one in official.PYODIDE} == expected
    assert all(one.url.startswith("https://") and f"/v{build.PYODIDE}/full/" in one.url for one in official.PYODIDE)


def test_a_whole_run(release, web, pyodide, tmp_path):
    web.files |= {path.name: path.read_bytes() for path in pyodide.iterdir()}
    (tmp_path / "signed.xlam").write_bytes(signed := build_addin() + b"\0")
    (out := tmp_path / "out").mkdir()
    (out / KIT).write_text("an older one")
    (out / "notes.txt").write_text("mine")
    status, output, progress = release("--addin", "signed.xlam", "--force")
    assert status == 0 and output.count("Wrote") == 4 and "[10/10] Downloading" in progress, progress
    assert len(web.asked) == len(list((tmp_path / "cache").iterdir())) == 10
    written = {path.name: path.read_bytes() for path in out.iterdir()}
    assert written.pop("notes.txt") == b"mine"
    listed = written.pop("SHA256SUMS.txt").decode().splitlines(keepends=True)
    assert set(listed) == {f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in written.items()}
    kit, templates = zipfile.ZipFile(out / KIT), zipfile.ZipFile(out / f"wtls_xl-{__version__}-templates.zip")
    assert kit.read("wtls_xl.html") == written["wtls_xl.html"] and b'data-part="scipy-' in written["wtls_xl.html"]
    assert kit.read("wtls_xl.xlam") == signed
    assert {"Install.cmd", "python/python.exe", "python/Lib/site-packages/scipy.py"} <= set(kit.namelist())
    assert set(templates.namelist()) == {f"templates/{name}" for name in TEMPLATES}
    assert templates.read("templates/budget.xlsx") == TEMPLATES["budget.xlsx"]()


def test_a_wrong_checksum_stops_it_and_every_missing_file_is_listed(release, web, tmp_path):
    web.files[official.PYTHONS["3.14"].name] = python_zip() + b"\0"
    status, _, error = release()
    assert status == 1 and "wtls-xl: python-3.14.7-embed-amd64.zip: what arrived has the SHA-256" in error
    assert error.splitlines()[-10:] == [f"  {one.url}" for one in (official.PYTHONS["3.14"], *official.PYODIDE)]
    assert f"into {tmp_path / 'cache'}," in error
    assert not (tmp_path / "out").exists() and not list((tmp_path / "cache").iterdir())


def test_given_parts_are_not_downloaded_and_unofficial_ones_are_named(release, web, pyodide, tmp_path, monkeypatch):
    monkeypatch.setattr("wtls_xl.cli.release.build_page", lambda folder, say: f"from {folder}".encode())
    monkeypatch.setattr("wtls_xl.kit.pack.TEMPLATES", {})
    (tmp_path / "own.zip").write_bytes(python_zip() + b"\0")
    with (shutil.copytree(pyodide, tmp_path / "own") / "pyodide.js").open("ab") as script:
        script.write(b";")
    status, _, progress = release("--python", "own.zip", "--pyodide", "own")
    assert status == 0 and not web.asked and (tmp_path / "out/wtls_xl.html").read_text() == "from own"
    warned = [line.split()[1] for line in progress.splitlines() if line.startswith("Warning")]
    assert warned == ["own.zip", "pyodide.js"]


def test_an_unpacked_pyodide_within_the_cache_does_not_displace_the_checked_one(pyodide, tmp_path):
    shutil.copytree(pyodide, tmp_path, dirs_exist_ok=True)
    (tmp_path / "pyodide").mkdir()
    (tmp_path / "pyodide" / build.LOCK).write_text("{}")
    assert build.read_pyodide(tmp_path)[0][build.LOCK] == (pyodide / build.LOCK).read_bytes()


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--out", "old", "replace it with --force"),
        ("--out", "old/SHA256SUMS.txt/new", "Give a folder for --out"),
        ("--python", "old/SHA256SUMS.txt", "not a readable zip"),
        ("--addin", "old/SHA256SUMS.txt", "not an Excel add-in"),
        ("--pyodide", "old", "are missing"),
        ("--wheels", "nowhere", "not a folder"),
    ],
)
def test_bad_input_is_refused_before_any_download(release, web, tmp_path, option, value, cause):
    (tmp_path / "old").mkdir()
    (tmp_path / "old/SHA256SUMS.txt").write_text("kept")
    status, _, error = release(option, value)
    assert status == 1 and cause in error and value.split("/")[0] in error and not web.asked
    assert (tmp_path / "old/SHA256SUMS.txt").read_text() == "kept" and not (tmp_path / "out").exists()


def test_missing_wheels_are_refused_with_the_command_that_fetches_them(release, pyodide, tmp_path, monkeypatch):
    monkeypatch.setattr("wtls_xl.cli.release.build_page", lambda folder, say: b"a page")
    next((tmp_path / "wheels").glob("scipy-*")).unlink()
    status, _, error = release("--pyodide", pyodide)
    command = error.partition("pip download --dest FOLDER")[2].split()
    assert status == 1 and {"win_amd64", f"scipy=={pins()['scipy']}"} <= set(command)
    assert not (tmp_path / "out").exists()


def test_a_wheel_that_is_not_the_pinned_one_is_refused(release, pyodide, tmp_path, monkeypatch):
    monkeypatch.setattr("wtls_xl.cli.release.build_page", lambda folder, say: b"a page")
    wheel = next((tmp_path / "wheels").glob("xlrd-*"))
    with zipfile.ZipFile(wheel, "a") as archive:
        archive.writestr("more.py", "")
    assert "does not have its pinned checksum" in release("--pyodide", pyodide)[2]

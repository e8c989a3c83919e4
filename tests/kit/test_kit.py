"""What the kit's builder and its manifest refuse; building and installing a real one is in test_wine.py."""

import io
import json
import os
import struct
import zipfile
from importlib import metadata

import pytest
from pyopenvba import ExcelFile

from wtls_xl import Refusal
from wtls_xl.addin.build import build_addin, checked_addin
from wtls_xl.files.archive import zipped
from wtls_xl.kit import manifest
from wtls_xl.kit.official import PYTHONS
from wtls_xl.kit.pack import _packages, checksums, pins


def python_zip(minor=11, machine=0x8664):
    exe = b"MZ".ljust(0x3C, b"\0") + struct.pack("<I4sH", 0x40, b"PE", machine)
    return zipped({"python.exe": exe, f"python3{minor}.dll": b"", f"python3{minor}.zip": b"", "LICENSE.txt": b""})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (python_zip(minor=10), "this is Python 3.10"),
        (python_zip(machine=0x14C), "32-bit"),
        (python_zip(machine=0xAA64), "ARM"),
        (zipped({"readme.txt": b""}), "not an embeddable Python"),
        (b"MZ an installer", "not a readable zip"),
    ],
    ids=range(5),
)
def test_a_wrong_zip_is_refused_with_the_name_of_the_right_one(cli, tmp_path, content, cause):
    (tmp_path / "python.zip").write_bytes(content)
    status, _, error = cli("kit", "--python", tmp_path / "python.zip", "--out", tmp_path / "kit.zip")
    assert status == 1 and cause in error and "python-3.14.7-embed-amd64.zip" in error
    assert not (tmp_path / "kit.zip").exists()


def test_missing_wheels_are_reported(cli, tmp_path):
    (tmp_path / "python.zip").write_bytes(python_zip())
    error = cli("kit", "--python", tmp_path / "python.zip", "--out", tmp_path / "kit.zip", "--wheels", tmp_path)[2]
    assert "pip could not get the wheels" in error


def test_the_pins_satisfy_the_project_and_are_what_ci_runs():
    from packaging.requirements import Requirement

    for requirement in map(Requirement, metadata.requires("wtls-xl")):
        if not requirement.marker and requirement.name not in ("matplotlib", "pandas", "pyopenvba"):
            assert pins()[requirement.name.replace("-", "_")] in requirement.specifier
    if os.environ.get("WTLS_XL_KIT_PINS"):
        assert all(metadata.version(name) == pin for name, pin in pins().items() if name != "pywin32")


@pytest.mark.parametrize("python", PYTHONS)
def test_each_python_has_its_wheels_with_their_checksums(python):
    assert len(checksums()) >= len(pins())
    binaries = [name for name in _packages(None, python) if name.endswith("win_amd64.pyd")]
    assert {name.split("/")[0] for name in binaries} >= {"numpy", "scipy", "PIL"}
    assert all(f".cp{python.replace('.', '')}-" in name for name in binaries)


def kit_in(folder, files):
    for name, content in (files | {manifest.NAME: manifest.describe(files, {})}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def test_a_damaged_kit_is_not_copied(tmp_path):
    kit = kit_in(tmp_path / "kit", {"a": b"1", "python/b": b"2"})
    (kit / "python/b").write_bytes(b"3")
    with pytest.raises(Refusal, match="python/b: this file of the kit is missing or damaged"):
        manifest.copy_kit(kit, tmp_path / "copy")
    manifest.remove_kit(tmp_path / "copy", tmp_path / "trash")
    assert not (tmp_path / "copy").exists()


def test_a_manifest_reaches_nothing_outside_its_folder(tmp_path):
    (tmp_path / "mine").write_text("kept")
    kit = kit_in(tmp_path / "kit", {})
    (kit / manifest.NAME).write_text(json.dumps({"product": "wtls_xl", "sha256": {"../mine": ""}}))
    manifest.remove_kit(kit, tmp_path / "trash")
    assert (tmp_path / "mine").exists()


def test_a_signed_addin_keeps_its_bytes_and_must_be_this_versions(tmp_path):
    archive, path, said = zipfile.ZipFile(io.BytesIO(build_addin())), tmp_path / "signed.xlam", []
    parts = {name: archive.read(name) for name in archive.namelist()}
    path.write_bytes(signed := zipped(parts | {"xl/vbaProjectSignatureV3.bin": b"a stand-in"}))
    assert checked_addin(path, said.append) == signed and not said
    path.write_bytes(zipped(parts))
    checked_addin(path, said.append)
    assert "no signature" in said[0]
    with ExcelFile(path) as addin:
        addin.set_module("Bridge", addin.get_module("Bridge").replace("RETRY_SECONDS As Long = 60", "A = 1"))
        addin.save()
    with pytest.raises(Refusal, match="module Bridge is not this version's"):
        checked_addin(path, said.append)


@pytest.mark.parametrize(("option", "cause"), [("--addin", "not an Excel add-in"), ("--page", "not the page")])
def test_another_file_is_not_put_into_the_kit(cli, tmp_path, option, cause):
    (tmp_path / "python.zip").write_bytes(python_zip())
    arguments = ("--python", tmp_path / "python.zip", option, tmp_path / "python.zip", "--out", tmp_path / "kit.zip")
    assert cause in cli("kit", *arguments)[2]

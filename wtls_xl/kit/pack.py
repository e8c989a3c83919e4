"""The kit: one zip with a Windows Python, its wheels, the add-in and the templates. It can be built on any system."""

import re
import struct
import subprocess
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath

from .. import __version__
from ..addin.build import build_addin, checked_addin
from ..addin.sources import ADDIN_NAME, files_in, package_files
from ..errors import Refusal, naming
from ..files.archive import zipped
from ..files.opening.sources import read_bytes
from ..templates.catalogue import TEMPLATES
from . import manifest
from .official import DEFAULT_PYTHON, PYTHONS

PAGE = "wtls_xl.html"
FILES = Path(__file__).parent / "files"
_SITE = "python/Lib/site-packages/"
# With no "import site", nothing outside the kit is on the path: not the user's packages, nor PYTHONPATH.
_PATH = [".", *(rf"Lib\site-packages{sub}" for sub in ("", r"\win32", r"\win32\lib"))]
# Tests, build files and pywin32's editor are not needed; xlwings' PRO parts are not ours to pass on.
_LEFT_OUT = re.compile(
    r"(?i)(^|/)(tests?|testsuite|demos|__pycache__)/|^(bin|pythonwin|adodbapi|isapi)/|\.(chm|pyi|a|lib|pth)$"
    r"|^xlwings/(pro/|xlwingslib|addin/)|LICENSE_PRO|dist-info/(RECORD|direct_url.json)$"
)
_LICENCE = re.compile(r"(?i)(licen[cs]e|copying|notice)[^/]*(?<!\.py)(?<!\.bas)$")


def pins() -> dict[str, str]:
    return dict(re.findall(r"^([\w-]+)==([\w.]+)", (FILES / "requirements.txt").read_text("ascii"), re.MULTILINE))


def checksums() -> dict[str, str]:
    """Give the SHA-256 of each wheel that a kit may hold, by its file's name."""
    lines = (FILES / "wheels.sha256").read_text("ascii").splitlines()
    return {name: checksum for checksum, name in map(str.split, lines)}


def build_kit(
    embeddable: Path,
    wheels: Path | None,
    say: Callable[[str], None],
    signed: Path | None = None,
    page: bytes | None = None,
) -> bytes:
    extras = {ADDIN_NAME: checked_addin(signed, say) if signed else build_addin()}
    if page:
        extras[PAGE] = page
    say(f"[1/5] Checking {embeddable.name}")
    python, version = read_python(embeddable)
    files = {f"python/{name}": content for name, content in python.items()}
    minor = ".".join(version.split(".")[:2])
    stem = f"python{minor.replace('.', '')}"
    files[f"python/{stem}._pth"] = "\r\n".join([f"{stem}.zip", *_PATH, ""]).encode()
    files["licences/python/LICENSE.txt"] = python["LICENSE.txt"]
    say(f"[2/5] Fetching {', '.join(f'{name} {pin}' for name, pin in pins().items())}")
    for name, content in _packages(wheels, minor).items():
        path = PurePosixPath(name)
        beside_python = name.startswith("pywin32_system32/") or re.fullmatch(r"xlwings\d\d-.*\.dll", name)
        files[f"python/{path.name}" if beside_python else _SITE + name] = content
        if _LICENCE.search(name):
            files[f"licences/{name.replace('.dist-info', '').replace('/licenses/', '/')}"] = content
    say("[3/5] Adding wtls_xl, the add-in and the templates")
    files |= {_SITE + name: content for name, content in package_files().items()} | extras
    files |= {f"templates/{name}": build() for name, build in TEMPLATES.items()}
    files |= {
        name: (FILES / name).read_text("ascii").replace("{python}", version).replace("\n", "\r\n").encode()
        for name in ("Install.cmd", "GUIDE.txt", "ADMINISTRATORS.txt")
    }
    say(f"[4/5] Listing the checksums of {len(files):,} files")
    files[manifest.NAME] = manifest.describe(files, {"wtls_xl": __version__, "python": version, **pins()})
    say("[5/5] Compressing")
    return zipped(dict(sorted(files.items())))


def read_python(path: Path) -> tuple[dict[str, bytes], str]:
    """The files of the embeddable package, and its version."""

    def wrong(what: str) -> Refusal:
        return Refusal(
            f"{what}. Download {PYTHONS[DEFAULT_PYTHON].name} (Windows embeddable package, 64-bit) from python.org.",
            str(path),
        )

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(part.file_size for part in archive.infolist()) > 100 * 2**20:
                raise wrong("this is too large for an embeddable Python")
            exe = min(
                (name for name in archive.namelist() if name.split("/")[-1] == "python.exe"), key=len, default=None
            )
            prefix = (exe or "").removesuffix("python.exe")
            names = [name for name in archive.namelist() if re.fullmatch(re.escape(prefix) + r"\w[\w.-]*", name)]
            files = {name.removeprefix(prefix): archive.read(name) for name in names}
    except (OSError, zipfile.BadZipFile, zlib.error, RuntimeError):
        raise wrong("this is not a readable zip file") from None
    minor = next((found[1] for name in files if (found := re.fullmatch(r"python3(\d+)\.(?:dll|zip|_pth)", name))), None)
    if exe is None or minor is None:
        raise wrong("this is not an embeddable Python")
    if f"3.{minor}" not in PYTHONS:
        raise wrong(f"this is Python 3.{minor}, and the kit's wheels are for {', '.join(PYTHONS)}")
    try:
        (machine,) = struct.unpack_from(
            "<H", files["python.exe"], struct.unpack_from("<I", files["python.exe"], 0x3C)[0] + 4
        )
    except struct.error:
        machine = 0
    if machine != 0x8664:
        raise wrong(f"this Python is for { {0x14C: '32-bit', 0xAA64: 'ARM'}.get(machine, 'another kind of') } Windows")
    if not {f"python3{minor}.dll", f"python3{minor}.zip", "LICENSE.txt"} <= files.keys():
        raise wrong("this Python is incomplete")
    resources = files[f"python3{minor}.dll"].decode("utf-16-le", "ignore")
    version = re.search(rf"ProductVersion\0+(3\.{minor}\.\d+)", resources)
    return files, version[1] if version else f"3.{minor}"


def _requirements() -> str:
    """Write the pins as pip takes them, each with the checksums of its wheels."""
    lines = []
    for name, pin in pins().items():
        own = (checksum for wheel, checksum in checksums().items() if wheel.lower().startswith(f"{name}-{pin}-"))
        lines.append(" ".join([f"{name}=={pin}", *(f"--hash=sha256:{checksum}" for checksum in own)]))
    return "\n".join(lines)


def _packages(wheels: Path | None, python: str) -> dict[str, bytes]:
    platform = ["--no-deps", "--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:"]
    wanted = [*platform, *(f"{name}=={pin}" for name, pin in pins().items())]
    with tempfile.TemporaryDirectory() as scratch:
        target, listing = Path(scratch, "packages"), Path(scratch, "requirements.txt")
        listing.write_text(_requirements(), "ascii")
        command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--target", str(target)]
        command += ["--no-index", "--find-links", str(wheels)] if wheels else []
        command += [*platform, "--require-hashes", "--requirement", str(listing)]
        run = subprocess.run(command, capture_output=True, text=True, errors="replace", stdin=subprocess.DEVNULL)
        if run.returncode:
            cause = (run.stderr.strip().splitlines() or ["no message"])[-1]
            cause = "one does not have its pinned checksum" if "DO NOT MATCH THE HASHES" in run.stderr else cause
            raise Refusal(
                f"pip could not get the wheels ({cause}). Check that pip reaches its index, or give --wheels FOLDER. "
                f"On a PC where pip works, this fills the folder: pip download --dest FOLDER {' '.join(wanted)}"
            )
        return {name: content for name, content in files_in(target).items() if not _LEFT_OUT.search(name)}


def read_page(path: Path) -> bytes:
    with naming(path):
        content = read_bytes(path)
        if f'<meta name="generator" content="wtls_xl {__version__}">'.encode() not in content[:2000]:
            raise Refusal("this is not the page of this version of wtls_xl. Build it with wtls-xl page.")
    return content

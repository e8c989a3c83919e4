"""Installing for the current user, from a kit or from the running Python. Windows only.

Each kit is copied to a folder of its own and tested there. Only then do the add-in and the registry change over, so a
failed installation leaves the old one working.

The add-in alone goes into XLSTART. Excel saves a link to that folder as "the current user's XLSTART" (Microsoft KB
284869), so a workbook carries no user's name and can be passed on. A copy for all users has one path for all, and is
listed in the registry instead.
"""

import contextlib
import ctypes
import gc
import importlib.metadata
import os
import secrets
import shutil
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from pathlib import Path

from .. import __version__
from ..addin import policies, registry
from ..addin.link import BrokenLink
from ..addin.sources import ADDIN_NAME, dll_names
from ..errors import Refusal
from ..files.output import write_atomically
from . import manifest, shared

_LAUNCHER, _UNINSTALLER = "wtls-xl.cmd", "Uninstall.cmd"


def home() -> Path:
    return Path(os.environ["LOCALAPPDATA"], "wtls_xl")


def _startup_copy() -> Path:
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", ADDIN_NAME)


def _trash() -> Path:
    return Path(tempfile.gettempdir(), manifest.TRASH)


def _test(python: Path, dlls: Path, say: Callable[[str], None]) -> None:
    from ..addin.selftest import RECORDS, run_selftest

    say("Running the self-test ...")
    outcome = run_selftest(RECORDS, lambda: (python, dlls))
    say(f"The validation record is {outcome.record}")
    if not outcome.passed:
        raise Refusal(f"the self-test {outcome.verdict} Nothing was changed.")
    say(outcome.verdict)


def install(say: Callable[[str], None], into: Path | None = None) -> None:
    python = Path(sys.executable).parent
    for policy in policies.found():
        say(f"Warning: the add-in may not run in Excel on this PC. Found: {policy.name}. {policy.remedy}")
    shutil.rmtree(_trash(), ignore_errors=True)
    if into:
        return shared.install_into(
            python.parent, into.absolute(), lambda folder: _test(folder, folder, say), _trash(), say
        )
    _require_excel_closed()
    is_shared, addin = shared.is_shared(python.parent), _startup_copy()
    copy = (
        home() / f"{__version__}-{secrets.token_hex(3)}"
        if manifest.checksums(python.parent) and not is_shared
        else None
    )
    uninstaller = f'"{sys.executable}" -B -P -m wtls_xl uninstall'
    files: dict[Path, bytes | None]
    try:
        if copy:
            say(f"Copying to {copy} ...")
            manifest.copy_kit(python.parent, copy)
            python = dlls = copy / "python"
            files = {addin: (copy / ADDIN_NAME).read_bytes(), **_scripts(copy.name)}
            uninstaller = f'"{os.environ["COMSPEC"]}" /c ""{home() / _UNINSTALLER}""'
        elif is_shared:
            files, dlls, addin = {addin: None}, python, python.parent / ADDIN_NAME
        else:
            from ..addin.build import build_addin

            files, dlls = {addin: build_addin()}, _dll_folder()
        _test(python, dlls, say)
        _require_excel_closed()
        _change_over(files, lambda: registry.register(addin, python, dlls, uninstaller, to_list=is_shared))
    except BaseException:
        if copy:
            manifest.remove_kit(copy, _trash())
        raise
    _remove_all_but({*files, copy})
    say("wtls_xl is installed. Start Excel, and choose WTLS > Self-test.")


def _put(path: Path, content: bytes | None) -> None:
    if content is None:
        path.unlink(missing_ok=True)
    else:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)  # a new file, so an old Mark of the Web goes too


def _change_over(files: dict[Path, bytes | None], register: Callable[[], None]) -> None:
    """All or nothing. None stands for no file."""
    replaced: dict[Path, bytes | None] = {}
    try:
        with registry.undone_on_failure():
            for path, content in files.items():
                before = path.read_bytes() if path.exists() else None
                _put(path, content)
                replaced[path] = before
            register()
    except BaseException as error:
        for path, before in replaced.items():
            _put(path, before)
        if isinstance(error, OSError):
            raise Refusal(f"{error}. Close whatever uses that file, and try again. Nothing was changed.") from None
        raise


def uninstall(say: Callable[[str], None]) -> None:
    _require_excel_closed()
    _change_over({_startup_copy(): None}, registry.unregister)
    _let_go_of_this_kit()
    _remove_all_but(set())
    with contextlib.suppress(OSError):
        home().rmdir()
    left = any(path.is_file() and path.name != _UNINSTALLER for path in home().rglob("*"))
    say("wtls_xl is uninstalled." + f" Files that were added, changed or in use remain in {home()}." * left)


def uninstall_from(folder: Path, say: Callable[[str], None]) -> None:
    """Remove a copy for all users. Each user's registration is their own to remove first."""
    if not shared.is_shared(folder := folder.absolute()):
        raise Refusal("install --into has put nothing there. Check the folder's name.", str(folder))
    _let_go_of_this_kit()
    manifest.remove_kit(folder, _trash())
    say(f"wtls_xl is removed from {folder}." + " Files that were added, changed or in use remain." * folder.exists())


def _let_go_of_this_kit() -> None:
    """Windows removes no current folder and no open file. A search for a package's version keeps Python's zip open."""
    os.chdir(tempfile.gettempdir())
    importlib.metadata.MetadataPathFinder().invalidate_caches()
    gc.collect()


def _remove_all_but(keep: set[Path | None]) -> None:
    for path in list(home().iterdir()) if home().is_dir() else ():
        if path in keep:
            continue
        if path.is_dir() and not shared.is_shared(path):
            manifest.remove_kit(path, _trash())
        elif path.name in (ADDIN_NAME, _LAUNCHER, _UNINSTALLER):  # the add-in was here up to 0.2.0
            manifest.remove_file(path, _trash())


def registered_folders() -> tuple[Path, Path]:
    """The Python's and the DLLs' folder, as the add-in finds them."""
    values = registry.read(registry.OWN)
    addin = Path(values["AddIn"][0]) if "AddIn" in values else _startup_copy()
    if not {"PythonFolder", "DllFolder"} <= values.keys() or not addin.is_file():
        raise BrokenLink("Installation: wtls_xl is not installed for this user. Run the installer, or wtls-xl install.")
    copies = registry.is_listed() + _startup_copy().exists()
    if copies > 1:
        raise BrokenLink("Excel to the add-in: Excel would load two copies of it. Close Excel, and install again.")
    if not copies:
        raise BrokenLink(
            "Excel to the add-in: Excel does not list it. Tick it in File > Options > Add-ins, or install again."
        )
    return Path(values["PythonFolder"][0]), Path(values["DllFolder"][0])


def _dll_folder() -> Path:
    """Where pip put xlwings' DLLs."""
    places = (sysconfig.get_path("data"), sysconfig.get_path("data", "nt_user"), os.path.dirname(sys.executable))
    for folder in map(Path, places):
        if all((folder / name).is_file() for name in dll_names()):
            return folder
    raise Refusal(f"{dll_names()[0]} is not in {places[0]}. Install wtls_xl again with pip.")


def _scripts(folder: str) -> dict[Path, bytes]:
    python = f'"%~dp0{folder}\\python\\python.exe"'
    # The uninstaller runs from a copy of itself, since cmd.exe reads a script line by line as it goes.
    uninstall = f"""@echo off
setlocal DisableDelayedExpansion
if defined WTLS_XL_PYTHON goto run
set "WTLS_XL_PYTHON={python[1:-1]}"
copy /y "%~f0" "%TEMP%\\wtls_xl-uninstall.cmd" >nul
cd /d "%TEMP%"
cmd /d /c .\\wtls_xl-uninstall.cmd %1 & del "%TEMP%\\wtls_xl-uninstall.cmd" & exit /b
:run
"%WTLS_XL_PYTHON%" -B -m wtls_xl uninstall
if exist "%TEMP%\\{manifest.TRASH}" rmdir /s /q "%TEMP%\\{manifest.TRASH}"
if not "%~1"=="/quiet" pause
"""
    scripts = {_LAUNCHER: f"@{python} -m wtls_xl %*\n", _UNINSTALLER: uninstall}
    return {home() / name: text.replace("\n", "\r\n").encode("ascii") for name, text in scripts.items()}


def _require_excel_closed() -> None:
    """Excel holds the add-in open, and on closing writes its old list of add-ins back."""
    kernel = ctypes.WinDLL("kernel32")  # type: ignore[attr-defined]
    kernel.OpenProcess.restype = ctypes.c_void_p
    ids, used, session, own = (ctypes.c_ulong * 65536)(), ctypes.c_ulong(), ctypes.c_ulong(), ctypes.c_ulong()
    kernel.K32EnumProcesses(ids, ctypes.sizeof(ids), ctypes.byref(used))
    kernel.ProcessIdToSessionId(os.getpid(), ctypes.byref(own))
    for process in ids[: used.value // 4]:
        handle = ctypes.c_void_p(kernel.OpenProcess(0x1000, False, process))  # PROCESS_QUERY_LIMITED_INFORMATION
        if handle:
            name, size = ctypes.create_unicode_buffer(1024), ctypes.c_ulong(1024)
            kernel.QueryFullProcessImageNameW(handle, 0, name, ctypes.byref(size))
            kernel.CloseHandle(handle)
            kernel.ProcessIdToSessionId(process, ctypes.byref(session))
            if name.value.lower().endswith("\\excel.exe") and session.value == own.value:
                raise Refusal("Excel is open. Close it (if no window shows, in the Task Manager), and try again.")

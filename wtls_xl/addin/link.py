"""The add-in's link to Python, made from Python: the same DLL, command and COM calls. Windows only."""

import contextlib
import ctypes
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..errors import Refusal
from .policies import likely_block
from .sources import dll_names, server_command

_MISSING = "It may have been removed by a virus scanner. Install again."
_IN_A_JOB = (
    "This program runs in a job object that lets no process break away, as some deployment tools and build servers "
    "have it, and xlwings' DLL needs that. Run it from the desktop, or from a scheduled task."
)


class BrokenLink(Exception):
    """A link of the chain from cell to solver does not work. The message names it, and the remedy."""


class Connection:
    def __init__(self, dispatch: Any) -> None:
        self.dispatch, self.method = dispatch, dispatch.GetIDsOfNames("CallUDF")

    def invoke(self, module: str, name: str, arguments: Sequence[Any]) -> Any:
        import pythoncom

        return self.dispatch.Invoke(self.method, 0, pythoncom.DISPATCH_METHOD, True, module, name, tuple(arguments))

    def call(self, name: str, arguments: Sequence[Any]) -> Any:
        """A worksheet function, with arguments as Excel sends them."""
        import pythoncom

        try:
            return self.invoke("wtls_xl.udfs", name, [_as_cells(one) for one in arguments])
        except pythoncom.com_error as error:
            try:
                reason = self.invoke("wtls_xl.addin.services", "last_failure", [])
            except pythoncom.com_error:
                reason = ""
            if reason and not reason.startswith("internal"):
                raise Refusal(reason) from None
            raise BrokenLink(f"COM server to {name}: {reason or error}. {likely_block()}") from None


def _as_cells(value: Any) -> Any:
    if isinstance(value, list):
        return [[_as_cells(cell) for cell in (row if isinstance(row, list) else [row])] for row in value]
    return float(value) if type(value) is int else value


def _is_held_in_a_job() -> bool:
    """xlwings' DLL starts Python with CREATE_BREAKAWAY_FROM_JOB, which a job object may deny."""
    import win32api
    import win32job

    if not win32job.IsProcessInJob(win32api.GetCurrentProcess(), None):
        return False
    try:
        limits = win32job.QueryInformationJobObject(None, win32job.JobObjectBasicLimitInformation)
    except win32api.error:
        return True
    return not limits["LimitFlags"] & win32job.JOB_OBJECT_LIMIT_BREAKAWAY_OK


@contextlib.contextmanager
def connected(python_folder: Path, dll_folder: Path, command: str | None = None) -> Iterator[Connection]:
    import pythoncom

    path = dll_folder / dll_names()[ctypes.sizeof(ctypes.c_void_p) == 4]
    try:
        activate = ctypes.WinDLL(str(path)).XLPyDLLActivateAuto  # type: ignore[attr-defined]
    except OSError:
        raise BrokenLink(
            f"xlwings' DLL: {path} cannot be loaded. {likely_block() if path.exists() else _MISSING}"
        ) from None
    if not (python_folder / "python.exe").exists():
        raise BrokenLink(f"Python: it is missing from {python_folder}. {_MISSING}")
    line, variant = (command or server_command()).encode("ascii"), ctypes.create_string_buffer(24)
    with contextlib.chdir(python_folder):
        failed = activate(variant, line, 1)
    pointer = ctypes.c_void_p.from_buffer(variant, 8).value or 0
    if failed:
        cause = _IN_A_JOB if _is_held_in_a_job() else likely_block()
        raise BrokenLink(f"DLL to Python's COM server: {ctypes.wstring_at(pointer).splitlines()[0]} {cause}")
    try:
        yield Connection(pythoncom.ObjectFromAddress(pointer, pythoncom.IID_IDispatch))
    finally:
        activate(ctypes.create_string_buffer(24), line, -1)

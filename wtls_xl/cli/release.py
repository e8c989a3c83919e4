"""``wtls-xl release``: from the official downloads to the files that a laboratory is given."""

import argparse
from pathlib import Path

from ..addin.build import checked_addin
from ..errors import Refusal
from ..files.output import require_free, write_files
from ..kit import official
from ..kit.download import NotFetched, default_cache, fetch
from ..kit.manifest import sha256
from ..kit.pack import build_kit, read_python
from ..kit.release import NAMES, release_files
from ..page.build import build_page, read_pyodide
from . import Questions, progress


def run(arguments: argparse.Namespace) -> None:
    inputs = [path for path in (arguments.python, arguments.addin) if path]
    _require_room(arguments.out, arguments.force, inputs)
    _check_given_parts(arguments)
    python, pyodide = _python_and_pyodide(arguments)
    progress("The page")
    page = build_page(pyodide, _indented)
    progress("The kit")
    kit = build_kit(python, arguments.wheels, _indented, arguments.addin, page)
    files = {arguments.out / name: content for name, content in release_files(kit).items()}
    write_files(files, arguments.force, inputs)
    print(*(f"Wrote {path}" for path in files), sep="\n")


def _indented(message: str) -> None:
    progress(f"  {message}")


def _require_room(folder: Path, force: bool, inputs: list[Path]) -> None:
    nearest = next(path for path in (folder, *folder.parents, Path()) if path.exists())
    if not nearest.is_dir():
        raise Refusal("this is a file. Give a folder for --out.", str(nearest))
    for name in NAMES:
        require_free(folder / name, force, inputs)


def _check_given_parts(arguments: argparse.Namespace) -> None:
    """Before the slow part. A Python or Pyodide of the user's own need not be the pinned one, but they are told."""
    if arguments.wheels and not arguments.wheels.is_dir():
        raise Refusal("this is not a folder. Give the folder of the wheels, or no --wheels.", str(arguments.wheels))
    if arguments.python_version and (arguments.python or arguments.python_version not in official.PYTHONS):
        raise Refusal(f"give one of {', '.join(official.PYTHONS)}, and then no --python.", "--python-version")
    if arguments.addin:
        checked_addin(arguments.addin, lambda _: None)  # the kit's builder warns of a missing signature
    if arguments.python:
        read_python(arguments.python)
        if not any(one.is_at(arguments.python) for one in official.PYTHONS.values()):
            progress(f"Warning: {arguments.python} is not the official file of a pinned Python. It is used as it is.")
    if arguments.pyodide:
        parts, _ = read_pyodide(arguments.pyodide)
        for one in official.PYODIDE:
            if sha256(parts.get(one.name, b"")) != one.sha256:
                progress(f"Warning: {one.name} in {arguments.pyodide} is not the official one. It is used as it is.")


def _python_and_pyodide(arguments: argparse.Namespace) -> tuple[Path, Path]:
    cache = arguments.cache or default_cache()
    python = official.PYTHONS[arguments.python_version or official.DEFAULT_PYTHON]
    wanted = [] if arguments.python else [python]
    if not arguments.pyodide:
        wanted += official.PYODIDE
    if wanted:
        progress("The downloads")
        try:
            fetch(wanted, cache, _indented)
        except NotFetched as refusal:
            raise Questions(str(refusal)) from None
    return arguments.python or cache / python.name, arguments.pyodide or cache

"""Runs the ``sh`` and ``python`` blocks of the manual, each page in a new folder with a copy of the examples.

A command must succeed, unless its line ends in ``# exit status N``. A ``text`` block that comes next, under the same
heading, quotes the output: its lines must be printed in that order, spacing aside, and a line ``…`` marks a gap.
"""

import os
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from tests.saved import ROOT
from wtls_xl.cli.arguments import parser, with_negative_values

#: How the commands begin that are never run here. The arguments of our own are still parsed.
NOT_RUN = (
    # They make an environment, download, or are the tests and benchmarks themselves.
    "python -m venv",
    "pip",
    "python -m pip",
    "pytest",
    "python -m tests.benchmarks",
    # They need Windows, or downloads.
    "wtls-xl install",
    "wtls-xl uninstall",
    "wtls-xl kit",
    "wtls-xl page",
    "wtls-xl release",
)
PAGES = {path.name: path.read_text("utf-8") for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def examples_in(page):
    """Each block to run, as its language, its code and the output that is quoted for it."""
    parts = re.findall(r"(?ms)^ *```(\w*)\n(.*?)^ *```$|^#+ ", page)  # a heading gives an empty part
    return [
        (language, code, quoted if following == "text" else "")
        for (language, code), (following, quoted) in zip(parts, [*parts, ("", "")][1:], strict=True)
        if language in ("sh", "python")
    ]


def commands_in(code):
    """Each command's words, with the program by its plain name, and the exit status that it should have."""
    for line in code.replace("\\\n", " ").splitlines():
        stated = re.search(r"# exit status (\d+)$", line)
        for command in line.split(" && "):
            if words := shlex.split(command, comments=True):
                program = Path(words[0]).name.replace("python3", "python")
                words = ["wtls-xl", *words[3:]] if words[1:3] == ["-m", "wtls_xl"] else [program, *words[1:]]
                yield words, int(stated[1]) if stated else 0


def is_run(words):
    return not " ".join(words).startswith(NOT_RUN)


def shows(printed, quoted):
    def lines(text):
        return "".join(f"\n{' '.join(line.split())}" for line in text.splitlines() if line.strip())

    pattern = "(?s:\n.*)?".join(map(re.escape, lines(quoted).split("\n…")))
    return bool(re.search(pattern + "\n", lines(printed) + "\n"))


@pytest.fixture
def shell(cli, capsys, tmp_path, monkeypatch):
    """Runs one command of the manual, and gives what it printed. It knows only wtls-xl and the scripts of docs/."""
    for folder in ("examples", "workbook_templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)

    def run(words, expected):
        match words:
            case ["wtls-xl", *arguments] if is_run(words):
                status, out, err = cli(*arguments)
                assert status == expected, f"{shlex.join(words)}\n{err}"
                return (out + err).replace(os.sep, "/")
            case ["wtls-xl", *arguments]:
                parser().parse_args(with_negative_values(arguments))
            case ["python", script, ">", target] if script.startswith("docs/"):
                runpy.run_path(str(ROOT / script), run_name="__main__")
                assert capsys.readouterr().out == (ROOT / target).read_text("utf-8")
            case _:
                assert not is_run(words), f"{shlex.join(words)}: teach this test to run it, or add it to NOT_RUN"
        return ""

    return run


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if examples_in(page)])
def test_a_page_does_what_it_says(name, shell, capsys):
    names = {}
    for language, code, quoted in examples_in(PAGES[name]):
        if language == "python":
            exec(code, names)
            printed = capsys.readouterr().out
        else:
            printed = "".join(shell(*command) for command in commands_in(code))
        assert not quoted or shows(printed, quoted), f"{code}\nis said to print\n{quoted}\nbut prints\n{printed}"


def test_no_command_escapes_in_a_block_of_another_kind():
    for name, page in PAGES.items():
        for language, code in re.findall(r"(?ms)^ *```(\w*)\n(.*?)^ *```$", page):
            assert language in ("sh", "python", "text") or not re.search(r"(?m)^ *(wtls-xl|import) ", code), name


@pytest.mark.parametrize(
    ("quoted", "found"),
    [
        ("a 1\nb   2", True),
        ("a 1\n…\nc 3.5", True),
        ("a 1\nc 3.5", False),
        ("b 2\n…\na 1", False),
        ("c 3", False),
        ("a\n…\nc 3.5", False),
    ],
)
def test_a_quotation_is_whole_lines_in_their_order(quoted, found):
    assert shows("  a  1\n\n  b  2\n  c  3.5\n", quoted) is found

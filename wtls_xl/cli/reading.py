"""The job of a data file. Its open questions are asked in a terminal, and else refused all at once."""

import argparse
import sys
from dataclasses import fields, replace
from pathlib import Path

from ..calibration.evaluation import evaluate
from ..cells.entries import settings_in, terms_in
from ..certificate.details import Details
from ..errors import Refusal
from ..files.job import Request
from ..files.opening.sources import split_source
from ..files.options import ReadOptions
from ..files.questions import LISTS, Answer, Question, Unsettled, as_options, flag, listing, merged, quoted
from ..jobfile.opening import Opened, open_job
from ..report.text import aligned
from . import Questions, progress

_LARGE = 2_000_000  # bytes: reading more takes some seconds


def job_of(arguments: argparse.Namespace, file: Path, details: Details) -> Opened:
    options = ReadOptions(**{field.name: getattr(arguments, field.name) for field in fields(ReadOptions)})
    request = Request(
        options,
        settings_in(vars(arguments)),
        arguments.budget,
        arguments.samples,
        arguments.as_found,
        arguments.reference,
        arguments.unconfirmed,
    )
    details = replace(details, own={**details.own, **terms_in({"table": arguments.table})})
    if file.is_file() and file.stat().st_size > _LARGE / (1 if file.suffix.lower() in (".csv", ".txt") else 3):
        progress(f"Reading {file} ...")
    given: Answer = {}
    shown: list[list[str]] = []
    while True:
        try:
            job = open_job(file, request.answered(given), details)
        except Unsettled as unsettled:
            if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
                raise Questions(_refusal(arguments, file, request, unsettled)) from None
            if (columns := listing(unsettled.doubts.columns)) and columns != shown:
                progress("\n".join(["", *aligned(shown := columns, str.ljust)]))
            answer = _asked(unsettled.doubts.questions[0])
            if answer is None or answer.items() <= given.items():
                raise Questions(_refusal(arguments, file, request, unsettled)) from None
            given = merged(given, answer)
        else:
            if given:
                progress(f"Next time: {_command(arguments, file, given)}\n")
            return job


def input_files(arguments: argparse.Namespace, *files: Path) -> list[Path]:
    """All that a command reads, none of which it may write over."""
    names = ("cov", "cov_x", "cov_y", "rho_matrix", "budget", "samples", "as_found", "reference")
    return [*files, *(split_source(source)[0] for name in names if (source := getattr(arguments, name)))]


def _asked(question: Question) -> Answer | None:
    """Give None if the user gives up. No answer is a default: a guess must not be confirmed by habit."""
    choices, _, request = question.as_a_prompt().rpartition("\n")
    progress(f"\n{choices}")
    while True:
        print(f"{request}; or q if none is right: ", end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline()
        if not line or line.strip().lower() == "q":
            return None
        if answer := question.answer_to(line):
            return answer


def _refusal(arguments: argparse.Namespace, file: Path, request: Request, unsettled: Unsettled) -> str:
    """List each question with the options that answer it. A whole command follows only if each answer is plain."""
    questions, given, fault = _followed(file, request, unsettled)
    count = "a question" if len(questions) == 1 else f"{len(questions)} questions"
    lines = [f"{file} leaves {count} open."]
    if columns := listing(unsettled.doubts.columns):
        lines = [f"{lines[0]} The columns begin:", *aligned(columns, str.ljust)]
    for number, question in enumerate(questions, 1):
        lines.append(f"{number}. {question.text}")
        lines += [f"     {text}: {as_options(answer)}" for text, answer in question.answers.items()]
    if fault:
        return "\n".join([*lines, f"Even with the first answer to each, it cannot be used: {fault}"])
    if not all(question.is_plain for question in questions):
        return "\n".join(
            [*lines, "Add the options of your answer to the command. In a terminal you are asked instead."]
        )
    lines.append("The one plausible reading takes the first answer to each. Check it, then leave out --unconfirmed:")
    return "\n".join([*lines, _command(arguments, file, given) + " --unconfirmed" * (not arguments.unconfirmed)])


def _followed(file: Path, request: Request, unsettled: Unsettled) -> tuple[list[Question], Answer, Refusal | None]:
    """Try the plain answers. Give all the questions that have come up, those answers, and any fault that is left."""
    questions, given = list(unsettled.doubts.questions), dict[str, str | None]()
    fresh, fault = questions, unsettled.fault
    while fresh and all(question.is_plain for question in fresh):
        for question in fresh:
            given = merged(given, question.first)
        fresh, fault = [], None
        try:
            evaluate(open_job(file, request.answered(given)).job)
        except Unsettled as more:
            fresh = [question for question in more.doubts.questions if question not in questions]
            questions, fault = questions + fresh, more.fault if fresh else more
        except Refusal as refusal:
            fault = refusal
    return questions, given, fault


def _command(arguments: argparse.Namespace, file: Path, given: Answer) -> str:
    """The command as it was typed, for this file alone, with these options in place of any of the same name."""
    replaced, others = (
        {flag(name) for name in given if name not in LISTS},
        set(getattr(arguments, "files", [])) - {file},
    )
    words, skip = ["wtls-xl"], False
    for word in arguments.argv:
        if not skip and word.split("=")[0] not in replaced and Path(word) not in others:
            words.append(word)
        skip = word in replaced
    for name, value in given.items():
        if value is not None:
            words += [f"{flag(name)}={value}"] if value.startswith("-") else [flag(name), value]
    return " ".join(map(quoted, words))

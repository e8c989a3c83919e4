"""What the page asks of Python. A request is JSON with the whole document, so no answer rests on an older one.

A file is ``{"name": …, "text": …}``, or has ``"base64"``.
"""

import base64
import contextlib
import json
import re
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..calibration.evaluation import evaluate
from ..calibration.result import Result
from ..certificate.details import Details, picture
from ..errors import Refusal
from ..files.finding.headers import Header
from ..files.job import Request
from ..files.options import ReadOptions
from ..files.questions import Answer, Doubts, Unsettled, listing, merged
from ..jobfile.stored import Stored
from ..jobfile.writing import cells_of
from ..reference import EXAMPLES
from ..reference.jobs import JOBS, example_job
from . import importing, messages, typed, view
from .document import Reading, cells_of_document
from .readings import Json, is_blank

_latest: dict[int, Result] = {}  # the last result, under the number of the edit that it is of


def handle(text: str) -> str:
    request = json.loads(text)
    with contextlib.ExitStack() as stack, np.errstate(all="ignore"):
        if request["action"] not in ("evaluate", "show"):  # those follow each edit, and touch no file
            stack.enter_context(contextlib.chdir(stack.enter_context(tempfile.TemporaryDirectory())))
        try:
            answer = _ACTIONS[request["action"]](request)
        except Refusal as refusal:
            answer = {"refusal": messages.of_a_refusal(refusal, request.get("place", "readings"))}
        except Exception as error:
            answer = {"refusal": messages.of_a_refusal(Refusal(f"internal error, please report it: {error!r}"))}
    return json.dumps(answer)


def _questions(doubts: Doubts, given: Answer) -> list[Json]:
    """Each answer includes those that were ``given`` before it."""
    return [
        {"text": messages.said(one.text), "answers": [(text, merged(given, own)) for text, own in one.answers.items()]}
        for one in doubts.questions
    ]


def _evaluate(request: Json) -> Json:
    """Only the verdict and the messages, so that they show at once."""
    document, answer = request["document"] | {"stored": None}, dict[str, object]()
    reading = Reading(document)
    _latest.clear()
    try:
        result = _latest[request["edit"]] = evaluate(reading.opened().job)
        warnings = [messages.of_a_warning(one, document["budget"]["rows"]) for one in result.findings]
        answer = {"verdict": view.verdict_of(result), "warnings": warnings}
    except Unsettled:
        given = {name: document[name].get("answers", {}) for name in reading.doubts}
        answer = {"questions": {name: _questions(doubts, given[name]) for name, doubts in reading.doubts.items()}}
    except Refusal as refusal:
        answer = {"refusal": messages.of_a_refusal(refusal)}
    return answer | {"roles": reading.roles}


def _show(request: Json) -> Json:
    result = _latest.get(request["edit"])
    return view.details_of_result(result, request["point"]) if result else {}


def _stored(file: Json) -> Path:
    path = Path(re.sub(r"[/\\!\0]", "-", file.get("name") or "pasted.tsv").lstrip(".") or "file")
    path.write_bytes(base64.b64decode(file["base64"]) if "base64" in file else file["text"].encode("utf-8", "replace"))
    return path


def _take(request: Json) -> Json:
    """A file, for the grid that is its ``place``. A job's workbook gives a whole document."""
    path, place, doubts = _stored(request["file"]), request["place"], Doubts()
    options = ReadOptions(sep=None if "name" in request["file"] else "tab" if "\t" in request["file"]["text"] else None)
    given = request.get("answers", {})
    answered, units = Request(options, budget=str(path)).answered(given), _units(request)
    options = answered.options
    try:
        if place == "readings" and (stored := Stored.of(path.read_bytes())):
            return {"document": typed.as_typed(stored) | {"name": path.stem, "stored": request["file"]["base64"]}}
        if place == "logo":
            return {"parts": {"logo": base64.b64encode(picture(path)).decode()}}
        if place == "details":
            parts, note = importing.details_in(path, request["name"])
            return {"parts": parts, "note": note}
        grid, note = {
            "budget": lambda: importing.budget_of(str(answered.budget), options, doubts, units),
            "standard": lambda: importing.standard_of(path, options),
            "samples": lambda: importing.samples_of(path, options, units[1]),
        }.get(place, lambda: importing.readings_of(path, options, doubts))()
    except Unsettled as open_:
        note = messages.said(str(open_.fault)) if open_.fault else ""
        return {"questions": _questions(doubts, given), "columns": listing(doubts.columns), "note": note}
    except Refusal as refusal:  # its rows are the file's, and not the grid's
        return {"refusal": {"place": place, "text": messages.said(str(refusal)), "cells": [], "kind": "bad"}}
    return {"grid": grid, "note": messages.said(note) if note else ""}


def _units(request: Json) -> list[str]:
    """Of the reference and of the readings, from their headers."""
    return [Header.read(head).unit for head in request.get("heads", ["", ""])]


def _example(request: Json) -> Json:
    if (name := request["name"]) in JOBS:
        return {"document": importing.document_of(cells_of(example_job(name), Details()), None) | {"name": name}}
    grid = importing.readings_of(EXAMPLES / f"{name}.csv", ReadOptions(), Doubts())[0]
    return {"document": {"readings": grid, "name": name}}


def _file(name: str, content: bytes, note: str = "") -> Json:
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "-", name).lstrip(". ")
    return {"file": {"name": name, "base64": base64.b64encode(content).decode()}, "note": note}


def _name(document: Json) -> str:
    return document["entries"].get("number", "").strip()[:100] or document.get("name") or "job"


def _save(request: Json) -> Json:
    """Whatever state the job is in. The note says what only the page will show of it."""
    document, name = request["document"], f"{_name(request['document'])}.xlsx"
    if stored := document.get("stored"):
        return _file(name, base64.b64decode(stored))
    try:
        content, missing = _finished(document)
    except Refusal:
        content, missing = _unfinished(document)
    note = f"Saved. This page will open it all again, but Excel will not show {', '.join(missing)}."
    return _file(name, typed.with_typed(content, document), note if missing else "")


def _finished(document: Json) -> tuple[bytes, list[str]]:
    """The workbook, and what its sheets lack."""
    from ..templates.outputs import results_book

    reading = Reading(document)
    opened = reading.opened()
    result = evaluate(opened.job)
    missing = ["the incomplete rows"] if any(one.kind == "skipped" for one in result.findings) else []
    return results_book(opened, result, values_only=False), missing + _unused_columns(reading)


def _unfinished(document: Json) -> tuple[bytes, list[str]]:
    from ..templates.outputs import unfinished_book

    reading, cells = Reading(document), replace(cells_of_document(document), anchors={})
    logo = base64.b64decode(document.get("logo", "")) or None
    try:
        return unfinished_book(cells, reading.measured(cells), logo), _unused_columns(reading)
    except Refusal:
        is_empty = is_blank(document["readings"]) and is_blank(document["found"])
        return unfinished_book(cells, None, logo), [] if is_empty else ["the readings"]


def _unused_columns(reading: Reading) -> list[str]:
    heads, *rows = reading.document["readings"]["rows"]
    filled = {index for row in rows for index, cell in enumerate(row) if cell}
    return [
        f'the column "{head}"'
        for index, (head, role) in enumerate(zip(heads, reading.roles["readings"], strict=False))
        if not role and index in filled and "unit" not in head
    ]


def _download(request: Json) -> Json:
    from ..report.data import as_json
    from ..templates.outputs import issue, results_book

    kind, name, opened = request["kind"], _name(request["document"]), Reading(request["document"]).opened()
    if kind == "json":
        return _file(f"{name}.json", json.dumps(as_json(evaluate(opened.job)), indent=2).encode())
    if kind == "results":
        return _file(f"{name}-results.xlsx", results_book(opened, evaluate(opened.job), values_only=True))
    issued = issue(opened)
    missing = ", ".join(issued.details.language.words[key] for key in issued.details.missing)
    notes = (
        [f"It is a DRAFT. {issued.result.problem} {missing and f'Fill in: {missing}.'}".strip()] if issued.draft else []
    )
    note = "\n".join([*notes, *(messages.said(f"Warning: {warning}") for warning in issued.warnings)])
    if kind == "preview":
        return {"blocks": view.preview_of(issued.statement.blocks), "note": note}
    return (
        _file(f"{name}.pdf", issued.pdf(), note)
        if kind == "pdf"
        else _file(f"{name}-certificate.xlsx", issued.workbook(), note)
    )


def _selftest(_: Json) -> Json:
    from ..addin.selftest import run_selftest

    outcome = run_selftest(Path(), None)
    return _file(outcome.record.name, outcome.record.read_bytes(), outcome.verdict)


_ACTIONS: dict[str, Callable[[Json], Json]] = {
    "evaluate": _evaluate,
    "show": _show,
    "take": _take,
    "example": _example,
    "save": _save,
    "download": _download,
    "selftest": _selftest,
}

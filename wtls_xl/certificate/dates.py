"""A certificate's dates. They may be written in any way, but what is written as a date must be one."""

import calendar
import datetime
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ..cells.grid import EXCEL_EPOCH
from ..errors import Refusal
from .wording import FIELDS

_MONTHS = (
    "jan|ene feb|fév|fev mar|mär apr|avr|abr may|mai jun|juin jul|juil aug|aoû|ago sep oct|okt nov dec|dez|déc|dic"
)
_YEAR_FIRST = re.compile(r"(?<![\d.])(\d{4})([-./]?)(\d{1,3})\2(\d{1,3})(?!\d)")
_YEAR_LAST = re.compile(r"(?<![\d./-])(\d{1,3})([-./]) ?(\d{1,3})\2 ?(\d{4}|\d{2})(?![\d./-])")
_NAMED = re.compile(
    r"(?<!\d)(?:(\d{1,2})(?:\.|st|nd|rd|th|er| de)?(?: of)?[ /-]?)?([^\W\d]{3,})\.?,?[ /-]?"
    r"(?:(\d{1,2})(?:st|nd|rd|th)?(?:, ?|[ /-]))?(?:de )?(\d{4}|\d{2})(?!\d)"
)
_IN_ORDER = ("date_received", "date_calibrated", "date_issued")
_LAST_SERIAL = 2_958_465  # Excel's number for 9999-12-31


def require_dates(fields: Mapping[str, Any]) -> None:
    for key, value in fields.items():
        if (key in FIELDS and FIELDS[key].is_date) or str(key).endswith("valid_until"):
            require_date(value, key)


def out_of_order(fields: Mapping[str, Any], standards: Sequence[Sequence[Any]]) -> list[str]:
    """Give warnings. Dates such as 03/04/2026 may have the day or the month first, but all have the same."""
    given = {key: fields.get(key) for key in _IN_ORDER} | {f'the validity of "{row[0]}"': row[-1] for row in standards}
    unread = [
        f'{name} ("{value}") cannot be read as a date, and so is not checked. Write it as YYYY-MM-DD'
        for name, value in given.items()
        if re.search(r"\d", str(value)) and not _span(value, True)
    ]
    return unread + min((_out_of_order(fields, standards, is_day_first) for is_day_first in (True, False)), key=len)


def _out_of_order(fields: Mapping[str, Any], standards: Sequence[Sequence[Any]], is_day_first: bool) -> list[str]:
    spans = {key: span for key in _IN_ORDER if (span := _span(fields.get(key), is_day_first))}
    found = [
        f"{later} ({spans[later].last}) is before {earlier} ({spans[earlier].begins}). Check the dates"
        for earlier, later in pairwise(spans)
        if spans[later].last < spans[earlier].begins
    ]
    calibrated = spans.get("date_calibrated")
    for name, *_, until in standards:
        if calibrated and (valid := _span(until, is_day_first)) and valid.last < calibrated.begins:
            found.append(
                f'the standard "{name}" was valid until {valid.last}, which is before the calibration. Check it'
            )
    return found


class _Span(NamedTuple):
    """The last date in a text may be a whole month or year, which ``begins`` before its ``last`` day."""

    begins: datetime.date
    last: datetime.date


def _span(value: Any, is_day_first: bool) -> _Span | None:
    if isinstance(value, int | float) and value > 9999:
        value = (EXCEL_EPOCH + datetime.timedelta(value)).date()
    if isinstance(value, datetime.date):
        return _Span(value, value)
    days = [[day for way in ways if (day := _day(*way))] for ways in _readings(str(value), is_day_first)]
    if days and all(days):
        return _Span(last := max(ways[0] for ways in days), last)
    return _month_or_year(str(value).strip())


def _month_or_year(text: str) -> _Span | None:
    """Read such as 03/2026, 2026-03, March 2026 or 2026."""
    parts = re.findall(r"\d+|[^\W\d]{3,}", text)
    years = [int(part) for part in parts if re.fullmatch(r"(19|20)\d\d", part)]
    months = [_month(part) for part in parts if not re.fullmatch(r"\d{4}", part)]
    if len(years) != 1 or len(months) > 1 or not all(months):
        return None
    first, last = (months[0], months[0]) if months else (1, 12)
    return _Span(
        datetime.date(years[0], first, 1), datetime.date(years[0], last, calendar.monthrange(years[0], last)[1])
    )


def _month(text: str) -> int:
    """Give a month's number, or 0."""
    if text.isdecimal():
        return int(text) if int(text) <= 12 else 0
    return next((number for number, one in enumerate(_MONTHS.split(), 1) if re.match(one, text.casefold())), 0)


def require_date(value: Any, key: str) -> None:
    if not _may_be_a_date(value):
        shown = f"{value:.15g}" if isinstance(value, float) else value
        raise Refusal(f'"{shown}" is no date. Write it as YYYY-MM-DD, with a day that exists.', key)


def _may_be_a_date(value: Any) -> bool:
    if isinstance(value, int | float):
        return 0 <= value <= _LAST_SERIAL
    if not isinstance(value, str):
        return True
    return all(any(_day(*way) for way in ways) for ways in _readings(value, True))


def _readings(text: str, is_day_first: bool) -> list[list[tuple[str, str, str]]]:
    """For each date in the text, give the ways to read it as year, month and day. The likeliest is first."""
    readings = []
    for found in _YEAR_FIRST.finditer(text):
        if found[2] or len(found[0]) == 8:
            digits = found[3] + found[4]
            readings.append([(found[1], found[3], found[4]) if found[2] else (found[1], digits[:2], digits[2:])])
    for one, mark, other, year in _YEAR_LAST.findall(text):
        ways = [(_whole(year), other, one), *([] if mark == "." else [(_whole(year), one, other)])]
        readings.append(ways[:: 1 if is_day_first else -1] + ([(_whole(one), other, year)] if len(year) == 2 else []))
    for before, name, after, year in _NAMED.findall(text):
        if _month(name) and (before or after):
            readings.append([(_whole(year), str(_month(name)), before or after)])
    return readings


def _whole(year: str) -> str:
    return year if len(year) == 4 else f"20{year}"


def _day(year: str, month: str, day: str) -> datetime.date | None:
    try:
        return datetime.date(int(year), int(month), int(day)) if int(year) > 1900 else None
    except ValueError:
        return None

"""The chart of the errors, drawn in lines. It reads in black and white: its parts differ in more than colour."""

from typing import Any

import numpy as np
from reportlab.platypus import Flowable

from ..certificate.axes import Axis
from ..certificate.blocks import SECOND, Chart
from ..sheets.styles import BAD, INK, MUTED, RULE
from .text import REGULAR, in_a_line, shown, width_of

_SIZE, _PLOT, _TIGHT_PLOT = 8.5, 135.0, 90.0


class ErrorChart(Flowable):  # type: ignore[misc]
    def __init__(self, chart: Chart, room: float, accent: str, mark: str, is_tight: bool) -> None:
        super().__init__()
        self.plot = _TIGHT_PLOT if is_tight else _PLOT
        self.chart, self.accent, self.mark, self.width = chart, accent, mark, room
        kinds = zip(chart.names._fields, chart.names, strict=True)
        self.named = {kind: in_a_line(name) for kind, name in kinds if name and (kind != "failed" or chart.failed)}
        self.legend: list[list[str]] = [[]]
        for kind in self.named:
            if sum(map(self._key_width, [*self.legend[-1], kind])) > room:
                self.legend.append([])
            self.legend[-1].append(kind)
        self.bottom = 30.0 + 12 * len(self.legend)
        self.height, self.spaceAfter = self.bottom + self.plot + 8, 6

    def _key_width(self, kind: str) -> float:
        return 34 + width_of(self.named[kind], _SIZE)

    def draw(self) -> None:
        canvas, (x, y, expanded), lines = self.canv, self.chart.points.T, self.chart.lines
        drawn = {
            kind: lines[:, columns] for kind, columns in (("curve", [1]), ("corridor", [2, 3]), ("limits", [4, 5]))
        }
        drawn = {kind: values for kind, values in drawn.items() if kind in self.named}
        marks = np.reshape(self.chart.marks, (-1, 2))
        if len(marks):
            del drawn["limits"]
        heights = [y - expanded, y + expanded, marks[:, 1], *(one.ravel() for one in drawn.values())]
        up = Axis(heights, self.bottom, self.bottom + self.plot)
        titles = shown(self.chart.y_title).split(SECOND)
        left = 11 * len(titles) + 10 + max(width_of(text, _SIZE) for _, text in up.ticks(self.mark))
        across = Axis([x], left, self.width - 12)
        self._axes(across, up, titles)
        along = across(lines[:, 0])
        if "corridor" in drawn:
            edges = zip([*along, *along[::-1]], [*up(lines[:, 2]), *up(lines[::-1, 3])], strict=True)
            self._path(list(edges), "corridor")
        for kind in ("curve", "limits"):
            for column in drawn.get(kind, np.empty((0, 0))).T:
                self._path(list(zip(along, up(column), strict=True)), kind)
        for at, limit in zip(across(marks[:, 0]), up(marks[:, 1]), strict=True):
            self._path([(at - 8.5, limit), (at + 8.5, limit)], "limits")
        for index, (at, middle, low, high) in enumerate(
            zip(across(x), up(y), up(y - expanded), up(y + expanded), strict=True)
        ):
            self._point(at, middle, low, high, index in self.chart.failed, len(x) > 60)
        canvas.setFillColor(INK)
        self._legend()

    def _axes(self, across: Axis, up: Axis, titles: list[str]) -> None:
        canvas = self.canv
        canvas.setFont(REGULAR, _SIZE)
        canvas.setFillColor(INK)
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.3)
        ticks = across.numbers() if self.chart.is_numbered else across.ticks(self.mark)
        is_crowded = sum(width_of(text, _SIZE) + 12 for _, text in ticks) > across.end - across.start
        for index, (place, text) in enumerate(ticks):
            canvas.line(place, up.start, place, up.end)
            half = width_of(text, _SIZE) / 2
            if place + half <= self.width and not (is_crowded and index % 2):
                canvas.drawCentredString(place, up.start - 11, text)
        for place, text in up.ticks(self.mark):
            canvas.line(across.start, place, across.end, place)
            canvas.drawRightString(across.start - 4, place - 3, text)
        canvas.setStrokeColor(MUTED)
        canvas.rect(across.start, up.start, across.end - across.start, self.plot)
        title = shown(self.chart.x_title).replace(SECOND, "   ·   ")
        canvas.drawCentredString((across.start + across.end) / 2, up.start - 23, title)
        canvas.saveState()
        canvas.rotate(90)
        for index, title in enumerate(titles):
            length = min(width_of(title, _SIZE), self.plot + 36)  # a long one reaches down beside the legend
            canvas.setFont(REGULAR, _SIZE * length / max(width_of(title, _SIZE), 1))
            canvas.drawCentredString(min(up.start + self.plot / 2, up.end + 6 - length / 2), -8 - 11 * index, title)
        canvas.restoreState()

    def _path(self, corners: list[tuple[float, float]], kind: str) -> None:
        canvas, path = self.canv, self.canv.beginPath()
        path.moveTo(*corners[0])
        for corner in corners[1:]:
            path.lineTo(*corner)
        canvas.saveState()
        canvas.setStrokeColor(BAD if kind == "limits" else self.accent)
        canvas.setFillColor(self.accent, alpha=0.16)
        canvas.setLineWidth(0.9)
        canvas.setDash([4, 2.5] if kind == "limits" else [])
        canvas.drawPath(path, stroke=kind != "corridor", fill=kind == "corridor")
        canvas.restoreState()

    def _point(self, x: float, y: float, low: float, high: float, has_failed: bool, is_crowded: bool = False) -> None:
        canvas: Any = self.canv
        canvas.setStrokeColor(INK)
        canvas.setLineWidth(0.3 if is_crowded else 0.6)
        caps = [] if is_crowded else [(x - 2, end, x + 2, end) for end in (low, high)]
        canvas.lines([(x, low, x, high), *caps])
        canvas.setFillColor("#FFFFFF" if has_failed else INK)
        if has_failed:
            canvas.setLineWidth(1)
            canvas.rect(x - 2.5, y - 2.5, 5, 5, fill=1)
        else:
            canvas.circle(x, y, 1.1 if is_crowded else 1.9, stroke=0, fill=1)

    def _legend(self) -> None:
        for row, kinds in enumerate(reversed(self.legend)):
            x, y = (self.width - sum(map(self._key_width, kinds))) / 2, 5 + 12 * row
            for kind in kinds:
                if kind in ("points", "failed"):
                    self._point(x + 9, y, y - 4, y + 4, kind == "failed")
                elif kind == "corridor":
                    self._path([(x, y - 3), (x + 18, y - 3), (x + 18, y + 3), (x, y + 3)], kind)
                else:
                    self._path([(x, y), (x + 18, y)], kind)
                self.canv.setFillColor(INK)
                self.canv.drawString(x + 22, y - 3, self.named[kind])
                x += self._key_width(kind)

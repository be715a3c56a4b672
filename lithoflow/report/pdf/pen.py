"""Lines, areas and text on the pages of a PDF. Positions are in points, from the top left."""

import io
import unicodedata
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont
from reportlab.pdfgen.canvas import Canvas

from lithoflow.report.colours import INK
from lithoflow.science.arrays import Array

rl_config.useA85 = False  # it makes files a quarter larger, and is slow

# What Linux, Windows and macOS have for other alphabets than the Latin.
_SYSTEM_FONTS = (
    *("DejaVuSans.ttf", "arial.ttf", "Arial Unicode.ttf", "msyh.ttc", "malgun.ttf"),
    *("DroidSansFallbackFull.ttf", "wqy-microhei.ttc"),
)
_MOST_SQUEEZE = 1.3


class Pen:
    """A PDF that is being drawn."""

    def __init__(self, width: float, height: float, title: str, creator: str) -> None:
        self._file, self._height = io.BytesIO(), height
        self.canvas = Canvas(self._file, (width, height))
        self.canvas.setTitle(title)
        self.canvas.setCreator(creator)
        self.canvas.setViewerPreference("PrintScaling", "None")
        self.unprintable: dict[str, None] = {}
        """The texts in which some letters were written as their Unicode numbers."""

    def line(self, x: Any, y: Any, colour: str, width: float = 0.4, dash: bool = False) -> None:
        """Join points."""
        self.canvas.setStrokeColor(_colour(colour))
        self.canvas.setLineWidth(width)
        self.canvas.setLineJoin(1)
        self.canvas.setDash([2, 1.5] if dash else [])
        self.canvas.addLiteral(f"{self._path(x, y)} S")

    def area(self, x: Any, y: Any, colour: str) -> None:
        """Fill a polygon."""
        self.canvas.setFillColor(_colour(colour))
        self.canvas.addLiteral(f"{self._path(x, y)} f")

    def box(self, left: float, right: float, top: float, base: float, fill: str = "") -> None:
        """Fill a rectangle or, without a colour, outline it."""
        x, y = [left, right, right, left, left], [top, top, base, base, top]
        if fill:
            self.area(x, y, fill)
        else:
            self.line(x, y, INK)

    def dot(self, x: float, y: float, colour: str) -> None:
        """Mark a point."""
        self.canvas.setFillColor(_colour(colour))
        self.canvas.circle(x, self._height - y, 1.3, stroke=0, fill=1)

    def clip(self, left: float, right: float, top: float, base: float) -> None:
        """Draw only within a rectangle, until the canvas's state is restored."""
        self.canvas.saveState()
        self.canvas.addLiteral(
            f"{self._path([left, right, right, left], [top, top, base, base])} W n"
        )

    def write(
        self,
        text: str,
        x: float,
        y: float,
        size: float = 7,
        *,
        colour: str = INK,
        align: float = 0.5,
        room: float = np.inf,
        bold: bool = False,
        upright: bool = False,
    ) -> None:
        """Text centred on ``y``. ``align`` is the share of it that lies before ``x``."""
        text, font = self._printable(text, bold)
        while len(text) > 1 and pdfmetrics.stringWidth(text, font, size) > _MOST_SQUEEZE * room:
            text = f"{text[:-2]}\N{HORIZONTAL ELLIPSIS}"
        length = pdfmetrics.stringWidth(text, font, size)
        self.canvas.saveState()
        self.canvas.translate(x, self._height - y)
        self.canvas.rotate(90 if upright else 0)
        self.canvas.scale(room / length if length > room else 1, 1)
        self.canvas.setFont(font, size)
        self.canvas.setFillColor(_colour(colour))
        self.canvas.drawString(-align * length, -0.35 * size, text)
        self.canvas.restoreState()

    def finish(self) -> bytes:
        """The file."""
        self.canvas.save()
        return self._file.getvalue()

    def _path(self, x: Any, y: Any) -> str:
        """ReportLab's own paths take a call for each point, which is too slow for logs."""
        points: Array = np.column_stack([x, self._height - np.asarray(y)])
        return ("%.2f %.2f m" + " %.2f %.2f l" * (len(points) - 1)) % tuple(points.ravel().tolist())

    def _printable(self, given: str, bold: bool) -> tuple[str, str]:
        text = " ".join(unicodedata.normalize("NFC", given).replace("Ω·m", "ohm.m").split())
        latin = "Helvetica-Bold" if bold else "Helvetica"
        if not (foreign := {letter for letter in text if not letter.encode("cp1252", "ignore")}):
            return text, latin
        # Scripts that run leftward, or that join their letters, would come out wrong.
        if not any(unicodedata.bidirectional(letter) in ("R", "AL", "NSM") for letter in foreign):
            for file in _SYSTEM_FONTS:
                if {*map(ord, text)} <= _letters_in(file):
                    return text, file
        self.unprintable[given] = None
        return "".join(f"[U+{ord(c):04X}]" if c in foreign else c for c in text), latin


@cache
def _letters_in(file: str) -> set[int]:
    """Register a font under its file's name, if this machine has it."""
    with suppress(TTFError, OSError):
        pdfmetrics.registerFont(font := TTFont(file, file))
        return set(font.face.charToGlyph)
    return set()


@cache
def _colour(code: str) -> Any:
    return HexColor(code.ljust(len("#rrggbbaa"), "f"), hasAlpha=True)

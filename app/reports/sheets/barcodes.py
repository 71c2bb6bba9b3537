"""Parts' ids as QR codes. Code 128 cannot hold a µ in a way that scanners agree on, nor a long id on a page."""

import re
from functools import lru_cache

import segno
from markupsafe import Markup

from app.reports.markup import tag

MODULE_MM = 0.42
"""Five dots of a 300 dpi printer."""
QUIET_MODULES = 4


class Barcodes:
    """For one page, on which each code is drawn once and then referred to."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}

    def of(self, text: str) -> Markup:
        modules, outline = _outline(text)
        if text in self._names:
            drawing = tag("use", href=f"#{self._names[text]}")
        else:
            self._names[text] = f"barcode-{len(self._names)}"
            drawing = tag("path", d=outline, id=self._names[text])
        side = modules + 2 * QUIET_MODULES
        box = f"{-QUIET_MODULES} {-QUIET_MODULES} {side} {side}"
        return tag("svg", drawing, viewBox=box, width=f"{side * MODULE_MM:.2f}mm", class_="barcode", aria_hidden="true")


@lru_cache(maxsize=8192)
def _outline(text: str) -> tuple[int, str]:
    """The modules on a side, and an SVG path. Without the ECI mark, scanners guess what is not ASCII, and wrongly."""
    marked = {} if text.isascii() else {"mode": "byte", "encoding": "utf-8", "eci": True}
    matrix = segno.make_qr(text, error="m", **marked).matrix  # type: ignore[arg-type]
    dark = ((y, run) for y, row in enumerate(matrix) for run in re.finditer(b"\1+", row))
    return len(matrix), "".join(f"M{run.start()} {y}h{len(run[0])}v1H{run.start()}z" for y, run in dark)

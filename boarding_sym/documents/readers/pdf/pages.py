"""The glyphs and rules of each page, in the order of printing.

pdfminer gives their fonts, codes and places, and PDFium the extent of each glyph's ink.
"""

import ctypes
import io
import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from typing import Any, NamedTuple

import pypdfium2
from pdfminer.pdfdevice import PDFDevice
from pdfminer.pdfdocument import PDFDocument
from pdfminer.pdffont import PDFFont
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.pdftypes import list_value, resolve1, stream_value
from pdfminer.psparser import literal_name
from pdfminer.utils import MATRIX_IDENTITY, apply_matrix_pt, apply_matrix_rect, mult_matrix
from pypdfium2 import raw

from boarding_sym.documents.readers.pdf.boxes import AXIS_HEIGHT, Box
from boarding_sym.documents.readers.pdf.fonts import Font
from boarding_sym.documents.readers.pdf.symbols import Kind
from boarding_sym.errors import InputError

MAX_PAGES = 2000
MAX_RULE_THICKNESS = 1.6
MAX_TURNED_GLYPH = 12
_DAMAGED = "the PDF is damaged: download it again, or save a new copy from a viewer"
_INVISIBLE = (3, 7)  # modes of rendering, in which OCR programs lay their text over a scan
_USUAL_INK = (0.0, 0.0, 0.0, 0.7)
_GROWING = (Kind.OPENER, Kind.CLOSER, Kind.BAR, Kind.UNKNOWN)


class Page(NamedTuple):
    number: int
    boxes: list[Box]


class _Placed(NamedTuple):
    box: Box
    font: Font
    code: int


def read_pages(data: bytes) -> Iterator[Page]:
    """Raises InputError for a file that is encrypted, damaged or too long."""
    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    try:
        rendered = pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError("the PDF is encrypted: save a copy without the password") from None
        raise InputError(_DAMAGED) from None
    with closing(rendered):
        if len(rendered) > MAX_PAGES:
            raise InputError(f"too many pages: the limit is {MAX_PAGES:,}; split it into parts")
        try:
            yield from _pages(data, rendered)
        except Exception as error:  # pdfminer meets damage with errors of every kind
            raise InputError(_DAMAGED) from error


def _pages(data: bytes, rendered: pypdfium2.PdfDocument) -> Iterator[Page]:
    resources = _Resources()
    pages = PDFPage.create_pages(PDFDocument(PDFParser(io.BytesIO(data))))
    for index, page in zip(range(len(rendered)), pages, strict=True):
        device = _Device(resources)
        _Interpreter(resources, device).process_page(page)
        if unmeasured := [each for each in device.glyphs if each.code not in each.font.inks]:
            with closing(rendered[index]) as shown:
                _measure(unmeasured, shown, page)
        _apply_inks(device.glyphs)
        _doubt_strange_fonts(device.glyphs)
        yield Page(index + 1, device.boxes)


class _Resources(PDFResourceManager):
    def __init__(self) -> None:
        super().__init__()
        self.fonts: dict[PDFFont, Font] = {}

    def get_font(self, objid: object, spec: Mapping[str, object]) -> PDFFont:
        font = super().get_font(objid, spec)
        if font not in self.fonts:
            self.fonts[font] = Font(font, spec)
        return font


class _Interpreter(PDFPageInterpreter):
    def do_Do(self, xobjid_arg: Any) -> None:
        """An included picture is one box, unless it is a whole page that was wrapped in another."""
        assert isinstance(self.device, _Device)
        included = stream_value(self.xobjmap.get(literal_name(xobjid_arg)))
        corners: Any = [resolve1(each) for each in list_value(included.get("BBox", [0, 0, 1, 1]))]
        matrix: Any = list_value(included.get("Matrix", MATRIX_IDENTITY))
        left, bottom, right, top = apply_matrix_rect(mult_matrix(matrix, self.ctm), corners)
        if "BBox" in included and (right - left) * (top - bottom) > 0.7 * self.device.area:
            super().do_Do(xobjid_arg)
            self.device.set_ctm(self.ctm)
        else:
            self.device.add_shape(Kind.GRAPHIC, left, right, bottom, top)


class _Device(PDFDevice):
    def __init__(self, resources: _Resources) -> None:
        super().__init__(resources)
        self.fonts = resources.fonts
        self.boxes: list[Box] = []
        self.glyphs: list[_Placed] = []
        self.area = 0.0

    def begin_page(self, page: PDFPage, ctm: Any) -> None:
        left, bottom, right, top = page.mediabox
        self.area = abs((right - left) * (top - bottom))

    def add_shape(self, kind: Kind, left: float, right: float, bottom: float, top: float) -> None:
        self.boxes.append(Box(kind, "", left, right, bottom, top, (bottom + top) / 2, 0))

    def render_image(self, name: str, stream: Any) -> None:
        """Ghostscript draws a rule as an image of one pixel."""
        assert self.ctm
        left, bottom, right, top = apply_matrix_rect(self.ctm, (0, 0, 1, 1))
        self._add_bar(left, right, bottom, top, is_straight=True)

    def paint_path(
        self, graphicstate: Any, stroke: bool, fill: bool, evenodd: bool, path: Sequence[Any]
    ) -> None:
        assert self.ctm
        points = [apply_matrix_pt(self.ctm, step[-2:]) for step in path if len(step) > 2]
        if not points:
            return
        xs, ys = zip(*points, strict=True)
        pen = graphicstate.linewidth / 2 if stroke else 0
        is_straight = len(points) <= 5 and all(step[0] in "mlh" for step in path)
        self._add_bar(min(xs), max(xs), min(ys) - pen, max(ys) + pen, is_straight)

    def _add_bar(
        self, left: float, right: float, bottom: float, top: float, is_straight: bool
    ) -> None:
        is_rule = is_straight and top - bottom < min(MAX_RULE_THICKNESS, right - left)
        self.add_shape(Kind.RULE if is_rule else Kind.GRAPHIC, left, right, bottom, top)

    def _add_turned(self, matrix: Any, start: tuple[float, float], size: float) -> None:
        """Turned text is not read. Its first glyph counts as a drawing, unless a watermark's."""
        x, y = start
        left, bottom, right, top = apply_matrix_rect(matrix, (x, y, x + size / 2, y + size / 2))
        if top - bottom < MAX_TURNED_GLYPH:
            self.add_shape(Kind.GRAPHIC, left, right, bottom, top)

    def render_string(self, textstate: Any, seq: Any, ncs: Any, graphicstate: Any) -> None:
        assert self.ctm
        a, b, _, d, e, f = matrix = mult_matrix(textstate.matrix, self.ctm)
        font, scale = self.fonts[textstate.font], textstate.scaling / 100
        x, y = textstate.linematrix
        em, size = textstate.fontsize * scale, textstate.fontsize * d
        baseline = f + d * (y + textstate.rise)
        axis = baseline + AXIS_HEIGHT * size
        is_shown = abs(b) < 1e-3 * a and size > 0 and textstate.render not in _INVISIBLE
        if not is_shown and textstate.render not in _INVISIBLE:
            self._add_turned(matrix, (x, y), textstate.fontsize)
        for part in seq:
            if not isinstance(part, bytes):
                x -= part * em / 1000
                continue
            for code in textstate.font.decode(part):
                symbol, width = font.glyph(code)
                if symbol and is_shown:
                    left, (kind, text, style, is_math) = e + a * x, symbol
                    right = left + a * width * em
                    box = Box(kind, text, left, right, 0, 0, axis, size, style, is_math)
                    self.boxes.append(box)
                    self.glyphs.append(_Placed(box, font, code))
                x += width * em + textstate.charspace * scale
                if code == 32 and not textstate.font.is_multibyte():
                    x += textstate.wordspace * scale
        textstate.linematrix = x, y


def _measure(glyphs: Sequence[_Placed], shown: pypdfium2.PdfPage, page: PDFPage) -> None:
    """Record the ink of each glyph, which PDFium knows by its place on the page."""
    if page.rotate:
        return
    x, y, (x_offset, y_offset) = ctypes.c_double(), ctypes.c_double(), page.mediabox[:2]
    with closing(shown.get_textpage()) as text:
        places: dict[tuple[int, int], list[tuple[float, float, int]]] = defaultdict(list)
        for index in range(text.count_chars()):
            if not raw.FPDFText_IsGenerated(text.raw, index):
                raw.FPDFText_GetCharOrigin(text.raw, index, x, y)
                left, baseline = x.value - x_offset, y.value - y_offset
                places[round(left), round(baseline)].append((left, baseline, index))
        for box, font, code in glyphs:
            if code in font.inks:
                continue
            near = places.get((round(box.left), round(box.baseline)), ())
            inks = {
                text.get_charbox(index)
                for left, baseline, index in near
                if abs(left - box.left) + abs(baseline - box.baseline) < 0.1
            }
            if len(inks) == 1:
                origin = (box.left + x_offset, box.baseline + y_offset) * 2
                left, bottom, right, top = (
                    (edge - start) / box.size
                    for edge, start in zip(inks.pop(), origin, strict=True)
                )
                font.inks[code] = left, bottom, right, top


def _apply_inks(glyphs: Sequence[_Placed]) -> None:
    """Large operators and tall brackets may hang from the baseline, so the axis is their middle."""
    for box, font, code in glyphs:
        baseline, (start, low, end, high) = box.baseline, font.inks.get(code, _USUAL_INK)
        box.bottom, box.top = baseline + low * box.size, baseline + high * box.size
        box.overhang = max(0, box.left + end * box.size - box.right)
        is_tall = high - low > 1.05 or low < -0.4
        if box.kind == Kind.ACCENT and end > start:
            box.left, box.right = box.left + start * box.size, box.left + end * box.size
        elif box.kind == Kind.LARGE or (is_tall and (box.kind in _GROWING or box.text == "/")):
            box.axis, box.has_own_size, box.is_math = box.middle, False, True


def _doubt_strange_fonts(glyphs: Sequence[_Placed]) -> None:
    """A symbol font may call its alpha "a", so a font's names count once it has spelled prose."""
    spelled: dict[Font, list[str]] = defaultdict(list)
    for box, font, _ in glyphs:
        if not font.is_known:
            spelled[font].append(box.text)
    for font, letters in spelled.items():
        text = "".join(letters)
        font.is_known = any(word in text for word in ("the", "and", "tion"))
    for box, font, _ in glyphs:
        is_plain = box.text.isascii() and not box.text.startswith("\\")
        if is_plain and not font.is_known and box.kind != Kind.UNKNOWN:
            box.kind, box.text = Kind.UNKNOWN, f"the font {font.name}, which has no glyph table"
            box.is_math = True

"""The task that a worker runs on a PDF. Only the worker loads the libraries."""

from collections.abc import Iterator

from boarding_sym.documents.source import Region
from boarding_sym.errors import InputError
from boarding_sym.workers import TimeLimit

PAGE_SECONDS = 30
_ADVICE = (
    "check its source, or convert it to Markdown or LaTeX with an OCR program for mathematics,"
    " such as Marker, Nougat or Mathpix"
)


def transcribe(data: bytes) -> Iterator[TimeLimit | list[tuple[str, Region]]]:
    """Yields the time limit of each page, and at last the lines of the transcript."""
    from boarding_sym.documents.readers.pdf.pages import read_pages
    from boarding_sym.documents.readers.pdf.symbols import Kind
    from boarding_sym.documents.readers.pdf.transcript import Transcriber

    transcriber, glyphs, unnamed = Transcriber(), 0, 0
    yield TimeLimit(PAGE_SECONDS)
    for page in read_pages(data):
        glyphs += sum(box.size > 0 for box in page.boxes)
        unnamed += sum(box.kind == Kind.UNKNOWN for box in page.boxes)
        transcriber.add_page(*page)
        yield TimeLimit(PAGE_SECONDS)
    if not glyphs:
        raise InputError(f"the PDF has no printed text, so it may be a scan: {_ADVICE}")
    if unnamed > glyphs / 2:
        raise InputError(f"the fonts of the PDF have no usable glyph names: {_ADVICE}")
    yield transcriber.finish()

"""Pictures of parts of a PDF's pages."""

import struct
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing

from boarding_sym.documents.source import Region, Source
from boarding_sym.workers import Limits, run_tasks

PIXELS_PER_POINT = 3
MARGIN = 3  # points


def clippings(source: Source, regions: Sequence[Region]) -> dict[Region, bytes]:
    """A PNG of each region. Any that a worker cannot draw within its limits are left out."""
    (outcome,) = run_tasks(_draw, [(source.pdf, regions)], Limits(seconds=20 + len(regions)))
    return outcome.value or {}


def _draw(request: tuple[bytes, Sequence[Region]]) -> Iterator[dict[Region, bytes]]:
    import pypdfium2

    data, regions = request
    pictures = {}
    with closing(pypdfium2.PdfDocument(data)) as document:
        for region in regions:
            with closing(document[region.page - 1]) as page:
                # Regions are measured from the corner of the paper, which may be trimmed.
                paper, shown = page.get_mediabox(), page.get_bbox()
                x, y = shown[0] - paper[0], shown[1] - paper[1]
                width, height = page.get_size()
                left, bottom = region.left - x, region.bottom - y
                cuts = left, bottom, width + x - region.right, height + y - region.top
                crop = [max(0, cut - MARGIN) for cut in cuts]
                bitmap = page.render(PIXELS_PER_POINT, crop=crop, grayscale=True, draw_annots=False)
                pictures[region] = _png(bytes(bitmap.buffer), bitmap.width, bitmap.stride)
    yield pictures


def _png(greys: bytes, width: int, stride: int) -> bytes:
    rows = [b"\0" + greys[start : start + width] for start in range(0, len(greys), stride)]
    header = struct.pack(">IIBBBBB", width, len(rows), 8, 0, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(b"".join(rows)), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )

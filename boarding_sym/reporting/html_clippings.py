"""The formulas of a PDF as they are printed, to be shown beside their readings."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterable

from boarding_sym.documents.source import Region, Source

MAX_CLIPPINGS = 300  # from one file; each adds some kilobytes to the page


class Clippings:
    """Cuts out what is printed at some offsets of sources. The earlier ones have priority."""

    def __init__(self, places: Iterable[tuple[Source, int]]) -> None:
        wanted: dict[Source, dict[Region, None]] = defaultdict(dict)
        for source, offset in places:
            if region := source.region(offset):
                wanted[source][region] = None
        self._pictures: dict[Source, dict[Region, bytes]] = {}
        for source, regions in wanted.items():
            from boarding_sym.documents.readers.pdf.clippings import clippings

            self._pictures[source] = clippings(source, [*regions][:MAX_CLIPPINGS])

    def html(self, source: Source, offset: int) -> str:
        """A figure, or nothing if there is no picture of that place."""
        region = source.region(offset)
        if region is None or region not in self._pictures.get(source, ()):
            return ""
        picture = self._pictures[source][region]
        data = b64encode(picture).decode()
        return (
            f'<figure class="clipping"><figcaption>On page {region.page}</figcaption>'
            f'<img src="data:image/png;base64,{data}" alt="The formula as printed"'
            f' width="{int.from_bytes(picture[16:20]) // 2}"></figure>'  # sharp on dense screens
        )

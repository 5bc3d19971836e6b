"""Born-digital PDFs, read by their geometry into a transcript in LaTeX. See docs/pdf.md.

``pages`` yields glyphs and rules, ``structures`` builds fractions and the like from them,
``layout`` finds rows and columns, and ``transcript`` writes displays, prose and tables.
"""

import re
from math import inf

from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Document, Formula
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.passages import Passage
from boarding_sym.documents.readers.latex import LatexScanner
from boarding_sym.documents.readers.pdf.extraction import transcribe
from boarding_sym.documents.source import Source
from boarding_sym.errors import InputError
from boarding_sym.workers import Limits, run_tasks

_UNREAD = re.compile(r"\s*\\unread\{([^{}]*)\}(?: \\tag\{([^{}]*)\})?")


def transcript_of(name: str, data: bytes) -> Source:
    """The PDF as LaTeX, read in a worker. Raises InputError, which names the cause."""
    (outcome,) = run_tasks(transcribe, [data], Limits(seconds=inf))
    if isinstance(outcome.error, InputError):
        raise InputError(f"{name}: {outcome.error}")
    if outcome.value is None:
        raise InputError(
            f"{name}: the PDF could not be read ({outcome.stopped}):"
            " check its source, or save only the pages that you need"
        )
    text = "\n".join(line for line, _ in outcome.value)
    return Source(name, text, pdf=data, regions=tuple(region for _, region in outcome.value))


def scan_pdf(document: Document, source: Source, macros: Macros, includes: Includes) -> None:
    """The author's macros are already expanded in print, so none apply."""
    document.sources.append(source)
    _TranscriptScanner(document, Passage.copied(source), Macros(), includes).scan()


class _TranscriptScanner(LatexScanner):
    def add_formula(
        self, start: int, inside: int, end: int, display: bool, environment: str = ""
    ) -> None:
        if unread := _UNREAD.match(self.text, inside, end):
            cause = unread[1].replace("\\", "")
            problem = f"the reading of the page does not account for {cause}"
            formula = Formula(self.source, start, (), display, "", unread[2], problem, "...")
            self.document.items.append(formula)
        else:
            super().add_formula(start, inside, end, display, environment)

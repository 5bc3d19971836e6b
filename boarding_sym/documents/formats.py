"""Which reader a file goes to. A reader is imported only when a file needs it."""

import re
from importlib import import_module

from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Document
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import (
    MAX_PAGE_MEGABYTES,
    STANDARD_INPUT,
    Source,
    decode_source,
    is_pdf,
    read_bytes,
)
from boarding_sym.documents.suffixes import format_by_suffix
from boarding_sym.errors import InputError

# For a file whose name does not tell, in the order in which they are tried.
_SIGNS = {
    "html": r"\A\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*){0,3}<(!(?i:doctype html)|(?i:html)\b)",
    "pretext": r"\A\s*<(\?xml|(pretext|mathbook|book|article|chapter|section)\b.*<m[ed]?n?\b)",
    "rst": r"^\s*\.\. math::|:math:`",
    "markdown": r"<!--",
    "latex": r"^\s*(%|\\(documentclass|(sub)*section|input|begin\{document))",
}


def load_document(name: str) -> Source:
    """The text of a file, or of standard input for ``-``. For a PDF it is the transcript."""
    data = read_bytes(name, MAX_PAGE_MEGABYTES)
    name = STANDARD_INPUT if name == "-" else name
    if is_pdf(data):
        from boarding_sym.documents.readers.pdf import transcript_of

        return transcript_of(name, data)
    if name.lower().endswith(".pdf"):
        raise InputError(f"{name}: not a PDF, as it does not start with %PDF; download it again")
    return decode_source(name, data)


def format_of(source: Source, default: str = "markdown") -> str:
    if source.pdf:
        return "pdf"
    if source.is_notebook:
        return "notebook"
    named = format_by_suffix(source.name)
    if named == "pretext" and re.match(_SIGNS["html"], source.text[:2000], re.DOTALL):
        return "html"
    text = re.sub(r"\n\s+", "\n", source.text) if not named else ""
    signs = (name for name, sign in _SIGNS.items() if re.search(sign, text, re.M | re.S))
    return named or next(signs, default)


def scan(
    document: Document, source: Source, macros: Macros, includes: Includes, format_name: str
) -> None:
    reader = import_module(f"boarding_sym.documents.readers.{format_name}")
    getattr(reader, f"scan_{format_name}")(document, source, macros, includes)

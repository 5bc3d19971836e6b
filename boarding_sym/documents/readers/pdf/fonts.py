"""The names of a font's glyphs, which pdfminer does not keep, and their symbols."""

import io
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from pdfminer.encodingdb import name2unicode
from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined
from pdfminer.pdftypes import dict_value, list_value, resolve1, stream_value
from pdfminer.psparser import PSLiteral, literal_name

from boarding_sym.documents.readers.pdf.symbols import (
    Kind,
    Symbol,
    base_name,
    family_of,
    symbol_of,
    unknown,
)

_SUBSET_OR_ENCODING = re.compile(r"^[A-Z]{6}\+|-Identity-H$")
_TYPE1_ENTRY = re.compile(rb"dup\s+(\d+)\s*/([^\s/]+)\s+put")


class Font:
    """``inks`` holds the left, bottom, right and top of each measured glyph's ink, in ems."""

    def __init__(self, font: PDFFont, spec: Mapping[str, Any]) -> None:
        self._font = font
        self._is_bitmap = literal_name(spec.get("Subtype")) == "Type3"
        name = "Type 3" if self._is_bitmap else literal_name(resolve1(spec.get("BaseFont", "?")))
        self.name = _SUBSET_OR_ENCODING.sub("", name)[:60]
        self.is_known = family_of(self.name).is_known
        self._names = {} if font.is_multibyte() else _glyph_names(spec)
        first, widths = resolve1(spec.get("FirstChar", 0)), list_value(spec.get("Widths", []))
        self._widths = {first + code: resolve1(width) for code, width in enumerate(widths)}
        self._glyphs: dict[int, tuple[Symbol | None, float]] = {}
        self.inks: dict[int, tuple[float, float, float, float]] = {}

    def glyph(self, code: int) -> tuple[Symbol | None, float]:
        """The symbol, which is None for a space, and its width in ems."""
        if code not in self._glyphs:
            width = self._widths.get(code)
            width = self._font.char_width(code) if width is None else width * self._font.hscale
            self._glyphs[code] = self._symbol(code), width
        return self._glyphs[code]

    def _symbol(self, code: int) -> Symbol | None:
        name, character = self._names.get(code, ""), ""
        with suppress(KeyError, ValueError, PDFUnicodeNotDefined):
            character = name2unicode(base_name(name)) if name else self._font.to_unichr(code)
        if character.isspace():
            return None
        if self._is_bitmap:
            return unknown(self.name, name)
        symbol = symbol_of(self.name, name, character)
        if symbol.kind == Kind.UNKNOWN and name and not family_of(self.name).is_math:
            with suppress(PDFUnicodeNotDefined):
                if getattr(self._font, "unicode_map", None):
                    return symbol_of(self.name, "", self._font.to_unichr(code))
        return symbol


def _glyph_names(spec: Mapping[str, Any]) -> dict[int, str]:
    """By code. One of a standard encoding has no entry."""
    encoding = resolve1(spec.get("Encoding", {}))
    if not isinstance(encoding, dict):
        return {}
    descriptor = dict_value(spec.get("FontDescriptor", {}))
    names = {} if "BaseEncoding" in encoding else _built_in_names(descriptor)
    code = 0
    for entry in map(resolve1, list_value(encoding.get("Differences", []))):
        if isinstance(entry, PSLiteral):
            names[code] = literal_name(entry)
            code += 1
        else:
            code = int(entry)
    return names


def _built_in_names(descriptor: Mapping[str, Any]) -> dict[int, str]:
    if "FontFile" in descriptor:
        header = stream_value(descriptor["FontFile"]).get_data().partition(b"eexec")[0]
        return {int(code): name.decode("latin-1") for code, name in _TYPE1_ENTRY.findall(header)}
    if "FontFile3" in descriptor:
        from fontTools.cffLib import CFFFontSet

        with suppress(Exception):  # a font that cannot be parsed has no names, whatever the cause
            fonts = CFFFontSet()
            fonts.decompile(io.BytesIO(stream_value(descriptor["FontFile3"]).get_data()), None)
            if isinstance(names := fonts[0].Encoding, list):
                return {code: name for code, name in enumerate(names) if name != ".notdef"}
    return {}

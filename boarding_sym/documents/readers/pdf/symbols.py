"""What a glyph stands for, by its font, its name and its character. The data is in glyphs.toml."""

import re
import tomllib
import unicodedata
from enum import StrEnum, auto
from functools import cache
from importlib.resources import files
from typing import NamedTuple

_TABLES = tomllib.loads(files(__package__).joinpath("glyphs.toml").read_text("utf-8"))

FUNCTIONS = frozenset(_TABLES["words"]["functions"].split())
COMMON_WORDS = frozenset(_TABLES["words"]["common"].split())
OVERPRINTS = {tuple(pair.split()): latex for pair, latex in _TABLES["overprints"].items()}


class Kind(StrEnum):
    LETTER = auto()  # of a text font, so it may be prose or mathematics
    VARIABLE = auto()
    GREEK = auto()
    DIGIT = auto()
    ORDINARY = auto()
    BINARY = auto()
    RELATION = auto()
    OPENER = auto()
    CLOSER = auto()
    BAR = auto()
    PUNCTUATION = auto()
    LARGE = auto()
    RADICAL = auto()
    ACCENT = auto()
    BRACE = auto()
    PART = auto()
    PROSE = auto()  # hyphens, quotation marks and the like
    UNKNOWN = auto()
    RULE = auto()
    GRAPHIC = auto()
    COMPOUND = auto()  # a fraction, root, matrix or the like, put together from glyphs


class Symbol(NamedTuple):
    """``text`` is LaTeX, or for an unknown glyph its description. ``style`` is a text font's."""

    kind: Kind
    text: str
    style: str = ""
    is_math: bool = False  # it does not occur in prose


class Family(NamedTuple):
    """``letters`` is the style of the font's Latin letters."""

    letters: str
    names: dict[str, str]
    is_math: bool
    is_bold: bool = False
    is_known: bool = True


TEXT_STYLES = {
    "upright": r"\mathrm",
    "italic": r"\mathit",
    "bold": r"\mathbf",
    "bold italic": r"\boldsymbol",
    "sans": r"\mathsf",
    "typewriter": r"\mathtt",
}
_BY_KEY = {
    key: (Kind(kind), latex)
    for kind, table in _TABLES["symbols"].items()
    for latex, keys in table.items()
    for key in keys.split()
}
_STACKS = {tuple(parts.split(", ")): character for character, parts in _TABLES["stacks"].items()}
_SIZE_SUFFIX = re.compile(r"(?:[bB]igg?|text|display)?(?:\..*)?$")
_ALSO_IN_PROSE = {*"()[],;.:!/", r"\%", r"\#", r"\ldots", r"\dagger", r"\ddagger", r"\bullet"}
# Words in the Unicode names of styled letters, the most specific first.
_UNICODE_STYLES = {
    "DOUBLE-STRUCK": r"\mathbb", "SCRIPT": r"\mathcal", "FRAKTUR": r"\mathfrak",
    "BLACK-LETTER": r"\mathfrak", "SANS-SERIF": r"\mathsf", "MONOSPACE": r"\mathtt",
    "BOLD ITALIC": r"\boldsymbol", "BOLD": r"\mathbf", "ITALIC": "math", "PLANCK": "math",
}  # fmt: skip


@cache
def family_of(font: str) -> Family:
    for entry in _TABLES["families"]:
        if re.search(entry["pattern"], font, re.IGNORECASE):
            return Family(entry["letters"], entry.get("names", {}), True, entry.get("bold", False))
    found = [key for key, sign in _TABLES["text"].items() if re.search(sign, font, re.VERBOSE)]
    style = " ".join(key for key in ("bold", "italic") if key in found)
    style = "typewriter" if "typewriter" in found else style or "sans" * ("sans" in found)
    return Family(style or "upright", {}, False, "bold" in found, "known" in found)


def base_name(name: str) -> str:
    """A glyph's name without the suffix for its size or variant."""
    return _SIZE_SUFFIX.sub("", name) or name


def stacked(parts: tuple[str, ...]) -> Symbol | None:
    """The tall symbol that has these parts, from the top down."""
    character = _STACKS.get(parts)
    return Symbol(*_BY_KEY[character], is_math=True) if character else None


def symbol_of(font: str, name: str, character: str) -> Symbol:
    """Either ``name`` or ``character`` may be empty."""
    family = family_of(font)
    if family.letters == "typewriter" and character.isprintable() and not character.isalpha():
        return Symbol(Kind.PROSE, character, family.letters)  # code is no formula
    keys = [
        family.names.get(base_name(name)),
        name,
        name.partition(".")[0],
        base_name(name),
        character,
    ]
    for key in filter(None, keys):
        if symbol := _listed(key, family) or (len(key) == 1 and _styled(key)):
            return symbol
    text = unicodedata.normalize("NFKC", character)
    if text.isascii() and text.isdigit():
        return Symbol(Kind.DIGIT, text, "bold" * family.is_bold, family.is_math)
    if text.isalpha() and family.letters in TEXT_STYLES:
        return Symbol(Kind.LETTER, text, family.letters)
    if text.isalpha() and family.letters and (letter := text.replace("ı", r"\imath")).isascii():
        return Symbol(Kind.VARIABLE, _in_font(letter, family.letters), is_math=True)
    if text and text.isprintable() and not family.is_math:
        return Symbol(Kind.PROSE, text)
    return unknown(font, name or character)


def unknown(font: str, name: str) -> Symbol:
    shown = f"the glyph '{name}'" if name.isprintable() and name else "a glyph without a name"
    return Symbol(Kind.UNKNOWN, f"{shown} of the font {font}", is_math=True)


def _listed(key: str, family: Family) -> Symbol | None:
    if key not in _BY_KEY:
        return None
    kind, latex = _BY_KEY[key]
    if kind == Kind.GREEK and family.is_bold:
        latex = _in_font(latex, r"\boldsymbol")
    is_math = family.is_math or not (latex in _ALSO_IN_PROSE or kind == Kind.ACCENT)
    return Symbol(kind, latex, is_math=is_math and kind != Kind.PROSE)


def _styled(character: str) -> Symbol | None:
    """A letter of Unicode's mathematical alphabets."""
    tag, _, code = unicodedata.decomposition(character).partition(" ")
    name = unicodedata.name(character, "")
    style = next((font for word, font in _UNICODE_STYLES.items() if word in name), None)
    if tag != "<font>" or style is None:
        return None
    plain = chr(int(code, 16))
    if plain.isascii():
        return Symbol(Kind.VARIABLE, _in_font(plain, style), is_math=True)
    if plain not in _BY_KEY:
        return None
    kind, latex = _BY_KEY[plain]
    return Symbol(kind, _in_font(latex, r"\boldsymbol" if "BOLD" in name else "math"), is_math=True)


def _in_font(latex: str, font: str) -> str:
    return latex if font == "math" else f"{font}{{{latex}}}"

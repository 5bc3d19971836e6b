"""Any string as inert text in each output format."""

import html
import re
import unicodedata

# Control codes move the cursor, bidirectional overrides reorder a line, and lone surrogates
# (from undecodable file names) cannot be encoded.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LINE_BREAKS = re.compile("\r\n|[\t\n\r\u2028\u2029]")
_MARKDOWN_MARKUP = re.compile(r"[\\`*\[\]<>|&~$]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])")

_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
_MATH_SYMBOLS = {
    "<": "<", ">": ">", "|": "|", "−": "-", "×": r"\times", "·": r"\cdot", "±": r"\pm",
    "∓": r"\mp", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "≈": r"\approx", "∞": r"\infty",
    "∈": r"\in", "→": r"\to", "√": r"\surd", "∫": r"\int", "∑": r"\sum", "∂": r"\partial",
    "²": "{}^2", "³": "{}^3", "°": r"{}^\circ",
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c",
}  # fmt: skip


def _greek_command(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return "\\" + (name.title() if letter.isupper() else name)


_LATEX = {
    **{character: "\\" + character for character in "#$%&_{}"},
    # After a row's \\, a bare [ or * would be read as its argument.
    **{character: "{" + character + "}" for character in "[]*"},
    **{letter: rf"\ensuremath{{{_greek_command(letter)}}}" for letter in _GREEK},
    **{symbol: rf"\ensuremath{{{command}}}" for symbol, command in _MATH_SYMBOLS.items()},
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "`": r"\`{}", '"': r"\texttt{\char34}", "…": r"\dots{}", "–": "--", "—": "---", "‘": "`",
    "’": "'", "“": "``", "”": "''", "ß": r"\ss{}", "ø": r"\o{}", "ł": r"\l{}", "\xa0": "~",
}  # fmt: skip


def escape_line(text: str) -> str:
    r"""One line that is safe on a terminal: line breaks become spaces, ESC becomes ``\x1b``."""
    line = _LINE_BREAKS.sub(" ", text)
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), line)


def escape_html(text: str) -> str:
    """HTML, also fit for a quoted attribute, that shows ``text`` literally."""
    return html.escape(escape_line(text))


def escape_markdown(text: str) -> str:
    """Inline Markdown, also fit for a table cell, that shows ``text`` literally."""
    return _MARKDOWN_MARKUP.sub(r"\\\g<0>", escape_line(text))


def escape_latex(text: str) -> str:
    """Text-mode LaTeX that shows ``text`` literally and needs no package.

    A character that the standard fonts lack is shown by its code point, as ``[U+4E2D]``.
    """
    line = unicodedata.normalize("NFC", escape_line(text))
    return "".join(
        "-{}" if character == following == "-" else _latex_character(character)
        for character, following in zip(line, line[1:] + " ", strict=False)
    )


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    if character.isascii():
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"

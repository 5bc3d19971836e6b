"""Any string as inert text in each output format."""

import re
import unicodedata
from itertools import accumulate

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
_COMMAND = re.compile(r"\\([A-Za-z]+|.?)")
_PLAIN_MATH = r"[\w {}()\[\]^+\-*/=<>|!.,;:'@]*"
_PLAIN_COMMANDS = frozenset(
    r"""alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi
    pi varpi rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi
    Sigma Upsilon Phi Psi Omega ell hbar infty partial Re Im wp frac dfrac tfrac binom sqrt int sum
    prod lim to exp ln log lg sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan arg
    max min gcd bmod operatorname mathrm mathit mathbf mathcal mathbb mathfrak mathsf text tilde hat
    bar dot ddot vec overline left right big Big bigl bigr Bigl Bigr lvert rvert vert lfloor rfloor
    lceil rceil cdot times div circ star ast prime ldots cdots dots le leq ge geq ne neq in quad
    approx equiv sim propto perp iff implies neg pm mp top dagger nabla det mid cup cap otimes odot
    langle rangle Vert | , ; ! % { }""".split()
) | {" "}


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
    import html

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


def is_inert_math(latex: str) -> bool:
    """Whether LaTeX, with amsmath and amssymb, can only typeset this, between dollar signs."""
    rest = _COMMAND.sub(lambda match: "" if match[1] in _PLAIN_COMMANDS else "#", latex)
    depths = list(accumulate((character == "{") - (character == "}") for character in rest))
    is_balanced = not depths or (min(depths) >= 0 and depths[-1] == 0)
    return is_balanced and "^^" not in latex and bool(re.fullmatch(_PLAIN_MATH, rest, re.ASCII))


def markdown_math(latex: str) -> str:
    """Inert mathematics for a table cell, without the characters that Markdown would take."""
    for character, command in {"|": "vert", "<": "lt", ">": "gt", "*": "ast"}.items():
        latex = latex.replace(character, f"\\{command} ")
    return f"${latex.replace('](', ']{}(').strip()}$"

"""LaTeX to tokens, without the spacing and sizing that carry no meaning."""

import re
import unicodedata
from dataclasses import replace

from boarding_sym.evaluation.functions import BY_WORD
from boarding_sym.reading import spellings
from boarding_sym.reading.brackets import pair_brackets
from boarding_sym.reading.items import MAX_NESTING, ReadError, Token
from boarding_sym.reading.spellings import GREEK

__all__ = ["MAX_LENGTH", "MAX_NESTING", "ReadError", "Token", "tokenize"]

MAX_LENGTH = 5000

_IGNORED_WITH_ARGUMENT = re.compile(
    r"\\(?:[hv]?phantom|[hvm]space\*?|label|tag\*?|raisetag|color|textcolor)\s*\{(?:[^{}]|\{[^{}]*\})*\}"
    r"|\\(?:m?kern|[mh]skip|raise|lower)\s*[-+]?[\d.]+\s*(?:mu|pt|em|ex|mm|cm)"
    r"|\\hyperref\s*\[[^\]]*\]|\\fontdimen\d\\font|\\math(?:open|close)\s*\{\s*\}"
)
_SIZE = re.compile(r"\\(?:(m?left|[bB]igg?l)|(m?right|[bB]igg?r)|[bB]igg?m?|middle)(?![a-zA-Z])\s*")
_BRACED_BRACKET = re.compile(r"\{\s*(\\[a-zA-Z]+|\\.|[()\[\]|<>./])\s*\}")
_TEXT = re.compile(
    r"\\(?:text(?:rm|it|normal|up|sf|tt)?|math(?:rm|it|sf|tt)|operatorname\*?|[mh]box|textsc)"
    r"\s*(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(?<=\s)([a-zA-Z]))|\{\\rm\s+([a-zA-Z]+)\s*\}"
    r"|\\rm\s+([a-zA-Z]{2,})|\\(?:math|text)bf\s*\{([A-Za-z][a-z]{2,}|[tT]r|Pr|if|or)\}"
)
_INNER_FONT = re.compile(r"\\(?:math(?:rm|it|sf|tt|bf)|text(?:rm|normal|up|sf|it)?)\s*\{([^{}]*)\}")
_ARGUMENT_OF = re.compile(r"\\arg\s*(?:\\[,!;]\s*)*\\(max|min)(?![a-zA-Z])")
_INDEPENDENT = re.compile(r"\\(?:perp|bot)\s*(?:\\!\s*|\\mkern\s*-[\d.]+mu\s*)*\\(?:perp|bot)\b")
_GENERAL_FRACTION = re.compile(
    r"\\genfrac\s*(?:\{(\\.|[^{}]?)\}|([(\[]))\s*(?:\{(\\.|[^{}]?)\}|([)\]]))\s*\{0[.0]*pt\}\s*\{\d?\}"
)
_ENVIRONMENT = re.compile(
    r"\\begin\s*\{(?:sub)?array\}\s*(?:\[\w\])?\s*\{(?:[^{}]|\{[^{}]*\})*\}"
    r"|\\(?:begin|end)\s*\{(?:d?cases\*?|(?:sub)?array|aligned|[pbBvV]?(?:small)?matrix\*?)\}"
    r"(?:(?<=\*\})\[[lcr]\])?"
)
# Short or capitalised words, such as Si, are products of letters unless they are marked up.
_BARE_WORDS = {word for word in BY_WORD if len(word) > 2 and word.islower()} | {"ln", "Max", "Min"}
_BARE_WORDS -= {"abs"} | {
    word for word in BY_WORD if re.fullmatch("a(sin|cos|tan|cot|sec|csc)h?", word)
}
_BARE_WORD = re.compile("|".join(sorted(_BARE_WORDS, key=len, reverse=True)))
_BARE_OPERATOR = re.compile(r"(?:[Vv]ar|[Cc]ov|[Tt]r|det|diag|Pr)(?=\s*(?:\\left)?[(\[])")
_PLAIN = re.compile(
    r"\\[a-zA-Z]+|\\\\(?:\[[\d.]+[a-z]{2}\])?|\\.|\{,\}|\.\.\.|:=|=:|<=|>=|.", re.DOTALL
)


def tokenize(text: str) -> list[Token]:
    if len(text) > MAX_LENGTH:
        raise ReadError(
            f"the formula is longer than the limit of {MAX_LENGTH} characters", MAX_LENGTH
        )
    tokens: list[Token] = []
    position, gap = 0, ""
    while position < len(text):
        found, position = _scan(text, position)
        if isinstance(found, str):
            gap = max(gap, found)  # the names of the gaps sort by which one prevails
        else:
            if found[0].kind in ("SUB", "SUP", "PRIME") and _lacks_nucleus(tokens, gap):
                at = found[0].start
                found = [Token("LBRACE", "{", at, at), Token("RBRACE", "}", at, at), *found]
            tokens += [
                replace(found[0], gap=gap) if gap not in ("", "negative") else found[0],
                *found[1:],
            ]
            gap = ""
    return pair_brackets(tokens)


def _lacks_nucleus(before: list[Token], gap: str) -> bool:
    """TeX sets a script on nothing at the start of a group, and after a space."""
    return not before or before[-1].kind in ("LBRACE", "OPEN") or gap in ("thin", "wide")


def _scan(text: str, start: int) -> tuple[list[Token] | str, int]:
    """The tokens, or the kind of gap, at an offset; and the offset after them."""
    character = text[start]
    if character.isspace() or character in "\u200b\ufeff\u2061\u2062":
        return "blank", start + 1
    if character in "\\{" and (found := _scan_markup(text, start)):
        return found
    if not text[start - 1 : start].isalpha() and (match := _BARE_OPERATOR.match(text, start)):
        return _text(match[0], "OPERATOR", *match.span()), match.end()
    if match := _BARE_WORD.match(text, start):
        return [Token("ATOM", "\\" + match[0], *match.span())], match.end()
    if character in spellings.SCRIPTS:
        return _typed_script(text, start)
    match = _PLAIN.match(text, start)
    assert match
    word, end = match[0], match.end()
    if word in spellings.THIN or word in spellings.WIDE or word in spellings.IGNORED:
        return "thin" if word in spellings.THIN else "wide" if word in spellings.WIDE else "", end
    if word == r"\!":
        return "negative", end
    if word in spellings.RESPELLED:
        return _respell(spellings.RESPELLED[word], start, end), end
    if word in spellings.OPERATOR_WORDS and word[1:] not in BY_WORD:
        return [Token("OPERATOR", word[1:], start, end)], end
    if word == r"\sqrt" and (index := re.match(r"\s*\[", text[end:])):
        return [Token("ROOT", "[", start, end + index.end())], end + index.end()
    word = r"\\" if word.startswith(r"\\") else spellings.SYNONYMS.get(word) or _greek(word) or word
    return [Token(spellings.KINDS.get(word, "ATOM"), word, start, end)], end


def _scan_markup(text: str, start: int) -> tuple[list[Token] | str, int] | None:
    """The commands that are read together with their arguments."""
    if match := _IGNORED_WITH_ARGUMENT.match(text, start):
        return "" if "math" in match[0][:5] else "blank", match.end()
    if match := _GENERAL_FRACTION.match(text, start):
        brackets = "".join(filter(None, match.groups()))
        name = r"\binom" if brackets == "()" else rf"\genfrac{brackets}"
        return [Token("BINARY", name, *match.span())], match.end()
    if match := _SIZE.match(text, start):
        return _sized_bracket(text, match)
    if match := _TEXT.match(text, start):
        content = next(group for group in match.groups() if group is not None)
        if match[0].startswith((r"\mathsf", r"\mathtt")) and re.fullmatch("[a-zA-Z]", content):
            font = Token("UNARY", match[0][:7], start, start)
            return [font, Token("ATOM", content, *match.span())], match.end()
        kind = "OPERATOR" if match[0].startswith(r"\operatorname") else "TEXT"
        return _text(content, kind, start, match.end()), match.end()
    if match := _ENVIRONMENT.match(text, start):
        return _environment(match), match.end()
    if match := _ARGUMENT_OF.match(text, start):
        return [Token("OPERATOR", "arg" + match[1], *match.span())], match.end()
    if match := _INDEPENDENT.match(text, start):
        return [Token("ATOM", r"\perp", *match.span())], match.end()
    return None


def _environment(match: re.Match[str]) -> list[Token]:
    """A matrix is an array inside its brackets, however it was typed."""
    opens = match[0].startswith(r"\begin")
    kind = "OPEN" if opens else "CLOSE"
    token = Token(kind, "cases" if "cases" in match[0] else "array", *match.span())
    if not (shape := re.search(r"\{([pbBvV])(?:small)?matrix", match[0])):
        return [token]
    bracket = replace(token, text=spellings.MATRIX_BRACKETS[shape[1]][not opens])
    return [bracket, token] if opens else [token, bracket]


def _text(content: str, kind: str, start: int, end: int) -> list[Token] | str:
    if kind == "TEXT" and content.count("$") > 1:
        return _with_mathematics(content, start, end) or "thin"
    content = re.sub(r"\\[,:; ]|~", " ", _INNER_FONT.sub(r"\1", content))
    word = content.strip()
    if kind == "OPERATOR" or re.fullmatch("arg +m(ax|in)", word):
        content = word = word.replace(" ", "")
    if not word:
        return "thin"
    if word in BY_WORD:
        return [Token("ATOM", "\\" + word, start, end)]
    if re.fullmatch(r"d(?:[xyztuvrs]|\\[a-z]+)", word):
        return _respell(rf"\mathrm{{d}}{word[1:]}", start, end)
    if re.fullmatch(r"[0-9.,]*[0-9]", word):
        return _respell(word, start, end)
    if word in GREEK or word in (r"\top", r"\intercal", r"\dagger"):
        return [Token("ATOM", spellings.SYNONYMS.get(word, word), start, end)]
    if re.fullmatch(r"\\math[a-z]+\{\w\}", word):
        return _respell(word, start, end)
    return [Token(kind, content, start, end)]


def _with_mathematics(content: str, start: int, end: int) -> list[Token]:
    """Words with formulas among them, as in the condition of a case."""
    tokens: list[Token] = []
    for place, piece in enumerate(content.split("$")):
        if piece.strip(" ,.;"):
            found = _respell(piece, start, end) if place % 2 else _text(piece, "TEXT", start, end)
            tokens += [] if isinstance(found, str) else found
    return tokens


def _respell(latex: str, start: int, end: int) -> list[Token]:
    tokens = tokenize("x" + latex)[1:] if latex[0] in "^_" else tokenize(latex)
    return [replace(token, start=start, end=end) for token in tokens]


def _typed_script(text: str, start: int) -> tuple[list[Token], int]:
    mark, end = spellings.SCRIPTS[text[start]][0], start
    while end < len(text) and spellings.SCRIPTS.get(text[end], " ")[0] == mark:
        end += 1
    plain = "".join(spellings.SCRIPTS[character][1] for character in text[start:end])
    return _respell(f"{mark}{{{plain}}}", start, end), end


def _greek(character: str) -> str | None:
    if len(character) != 1 or character.isascii():
        return None
    name = unicodedata.name(unicodedata.normalize("NFKC", character)[0], "")
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name.replace("LAMDA", "LAMBDA"))
    if not match:
        return None
    return "\\" + (match[2].lower() if match[1] == "SMALL" else match[2].title())


def _sized_bracket(text: str, size: re.Match[str]) -> tuple[list[Token] | str, int]:
    match = _BRACED_BRACKET.match(text, size.end()) or _PLAIN.match(text, size.end())
    if not match:
        raise ReadError("a bracket is missing after its size", size.start())
    typed = match[match.lastindex or 0]
    bracket = spellings.SYNONYMS.get(typed, typed)
    if size[0].startswith((r"\left", r"\right")) or size[1] or size[2]:
        bracket = {"<": r"\langle", ">": r"\rangle"}.get(bracket, bracket)
    kind = spellings.KINDS.get(bracket, "ATOM")
    if bracket in ("|", r"\|", "."):
        if not (size[1] or size[2]) and bracket == ".":
            return "", match.end()
        kind = "OPEN" if size[1] else "CLOSE" if size[2] else "ATOM"
    return [Token(kind, bracket, size.start(), match.end())], match.end()

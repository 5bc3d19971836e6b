"""LaTeX to tokens, without the spacing and sizing that carry no meaning."""

import re
import unicodedata
from dataclasses import dataclass, replace

from boarding_sym.errors import InputError
from boarding_sym.evaluation.functions import BY_WORD

MAX_LENGTH = 5000
MAX_NESTING = 40


class ReadError(InputError):
    """Notation that was not understood, at an offset in the text."""

    def __init__(self, problem: str, position: int) -> None:
        super().__init__(problem, position)
        self.problem, self.position = problem, position

    def __str__(self) -> str:
        return f"{self.problem} at character {self.position + 1}"


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    start: int
    end: int
    gap: str = ""  # what precedes it: "blank" in the source only, or a visible "thin" or "wide"


def _commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


GREEK = _commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda "
    "mu nu xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta "
    "Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell hbar"
)
_THIN = _commands(", : ; > thinspace medspace thickspace enspace space") | {"\\ ", "~", "\\\n"}
_WIDE = _commands("quad qquad")
_IGNORED = _commands(
    "ds displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag "
    "mathstrut strut allowbreak negthinspace negmedspace mathop mathrel mathbin mathord ensuremath "
    "rm it nobreak relax small footnotesize / * mathinner mathopen mathclose"
)
_IGNORED_WITH_ARGUMENT = re.compile(
    r"\\(?:[hv]?phantom|[hvm]space\*?|label|tag\*?|color|textcolor)\s*\{(?:[^{}]|\{[^{}]*\})*\}"
    r"|\\m?kern\s*-?[\d.]+\s*(?:mu|pt|em|ex)"
)
_SIZE = re.compile(r"\\(?:(m?left|[bB]igg?l)|(m?right|[bB]igg?r)|[bB]igg?m?|middle)(?![a-zA-Z])\s*")
_TEXT = re.compile(
    r"\\(?:text(?:rm|it|normal|up|sf|tt)?|math(?:rm|it|sf|tt)|operatorname\*?|[mh]box)"
    r"\s*(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(?<=\s)([a-zA-Z]))|\{\\rm\s+([a-zA-Z]+)\s*\}"
)
_GENERAL_BINOMIAL = re.compile(r"\\genfrac\{?\(\}?\{?\)\}?\{0[.0]*pt\}\{\d?\}")
_ENVIRONMENT = re.compile(
    r"\\begin\s*\{array\}\s*\{[^{}]*\}|\\(?:begin|end)\s*\{(?:d?cases\*?|array|aligned)\}"
)
# Short or capitalised words, such as Si, are products of letters unless they are marked up.
_BARE_WORDS = {word for word in BY_WORD if len(word) > 2 and word.islower()} | {"ln", "Max", "Min"}
_BARE_WORDS -= {"abs"} | {
    word for word in BY_WORD if re.fullmatch("a(sin|cos|tan|cot|sec|csc)h?", word)
}
_BARE_WORD = re.compile("|".join(sorted(_BARE_WORDS, key=len, reverse=True)))
_PLAIN = re.compile(
    r"\\[a-zA-Z]+|\\\\(?:\[[\d.]+[a-z]{2}\])?|\\.|\{,\}|\.\.\.|:=|<=|>=|.", re.DOTALL
)

_SYNONYMS = {
    variant: canonical
    for canonical, variants in {
        "-": "− – —",
        "*": r"\ast ∗",
        r"\cdot": r"\times × · ⋅ ∙ \cdotp",
        "/": r"\div ÷ ∕ ⁄",
        r"\le": r"\leq \leqslant \leqq ≤ ⩽ <=",
        r"\ge": r"\geq \geqslant \geqq ≥ ⩾ >=",
        r"\ne": r"\neq ≠",
        "<": r"\lt",
        ">": r"\gt",
        r"\approx": r"≈ \simeq \doteq \approxeq \cong",
        r"\equiv": r":= ≡ \coloneqq \triangleq",
        r"\iff": r"\Leftrightarrow \Longleftrightarrow \leftrightarrow \longleftrightarrow ⇔ ⟺",
        r"\implies": r"\Rightarrow \Longrightarrow ⇒ ⟹",
        r"\to": r"\rightarrow \longrightarrow →",
        r"\ldots": r"\dots \cdots \dotsc \dotsb \dotsm ... … ⋯",
        r"\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac \ifrac",
        r"\binom": r"\dbinom \tbinom",
        r"\tilde": r"\widetilde",
        r"\hat": r"\widehat",
        r"\bar": r"\overline",
        r"\land": r"\wedge ∧",
        r"\lor": r"\vee ∨",
        "|": r"\vert \mid ∣",
        "'": "′ ’",
        "(": r"\lparen",
        ")": r"\rparen",
        "[": r"\lbrack",
        "]": r"\rbrack",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        r"\pm": "±",
        r"\mp": "∓",
        r"\infty": "∞",
        r"\int": "∫",
        r"\sum": "∑",
        r"\prod": "∏",
        r"\sqrt": "√",
        r"\in": "∈",
        r"\partial": "∂",
        r"\mathbb": r"\Bbb",
        r"\setminus": r"\backslash \smallsetminus",
    }.items()
    for variant in variants.split()
}
_KINDS = {
    **dict.fromkeys(["(", "[", r"\{", r"\lfloor", r"\lceil", r"\lvert"], "OPEN"),
    **dict.fromkeys([")", "]", r"\}", r"\rfloor", r"\rceil", r"\rvert"], "CLOSE"),
    **dict.fromkeys(_commands("frac binom overset stackrel underset"), "BINARY"),
    **dict.fromkeys(
        _commands(
            "sqrt tilde hat bar dot ddot check breve underline mathbb mathcal mathscr mathfrak "
            "boxed underbrace overbrace smash cancel"
        ),
        "UNARY",
    ),
    "{": "LBRACE",
    "}": "RBRACE",
    "_": "SUB",
    "^": "SUP",
    "'": "PRIME",
}
_SCRIPTS = {
    **{c: ("^", p) for c, p in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n", strict=True)},
    **{c: ("_", p) for c, p in zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)},
}
_RESPELLED = {
    **{c: rf"\mathbb{{{p}}}" for c, p in zip("ℕℤℚℝℂ", "NZQRC", strict=True)},
    **{rf"\{p}": rf"\mathbb{{{p}}}" for p in "NZQRC"},
    **dict.fromkeys(_commands("d dd ud diff"), r"\mathrm{d}"),
    "½": r"\frac12",
    "⅓": r"\frac13",
    "¼": r"\frac14",
    "¾": r"\frac34",
    "°": r"^\circ",
}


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
            tokens += [
                replace(found[0], gap=gap) if gap not in ("", "negative") else found[0],
                *found[1:],
            ]
            gap = ""
    return _pair_brackets(tokens)


def _scan(text: str, start: int) -> tuple[list[Token] | str, int]:
    """The tokens, or the kind of gap, at an offset; and the offset after them."""
    character = text[start]
    if character.isspace() or character in "\u200b\ufeff\u2061\u2062":
        return "blank", start + 1
    if character in "\\{":
        if match := _IGNORED_WITH_ARGUMENT.match(text, start):
            return "blank", match.end()
        if match := _GENERAL_BINOMIAL.match(text, start):
            return [Token("BINARY", r"\binom", *match.span())], match.end()
        if match := _SIZE.match(text, start):
            return _sized_bracket(text, match)
        if match := _TEXT.match(text, start):
            content = next(group for group in match.groups() if group is not None)
            kind = "OPERATOR" if match[0].startswith(r"\operatorname") else "TEXT"
            return _text(content, kind, start, match.end()), match.end()
        if match := _ENVIRONMENT.match(text, start):
            kind = "OPEN" if match[0].startswith(r"\begin") else "CLOSE"
            return [
                Token(kind, "cases" if "cases" in match[0] else "array", *match.span())
            ], match.end()
    if match := _BARE_WORD.match(text, start):
        return [Token("ATOM", "\\" + match[0], *match.span())], match.end()
    if character in _SCRIPTS:
        return _typed_script(text, start)
    match = _PLAIN.match(text, start)
    assert match
    word, end = match[0], match.end()
    if word in _THIN or word in _WIDE or word in _IGNORED:
        return "thin" if word in _THIN else "wide" if word in _WIDE else "", end
    if word == r"\!":
        return "negative", end
    if word in _RESPELLED:
        return _respell(_RESPELLED[word], start, end), end
    if word == r"\sqrt" and (index := re.match(r"\s*\[", text[end:])):
        return [Token("ROOT", "[", start, end + index.end())], end + index.end()
    word = r"\\" if word.startswith(r"\\") else _SYNONYMS.get(word) or _greek(word) or word
    return [Token(_KINDS.get(word, "ATOM"), word, start, end)], end


def _text(content: str, kind: str, start: int, end: int) -> list[Token] | str:
    content = re.sub(r"\\[,:; ]|~", " ", content)
    word = content.strip()
    if not word:
        return "thin"
    if word in BY_WORD:
        return [Token("ATOM", "\\" + word, start, end)]
    if re.fullmatch(r"d(?:[xyztuvrs]|\\[a-z]+)", word):
        return _respell(rf"\mathrm{{d}}{word[1:]}", start, end)
    if re.fullmatch(r"[0-9.,]*[0-9]", word):
        return _respell(word, start, end)
    if word in GREEK:
        return [Token("ATOM", word, start, end)]
    return [Token(kind, content, start, end)]


def _respell(latex: str, start: int, end: int) -> list[Token]:
    return [replace(token, start=start, end=end) for token in tokenize(latex)]


def _typed_script(text: str, start: int) -> tuple[list[Token], int]:
    mark, end = _SCRIPTS[text[start]][0], start
    while end < len(text) and _SCRIPTS.get(text[end], " ")[0] == mark:
        end += 1
    plain = "".join(_SCRIPTS[character][1] for character in text[start:end])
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
    match = _PLAIN.match(text, size.end())
    if not match:
        raise ReadError("a bracket is missing after its size", size.start())
    bracket = _SYNONYMS.get(match[0], match[0])
    kind = _KINDS.get(bracket, "ATOM")
    if bracket in ("|", "."):
        if not (size[1] or size[2]) and bracket == ".":
            return "", match.end()
        kind = "OPEN" if size[1] else "CLOSE" if size[2] else "ATOM"
    return [Token(kind, bracket, size.start(), match.end())], match.end()


def _pair_brackets(tokens: list[Token]) -> list[Token]:
    """Check the nesting, and settle the brackets that authors leave unpaired on purpose."""
    paired: list[Token] = []
    unclosed: list[Token] = []
    broken_lines = 0
    for index, token in enumerate(tokens):
        if token.text in (r"\lvert", r"\rvert") and token.kind in ("OPEN", "CLOSE"):
            token = replace(token, text="|")
        opener = unclosed[-1].text if unclosed else ""
        scripted = index + 1 < len(tokens) and tokens[index + 1].kind in ("SUB", "SUP")
        if token.kind == "CLOSE" and token.text == "." and opener not in (r"\{", "."):
            broken_lines += 1  # \right. and a later \left. only carry a bracket over a line break
            continue
        if token.kind == "OPEN" and token.text == "." and broken_lines:
            broken_lines -= 1
            continue
        if token.kind == "CLOSE" and scripted and token.text in "|]" and opener in ("", "{"):
            token = replace(token, kind="ATOM", text="|")  # an evaluation bar with no opener
        elif token.kind in ("OPEN", "ROOT", "LBRACE"):
            unclosed.append(token)
            if len(unclosed) > MAX_NESTING:
                raise ReadError(f"nesting is deeper than the limit of {MAX_NESTING}", token.start)
        elif token.kind in ("CLOSE", "RBRACE"):
            if not unclosed or (opener == "{") != (token.kind == "RBRACE"):
                raise ReadError(f"'{token.text}' closes nothing", token.start)
            unclosed.pop()
        paired.append(token)
    if unclosed:
        raise ReadError(f"'{unclosed[-1].text}' is never closed", unclosed[-1].start)
    return paired

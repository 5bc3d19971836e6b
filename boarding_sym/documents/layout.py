"""Cut a formula at its top level: expressions, relations, words, and the marks of alignment."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from boarding_sym.documents.decorations import DOUBTFUL, LABEL, undecorate
from boarding_sym.documents.items import Formula
from boarding_sym.documents.references import MARKER
from boarding_sym.documents.tokens import SPACES, Cursor, TexToken, spell


def _table(**spellings: str) -> dict[str, str]:
    return {text: name for name, texts in spellings.items() for text in texts.split()}


RELATIONS = _table(
    equal="= ＝",
    define=r":= \coloneqq \defeq \eqdef \triangleq \equiv ≡ ≔",
    approx=r"\approx \approxeq \simeq \cong \doteq ≈ ≃ ≅",
    unequal=r"\ne \neq ≠",
    order=r"< > \le \leq \leqslant \leqq \ge \geq \geqslant \geqq ≤ ≥ ⩽ ⩾",
    member=r"\in ∈",
    other=rf"""{DOUBTFUL} =: \eqqcolon \sim \nsim \propto \asymp \ll \gg
        \lesssim \gtrsim \notin \subset \subseteq \supset \supseteq \prec \succ \preceq \succeq
        \perp \parallel \nmid ∼ ∝ ⊂ ⊆ ∉""",
)
CONNECTIVES = _table(
    iff=r"\iff \Leftrightarrow \Longleftrightarrow \longleftrightarrow ⇔ ⟺",
    implies=r"\implies \Rightarrow \Longrightarrow ⇒ ⟹",
    impliedby=r"\impliedby \Leftarrow \Longleftarrow ⇐ ⟸",
    arrow=r"\to \rightarrow \longrightarrow \mapsto \leftarrow \gets \leftrightarrow → ↦ ←",
)
OPERATORS = {"+", "-", "−", "/", "×", "·", r"\times", r"\cdot", r"\pm", r"\mp", r"\div"}

WIDE_SPACING = 10  # in eighteenths of a quad

_WIDTHS = {r"\,": 3, r"\thinspace": 3, r"\:": 4, r"\>": 4, r"\;": 5, "\\ ": 6, r"\enspace": 9}
_SYMBOLIC_WORDS = {
    r"\forall": "for all", "∀": "for all", r"\exists": "there exists", "∃": "there exists",
    r"\therefore": "therefore", r"\because": "because", r"\land": "and", r"\lor": "or",
}  # fmt: skip
_TEXTS = {r"\text", r"\mbox", r"\hbox", r"\textrm", r"\textit", r"\textbf", r"\textnormal"}
_PROSE_START = re.compile(
    r"\s*(?:[(\[,;.]|(?:for|if|iff|and|or|where|when|whenever|with|so|since|because|by|as|then"
    r"|hence|thus|which|while|but|from|using|provided|otherwise|is|at|on|i\.e|s\.t|such)\b)",
    re.IGNORECASE,
)
_SPACING = re.compile(r"\\(q?quad|[ ,;:])")
_ROWS = re.compile(
    r"\\(begin|end)\{(align(?:ed)?(?:at)?|split|gather(?:ed)?|multlined?|eqnarray|equation"
    r"|array)\*?\}"
)
_OPENERS = {"(", "[", r"\{", r"\lbrace", r"\langle", r"\lfloor", r"\lceil"}
_CLOSERS = {")", "]", r"\}", r"\rbrace", r"\rangle", r"\rfloor", r"\rceil"}
_AS_CASES = re.compile(
    r"(\\left ?\\(?:\{|lbrace) ?\\begin\{(?:array\} ?\{[^{}]*|aligned|matrix|split|gathered)\})"
    r"(?:(?!\\begin).)*?(\\end\{\w+\} ?\\right ?\.)"
)
# An OCR program flattens cases into braces, as in 2 \cdot \left\{ x, \quad x > 0 \right\}.
_FLAT_CASE = re.compile(
    r"\\cdot ?(\\left ?\\\{)(?:(?!\\\}|[<>]).)*?(, ?\\q?quad)"
    r"[^,]*?(?:[<>]|\\[lg]eq?\b)[^,]*?(\.? ?\\right ?\\\})"
)


class Kind(Enum):
    EXPRESSION = auto()
    RELATION = auto()
    CONNECTIVE = auto()
    WORDS = auto()
    UNIT = auto()  # words that follow an expression closely, as in 3\text{ cm}
    COMMA = auto()
    GAP = auto()
    SPACING = auto()  # several small spaces in a row, which may be meant as a gap
    TAB = auto()  # its text is "array" where it parts columns, and does not only align
    ROW = auto()
    INTERLUDE = auto()  # starts a row of prose between the rows of a display
    BLOCK = auto()  # the edge of a group of rows
    SYSTEM = auto()  # starts rows that hold together, under one brace
    LABEL = auto()


class Piece(NamedTuple):
    kind: Kind
    tokens: Sequence[TexToken] = ()
    text: str = ""


def cut(formula: Formula) -> list[Piece]:
    tokens = trimmed(_with_cases(_with_brackets(_ungrouped(undecorate(formula.tokens)))))
    if len(tokens) > 2 and tokens[-2].text == "." and tokens[-1].text[1:].isalpha():
        is_dots = tokens[-1].text.endswith("dots") or tokens[-3].text in (r"\left", r"\right")
        tokens = tokens if is_dots else tokens[:-2]  # after the full stop: an end-of-proof mark
    cursor = Cursor(_with_matrix_as_rows(tokens))
    if formula.environment.startswith(
        ("alignat", "xalignat", "xxalignat", "IEEEeqnarray", "empheq")
    ):
        cursor.option()
        cursor.argument()
    return list(_Cutter(cursor).pieces())


def cut_tokens(tokens: Sequence[TexToken]) -> list[Piece]:
    return list(_Cutter(Cursor(tokens)).pieces())


def trimmed(tokens: Sequence[TexToken]) -> Sequence[TexToken]:
    """Without the spaces around it, or the full stop that ends the sentence."""
    start, end = 0, len(tokens)
    while start < end and tokens[start].text in SPACES:
        start += 1
    while start < end and (tokens[end - 1].text in SPACES or _is_full_stop(tokens, end - 1)):
        end -= 1
    return tokens[start:end]


def _is_full_stop(tokens: Sequence[TexToken], index: int) -> bool:
    neighbours = {token.text for token in tokens[max(0, index - 1) : index]}
    return tokens[index].text == "." and not neighbours & {".", r"\right"}


def _ungrouped(tokens: Sequence[TexToken]) -> list[TexToken]:
    r"""Without braces around the whole, as in Wikipedia's ``{\displaystyle a = b}``."""
    for _ in range(3):
        cursor = Cursor(trimmed(tokens))
        inside = cursor.argument() if cursor.peek() == "{" else []
        if not inside or any(token.text not in (*SPACES, ",") for token in cursor.ahead()):
            break
        tokens = inside
    return list(tokens)


def _with_matrix_as_rows(tokens: Sequence[TexToken]) -> Sequence[TexToken]:
    """Word and MathML align equations by a matrix with no brackets, which is then an array."""
    texts = [token.text for token in tokens]
    if texts[:1] != [r"\begin{matrix}"] or RELATIONS.keys().isdisjoint(texts):
        return tokens
    cursor = Cursor(tokens[1:])
    rows = cursor.until(r"\end{matrix}", nests=r"\begin{matrix}")
    if cursor.ran_out or any(token.text not in (*SPACES, ",") for token in cursor.ahead()):
        return tokens
    opener = map(tokens[0].becomes, (r"\begin{array}", "{", "}"))
    return [*opener, *rows, tokens[-1].becomes(r"\end{array}")]


def _with_brackets(tokens: list[TexToken]) -> list[TexToken]:
    r"""Signs of relations that serve as brackets: ``\parallel x \parallel`` and ``2<x, y>``."""
    texts = [token.text for token in tokens]
    if r"\parallel" not in texts and not ("<" in texts and ">" in texts):
        return tokens
    visible = [index for index, text in enumerate(texts) if text not in SPACES]
    bars = [i for before, i in pairwise([-1, *visible]) if _is_bar(texts, before, i)]
    changes = dict.fromkeys(bars, r"\|") if len(bars) % 2 == 0 else {}
    opener = None
    for before, index in pairwise([-1, *visible]):
        if texts[index] == "<":
            needs_operand = before < 0 or texts[before] in (*OPERATORS, "=", "(", "{")
            is_alone = texts[index + 1 : index + 2] == ["}"]  # the lesser of two, as in r_{<}
            opener = index if (needs_operand or before in changes) and not is_alone else None
        elif texts[index] == ">" and opener is not None:
            changes |= {opener: r"\langle", index: r"\rangle"}
            opener = None
        elif texts[index] in (*RELATIONS, "\\\\", "&", r"\quad"):
            opener = None
    return [t.becomes(changes[i]) if i in changes else t for i, t in enumerate(tokens)]


def _is_bar(texts: list[str], before: int, index: int) -> bool:
    is_script = "".join(texts[max(0, before - 1) : before + 1]).rstrip("{").endswith(("_", "^"))
    return texts[index] == r"\parallel" and not is_script


def _with_cases(tokens: list[TexToken]) -> list[TexToken]:
    """An array behind a single brace is a ``cases`` environment."""
    text, opener, closer = "".join(token.text for token in tokens), r"\begin{cases}", r"\end{cases}"
    spans = {
        match.span(group): name
        for pattern, spellings in (
            (_AS_CASES, (opener, closer)),
            (_FLAT_CASE, (opener, "&", closer)),
        )
        for match in pattern.finditer(text)
        for group, name in enumerate(spellings, 1)
    }
    if not spans:
        return tokens
    names = {start: name for (start, _), name in spans.items()}
    replaced = {index for span in spans for index in range(*span)}
    kept, index = [], 0
    for token in tokens:
        if index in names:
            kept.append(token.becomes(names[index]))
        elif index not in replaced:
            kept.append(token)
        index += len(token.text)
    return kept


def _between_dollars(tokens: list[TexToken]) -> list[list[TexToken]]:
    """Text and mathematics in turn."""
    parts: list[list[TexToken]] = [[]]
    for token in tokens:
        if token.text in ("$", r"\(", r"\)"):
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


class _Cutter:
    def __init__(self, cursor: Cursor, nesting: int = 0) -> None:
        self.cursor, self.nesting = cursor, nesting
        self.expression: list[TexToken] = []
        self.groups = 0  # braces and environments, within which everything stays
        self.brackets = 0  # within which rows and tabs are mere line breaks
        self.is_system = False
        self.arrays = 0  # that are open, as rows

    def pieces(self) -> Iterator[Piece]:
        if self.cursor.accept(r"\begin{cases}"):
            self.is_system = True
            yield Piece(Kind.SYSTEM)
        while self.cursor:
            token = self.cursor.take()
            if token.text.startswith(LABEL):
                yield Piece(Kind.LABEL, text=token.text.removeprefix(LABEL))
            elif (pieces := self._cut_at(token)) is not None:
                yield from self._flush()
                yield from pieces
        yield from self._flush()

    def _flush(self) -> Iterator[Piece]:
        tokens, self.expression = trimmed(self.expression), []
        if tokens:
            yield Piece(Kind.EXPRESSION, tokens)

    def _cut_at(self, token: TexToken) -> list[Piece] | None:
        """The pieces that a token starts, or None if it belongs to the expression."""
        if self.groups == 0 and self.brackets and token.text in ("&", "\\\\"):
            while self.cursor.accept("&"):
                pass
            if token.text == "&" or self.cursor.peek() not in RELATIONS:
                return None
            self.brackets = 0  # one was left open, which should cost this row alone
        if self.groups == 0 == self.brackets and (pieces := self._top_level(token)) is not None:
            return pieces
        self._keep(token)
        return None

    def _keep(self, token: TexToken) -> None:
        text = token.text
        if text in _TEXTS and self.groups and self.cursor.peek() == "{":
            self._keep_text(token)
            return
        if not MARKER.match(text):
            self.expression.append(token)
        if text in (r"\left", r"\right"):
            self.expression += self.cursor.argument()
        if text == "{" or text.startswith(r"\begin{"):
            self.groups += 1
        elif text == "}" or text.startswith(r"\end{"):
            self.groups = max(0, self.groups - 1)
        elif self.groups == 0 and (text in _OPENERS or text == r"\left"):
            self.brackets += 1
        elif self.groups == 0 and (text in _CLOSERS or text == r"\right"):
            self.brackets = max(0, self.brackets - 1)

    def _keep_text(self, command: TexToken) -> None:
        r"""Within cases, ``\text{if $x > 0$}`` becomes ``\text{if } x > 0``."""
        opener = TexToken("{", command.end, command.end + 1)
        parts = _between_dollars(self.cursor.argument())
        closer = TexToken("}", self.cursor.end - 1, self.cursor.end)
        for index, part in enumerate(parts):
            if index % 2:
                self.expression += part
            elif trimmed(part) or len(parts) == 1:
                self.expression += [command, opener, *part, closer]

    def _top_level(self, token: TexToken) -> list[Piece] | None:
        text = token.text
        if next((t.text for t in reversed(self.expression) if t.text != " "), "") in ("^", "_"):
            return None
        if text in _WIDTHS and self._skip_wide_spacing(token):
            return [Piece(Kind.SPACING, [token])]
        if text in RELATIONS or text in CONNECTIVES:
            return [Piece(Kind.RELATION if text in RELATIONS else Kind.CONNECTIVE, [token])]
        if text in ("&", "\\\\"):
            where = "array" if self.arrays or self.is_system else ""
            return [Piece(Kind.TAB if text == "&" else Kind.ROW, [token], where)]
        if text in (r"\quad", r"\qquad"):
            return [Piece(Kind.GAP)]
        if text in (",", ";"):
            return None if self._is_within_number(token) else [Piece(Kind.COMMA)]
        if MARKER.match(text):
            return [Piece(Kind.WORDS, text=text)]
        if text in _SYMBOLIC_WORDS:
            return [Piece(Kind.WORDS, text=_SYMBOLIC_WORDS[text])]
        if text in (r"\intertext", r"\shortintertext"):
            prose = self._prose(self.cursor.argument())
            return [Piece(Kind.ROW), Piece(Kind.INTERLUDE), *prose, Piece(Kind.ROW)]
        if text in _TEXTS:
            return self._text(token)
        if rows := _ROWS.fullmatch(text):
            return self._rows(rows[1], rows[2])
        return [Piece(Kind.BLOCK)] if self.is_system and text == r"\end{cases}" else None

    def _skip_wide_spacing(self, first: TexToken) -> bool:
        rest = list(takewhile(lambda token: token.text in SPACES, self.cursor.ahead()))
        if sum(_WIDTHS.get(token.text, 0) for token in (first, *rest)) < WIDE_SPACING:
            return False
        for _ in rest:
            self.cursor.take()
        return True

    def _is_within_number(self, comma: TexToken) -> bool:
        """0,5 is a decimal in much of the world."""
        if not (self.expression and self.expression[-1].text.isdigit() and self.cursor):
            return False
        following = self.cursor.take()
        self.cursor.put_back([following])
        return comma.text == "," and following.text.isdigit()

    def _rows(self, edge: str, environment: str) -> list[Piece] | None:
        if edge == "end":
            self.arrays = max(0, self.arrays - (environment == "array"))
            return [Piece(Kind.BLOCK)]
        if environment == "array" and trimmed(self.expression):
            return None
        self.arrays += environment == "array"
        if re.match(r" ?\[[tbc]\]", "".join(t.text for t in islice(self.cursor.ahead(), 4))):
            self.cursor.option()
        if environment == "array" or environment.endswith("at"):
            self.cursor.argument()
        return []

    def _text(self, command: TexToken) -> list[Piece] | None:
        r"""``\text`` holds either prose, or the name of a quantity within an expression."""
        inside = self.cursor.argument()
        words, before = _SPACING.sub(" ", spell(inside)), trimmed(self.expression)
        following = self.cursor.peek()
        if not words.strip(" .,;"):
            return [Piece(Kind.COMMA if words.strip(" .") else Kind.GAP)]
        ends_cell = following in ("", "\\\\", "&", ",", ".", ";", r"\quad", r"\qquad")
        ends_cell = ends_cell or following.startswith((LABEL, r"\end{"))
        is_operand = following in RELATIONS or following in OPERATORS or following in ("^", "_")
        is_heading = not before and self.cursor.peek((" ", "&", "\\\\")) in RELATIONS
        is_operand = is_operand or (is_heading and not words.rstrip().endswith(":"))
        if "$" in words or MARKER.search(words):
            return self._prose(inside)
        if _PROSE_START.match(words) and (" " in words or not is_operand):
            return self._prose(inside)
        if before and ends_cell and before[-1].text not in OPERATORS | {"^", "_"}:
            return [Piece(Kind.UNIT, text=words)]
        if not before and not is_operand and (ends_cell or words.endswith((" ", ":"))):
            return self._prose(inside)
        end = TexToken("}", self.cursor.end - 1, self.cursor.end)
        self.cursor.put_back([TexToken("{", command.end, command.end + 1), *inside, end])
        return None

    def _prose(self, tokens: list[TexToken]) -> list[Piece]:
        """Words, and the formulas among them."""
        pieces: list[Piece] = []
        for index, part in enumerate(_between_dollars(tokens)):
            if index % 2 and self.nesting < 3:
                pieces += _Cutter(Cursor(part), self.nesting + 1).pieces()
            elif part:
                pieces.append(Piece(Kind.WORDS, text=spell(part)))
        return pieces

"""A document's formulas as HTML, with each display cut into its steps."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from boarding_sym.documents.decorations import LABEL, without_looks
from boarding_sym.documents.items import Formula
from boarding_sym.documents.layout import CONNECTIVES, OPERATORS, RELATIONS, Kind, Piece, cut
from boarding_sym.documents.references import MARKER
from boarding_sym.documents.tokens import Cursor, Phrase, TexToken, spell
from boarding_sym.proofreading.links import Link
from boarding_sym.reporting.escaping import escape_html
from boarding_sym.reporting.mathml import typeset

# The classes of the style sheet, from the one that needs most attention.
TONES = ("error", "warning", "unchecked", "confirmed", "plain")

# The checker drops or rewrites these, but a reader should see them.
_KEPT = re.compile(r"\\(not|underbrace|overbrace|x(right|left)arrow)")
_STACKS = (r"\overset", r"\underset", r"\stackrel")
_MATHEMATICS = (Kind.EXPRESSION, Kind.RELATION, Kind.CONNECTIVE)
_SPELLINGS = {Kind.COMMA: r",\;", Kind.GAP: r"\quad", Kind.SPACING: r"\quad"}


@dataclass(frozen=True, eq=False)
class Note:
    """The HTML that goes with a link: a verdict on it, or an anchor for the steps that use it."""

    link: Link
    html: str
    tone: str = "plain"
    is_anchor: bool = False

    @cached_property
    def offsets(self) -> set[int]:
        """Where in the source its link's tokens start."""
        phrases = (part for part in self.link.parts if isinstance(part, Phrase))
        return {token.start for phrase in phrases for token in phrase.tokens}


def worst_tone(notes: Sequence[Note]) -> str:
    return min((note.tone for note in notes), key=TONES.index, default="plain")


def step_html(formula: str, notes: Sequence[Note], tone: str) -> str:
    """A typeset step with its notes beside it."""
    said = "".join(dict.fromkeys(note.html for note in notes))
    return f'<div class="step {tone}"><div class="formula">{formula}</div><div>{said}</div></div>'


def inline_html(tokens: Sequence[TexToken]) -> str:
    shown = [t for t in without_looks(_protected(tokens)) if not t.text.startswith(LABEL)]
    return typeset(_latex(_restacked(shown, _stacks(tokens))), is_inline=True)


def display_html(formula: Formula, notes: Sequence[Note]) -> str:
    """A line for each row and each step. A member that two steps share goes with the first."""
    pieces, stacks = (
        cut(replace(formula, tokens=_protected(formula.tokens))),
        _stacks(formula.tokens),
    )
    pieces[:0] = [Piece(Kind.LABEL, text=formula.label)] if formula.label else []
    rows = _rows([piece._replace(tokens=_restacked(piece.tokens, stacks)) for piece in pieces])
    owners = {at: note for note in reversed(notes) if not note.is_anchor for at in note.offsets}
    lines = [line for row in rows for line in _by_owner(row, owners)]
    steps = [(owner, [p for _, p in own]) for owner, own in groupby(lines, lambda line: line[0])]
    index_at = {
        token.start: index
        for index, (_, step) in enumerate(steps)
        for line in step
        for piece in line
        for token in piece.tokens
    }
    beside: list[list[Note]] = [[] for _ in steps]
    for note in notes if steps else ():
        beside[max((index_at[at] for at in note.offsets if at in index_at), default=-1)].append(
            note
        )
    html = "".join(
        step_html("".join(map(_line_html, step)), own, worst_tone([*own, owner] if owner else own))
        for (owner, step), own in zip(steps, beside, strict=True)
    )
    return html or step_html("", notes, worst_tone(notes))


def _protected(tokens: Sequence[TexToken]) -> tuple[TexToken, ...]:
    """With a space after each kept command, which then passes for an unknown one."""
    return tuple(t._replace(text=t.text + " ") if _KEPT.fullmatch(t.text) else t for t in tokens)


def _stacks(tokens: Sequence[TexToken]) -> dict[int, str]:
    """The LaTeX of each sign with a remark over or under it, by the offsets of command and sign."""
    found: dict[int, str] = {}
    for index, command in enumerate(tokens):
        if command.text in _STACKS:
            cursor = Cursor(tokens[index + 1 : index + 200])
            remark, sign = without_looks(cursor.argument()), cursor.argument()
            latex = f"{command.text}{{{spell(remark)}}}{{{spell(sign)}}}"
            found |= {token.start: latex for token in (command, *sign)}
    return found


def _restacked(tokens: Sequence[TexToken], stacks: dict[int, str]) -> list[TexToken]:
    """With the remarks put back on the relations from which the checker took them."""
    return [
        token.becomes(stacks[token.start])
        if token.start in stacks and not token.typed and token.text in RELATIONS | CONNECTIVES
        else token
        for token in tokens
    ]


def _latex(tokens: Sequence[TexToken]) -> str:
    return MARKER.sub(r"\\text{(\1)}", spell(tokens))


def _rows(pieces: Sequence[Piece]) -> list[list[Piece]]:
    groups = groupby(pieces, lambda piece: piece.kind in (Kind.ROW, Kind.BLOCK))
    return [list(row) for is_break, row in groups if not is_break]


def _by_owner(
    row: Sequence[Piece], owners: dict[int, Note]
) -> Iterator[tuple[Note | None, list[Piece]]]:
    """The stretches of a row, each with its step, or None. Words go with the formula before."""

    def owner_of(piece: Piece) -> Note | None:
        note = next((owners[token.start] for token in piece.tokens if token.start in owners), None)
        return note if note and note.tone != "plain" else None

    owner = next((owner_of(piece) for piece in row if piece.kind == Kind.EXPRESSION), None)
    stretch: list[Piece] = []
    has_begun = False
    for piece in row:
        is_cut = piece.kind in _MATHEMATICS and owner_of(piece) is not owner
        if is_cut and has_begun and (piece.kind != Kind.CONNECTIVE or owner_of(piece)):
            yield owner, stretch
            owner, stretch, has_begun = owner_of(piece), [], False
        has_begun |= piece.kind == Kind.EXPRESSION
        stretch.append(piece)
    yield owner, stretch


def _line_html(pieces: Sequence[Piece]) -> str:
    """A line that starts with a relation or a sign is indented."""
    visible = [piece for piece in pieces if piece.kind in _MATHEMATICS or piece.text]
    visible = [piece for piece in visible if piece.kind not in (Kind.TAB, Kind.LABEL)]
    html = "".join(_label_html(piece.text) for piece in pieces if piece.kind == Kind.LABEL)
    for is_words, group in groupby(pieces, lambda p: p.kind in (Kind.WORDS, Kind.UNIT)):
        if is_words:
            words = MARKER.sub(r"(\1)", " ".join(piece.text for piece in group))
            words = re.sub(r"\\[a-zA-Z]+|\\.|[{}~]", " ", words)
            html += f'<span class="words">{escape_html(words)}</span>'
        elif latex := " ".join(_spellings(list(group))):
            html += typeset(latex)
    first = visible[0] if visible else Piece(Kind.WORDS)
    goes_on = first.kind == Kind.RELATION or (first.tokens and first.tokens[0].text in OPERATORS)
    return f'<div class="goes-on">{html}</div>' if goes_on else f"<div>{html}</div>"


def _spellings(pieces: Sequence[Piece]) -> Iterator[str]:
    """The LaTeX of each piece. A tab leaves a gap only between two expressions."""
    before, has_tab = None, False
    for piece in pieces:
        if piece.kind in _MATHEMATICS:
            if has_tab and before == piece.kind == Kind.EXPRESSION:
                yield r"\quad"
            yield _latex(piece.tokens)
            before, has_tab = piece.kind, False
        elif before and piece.kind in _SPELLINGS:
            yield _SPELLINGS[piece.kind]
        has_tab |= piece.kind == Kind.TAB


def _label_html(label: str) -> str:
    return f'<span class="label">({escape_html(label)})</span>'

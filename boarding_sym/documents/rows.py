"""Tell the statements of a row apart: a tab or a gap may align one, or separate two."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from boarding_sym.documents.layout import OPERATORS, Kind, Piece, cut_tokens
from boarding_sym.documents.references import MARKER, cited
from boarding_sym.documents.tokens import TexToken, spell

SHORT_SIDE = 12  # tokens

_BLANKS = (Kind.TAB, Kind.GAP, Kind.SPACING)
_STAR = re.compile(r"\( ?(\*+|\\ast|\\star|\\dagger) ?\)")
_CAPTION = re.compile(r"\(?([a-z]|[ivx]+)\)|\(?\d+\)|.*(:|\\colon)|\\bullet")
_DIFFERENTIAL = re.compile(r"(\{?\\(mathrm|rm|text|operatorname) ?\{?)?d(\b|[a-z]\b)")
_EQUATION_NUMBER = re.compile(r"\( ?(\d[\d.]*[a-z]?|\*+|\\ast|\\star|\\dagger) ?\)")
_CONJUNCTION = re.compile(r"\W*(and|or|so|thus|hence|therefore|then|but|i\.e\.)?\W*", re.I)


@dataclass
class Fragment:
    """Expressions and relations that belong together, and the words or connective before them."""

    pieces: list[Piece] = field(default_factory=list)
    words: str = ""
    connective: TexToken | None = None
    unit: str = ""
    column: int = 0  # of its first relation
    is_indented: bool = False
    is_aside: bool = False

    @property
    def has_relation(self) -> bool:
        return any(piece.kind == Kind.RELATION for piece in self.pieces)


@dataclass
class Row:
    fragments: list[Fragment]
    joiner: str  # row, system, or block for the first row after a group of rows
    labels: list[str] = field(default_factory=list)


def split_rows(pieces: Sequence[Piece]) -> list[Row]:
    rows: list[Row] = []
    current: list[Piece] = []
    early: list[str] = []  # labels that stand before the first row
    joiner = usual = "row"
    for piece in (*pieces, Piece(Kind.ROW)):
        if piece.kind == Kind.SYSTEM:
            joiner = usual = "system"
        elif piece.kind not in (Kind.ROW, Kind.BLOCK):
            current.append(piece)
        else:
            row = _RowSplitter(_with_star_as_label(current) if rows else current).row(joiner)
            if row.fragments:
                row.labels, early = early + row.labels, []
                rows.append(row)
                joiner = usual
            elif rows:
                rows[-1].labels += row.labels
            else:
                early += row.labels
            current = []
            if piece.kind == Kind.BLOCK and len(rows) > 1:
                joiner = "block"
    return rows


def _with_star_as_label(pieces: list[Piece]) -> list[Piece]:
    """A (*) to the left of a later row marks that row."""
    star = _STAR.fullmatch(spell(pieces[0].tokens)) if pieces[1:] else None
    is_mark = star and pieces[1].kind in _BLANKS
    return [Piece(Kind.LABEL, text=star[1]), *pieces[1:]] if star and is_mark else pieces


class _RowSplitter:
    def __init__(self, pieces: list[Piece]) -> None:
        self.labels = [piece.text for piece in pieces if piece.kind == Kind.LABEL]
        self.pieces = list(self._with_remarks_opened([p for p in pieces if p.kind != Kind.LABEL]))
        self.fragments = [Fragment()]
        self.column = 0
        self.is_aside = False

    def _with_remarks_opened(self, pieces: list[Piece]) -> Iterator[Piece]:
        """After a gap, (28) is the row's number and (x > 0) its condition."""
        has_relation = False
        for before, piece in zip([Piece(Kind.ROW), *pieces], pieces, strict=False):
            has_relation = has_relation or piece.kind in (Kind.RELATION, Kind.CONNECTIVE)
            is_set_off = has_relation and before.kind in (*_BLANKS, Kind.COMMA)
            text = spell(piece.tokens) if is_set_off and piece.kind == Kind.EXPRESSION else ""
            if piece is pieces[-1] and (number := _EQUATION_NUMBER.fullmatch(text)):
                self.labels.append(number[1])
            elif text[:1] + text[-1:] in ("()", "[]") and _is_remark(piece.tokens[1:-1]):
                yield Piece(Kind.WORDS, text="(")
                yield from cut_tokens(piece.tokens[1:-1])
                yield Piece(Kind.WORDS, text=")")
            else:
                yield piece

    def row(self, joiner: str) -> Row:
        blanks: list[Piece] = []
        for index, piece in enumerate(self.pieces):
            if piece.kind in _BLANKS:
                blanks.append(piece)
                self.column += piece.kind == Kind.TAB
                continue
            if blanks and self._separates(blanks, index):
                self._next()
            elif blanks and piece.kind == Kind.EXPRESSION:
                piece = self._after_blanks(blanks, piece)
            self._add(piece, is_indented=any(blank.kind == Kind.TAB for blank in blanks))
            blanks = []
        fragments = [f for f in self.fragments if f.pieces or f.words or f.connective]
        return Row(_with_remarks_cited(fragments), joiner, self.labels)

    def _after_blanks(self, blanks: list[Piece], piece: Piece) -> Piece:
        """Spacing within an expression stays, since it may end the argument of a function."""
        pieces = self.fragments[-1].pieces
        if blanks[-1].kind != Kind.SPACING or not pieces or pieces[-1].kind != Kind.EXPRESSION:
            return piece
        return piece._replace(tokens=[*blanks[-1].tokens, *piece.tokens])

    def _next(self) -> Fragment:
        if self.fragments[-1].pieces:
            self.fragments.append(Fragment())
        return self.fragments[-1]

    def _add(self, piece: Piece, is_indented: bool) -> None:
        fragment = self.fragments[-1]
        if piece.kind == Kind.INTERLUDE:
            self.is_aside = True
        elif piece.kind == Kind.UNIT:
            fragment.unit = piece.text.strip()
            self._next().words += f" {piece.text} "
        elif piece.kind == Kind.COMMA:
            self._next().words += ", "
        elif piece.kind == Kind.WORDS:
            if not _CONJUNCTION.fullmatch(piece.text) or "(" in piece.text:
                self.is_aside = self.is_aside or any(f.has_relation for f in self.fragments)
            self._next().words += f" {piece.text} "
        elif piece.kind == Kind.CONNECTIVE:
            self._next().connective = piece.tokens[0]
        elif piece.kind in (Kind.EXPRESSION, Kind.RELATION):
            self._add_mathematics(fragment, piece, is_indented)

    def _add_mathematics(self, fragment: Fragment, piece: Piece, is_indented: bool) -> None:
        if not fragment.pieces:
            fragment.is_indented, fragment.is_aside = is_indented, self.is_aside
        if not fragment.has_relation:
            fragment.column = self.column
        if fragment.pieces and fragment.pieces[-1].kind == piece.kind == Kind.EXPRESSION:
            tokens = [*fragment.pieces.pop().tokens, piece.tokens[0].becomes(" "), *piece.tokens]
            piece = Piece(Kind.EXPRESSION, tokens)
        fragment.pieces.append(piece)

    def _separates(self, blanks: list[Piece], index: int) -> bool:
        fragment, following = self.fragments[-1], self.pieces[index]
        if not fragment.pieces:
            return False
        last = fragment.pieces[-1]
        if last.kind == Kind.RELATION or last.tokens[-1].text in OPERATORS:
            return False
        if following.kind == Kind.RELATION:
            return fragment.has_relation and sum(b.kind == Kind.TAB for b in blanks) > 1
        if following.kind == Kind.EXPRESSION and self._is_one_expression(blanks, index):
            return False
        if len(blanks) == 1 and all(
            piece.kind in (Kind.EXPRESSION, Kind.TAB) for piece in self.pieces
        ):
            return False  # a long left side, with the tab somewhere inside it
        if following.kind != Kind.EXPRESSION or following.tokens[0].text not in OPERATORS:
            return True
        if spell(following.tokens).strip() in OPERATORS:
            return False  # a sign with a column to itself
        if fragment.has_relation and sum(b.kind == Kind.TAB for b in blanks) > 1:
            return True  # the column for remarks, such as "+1 on both sides"
        after = next((p.kind for p in self.pieces[index + 1 :] if p.kind not in _BLANKS), None)
        is_sign = following.tokens[0].text in ("-", "−")
        return fragment.has_relation and is_sign and after == Kind.RELATION

    def _is_one_expression(self, blanks: list[Piece], index: int) -> bool:
        """Whether the expressions on both sides of some blanks are typeset as one."""
        fragment, rest = self.fragments[-1], self.pieces[index:]
        before, after = spell(fragment.pieces[-1].tokens), spell(rest[0].tokens)
        kinds = {blank.kind for blank in blanks}
        if Kind.TAB not in kinds and _DIFFERENTIAL.match(after) and "int" in before:
            return True
        if not fragment.has_relation and _CAPTION.fullmatch(before):
            return False
        if kinds == {Kind.SPACING}:
            return not (fragment.has_relation and _is_condition(rest))
        if len(blanks) > 1 or Kind.GAP in kinds:
            return False
        # The first tab of a pair only marks the point at which rows line up.
        aligns = self.column % 2 == 1 and blanks[0].text != "array"
        if fragment.has_relation:
            return aligns and not any(piece.kind == Kind.RELATION for piece in rest)
        return aligns or after.startswith(("(", r"\left"))


def _is_condition(pieces: Sequence[Piece]) -> bool:
    """Whether they start with a short left side and a relation, as ``t < 1`` does."""
    visible = [piece for piece in pieces[:4] if piece.kind not in _BLANKS]
    if len(visible) < 2 or visible[1].kind not in (Kind.RELATION, Kind.COMMA, Kind.CONNECTIVE):
        return False
    return len(visible[0].tokens) <= SHORT_SIDE and any(p.kind == Kind.RELATION for p in pieces)


def _with_remarks_cited(fragments: list[Fragment]) -> list[Fragment]:
    """What a remark at the end of a row refers to belongs to that row, and not to the next."""
    main = next((f for f in fragments if f.has_relation and not f.is_aside), None)
    if main is None:
        return fragments
    cites: tuple[str, ...] = ()
    for fragment in fragments[fragments.index(main) + 1 :]:
        if fragment.pieces and not fragment.is_aside:
            break
        cites += cited(fragment.words)
        fragment.words = MARKER.sub("", fragment.words)
    for index, piece in enumerate(main.pieces):
        if cites and piece.kind == Kind.RELATION:
            relation = piece.tokens[0]
            main.pieces[index] = piece._replace(
                tokens=[relation._replace(cites=relation.cites + cites)]
            )
    return fragments


def _is_remark(tokens: Sequence[TexToken]) -> bool:
    kinds = {piece.kind for piece in cut_tokens(tokens)}
    return bool(kinds & {Kind.RELATION, Kind.WORDS, Kind.UNIT})

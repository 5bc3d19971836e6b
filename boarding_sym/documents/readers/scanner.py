"""What all readers share: finding where a formula ends, and recording it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from boarding_sym.documents.definitions import DEFINERS
from boarding_sym.documents.directives import (
    WITH_MATHEMATICS,
    comment_lines,
    read_directive,
)
from boarding_sym.documents.items import Directive, Document, Formula, Words
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.passages import Passage
from boarding_sym.documents.readers.tabular import array_table
from boarding_sym.documents.references import REFERENCE_COMMAND, label_name, with_markers
from boarding_sym.documents.tokens import Cursor, TexToken, spell, tokenize
from boarding_sym.errors import InputError

MAX_FORMULA_LENGTH = 50_000
MAX_DEFINITION_LENGTH = 4_000
MAX_SHORT_CALL = 200  # characters; a macro with longer arguments than that holds prose
MATH_ENVIRONMENT = re.compile(
    r"(?:equation|align|x{0,2}alignat|flalign|gather|multline|eqnarray|displaymath|math|dmath"
    r"|IEEEeqnarray|aligned|split|gathered|empheq|subeqnarray)\*?"
)
PICTURE = re.compile(r"(?:tikzpicture|tikzcd|picture|pspicture|asy|circuitikz|pgfpicture)\*?")
CLOSERS = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}

_INLINE = ("$", r"\(", r"\begin{math}", r"\ensuremath")
_MATH_LANDMARK = re.compile(
    r"\\(?:begin|end)\s*\{[^{}]*\}|\\[a-zA-Z]+|\\.|\$\$?|[{}%]|\n[^\S\n]*\n", re.DOTALL
)
_DEFINITION_END = re.compile(r"\\.|%.*|[{}]|\n(?!(?:\s|%.*\n){0,40}[{\[])")


def closer_of(opener: str) -> str:
    """What ends the mathematics that a mark starts; empty if it starts none."""
    if opener.startswith(r"\begin{") and MATH_ENVIRONMENT.fullmatch(opener[7:-1]):
        return r"\end" + opener.removeprefix(r"\begin")
    return CLOSERS.get(opener, "")


class Run(NamedTuple):
    """Prose, which has no ``opener``, or one formula among the tokens that a macro gave."""

    opener: str
    tokens: list[TexToken]
    is_closed: bool = True


def runs(tokens: Sequence[TexToken]) -> Iterator[Run]:
    cursor, prose = Cursor(tokens), list[TexToken]()
    while cursor:
        token = cursor.take()
        opener = "$$" if token.text == "$" and cursor.accept("$") else token.text
        if not closer_of(opener) and opener != r"\ensuremath":
            prose.append(token)
            continue
        yield Run("", prose)
        prose = []
        if opener == r"\ensuremath":
            yield Run(opener, cursor.argument())
            continue
        closer = ("$", "$") if opener == "$$" else (closer_of(opener),)
        inside = cursor.until(*closer)
        yield Run(opener, inside, is_closed=not cursor.ran_out)
    yield Run("", prose)


class Scanner:
    """Appends the items of one passage to a document. Indices are those of the passage."""

    percent_is_comment = True

    def __init__(self, document: Document, passage: Passage, macros: Macros) -> None:
        self.document, self.passage, self.macros = document, passage, macros
        self.source, self.text = passage.source, passage.text
        self.environments: list[tuple[str, str]] = []  # the name and label of those now open
        self._unclosed_until: dict[tuple[str, bool], int] = {}

    def place(self, index: int) -> str:
        return self.source.place(self.passage.origin(index))

    def warn(self, index: int, message: str) -> None:
        self.document.warnings.append(f"{self.place(index)}: {message}")

    def add_words(self, text: str) -> None:
        if text and not text.isspace():
            self.document.items.append(Words(text))

    def add_comment(self, start: int, end: int) -> None:
        for offset, line in comment_lines(self.text[start:end]):
            try:
                directive = read_directive(line, self.document.is_derivation)
                if directive and directive[0] in WITH_MATHEMATICS:
                    directive = directive[0], spell(self.macros.expand(tokenize(directive[1])))
            except InputError as error:
                self.document.problems.append(f"{self.place(start + offset)}: {error}")
                continue
            if directive and directive[0] == "derivation":
                self.document.is_derivation = True
            elif directive:
                at = self.passage.origin(start + offset)
                self.document.items.append(Directive(*directive, self.source, at))

    def read_math(self, opener: str, start: int, inside: int) -> int:
        """Record the formula that an opener starts, and return the index after it."""
        environment = opener[7:-1] if opener.startswith(r"\begin") else ""
        closer, display = closer_of(opener), opener not in _INLINE
        found = self.find_closer(closer, inside, across_paragraphs=bool(environment))
        if found is None and opener in ("$$", r"\["):
            found = self._closer_after_blank_lines(closer, inside)
        if found is None:
            self.add_unreadable(start, display, f"this {opener} is never closed")
            return inside
        if "".join(self.text[slice(*found)].split()) == closer:
            self.add_formula(start, inside, found[0], display, environment)
        else:
            self._add_expansion(start, found[1])
        return found[1]

    def _closer_after_blank_lines(self, closer: str, inside: int) -> tuple[int, int] | None:
        """A blank line may stand in a display, but a paragraph of prose may not."""
        found = self.find_closer(closer, inside, across_paragraphs=True)
        prose = r"\n\s*\n\s*(#|<!--|[*_]*[A-Za-z]{2,}[,.:]?(\s+[A-Za-z$]|\s*\n))"
        return None if found is None or re.search(prose, self.text[inside : found[0]]) else found

    def find_closer(
        self, closer: str, index: int, across_paragraphs: bool = False
    ) -> tuple[int, int] | None:
        # What was searched in vain is not searched again, or many openers would take square time.
        if index < self._unclosed_until.get((closer, across_paragraphs), 0):
            return None
        depth, unbalanced = 0, None
        while match := _MATH_LANDMARK.search(self.text, index):
            mark, index = "".join(match[0].split()), match.end()
            if (not mark and not across_paragraphs) or (mark != closer == closer_of(mark) != r"\)"):
                break
            if unbalanced and index > unbalanced[0] + MAX_DEFINITION_LENGTH:
                break
            if mark == "%" and self.percent_is_comment:
                index = self.line_end(index)
            elif closer == "$" and mark.startswith("$"):
                # A dollar within braces belongs to a \text, unless a brace was left open.
                if depth <= 0:
                    return match.start(), match.start() + 1
                unbalanced = unbalanced or (match.start(), match.start() + 1)
            elif mark == closer or self._closes(mark, closer):
                return match.span()
            elif mark.startswith(r"\begin{") and PICTURE.fullmatch(mark[7:-1]):
                index = self.environment_end(mark[7:-1], index) or index
            depth += (mark == "{") - (mark == "}")
        if unbalanced is None:
            self._unclosed_until[closer, across_paragraphs] = (
                match.start() if match else len(self.text)
            )
        return unbalanced

    def _closes(self, command: str, closer: str) -> bool:
        r"""Whether a macro ends the mathematics, as ``\ee`` does for ``\end{equation}``."""
        sample = [token.text for token in self.macros.sample(command)]
        if "$" in closer:
            return sample.count("$") == len(closer) and closer in "".join(sample)
        return closer in sample and not any(closer_of(text) == closer for text in sample)

    def environment_end(self, name: str, index: int) -> int | None:
        """The index after the end of an environment whose content is not looked at."""
        if index < self._unclosed_until.get((name, True), 0):
            return None
        closer = re.compile(rf"\\end\s*\{{{re.escape(name)}\}}").search(self.text, index)
        if closer is None:
            self._unclosed_until[name, True] = len(self.text)
        return closer.end() if closer else None

    def read_call(self, name: str, start: int, end: int) -> int | None:
        """Take in a macro in the prose if it makes mathematics or a reference; None if not."""
        sample = list(runs(self.macros.sample(name)))
        formulas = [run for run in sample if run.opener]
        if formulas and not formulas[-1].is_closed:
            opener = formulas[-1].opener
            found = self.find_closer(closer_of(opener), end, opener not in _INLINE)
            if found is None:
                self.add_unreadable(start, opener not in _INLINE, f"this {name} is never closed")
                return end
            after = found[1]
        elif any(token.text == "#1" for run in formulas for token in run.tokens):
            after = self.after_call(name, end)
        elif (
            name.endswith("}")
            or not any(map(_is_worth_expanding, sample))
            or (after := self.after_call(name, end)) > end + MAX_SHORT_CALL
        ):
            return None
        self._add_expansion(start, after)
        return after

    def after_call(self, name: str, index: int) -> int:
        """The index after the arguments of a macro."""
        macro = self.macros.get(name)
        assert macro
        for length in (MAX_SHORT_CALL * 2, MAX_DEFINITION_LENGTH, MAX_FORMULA_LENGTH):
            cursor = Cursor(tokenize(without_comments(self.text[index : index + length])))
            macro.call(TexToken(name, 0, 0), cursor)
            if cursor.peek() or (index + length >= len(self.text) and not cursor.ran_out):
                return index + cursor.end
        return index

    def _add_expansion(self, start: int, end: int) -> None:
        tokens = self._expanded(start, start, end, display=True)
        for opener, inside, _ in runs(tokens):
            if opener:
                environment = opener[7:-1] if opener.startswith(r"\begin") else ""
                self._record(start, inside, opener not in _INLINE, environment)
            else:
                self.add_words(with_markers(spell(inside)))

    def line_end(self, index: int) -> int:
        end = self.text.find("\n", index)
        return len(self.text) if end < 0 else end

    def add_formula(
        self, start: int, inside: int, end: int, display: bool, environment: str = ""
    ) -> None:
        self._record(start, self._expanded(start, inside, end, display), display, environment)

    def _expanded(self, start: int, inside: int, end: int, display: bool) -> list[TexToken]:
        if end - inside > MAX_FORMULA_LENGTH:
            size = f"{end - inside:,} characters, and the limit is {MAX_FORMULA_LENGTH:,}"
            self.add_unreadable(start, display, f"this formula is too long: it has {size}")
            return []
        try:
            return self.expand(self.passage.placed(self.typed_tokens(inside, end)))
        except InputError as error:
            self.add_unreadable(start, display, str(error))
            return []

    def expand(self, tokens: list[TexToken]) -> list[TexToken]:
        return self.macros.expand(tokens)

    def _record(self, start: int, tokens: list[TexToken], display: bool, environment: str) -> None:
        if all(token.text == " " for token in tokens):
            return
        at = self.passage.origin(start)
        if display and (table := array_table(self.source, at, tokens)):
            self.document.items.append(table)
        within = tuple(label for _, label in self.environments if label)
        formula = Formula(self.source, at, tuple(tokens), display, environment, within=within)
        self.document.items.append(formula)

    def add_unreadable(self, start: int, display: bool, problem: str) -> None:
        typed = self.text[start : start + 80].partition("\n")[0].strip()
        formula = Formula(self.source, self.passage.origin(start), (), display)
        self.document.items.append(replace(formula, problem=problem, typed=typed))
        self.warn(start, problem)

    def label_display(self, label: str) -> bool:
        """Name the display that was just read, if there is one."""
        items = self.document.items
        if items and isinstance(items[-1], Formula) and items[-1].display:
            items[-1] = replace(items[-1], label=label_name(label))
            return True
        return False

    def typed_tokens(self, start: int, end: int, obeys: bool = True) -> list[TexToken]:
        """The tokens outside comments. A directive in a comment comes before its formula."""
        tokens, comment_end = [], 0
        for token in tokenize(self.text, start, end):
            if token.start < comment_end or self._is_eaten(token, comment_end):
                continue
            if token.text != "%":
                tokens.append(token)
            elif not self.percent_is_comment and self._is_percentage(token.start):
                tokens.append(token._replace(text=r"\%"))
            else:
                comment_end = min(self.line_end(token.end), end)
                if obeys:
                    self.add_comment(token.end, comment_end)
        return tokens

    def _is_eaten(self, token: TexToken, comment_end: int) -> bool:
        """A comment takes its line end with it, so it may split a number or a name."""
        return 0 < comment_end == token.start and token.text == " "

    def _is_percentage(self, index: int) -> bool:
        return self.text[index - 1].isdigit() and self.text[index + 1 : index + 2] != "\n"

    def read_definition(self, definer: str, index: int, macros: Macros | None = None) -> int:
        """Record the macro whose definer ends at the index, and return the index after it."""
        assert definer in DEFINERS
        cursor = Cursor(
            tokenize(without_comments(self.text[index : self._definition_limit(index)]))
        )
        (macros or self.macros).define(definer, cursor)
        return index + cursor.end

    def _definition_limit(self, index: int) -> int:
        """A definition is over at the first line end outside braces that no brace follows."""
        depth, limit = 0, index + MAX_DEFINITION_LENGTH
        for match in _DEFINITION_END.finditer(self.text, index, limit):
            depth += (match[0] == "{") - (match[0] == "}")
            if match[0] == "\n" and depth <= 0:
                return match.start()
        return limit


def without_comments(text: str) -> str:
    return re.sub(r"(?<!\\)%.*", lambda comment: " " * len(comment[0]), text)


def _is_worth_expanding(run: Run) -> bool:
    if run.opener:
        return run.opener not in _INLINE
    return any(REFERENCE_COMMAND.fullmatch(token.text) for token in run.tokens)

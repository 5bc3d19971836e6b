"""What the LaTeX and Markdown scanners share: finding where a formula ends, and recording it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from boarding_sym.documents.directives import (
    WITH_MATHEMATICS,
    comment_lines,
    read_directive,
)
from boarding_sym.documents.items import Directive, Document, Formula, Words
from boarding_sym.documents.macros import DEFINERS, Macros
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import Cursor, TexToken, spell, tokenize
from boarding_sym.errors import InputError

MAX_FORMULA_LENGTH = 50_000
MAX_DEFINITION_LENGTH = 4_000
MATH_ENVIRONMENT = re.compile(
    r"(?:equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|math|dmath"
    r"|IEEEeqnarray|aligned|split|gathered)\*?"
)
CLOSERS = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}

_MATH_LANDMARK = re.compile(r"\\end\s*\{[^{}]*\}|\\[a-zA-Z]+|\\.|\$\$?|[{}%]|\n[^\S\n]*\n", re.S)
_DEFINITION_END = re.compile(r"\\.|%.*|[{}]|\n")


class Scanner:
    """Appends the items of one text to a document.

    ``origins`` gives the source offset of each character, where the text is not the source's own.
    """

    percent_is_comment = True

    def __init__(
        self,
        document: Document,
        source: Source,
        macros: Macros,
        text: str | None = None,
        origins: Sequence[int] | None = None,
    ) -> None:
        self.document, self.source, self.macros = document, source, macros
        self.text = source.text if text is None else text
        self.origins = origins
        self.environments: list[tuple[str, str]] = []  # the name and label of those now open

    def origin(self, index: int) -> int:
        return self.origins[index] if self.origins else index

    def warn(self, index: int, message: str) -> None:
        self.document.warnings.append(f"{self.source.place(self.origin(index))}: {message}")

    def add_words(self, text: str) -> None:
        if text and not text.isspace():
            self.document.items.append(Words(text))

    def add_comment(self, start: int, end: int) -> None:
        for offset, line in comment_lines(self.text[start:end]):
            at = self.origin(start + offset)
            try:
                directive = read_directive(line, self.document.is_derivation)
                if directive and directive[0] in WITH_MATHEMATICS:
                    directive = directive[0], spell(self.macros.expand(tokenize(directive[1])))
            except InputError as error:
                self.document.problems.append(f"{self.source.place(at)}: {error}")
                continue
            if directive and directive[0] == "derivation":
                self.document.is_derivation = True
            elif directive:
                self.document.items.append(Directive(*directive, self.source, at))

    def read_math(self, opener: str, start: int, inside: int) -> int:
        """Record the formula that an opener starts, and return the index after it."""
        environment = opener[7:-1] if opener.startswith(r"\begin") else ""
        closer = rf"\end{{{environment}}}" if environment else CLOSERS[opener]
        display = opener not in ("$", r"\(", r"\begin{math}")
        found = self.find_closer(closer, inside, across_paragraphs=bool(environment))
        if found is None and opener == "$$":
            found = self.closer_after_blank_lines(inside)
        if found is None:
            self.add_unreadable(start, display, f"this {opener} is never closed")
            return inside
        self.add_formula(start, inside, found[0], display, environment)
        return found[1]

    def closer_after_blank_lines(self, inside: int) -> tuple[int, int] | None:
        """A blank line may stand in a display, but a paragraph of prose may not."""
        found = self.find_closer("$$", inside, across_paragraphs=True)
        prose = r"\n\s*\n\s*(#|<!--|[*_]*[A-Za-z]{2,}[,.:]?(\s+[A-Za-z$]|\s*\n))"
        return None if found is None or re.search(prose, self.text[inside : found[0]]) else found

    def find_closer(
        self, closer: str, index: int, across_paragraphs: bool = False
    ) -> tuple[int, int] | None:
        depth, limit = 0, index + MAX_FORMULA_LENGTH
        unbalanced = None
        while match := _MATH_LANDMARK.search(self.text, index, limit):
            mark, index = "".join(match[0].split()), match.end()
            if not mark and not across_paragraphs:
                break
            if mark == "%" and self.percent_is_comment:
                index = self.line_end(index)
            elif closer == "$" and mark.startswith("$"):
                # A dollar within braces belongs to a \text, unless a brace was left open.
                if depth <= 0:
                    return match.start(), match.start() + 1
                unbalanced = unbalanced or (match.start(), match.start() + 1)
            elif self.meaning(mark) == closer:
                return match.span()
            depth += (mark == "{") - (mark == "}")
        return unbalanced

    def meaning(self, command: str) -> str:
        r"""See through shorthands such as ``\ee`` for ``\end{equation}``."""
        macro = self.macros.get(command)
        body = [text for text in macro.body if text != " "] if macro and not macro.arity else []
        return body[0] if len(body) == 1 else command

    def line_end(self, index: int) -> int:
        end = self.text.find("\n", index)
        return len(self.text) if end < 0 else end

    def add_formula(
        self, start: int, inside: int, end: int, display: bool, environment: str = ""
    ) -> None:
        try:
            tokens = self.macros.expand(self.math_tokens(inside, end))
        except InputError as error:
            self.add_unreadable(start, display, str(error))
            return
        if any(token.text != " " for token in tokens):
            formula = Formula(self.source, self.origin(start), tuple(tokens), display, environment)
            within = tuple(label for _, label in self.environments if label)
            self.document.items.append(replace(formula, within=within) if within else formula)

    def add_unreadable(self, start: int, display: bool, problem: str) -> None:
        typed = self.text[start : min(self.line_end(start), start + 80)].strip()
        formula = Formula(self.source, self.origin(start), (), display)
        self.document.items.append(replace(formula, problem=problem, typed=typed))
        self.warn(start, problem)

    def math_tokens(self, start: int, end: int) -> list[TexToken]:
        tokens = self.typed_tokens(start, end)
        if self.origins is None:
            return tokens
        return [TexToken(t.text, self.origins[t.start], self.origins[t.end]) for t in tokens]

    def typed_tokens(self, start: int, end: int) -> list[TexToken]:
        """The tokens outside comments. A directive in a comment comes before its formula."""
        tokens, comment_end = [], 0
        for token in tokenize(self.text, start, end):
            if token.start < comment_end:
                continue
            is_percentage = not self.percent_is_comment and self.text[token.start - 1].isdigit()
            if token.text != "%":
                tokens.append(token)
            elif is_percentage:
                tokens.append(token._replace(text=r"\%"))
            else:
                comment_end = min(self.line_end(token.end), end)
                self.add_comment(token.end, comment_end)
        return tokens

    def read_definition(self, definer: str, index: int) -> int:
        """Record the macro whose definer ends at the index, and return the index after it."""
        assert definer in DEFINERS
        text = self.text[index : self._definition_limit(index)]
        blanked = re.sub(r"(?<!\\)%.*", lambda comment: " " * len(comment[0]), text)
        cursor = Cursor(tokenize(blanked))
        self.macros.define(definer, cursor)
        return index + cursor.end

    def _definition_limit(self, index: int) -> int:
        """A definition is over at the first line end outside braces that no brace follows."""
        depth, limit = 0, index + MAX_DEFINITION_LENGTH
        for match in _DEFINITION_END.finditer(self.text, index, limit):
            depth += (match[0] == "{") - (match[0] == "}")
            following = self.text[match.end() : match.end() + 40].lstrip()
            if match[0] == "\n" and depth <= 0 and not following.startswith(("{", "[")):
                return match.start()
        return limit

"""A LaTeX file, and the files that it includes, to items."""

import os
import re
from collections.abc import Container
from contextlib import suppress

from boarding_sym.documents.definitions import DEFINERS
from boarding_sym.documents.includes import Includes, NotIncluded
from boarding_sym.documents.items import Boundary, Document, Heading
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.passages import Passage
from boarding_sym.documents.readers.scanner import (
    MAX_FORMULA_LENGTH,
    PICTURE,
    Scanner,
    closer_of,
    without_comments,
)
from boarding_sym.documents.readers.tabular import latex_table
from boarding_sym.documents.references import REFERENCE_COMMAND, label_name, marker
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import Cursor, TexToken, spell, tokenize
from boarding_sym.errors import InputError

_LANDMARK = re.compile(
    r"\\(?:begin|end)\s*\{[^{}]*\}|\\[a-zA-Z]+|\\.|\$\$?|%|\n[^\S\n]*\n\s*", re.DOTALL
)
_HEADINGS = (r"\part", r"\chapter", r"\section", r"\subsection", r"\subsubsection")
_ITEMS = (r"\item", r"\task")
_INCLUDES = (r"\input", r"\include", r"\subfile")
_IMPORTS = (r"\import", r"\subimport", r"\inputfrom", r"\subinputfrom", r"\subincludefrom")
_PACKAGES = (r"\usepackage", r"\RequirePackage")
_NOT_PROSE = re.compile(
    r"(?:[BL]?[Vv]erbatim|lstlisting|minted|comment|alltt|filecontents|algorithmic"
    rf"|thebibliography|\w*code|sage\w*|asydef)\*?|{PICTURE.pattern}"
)
_TABLE = re.compile(r"(?:tabular[xy]?|longtable|supertabular|xtabular|tabu|tblr|NiceTabular)\*?")
_WITH_SILENT_ARGUMENT = re.compile(r"\\(?:url|href|index|cite\w*|\w*ref|includegraphics|[hv]space)")
_GROUP = r"\{((?:[^{}]|\{[^{}]*\}){0,500})\}"
_ARGUMENT = re.compile(rf"\*?\s*(?:\[[^\[\]]{{0,200}}\]\s*)?{_GROUP}")
_FILE_NAME = re.compile(rf'\s*{_GROUP}|[ \t]+([\w./-]+|"[^"\n]*")')
_FOLDER_AND_FILE = re.compile(rf"\*?\s*{_GROUP}\s*{_GROUP}")
_CONDITIONAL = re.compile(r"\\(?:if(?!f\b|thenelse)[a-zA-Z]*|else\b|fi\b)")
# A class redefines much of LaTeX for looks alone, so only what it adds is taken.
_ADDING = (r"\newcommand", r"\providecommand", r"\DeclareMathOperator", r"\DeclarePairedDelimiter")


def scan_latex(document: Document, source: Source, macros: Macros, includes: Includes) -> None:
    document.sources.append(source)
    LatexScanner(document, Passage.copied(source), macros, includes).scan()


class LatexScanner(Scanner):
    def __init__(
        self,
        document: Document,
        passage: Passage,
        macros: Macros,
        includes: Includes,
        definers: Container[str] = DEFINERS,
    ) -> None:
        super().__init__(document, passage, macros)
        self.includes, self.definers = includes, definers

    def scan(self) -> None:
        index = 0
        while match := _LANDMARK.search(self.text, index):
            self.add_words(self.text[index : match.start()])
            index = self._read("".join(match[0].split()), *match.span())
        self.add_words(self.text[index:])

    def _read(self, mark: str, start: int, end: int) -> int:
        """Take in what starts with a landmark, and return the index after it."""
        if mark in DEFINERS:
            return self.read_definition(mark, end, None if mark in self.definers else Macros())
        if closer_of(mark):
            return self.read_math(mark, start, end)
        if self.macros.is_own(mark):
            if (after := self.read_call(mark, start, end)) is not None:
                return after
            sample = [token.text for token in self.macros.sample(mark)]
            if not mark.endswith("}") and any(text in _INCLUDES for text in sample):
                return self._read_including_call(mark, start, end)
            if not mark.endswith("}") and len(sample) == 1 and sample[0].endswith("}"):
                mark = sample[0]  # a shorthand for the begin or end of an environment
        if mark.startswith((r"\begin{", r"\end{")):
            return self._read_environment(mark, start, end)
        if mark == "%":
            self.add_comment(end, self.line_end(end))
            return self.line_end(end)
        if mark in ("", r"\par", *_ITEMS):
            self.document.items.append(Boundary("item" if mark in _ITEMS else "paragraph"))
            return end
        return self._read_command(mark, start, end)

    def _read_environment(self, mark: str, start: int, end: int) -> int:
        kind, name = mark[1:-1].split("{")
        if kind == "begin" and _NOT_PROSE.fullmatch(name):
            after = self.environment_end(name, end)
            if after is None:
                self.warn(start, f"this {mark} is never closed, so the rest is not read")
            return after or len(self.text)
        if name == "document":
            return end if kind == "begin" else len(self.text)
        if kind == "begin":
            self.environments.append((name, ""))
        elif self.environments and self.environments[-1][0] == name:
            self.environments.pop()
        self.document.items.append(Boundary(kind, name.rstrip("*")))
        if kind == "begin" and _TABLE.fullmatch(name):
            self._add_table(name, start, end)
        return end

    def _add_table(self, name: str, start: int, inside: int) -> None:
        end = self.environment_end(name, inside)
        is_nested = any(_TABLE.fullmatch(outer) for outer, _ in self.environments[:-1])
        if end is None or is_nested or end - inside > 10 * MAX_FORMULA_LENGTH:
            return
        tokens = self.passage.placed(self.typed_tokens(start, end, obeys=False))
        if table := latex_table(self.source, tokens, self.macros, self._caption(start, end)):
            self.document.items.append(table)

    def _caption(self, start: int, end: int) -> str:
        """That of the float around a table, or a long table's own."""
        opener = self.text.rfind(r"\begin{table", max(0, start - 2000), start)
        if opener >= 0 and r"\end{table" not in self.text[opener:start]:
            start, end = opener, max(end, self.text.find(r"\end{table", end, end + 4000))
        at = self.text.find(r"\caption", start, end)
        caption = _ARGUMENT.match(self.text, at + len(r"\caption")) if at >= 0 else None
        return " ".join(caption[1].split()) if caption else ""

    def _read_command(self, name: str, start: int, end: int) -> int:
        if name in (r"\verb", r"\lstinline"):
            return self._after_verbatim(end)
        if name == r"\iffalse":
            return self._after_false_branch(end)
        if name in _INCLUDES and (file := _FILE_NAME.match(self.text, end)):
            self._include(file[1] or file[2] or "", start)
            return file.end()
        if name in _IMPORTS and (file := _FOLDER_AND_FILE.match(self.text, end)):
            self._include(os.path.join(file[1], file[2]), start)
            return file.end()
        argument = _ARGUMENT.match(self.text, end) if name[1:].isalpha() else None
        if argument and self._read_argument(name, start, argument):
            return argument.end()
        self.add_words(name if name[1:].isalpha() else name[1:])
        return end

    def _read_argument(self, name: str, start: int, argument: re.Match[str]) -> bool:
        """Take in a command with its argument, unless that is prose."""
        if name in _HEADINGS:
            self.document.items.append(Heading(_HEADINGS.index(name), argument[1]))
        elif REFERENCE_COMMAND.fullmatch(name):
            self.add_words(marker(argument[1]))
        elif name == r"\label":
            if self.environments and not self.environments[-1][1]:
                self.environments[-1] = (self.environments[-1][0], label_name(argument[1]))
        elif name == r"\ensuremath":
            self.add_formula(start, *argument.span(1), display=False)
        elif name in _PACKAGES:
            for package in (
                self._file_name(without_comments(argument[1])).replace(" ", "").split(",")
            ):
                self.macros.use_package(package)
                self._read_macros(f"{package}.sty", DEFINERS)
        elif name == r"\documentclass":
            self._read_macros(f"{self._file_name(argument[1])}.cls", _ADDING)
        else:
            return bool(_WITH_SILENT_ARGUMENT.fullmatch(name))
        return True

    def _after_verbatim(self, index: int) -> int:
        match = re.compile(r"\*?(?:\[.*?\])?(?:\{.*?\}|(.).*?\1)").match(self.text, index)
        return match.end() if match else index

    def _after_false_branch(self, index: int) -> int:
        depth = 1
        for match in _CONDITIONAL.finditer(self.text, index):
            depth += {r"\fi": -1, r"\else": 0}.get(match[0], 1)
            if depth == 0 or (depth == 1 and match[0] == r"\else"):
                return match.end()
        return index

    def _read_including_call(self, name: str, start: int, end: int) -> int:
        """The arguments are left to be read as prose, which they may also hold."""
        call = self._plain(self.text[start : self.after_call(name, end)])
        for command in re.finditer(r"\\(?:input|include|subfile)\b", call):
            if file := _FILE_NAME.match(call, command.end()):
                self._include(file[1] or file[2] or "", start)
        return end

    def _plain(self, text: str) -> str:
        try:
            return spell(self.macros.expand(tokenize(text), defines=False))
        except InputError:
            return text

    def _file_name(self, typed: str) -> str:
        return re.sub(r'["{}]', "", self._plain(typed)).strip()

    def _find(self, typed: str, start: int) -> str | None:
        name = self._file_name(typed)
        folders = (self.includes.folder, os.path.dirname(self.source.name))
        choices = [os.path.join(base, file) for base in folders for file in (name + ".tex", name)]
        try:
            return self.includes.find(name, choices)
        except NotIncluded as reason:
            self.warn(start, str(reason))
            return None

    def _include(self, typed: str, start: int) -> None:
        if path := self._find(typed, start):
            self._scan_file(path, self.document, DEFINERS)

    def expand(self, tokens: list[TexToken]) -> list[TexToken]:
        r"""An ``\input`` within a formula is like a macro: its text is placed at the call."""
        expanded = super().expand(tokens)
        if all(token.text != r"\input" for token in expanded):
            return expanded
        cursor, whole = Cursor(expanded), list[TexToken]()
        while cursor:
            token = cursor.take()
            is_input = token.text == r"\input" and cursor.peek() == "{"
            if is_input and (path := self._find(spell(cursor.argument()), token.start)):
                call = TexToken(token.text, token.start, cursor.end)
                text = without_comments(self.includes.load(path).text)
                if len(whole) + len(text) > MAX_FORMULA_LENGTH:
                    raise InputError(f"this formula is too long with the text of {path}")
                whole += super().expand([call.becomes(each.text) for each in tokenize(text)])
            else:
                whole.append(token)
        return whole

    def _read_macros(self, name: str, definers: Container[str]) -> None:
        """A package or a class beside the document is read for its macros alone."""
        with suppress(NotIncluded):
            path = self.includes.find(name, [os.path.join(self.includes.folder, name)])
            self._scan_file(path, Document(), definers)

    def _scan_file(self, path: str, document: Document, definers: Container[str]) -> None:
        with self.document.reading(path), self.includes.opened(path, self.macros) as source:
            if source:
                document.sources.append(source)
                passage = Passage.copied(source)
                LatexScanner(document, passage, self.macros, self.includes, definers).scan()

"""A LaTeX file, and the files that it includes, to items."""

import os
import re
from pathlib import Path

from boarding_sym.documents.items import Boundary, Document, Heading
from boarding_sym.documents.macros import DEFINERS, Macros
from boarding_sym.documents.references import REFERENCE_COMMAND, label_name, marker
from boarding_sym.documents.scanner import (
    CLOSERS,
    MATH_ENVIRONMENT,
    MAX_FORMULA_LENGTH,
    Scanner,
)
from boarding_sym.documents.source import Source, load_source
from boarding_sym.errors import InputError

MAX_INCLUDE_DEPTH = 30

_LANDMARK = re.compile(
    r"\\(?:begin|end)\s*\{[^{}]*\}|\\[a-zA-Z]+|\\.|\$\$?|%|\n[^\S\n]*\n\s*", re.DOTALL
)
_HEADINGS = (r"\part", r"\chapter", r"\section", r"\subsection", r"\subsubsection")
_INCLUDES = (r"\input", r"\include", r"\subfile")
_PACKAGES = (r"\usepackage", r"\RequirePackage")
_NOT_PROSE = re.compile(
    r"(?:[Vv]erbatim|lstlisting|minted|comment|alltt|filecontents|tikzpicture|tikzcd|picture"
    r"|pspicture|asy|algorithmic|thebibliography|\w*code|sage\w*)\*?"
)
_WITH_SILENT_ARGUMENT = re.compile(
    r"\\(?:label|url|href|index|cite\w*|\w*ref|includegraphics|documentclass|[hv]space)"
)
_ARGUMENT = re.compile(r"\*?\s*(?:\[[^\[\]]{0,200}\]\s*)?\{((?:[^{}]|\{[^{}]*\}){0,500})\}")
_FILE_NAME = re.compile(r"\s*\{([^{}]*)\}|[ \t]+([\w./-]+)")
_CONDITIONAL = re.compile(r"\\(?:if(?!f\b|thenelse)[a-zA-Z]*|else\b|fi\b)")


def scan_latex(document: Document, source: Source, macros: Macros, folder: Path) -> None:
    """Files are included from ``folder`` and below, and from nowhere else."""
    _LatexScanner(document, source, macros, folder, {os.path.realpath(source.name)}).scan()


class _LatexScanner(Scanner):
    def __init__(
        self,
        document: Document,
        source: Source,
        macros: Macros,
        folder: Path,
        seen: set[str],
        depth: int = 0,
    ) -> None:
        super().__init__(document, source, macros)
        self.folder, self.seen, self.depth = folder, seen, depth
        document.sources.append(source)

    def scan(self) -> None:
        index = 0
        while match := _LANDMARK.search(self.text, index):
            self.add_words(self.text[index : match.start()])
            index = self._read("".join(match[0].split()), *match.span())
        self.add_words(self.text[index:])

    def _read(self, mark: str, start: int, end: int) -> int:
        """Take in what starts with a landmark, and return the index after it."""
        if mark in DEFINERS:
            return self.read_definition(mark, end)
        meaning = self.meaning(mark)
        if meaning in CLOSERS:
            return self.read_math(meaning, start, end)
        if meaning.startswith((r"\begin{", r"\end{")):
            return self._read_environment(meaning, start, end)
        if mark == "%":
            self.add_comment(end, self.line_end(end))
            return self.line_end(end)
        if mark in ("", r"\par", r"\item"):
            self.document.items.append(Boundary("item" if mark == r"\item" else "paragraph"))
            return end
        return self._read_command(mark, start, end)

    def _read_environment(self, mark: str, start: int, end: int) -> int:
        kind, name = mark[1:-1].split("{")
        if kind == "begin" and MATH_ENVIRONMENT.fullmatch(name):
            return self.read_math(mark, start, end)
        if kind == "begin" and _NOT_PROSE.fullmatch(name):
            closer = re.compile(rf"\\end\s*\{{{re.escape(name)}\}}").search(self.text, end)
            if closer is None:
                self.warn(start, f"this {mark} is never closed, so the rest is not read")
            return closer.end() if closer else len(self.text)
        if name == "document":
            return end if kind == "begin" else len(self.text)
        if kind == "begin":
            self.environments.append((name, ""))
        elif self.environments and self.environments[-1][0] == name:
            self.environments.pop()
        self.document.items.append(Boundary(kind, name.rstrip("*")))
        return end

    def _read_command(self, name: str, start: int, end: int) -> int:
        if name in (r"\verb", r"\lstinline"):
            return self._after_verbatim(end)
        if name == r"\iffalse":
            return self._after_false_branch(end)
        if name in _INCLUDES and (file := _FILE_NAME.match(self.text, end)):
            self._include((file[1] or file[2] or "").strip(), start)
            return file.end()
        if (environment := self._wrapped_environment(name)) is not None:
            return self._read_wrapped(environment, start, end)
        argument = _ARGUMENT.match(self.text, end)
        if argument and name in _HEADINGS:
            self.document.items.append(Heading(_HEADINGS.index(name), argument[1]))
        elif argument and self._is_reference(name):
            self.add_words(marker(argument[1]))
        elif argument and name == r"\label":
            if self.environments and not self.environments[-1][1]:
                self.environments[-1] = (self.environments[-1][0], label_name(argument[1]))
        elif argument and name in _PACKAGES:
            for package in argument[1].split(","):
                self._use_package(package.strip())
        elif argument and name in (r"\newenvironment", r"\renewenvironment"):
            return self._after_groups(argument.end(), 2)
        elif not (argument and _WITH_SILENT_ARGUMENT.fullmatch(name)):
            self.add_words(name if name[1:].isalpha() else name[1:])
            return end
        return argument.end()

    def _is_reference(self, name: str) -> bool:
        macro = self.macros.get(name)
        return any(map(REFERENCE_COMMAND.fullmatch, (name, *(macro.body if macro else ()))))

    def _wrapped_environment(self, name: str) -> str | None:
        r"""The environment of a macro such as ``\begin{align}#1\end{align}``."""
        macro = self.macros.get(name)
        body = "".join(macro.body).replace(" ", "") if macro and macro.arity == 1 else ""
        wrapper = re.fullmatch(r"\\begin\{(.*)\}#1\\end\{\1\}|\\\[#1\\\]|\$\$#1\$\$", body)
        if wrapper and (wrapper[1] is None or MATH_ENVIRONMENT.fullmatch(wrapper[1])):
            return wrapper[1] or ""
        return None

    def _read_wrapped(self, environment: str, start: int, end: int) -> int:
        after = self._after_groups(end, 1)
        if after > end:
            self.add_formula(start, self.text.index("{", end) + 1, after - 1, True, environment)
        return after

    def _after_groups(self, index: int, count: int) -> int:
        depth = 0
        for brace in re.compile(r"\\.|[{}]").finditer(self.text, index, index + MAX_FORMULA_LENGTH):
            depth += (brace[0] == "{") - (brace[0] == "}")
            count -= brace[0] == "}" and depth == 0
            if count == 0:
                return brace.end()
        return index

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

    def _include(self, name: str, start: int) -> None:
        here = Path(self.source.name).parent
        choices = [base / file for base in (self.folder, here) for file in (name + ".tex", name)]
        path = next(filter(os.path.isfile, choices), None)
        if not self._is_inside(path or choices[0]):
            self.warn(start, f"{name} is outside the document's folder, so it is not read")
        elif path is None:
            self.warn(start, f"the included file {name} is missing")
        elif self.depth >= MAX_INCLUDE_DEPTH:
            self.warn(start, f"{name} is not read: files are included {self.depth} deep")
        else:
            self._scan_file(path, self.document)

    def _use_package(self, name: str) -> None:
        """A package beside the document is read for its macros alone."""
        path = self.folder / f"{name}.sty"
        if os.path.isfile(path) and self._is_inside(path) and self.depth < MAX_INCLUDE_DEPTH:
            self._scan_file(path, Document())

    def _is_inside(self, path: Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.folder))

    def _scan_file(self, path: Path, document: Document) -> None:
        """Each file is read once, so a cycle of files ends."""
        if os.path.realpath(path) in self.seen:
            return
        self.seen.add(os.path.realpath(path))
        try:
            source = load_source(os.path.normpath(path))
        except InputError as error:
            self.document.problems.append(str(error))
            return
        _LatexScanner(document, source, self.macros, self.folder, self.seen, self.depth + 1).scan()

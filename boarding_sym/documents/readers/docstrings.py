"""The docstrings of a Python file, as reStructuredText. The file is parsed, and never imported."""

import ast
import re
import warnings
from itertools import accumulate

from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Document, Heading
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.passages import Passage, unescaped_parts
from boarding_sym.documents.readers.rst import RstScanner
from boarding_sym.documents.readers.scanner import Scanner
from boarding_sym.documents.source import DOUBLED_BACKSLASHES, Source
from boarding_sym.errors import InputError

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_SECTION_LEVEL = 100  # the sections of a docstring lie below any nesting of definitions
_OPENING = re.compile(r"([rRuU]?)(\"\"\"|'''|\"|')")
# A lone backslash is kept: whoever typed \frac meant the command, not a form feed.
_ESCAPE = re.compile(r"\\[\\\n\"']")
_WORTH_READING = re.compile(r"math:|\$|\\|^\s*\.\. ", re.MULTILINE)


def scan_docstrings(document: Document, source: Source, macros: Macros, includes: Includes) -> None:
    module = _parsed(source)
    document.sources.append(source)
    _DocstringReader(document, source, macros).read(module, 0)


def _parsed(source: Source) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source.text)
    except SyntaxError as error:
        place = f"{source.name}:{error.lineno or 1}:{error.offset or 1}"
        raise InputError(f"{place}: not Python: {error.msg}") from None
    except (ValueError, RecursionError, MemoryError):
        raise InputError(f"{source.name}: nested too deeply to be read as Python") from None


class _DocstringReader:
    """Each class and function is a section, so what one assumes does not reach the next."""

    def __init__(self, document: Document, source: Source, macros: Macros) -> None:
        self.document, self.source, self.macros = document, source, macros
        self.lines = source.text.split("\n")
        self.line_starts = [0, *accumulate(len(line) + 1 for line in self.lines)]

    def read(self, node: ast.AST, depth: int) -> None:
        for child in ast.iter_child_nodes(node):
            if isinstance(child, _DEFINITIONS):
                self.document.items.append(Heading(depth + 1, child.name))
                if ast.get_docstring(child, clean=False) is not None:
                    self._read_comments_above(min(n.lineno for n in (child, *child.decorator_list)))
                self.read(child, depth + 1)
            elif isinstance(child, ast.Expr) and isinstance(child.value, ast.Constant):
                self._read_docstring(child.value)
            elif not isinstance(child, ast.expr):
                self.read(child, depth)

    def _read_comments_above(self, line: int) -> None:
        """Other comments are about the code, and only happen to look like directives."""
        first = line - 1
        while first and self.lines[first - 1].lstrip().startswith("#"):
            first -= 1
        for number in range(first, line - 1):
            start = self.line_starts[number] + self.lines[number].index("#") + 1
            comment = Passage.copied(self.source, start, self.line_starts[number + 1] - 1)
            Scanner(self.document, comment, self.macros).add_comment(0, len(comment.text))

    def _read_docstring(self, node: ast.Constant) -> None:
        if not isinstance(node.value, str):
            return
        start = self._offset(node.lineno, node.col_offset)
        end = self._offset(node.end_lineno or node.lineno, node.end_col_offset or 0)
        opening = _OPENING.match(self.source.text, start)
        if opening is None:
            return
        self._read_comments_above(node.lineno)
        start, end = opening.end(), end - len(opening[2])
        if not _WORTH_READING.search(self.source.text[start:end]):
            return
        if opening[1].lower() == "r":
            passage = Passage.copied(self.source, start, end)
        else:
            self.source.escapings.append((range(start, end + 1), DOUBLED_BACKSLASHES))
            parts = unescaped_parts(self.source, start, end, _ESCAPE, lambda e: e[1].strip())
            passage = Passage.joined(self.source, parts)
        RstScanner(self.document, passage.dedented(), self.macros, top_level=_SECTION_LEVEL).scan()

    def _offset(self, line: int, byte: int) -> int:
        return self.line_starts[line - 1] + len(self.lines[line - 1].encode()[:byte].decode())

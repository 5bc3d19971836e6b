"""Why nothing was found in a file, as far as its text shows."""

import re

from boarding_sym.documents.formats import format_of
from boarding_sym.documents.items import Document, Formula

_MARKUP = {
    "latex": r"LaTeX, where a formula stands in $...$, \[...\] or an environment",
    "markdown": "Markdown, where a formula stands in $...$ or $$...$$",
    "notebook": "a notebook, where a formula stands in $...$ or $$...$$ in a Markdown cell",
    "rst": "reStructuredText, where a formula stands in :math:`...` or under .. math::",
    "pretext": "PreTeXt, where a formula stands in <m>, <me> or <md>",
    "html": r"HTML, where a formula stands in \(...\), \[...\] or MathML",
    "pdf": "a PDF, where a formula is told by its fonts and symbols",
    "docstrings": "Python, where a formula is in a docstring, as :math:`...` or under .. math::",
}
_MACRO = re.compile(r"\\(?:(?:re)?newcommand|def|DeclareMathOperator)\b")
_MATHEMATICS = re.compile(
    r"\$[^$\n]*=[^$\n]*\$|\$\$|\\\[|\\\(|\\(?:frac|sum|int)(?![a-z])|\\begin\{(?:equation|align)"
    r"|:math:`|\.\. math::|<(?:m|me|men|md|math)[\s>]"
)


def likely_cause(document: Document) -> str:
    if any(isinstance(item, Formula) for item in document.items):
        return "none of its formulas is an equation or an inequality"
    if not any(source.text.strip() for source in document.sources):
        return "it is empty"
    source = document.sources[0]
    if _MACRO.search(source.text) and r"\begin{document}" not in source.text:
        return "if it only defines macros, pass it with --macros"
    cause = f"it was read as {_MARKUP[format_of(source)]}"
    if sign := _MATHEMATICS.search(source.text):
        line = source.position(sign.start())[0]
        return f"line {line} may be a comment, code, or the markup of another format; {cause}"
    return f"no mathematics is marked in it; {cause}"

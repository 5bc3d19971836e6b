"""A finding and its proof as LaTeX, for a document that loads amsmath and amssymb."""

import re

from boarding_sym.reporting.escaping import escape_latex, escape_line, is_inert_math
from boarding_sym.reporting.explanations import explanation, explanation_title
from boarding_sym.reporting.findings import evidence, standing
from boarding_sym.verifying.finding import Finding, ProofLine, Verdict

_FORMULAS = ("premise", "repair", "holds if")
_ARRAY = re.compile(r"\\begin\{(cases|[pbv]matrix)\}((?:(?!\\begin).)*?)\\end\{\1\}")


def finding_latex(finding: Finding, explain: bool) -> str:
    is_read = finding.verdict is not Verdict.UNREAD
    claim = _math(finding.formula, finding.reading) if is_read else _source(finding.formula)
    lines = [r"\begin{description}", rf"\item[{standing(finding).title()}:] {claim}"]
    for name, value in evidence(finding):
        if name == "assuming":
            lines.append(rf"\item[Assuming:] {', '.join(map(_math, finding.assumptions))}")
        elif name == "at" and finding.counterexample:
            point = finding.counterexample.point.items()
            values = (f"{_math(letter)} = {escape_latex(at)}" for letter, at in point)
            lines.append(rf"\item[At:] {', '.join(values)}")
        elif name != "read as":
            text = _math(value) if name in _FORMULAS else escape_latex(value)
            lines.append(rf"\item[{name.capitalize()}:] {text}")
    lines.append(r"\end{description}")
    if explain:
        lines.append(rf"\noindent\textbf{{{explanation_title(finding)}.}}\par")
        lines += map(_paragraph, explanation(finding))
    return "\n".join(lines)


def _paragraph(line: ProofLine) -> str:
    text = line.written(escape_latex, _math)
    return rf"{{\leftskip={1.5 * line.depth:g}em \noindent {text}\par}}"


def _math(*spellings: str) -> str:
    """The first spelling that can do nothing but typeset, and failing that the source as text."""
    for latex in map(escape_line, spellings):
        flat = _ARRAY.sub(lambda array: "{" + re.sub(r"&|\\\\", " ", array[2]) + "}", latex)
        if latex.strip() and is_inert_math(flat):
            return f"${latex}$"
    return _source(spellings[0])


def _source(latex: str) -> str:
    return rf"\texttt{{{escape_latex(latex)}}}"

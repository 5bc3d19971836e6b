"""The audit as an erratum note: one outline, written as Markdown or as a LaTeX document."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from boarding_sym.airplane.audit.record import KINDS, PAPER, Audit, Mistake, place_of
from boarding_sym.airplane.audit.tables import is_table_cell
from boarding_sym.airplane.reports.audit import (
    TABLE_LEGEND,
    counterexample_sentence,
    side_by_side,
    summary_line,
)
from boarding_sym.reporting.escaping import escape_latex, escape_markdown
from boarding_sym.reporting.tables import Table, render_table
from boarding_sym.verifying.finding import Finding

Writer = Callable[[str], str]

SCOPE = (
    f"These are the mistakes that boarding-sym finds in {PAPER}. Each claim is refuted by a"
    " counterexample, and each correction is checked in turn. Numbered formulas are as printed;"
    " what the paper claims in words is put here as a formula. The audit works from a"
    " transcription, so what looks like damage to it is listed apart. A later journal version was"
    " not available, and may already correct some of these."
)
# Text and LaTeX in turn.
_NOTATION = (
    *("The letters are the paper's, but for these: ", r"\hat{\delta}", " is the entry at which "),
    *(r"L(\delta)", " is largest, ", r"\delta_{peak}", " is the same without the bound "),
    *(r"\delta_{min}", ", ", "u", " is the value of ", r"\sqrt{\delta}"),
    *(" that the vanishing derivative demands, ", "x_{max}", " is the largest cut at which "),
    *(r"\delta_{crit}", " counts, ", "T", " is the real time at the printed cut, and "),
    *("R_3", " is what (42) gives for three groups."),
)

# Notes are plain text, for the terminal. A formula in one is letters and numbers, joined by signs.
_LETTER = r"k?[b-zδρLT](?:[_^](?:\([^()]*\)|\w+|\*)|\*|\([\w, ]+\))?(?!\w)"
_TERM = rf"(?:{_LETTER}|(?:ln )?\d+)"
_FORMULA = re.compile(rf"(?<![\w'-])(-?{_LETTER}(?:(?: [-+=<>≤≥] |/){_TERM})*)")
_COMMANDS = {"δ": r"\delta", "ρ": r"\rho", "≤": r"\le", "≥": r"\ge", "ln": r"\ln"}

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath,amssymb,booktabs,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6ex}
\sloppy
% Shrinks its argument if that is wider than the line.
\newcommand{\fit}[1]{\sbox0{#1}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
\begin{document}"""


@dataclass(frozen=True)
class _Markup:
    heading: Callable[[int, str], str]
    text: Writer
    display: Writer
    table: Callable[[Table], str]


_MARKDOWN = _Markup(
    heading=lambda level, title: f"{'#' * (level + 1)} {title}",
    text=escape_markdown,
    display=lambda latex: f"```math\n{latex}\n```",
    table=lambda table: render_table(table, "markdown").rstrip(),
)
_LATEX = _Markup(
    heading=lambda level, title: rf"\{'sub' * level}section*{{{escape_latex(title)}}}",
    text=escape_latex,
    display=lambda latex: rf"\nopagebreak\[ \fit{{$\displaystyle {latex}$}} \]",
    table=lambda table: f"\\fit{{{render_table(table, 'latex').rstrip()}}}",
)


def markdown_note(audit: Audit) -> str:
    origin = "<!-- Written by `boarding-sym audit --output docs/errata.md`. -->"
    return "\n\n".join([origin, *_outline(audit, _MARKDOWN)]) + "\n"


def latex_note(audit: Audit) -> str:
    body = "\n\n".join(_outline(audit, _LATEX)).replace("\n\n\\nopagebreak", "\n\\nopagebreak")
    return f"{_PREAMBLE}\n{body}\n\\end{{document}}\n"


def _inline(latex: str) -> str:
    return f"${' '.join(latex.split())}$"


def _outline(audit: Audit, markup: _Markup) -> Iterator[str]:
    yield markup.heading(0, "Errata")
    yield markup.text(SCOPE)
    yield markup.text(summary_line(audit))
    yield notation_sentence(markup.text, _inline)
    for kind, title in KINDS.items():
        yield markup.heading(1, title)
        for mistake in audit.mistakes_of(kind):
            yield from _mistake(mistake, markup)
        if kind == "result":
            yield from _tables(audit, markup)
    yield markup.heading(1, "Wording")
    yield markup.text("These are not formulas that a counterexample could refute.")
    for finding in audit.remarks:
        place = f"{place_of(finding)}, at {_inline(finding.formula)}."
        yield f"{place} {note_sentence(finding.reason, markup.text, _inline)}"


def notation_sentence(text: Writer, inline: Writer) -> str:
    """``text`` writes plain text in the format at hand, and ``inline`` writes LaTeX."""
    return "".join((text, inline)[index % 2](part) for index, part in enumerate(_NOTATION))


def note_sentence(note: str, text: Writer, inline: Writer) -> str:
    """A note of plain text as a sentence, with its formulas set as mathematics."""
    note = re.sub("^(a|[a-z]{2,}) ", lambda word: word[0].capitalize(), note) + "."
    parts = _FORMULA.split(note)
    return "".join(inline(_as_latex(p)) if index % 2 else text(p) for index, p in enumerate(parts))


def _as_latex(formula: str) -> str:
    braced = re.sub(r"([_^])(?:\(([^()]*)\)|(\w+))", r"\1{\2\3}", formula)
    starred = re.sub(r"(?<![_^])\*", "^*", braced)
    return re.sub("|".join(_COMMANDS), lambda sign: _COMMANDS[sign[0]], starred)


def _mistake(mistake: Mistake, markup: _Markup) -> Iterator[str]:
    yield markup.heading(2, mistake.place)
    yield note_sentence(mistake.note, markup.text, _inline)
    if any(map(is_table_cell, mistake.findings)):
        yield markup.text("The rebuilt tables below give the corrections.")
        return
    for finding in mistake.findings:
        yield from _erratum(finding, markup)


def _erratum(finding: Finding, markup: _Markup) -> Iterator[str]:
    assert finding.erratum
    conditions = ", ".join(map(_inline, finding.assumptions))
    yield f"For {conditions} the paper claims" if conditions else "The paper claims"
    yield markup.display(finding.formula)
    evidence = counterexample_sentence(finding, _inline, markup.text)
    yield f"But {evidence}. The correction ({finding.erratum.correction_verdict}) is"
    yield markup.display(finding.erratum.correction)


def _tables(audit: Audit, markup: _Markup) -> Iterator[str]:
    yield markup.heading(1, "The tables, rebuilt")
    yield markup.text(TABLE_LEGEND)
    for table in audit.tables:
        yield markup.heading(2, table.title)
        yield markup.table(side_by_side(table))

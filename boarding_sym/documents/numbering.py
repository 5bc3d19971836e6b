"""The numbers that LaTeX prints beside equations, where they run 1, 2, 3 through a document."""

import re
from collections.abc import Sequence
from itertools import pairwise

from boarding_sym.documents.chains import Clause
from boarding_sym.documents.items import Formula

_ONE_NUMBER = ("equation", "multline")
_A_NUMBER_A_ROW = ("align", "alignat", "flalign", "gather", "eqnarray")
_OTHER_SCHEME = re.compile(
    r"\\(numberwithin|counterwithin|mathtoolsset|theequation)\b|counter\{equation\}"
    r"|\{subequations\}|\\documentclass[^{]*\{(book|report|memoir|scrbook|scrreprt|amsbook)\}"
)
_UNNUMBERED = re.compile(r"\\(nonumber|notag|tag)\b")
_STRUCTURE = re.compile(r"(?<!\\)%.*|\\(begin|end)\{[^{}]*\}|\\\\|\\.|[{}]")


def printed_numbers(clauses: Sequence[Clause]) -> dict[Clause, str]:
    """For each clause in a numbered row. Empty if the document numbers in any other way."""
    by_formula: dict[Formula, list[Clause]] = {}
    for clause in clauses:
        by_formula.setdefault(clause.formula, []).append(clause)
    if any(_OTHER_SCHEME.search(source.text) for source in {f.source for f in by_formula}):
        return {}
    numbers: dict[Clause, str] = {}
    count = 0
    for formula, own in by_formula.items():
        if formula.environment not in (*_ONE_NUMBER, *_A_NUMBER_A_ROW):
            continue
        for start, end in _rows(formula):
            if not _UNNUMBERED.search(formula.source.text, start, end):
                count += 1
                numbers |= {c: str(count) for c in own if start <= c.start < end}
    return numbers


def _rows(formula: Formula) -> list[tuple[int, int]]:
    """The stretches of the source that each get a number, unless they decline it."""
    text, depth = formula.source.text, 0
    opening = re.compile(rf"\s*\\begin\{{{formula.environment}\}}").match(text, formula.start)
    cuts = [opening.end() if opening else formula.start]
    for mark in _STRUCTURE.finditer(text, cuts[0]):
        depth += (mark[1] == "begin" or mark[0] == "{") - (mark[1] == "end" or mark[0] == "}")
        is_a_break = mark[0] == "\\\\" and not depth and formula.environment in _A_NUMBER_A_ROW
        if is_a_break or depth < 0:
            cuts.append(mark.start())
        if depth < 0:
            break
    return list(pairwise(cuts))

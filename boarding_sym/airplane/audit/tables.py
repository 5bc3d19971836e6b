"""The paper's tables, rebuilt. The printed cells are read from the findings on them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from boarding_sym.airplane.audit.optima import true_optimum, true_ratio
from boarding_sym.airplane.audit.record import Policy, RebuiltRow, RebuiltTable
from boarding_sym.airplane.policies.published import published_optimum
from boarding_sym.verifying.finding import Finding

# Enough to tell the value of the recursion from the optimum.
_PLACES = 6
_CELL_LABEL = re.compile(r"table-(\d)-k([\d/]+)-m(\d)-(?:ratio|x(\d))")
_DECIMAL = re.compile(r"\d\.\d+")


def is_table_cell(finding: Finding) -> bool:
    return bool(_CELL_LABEL.fullmatch(finding.label or ""))


def cell_heading(finding: Finding) -> tuple[str, str] | None:
    """For a cell of a table, its column and its row in LaTeX."""
    if not (cell := _CELL_LABEL.fullmatch(finding.label or "")):
        return None
    _, k, groups, cut = cell.groups()
    return f"x_{cut}" if cut else f"T_{groups}/T_1", rf"k = {k},\ m = {groups}"


def rebuild_tables(findings: Iterable[Finding]) -> tuple[RebuiltTable, ...]:
    tables: dict[str, dict[tuple[str, int], list[Finding]]] = defaultdict(lambda: defaultdict(list))
    for finding in findings:
        if cell := _CELL_LABEL.fullmatch(finding.label or ""):
            tables[cell[1]][cell[2], int(cell[3])].append(finding)
    return tuple(
        RebuiltTable(f"Table {name}", tuple(_row(*key, cells) for key, cells in rows.items()))
        for name, rows in tables.items()
    )


def _row(k: str, groups: int, cells: list[Finding]) -> RebuiltRow:
    ratio, *cuts = (_DECIMAL.findall(cell.formula)[-1] for cell in cells)
    rerun = published_optimum(Fraction(k), groups)
    best = true_optimum(Fraction(k), groups)
    return RebuiltRow(
        k,
        groups,
        printed=Policy(ratio, tuple(cuts)),
        rerun=Policy(_round(rerun.ratio), tuple(_round(cut, rerun.digits) for cut in rerun.cuts)),
        corrected=Policy(_round(best.ratio), tuple(map(_round, best.cuts))),
        printed_policy_ratio=_round(true_ratio(Fraction(k), tuple(cuts))),
        holds=all(cell.verdict.holds for cell in cells),
    )


def _round(value: str | float, places: int = _PLACES) -> str:
    whole, fraction = divmod(round(Fraction(value) * 10**places), 10**places)
    return f"{whole}.{fraction:0{places}}"

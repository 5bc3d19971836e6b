"""The audit as one page, in the frame of the page for ``check``."""

from base64 import b64encode

from boarding_sym.airplane.audit.record import KINDS, Audit, Mistake, place_of
from boarding_sym.airplane.audit.tables import cell_heading
from boarding_sym.airplane.figures import FIGURES, INSTALL_HINT, can_draw, draw
from boarding_sym.airplane.reports.audit import (
    TABLE_LEGEND,
    counterexample_sentence,
    side_by_side,
    summary_line,
)
from boarding_sym.airplane.reports.erratum_note import SCOPE, notation_sentence, note_sentence
from boarding_sym.reporting.escaping import escape_html
from boarding_sym.reporting.html import page, remaining_sections, section
from boarding_sym.reporting.html_findings import (
    comparison,
    definition_list,
    finding_card,
    formula_list,
    table_html,
)
from boarding_sym.reporting.mathml import typeset, typeset_change
from boarding_sym.verifying.finding import Finding


def audit_page(audit: Audit) -> str:
    """The paper's mistakes, its tables rebuilt, the figures, and what holds folded away."""
    shown = set(map(id, audit.failures + audit.remarks))
    others = [f for f in audit.findings if not f.erratum and id(f) not in shown]
    remarks = [(escape_html(place_of(f)), _note(f.reason)) for f in audit.remarks]
    tables = (
        f"<h3>{escape_html(table.title)}</h3>{table_html(side_by_side(table))}"
        for table in audit.tables
    )
    sections = [
        f'<p class="summary">{escape_html(summary_line(audit))}</p>',
        f"<p>{escape_html(SCOPE)}</p><p>{notation_sentence(escape_html, typeset)}</p>",
        section("Not accounted for", (finding_card(finding, {}) for finding in audit.failures)),
        *(section(title, map(_mistake, audit.mistakes_of(kind))) for kind, title in KINDS.items()),
        section("Slips of wording", [definition_list(remarks)]),
        section("The tables, rebuilt", [f"<p>{escape_html(TABLE_LEGEND)}</p>", *tables]),
        section("Figures", _figures()),
        *remaining_sections(others, {}),
    ]
    return page("Audit of the paper", sections)


def _mistake(mistake: Mistake) -> str:
    """The first formula that shows a mistake, with any others folded beneath it."""
    cells = [finding for finding in mistake.findings if cell_heading(finding)]
    formulas = [_erratum(finding) for finding in mistake.findings if finding not in cells]
    first, *others = [_changed_cells(cells), *formulas] if cells else formulas
    more = f"<details><summary>{len(others)} more</summary>{'<hr>'.join(others)}</details>"
    return (
        f'<article class="card refuted"><h3>{escape_html(mistake.place)}</h3>'
        f"<p>{_note(mistake.note)}</p>{first}{more if others else ''}</article>"
    )


def _changed_cells(cells: list[Finding]) -> str:
    header = ("Row", "Quantity", "Printed", "Corrected", "The correction is")
    rows = []
    for cell in cells:
        heading = cell_heading(cell)
        assert cell.erratum and heading
        printed, corrected = typeset_change(cell.formula, cell.erratum.correction)
        rows.append(
            f"<tr><td>{typeset(heading[1])}</td><td>{typeset(heading[0])}</td>"
            f'<td class="before">{printed}</td><td class="after">{corrected}</td>'
            f"<td>{cell.erratum.correction_verdict}</td></tr>"
        )
    head = "".join(f"<th>{name}</th>" for name in header)
    return f'<div class="scroll"><table><tr>{head}</tr>{"".join(rows)}</table></div>'


def _note(note: str) -> str:
    return note_sentence(note, escape_html, typeset)


def _erratum(finding: Finding) -> str:
    assert finding.erratum
    claimed = f", claimed for {formula_list(finding.assumptions)}" if finding.assumptions else ""
    return (
        f"{comparison(finding.formula, finding.erratum.correction, 'Corrected')}"
        f"<p>Refuted: {counterexample_sentence(finding, typeset, escape_html)}."
        f" The correction is {finding.erratum.correction_verdict}.</p>"
        f'<p class="aside">[{escape_html(finding.label or "")}]{claimed}</p>'
    )


def _figures() -> list[str]:
    if not can_draw():
        return [f"<p>{escape_html(INSTALL_HINT)}</p>"]
    # As images, the drawings cannot clash in their element ids or their style sheets.
    return [
        f'<figure><img alt="{escape_html(figure.caption)}"'
        f' src="data:image/svg+xml;base64,{b64encode(draw(name, "svg")).decode()}">'
        f"<figcaption>{escape_html(figure.caption)}</figcaption></figure>"
        for name, figure in FIGURES.items()
    ]

"""Findings and tables as pieces of HTML, shared by the report pages and by notebooks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.resources import files

from boarding_sym.reporting.escaping import escape_html
from boarding_sym.reporting.explanations import explanation, explanation_title
from boarding_sym.reporting.findings import ERRATUM_KINDS, finding_place, standing, symbol_groups
from boarding_sym.reporting.mathml import typeset, typeset_change
from boarding_sym.reporting.tables import Table
from boarding_sym.verifying.finding import Counterexample, Finding, Verdict

# From a file and a formula in its author's spelling to the formula with the macros expanded.
Expansions = Mapping[tuple[str, str], str]


def style_element() -> str:
    """The style sheet. Its rules apply only inside an element of class ``boarding-sym``."""
    return f"<style>{files(__package__).joinpath('report.css').read_text('utf-8')}</style>"


def finding_card(
    finding: Finding, expansions: Expansions, appendix: str = "", clipping: str = ""
) -> str:
    """One finding with all its evidence. The appendix and the clipping from a PDF are HTML."""
    note = ""
    if erratum := finding.erratum:
        note = f"<p>{escape_html(erratum.note)} ({ERRATUM_KINDS[erratum.kind]})</p>"
    return (
        f'<article class="card {finding.verdict}">'
        f"{_heading(finding)}{note}{clipping}{_body(finding, expansions)}{appendix}</article>"
    )


def explanation_html(finding: Finding) -> str:
    """The proof, or what was done instead, in an element that can be folded away."""
    lines = "".join(
        f'<p style="margin-left: {1.5 * line.depth:g}em">{line.written(escape_html, typeset)}</p>'
        for line in explanation(finding)
    )
    return f"<details open><summary>{explanation_title(finding)}</summary>{lines}</details>"


def _body(written: Finding, expansions: Expansions) -> str:
    """The formula, beside its best correction if it has one, and then the evidence."""
    finding, shown = _expanded(written, expansions), "Read as" if written.page else "Printed"
    if finding.erratum:
        formulas = comparison(finding.formula, finding.erratum.correction, "Corrected")
    elif finding.repairs:
        formulas = comparison(finding.formula, finding.repairs[0], "Suggested repair", shown)
    else:
        formulas = f'<div class="formula">{finding_formula(written, expansions)}</div>'
    evidence = list(_evidence(finding))
    if written.repairs and not written.erratum:
        source = f'<code class="source">{escape_html(written.repairs[0])}</code>'
        evidence.insert(0, ("Repair in LaTeX", source))
    return formulas + definition_list(evidence)


def _expanded(finding: Finding, expansions: Expansions) -> Finding:
    if finding.verdict == Verdict.UNREAD:
        return finding
    formula, *repairs = (
        expansions.get((finding.file or "", latex), latex)
        for latex in (finding.formula, *finding.repairs)
    )
    return replace(finding, formula=formula, repairs=tuple(repairs))


def finding_rows(findings: Sequence[Finding], expansions: Expansions) -> str:
    """Findings that need no attention, one to a row."""
    rows = (
        f'<li>{_heading(finding)}<div class="formula">{finding_formula(finding, expansions)}</div>'
        f'<p class="aside">{"; ".join(finding_remarks(finding))}</p></li>'
        for finding in findings
    )
    return f'<ul class="rows">{"".join(rows)}</ul>'


def definition_list(entries: Iterable[tuple[str, str]]) -> str:
    """Pairs of a name and a value, both already HTML."""
    items = "".join(f"<dt>{name}</dt><dd>{value}</dd>" for name, value in entries)
    return f"<dl>{items}</dl>" if items else ""


def table_html(table: Table) -> str:
    header = "".join(f"<th>{escape_html(name)}</th>" for name in table.header)
    rows = "".join(
        f"<tr>{''.join(f'<td>{escape_html(cell)}</td>' for cell in row)}</tr>"
        for row in table.full_rows()
    )
    return (
        f'<div class="scroll"><table><thead><tr>{header}</tr></thead>'
        f"<tbody>{rows}</tbody></table></div>"
    )


def _heading(finding: Finding) -> str:
    label = None if finding.page else finding.label
    place = " ".join(filter(None, [finding_place(finding), label and f"[{label}]"]))
    return (
        f'<header><span class="verdict {finding.verdict}">'
        f"{standing(finding)}</span> "
        f'<span class="place">{escape_html(place)}</span></header>'
    )


def finding_formula(finding: Finding, expansions: Expansions) -> str:
    """An unread formula is shown as its source, marked from where reading stopped."""
    if finding.verdict != Verdict.UNREAD:
        return typeset(_expanded(finding, expansions).formula)
    stop = len(finding.formula) if finding.position is None else finding.position
    read, unread = map(escape_html, (finding.formula[:stop], finding.formula[stop:]))
    return f'<code class="source">{read}{f"<mark>{unread}</mark>" if unread else ""}</code>'


def comparison(printed: str, corrected: str, title: str, shown: str = "Printed") -> str:
    before, after = typeset_change(printed, corrected)
    return (
        '<div class="comparison">'
        f'<div class="before"><b>{shown}</b><div class="formula">{before}</div></div>'
        f'<div class="after"><b>{title}</b><div class="formula">{after}</div></div></div>'
    )


def finding_remarks(finding: Finding, has_reason: bool = True) -> list[str]:
    """The reason, the assumptions and the proposer, as phrases in HTML."""
    parts = [escape_html(finding.reason)] if finding.reason and has_reason else []
    if finding.assumptions:
        parts.append(f"assuming {formula_list(finding.assumptions)}")
    if finding.proposed_by:
        parts += map(escape_html, (f"proposed by {finding.proposed_by}", *finding.notes))
    return parts


def _evidence(finding: Finding) -> Iterator[tuple[str, str]]:
    if finding.severity and finding.rule:
        yield "Rule", f"{finding.rule} ({finding.severity})"
    if finding.proposed_by:
        yield "Proposed by", escape_html(finding.proposed_by)
    for premise in finding.premises:
        yield "Premise", f'<code class="source">{escape_html(premise)}</code>'
    if finding.counterexample:
        yield from _counterexample(finding.counterexample)
    if finding.reason:
        yield "Reason", escape_html(finding.reason)
    if finding.symbols:
        yield "Letters", "<br>".join(map(escape_html, symbol_groups(finding)))
    if finding.assumptions:
        yield "Assuming", formula_list(finding.assumptions)
    if finding.erratum:
        yield "Correction", finding.erratum.correction_verdict
        if finding.verdict != Verdict.REFUTED:
            yield "Failure", "a declared erratum must be refuted, and this formula is not"
    else:
        yield from _suggestions(finding)
    if finding.reading and finding.file is None and finding.verdict != Verdict.UNREAD:
        yield "Read as", typeset(finding.reading)
    yield from (("Note", escape_html(note)) for note in finding.notes)


def _counterexample(example: Counterexample) -> Iterator[tuple[str, str]]:
    if example.point:
        # A value is text: as LaTeX, 1e-30 would be set as a difference.
        values = (f"{typeset(name)} = {escape_html(at)}" for name, at in example.point.items())
        yield "Fails at", ", &ensp;".join(values)
    yield "Left side", escape_html(example.left)
    yield "Right side", escape_html(example.right)
    yield "Shown by", escape_html(example.method)


def _suggestions(finding: Finding) -> Iterator[tuple[str, str]]:
    for repair in finding.repairs[1:]:
        yield (
            "Other repair",
            f'<div class="formula after">{typeset_change(finding.formula, repair)[1]}</div>',
        )
    for condition in finding.conditions:
        yield "Holds if", typeset(condition)


def formula_list(formulas: Iterable[str]) -> str:
    return ", &ensp;".join(map(typeset, formulas))

"""Findings as linter-style text, JSON, GitHub annotations and a patch."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from boarding_sym.documents.formats import format_of
from boarding_sym.proofreading.report import Report, Revision, is_alarm
from boarding_sym.reporting.escaping import escape_line
from boarding_sym.reporting.explanations import explanation, explanation_title
from boarding_sym.verifying.finding import Counterexample, Erratum, Finding, Verdict

EXCERPT_WIDTH = 96
_OF_ALARMS = ("severity", "rule", "proposed_by", "symbols", "remedy")
NOT_CHECKED = "not checked"
SUGGESTED = "Suggestions: a language model's opinions, which could not be checked"
WITHDRAWN = "Alarms withdrawn by a proposed declaration"
_DROPPED = {
    "not_found": "not found in the document",
    "line_holds": "about a line that holds",
    "correction_fails": "whose correction fails too",
    "overruled": "overruled",
}
ERRATUM_KINDS = {
    "result": "changes a result",
    "slip": "a slip",
    "copy": "may be damage in this copy",
}
_COMMENTS = {"latex": "% {}", "rst": ".. {}", "docstrings": ".. {}"}
_WITHOUT_COMMENTS = (".docx", ".pdf")


def finding_text(finding: Finding, explain: bool = False) -> str:
    """A headline, the source with a caret if there is a place to point at, and the evidence."""
    place = finding_place(finding)
    lines = [f"{place}: {_headline(finding)}" if place else _headline(finding)]
    lines += _excerpt(finding)
    lines += (_entry(name, value) for name, value in evidence(finding))
    if explain:
        lines += ["", f"{explanation_title(finding)}:"]
        lines += ["  " * (line.depth + 1) + str(line) for line in explanation(finding)]
    return "\n".join(map(escape_line, lines))


def _entry(name: str, value: str) -> str:
    return f"  {name + ':':<12}{value}"


def unchecked_text(report: Report) -> Iterator[str]:
    """A paragraph for each step that was not checked: its place, what it lacks, and its remedy."""
    comments = remedy_comments(report)
    for step in report.unchecked:
        entries = {"reason": step.reason, "remedy": comments.get(id(step))}
        lines = [f"{finding_place(step)}: {_headline(step, NOT_CHECKED)}"]
        lines += (_entry(name, value) for name, value in entries.items() if value)
        yield "\n".join(map(escape_line, lines))


def remedy_comments(report: Report) -> dict[int, str]:
    """By the ``id`` of each finding that has a remedy, the directive as a comment of its file."""
    pairs = [(link.source, each) for link, each in report._manuscript.findings if each.remedy]
    syntax = {
        source: _COMMENTS.get(format_of(source), "<!-- {} -->")
        for source in {source for source, _ in pairs}
        if not source.name.lower().endswith(_WITHOUT_COMMENTS)
    }
    return {id(each): syntax.get(source, "{}").format(each.remedy) for source, each in pairs}


def symbol_groups(finding: Finding) -> list[str]:
    """The finding's ``symbols``, with one entry for all the letters that were taken alike."""
    groups: dict[str, list[str]] = defaultdict(list)
    for letter, _, taken in (symbol.partition(": ") for symbol in finding.symbols):
        groups[taken].append(letter)
    return [
        f"{', '.join(letters)}: {taken}".removesuffix(": ") for taken, letters in groups.items()
    ]


def warning_line(finding: Finding) -> str:
    return f"{finding_place(finding)}: {finding.rule}: {finding.formula}"


def finding_place(finding: Finding) -> str:
    if finding.page:
        equation = f", equation ({finding.label})" if finding.label else ""
        return f"{finding.file}: page {finding.page}{equation}"
    parts = (finding.file, finding.line, finding.column)
    return ":".join(str(part) for part in parts if part is not None)


def finding_json(finding: Finding) -> dict[str, Any]:
    """Every field of the record; one outside a document has no fields for its place."""
    record = asdict(finding) | {"holds": finding.holds}
    record["proof"] = [{"text": str(line)} | asdict(line) for line in finding.proof]
    if finding.page is None:
        del record["page"]
    if finding.file is None:
        for field in ("file", "line", "column", "label", "source_line", "erratum", *_OF_ALARMS):
            del record[field]
    elif finding.source_line is not None:
        record["source_line"] = _window(finding.source_line, (finding.column or 1) - 1)[0]
    return record


def report_text(report: Report) -> str:
    """The failures and warnings, and then the summary."""
    shown = needing_attention(report)
    return "\n\n".join([*map(finding_text, shown), *set_apart(report), summary_text(report)]) + "\n"


def set_apart(report: Report) -> Iterator[str]:
    """The paragraphs on withdrawn alarms and on suggestions, each kind under its heading."""
    for heading, findings in ((WITHDRAWN, report.withdrawn), (SUGGESTED, report.suggestions)):
        if findings:
            yield f"{heading}:"
            yield from map(finding_text, findings)


def needing_attention(report: Report) -> list[Finding]:
    failures = set(map(id, report.failures))
    return [each for each in report.findings if is_alarm(each) or id(each) in failures]


def report_json(report: Report, only_unchecked: bool = False) -> dict[str, Any]:
    listed = report.unchecked if only_unchecked else report.findings
    proposals = {"rulings": dict(report.rulings), "unanswered": list(report.unanswered)}
    return {
        "summary": report.summary,
        "findings": [finding_json(finding) for finding in listed],
        "problems": list(report.problems),
        "warnings": list(report.warnings),
        "interrupted": report.is_interrupted,
        **({"proposals": proposals} if report.rulings else {}),
    }


def summary_text(report: Report) -> str:
    """How much a quiet run means, and then the count of each verdict."""
    counts, lines = report.summary, []
    if report.is_interrupted:
        lines.append("Interrupted: this is what was found so far")
    if report.baselined:
        lines.append(f"{_count(report.baselined, 'alarm is', 'alarms are')} in the baseline")
    if report.rulings:
        lines.append(_proposals_line(report))
    if report.unanswered:
        stretches = _count(len(report.unanswered), "stretch", "stretches")
        lines.append(f"{stretches} got no usable reply, and had only the plain check")
    if report.alarms or report.steps_confirmed or report.unchecked:
        lines.append(
            f"{_count(counts['errors'], 'error', 'errors')}, "
            f"{_count(counts['warnings'], 'warning', 'warnings')}; "
            f"{_count(report.steps_confirmed, 'step', 'steps')} confirmed, "
            f"{_count(len(report.unchecked), 'step', 'steps')} {NOT_CHECKED}"
        )
    return "\n".join([*lines, summary_line(report)])


def _proposals_line(report: Report) -> str:
    counts = report.rulings
    kept = [
        _count(counts["error"], "error", "errors"),
        _count(counts["warning"], "warning", "warnings"),
        _count(counts["suggestion"], "suggestion", "suggestions"),
        f"{counts['confirmed']} confirmed",
        *[f"{counts['unconfirmed']} not confirmed"] * bool(counts["unconfirmed"]),
    ]
    dropped = ", ".join(f"{counts[name]} {why}" for name, why in _DROPPED.items() if counts[name])
    line = f"{_count(sum(counts.values()), 'proposal', 'proposals')}: {', '.join(kept)}"
    return f"{line}; dropped: {dropped}" if dropped else line


def summary_line(report: Report) -> str:
    counts = report.summary
    verdicts = [f"{counts[name]} {name}" for name in ("proved", "supported") if counts[name]]
    verdicts.append(f"{counts['refuted'] - counts['errata']} refuted")
    if counts["errata"]:
        verdicts.append(_count(counts["errata"], "known erratum", "known errata"))
    if counts["undecided"]:
        verdicts.append(f"{counts['undecided']} undecided")
    return (
        f"{_count(counts['files'], 'file', 'files')}: {counts['checked']} checked"
        f" ({', '.join(verdicts)}), {counts['skipped']} skipped, {counts['unread']} unread"
    )


def finding_github(finding: Finding, fails: bool) -> str:
    """A workflow command that GitHub Actions shows as an annotation on the line."""
    properties = {
        "file": finding.file,
        "line": finding.line,
        "col": finding.column,
        "title": f"boarding-sym: {standing(finding)}",
    }
    settings = ",".join(
        f"{name}={_command_data(str(value)).replace(':', '%3A').replace(',', '%2C')}"
        for name, value in properties.items()
        if value is not None
    )
    lines = [_headline(finding), *(f"{name}: {value}" for name, value in evidence(finding))]
    level = (
        "error"
        if fails
        else "warning"
        if is_alarm(finding) or not finding.proposed_by
        else "notice"
    )
    return f"::{level} {settings}::{'%0A'.join(map(_command_data, lines))}"


def summary_github(report: Report) -> str:
    commands = [f"::error::{_command_data(problem)}" for problem in report.problems]
    commands += [f"::warning::{_command_data(warning)}" for warning in report.warnings]
    commands += [finding_github(each, False) for each in (*report.withdrawn, *report.suggestions)]
    return "\n".join([*commands, summary_text(report)])


def report_diff(report: Report) -> bytes:
    """A unified diff of the proposed repairs, in the bytes of each file, for ``patch -p0``."""
    return b"".join(map(_revision_diff, report.revisions))


def _revision_diff(revision: Revision) -> bytes:
    # No patch program reads UTF-16, so such a file's diff is only for the eye.
    encoding = "utf-8" if revision.encoding.startswith(("utf-16", "utf-32")) else revision.encoding
    before, after = (
        re.findall(b"[^\n]*\n|[^\n]+", text.encode(encoding, "backslashreplace"))
        for text in (revision.before, revision.after)
    )
    name = escape_line(revision.file).encode() + (b"\t" if " " in revision.file else b"")
    return b"".join(
        line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
        for line in difflib.diff_bytes(difflib.unified_diff, before, after, name, name)
    )


def standing(finding: Finding) -> str:
    """The word that heads a finding."""
    if finding.erratum and finding.erratum.confirmed:
        return "known erratum"
    return finding.verdict if finding.severity in (None, "error") else str(finding.severity)


def _headline(finding: Finding, word: str = "") -> str:
    label = f" [{finding.label}]" if finding.label and not finding.page else ""
    return f"{word or standing(finding)}{label}: {finding.formula}"


def evidence(finding: Finding) -> Iterator[tuple[str, str]]:
    if is_alarm(finding):
        yield "rule", f"{finding.rule} ({finding.severity})"
    if finding.proposed_by:
        yield "proposer", finding.proposed_by
    if finding.reason:
        yield "reason", finding.reason
    yield from (("premise", premise) for premise in finding.premises)
    yield from (("letters", group) for group in symbol_groups(finding))
    if finding.assumptions:
        yield "assuming", ", ".join(finding.assumptions)
    if finding.counterexample:
        yield from _counterexample(finding.counterexample)
    if finding.erratum:
        yield from _erratum(finding.erratum, finding.verdict)
    else:
        yield from (("repair", repair) for repair in finding.repairs)
        yield from (("holds if", condition) for condition in finding.conditions)
    if finding.reading and finding.file is None and finding.verdict != Verdict.UNREAD:
        yield "read as", finding.reading
    yield from (("note", note) for note in finding.notes)


def _counterexample(example: Counterexample) -> Iterator[tuple[str, str]]:
    if example.point:
        yield "at", ", ".join(f"{letter} = {value}" for letter, value in example.point.items())
    yield "left", example.left
    yield "right", example.right


def _erratum(erratum: Erratum, printed: Verdict) -> Iterator[tuple[str, str]]:
    yield "erratum", f"{erratum.note} ({ERRATUM_KINDS[erratum.kind]})"
    yield "correction", f"{erratum.correction} ({erratum.correction_verdict})"
    if printed != Verdict.REFUTED:
        yield "failure", "a declared erratum must be refuted, and this formula is not"
    elif not erratum.confirmed:
        yield "failure", "the declared correction does not hold"


def _excerpt(finding: Finding) -> list[str]:
    if finding.source_line is not None and finding.column is not None:
        gutter, text, offset = str(finding.line), finding.source_line, finding.column - 1
    elif finding.verdict == Verdict.UNREAD and finding.position is not None:
        gutter, text, offset = "", finding.formula, finding.position
    else:
        return []
    shown, caret = _window(text, offset)
    indent = sum(map(_cell_width, escape_line(shown[:caret])))
    return [f"  {gutter} | {shown}", f"  {' ' * len(gutter)} | {' ' * indent}^"]


def _window(text: str, offset: int) -> tuple[str, int]:
    """The part of a long line around an offset, and the offset within that part."""
    start = max(0, min(offset - EXCERPT_WIDTH // 3, len(text) - EXCERPT_WIDTH))
    end = start + EXCERPT_WIDTH
    head, tail = "..." if start else "", "..." if end < len(text) else ""
    return head + text[start:end].rstrip() + tail, len(head) + offset - start


def _cell_width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def _command_data(text: str) -> str:
    return escape_line(text).replace("%", "%25")


def _count(number: int, one: str, many: str) -> str:
    return f"{number} {one if number == 1 else many}"

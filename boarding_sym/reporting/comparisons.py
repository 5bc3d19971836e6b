"""What ``tabulate --compare`` prints."""

from boarding_sym.reporting.escaping import escape_line
from boarding_sym.reporting.tables import Table, render_json, render_table
from boarding_sym.tables.printed.comparing import Comparison, Remark
from boarding_sym.tables.printed.judging import Grade

_HEADER = ("line", "column", "at", "kind", "printed", "right", "note")


def render_comparison(comparison: Comparison, output_format: str) -> str:
    if output_format == "json":
        counts = {grade.name.lower(): comparison.counts[grade] for grade in Grade}
        entries = [_record(remark) | {"at": remark.place} for remark in comparison.remarks]
        whole = {"file": comparison.file, "summary": counts, "entries": entries}
        return render_json(whole | {"ignored_columns": comparison.ignored})
    if output_format != "text":
        rows = [list(map(str, _record(remark).values())) for remark in comparison.remarks]
        return render_table(Table(_HEADER, rows), output_format)
    lines = [
        f"{comparison.file}:{remark.line}: {_sentence(remark)}" for remark in comparison.remarks
    ]
    return "".join(escape_line(line) + "\n" for line in [*lines, *_summary(comparison)])


def _at(remark: Remark) -> str:
    return ", ".join(f"{letter} = {value}" for letter, value in remark.place.items())


def _record(remark: Remark) -> dict[str, object]:
    line, column, _, printed, mark = remark
    fields = (line, column, _at(remark), mark.grade.value, printed, mark.right, mark.note)
    return dict(zip(_HEADER, fields, strict=True))


def _sentence(remark: Remark) -> str:
    mark = remark.mark
    subject = f"{remark.column} at {_at(remark)}" if remark.place else remark.column
    if not mark.is_wrong:
        return f"{mark.grade}: {subject}: {mark.note}"
    note = f" ({mark.note})" if mark.note else ""
    return f"{mark.grade}: {subject} is {mark.right}, not {remark.printed}{note}"


def _summary(comparison: Comparison) -> list[str]:
    def counted(count: int, one: str, many: str = "") -> str:
        return f"{count:,} {one if count == 1 else many or one + 's'}"

    counts = comparison.counts
    parts = [
        f"{counts[Grade.RIGHT]:,} right",
        counted(counts[Grade.MISPRINT], "misprint"),
        counted(counts[Grade.LAST_DIGIT], "wrong last digit"),
        *[f"{counts[Grade.UNCHECKED]:,} unchecked"] * bool(counts[Grade.UNCHECKED]),
    ]
    lines = [f"{counted(counts.total(), 'entry', 'entries')}: {', '.join(parts)}."]
    if comparison.ignored:
        lines.append(f"Not compared: {', '.join(comparison.ignored)}.")
    if not comparison.mostly_agrees and counts.total() > 2:
        lines.append(
            "Most entries disagree: is it the table of another formula, or in other units?"
        )
    return lines

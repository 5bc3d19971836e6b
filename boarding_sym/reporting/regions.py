"""A region as text and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from boarding_sym.reporting.escaping import escape_line
from boarding_sym.verifying.finding import Verdict
from boarding_sym.verifying.regions.region import Interval, Region

_HEADLINES = {
    Verdict.PROVED: "the list is complete",
    Verdict.SUPPORTED: "the list seems complete, but that is not shown",
    Verdict.UNDECIDED: "the list may be incomplete",
}


def region_json(region: Region) -> dict[str, Any]:
    return asdict(region) | {"complete": region.complete}


def region_text(region: Region) -> str:
    lines = [f"{region.verdict}: {_HEADLINES[region.verdict]}"]
    lines += [f"  {name + ':':<12}{value}" for name, value in _rows(region)]
    return "\n".join(map(escape_line, lines))


def _rows(region: Region) -> Iterator[tuple[str, str]]:
    letter = region.letter
    if region.reading:
        yield "read as", region.reading
    if region.assumptions:
        yield "assuming", ", ".join(region.assumptions)
    for interval in region.intervals:
        exact = _chain(interval, letter, is_exact=True)
        yield "holds for", exact + (f", if {interval.condition}" if interval.condition else "")
        formulas = ((interval.low_formula, interval.low), (interval.high_formula, interval.high))
        is_numeric = interval.low and interval.high
        if is_numeric and any(text and not text.lstrip("-").isdigit() for text, _ in formulas):
            yield "that is", _chain(interval, letter, is_exact=False)
    if not region.intervals and region.verdict.holds:
        yield "holds for", f"no {letter}"
    yield from (("unsettled", _chain(each, letter, is_exact=True)) for each in region.unsettled)
    if region.whole_numbers:
        yield "note", f"{letter} is a whole number"
    yield from (("note", note) for note in region.notes)


def _chain(interval: Interval, letter: str, is_exact: bool) -> str:
    def shown(value: str | None, formula: str | None) -> str:
        is_whole = formula is not None and formula.lstrip("-").isdigit()
        return (formula if is_exact or is_whole else None) or value or formula or "?"

    low, high = (
        shown(interval.low, interval.low_formula),
        shown(interval.high, interval.high_formula),
    )
    above, below = (
        r"\leq" if is_in else "<" for is_in in (interval.low_closed, interval.high_closed)
    )
    if low == high != "?" and interval.low_closed and interval.high_closed:
        return f"{letter} = {low}"
    if high == "inf":
        sign = r"\geq" if interval.low_closed else ">"
        return f"every {letter}" if low == "-inf" else f"{letter} {sign} {low}"
    return f"{low} {above} " * (low != "-inf") + f"{letter} {below} {high}"

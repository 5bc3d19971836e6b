"""Boarding times and optimal policies as text, JSON, tables and typeset mathematics."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from boarding_sym.evaluation.exact import write_exact
from boarding_sym.evaluation.rounding import round_decimal
from boarding_sym.reporting.tables import Table, render_json, render_table

if TYPE_CHECKING:
    from boarding_sym.airplane.policies.optimum import Optimum
    from boarding_sym.airplane.policies.timing import BoardingTime

_LABEL_WIDTH = 16
_LINE_WIDTH = 100


def render_time(result: "BoardingTime", output_format: str) -> str:
    if output_format == "json":
        return render_json(_time_object(result))
    lines = _labelled(
        ("k", write_exact(result.k)),
        ("cuts", _listed(map(write_exact, result.cuts))),
        ("time", result.time),
        ("ratio", result.ratio),
        ("groups crossed", _listed(result.groups_crossed)),
    )
    rows = [
        [segment.kind, str(segment.group or ""), *map(str, (*segment.start, *segment.end))]
        for segment in result.curve
    ]
    curve = Table(["maximal curve", "group", "from q", "from r", "to q", "to r"], rows)
    return f"{lines}\n{render_table(curve, 'text')}"


def render_optimum(optimum: "Optimum", output_format: str) -> str:
    if output_format == "json":
        return render_json(_optimum_object(optimum))
    if output_format != "text":
        return render_optima([optimum], output_format)
    is_claim = optimum.true_time is not None
    verdict = f"{optimum.optimality}: {optimum.reason}"
    lines = _labelled(
        ("k", write_exact(optimum.k)),
        ("groups", optimum.groups),
        ("rows", optimum.rows),
        ("claimed time" if is_claim else "time", optimum.time),
        ("claimed ratio" if is_claim else "ratio", optimum.ratio),
        ("true time", optimum.true_time),
        ("true ratio", optimum.true_ratio),
        ("ratio", _between(optimum)),
        ("unrounded ratio", optimum.unrounded_ratio),
        ("rounding cost", optimum.rounding_cost),
        ("optimality", f"\n{' ' * _LABEL_WIDTH}".join(textwrap.wrap(verdict, _LINE_WIDTH - 20))),
    )
    if not optimum.sizes:
        return lines
    rows = zip(range(1, len(optimum.sizes) + 1), optimum.sizes, (*optimum.cuts, ""), strict=True)
    header, cells = ["group", "size", "cut"], [list(map(str, row)) for row in rows]
    if optimum.rows:
        header[1:1], last = ["rows", "called"], optimum.rows
        for row, count in zip(cells, optimum.group_rows, strict=True):
            row[1:1] = str(count), f"rows {last - count + 1}-{last}" if count > 1 else f"row {last}"
            last -= count
    return f"{lines}\n{render_table(Table(header, cells), 'text')}"


def render_optima(optima: Sequence["Optimum"], output_format: str) -> str:
    if output_format == "json":
        return render_json([_optimum_object(optimum) for optimum in optima])
    # Each column: its plain and its LaTeX heading, and its cells.
    columns: list[tuple[str, str, list[object]]] = [
        ("k", "$k$", [write_exact(row.k) for row in optima]),
        ("groups", "$m$", [row.groups for row in optima]),
        ("time", "$T$", [row.time for row in optima]),
        ("ratio", "$T/T_1$", [_between(row) or row.ratio for row in optima]),
        ("true_ratio", "true $T/T_1$", [row.true_ratio for row in optima]),
        ("unrounded_ratio", "unrounded $T/T_1$", [row.unrounded_ratio for row in optima]),
        ("rounding_cost", "cost", [row.rounding_cost for row in optima]),
        ("group_rows", "rows", ["+".join(map(str, row.group_rows)) or None for row in optima]),
        ("optimality", "optimality", [row.optimality for row in optima]),
        ("gap", "gap", [row.gap and write_exact(row.gap) for row in optima]),
    ]
    for place in range(max(len(row.cuts) for row in optima)):
        cuts: list[object] = [row.cuts[place] if place < len(row.cuts) else None for row in optima]
        columns.append((f"cut_{place + 1}", f"$x_{{{place + 1}}}$", cuts))
    used = [column for column in columns if any(cell is not None for cell in column[2])]
    header, latex_header, cells = zip(*used, strict=True)
    rows = [["" if cell is None else str(cell) for cell in row] for row in zip(*cells, strict=True)]
    return render_table(Table(header, rows, latex_header), output_format)


def time_latex(result: "BoardingTime") -> str:
    return _typeset(result.k, map(write_exact, result.cuts), result.time, result.ratio)


def optimum_latex(optimum: "Optimum") -> str:
    if optimum.ratio_bounds:
        low, high = map(_latex_number, optimum.ratio_bounds)
        return rf"$k = {write_exact(optimum.k)},\quad {low} \le \inf T/T_1 \le {high}$"
    cuts = None if optimum.groups == math.inf else optimum.cuts
    return f"{_typeset(optimum.k, cuts, optimum.time, optimum.ratio)} ({optimum.optimality})"


def _time_object(result: "BoardingTime") -> dict[str, Any]:
    return {
        "k": _decimal(result.k, result.digits),
        "cuts": [_decimal(cut, result.digits) for cut in result.cuts],
        "time": str(result.time),
        "ratio": str(result.ratio),
        "groups_crossed": list(result.groups_crossed),
        "curve": [
            {
                "kind": segment.kind,
                "group": segment.group,
                "from": list(map(str, segment.start)),
                "to": list(map(str, segment.end)),
            }
            for segment in result.curve
        ],
        "k_exact": write_exact(result.k),
        "digits": result.digits,
    }


def _optimum_object(optimum: "Optimum") -> dict[str, Any]:
    extras = {
        "gap": optimum.gap and _decimal(optimum.gap, optimum.digits),
        "ratio_bounds": optimum.ratio_bounds and list(map(str, optimum.ratio_bounds)),
        "true_time": _text(optimum.true_time),
        "true_ratio": _text(optimum.true_ratio),
        "rows": optimum.rows,
        "group_rows": list(optimum.group_rows) or None,
        "unrounded_ratio": _text(optimum.unrounded_ratio),
        "rounding_cost": _text(optimum.rounding_cost),
    }
    return {
        "k": _decimal(optimum.k, optimum.digits),
        "groups": "inf" if optimum.groups == math.inf else optimum.groups,
        "cuts": list(map(str, optimum.cuts)),
        "time": _text(optimum.time),
        "ratio": _text(optimum.ratio),
        "sizes": list(map(str, optimum.sizes)),
        "optimality": optimum.optimality,
        "reason": optimum.reason,
        **{name: value for name, value in extras.items() if value is not None},
        "method": optimum.method,
        "k_exact": write_exact(optimum.k),
        "digits": optimum.digits,
    }


def _decimal(number: Fraction, digits: int) -> str | None:
    exact = write_exact(number)
    return round_decimal(number, digits) if "/" in exact else exact


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _between(optimum: "Optimum") -> str | None:
    return "{} to {}".format(*optimum.ratio_bounds) if optimum.ratio_bounds else None


def _listed(values: Iterable[object]) -> str:
    return ", ".join(map(str, values)) or "none"


def _labelled(*lines: tuple[str, object]) -> str:
    return "".join(f"{name:{_LABEL_WIDTH}}{value}\n" for name, value in lines if value is not None)


def _typeset(k: Fraction, cuts: Iterable[object] | None, time: object, ratio: object) -> str:
    policy = r"m \to \infty"
    if cuts is not None:
        policy = f"F = ({', '.join(map(_latex_number, (0, *cuts, 1)))})"
    times = f"T = {_latex_number(time)}", f"T/T_1 = {_latex_number(ratio)}"
    return "$" + r",\quad ".join((f"k = {write_exact(k)}", policy, *times)) + "$"


def _latex_number(number: object) -> str:
    mantissa, _, exponent = str(number).partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa

"""Simulated boardings as text, JSON or a table. Each is compared with random boarding."""

from collections.abc import Sequence
from typing import Any

from boarding_sym.airplane.policies.simulation import CONFIDENCE, Simulation
from boarding_sym.evaluation.exact import write_exact
from boarding_sym.reporting.tables import Table, render_json, render_table

_COLUMNS = ("mean rounds", "95% interval", "2 T sqrt(n)", "mean/model", "saving", "model saving")


def render_simulation(results: Sequence[Simulation], output_format: str) -> str:
    """The last of ``results`` beside the first, which is random boarding."""
    random, policy = results[0], results[-1]
    if output_format == "json":
        return render_json({**_record(policy, random), "random": _record(random, random)})
    names = [", ".join(map(write_exact, result.cuts)) or "none" for result in results]
    table = render_table(_table("cuts", names, results), output_format)
    return f"{_setting(policy)}\n\n{table}" if output_format == "text" else table


def render_comparison(results: Sequence[Simulation], output_format: str) -> str:
    """``results[i]`` is the policy whose first group has i rows; the first is random boarding."""
    random = results[0]
    best = min(results, key=lambda result: result.mean_rounds)
    close = [rows for rows, each in enumerate(results) if each != best and each.is_close_to(best)]
    if output_format == "json":
        records = [
            {"first_rows": rows, **_record(result, random)} for rows, result in enumerate(results)
        ]
        return render_json(
            {"best": records[results.index(best)], "too_close_to_call": close, "policies": records}
        )
    names = [str(rows) for rows in range(len(results))]
    table = render_table(_table("first rows", names, results), output_format)
    if output_format != "text":
        return table
    lines = [_setting(random), "", table, _winner(results.index(best), best, random)]
    if close:
        lines.append(f"Too close to call against it: first rows = {', '.join(map(str, close))}.")
    return "\n".join(lines) + "\n"


def _setting(result: Simulation) -> str:
    return (
        f"{result.rows} rows x {result.seats} seats, n = {result.passengers},"
        f" k = {write_exact(result.k)}, {result.trials} boardings a policy, seed {result.seed}"
    )


def _winner(rows: int, best: Simulation, random: Simulation) -> str:
    if not rows:
        return "Best: random boarding."
    group = "the back row" if rows == 1 else f"the back {rows} rows"
    return f"Best: call {group} first, which saves {_saving(best, random)}."


def _table(first_column: str, names: Sequence[str], results: Sequence[Simulation]) -> Table:
    rows = []
    for name, result in zip(names, results, strict=True):
        low, high = result.interval
        row = [
            name,
            f"{result.mean_rounds:.2f}",
            f"{low:.2f} to {high:.2f}",
            f"{result.predicted_rounds:.2f}",
            f"{result.mean_rounds / result.predicted_rounds:.3f}",
        ]
        if result.cuts:
            row += [_saving(result, results[0]), f"{_model_saving(result, results[0]):.1%}"]
        rows.append(row)
    columns = [first_column, *_COLUMNS]
    return Table(columns[: max(map(len, rows))], rows)


def _saving(result: Simulation, random: Simulation) -> str:
    saving, margin = result.saving_over(random)
    return f"{saving:.1%} +/- {margin:.1%}"


def _model_saving(result: Simulation, random: Simulation) -> float:
    return 1 - result.time / random.time


def _record(result: Simulation, random: Simulation) -> dict[str, Any]:
    saving, margin = result.saving_over(random)
    return {
        "rows": result.rows,
        "seats": result.seats,
        "passengers": result.passengers,
        "k": write_exact(result.k),
        "cuts": [write_exact(cut) for cut in result.cuts],
        "trials": result.trials,
        "seed": result.seed,
        "mean_rounds": _decimal(result.mean_rounds),
        "standard_error": _decimal(result.standard_error),
        "confidence": _decimal(CONFIDENCE),
        "interval": [_decimal(end) for end in result.interval],
        "time": _decimal(result.time),
        "predicted_rounds": _decimal(result.predicted_rounds),
        "saving": _decimal(saving),
        "saving_interval": [_decimal(saving - margin), _decimal(saving + margin)],
        "predicted_saving": _decimal(_model_saving(result, random)),
    }


def _decimal(value: float) -> str:
    return f"{value:.8g}"

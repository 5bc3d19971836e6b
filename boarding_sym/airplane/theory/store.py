"""Regenerates ``theory.emitted``: run ``python -m boarding_sym.airplane.theory.store``."""

import sys
from collections.abc import Iterator
from pathlib import Path
from pkgutil import resolve_name

from boarding_sym.airplane.theory import case_rule, cited, corner, crossing, last_cell
from boarding_sym.airplane.theory.symbols import delta, q, r
from boarding_sym.deriving.emit import Routine, jet, module_source

COMMAND = "python -m boarding_sym.airplane.theory.store"

# Each stored module, and the function that lists what it holds.
STORED = {
    "cells": "boarding_sym.airplane.theory.store:cell_functions",
    "two_groups": "boarding_sym.airplane.theory.store:two_group_functions",
    "passage": "boarding_sym.airplane.theory.passage:functions",
    "optima": "boarding_sym.airplane.theory.optima:functions",
}


def cell_functions() -> Iterator[Routine]:
    for recipe in (
        *(corner.earliest_landing, corner.highest_start, corner.tangent_landing),
        *(corner.corner_c1, corner.corner_c2, corner.geodesic, corner.edge_length),
        *(corner.corner_free, corner.corner_touching, corner.corner_length, corner.light_ray),
        *(last_cell.touching_threshold, last_cell.tangent_point, last_cell.tangent_entry),
        *(last_cell.last_cell_c1, last_cell.last_cell_c2),
        *(last_cell.last_cell_free, last_cell.last_cell_touching, last_cell.last_cell_length),
        *(last_cell.one_group_free, last_cell.one_group_touching, last_cell.one_group_time),
        cited.saving_bound,
    ):
        yield recipe().emitted()
    for recipe, variables in (
        (corner.corner_free, (r, q)),
        (corner.corner_touching, (r, q)),
        (last_cell.last_cell_free, (delta,)),
        (last_cell.last_cell_touching, (delta,)),
    ):
        summary = f"The value, gradient and upper Hessian in {', '.join(map(str, variables))}."
        values = jet(recipe().expression, *variables)
        yield Routine(f"{recipe.name}_jet", recipe.parameters, values, summary)


def two_group_functions() -> Iterator[Routine]:
    for recipe in (
        *(crossing.cell_scale, crossing.least_entry, crossing.departure),
        *(crossing.crossing_free, crossing.crossing_touching, crossing.crossing_length),
        *(case_rule.stationary_free, case_rule.critical_entry, case_rule.best_entry),
        *(case_rule.lower_cut, case_rule.upper_cut, case_rule.spurious_cut),
        *(case_rule.admissible_cut, case_rule.longest_crossing, case_rule.two_group_time),
    ):
        yield recipe().emitted()


def stored_path(name: str) -> Path:
    return Path(__file__).with_name("emitted") / f"{name}.py"


def fresh_source(name: str) -> str:
    return module_source(resolve_name(STORED[name])(), COMMAND)


if __name__ == "__main__":
    for stored in sys.argv[1:] or STORED:
        stored_path(stored).write_text(fresh_source(stored), encoding="utf-8")

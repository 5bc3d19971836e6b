"""``boarding-sym tabulate``"""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from boarding_sym.cli.claim_options import TAKES_A_FORMULA, claim_options, formula_argument
from boarding_sym.cli.options import TABLE_FORMATS, digits_option, format_option, output_option
from boarding_sym.cli.progress import progress_bar
from boarding_sym.errors import InputError
from boarding_sym.reporting.output import write_output
from boarding_sym.workers import Limits

if TYPE_CHECKING:
    from boarding_sym.tables.grid import Quantity


@click.command("tabulate", context_settings=TAKES_A_FORMULA)
@formula_argument("expression")
@click.option(
    "--over", multiple=True, metavar="x=LIST", help="Values and ranges: x=0,1:2:0.1. Repeats."
)
@claim_options
@digits_option()
@format_option(*TABLE_FORMATS)
@output_option()
def command(
    expression: str,
    over: tuple[str, ...],
    assume: tuple[str, ...],
    define: tuple[str, ...],
    declare: tuple[str, ...],
    time_limit: float,
    memory_limit: float,
    digits: int,
    output_format: str,
    output: Path | None,
) -> int:
    """A table of a LaTeX expression, or of a result that `derive` lists.

    Every digit is right, or the row has a note.

    \b
    Example:
      boarding-sym tabulate '\\Gamma(x)' --over x=1:2:0.1 --digits 30
    """
    from boarding_sym.evaluation.exact import read_numbers
    from boarding_sym.reporting.cells import render_cells
    from boarding_sym.tables.grid import read_quantity, tabulate

    limits = Limits(time_limit, memory_limit)
    typed = [entry.partition("=") for entry in over]
    names = [name.strip() for name, _, _ in typed]
    grids = {_letter(name): read_numbers(values, f"--over {name}") for name, _, values in typed}
    if len(grids) < len(names):
        raise InputError("--over names a letter twice")
    quantity = _derived(expression) or read_quantity(
        expression, list(grids), assume, define, declare
    )
    with progress_bar("Tabulating") as on_progress:
        cells = tabulate(quantity, grids, digits, limits, on_progress)
    write_output(render_cells(names, cells, output_format), output)
    return 0


def _letter(name: str) -> str:
    from boarding_sym.evaluation.symbolic import latex_name
    from boarding_sym.reading.layout import lay_out
    from boarding_sym.reading.names import full_name

    row = lay_out(latex_name(name.strip()) if name.isascii() else name)
    if len(row) != 1 or not (letter := full_name(row[0])) or "(" in name or ":" in name:
        raise InputError(f"--over needs a letter and its values, as in x=1:2:0.1, not '{name}'")
    return letter


def _derived(name: str) -> "Quantity | None":
    """Words joined by underscores or hyphens can only be the name of a derived result."""
    if not re.fullmatch(r"[a-z]{3,}([_-][a-z0-9]+)*", name):
        return None
    from boarding_sym.airplane.theory.registry import derive, recipes
    from boarding_sym.evaluation.symbolic import from_sympy
    from boarding_sym.evaluation.values import Unsupported
    from boarding_sym.tables.grid import Quantity
    from boarding_sym.tree import STATEMENTS

    if name.replace("-", "_") not in recipes() and not re.search("_[a-z]{2}", name):
        return None
    derivation = derive(name)
    try:
        expression, *domain = map(from_sympy, (derivation.expression, *derivation.domain))
    except Unsupported as error:
        raise InputError(f"{name} has no numerical value: {error}") from None
    if expression.op in STATEMENTS:
        raise InputError(f"{name} is an equation, and has no numerical value")
    return Quantity(expression, tuple(domain))

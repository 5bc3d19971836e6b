"""``boarding-sym table``"""

from pathlib import Path

import click

from boarding_sym.cli.optimize import chosen_gap, method_options
from boarding_sym.cli.options import TABLE_FORMATS, digits_option, format_option, output_option
from boarding_sym.cli.progress import progress_bar
from boarding_sym.reporting.output import write_output


@click.command("table")
@click.option("--k", required=True, metavar="LIST", help="Values and ranges: 4/3,2:6:0.5.")
@click.option(
    "--groups", default="2", show_default=True, metavar="LIST", help="Likewise: 2:4,8,inf."
)
@method_options
@digits_option()
@format_option(*TABLE_FORMATS)
@output_option()
def command(
    k: str,
    groups: str,
    method: str,
    certify: bool,
    gap: str | None,
    rows: str | None,
    digits: int,
    output_format: str,
    output: Path | None,
) -> int:
    """Optimal policies as a table, a row for each k and number of groups.

    A range is start:stop or start:stop:step, and includes its stop.

    \b
    Example:
      boarding-sym table --k 1:6:0.25 --groups 2,3,4 --digits 8 --output optima.tex
    """
    from boarding_sym.airplane.policies.table import answer_all, read_table
    from boarding_sym.airplane.reports.policies import render_optima

    requests = read_table(k, groups, digits, method, chosen_gap(certify, gap), rows)
    with progress_bar("Optimising") as on_progress:
        optima = answer_all(requests, on_progress)
    write_output(render_optima(optima, output_format), output)
    return 0

"""``boarding-sym time``"""

from pathlib import Path

import click

from boarding_sym.cli.options import digits_option, format_option, output_option
from boarding_sym.cli.progress import progress_bar
from boarding_sym.reporting.output import write_output


@click.command("time")
@click.option("--k", required=True, metavar="K", help="The congestion, such as 4 or 4/3.")
@click.option(
    "--cuts",
    default="",
    metavar="X,...",
    help="The shares called so far, rising, back rows first.  [default: one group]",
)
@digits_option()
@format_option("text", "json")
@output_option()
def command(k: str, cuts: str, digits: int, output_format: str, output: Path | None) -> int:
    """The boarding time T(F, k) of any policy, with its maximal curve.

    The ratio compares T with random boarding. On the curve, q is the place in the queue and r
    the row, both from 0 to 1.

    \b
    Example:
      boarding-sym time --k 4 --cuts 0.15,0.6
    """
    from boarding_sym.airplane.policies.timing import time_policy
    from boarding_sym.airplane.reports.policies import render_time

    with progress_bar("Tracing curves") as on_progress:
        result = time_policy(k, cuts, digits, on_progress)
    write_output(render_time(result, output_format), output)
    return 0

"""The ``simulate`` command."""

from pathlib import Path

import click

from boarding_sym.cli.options import TABLE_FORMATS, format_option, output_option
from boarding_sym.cli.progress import progress_bar
from boarding_sym.reporting.output import write_output


@click.command("simulate")
@click.option("--rows", default="30", show_default=True, metavar="N", help="Rows in the cabin.")
@click.option("--seats", default="6", show_default=True, metavar="N", help="Seats in a row.")
@click.option("--k", default="4", show_default=True, metavar="K", help="The congestion factor.")
@click.option("--cuts", metavar="X1,X2,...", help="Shares called so far, back rows first.")
@click.option("--best", is_flag=True, help="Compare all two-group cuts between whole rows.")
@click.option("--trials", metavar="N", help="Boardings a policy.  [default: 10 to 10000, by size]")
@click.option("--seed", default="0", show_default=True, metavar="N", help="Seed of the queues.")
@format_option(*TABLE_FORMATS)
@output_option()
def command(
    rows: str,
    seats: str,
    k: str,
    cuts: str | None,
    best: bool,
    trials: str | None,
    seed: str,
    output_format: str,
    output: Path | None,
) -> int:
    """Board a cabin round by round, and compare with the model.

    In each round passengers advance without overtaking, each taking k/seats rows of aisle, and
    all who reach their row sit down. The mean number of rounds is shown beside the model's
    2 T sqrt(n), and beside random boarding. Cuts move to the nearest whole passenger.

    \b
    Examples:
      boarding-sym simulate --rows 30 --seats 6 --k 4 --cuts 0.1
      boarding-sym simulate --rows 30 --seats 6 --k 4 --best
    """
    if best and cuts is not None:
        raise click.UsageError("--best tries the cuts itself, so leave out --cuts")
    from boarding_sym.airplane.policies.simulation import simulate_policies, whole_row_policies
    from boarding_sym.airplane.reports.simulation import render_comparison, render_simulation

    policies = whole_row_policies(rows) if best else [(), cuts] if cuts else [()]
    with progress_bar("Boarding") as advance:
        results = simulate_policies(rows, seats, k, policies, trials, seed, advance)
    render = render_comparison if best else render_simulation
    write_output(render(results, output_format), output)
    return 0

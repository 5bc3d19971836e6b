"""``boarding-sym optimize``"""

from pathlib import Path

import click

from boarding_sym.cli.options import (
    TABLE_FORMATS,
    Command,
    digits_option,
    format_option,
    output_option,
)
from boarding_sym.cli.progress import progress_bar
from boarding_sym.reporting.output import write_output


def method_options(function: Command) -> Command:
    """``--method``, ``--certify``, ``--gap`` and ``--rows``, which ``table`` has too."""
    function = click.option(
        "--rows", metavar="N", help="Cut only between the N rows of a cabin, and show the cost."
    )(function)
    function = click.option(
        "--gap",
        metavar="SHARE",
        help="The relative gap in time of the certificate; implies --certify.  [default: 1e-6]",
    )(function)
    function = click.option(
        "--certify", is_flag=True, help="Rule out quicker policies by interval branch and bound."
    )(function)
    return click.option(
        "--method",
        type=click.Choice(["best", "rising", "paper"], case_sensitive=False),
        default="best",
        show_default=True,
        help="rising: only sizes that never fall. paper: the published procedure.",
    )(function)


def chosen_gap(certify: bool, gap: str | None) -> object:
    from boarding_sym.airplane.policies.optimum import DEFAULT_GAP

    return DEFAULT_GAP if certify and gap is None else gap


@click.command("optimize")
@click.option("--k", required=True, metavar="K", help="The congestion, such as 4 or 4/3.")
@click.option("--groups", default="2", show_default=True, metavar="M", help="A number, or inf.")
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
    """The optimal policy, and how its optimality is known.

    The ratio compares its time with random boarding. Groups are in boarding order.

    \b
    Examples:
      boarding-sym optimize --k 4/3 --groups 3 --certify
      boarding-sym optimize --k 4 --groups 3 --rows 30
    """
    from boarding_sym.airplane.policies.optimum import answer, read_request
    from boarding_sym.airplane.reports.policies import render_optimum

    request = read_request(k, groups, digits, method, chosen_gap(certify, gap), rows)
    with progress_bar("Optimising") as on_progress:
        optimum = answer(request, on_progress)
    write_output(render_optimum(optimum, output_format), output)
    return 0

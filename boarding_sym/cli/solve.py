"""``boarding-sym solve``"""

import click

from boarding_sym.cli.claim_options import TAKES_A_FORMULA, claim_options, formula_argument
from boarding_sym.cli.options import digits_option, format_option
from boarding_sym.reporting.output import write_output
from boarding_sym.workers import start_early

MAY_BE_INCOMPLETE = 3


@click.command("solve", context_settings=TAKES_A_FORMULA)
@formula_argument("inequality")
@click.option("--for", "letter", required=True, metavar="LETTER", help="The letter to solve for.")
@claim_options
@digits_option(maximum=10_000)
@format_option("text", "json")
def command(
    inequality: str,
    letter: str,
    assume: tuple[str, ...],
    define: tuple[str, ...],
    declare: tuple[str, ...],
    time_limit: float,
    memory_limit: float,
    digits: int,
    output_format: str,
) -> int:
    """Give the intervals of one letter on which a LaTeX inequality holds.

    Exits with 0, or with 3 if intervals may be missing from the list.

    \b
    Example:
      boarding-sym solve '\\sqrt{x + 2} > x' --for x
    """
    start_early("boarding_sym.verifying.regions.stages")
    from boarding_sym.reporting.regions import region_json, region_text
    from boarding_sym.reporting.tables import render_json
    from boarding_sym.verifying.regions.solve import solve

    region = solve(
        inequality,
        letter,
        assume,
        define=define,
        declare=declare,
        digits=digits,
        time_limit=time_limit,
        memory_limit=memory_limit,
    )
    as_json = output_format == "json"
    write_output(render_json(region_json(region)) if as_json else region_text(region) + "\n", None)
    return 0 if region.verdict.holds else MAY_BE_INCOMPLETE

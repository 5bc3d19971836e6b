"""``boarding-sym verify``"""

import click

from boarding_sym.cli.claim_options import (
    TAKES_A_FORMULA,
    claim_options,
    formula_argument,
    notation_option,
)
from boarding_sym.cli.options import format_option
from boarding_sym.reporting.output import write_output
from boarding_sym.workers import start_early

EXIT_STATUS = {"proved": 0, "supported": 0, "refuted": 1, "unread": 2, "undecided": 3}


@click.command("verify", context_settings=TAKES_A_FORMULA)
@formula_argument("formula")
@click.option(
    "--from",
    "premises",
    multiple=True,
    metavar="PREMISE",
    help="An earlier line from which the formula should follow. Repeats.",
)
@claim_options
@notation_option
@click.option("--no-repair", is_flag=True, help="Stop at the verdict.")
@format_option("text", "json")
def command(
    formula: str,
    premises: tuple[str, ...],
    assume: tuple[str, ...],
    define: tuple[str, ...],
    declare: tuple[str, ...],
    time_limit: float,
    memory_limit: float,
    notation: str | None,
    no_repair: bool,
    output_format: str,
) -> int:
    """Decide one LaTeX formula, and if it is false say what was probably meant.

    Exits with 0 if it holds, 1 if refuted, 2 if unread and 3 if undecided.

    \b
    Example:
      boarding-sym verify '\\sqrt{x^2} = x' --assume 'x > 0'
    """
    start_early("boarding_sym.verifying.stages")
    from boarding_sym.reporting.findings import finding_json, finding_text
    from boarding_sym.reporting.tables import render_json
    from boarding_sym.verifying.verify import verify

    finding = verify(
        formula,
        assume,
        premises=premises,
        define=define,
        declare=declare,
        notation=notation,
        repair=not no_repair,
        time_limit=time_limit,
        memory_limit=memory_limit,
    )
    as_json = output_format == "json"
    write_output(
        render_json(finding_json(finding)) if as_json else finding_text(finding) + "\n", None
    )
    return EXIT_STATUS[finding.verdict]

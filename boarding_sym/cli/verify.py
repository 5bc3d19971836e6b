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
from boarding_sym.verifying.finding import Finding
from boarding_sym.workers import Limits, start_early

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
@click.option("--explain", is_flag=True, help="Show the proof, or what was done instead.")
@format_option("text", "json", "latex", "html", "python")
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
    explain: bool,
    output_format: str,
) -> int:
    """Decide one LaTeX formula, and if it is false say what was probably meant.

    Exits with 0 if it holds, 1 if refuted, 2 if unread and 3 if undecided.

    \b
    Example:
      boarding-sym verify '\\sqrt{x^2} = x' --assume 'x > 0'
    """
    start_early("boarding_sym.verifying.stages")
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
    if output_format == "python":
        from boarding_sym.reporting.scripts.export import export_script
        from boarding_sym.verifying.claim import Claim

        claim = Claim(formula, assume, define, declare, handbook=notation or "", premises=premises)
        write_output(export_script(claim, finding, Limits(time_limit, memory_limit)), None)
    else:
        write_output(_report(finding, output_format, explain), None)
    return EXIT_STATUS[finding.verdict]


def _report(finding: Finding, output_format: str, explain: bool) -> str:
    from boarding_sym.reporting.findings import finding_json, finding_text
    from boarding_sym.reporting.tables import render_json

    if output_format == "html":
        from boarding_sym.reporting.html import finding_page

        return finding_page(finding, explain)
    if output_format == "latex":
        from boarding_sym.reporting.latex_findings import finding_latex

        return finding_latex(finding, explain)
    if output_format == "json":
        return render_json(finding_json(finding))
    return finding_text(finding, explain)

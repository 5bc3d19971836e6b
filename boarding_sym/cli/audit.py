"""The ``audit`` command."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from boarding_sym.cli.claim_options import document_time_option
from boarding_sym.cli.options import format_option, output_option
from boarding_sym.cli.progress import progress_bar
from boarding_sym.reporting.output import write_output
from boarding_sym.workers import core_count, start_early

if TYPE_CHECKING:
    from boarding_sym.airplane.audit.record import Audit


@click.command("audit")
@click.option("--all", "everything", is_flag=True, help="In text, list every claim as well.")
@document_time_option
@format_option("text", "json", "markdown", "latex", "html")
@output_option()
def command(everything: bool, time_limit: float, output_format: str, output: Path | None) -> int:
    """Derive the boarding model, check the paper against it, and rebuild its tables.

    The paper's known mistakes are confirmed and corrected, and do not change the exit status.
    The markdown and latex formats are an erratum note.

    \b
    Examples:
      boarding-sym audit
      boarding-sym audit --output erratum.tex
    """
    start_early("boarding_sym.proofreading.examine", min(2, core_count()))
    with progress_bar("Deriving and checking") as on_progress:
        from boarding_sym.airplane.audit.run import run_audit

        audit = run_audit(on_progress, time_limit)
    write_output(render(audit, output_format, everything), output)
    return audit.exit_status


def render(audit: "Audit", output_format: str, everything: bool = False) -> str:
    from boarding_sym.airplane.reports.audit import audit_json, audit_text
    from boarding_sym.airplane.reports.erratum_note import latex_note, markdown_note
    from boarding_sym.reporting.tables import render_json

    match output_format:
        case "json":
            return render_json(audit_json(audit))
        case "markdown":
            return markdown_note(audit)
        case "latex":
            return latex_note(audit)
        case "html":
            from boarding_sym.airplane.reports.html_audit import audit_page

            return audit_page(audit)
    return audit_text(audit, everything)

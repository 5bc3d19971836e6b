"""``boarding-sym check``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from boarding_sym.cli.options import format_option, output_option
from boarding_sym.cli.progress import progress_bar
from boarding_sym.reporting.escaping import escape_line
from boarding_sym.reporting.output import write_output

if TYPE_CHECKING:
    from boarding_sym.proofreading.report import Report


@click.command("check")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("--assume", multiple=True, metavar="CONDITION", help="Holds everywhere; repeats.")
@click.option("--macros", multiple=True, metavar="FILE", help="Read LaTeX macros from FILE first.")
@click.option("--strict", is_flag=True, help="Fail on undecided and unread formulas too.")
@click.option("--prove", is_flag=True, help="Try to prove what holds; slower.")
@click.option("--all", "everything", is_flag=True, help="List every finding, not only failures.")
@click.option("--diff", is_flag=True, help="Print the repairs as a patch. No file is changed.")
@format_option("text", "json", "github", "html", "diff")
@output_option()
def command(
    paths: tuple[str, ...],
    assume: tuple[str, ...],
    macros: tuple[str, ...],
    strict: bool,
    prove: bool,
    everything: bool,
    diff: bool,
    output_format: str,
    output: Path | None,
) -> int:
    """Proofread the formulas of LaTeX, Markdown and notebook files.

    PATH is a file, a folder, or - for standard input. The exit status is 1 if a formula is
    refuted, and 2 if a file or a directive could not be used.

    \b
    Example:
      boarding-sym check paper.tex --macros preamble.tex
    """
    from boarding_sym.api import check
    from boarding_sym.reporting.findings import summary_line

    if diff and output_format not in ("text", "diff"):
        raise click.UsageError(f"--diff cannot be combined with --format {output_format}")
    output_format = "diff" if diff else output_format
    with progress_bar("Checking") as show:
        report = check(paths, assume, macros=macros, strict=strict, prove=prove, on_progress=show)
    if output and output.resolve() in {Path(name).resolve() for name in (*report.files, *macros)}:
        raise click.UsageError(f"--output would replace {output}, which is being checked")
    for kind, messages in (("warning", report.warnings), ("error", report.problems)):
        for message in messages:
            click.echo(f"boarding-sym: {kind}: {escape_line(message)}", err=True)
    if report.files or output_format in ("json", "github"):
        write_output(_render(report, output_format, everything), output)
    if output_format == "diff" and report.files:
        click.echo(summary_line(report), err=True)
    return report.exit_status


def _render(report: "Report", output_format: str, everything: bool) -> str | bytes:
    from boarding_sym.reporting import findings
    from boarding_sym.reporting.tables import render_json

    if output_format == "html":
        from boarding_sym.reporting.html import check_page

        return check_page(report)
    if output_format == "json":
        return render_json(findings.report_json(report))
    if output_format == "github":
        return findings.report_github(report)
    if output_format == "diff":
        return findings.report_diff(report)
    return findings.report_text(report, everything)

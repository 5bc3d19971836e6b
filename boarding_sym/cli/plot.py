"""The ``plot`` command."""

import sys
from pathlib import Path

import click

from boarding_sym.airplane.figures import FIGURES, FORMATS, draw
from boarding_sym.cli.options import format_option, output_option
from boarding_sym.reporting.output import write_output

_FIGURE_LIST = "\n".join(f"  {name:<12}{figure.caption}" for name, figure in FIGURES.items())
_EXAMPLES = """\b
Examples:
  boarding-sym plot policy --k 4 --cuts 0.15,0.6 --output policy.svg
  boarding-sym plot savings --groups 2,3,4 --output savings.pdf"""


@click.command("plot", epilog=f"\b\nFigures:\n{_FIGURE_LIST}\n\n{_EXAMPLES}")
@click.argument("figure", type=click.Choice(list(FIGURES)), metavar="FIGURE")
@click.option("--k", metavar="K", help="The congestion factor (policy, last-cell, two-groups).")
@click.option("--cuts", metavar="X1,X2,...", help="The policy to draw (policy).")
@click.option(
    "--groups", metavar="M", help="Draw the optimum with M groups (policy); a list of M (savings)."
)
@click.option("--k-max", metavar="K", help="Where the k axis ends (regimes, savings).")
@format_option(*FORMATS)
@output_option()
def command(figure: str, output_format: str, output: Path | None, **options: str | None) -> int:
    """Draw a figure of the model as SVG, PNG or PDF. Needs the extra [plot]."""
    if output is None and sys.stdout.isatty():
        raise click.UsageError(f"name a file for the figure, as in --output {figure}.svg")
    if output and output.suffix.lower() not in ("", f".{output_format}"):
        raise click.UsageError(
            f"{output.name} is no name for {output_format.upper()};"
            f" the formats are {', '.join(FORMATS)}"
        )
    given = {name: value for name, value in options.items() if value is not None}
    write_output(draw(figure, output_format, **given), output)
    return 0

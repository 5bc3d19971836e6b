"""The ``derive`` command."""

from pathlib import Path

import click

from boarding_sym.cli.derived import DerivedResults, module_option
from boarding_sym.cli.options import format_option, output_option
from boarding_sym.reporting.output import write_output


@click.command("derive")
@click.argument("name", required=False)
@module_option
@click.option("--functional", metavar="LATEX", help="An integral, or its integrand, to vary.")
@click.option("--of", multiple=True, metavar="'y(x)'", help="Its unknown function; repeats.")
@click.option(
    "--time-limit",
    type=float,
    default=20,
    show_default=True,
    metavar="SECONDS",
    help="Processor time for the equation, and for each way to solve it.",
)
@format_option("text", "latex", "python", "json")
@output_option()
def command(
    name: str | None,
    modules: tuple[str, ...],
    functional: str | None,
    of: tuple[str, ...],
    time_limit: float,
    output_format: str,
    output: Path | None,
) -> int:
    """Derive a formula, with its steps and domain, or vary a functional.

    NAME is a result of the paper or of your --module. Without it, list the results. The python
    format is a function that needs only mpmath.

    \b
    Examples:
      boarding-sym derive
      boarding-sym derive corner_length --format python
      boarding-sym derive --module chain.py sag
      boarding-sym derive --functional "y\\sqrt{1+y'^2}" --of 'y(x)'
    """
    if output and output.resolve() in {Path(file).expanduser().resolve() for file in modules}:
        raise click.UsageError(f"--output would replace the module {output}")
    if functional is None and not of:
        write_output(_result(name, modules, output_format), output)
        return 0
    if functional is None or not of:
        raise click.UsageError("--functional and --of go together, as in --of 'y(x)'")
    if name is not None or modules:
        raise click.UsageError("--functional takes no NAME and no --module")
    from boarding_sym.deriving.variation.run import vary
    from boarding_sym.reporting.variations import render_variation

    write_output(render_variation(vary(functional, of, time_limit), output_format), output)
    return 0


def _result(name: str | None, modules: tuple[str, ...], output_format: str) -> str:
    from boarding_sym.airplane.theory.registry import recipes
    from boarding_sym.reporting.derivations import render_catalogue, render_derivation

    results = DerivedResults(modules)
    if name is not None:
        return render_derivation(results.derive(name), output_format)
    listed = results.own.recipes if results.own else recipes()
    return render_catalogue(listed.values(), output_format)

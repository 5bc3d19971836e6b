"""The ``derive`` command."""

from pathlib import Path

import click

from boarding_sym.cli.derived import DerivedResults, module_option
from boarding_sym.cli.options import format_option, output_option
from boarding_sym.reporting.output import write_output


@click.command("derive")
@click.argument("name", required=False)
@module_option
@format_option("text", "latex", "python", "json")
@output_option()
def command(
    name: str | None, modules: tuple[str, ...], output_format: str, output: Path | None
) -> int:
    """Derive a formula of the model, with its steps and domain.

    Without NAME, list the formulas. The python format is a function that needs only mpmath.

    \b
    Examples:
      boarding-sym derive
      boarding-sym derive last_cell_touching
      boarding-sym derive corner_length --format python
    """
    from boarding_sym.airplane.theory.registry import recipes
    from boarding_sym.reporting.derivations import render_catalogue, render_derivation

    results = DerivedResults(modules)
    if name is None:
        listed = results.own.recipes if results.own else recipes()
        write_output(render_catalogue(listed.values(), output_format), output)
    else:
        write_output(render_derivation(results.derive(name), output_format), output)
    return 0

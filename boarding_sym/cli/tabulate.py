"""``boarding-sym tabulate``"""

from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import click
from click.core import ParameterSource

from boarding_sym.cli.claim_options import TAKES_A_FORMULA, claim_options, notation_option
from boarding_sym.cli.derived import DerivedResults, module_option
from boarding_sym.cli.options import TABLE_FORMATS, digits_option, format_option, output_option
from boarding_sym.cli.progress import progress_bar
from boarding_sym.reporting.output import write_pieces
from boarding_sym.workers import Limits, start_early


def _refuse_options(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> object:
    for text in texts:
        name = text.partition("=")[0]
        if name.startswith("--") and name[2:].replace("-", "").isalpha():
            raise click.NoSuchOption(name)
    return texts


@click.command("tabulate", context_settings=TAKES_A_FORMULA)
@click.argument("expressions", nargs=-1, metavar="[EXPRESSION]...", callback=_refuse_options)
@click.option(
    "--over", multiple=True, metavar="x=LIST", help="Values and ranges: x=0,1:2:0.1. Repeats."
)
@click.option(
    "--across", metavar="LETTER", help="A two-way table, with a column for each value of it."
)
@click.option(
    "--root",
    multiple=True,
    metavar="'x in A..B: EQUATION'",
    help="In each row, x is the one solution between A and B. Repeats, also for a system.",
)
@click.option(
    "--roots",
    multiple=True,
    metavar="'x in A..B: EQUATION'",
    help="A row for each solution between A and B, with its index.",
)
@click.option(
    "--argmax",
    multiple=True,
    metavar="'x in A..B: EXPRESSION'",
    help="In each row, x is where the expression is greatest. Repeats.",
)
@click.option("--argmin", multiple=True, metavar="'x in A..B: EXPRESSION'", help="Likewise, least.")
@click.option(
    "--compare",
    metavar="FILE",
    help="Check the entries of a CSV file instead, and exit with 1 if one is wrong.",
)
@claim_options
@notation_option
@module_option
@digits_option()
@click.option(
    "--decimals",
    type=click.IntRange(0, 100_000),
    metavar="N",
    help="Decimal places, instead of significant digits.",
)
@click.option(
    "--round",
    "direction",
    type=click.Choice(["nearest", "down", "up", "zero"]),
    default="nearest",
    show_default=True,
    help="Down gives a lower bound, up an upper bound, and zero cuts the digits off.",
)
@format_option(*TABLE_FORMATS)
@output_option()
def command(
    expressions: tuple[str, ...],
    over: tuple[str, ...],
    across: str | None,
    root: tuple[str, ...],
    roots: tuple[str, ...],
    argmax: tuple[str, ...],
    argmin: tuple[str, ...],
    compare: str | None,
    assume: tuple[str, ...],
    define: tuple[str, ...],
    declare: tuple[str, ...],
    time_limit: float,
    memory_limit: float,
    notation: str | None,
    modules: tuple[str, ...],
    digits: int,
    decimals: int | None,
    direction: str,
    output_format: str,
    output: Path | None,
) -> int:
    """A table with a column for each LaTeX expression, or result that `derive` lists.

    Every digit is right, or the row has a note.

    \b
    Examples:
      boarding-sym tabulate '\\Gamma(x)' --over x=1:2:0.1 --digits 30
      boarding-sym tabulate --root 'x in 1..10: x = 5(1 - e^{-x})'
      boarding-sym tabulate --roots 'x in 0..100: J_0(x)'
      boarding-sym tabulate y --define "y'' = -y, y(0) = 0, y'(0) = 1" --over x=0:3:0.1
      boarding-sym tabulate 'J_0(x)' --compare printed.csv
    """
    brackets = (root, roots, argmax, argmin)
    if any(brackets):
        start_early("boarding_sym.tables.solver")
    elif "".join(define).count("=") > 1:  # as an equation with its starting values has
        start_early("boarding_sym.tables.rows")
    from boarding_sym.reporting.cells import Layout
    from boarding_sym.tables.grid import Block
    from boarding_sym.tables.planning import GOALS, Request, read_axes, read_rounding
    from boarding_sym.tables.table import make_table

    limits = Limits(time_limit, memory_limit)
    source = click.get_current_context().get_parameter_source("digits")
    given_digits = digits if source is ParameterSource.COMMANDLINE else None
    rounding = read_rounding(given_digits, decimals, direction)
    axes = read_axes(entry.partition("=")[::2] for entry in over)
    results = DerivedResults(modules)
    request = Request(
        tuple(axis.letter for axis in axes),
        tuple((goal, e) for goal, given in zip(GOALS, brackets, strict=True) for e in given),
        assume,
        define,
        declare,
        notation or "",
        results.named_by,
        results.derive,
    )
    for name in (compare, *modules):
        if name and output and output.resolve() == Path(name).expanduser().resolve():
            raise click.UsageError(f"--output would replace {output}, which is being read")
    if compare is not None:
        if roots:
            raise click.UsageError("--compare takes --root, and not --roots")
        if rounding.is_directed:
            raise click.UsageError("--compare accepts rounded and truncated entries; omit --round")
        from boarding_sym.reporting.comparisons import render_comparison
        from boarding_sym.tables.printed import comparing

        comparison = comparing.compare(compare, expressions, request, axes, limits, across)
        write_pieces([render_comparison(comparison, output_format)], output)
        return 1 if comparison.wrong else 0
    table = make_table(request.columns(expressions), axes, rounding, limits, across)

    def computed() -> Generator[Block, None, None]:
        with progress_bar("Tabulating") as on_progress:
            yield from table.blocks(on_progress)

    with closing(computed()) as stream:
        write_pieces(Layout(table).render(stream, output_format), output)
    return 0

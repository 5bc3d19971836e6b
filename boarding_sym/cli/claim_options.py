"""The options that say what a formula's letters mean, and what checking it may cost."""

from collections.abc import Callable
from typing import Any

import click

from boarding_sym.workers import DOCUMENT_SECONDS, Limits

# A formula may well begin with a minus sign.
TAKES_A_FORMULA = {"ignore_unknown_options": True, "help_option_names": ["--help"]}

_OPTIONS = (
    click.option("--assume", multiple=True, metavar="CONDITION", help="Such as 'x > 0'. Repeats."),
    click.option(
        "--define", multiple=True, metavar="EQUATION", help="Such as 'f(x) = x^2'. Repeats."
    ),
    click.option(
        "--declare",
        multiple=True,
        metavar="'NAME: ROLE'",
        help="Such as 'e: variable' or 'A, B: symmetric matrix'. Repeats.",
    ),
    click.option(
        "--time-limit",
        type=float,
        default=Limits.seconds,
        show_default=True,
        metavar="SECONDS",
        help="Processor time for one formula or cell.",
    ),
    click.option(
        "--memory-limit",
        type=float,
        default=Limits.megabytes,
        show_default=True,
        metavar="MB",
        help="Likewise.",
    ),
)
document_time_option = click.option(
    "--time-limit",
    type=float,
    default=DOCUMENT_SECONDS,
    show_default=True,
    metavar="SECONDS",
    help="Processor time for one formula: a guard against a hang.",
)
notation_option = click.option(
    "--notation",
    type=click.Choice(["dlmf"], case_sensitive=False),
    help="Settle letters and conventions as this handbook does.",
)


def claim_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def formula_argument(name: str) -> Callable[..., Any]:
    def refuse_options(_: click.Context, __: click.Parameter, text: str) -> str:
        if text.startswith("--") and text[2:].replace("-", "").isalpha():
            raise click.NoSuchOption(text)
        return text

    return click.argument(name, callback=refuse_options)

"""The options that several commands share."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from boarding_sym.errors import InputError
from boarding_sym.reporting.output import check_destination

Command = TypeVar("Command", bound=Callable[..., Any])

TABLE_FORMATS = ("text", "markdown", "csv", "json", "latex")

_FORMAT_OF_SUFFIX = {".md": "markdown", ".tex": "latex", ".htm": "html", ".patch": "diff"}


def format_option(*formats: str) -> Callable[[Command], Command]:
    """``--format``, passed as ``output_format``.

    Left out, it follows the suffix of ``--output``, and failing that is the first of ``formats``.
    """

    def follow_suffix(context: click.Context, _: click.Parameter, chosen: str) -> str:
        output = context.params.get("output")
        given = context.get_parameter_source("output_format") is ParameterSource.COMMANDLINE
        if given or not isinstance(output, Path):
            return chosen
        suffix = output.suffix.lower()
        implied = _FORMAT_OF_SUFFIX.get(suffix, suffix.removeprefix("."))
        return implied if implied in formats else chosen

    return click.option(
        "--format",
        "output_format",
        type=click.Choice(formats, case_sensitive=False),
        default=formats[0],
        callback=follow_suffix,
        help=f"Output format.  [default: {formats[0]}, or by the suffix of --output]",
    )


def digits_option(default: int = 15, maximum: int = 100_000) -> Callable[[Command], Command]:
    """``--digits``, passed as ``digits``."""
    return click.option(
        "--digits",
        type=click.IntRange(1, maximum),
        default=default,
        show_default=True,
        metavar="N",
        help="Significant digits.",
    )


def output_option() -> Callable[[Command], Command]:
    """``--output``, passed as ``output``: a path that can be written, or None for stdout."""

    def checked_path(_: click.Context, __: click.Parameter, name: str | None) -> Path | None:
        if name is None or name == "-":
            return None
        if not os.path.basename(name):
            raise InputError(f"--output needs the name of a file, not {name!r}")
        path = Path(os.path.expanduser(name))
        check_destination(path)
        return path

    return click.option(
        "--output",
        "-o",
        metavar="FILE",
        callback=checked_path,
        is_eager=True,  # --format looks at it
        help="Write to FILE, which is replaced only once the result is complete.",
    )

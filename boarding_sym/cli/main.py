"""The entry point: finds the command, and turns failures into one line and an exit status."""

import gc
import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import NoReturn

import click

from boarding_sym.errors import InputError, PrecisionError, WorkerError
from boarding_sym.workers import GC_THRESHOLDS

BAD_INPUT = 2
INTERRUPTED = 130
CLOSED_PIPE = 141

COMMANDS = (
    "audit",
    "derive",
    "time",
    "optimize",
    "table",
    "verify",
    "solve",
    "tabulate",
    "check",
    "plot",
    "simulate",
)


class LazyCommands(click.Group):
    """Imports only the command that runs: ``command`` of the module with the same name."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return import_module(f"boarding_sym.cli.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> object:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except BrokenPipeError:
            # Click would exit with 1, which here means "refuted".
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return CLOSED_PIPE


@click.group(cls=LazyCommands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="boarding-sym")
def cli() -> None:
    """Verify derivations, generate high-precision tables and catch typos in formulas.

    \b
    Example:
      boarding-sym audit
    """


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    try:
        return cli.main(arguments or ["--help"], "boarding-sym", standalone_mode=False) or 0
    except click.ClickException as error:
        return _refuse(error.format_message())
    except (InputError, PrecisionError, WorkerError) as error:
        return _refuse(str(error))
    except click.Abort:
        return INTERRUPTED


def _refuse(message: str) -> int:
    click.echo(f"boarding-sym: error: {' '.join(message.split())}", err=True)
    return BAD_INPUT


@contextmanager
def _keeping_interrupts() -> Iterator[None]:
    """A compiled module that is interrupted while it loads raises an ImportError instead."""
    is_interrupted = False

    def interrupt(*_: object) -> NoReturn:
        nonlocal is_interrupted
        is_interrupted = True
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with suppress(ValueError):  # outside the main thread
            signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except Exception:
        if is_interrupted:
            raise KeyboardInterrupt from None
        raise


def main() -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A legacy code page must not turn a Greek letter into a traceback.
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(*GC_THRESHOLDS)
    try:
        with _keeping_interrupts():
            status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        # Python would exit with 1, which here means "refuted".
        status = _refuse(f"{type(error).__name__}: {error} (PYTHONDEVMODE=1 shows where)")
    sys.exit(status)

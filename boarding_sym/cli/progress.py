"""A progress bar on standard error, shown only on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress


class ProgressBar:
    """Call it with the number of steps done and their total."""

    def __init__(self, display: "Progress | None" = None) -> None:
        self._display = display

    def __call__(self, done: int, total: int) -> None:
        if self._display:
            self._display.update(self._display.task_ids[0], completed=done, total=total)

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """While results are printed to the same terminal."""
        if self._display:
            self._display.stop()
        yield
        if self._display:
            self._display.start()


@contextmanager
def progress_bar(description: str) -> Iterator[ProgressBar]:
    if not sys.stderr.isatty():
        yield ProgressBar()
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        display.add_task(description, total=None)
        yield ProgressBar(display)

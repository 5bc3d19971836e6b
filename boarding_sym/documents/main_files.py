"""The main file of a LaTeX or PreTeXt project, which holds the macros of its chapters."""

import os
import re
from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from boarding_sym.documents.includes import Includes, is_inside
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.suffixes import format_by_suffix

HEAD = 20_000  # bytes

_MAIN_FILE = {
    "latex": re.compile(
        rb"(?:^|\r)[^%\n\r]*\\document(?:class|style)\b(?![^\n\r]*\{subfiles)", re.M
    ),
    "pretext": re.compile(rb"<(?:pretext|mathbook)[\s>]"),
}


def head_of(name: str) -> bytes:
    """The start of a file. A pipe can be read only once, so it has none."""
    with suppress(OSError, ValueError):
        if os.path.isfile(name):
            with open(name, "rb") as stream:
                return stream.read(HEAD)
    return b""


def is_main_file(name: str, head: Callable[[str], bytes] = head_of) -> bool:
    sign = _MAIN_FILE.get(format_by_suffix(name) or "")
    return bool(sign and sign.search(head(name).replace(b"\0", b"")))


class MainFiles:
    """Finds the main file of a chapter that is read without it.

    ``follow`` goes through a main file. Those in ``passed_over`` are known not to include it.
    """

    def __init__(self, follow: Callable[[str], Includes], passed_over: Container[str]) -> None:
        self._follow, self._passed_over = cache(follow), passed_over
        self._in_folder = cache(_main_files_in)

    def context(self, chapter: str) -> tuple[Macros, Includes] | None:
        """The macros in force where the nearest main file includes it, and that file's folder."""
        kind = format_by_suffix(chapter)
        if kind not in _MAIN_FILE or not os.path.isfile(chapter) or is_main_file(chapter):
            return None
        for folder in _folders_above(chapter):
            for main in self._in_folder(folder):
                if format_by_suffix(main) != kind or os.path.realpath(main) in self._passed_over:
                    continue
                if macros := self._follow(main).macros_at.get(os.path.realpath(chapter)):
                    return Macros(macros), Includes(chapter, folder=folder)
        return None


def _main_files_in(folder: str) -> list[str]:
    try:
        paths = [os.path.join(folder, name) for name in sorted(os.listdir(folder or "."))]
    except OSError:
        return []
    return [path for path in paths if is_main_file(path) and is_inside(path, folder)]


def _folders_above(file: str) -> Iterator[str]:
    """Up to the root of its repository, or with none up to the working folder; else its own."""
    parents = Path(os.path.abspath(file)).parents
    roots = [each for each in parents if os.path.exists(each / ".git")]
    top = next(iter(roots), Path.cwd() if Path.cwd() in parents else parents[0])
    for folder in parents[: parents.index(top) + 1]:
        name = str(folder) if os.path.isabs(file) else os.path.relpath(folder)
        yield "" if name == "." else name

"""The documents in a folder, less what git ignores and what links out of it."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from boarding_sym.documents.includes import is_inside
from boarding_sym.documents.source import load_source
from boarding_sym.documents.suffixes import is_document
from boarding_sym.errors import InputError

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

_FOREIGN_FOLDERS = ("node_modules", "site-packages", "__pycache__")
_END = "\0"  # in no file's name


class Patterns:
    """Patterns in the notation of ``.gitignore``, relative to a folder."""

    def __init__(self, folder: str | Path, lines: Sequence[str]) -> None:
        self._folder = Path(os.path.abspath(folder))
        self._spec = _compiled(lines) if lines else None

    def verdict(self, path: str, is_folder: bool = False) -> bool | None:
        """True for a match, False for a match of a pattern with ``!``, and None for no match."""
        absolute = Path(os.path.abspath(path))
        if self._spec is None or self._folder not in absolute.parents:
            return None
        relative = absolute.relative_to(self._folder).as_posix()
        return self._spec.check_file(self._marked(relative, is_folder)).include

    def _marked(self, path: str, is_folder: bool) -> str:
        return path + "/" * is_folder


class _GitIgnore(Patterns):
    """In git a pattern decides for the path that it matches, and not for what lies in it.

    pathspec lets it decide for both, so each path and each pattern is given a mark at its end.
    """

    def __init__(self, folder: str | Path, lines: Iterable[str]) -> None:
        marked = []
        for line in lines:
            line = re.sub(r"(?<![\\ ]) +$", "", line)
            sign, body = line[: line.startswith("!")], line.removeprefix("!").removesuffix("/")
            if body.strip() and not line.startswith("#"):
                body = re.sub(r"/\*\*$", "/**/*", body if "/" in body else f"**/{body}")
                marked.append(f"{sign}{body}/{_END}{'d' if line.endswith('/') else '?'}")
        super().__init__(folder, list(filter(is_pattern, marked)))

    def _marked(self, path: str, is_folder: bool) -> str:
        return f"{path}/{_END}{'d' if is_folder else 'f'}"


def _compiled(lines: Iterable[str]) -> "GitIgnoreSpec":
    from pathspec import GitIgnoreSpec

    return GitIgnoreSpec.from_lines(lines)


def is_pattern(line: str) -> bool:
    try:
        _compiled([line])
    except Exception:  # pathspec lets the errors of re through, beside its own
        return False
    return True


class Selection(Protocol):
    def takes(self, file: str) -> bool: ...

    def enters(self, folder: str) -> bool: ...


class _Documents:
    def takes(self, file: str) -> bool:
        return is_document(file)

    def enters(self, folder: str) -> bool:
        return True


def files_in(
    folder: str, warn: Callable[[str], object], selection: Selection | None = None
) -> Iterator[str]:
    selection = selection or _Documents()

    def complain(error: OSError) -> None:
        warn(f"{error.filename}: the folder cannot be read: {str(error.strerror).lower()}")

    inherited = {folder: _ignores_above(folder)}
    for parent, folders, files in os.walk(folder, onerror=complain):
        ignores = [*inherited.pop(parent), *_ignores_of(parent)]
        entered = []
        for name in sorted(folders):
            path = os.path.join(parent, name)
            if name[0] == "." or name in _FOREIGN_FOLDERS or _is_ignored(path, ignores, True):
                continue
            if selection.enters(path):
                entered.append(name)
                inherited[path] = ignores
        folders[:] = entered
        for name in sorted(files):
            path = os.path.normpath(os.path.join(parent, name))
            if name[0] == "." or not selection.takes(path) or _is_ignored(path, ignores):
                continue
            if os.path.islink(path) and not is_inside(path, folder):
                warn(f"{path}: a link out of the folder, so it is not read")
            elif os.path.isfile(path):
                yield path


def _is_ignored(path: str, ignores: Sequence[Patterns], is_folder: bool = False) -> bool:
    """The nearest file that says anything decides."""
    verdicts = (patterns.verdict(path, is_folder) for patterns in reversed(ignores))
    return next((verdict for verdict in verdicts if verdict is not None), False)


def _ignores_of(folder: str | Path) -> list[Patterns]:
    """Like git, this passes over a line that is no pattern."""
    path = os.path.join(folder, ".gitignore")
    if os.path.isfile(path):
        with suppress(InputError):
            return [_GitIgnore(folder, load_source(path).text.split("\n"))]
    return []


def _ignores_above(folder: str) -> list[Patterns]:
    """Those of the repository. One that ignores the whole folder yields to its being named."""
    here = Path(os.path.abspath(folder))
    root = next((each for each in (here, *here.parents) if os.path.exists(each / ".git")), here)
    above = [parent for parent in reversed(here.parents) if parent.is_relative_to(root)]
    ignores = (patterns for parent in above for patterns in _ignores_of(parent))
    way = [str(each) for each in (*above, here)]
    return [each for each in ignores if not any(each.verdict(path, True) for path in way)]

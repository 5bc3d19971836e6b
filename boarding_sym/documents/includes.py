"""The files that a document may include: those in its own folder and below, each once."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import Source, decode_source, load_source

MAX_INCLUDE_DEPTH = 30


class NotIncluded(Exception):
    """Says why a file is passed over. The rest of the document is still read."""


def is_inside(path: str, folder: str) -> bool:
    """Whether a path stays in a folder once every link is followed."""
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


class Includes:
    """``members`` are the files of an archive by their paths, which then stand in for the disk.

    ``macros_at`` has the macros that were in force at the start of each file, by its real path.
    """

    def __init__(
        self, main: str, members: Mapping[str, bytes] | None = None, folder: str | None = None
    ) -> None:
        self.folder = os.path.dirname(main) if folder is None else folder
        self.macros_at: dict[str, Macros] = {}
        self._members = members
        self._seen = {os.path.realpath(main)}
        self._depth = 0

    def find(self, name: str, choices: Iterable[str]) -> str:
        """The first of the paths that exists. ``name`` is what the author calls the file."""
        paths = [os.path.normpath(path.replace("\0", "")) for path in choices]
        exists = os.path.isfile if self._members is None else self._members.__contains__
        path = next(filter(exists, paths), None)
        if self._members is None and not is_inside(path or paths[0], self.folder):
            raise NotIncluded(f"{name} is outside the document's folder, so it is not read")
        if path is None:
            raise NotIncluded(f"the included file {name} is missing")
        if self._depth >= MAX_INCLUDE_DEPTH:
            raise NotIncluded(f"{name} is not read: files are included {self._depth} deep")
        return path

    def load(self, path: str) -> Source:
        members = self._members
        return load_source(path) if members is None else decode_source(path, members[path])

    @contextmanager
    def opened(self, path: str, macros: Macros) -> Iterator[Source | None]:
        """The file's source, or None if it was read before, so that a cycle of files ends."""
        if os.path.realpath(path) in self._seen:
            yield None
            return
        self._seen.add(os.path.realpath(path))
        self.macros_at[os.path.realpath(path)] = Macros(macros)
        source = self.load(path)
        self._depth += 1
        try:
            yield source
        finally:
            self._depth -= 1

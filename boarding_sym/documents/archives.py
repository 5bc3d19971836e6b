"""Source archives, such as arXiv's. They are unpacked in memory, so nothing is written."""

import gzip
import io
import lzma
import os
import posixpath
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import IO

from boarding_sym.documents.source import MAX_MEGABYTES, read_bytes
from boarding_sym.documents.suffixes import format_by_suffix
from boarding_sym.errors import InputError

MAX_ARCHIVE_MEGABYTES = 200  # packed or unpacked
MAX_TEXT_MEGABYTES = 50
MAX_MEMBERS = 10_000

_DAMAGE = (
    OSError, EOFError, ValueError, RuntimeError,
    zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile,
)  # fmt: skip

Opener = Callable[[], IO[bytes] | None]


def is_archive(head: bytes) -> bool:
    """By the first bytes, since arXiv hands out its sources with no suffix."""
    return head.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")) or _is_tar(head)


def _is_tar(data: bytes) -> bool:
    return data[257:263] in (b"ustar\0", b"ustar ")


class Archive(Mapping[str, bytes]):
    """The regular files, each under the archive's path followed by its own.

    A file is unpacked when it is asked for, so pictures and data cost nothing.
    """

    def __init__(self, name: str) -> None:
        self._name, self._budget = name, MAX_TEXT_MEGABYTES * 10**6
        self._openers: dict[str, Opener] = {}
        self._unpacked: dict[str, bytes] = {}
        with _unpacking(f"{name}: the archive"):
            for count, (inner, opener) in enumerate(_members(name), 1):
                if count > MAX_MEMBERS:
                    raise InputError(f"{name}: too many files: the limit is {MAX_MEMBERS:,}")
                inner = posixpath.normpath(inner.replace("\\", "/"))
                if opener and not _is_hidden(inner):
                    self._openers[os.path.normpath(os.path.join(name, inner))] = opener

    def __contains__(self, path: object) -> bool:
        return path in self._openers

    def __iter__(self) -> Iterator[str]:
        return iter(self._openers)

    def __len__(self) -> int:
        return len(self._openers)

    def __getitem__(self, path: str) -> bytes:
        """Raises InputError for a damaged file, and once too much text was unpacked."""
        if path not in self._unpacked and self._budget >= 0:
            limit = self._budget if format_by_suffix(path) else MAX_MEGABYTES * 10**6
            data = self.head(path, limit + 1)
            self._budget -= len(data)
            if self._budget >= 0:
                self._unpacked[path] = data
        if path not in self._unpacked:
            raise InputError(f"{self._name}: too much text: the limit is {MAX_TEXT_MEGABYTES} MB")
        return self._unpacked[path]

    def head(self, path: str, size: int) -> bytes:
        with _unpacking(f"{path}: the file"):
            stream = self._openers[path]()
            return stream.read(size) if stream else b""


@contextmanager
def _unpacking(what: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        cause = "it needs a password" if "password" in str(error) else "it is damaged or cut short"
        raise InputError(f"{what} cannot be unpacked: {cause}") from None


def _is_hidden(inner: str) -> bool:
    parts = inner.split("/")
    return "\0" in inner or any(part[:1] in ("", ".") or part == "__MACOSX" for part in parts)


def _members(name: str) -> Iterator[tuple[str, Opener | None]]:
    """Each entry, with no opener unless it is a regular file."""
    data, limit = read_bytes(name, MAX_ARCHIVE_MEGABYTES), MAX_ARCHIVE_MEGABYTES * 10**6
    if data.startswith(b"\x1f\x8b"):
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    if len(data) > limit:
        raise InputError(f"{name}: too large: the limit is {MAX_ARCHIVE_MEGABYTES} MB unpacked")
    if _is_tar(data):
        tar = tarfile.TarFile(fileobj=io.BytesIO(data))
        for entry in tar:
            yield entry.name, partial(tar.extractfile, entry) if entry.isfile() else None
        # tarfile takes a missing or damaged header for the end, which is a block of zeros.
        if data[tar.offset : tar.offset + tarfile.BLOCKSIZE] != bytes(tarfile.BLOCKSIZE):
            raise EOFError
    elif data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        for info in archive.infolist():
            yield info.filename, None if info.is_dir() else partial(archive.open, info)
    else:
        inner = os.path.basename(name).removesuffix(".gz")
        has_suffix = os.path.splitext(inner)[1][1:].isalpha()
        yield inner if has_suffix else inner + ".tex", lambda: io.BytesIO(data)

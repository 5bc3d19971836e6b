"""Source archives, such as arXiv's. They are unpacked in memory, so nothing is written."""

import gzip
import io
import os
import posixpath
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO

from boarding_sym.documents.source import MAX_MEGABYTES, read_bytes
from boarding_sym.documents.suffixes import format_by_suffix
from boarding_sym.errors import InputError

MAX_ARCHIVE_MEGABYTES = 200  # packed or unpacked
MAX_TEXT_MEGABYTES = 50
MAX_MEMBERS = 10_000

_PICTURES = (".pdf", ".eps", ".ps", ".png", ".jpg", ".jpeg", ".gif", ".svg", ".tif", ".tiff")
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, tarfile.TarError, zipfile.BadZipFile)

Member = tuple[str, Callable[[], IO[bytes] | None]]


def is_archive(head: bytes) -> bool:
    """By the first bytes, since arXiv hands out its sources with no suffix."""
    return head.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")) or _is_tar(head)


def _is_tar(data: bytes) -> bool:
    return data[257:263] in (b"ustar\0", b"ustar ")


def unpack(name: str) -> dict[str, bytes]:
    """The regular files but for pictures, each under the archive's path followed by its own."""
    files: dict[str, bytes] = {}
    budget = MAX_TEXT_MEGABYTES * 10**6
    try:
        for count, (inner, opener) in enumerate(_members(name), 1):
            if count > MAX_MEMBERS:
                raise InputError(f"{name}: too many files: the limit is {MAX_MEMBERS:,}")
            inner = posixpath.normpath(inner.replace("\\", "/"))
            if _is_wanted(inner) and (stream := opener()):
                data = stream.read(
                    budget + 1 if format_by_suffix(inner) else MAX_MEGABYTES * 10**6 + 1
                )
                files[os.path.normpath(os.path.join(name, inner))] = data
                budget -= len(data)
            if budget < 0:
                raise InputError(f"{name}: too much text: the limit is {MAX_TEXT_MEGABYTES} MB")
    except InputError:
        raise
    except (*_DAMAGE, RuntimeError) as error:
        cause = "it needs a password" if "password" in str(error) else "it is damaged"
        raise InputError(f"{name}: the archive cannot be unpacked: {cause}") from None
    return files


def _is_wanted(inner: str) -> bool:
    parts = inner.split("/")
    is_hidden = any(part[:1] in ("", ".") or part == "__MACOSX" for part in parts)
    return not (is_hidden or "\0" in inner or inner.lower().endswith(_PICTURES))


def _members(name: str) -> Iterator[Member]:
    data, limit = read_bytes(name, MAX_ARCHIVE_MEGABYTES), MAX_ARCHIVE_MEGABYTES * 10**6
    if data.startswith(b"\x1f\x8b"):
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    if len(data) > limit:
        raise InputError(f"{name}: too large: the limit is {MAX_ARCHIVE_MEGABYTES} MB unpacked")
    if _is_tar(data):
        tar = tarfile.TarFile(fileobj=io.BytesIO(data))
        for entry in tar:
            yield entry.name, partial(tar.extractfile, entry) if entry.isfile() else lambda: None
    elif data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        for info in archive.infolist():
            yield info.filename, (lambda: None) if info.is_dir() else partial(archive.open, info)
    else:
        inner = os.path.basename(name).removesuffix(".gz")
        has_suffix = os.path.splitext(inner)[1][1:].isalpha()
        yield inner if has_suffix else inner + ".tex", lambda: io.BytesIO(data)

"""Paths to documents."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

from boarding_sym.documents.folders import Selection, files_in
from boarding_sym.documents.formats import format_of, scan
from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Document
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.mathjax import read_mathjax_macros
from boarding_sym.documents.source import Source, decode_source, load_source
from boarding_sym.documents.suffixes import format_by_suffix, is_document
from boarding_sym.errors import InputError

_HEAD = 20_000  # bytes
_MAIN_FILE = {
    "latex": re.compile(
        rb"(?:^|\r)[^%\n\r]*\\document(?:class|style)\b(?![^\n\r]*\{subfiles)", re.M
    ),
    "pretext": re.compile(rb"<(?:pretext|mathbook)[\s>]"),
}
_ARCHIVE_SUFFIXES = (".gz", ".tgz", ".tar", ".zip")
_SETTINGS_SUFFIXES = (".py", ".yml", ".yaml", ".js", ".json")


def read_macros(files: Sequence[str]) -> Macros:
    macros = Macros()
    for name in files:
        source = load_source(name)
        if name.lower().endswith(_SETTINGS_SUFFIXES):
            read_mathjax_macros(source.text, macros)
        else:
            scan(Document(), source, macros, Includes(name), format_by_suffix(name) or "latex")
    return macros


def read_documents(
    paths: Sequence[str | Document],
    macros: Macros | Callable[[str], Macros],
    selection: Selection | None = None,
) -> list[Document]:
    """One document for each file that no other of them includes. ``macros`` may go by the path.

    A file that cannot be read gives a document with a problem and no items.
    """
    ready = [path for path in paths if isinstance(path, Document)]
    names: list[str] = []
    for path in (path for path in paths if isinstance(path, str)):
        if not os.path.isdir(path):
            names.append(path)
            continue
        folder = Document(path=path)
        found = list(files_in(path, folder.warnings.append, selection))
        if not found:
            folder.problems.append(f"{path}: the folder holds no {_FOLDER_FORMATS}")
        ready += [folder] if folder.problems or folder.warnings else []
        names += found

    def read(name: str) -> list[Document]:
        known = macros(name) if callable(macros) else macros
        try:
            documents = _read_path(name, known)
        except InputError as error:
            documents = [Document(problems=[str(error)])]
        for document in documents:
            document.path = name
        return documents

    return ready + _read_each(names, _head, read)


_FOLDER_FORMATS = (
    "LaTeX, Markdown, notebook, reStructuredText or .ptx file that is not excluded or ignored;"
    " for .xml, .html and .py files, name them or set 'include' in pyproject.toml"
)


def _read_each(
    names: Iterable[str], head: Callable[[str], bytes], read: Callable[[str], list[Document]]
) -> list[Document]:
    """Main files go first, so that their chapters are read with their macros."""
    documents: dict[str, list[Document]] = {}
    seen: set[str] = set()
    for name in sorted(names, key=lambda name: not _is_main_file(name, head(name))):
        if os.path.realpath(name) in seen:
            continue
        found = read(name)
        paths = {os.path.realpath(source.name) for each in found for source in each.sources}
        for path in paths:
            documents.pop(path, None)
        documents[os.path.realpath(name)] = found
        seen.update(paths, [os.path.realpath(name)])
    return [document for found in documents.values() for document in found]


def read_source(source: Source, macros: Macros, includes: Includes | None = None) -> Document:
    document = Document(path=source.name, macros=macros)
    scan(document, source, macros, includes or Includes(source.name), format_of(source))
    return document


def _read_path(name: str, macros: Macros) -> list[Document]:
    if name.lower().endswith(".docx"):
        from boarding_sym.documents.word import convert_word

        document = Document()
        scan(document, convert_word(name), Macros(macros), Includes(name), "markdown")
        return [document]
    if not format_by_suffix(name) and not name.lower().endswith((".odt", ".pptx", ".xlsx")):
        from boarding_sym.documents.archives import is_archive, unpack

        if is_archive(_head(name)):
            return _read_archive(name, unpack(name), macros)
        if name.lower().endswith(_ARCHIVE_SUFFIXES) and os.path.isfile(name):
            raise InputError(f"{name}: not a gzip, tar or zip archive; was the download cut short?")
    return [read_source(load_source(name), Macros(macros))]


def _read_archive(name: str, members: Mapping[str, bytes], macros: Macros) -> list[Document]:
    """The main files, with what they include. Failing one, every document in the archive."""

    def read(path: str) -> list[Document]:
        try:
            source = decode_source(path, members[path])
            return [read_source(source, Macros(macros), Includes(path, members=members))]
        except InputError as error:
            return [Document(problems=[str(error)])]

    mains = [path for path in sorted(members) if _is_main_file(path, members[path])]
    paths = mains or list(filter(is_document, sorted(members)))
    if not paths:
        raise InputError(f"{name}: the archive holds no LaTeX file, nor any other document")
    return _read_each(paths, lambda path: b"", read)


def _head(name: str) -> bytes:
    """A pipe can be read only once, so it has none."""
    with suppress(OSError, ValueError):
        if os.path.isfile(name):
            with open(name, "rb") as stream:
                return stream.read(_HEAD)
    return b""


def _is_main_file(name: str, head: bytes) -> bool:
    sign = _MAIN_FILE.get(format_by_suffix(name) or "")
    return bool(sign and sign.search(head.replace(b"\0", b"")))

"""Paths to documents."""

import os
from collections.abc import Callable, Iterable, Sequence

from boarding_sym.documents.blocks import with_blocks
from boarding_sym.documents.folders import Selection, files_in
from boarding_sym.documents.formats import format_of, load_document, scan
from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Document
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.main_files import HEAD, MainFiles, head_of, is_main_file
from boarding_sym.documents.mathjax import read_mathjax_macros
from boarding_sym.documents.source import Source, decode_source, load_source
from boarding_sym.documents.suffixes import format_by_suffix, is_document
from boarding_sym.errors import InputError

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

    A chapter whose main file is not among the paths is still read with that file's macros.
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

    def macros_for(name: str) -> Macros:
        return Macros(macros(name) if callable(macros) else macros)

    def follow(main: str) -> Includes:
        includes = Includes(main)
        with Document().reading(main):  # its faults are reported when it is checked itself
            read_source(load_source(main), macros_for(main), includes)
        return includes

    main_files = MainFiles(follow, passed_over=set(map(os.path.realpath, names)))

    def read(name: str) -> list[Document]:
        known, documents = macros_for(name), [Document()]
        with documents[0].reading(name):
            documents = _read_path(name, *main_files.context(name) or (known, Includes(name)))
        for document in documents:
            document.path = name
        return documents

    return ready + _read_each(names, head_of, read)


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
    for name in sorted(names, key=lambda name: not is_main_file(name, head)):
        if os.path.realpath(name) in seen:
            continue
        found = read(name)
        paths = {os.path.realpath(source.name) for each in found for source in each.sources}
        for path in paths:
            documents.pop(path, None)
        documents[os.path.realpath(name)] = found
        seen.update(paths, [os.path.realpath(name)])
    return [document for found in documents.values() for document in found]


def read_source(
    source: Source, macros: Macros, includes: Includes | None = None, format_name: str = ""
) -> Document:
    document = Document(path=source.name, macros=macros)
    scan(
        document,
        source,
        macros,
        includes or Includes(source.name),
        format_name or format_of(source),
    )
    document.items = list(with_blocks(document.items))
    return document


def _read_path(name: str, macros: Macros, includes: Includes) -> list[Document]:
    if name.lower().endswith(".docx"):
        from boarding_sym.documents.word import convert_word

        return [read_source(convert_word(name), macros, includes, "markdown")]
    if not format_by_suffix(name) and not name.lower().endswith((".odt", ".pptx", ".xlsx")):
        from boarding_sym.documents.archives import is_archive

        if is_archive(head_of(name)):
            return _read_archive(name, macros)
        if name.lower().endswith(_ARCHIVE_SUFFIXES) and os.path.isfile(name):
            raise InputError(f"{name}: not a gzip, tar or zip archive; was the download cut short?")
    return [read_source(load_document(name), macros, includes)]


def _read_archive(name: str, macros: Macros) -> list[Document]:
    """The main files, with what they include. Failing one, every document in the archive."""
    from boarding_sym.documents.archives import Archive

    members, damaged = Archive(name), Document()

    def read(path: str) -> list[Document]:
        document = Document()
        with document.reading(path):
            source = decode_source(path, members[path])
            document = read_source(source, Macros(macros), Includes(path, members=members))
        return [document]

    def head(path: str) -> bytes:
        """All of a LaTeX file, whose class may come after pages of licence."""
        with damaged.reading(path):
            return members[path] if is_document(path) else members.head(path, HEAD)
        return b""

    mains = [path for path in sorted(members) if is_main_file(path, head)]
    paths = mains or list(filter(is_document, sorted(members)))
    if not paths:
        raise InputError(f"{name}: the archive holds no LaTeX file, nor any other document")
    documents = _read_each(paths, lambda path: b"", read)
    said = {problem for document in documents for problem in document.problems}
    documents[0].problems += (each for each in dict.fromkeys(damaged.problems) if each not in said)
    return documents

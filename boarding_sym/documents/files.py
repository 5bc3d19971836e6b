"""Paths to documents."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from boarding_sym.documents.items import Document
from boarding_sym.documents.latex import scan_latex
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.markdown import scan_markdown, scan_notebook
from boarding_sym.documents.source import Source, load_source
from boarding_sym.errors import InputError

LATEX_SUFFIXES = (".tex", ".ltx", ".latex")
MARKDOWN_SUFFIXES = (".md", ".markdown", ".mmd", ".qmd", ".rmd")
SUFFIXES = (*LATEX_SUFFIXES, *MARKDOWN_SUFFIXES, ".ipynb")

_LATEX_SIGNS = re.compile(r"^\s*(%|\\(documentclass|(sub)*section|input|begin\{document))", re.M)
_MAIN_FILE = re.compile(rb"^[^%\n]*\\documentclass", re.MULTILINE)
_FOREIGN_FOLDERS = ("node_modules", "site-packages", "__pycache__")


def read_macros(files: Sequence[str]) -> Macros:
    macros = Macros()
    for name in files:
        scan_latex(Document(), load_source(name), macros, Path(name).parent)
    return macros


def read_documents(paths: Sequence[str], macros: Macros) -> list[Document]:
    """One document for each file that no other of them includes.

    A file that cannot be read gives a document with a problem and no items.
    """
    documents: dict[str, Document] = {}
    names: list[str] = []
    for path in paths:
        found = list(_files_in(path)) if os.path.isdir(path) else [path]
        if not found:
            problem = f"{path}: the folder holds no LaTeX, Markdown or notebook file"
            documents[os.path.realpath(path)] = Document(problems=[problem])
        names += found
    seen: set[str] = set()
    # Main files go first, so that their chapters are read with their macros.
    for name in sorted(names, key=lambda name: not _is_main_file(name)):
        if os.path.realpath(name) in seen:
            continue
        document = _read_file(name, Macros(macros))
        for source in document.sources[1:]:
            documents.pop(os.path.realpath(source.name), None)
        documents[os.path.realpath(name)] = document
        seen.update(map(os.path.realpath, [name, *(source.name for source in document.sources)]))
    return list(documents.values())


def read_source(source: Source, macros: Macros) -> Document:
    document = Document()
    if source.is_notebook:
        scan_notebook(document, source, macros)
    elif _is_latex(source):
        scan_latex(document, source, macros, Path(source.name).parent)
    else:
        scan_markdown(document, source, macros)
    return document


def _read_file(name: str, macros: Macros) -> Document:
    try:
        return read_source(load_source(name), macros)
    except InputError as error:
        return Document(problems=[str(error)])


def _is_latex(source: Source) -> bool:
    name = source.name.lower()
    if name.endswith(SUFFIXES):
        return name.endswith(LATEX_SUFFIXES)
    return "<!--" not in source.text and bool(_LATEX_SIGNS.search(source.text))


def _is_main_file(name: str) -> bool:
    if not (name.lower().endswith(LATEX_SUFFIXES) and os.path.isfile(name)):
        return False
    try:
        with open(name, "rb") as stream:
            return bool(_MAIN_FILE.search(stream.read(20_000)))
    except OSError:
        return False


def _files_in(folder: str) -> Iterator[str]:
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(f for f in folders if f[0] != "." and f not in _FOREIGN_FOLDERS)
        for file in sorted(files):
            path = os.path.normpath(os.path.join(parent, file))
            if file.lower().endswith(SUFFIXES) and file[0] != "." and os.path.isfile(path):
                yield path

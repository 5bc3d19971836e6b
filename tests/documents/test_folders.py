"""Folders and archives."""

import gzip
import io
import os
import tarfile
import zipfile

import pytest

from boarding_sym.documents import archives
from boarding_sym.documents.files import read_documents
from boarding_sym.documents.folders import files_in
from boarding_sym.documents.macros import Macros

PAPER = {
    "a-draft.tex": "$d = 0$",
    "parts/one.tex": r"$a = \two$",
    "paper.tex": r"\documentclass{article} \def\two{2} \input{parts/one}",
    "../outside.tex": r"\documentclass{article} $o = 0$",
}


def as_tar(files):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as tar:
        for name, text in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(text)
            tar.addfile(info, io.BytesIO(text.encode()))
    return stream.getvalue()


def as_zip(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "pack"), [("a.tar.gz", as_tar), ("a.zip", as_zip), ("2401.01234v2", as_tar)]
)
def test_an_archive_is_read_from_its_main_file_and_nothing_is_written(read, equations, name, pack):
    document = read(f"in/{name}", pack(PAPER))
    assert equations(document) == ["a=2"]
    assert document.sources[1].name == os.path.join("in", name, "parts", "one.tex")
    assert (os.listdir(), os.listdir("in")) == (["in"], [name])


def test_a_single_compressed_file_is_latex(read, equations):
    assert equations(read("2401.01234.gz", gzip.compress(rb"\[a = 1\]"))) == ["a=1"]


def test_an_archive_includes_nothing_from_the_disk(write, read, equations):
    write("other.tex", "$s = 1$")
    document = read("a.zip", as_zip({"a.tex": r"\documentclass{book} \input{../other} $a = 1$"}))
    assert equations(document) == ["a=1"]


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("MAX_MEMBERS", as_zip(PAPER), "too many files"),
        ("MAX_TEXT_MEGABYTES", as_zip({"a.tex": "x" * 2_000_000}), "too much text"),
        ("MAX_ARCHIVE_MEGABYTES", gzip.compress(bytes(2_000_000)), "too large"),
        (None, as_tar(PAPER)[:100], "it is damaged"),
        (None, as_zip(PAPER)[:100], "it is damaged"),
        (None, gzip.decompress(as_tar(PAPER))[:2048], "cut short"),
        (None, gzip.decompress(as_tar(PAPER))[:2100], "cut short"),
        (None, as_zip({"a.png": ""}), "holds no LaTeX file"),
        (None, b"<html>Not found</html>", "not a gzip, tar or zip archive"),
    ],
    ids=range(9),
)
def test_a_bad_archive_is_one_problem(read, monkeypatch, limit, content, message):
    if limit:
        monkeypatch.setattr(archives, limit, 1)
    (problem,) = read("a.gz", content).problems
    assert message in problem


def test_a_folder_takes_documents_that_git_does_not_ignore(write):
    write(".git/HEAD", "")
    write(".gitignore", "build/\n*.draft.md\n")
    write("book/.gitignore", "!kept.draft.md\n/top.tex\n")
    taken = ["book/a.rst", "book/kept.draft.md", "book/part/b.ptx", "book/part/top.tex"]
    others = "a.py a.html a.xml a.draft.md top.tex build/a.tex .hidden/a.md node_modules/a.md"
    for name in [*taken, *(f"book/{name}" for name in others.split())]:
        write(name, "")
    assert list(files_in("book", pytest.fail)) == list(map(os.path.normpath, taken))


def test_an_ignored_folder_is_read_when_it_is_named(write):
    write(".git/HEAD", "")
    write(".gitignore", "build/\n")
    write("build/a.md", "")
    assert list(files_in("build", pytest.fail)) == [os.path.join("build", "a.md")]


def test_no_link_is_followed_out_of_a_folder(write, equations):
    write("private/s.tex", "$s = 1$")
    write("book/main.tex", r"\documentclass{book} \input{link} \input{folder/s} $a = 1$")
    os.symlink("../private/s.tex", "book/link.tex")
    os.symlink("../private", "book/folder")
    os.symlink(".", "book/loop")
    documents = read_documents(["book"], Macros())
    assert equations(*documents) == ["a=1"]
    assert "link.tex: a link out of the folder" in documents[0].warnings[0]


def test_data_in_an_archive_is_no_text(read, equations, monkeypatch):
    monkeypatch.setattr(archives, "MAX_TEXT_MEGABYTES", 1)
    data = dict.fromkeys(["a.csv", "b.xml", "c.html"], "1" * 1_100_000)
    assert equations(read("a.zip", as_zip(PAPER | data))) == ["a=2"]


@pytest.mark.parametrize("method", [zipfile.ZIP_LZMA, zipfile.ZIP_BZIP2, zipfile.ZIP_DEFLATED])
def test_a_damaged_member_is_named_and_the_others_are_read(read, equations, method):
    data = bytearray(as_zip({"b.tex": "$b = 1$" * 50} | PAPER, method))
    data[38:45] = b"\xff" * 7
    document = read("a.zip", bytes(data))
    assert equations(document) == ["a=2"]
    name = os.path.join("a.zip", "b.tex")
    assert document.problems == [f"{name}: the file cannot be unpacked: it is damaged or cut short"]


@pytest.mark.parametrize(
    ("patterns", "kept"),
    [
        ("* !*/ !*.tex", "a.tex p/b.tex p/q/c.tex"),
        ("* !p", ""),
        ("/* !/p p/q", "p/b.md p/b.tex"),
        ("p/** !p/q/ !c.tex", "a.tex p/q/c.tex"),
        ("*.tex !p", "p/b.md"),
    ],
)
def test_a_pattern_decides_for_its_own_path_as_in_git(write, patterns, kept):
    write(".gitignore", patterns.replace(" ", "\n"))
    for name in ("a.tex", "p/b.md", "p/b.tex", "p/q/c.tex"):
        write(name, "")
    assert list(files_in(".", pytest.fail)) == list(map(os.path.normpath, kept.split()))


def test_a_chapter_has_the_macros_that_its_main_file_gives_it(write, equations):
    write("book/another.tex", r"\documentclass{book} \def\two{4}")
    write("book/main.tex", r"\documentclass{book} \def\two{2} \input{parts/one} \def\two{3} $m=1$")
    write("book/parts/two.tex", r"$b = \two$")
    chapter = write("book/parts/one.tex", r"$a = \two$ \input{parts/two}")
    (document,) = read_documents([chapter], Macros())
    assert (equations(document), document.warnings) == (["a=2", "b=2"], [])


def test_a_pretext_section_has_the_macros_of_its_book(write, equations):
    macros = r"<docinfo><macros>\def\two{2}</macros></docinfo>"
    write("main.ptx", f'<pretext>{macros}<xi:include href="parts/a.ptx"/></pretext>')
    section = write("parts/a.ptx", r"<section><m>a = \two</m></section>")
    assert equations(*read_documents([section], Macros())) == ["a=2"]


def test_a_fault_of_a_reader_costs_one_file(write, equations, monkeypatch):
    monkeypatch.setattr("boarding_sym.documents.readers.rst.scan_rst", lambda *_: 1 / 0)
    broken, whole = read_documents([write("a.rst", ""), write("b.md", "$b = 1$")], Macros())
    assert broken.problems == ["a.rst: the reader failed on it (ZeroDivisionError)"]
    assert equations(whole) == ["b=1"]

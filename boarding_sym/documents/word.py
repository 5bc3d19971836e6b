"""Word files, which pandoc turns into Markdown where it is installed."""

import io
import re
import shutil
import subprocess
import zipfile

from boarding_sym.documents.layout import RELATIONS
from boarding_sym.documents.source import MAX_MEGABYTES, Source, read_bytes
from boarding_sym.documents.tokens import Cursor, spell, tokenize
from boarding_sym.errors import InputError

MAX_WORD_MEGABYTES = 100
SECONDS = 120
HEAP_MEGABYTES = 1000
LOWEST_PANDOC = "2.15"  # the first with --sandbox

_OPTIONS = (
    "--sandbox",
    "--from=docx",
    "--to=markdown-simple_tables-multiline_tables-grid_tables-smart",
    "--wrap=none",
)
_BODY = "word/document.xml"
_MARK = "\ue000"  # a character for private use, which pandoc hands on
_NO_BAR = re.compile(rb'"noBar".{0,2000}?<m:num>', re.DOTALL)
_GROUP = r"((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)"
_STACK = re.compile(rf"(?:\\left)?\( ?\\frac\{{{_MARK}{_GROUP}\}}\{{{_GROUP}\}} ?(?:\\right)?\)")
_SPELLINGS = {
    rf"\frac{{{_MARK}": r"\genfrac{}{}{0pt}{}{", _MARK: "",
    r"\prime": "'", r"\lbrack": "[", r"\rbrack": "]", ": =": ":=",
}  # fmt: skip


def convert_word(name: str) -> Source:
    """Lines and columns are those of the Markdown, in which each paragraph is one line."""
    data, pandoc = read_bytes(name, MAX_WORD_MEGABYTES), shutil.which("pandoc")
    if pandoc is None:
        raise InputError(
            f"{name}: a Word file needs pandoc {LOWEST_PANDOC} or later: install it, or convert"
            " the file elsewhere with 'pandoc FILE.docx -o FILE.md' and check that"
        )
    try:
        result = subprocess.run(
            [pandoc, "+RTS", f"-M{HEAP_MEGABYTES}m", "-RTS", *_OPTIONS],
            input=_with_stacks_marked(data),
            capture_output=True,
            timeout=SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{name}: pandoc did not convert it in {SECONDS} seconds") from None
    except OSError as error:
        raise InputError(f"{name}: pandoc could not be started: {error.strerror}") from None
    if result.returncode:
        cause = " ".join(result.stderr.decode(errors="replace").split())[:200]
        if "--sandbox" in cause:
            cause = f"version {LOWEST_PANDOC} or later is needed"
        elif "Heap exhausted" in cause:
            cause = f"it needs more than the limit of {HEAP_MEGABYTES} MB of memory"
        raise InputError(f"{name}: pandoc could not convert it: {cause}")
    if len(result.stdout) > MAX_MEGABYTES * 10**6:
        raise InputError(f"{name}: too large: the limit is {MAX_MEGABYTES} MB of text")
    # Pandoc escapes the brackets of the prose, which would then open a display.
    text = re.sub(r"(?<!\\)\\([\[\]])", r"\1", result.stdout.decode(errors="replace"))
    return Source(name, re.sub(r"(?s)(?<!\\)\$\$(.*?)\$\$", _display, _respelled(text)))


def _display(match: re.Match[str]) -> str:
    return f"$${with_rows(match[1])}$$"


def _with_stacks_marked(data: bytes) -> bytes:
    """Pandoc draws a bar in a fraction that has none, which would make n choose k into n/k."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package, package.open(_BODY) as stream:
            body = stream.read(MAX_WORD_MEGABYTES * 10**6)
    except Exception:  # pandoc says what is wrong with it
        return data
    body, count = _NO_BAR.subn(rf"\g<0><m:r><m:t>{_MARK}</m:t></m:r>".encode(), body)
    if not count:
        return data
    marked = io.BytesIO(data)
    with zipfile.ZipFile(marked, "a") as package:
        package.filelist.remove(package.NameToInfo.pop(_BODY))
        package.writestr(_BODY, body)
    return marked.getvalue()


def _respelled(text: str) -> str:
    text = _STACK.sub(r"\\binom{\1}{\2}", text)
    for written, meant in _SPELLINGS.items():
        text = text.replace(written, meant)
    return text


def with_rows(display: str) -> str:
    """Word aligns by & and numbers by #(1). Pandoc escapes both, and puts each line in braces."""
    tex = re.sub(r"(?<!\\)\\#\s*(?:\\left)?\(([\w.]+?)\s*(?:\\right)?\)", r"\\tag{\1}", display)
    tex = re.sub(r"(?<!\\)\\&", "&", tex) if r"\begin" in tex else tex
    cursor, lines = Cursor(tokenize(tex)), []
    while cursor.peek() == "{":
        lines.append(cursor.argument())
    if lines[1:] and not cursor.peek() and any(token.text in RELATIONS for token in lines[0]):
        tex = r" \\ ".join(map(spell, lines))
    return tex

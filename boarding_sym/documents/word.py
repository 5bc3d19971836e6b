"""Word files, which pandoc turns into Markdown where it is installed."""

import re
import shutil
import subprocess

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
            input=data,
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
    return Source(
        name, re.sub(r"(?s)(?<!\\)\$\$(.*?)\$\$", lambda m: f"$${with_rows(m[1])}$$", text)
    )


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

"""Word files, which pandoc turns into Markdown where it is installed."""

import re
import shutil
import subprocess

from boarding_sym.documents.source import MAX_MEGABYTES, Source, read_bytes
from boarding_sym.errors import InputError

MAX_WORD_MEGABYTES = 100
SECONDS = 120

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
            f"{name}: a Word file needs pandoc: install it, or convert the file elsewhere with"
            " 'pandoc FILE.docx -o FILE.md' and check that"
        )
    try:
        result = subprocess.run(
            [pandoc, *_OPTIONS], input=data, capture_output=True, timeout=SECONDS
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{name}: pandoc did not convert it in {SECONDS} seconds") from None
    except OSError as error:
        raise InputError(f"{name}: pandoc could not be started: {error.strerror}") from None
    if result.returncode:
        cause = " ".join(result.stderr.decode(errors="replace").split())[:200]
        raise InputError(f"{name}: pandoc could not convert it: {cause}")
    if len(result.stdout) > MAX_MEGABYTES * 10**6:
        raise InputError(f"{name}: too large: the limit is {MAX_MEGABYTES} MB of text")
    # Pandoc escapes the brackets of the prose, which would then open a display.
    return Source(name, re.sub(r"(?<!\\)\\([\[\]])", r"\1", result.stdout.decode(errors="replace")))

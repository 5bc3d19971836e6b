"""The Markdown cells of a Jupyter notebook. Places are those of the notebook file itself."""

import json
import re
from collections.abc import Iterator
from typing import Any

from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Boundary, Document
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.passages import Passage, unescaped_parts
from boarding_sym.documents.readers.markdown import MarkdownScanner
from boarding_sym.documents.source import Source
from boarding_sym.errors import InputError

_JSON_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')
_JSON_ESCAPE = re.compile(r"\\ud[89ab]..\\ud[c-f]..|\\r\\n|\\u....|\\.", re.IGNORECASE)
_CELL_MAGIC = re.compile(r"%%(?:latex|markdown)\s*\n")


def scan_notebook(document: Document, source: Source, macros: Macros, includes: Includes) -> None:
    cells = list(markdown_cells(source))
    document.sources.append(source)
    for cell in cells:
        MarkdownScanner(document, cell, macros).scan()
        document.items.append(Boundary("paragraph"))


def markdown_cells(source: Source) -> Iterator[Passage]:
    try:
        cells = _cells(source.text)
        located = _cells(_JSON_STRING.sub(_with_offset, source.text))
        is_early = '"worksheets"' in source.text
        for cell, spans in zip(cells, located, strict=True):
            field = "input" if "input" in cell else "source"
            if cell["cell_type"] in ("markdown", "heading"):
                yield _passage(source, spans[field], is_early)
            elif "".join(cell.get(field, "")).startswith("%%"):
                passage = _passage(source, spans[field], is_early)
                if magic := _CELL_MAGIC.match(passage.text):
                    yield passage.part(magic.end(), len(passage.text))
    except json.JSONDecodeError as error:
        place = f"{source.name}:{error.lineno}:{error.colno}"
        raise InputError(f"{place}: not a notebook: {error.msg.lower()}") from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
        raise InputError(f"{source.name}: not a notebook of format 3 or 4") from None


def _cells(text: str) -> list[Any]:
    """Format 3 keeps them in worksheets."""
    notebook = json.loads(text)
    return [cell for sheet in notebook.get("worksheets", [notebook]) for cell in sheet["cells"]]


def _with_offset(string: re.Match[str]) -> str:
    """Keys stay as they are; every other string becomes its own span."""
    if re.compile(r"\s*:").match(string.string, string.end()):
        return string[0]
    return json.dumps({"start": string.start() + 1, "end": string.end() - 1})


def _passage(source: Source, spans: Any, is_early: bool) -> Passage:
    """Early notebooks, which have worksheets, may list a cell's lines without their ends."""
    lines = [
        Passage.joined(
            source, unescaped_parts(source, span["start"], span["end"], _JSON_ESCAPE, _unescaped)
        )
        for span in (spans if isinstance(spans, list) else [spans])
    ]
    if is_early and lines[1:] and not lines[0].text.endswith("\n"):
        ends = (Passage.made(source, "\n", span["end"]) for span in spans[:-1])
        lines[:-1] = [Passage.joined(source, pair) for pair in zip(lines, ends, strict=False)]
    return Passage.joined(source, lines)


def _unescaped(escape: str) -> str:
    return re.sub("\r\n?", "\n", json.loads(f'"{escape}"'))

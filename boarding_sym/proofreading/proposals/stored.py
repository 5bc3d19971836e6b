"""Replies and files of proposals to records. A reply is data, and has limits of size."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from boarding_sym.documents.items import Document
from boarding_sym.documents.source import decode_source, read_bytes
from boarding_sym.errors import InputError
from boarding_sym.proofreading.proposals.instructions import HEADING
from boarding_sym.proofreading.proposals.prompts import Prompt, prompts_for
from boarding_sym.proofreading.proposals.record import (
    VERSION,
    Judge,
    Proposal,
    Quotation,
    Replies,
)

MAX_MEGABYTES = 5
MAX_PROPOSALS = 5_000
MAX_TEXT = 4_000  # characters in one field
MAX_ENTRIES = 20  # in one list of a proposal
MAX_STARTS = 50  # places in a reply at which its JSON may start

_START = re.compile(r'\{\s*"|\[\s*\{\s*"|^\s*\[\s*\]\s*$', re.MULTILINE)
_ESCAPE = re.compile(r'\\(["\\/]|u[0-9a-fA-F]{4}|[nrt](?![a-z]))|\\')
_LOST_BACKSLASH = re.compile(r"(?<!\\)(\\\\)*\\([bf]|[rt][a-z]{2}|n(abla|eq|u\b))")
_CONTROL_CODES = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True)
class Reply:
    """``faults`` name the entries that could not be used; the others still count."""

    proposals: tuple[Proposal, ...]
    stretch: str = ""  # the one that it says it answers
    faults: tuple[str, ...] = ()
    unanswered: tuple[str, ...] = ()  # when the file was written


def read_reply(text: str, origin: str) -> Reply:
    """``origin`` names the model or the file. The JSON may stand in a code fence or among words.

    >>> read_reply('Nothing: {"version": 1, "proposals": []}', "reply.txt").proposals
    ()
    """
    if len(text) > MAX_MEGABYTES * 10**6:
        raise InputError(f"{origin}: too large: the limit is {MAX_MEGABYTES} MB")
    content = _content(text, origin)
    if (version := content.get("version", VERSION)) != VERSION:
        raise InputError(
            f"{origin}: proposals of version {version!r:.20}, and this release reads {VERSION}"
        )
    entries = content["proposals"]
    if not isinstance(entries, list):
        raise InputError(f"{origin}: 'proposals' must be a list")
    if len(entries) > MAX_PROPOSALS:
        raise InputError(f"{origin}: {len(entries):,} proposals; the limit is {MAX_PROPOSALS:,}")
    proposals, faults = [], []
    for number, entry in enumerate(entries, 1):
        try:
            proposals.append(_proposal(entry, origin))
        except InputError as error:
            faults.append(f"{origin}: proposal {number}: {error}")
    if faults and not proposals:
        raise InputError(faults[0])
    try:
        stretch, unanswered = _text(content, "stretch"), _texts(content, "unanswered", len(text))
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    return Reply(tuple(proposals), stretch, tuple(faults), unanswered)


def _content(text: str, origin: str) -> dict[str, Any]:
    """The last list of proposals in the text, since a draft may come before it."""
    if _LOST_BACKSLASH.search(text) or not any(_lists(text, [])):
        # Models often leave LaTeX's backslashes single, and \frac then starts with a form feed.
        mended = _ESCAPE.sub(lambda match: match[0] if match[1] else r"\\", text)
        text = mended if any(_lists(mended, [])) else text
    errors: list[json.JSONDecodeError] = []
    found = list(_lists(text, errors))
    if found and not errors:
        return found[-1]
    if errors:
        raise InputError(f"{origin}:{errors[0].lineno}: not valid JSON; was the reply cut off?")
    raise InputError(f"{origin}: it holds no JSON object with a list of 'proposals'")


def _lists(text: str, errors: list[json.JSONDecodeError]) -> Iterator[dict[str, Any]]:
    """``errors`` is left with those of the broken lists after the last whole one."""
    decoder, index = json.JSONDecoder(strict=False), 0
    for _ in range(MAX_STARTS):
        if not (start := _START.search(text, index)):
            return
        index = start.end() - len(start[0].lstrip())
        try:
            value, index = decoder.raw_decode(text, index)
        except json.JSONDecodeError as error:
            if re.search('"(proposals|printed)"', text[index : error.pos]):
                errors.append(error)
            index = max(error.pos, index + 1)
            continue
        except (RecursionError, ValueError):
            return
        if isinstance(value, list) and not errors:
            yield {"proposals": value}
        elif "proposals" in value:
            errors.clear()
            yield value


def _proposal(entry: Any, origin: str) -> Proposal:
    quoted = _quotation(entry)
    if not quoted.file:
        raise InputError("it has no 'file'")
    premises = (
        _quotation({"line": quoted.line, "printed": each} if isinstance(each, str) else each)
        for each in _entries(entry, "from")
    )
    return Proposal(
        quoted.file,
        quoted.line,
        quoted.printed,
        _text(entry, "corrected"),
        tuple(premises),
        _texts(entry, "given"),
        _texts(entry, "declare"),
        quoted.plain,
        _text(entry, "plain_corrected"),
        _text(entry, "why"),
        _text(entry, "proposed_by") or origin,
    )


def _quotation(entry: Any) -> Quotation:
    if not isinstance(entry, dict):
        raise InputError("an object with 'line' and 'printed' is expected")
    line = entry.get("line")
    if isinstance(line, str) and re.fullmatch("[0-9]{1,9}", line):
        line = int(line)
    if type(line) is not int or not 0 <= line < 10**9:
        raise InputError("'line' must be the number of a line")
    if not (printed := _text(entry, "printed")):
        raise InputError("it has no 'printed'")
    return Quotation(line, printed, _text(entry, "file"), _text(entry, "plain"))


def _text(entry: dict[str, Any], field: str) -> str:
    value = entry.get(field)
    if not isinstance(value, str | None):
        raise InputError(f"'{field}' must be text")
    if len(value or "") > MAX_TEXT:
        raise InputError(f"'{field}' is longer than {MAX_TEXT:,} characters")
    return _CONTROL_CODES.sub(" ", value or "").strip()


def _entries(entry: dict[str, Any], field: str, limit: int = MAX_ENTRIES) -> list[Any]:
    value = entry.get(field) or []
    values = value if isinstance(value, list) else [value]
    if len(values) > limit:
        raise InputError(f"'{field}' has more than {limit} entries")
    return values


def _texts(entry: dict[str, Any], field: str, limit: int = MAX_ENTRIES) -> tuple[str, ...]:
    texts = (_text({field: value}, field) for value in _entries(entry, field, limit))
    return tuple(filter(None, texts))


def check_replaceable(path: str) -> None:
    """Raises InputError if writing proposals there would destroy anything but proposals."""
    if os.path.isfile(path) and os.path.getsize(path):
        try:
            json.loads(read_bytes(path, MAX_MEGABYTES))["proposals"]
        except (ValueError, KeyError, TypeError, RecursionError):
            raise InputError(f"{path} is not a file of proposals, and is not replaced") from None


class StoredReplies:
    """The proposer behind ``--proposals``. A file that is named and unusable is refused at once."""

    def __init__(self, paths: Sequence[str]) -> None:
        self.files: list[str] = []
        self._replies: dict[str, Reply] = {}
        self._problems: list[str] = []
        self._has_folder = False
        for path in paths:
            if os.path.isdir(path):
                self._read_folder(path)
            else:
                self._replies[path] = read_reply(self._load(path), path)

    def _load(self, path: str) -> str:
        self.files.append(path)
        return decode_source(path, read_bytes(path, MAX_MEGABYTES)).text

    def _read_folder(self, folder: str) -> None:
        self._has_folder = True
        try:
            names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
        except OSError as error:
            raise InputError(f"{folder}: cannot be read: {error.strerror}".lower()) from None
        for path in filter(os.path.isfile, (os.path.join(folder, name) for name in names)):
            try:
                if not (text := self._load(path)).startswith(HEADING):  # a prompt, beside its reply
                    self._replies[path] = read_reply(text, path)
            except InputError as error:
                self._problems.append(str(error))

    def __call__(self, documents: Sequence[Document], judge: Judge) -> Replies:
        replies = self._replies.values()
        unanswered = [stretch for reply in replies for stretch in reply.unanswered]
        if self._has_folder or any(reply.stretch for reply in replies):
            missing = (each for each in prompts_for(documents) if not self._answers(each))
            unanswered += (f"{prompt.place} ({prompt.name})" for prompt in missing)
        return Replies(
            tuple(proposal for reply in replies for proposal in reply.proposals),
            tuple(unanswered),
            (*self._problems, *(fault for reply in replies for fault in reply.faults)),
        )

    def _answers(self, prompt: Prompt) -> bool:
        """A reply that does not name its stretch is known by its file's name, or by its lines."""
        return any(
            reply.stretch == prompt.stretch
            if reply.stretch
            else Path(path).name.startswith(prompt.name)
            or any(prompt.holds(each.file, each.line) for each in reply.proposals)
            for path, reply in self._replies.items()
        )

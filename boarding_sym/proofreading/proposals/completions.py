"""What a response of the chat-completions protocol means: a text, or why there is none."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from boarding_sym.proofreading.proposals.server import KEY_VARIABLE, Server

Messages = Sequence[Mapping[str, str]]

_MAX_QUOTED = 200
_MIN_SECRET_LENGTH = 8
_SMALLEST_CONTEXT = 2000  # tokens
# The protocol's code, llama.cpp's type, and the words of vLLM, which has neither.
_OVERFLOW = re.compile("context_length_exceeded|exceed_context_size|maximum context length")
_FILTERED = "the server's content filter stopped the reply"


class Cause(Enum):
    """Where the cause of a failure lies, which tells whether to send more."""

    PROMPT = auto()  # other prompts may be answered
    OUTAGE = auto()  # it may pass
    RATE = auto()  # it passes, but more requests would prolong it
    ACCESS = auto()  # address, key or quota: the next request would fail too


@dataclass(frozen=True)
class Completion:
    """With a ``failure``, the ``text`` is empty or does not answer all of the prompt."""

    text: str = ""
    failure: str = ""
    cause: Cause = Cause.PROMPT
    prompt_tokens: int = 0
    reply_tokens: int = 0
    is_cached: bool = False


def read_response(
    status: int, headers: Mapping[str, str], body: bytes, messages: Messages, server: Server
) -> Completion:
    """The completion in a response of any status and content. It never holds the key."""
    try:
        data = json.loads(body)
    except (ValueError, RecursionError):
        data = None
    if status != 200 or _at(data, dict, "error") or _at(data, str, "error"):
        return _read_error(status, headers, data, server)
    choice = _at(data, dict, "choices", 0)
    if not choice:
        return Completion(failure="the response is not a chat completion", cause=Cause.OUTAGE)
    prompt = "\n".join(message["content"] for message in messages)
    text = _text(choice)
    # Local servers take any word as a key, and a key such as "x" must not spoil the formulas.
    if len(server.key) >= _MIN_SECRET_LENGTH or server.key not in prompt:
        text = server.redacted(text)
    sent, received = (_tokens(data, name) for name in ("prompt_tokens", "completion_tokens"))
    ending, failure = _at(choice, str, "finish_reason"), ""
    if refusal := _at(choice, str, "message", "refusal"):
        text, failure = "", f"the model refused: {quoted(refusal, server)}"
    elif ending == "content_filter":
        text, failure = "", _FILTERED
    elif ending == "length":
        failure = "the reply was cut off at the server's limit of tokens"
    elif not text.strip():
        failure = "the reply is empty"
    elif _SMALLEST_CONTEXT <= sent < len(re.findall("[A-Za-z]+|[0-9]+", prompt)):
        # Ollama drops what exceeds its context, and says nothing. A word is at least one token.
        failure = f"the server read only {sent} tokens of the prompt; give it a larger context"
    return Completion(text, failure, prompt_tokens=sent, reply_tokens=received)


def _read_error(
    status: int, headers: Mapping[str, str], data: object, server: Server
) -> Completion:
    error = _at(data, dict, "error") or data
    message = _at(error, str, "message") or _at(error, str, "error") or _at(error, str, "detail")
    labels = f"{_at(error, str, 'type')} {_at(error, str, 'code')}"
    said = f"(HTTP {status}: {quoted(message, server)})" if message else f"(HTTP {status})"
    cause = Cause.ACCESS
    if 300 <= status < 400:
        failure = f"the server redirects to another address, which is not followed {said}"
    elif status == 401:
        # The server's own message tends to quote a part of the key.
        wish = "rejects the key in" if server.key else "asks for a key; set"
        failure = f"the server {wish} {KEY_VARIABLE} (HTTP 401)"
    elif status == 402 or "insufficient_quota" in labels:
        failure = f"the account's quota is used up {said}"
    elif _OVERFLOW.search(f"{labels} {message}"):
        failure, cause = f"the prompt exceeds the model's context {said}", Cause.PROMPT
    elif "content_filter" in labels:
        failure, cause = f"{_FILTERED} {said}", Cause.PROMPT
    elif status in (404, 405):
        failure = f"the server knows no such model or path; most addresses end in /v1 {said}"
    elif status == 403:
        failure = f"the server denies access {said}"
    elif status in (408, 409, 429) or status >= 500:
        failure = f"the server {'limits the rate' if status == 429 else 'failed'} {said}"
        if wait := headers.get("retry-after"):
            failure += f", with Retry-After: {quoted(wait, server)}"
        cause = Cause.RATE if status == 429 or wait else Cause.OUTAGE
    else:
        failure, cause = f"the server rejects the request {said}", Cause.PROMPT
    return Completion(failure=failure, cause=cause)


def quoted(text: str, server: Server) -> str:
    """A server's words as one short line without the key."""
    line = " ".join(server.redacted(text).split())
    return line if len(line) <= _MAX_QUOTED else line[:_MAX_QUOTED] + "..."


def _text(choice: object) -> str:
    """Some servers send a list of parts in place of a string."""
    parts = _at(choice, list, "message", "content")
    return _at(choice, str, "message", "content") or "".join(_at(p, str, "text") for p in parts)


def _tokens(data: object, name: str) -> int:
    count = _at(data, int, "usage", name)
    return count if 0 <= count < 10**9 else 0


def _at(data: Any, kind: type, *path: str | int) -> Any:
    """The value at the path if it is of this kind, or else the kind's empty value."""
    try:
        for step in path:
            data = data[step]
    except (LookupError, TypeError):
        return kind()
    return data if isinstance(data, kind) else kind()

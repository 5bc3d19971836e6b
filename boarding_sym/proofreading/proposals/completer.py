"""A model's replies, from the cache or else from its server, with a count of the tokens used."""

import json
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

from boarding_sym.errors import InputError
from boarding_sym.proofreading.cache import Cache
from boarding_sym.proofreading.proposals.completions import Cause, Completion, Messages
from boarding_sym.proofreading.proposals.server import INSTALL_HINT, Server


@dataclass
class Usage:
    """Tokens are as the server counts them. A reply from the cache uses none."""

    prompts: int = 0
    finished: int = 0
    cached: int = 0
    failed: int = 0
    prompt_tokens: int = 0
    reply_tokens: int = 0

    def add(self, completion: Completion) -> None:
        self.finished += 1
        self.cached += completion.is_cached
        self.failed += bool(completion.failure)
        self.prompt_tokens += completion.prompt_tokens
        self.reply_tokens += completion.reply_tokens

    def __str__(self) -> str:
        return (
            f"{self.finished - self.failed} of {self.prompts} prompts answered,"
            f" {self.cached} from the cache;"
            f" {self.prompt_tokens:,} tokens sent and {self.reply_tokens:,} received"
        )


class _ReplyCache(Cache):
    """Replies cost money and do not depend on this program, so they outlive its versions."""

    def _path(self, key: str) -> Path:
        return self._folder / sha256(key.encode()).hexdigest()


class Completer:
    def __init__(
        self,
        server: Server,
        use_cache: bool,
        on_progress: Callable[[Usage], object] = lambda usage: None,
    ) -> None:
        self.server, self.usage, self.on_progress = server, Usage(), on_progress
        self._cache = _ReplyCache() if use_cache else None
        self._stopped_by: Completion | None = None

    def complete(
        self, chats: Sequence[Messages], fault_of: Callable[[str], str] = lambda text: ""
    ) -> list[Completion]:
        """A completion for each chat. ``fault_of`` says why a text is of no use, if it is not.

        Each good reply is cached as it comes, so an interrupted run keeps it.
        """
        self.usage.prompts += len(chats)
        found: dict[int, Completion] = {}

        def record(index: int, completion: Completion) -> None:
            found[index] = completion
            self.usage.add(completion)
            self.on_progress(self.usage)

        if chats:
            self.on_progress(self.usage)
        for index, chat in enumerate(chats):
            text = self._cache and self._cache.get(self._key(chat))
            if isinstance(text, str) and not fault_of(text):
                record(index, Completion(text, is_cached=True))
            elif self._stopped_by:
                record(index, self._stopped_by)
        if missing := [index for index in range(len(chats)) if index not in found]:
            try:
                from boarding_sym.proofreading.proposals.client import completions
            except ImportError:
                raise InputError(INSTALL_HINT) from None
            with closing(completions(self.server, [chats[i] for i in missing])) as arriving:
                for place, completion in arriving:
                    index = missing[place]
                    record(index, self._kept(chats[index], completion, fault_of))
        return [found[index] for index in range(len(chats))]

    def _kept(
        self, chat: Messages, completion: Completion, fault_of: Callable[[str], str]
    ) -> Completion:
        """The completion with its failure, if it has one. Otherwise it is cached."""
        if completion.cause is Cause.ACCESS:
            self._stopped_by = Completion(failure=completion.failure, cause=Cause.ACCESS)
        failure = completion.failure or fault_of(completion.text)
        if self._cache and not failure:
            self._cache.put(self._key(chat), completion.text)
        return replace(completion, failure=failure)

    def _key(self, chat: Messages) -> str:
        return json.dumps(["reply", self.server.host, self.server.path, self.server.model, chat])

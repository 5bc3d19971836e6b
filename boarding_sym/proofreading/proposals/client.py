"""Requests to a server of the chat-completions protocol. Only this module needs the extra [model].

The library retries lost connections and the statuses 408, 409, 429 and 5xx. It waits as long as
Retry-After asks, or else for a time that doubles.
"""

import json
import logging
import ssl
from collections.abc import AsyncIterator, Generator, Sequence
from concurrent.futures import as_completed
from dataclasses import replace

import anyio
import httpx2
import openai
from anyio.from_thread import start_blocking_portal

from boarding_sym.errors import InputError
from boarding_sym.proofreading.proposals.completions import (
    Cause,
    Completion,
    Messages,
    quoted,
    read_response,
)
from boarding_sym.proofreading.proposals.server import SECONDS_VARIABLE, Server

RETRIES = 4
MAX_RESPONSE_BYTES = 10**6
MAX_OUTAGES = 3  # in a row, each after its retries
CONNECT_SECONDS = 10


def completions(server: Server, chats: Sequence[Messages]) -> Generator[tuple[int, Completion]]:
    """The index and completion of each chat, as they come. Closing it cancels the requests.

    The requests run in a thread of their own, since a notebook's thread has an event loop already.
    """
    client = _Client(server)
    # The library's own variable OPENAI_LOG would print what the server sends, key and all.
    log = logging.getLogger("openai._base_client")
    was_disabled, log.disabled = log.disabled, True
    try:
        with start_blocking_portal() as portal, portal.wrap_async_context_manager(client.library):
            tasks = {}
            try:
                for index, chat in enumerate(chats):
                    tasks[portal.start_task_soon(client.complete, chat)] = index
                for task in as_completed(tasks):
                    yield tasks[task], task.result()
            finally:
                # The last first, or a waiting request would take the place of a cancelled one.
                for task in reversed(tasks):
                    task.cancel()
    finally:
        log.disabled = was_disabled


class _Final(openai.OpenAIError):
    """Ends a request with no retry."""

    def __init__(self, completion: Completion) -> None:
        self.completion = completion


class _Library(openai.AsyncOpenAI):
    @property
    def default_headers(self) -> dict[str, str | openai.Omit]:
        """Without the organisation, project and headers that the library's variables give."""
        return {
            "Accept": "application/json",
            "Accept-Encoding": "identity",
            "Content-Type": "application/json",
            "User-Agent": "boarding-sym",
        }


class _Client:
    def __init__(self, server: Server) -> None:
        self.server = server
        self.slots = anyio.Semaphore(server.max_requests)
        self.outages = 0
        self.stopped_by: Completion | None = None
        try:
            self.library = _Library(
                base_url=server.url,
                api_key="unused",  # or it would read its own variable
                max_retries=RETRIES,
                timeout=httpx2.Timeout(None, connect=CONNECT_SECONDS),
                http_client=httpx2.AsyncClient(
                    follow_redirects=False,
                    trust_env=server.may_use_proxy,
                    # Certificates are slow to load. Without TLS, a context that trusts none serves.
                    verify=server.is_encrypted or ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
                    event_hooks={"response": [self._receive]},
                ),
            )
        except (httpx2.InvalidURL, ValueError, ImportError, OSError) as error:
            raise InputError(
                "the address of the model's server, or the proxy or certificates that the"
                f" environment names, cannot be used ({type(error).__name__})"
            ) from None

    async def complete(self, chat: Messages) -> Completion:
        async with self.slots:
            if self.stopped_by:
                return self.stopped_by
            completion = await self._request(chat)
            self.outages = self.outages + 1 if completion.cause is Cause.OUTAGE else 0
            if completion.cause in (Cause.RATE, Cause.ACCESS) or self.outages >= MAX_OUTAGES:
                self.stopped_by = replace(completion, cause=Cause.ACCESS)
                return self.stopped_by
            return completion

    async def _request(self, chat: Messages) -> Completion:
        server = self.server
        authorization = f"Bearer {server.key}" if server.key else openai.Omit()
        try:
            with anyio.fail_after(server.seconds):
                # No temperature and no limit of tokens: each is refused by some models.
                response = await self.library.post(
                    "/chat/completions",
                    cast_to=httpx2.Response,
                    content=json.dumps({"model": server.model, "messages": chat}).encode(),
                    options={"headers": {"Authorization": authorization}},
                )
        except _Final as final:
            return final.completion
        except openai.APIStatusError as error:
            response = error.response
        except openai.APIConnectionError as error:
            reason = quoted(str(error.__cause__ or "") or error.message, server)
            failure = f"the connection to {server.host} failed: {reason}"
            return Completion(failure=failure, cause=Cause.OUTAGE)
        except TimeoutError:
            failure = f"no reply came within {server.seconds} s; {SECONDS_VARIABLE} sets the limit"
            return Completion(failure=failure, cause=Cause.OUTAGE)
        return self._read(response, chat)

    async def _receive(self, response: httpx2.Response) -> None:
        """Read each response, errors too, within the limit and before the library sees it."""
        if response.headers.get("content-encoding", "identity").lower() != "identity":
            # A few compressed bytes can fill the memory before they are counted.
            failure = "the response is compressed, though that was not offered"
            raise _Final(Completion(failure=failure, cause=Cause.ACCESS))
        response.stream = _Limited(response.stream)
        await response.aread()
        if response.is_error:
            # The library goes by the status alone, but a spent quota is a 429 too.
            completion = self._read(response, ())
            if completion.cause not in (Cause.OUTAGE, Cause.RATE):
                raise _Final(completion)

    def _read(self, response: httpx2.Response, chat: Messages) -> Completion:
        status, headers = response.status_code, response.headers
        return read_response(status, headers, response.content, chat, self.server)


class _Limited(httpx2.AsyncByteStream):
    def __init__(self, stream: object) -> None:
        assert isinstance(stream, httpx2.AsyncByteStream)
        self.stream = stream

    async def __aiter__(self) -> AsyncIterator[bytes]:
        size = 0
        async for chunk in self.stream:
            size += len(chunk)
            if size > MAX_RESPONSE_BYTES:
                raise _Final(Completion(failure=f"the reply exceeds {MAX_RESPONSE_BYTES:,} bytes"))
            yield chunk

    async def aclose(self) -> None:
        await self.stream.aclose()

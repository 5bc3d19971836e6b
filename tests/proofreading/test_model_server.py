"""The client of a model's server, against a stand-in."""

import asyncio
import gzip
import itertools
import logging
import signal
import sys
import threading
import time
from dataclasses import replace

import pytest

from boarding_sym.errors import InputError
from boarding_sym.proofreading import cache
from boarding_sym.proofreading.proposals import client
from boarding_sym.proofreading.proposals.completer import Completer
from boarding_sym.proofreading.proposals.server import (
    KEY_VARIABLE,
    REQUESTS_VARIABLE,
    SECONDS_VARIABLE,
    URL_VARIABLE,
    Server,
    named_server,
)
from tests.proofreading.chat_server import ChatServer, Response, error, reply

KEY = "sk-test/wxyz456789"


@pytest.fixture
def stand_in(monkeypatch):
    for variable in (URL_VARIABLE, KEY_VARIABLE, REQUESTS_VARIABLE, SECONDS_VARIABLE):
        monkeypatch.delenv(variable, raising=False)
    with ChatServer() as server:
        yield server


def chats(*prompts):
    return [[{"role": "user", "content": prompt}] for prompt in prompts]


def ask(stand_in, *prompts, use_cache=True, **changes):
    server = replace(named_server("m", stand_in.url), **changes)
    return Completer(server, use_cache).complete(chats(*prompts))


def stored(folder):
    return "".join(path.read_text() for path in folder.rglob("*") if path.is_file())


def test_replies_come_in_order_with_their_tokens(stand_in):
    seen = []
    completer = Completer(named_server("m", stand_in.url), True, lambda u: seen.append(u.finished))
    assert [each.text for each in completer.complete(chats("a", "b", "c"))] == ["A", "B", "C"]
    assert seen == [0, 1, 2, 3]
    assert str(completer.usage) == (
        "3 of 3 prompts answered, 0 from the cache; 300 tokens sent and 21 received"
    )
    request = min(stand_in.requests, key=lambda request: request.prompt)
    assert request.path == "/v1/chat/completions"
    assert request.body == {"model": "m", "messages": chats("a")[0]}


def test_it_works_within_an_event_loop(stand_in):
    async def cell():
        return ask(stand_in, "a")

    assert asyncio.run(cell())[0].text == "A"


def test_the_address_is_the_option_or_our_variable(stand_in, monkeypatch):
    monkeypatch.setenv("OPENAI_BASE_URL", stand_in.url)
    with pytest.raises(InputError, match="there is no default"):
        named_server("m", None)
    monkeypatch.setenv(URL_VARIABLE, stand_in.url + "/chat/completions/")
    assert named_server("m", None).url == stand_in.url
    assert named_server("m", stand_in.url + "2").url == stand_in.url + "2"
    assert named_server(None, None) is None
    with pytest.raises(InputError, match="needs --model NAME"):
        named_server(None, stand_in.url)


@pytest.mark.parametrize(
    "url",
    [
        "http://me:secret@127.0.0.1/v1",
        "http://127.0.0.1/v1?key=secret",
        "http://127.0.0.1:secret/v1",
        "127.0.0.1/secret",
        "file:///secret",
        "http://[secret",
        "http://127.0.0.1/a secret",
    ],
)
def test_a_bad_address_is_refused_and_not_quoted(url):
    with pytest.raises(InputError, match="--model-url must") as caught:
        named_server("m", url)
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("variable", [KEY_VARIABLE, REQUESTS_VARIABLE, SECONDS_VARIABLE])
def test_a_bad_variable_is_named_and_not_quoted(stand_in, monkeypatch, variable):
    monkeypatch.setenv(variable, "top\nsecret")
    with pytest.raises(InputError, match=variable) as caught:
        named_server("m", stand_in.url)
    assert "secret" not in str(caught.value)


def test_a_missing_extra_is_named(stand_in, monkeypatch):
    monkeypatch.setitem(sys.modules, "openai", None)
    with pytest.raises(InputError, match=r"pip install '\.\[model\]'"):
        named_server("m", stand_in.url)


@pytest.mark.parametrize("key", ["", KEY])
def test_the_variables_of_the_library_have_no_effect(stand_in, monkeypatch, key):
    monkeypatch.setenv(KEY_VARIABLE, key)
    for name in ("API_KEY", "ADMIN_KEY", "ORG_ID", "PROJECT_ID"):
        monkeypatch.setenv(f"OPENAI_{name}", "leak")
    monkeypatch.setenv("OPENAI_CUSTOM_HEADERS", "X-Team: leak é\nAuthorization: leak\nHost: leak")
    with ChatServer() as other:
        for name in ("OPENAI_BASE_URL", "http_proxy", "all_proxy"):
            monkeypatch.setenv(name, other.url)
        monkeypatch.setenv("no_proxy", "")
        assert ask(stand_in, "a")[0].text == "A"
    headers = stand_in.requests[0].headers
    assert not other.requests
    assert "leak" not in str(headers)
    assert headers.get("authorization") == (f"Bearer {key}" if key else None)


def test_a_proxy_carries_only_encrypted_requests_to_other_machines():
    urls = ["https://models.invalid", "http://models.invalid", "https://localhost", "https://[::1]"]
    assert [Server("m", url).may_use_proxy for url in urls] == [True, False, False, False]


@pytest.mark.parametrize("status", [302, 307])
def test_a_redirect_is_not_followed(stand_in, status):
    with ChatServer() as other:
        stand_in.script(Response(b"", status, {"Location": other.url + "/chat/completions"}))
        assert "redirects" in ask(stand_in, "a")[0].failure
    assert not other.requests


@pytest.mark.parametrize(
    "response",
    [
        reply(f"Your key is {KEY}."),
        reply(KEY.replace("/", r"\/") + KEY.replace("/", "%2F") + KEY.replace("s", r"\u0073")),
        reply(None, refusal=KEY),
        error(400, "x" * 185 + KEY),
        error(401, f"Incorrect key: {KEY[:14]}***"),
        error(429, KEY, {"retry-after-ms": "1", "Retry-After": KEY, "x-request-id": KEY}),
        Response(b"", 200, {f"not a header {KEY}": ""}),
    ],
)
def test_an_echoed_key_is_neither_shown_nor_stored(
    stand_in, monkeypatch, cache_folder, caplog, response
):
    monkeypatch.setattr(client, "RETRIES", 0)
    caplog.set_level(logging.DEBUG, "openai")
    stand_in.script(response)
    [completion] = ask(stand_in, "a", key=KEY)
    assert completion.text or completion.failure
    everything = f"{completion} {stored(cache_folder)} {Server('m', stand_in.url, KEY)}"
    everything += "".join(r.getMessage() for r in caplog.records if r.name.startswith("openai"))
    assert "wxyz" not in everything


def test_a_key_that_is_a_word_of_the_prompt_spoils_no_reply(stand_in):
    stand_in.script(reply("x = 2"))
    assert ask(stand_in, "x = 1", key="x")[0].text == "x = 2"


def test_the_cache_goes_by_server_model_and_messages(stand_in, monkeypatch):
    assert not ask(stand_in, "a")[0].is_cached
    monkeypatch.setattr(cache, "_program", lambda: b"another version")
    [again] = ask(stand_in, "a", key=KEY)
    assert (again.text, again.is_cached, again.prompt_tokens) == ("A", True, 0)
    assert len(stand_in.requests) == 1
    ask(stand_in, "b")
    ask(stand_in, "a", model="n")
    ask(stand_in, "a", url=stand_in.url + "2")
    ask(stand_in, "a", use_cache=False)
    assert len(stand_in.requests) == 5


def test_without_the_cache_nothing_is_stored(stand_in, cache_folder):
    assert ask(stand_in, "a", use_cache=False)[0].text == "A"
    assert not cache_folder.exists()


def test_a_text_of_no_use_is_a_failure(stand_in, cache_folder):
    completer = Completer(named_server("m", stand_in.url), True)
    assert (
        completer.complete(chats("a"), lambda text: f"{text} is no JSON")[0].failure
        == "A is no JSON"
    )
    assert not stored(cache_folder)


@pytest.mark.parametrize(
    ("response", "reason"),
    [
        (reply("[1, ", "length"), "cut off"),
        (reply("[]", "content_filter"), "content filter"),
        (error(400, code="content_filter"), "content filter"),
        (reply(None, refusal="I will\nnot."), "refused: I will not."),
        (reply(" "), "empty"),
        (reply(None, "tool_calls"), "empty"),
        (reply("[]", prompt_tokens=2048), "read only 2048 tokens"),
        (error(400, code="context_length_exceeded"), "exceeds the model's context"),
        (error(500, type="exceed_context_size_error"), "exceeds the model's context"),
        (Response({"message": "The maximum context length is 9"}, 400), "model's context"),
        (error(422, "No."), "rejects the request (HTTP 422: No.)"),
        (error(200, "No."), "rejects the request"),
        (Response(b"<html>"), "not a chat completion"),
        (Response(b"[" * 10**5), "not a chat completion"),
        (Response({"choices": [{"message": 3}], "usage": "x"}), "empty"),
        (Response(itertools.repeat(b" " * 2**16)), "exceeds 1,000,000 bytes"),
        (Response(itertools.repeat(b" " * 2**16), 500), "exceeds 1,000,000 bytes"),
    ],
)
def test_a_failure_is_named_and_is_neither_retried_nor_cached(stand_in, response, reason):
    stand_in.script(response, reply("fine"))
    first, second = ask(stand_in, "word " * 3000, "b", max_requests=1)
    assert reason in first.failure
    assert (second.text, len(stand_in.requests)) == ("fine", 2)
    assert [each.is_cached for each in ask(stand_in, "word " * 3000, "b")] == [False, True]


@pytest.mark.parametrize(
    ("response", "reason"),
    [
        (error(401), f"asks for a key; set {KEY_VARIABLE}"),
        (error(403), "denies access"),
        (error(404, "No model m."), "No model m."),
        (error(429, type="insufficient_quota"), "quota is used up"),
        (error(429, headers={"Retry-After": "3600"}), "Retry-After: 3600"),
        (error(503, headers={"Retry-After": "3600"}), "Retry-After: 3600"),
        (Response(gzip.compress(b"{}"), 200, {"Content-Encoding": "gzip"}), "compressed"),
    ],
)
def test_nothing_more_is_sent_where_it_would_fail_too(stand_in, response, reason):
    stand_in.script(response)
    completer = Completer(replace(named_server("m", stand_in.url), max_requests=1), True)
    completions = completer.complete(chats("a", "b")) + completer.complete(chats("c"))
    assert [reason in each.failure for each in completions] == [True] * 3
    assert len(stand_in.requests) == 1


def test_passing_faults_are_retried_after_the_time_asked_for(stand_in):
    wait = error(429, headers={"Retry-After": "1"})
    stand_in.script(error(500), error(408), wait, reply([{"type": "text", "text": "fine"}]))
    start = time.monotonic()
    assert ask(stand_in, "a")[0].text == "fine"
    assert time.monotonic() - start >= 1


def test_a_lost_connection_is_retried(stand_in):
    stand_in.script(None, reply("fine"))
    assert ask(stand_in, "a")[0].text == "fine"


def test_a_server_that_stays_down_is_given_up(stand_in):
    stand_in.script(error(503, "Down."))
    completions = ask(stand_in, *"abcdef", max_requests=1)
    assert {each.failure for each in completions} == {"the server failed (HTTP 503: Down.)"}
    assert len(stand_in.requests) == client.MAX_OUTAGES * (client.RETRIES + 1)


def test_a_reply_that_trickles_runs_out_of_time(stand_in):
    stand_in.script(Response(iter(lambda: b"" if stand_in.ended.wait(0.01) else b" ", b"")))
    assert "no reply came within 0.1 s" in ask(stand_in, "a", seconds=0.1)[0].failure


def test_the_requests_in_flight_are_limited(stand_in, monkeypatch):
    monkeypatch.setenv(REQUESTS_VARIABLE, "2")
    pair, flying, counts = threading.Barrier(2, timeout=30), [], []

    def respond(request):
        flying.append(request)
        pair.wait()
        time.sleep(0.02)
        counts.append(len(flying))
        flying.remove(request)
        return reply("fine")

    stand_in.respond = respond
    assert [each.text for each in ask(stand_in, *"abcdef")] == ["fine"] * 6
    assert max(counts) == 2


@pytest.mark.skipif(sys.platform == "win32", reason="signals cannot be sent to a thread")
def test_ctrl_c_waits_for_no_reply_and_keeps_those_that_came(stand_in):
    first_is_in = threading.Event()

    def respond(request):
        if request.prompt == "a":
            return reply("fine")
        first_is_in.wait(30)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        stand_in.ended.wait(30)
        late.append(request)
        return None

    late, stand_in.respond = [], respond
    server = replace(named_server("m", stand_in.url), max_requests=1)
    completer = Completer(server, True, lambda usage: usage.finished and first_is_in.set())
    with pytest.raises(KeyboardInterrupt):
        completer.complete(chats(*"abcd"))
    assert not late
    assert ask(stand_in, "a")[0].is_cached
    assert [request.prompt for request in stand_in.requests] == ["a", "b"]

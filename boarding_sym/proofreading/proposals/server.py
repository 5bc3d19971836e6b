"""Which model to ask, where, and with what key.

All of it comes from the caller or the environment, so neither a document nor a project's settings
can have text sent anywhere.
"""

import os
import re
from dataclasses import dataclass, field
from importlib.util import find_spec
from ipaddress import ip_address
from urllib.parse import urlsplit

from boarding_sym.errors import InputError

URL_VARIABLE = "BOARDING_SYM_MODEL_URL"
KEY_VARIABLE = "BOARDING_SYM_MODEL_KEY"
REQUESTS_VARIABLE = "BOARDING_SYM_MODEL_REQUESTS"
SECONDS_VARIABLE = "BOARDING_SYM_MODEL_SECONDS"
INSTALL_HINT = (
    "--model needs the package openai; in a checkout, install it with: pip install '.[model]'"
)

_VISIBLE_ASCII = re.compile("[!-~]*")


@dataclass(frozen=True)
class Server:
    """A model behind the chat-completions protocol."""

    model: str
    url: str = field(repr=False)  # without /chat/completions
    key: str = field(default="", repr=False)
    max_requests: int = 4  # in flight
    seconds: int = 600  # for one reply, with its retries

    @property
    def host(self) -> str:
        """Host and port, which is all that messages show of the address."""
        return urlsplit(self.url).netloc

    @property
    def path(self) -> str:
        """The rest of the address, without the key that some gateways want there."""
        return self.redacted(urlsplit(self.url).path)

    @property
    def is_encrypted(self) -> bool:
        return urlsplit(self.url).scheme == "https"

    @property
    def may_use_proxy(self) -> bool:
        """True if a proxy could reach the server, and could not read what is sent."""
        name = urlsplit(self.url).hostname or ""
        try:
            is_local = ip_address(name).is_loopback
        except ValueError:
            is_local = name == "localhost"
        return self.is_encrypted and not is_local

    def redacted(self, text: str) -> str:
        """The text without the key, be it plain or escaped as in JSON or a URL."""
        spellings = (
            rf"(?:\\?{re.escape(character)}|(?i:(?:%|\\u00){ord(character):02x}))"
            for character in self.key
        )
        return re.sub("".join(spellings), "[key]", text) if self.key else text


def named_server(model: str | None, url: str | None) -> Server | None:
    """The server that the options and the environment name, or None without a model."""
    if model is None:
        if url is not None:
            raise InputError("--model-url needs --model NAME")
        return None
    if not (isinstance(model, str) and model.strip() and model.isprintable()):
        raise InputError("--model needs the name of a model")
    source = URL_VARIABLE if url is None else "--model-url"
    url = os.environ.get(URL_VARIABLE) if url is None else url
    if not url:
        raise InputError(f"--model needs --model-url URL or {URL_VARIABLE}; there is no default")
    key = os.environ.get(KEY_VARIABLE, "").strip()
    if not _VISIBLE_ASCII.fullmatch(key):
        raise InputError(f"{KEY_VARIABLE} holds a space or another character that no key has")
    server = Server(
        model,
        _base_url(str(url).strip(), source),
        key,
        _whole_number(REQUESTS_VARIABLE, Server.max_requests, 64),
        _whole_number(SECONDS_VARIABLE, Server.seconds, 86_400),
    )
    if not find_spec("openai"):
        raise InputError(INSTALL_HINT)
    return server


def _base_url(url: str, source: str) -> str:
    """The errors do not quote the address, as it may hold a secret."""
    if re.search("[@?#]", url):
        raise InputError(
            f"{source} must hold no user name, password or query; put the key in {KEY_VARIABLE}"
        )
    try:
        parts = urlsplit(url)
        is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_valid = False
    if not (is_valid and _VISIBLE_ASCII.fullmatch(url)):
        raise InputError(f"{source} must be an address such as http://localhost:8080/v1")
    return url.rstrip("/").removesuffix("/chat/completions")


def _whole_number(variable: str, default: int, highest: int) -> int:
    text = os.environ.get(variable, "").strip() or str(default)
    if not (re.fullmatch("[0-9]{1,9}", text) and 1 <= int(text) <= highest):
        raise InputError(f"{variable} must be a whole number from 1 to {highest}")
    return int(text)

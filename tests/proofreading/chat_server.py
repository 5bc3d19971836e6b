"""A stand-in for a server of the chat-completions protocol, on loopback."""

import json
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Request:
    path: str
    headers: dict
    body: dict

    @property
    def prompt(self):
        return self.body["messages"][-1]["content"]


@dataclass
class Response:
    """The body is a value for JSON, or bytes, or an iterator of bytes."""

    body: object
    status: int = 200
    headers: dict = field(default_factory=dict)


def reply(content, ending="stop", prompt_tokens=100, **message):
    choice = {"finish_reason": ending, "message": {"content": content, **message}}
    usage = {"prompt_tokens": prompt_tokens, "completion_tokens": 7}
    return Response({"choices": [choice], "usage": usage})


def error(status, message="", headers=None, **fields):
    body = {"error": {"message": message, **fields}}
    return Response(body, status, {"retry-after-ms": "1"} if headers is None else headers)


class ChatServer(ThreadingHTTPServer):
    """``respond`` takes a request to a response, or to None to drop the connection."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/v1"
        self.requests = []
        self.respond = lambda request: reply(request.prompt.upper())
        self.ended = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.005,), daemon=True).start()

    def script(self, *responses):
        """Give these in turn, and the last from then on."""
        left = list(responses)
        self.respond = lambda request: left.pop(0) if len(left) > 1 else left[0]

    def __exit__(self, *_):
        self.ended.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        request = Request(self.path, {k.lower(): v for k, v in self.headers.items()}, body)
        self.server.requests.append(request)
        if not (response := self.server.respond(request)):
            return
        content = response.body
        if isinstance(content, dict | list):
            content = json.dumps(content).encode()
        with suppress(OSError):
            self.send_response(response.status)
            for header in {"Content-Type": "application/json", **response.headers}.items():
                self.send_header(*header)
            self.end_headers()
            for chunk in [content] if isinstance(content, bytes) else content:
                self.wfile.write(chunk)

    def log_message(self, *_):
        pass

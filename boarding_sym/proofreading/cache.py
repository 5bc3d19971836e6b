"""Readings and answers kept between runs, as JSON in the user's cache folder.

Each entry is a file that is put in place in one step and carries a checksum. So two runs need no
lock, and whatever goes wrong with the folder, at worst an answer is worked out again.
"""

import json
import os
import re
import sys
import time
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache, lru_cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from boarding_sym.tree import Node

VARIABLE = "BOARDING_SYM_CACHE_DIR"
KEPT_DAYS = 30
MAX_ENTRY_BYTES = 10**6

_DAY = 86_400
_LIBRARIES = ("sympy", "mpmath", "flint", "gmpy2", "lark")
_OWN_FILE = re.compile(r"[0-9a-f]{64}(\.[0-9a-f]{12})?")


class Cache:
    def __init__(self) -> None:
        from platformdirs import user_cache_dir

        root = os.environ.get(VARIABLE) or user_cache_dir("boarding-sym", appauthor=False)
        self._folder = Path(root, "answers")
        self._is_ready = False

    def get(self, key: str) -> Any:
        """None for an entry that is missing or damaged."""
        path = self._path(key)
        with suppress(OSError, ValueError, RecursionError):
            if not path.is_file():
                return None
            with path.open("rb") as stream:
                checksum, _, content = stream.read(MAX_ENTRY_BYTES).partition(b"\n")
            if checksum == _checksum(path, content):
                with suppress(OSError):
                    os.utime(path)  # it is in use, so it is not swept out
                return json.loads(content)
        return None

    def put(self, key: str, data: Any) -> None:
        path, content = self._path(key), json.dumps(data).encode()
        draft = path.with_suffix(f".{os.urandom(6).hex()}")
        with suppress(OSError):
            self._prepare()
            try:
                draft.write_bytes(_checksum(path, content) + b"\n" + content)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        return self._folder / sha256(_program() + key.encode(errors="surrogatepass")).hexdigest()

    def _prepare(self) -> None:
        if self._is_ready:
            return
        # Entries quote formulas, which may be unpublished.
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._is_ready, stamp, now = True, self._folder / "swept", time.time()
        if stamp.exists() and stamp.stat().st_mtime > now - _DAY:
            return
        stamp.touch()
        for path in self._folder.iterdir():
            with suppress(OSError):
                if _OWN_FILE.fullmatch(path.name) and path.stat().st_mtime < now - KEPT_DAYS * _DAY:
                    path.unlink()


def key_of(value: object) -> str:
    """All that an entry depends on, spelled the same way in every run."""
    if isinstance(value, Node):
        return _tree_key(value)
    if is_dataclass(value):
        return f"({','.join(key_of(getattr(value, field.name)) for field in fields(value))})"
    if isinstance(value, tuple):
        return f"[{','.join(map(key_of, value))}]"
    return repr(sorted(value) if isinstance(value, frozenset) else value)


@lru_cache(maxsize=4096)
def _tree_key(tree: Node) -> str:
    return f"{tree.op}{tree.name!r}({''.join(map(_tree_key, tree.args))})"


def _checksum(path: Path, content: bytes) -> bytes:
    return sha256(path.name.encode() + content).hexdigest().encode()


@cache
def _program() -> bytes:
    """Changes with the package's source, and with the Python and the libraries that it runs on."""
    digest = sha256(sys.version.encode())
    package = Path(__file__).parents[1]
    for path in sorted(package.rglob("*.py")):
        with suppress(OSError):  # an editor's lock file is a broken link
            digest.update(path.relative_to(package).as_posix().encode() + path.read_bytes())
    for library in _LIBRARIES:
        # A new version is a new file, and this costs less than importing it to ask.
        if (spec := find_spec(library)) and spec.origin:
            status = os.stat(spec.origin)
            digest.update(f"{spec.origin} {status.st_size} {status.st_mtime_ns}".encode())
    return digest.digest()

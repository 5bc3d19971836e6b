"""Results go to standard output, or replace a file in one step."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from boarding_sym.errors import InputError


def check_destination(path: Path) -> None:
    """Refuse a path that cannot be written. Call this before long work starts."""
    try:
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        if not _is_stream(path):
            draft = _draft_beside(_target(path))
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise _write_error(path, error) from None


def write_output(content: str | bytes, path: Path | None = None) -> None:
    """Write to ``path``, or to standard output without one. Text ends with a newline.

    However the run ends, the file holds either all of its old content or all of the new.
    """
    if isinstance(content, str) and content and not content.endswith("\n"):
        content += "\n"
    write_pieces([content], path)


def write_pieces(pieces: Iterable[str | bytes], path: Path | None = None) -> None:
    """As ``write_output``, for a result that is made while it is written."""
    encoded = (p.encode(errors="backslashreplace") if isinstance(p, str) else p for p in pieces)
    try:
        if path is None:
            for piece in pieces:
                _print(piece)
        elif _is_stream(path):
            with path.open("wb") as stream:
                stream.writelines(encoded)
        else:
            _replace(_target(path), encoded)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _write_error(path or "to standard output", error) from None


def _print(content: str | bytes) -> None:
    if isinstance(content, str):
        sys.stdout.write(content)
    else:
        sys.stdout.buffer.write(content)
    sys.stdout.flush()


def _replace(target: Path, pieces: Iterable[bytes]) -> None:
    import shutil

    draft = _draft_beside(target)
    try:
        with draft.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            stream.writelines(pieces)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """A device or a pipe is written to, never replaced."""
    return path.exists() and not path.is_file()


def _target(path: Path) -> Path:
    """A symbolic link stays a link: the file that it names is replaced."""
    return Path(os.path.realpath(path))


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".boarding-sym-{os.urandom(6).hex()}.tmp")


def _write_error(place: Path | str, error: OSError) -> InputError:
    return InputError(f"cannot write {place}: {(error.strerror or str(error)).lower()}")

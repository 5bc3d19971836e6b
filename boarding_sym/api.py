"""``boarding_sym.check``: the document checker, with the package's derived quantities at hand."""

import os
from collections.abc import Callable, Iterable

from boarding_sym.errors import InputError
from boarding_sym.proofreading.cache import Cache
from boarding_sym.proofreading.proposals.asking import model_proposer
from boarding_sym.proofreading.proposals.stored import StoredReplies
from boarding_sym.proofreading.report import Report
from boarding_sym.proofreading.run import check_documents
from boarding_sym.proofreading.settings import Projects, Settings
from boarding_sym.tree import Node
from boarding_sym.workers import DOCUMENT_SECONDS, Limits

Path = str | os.PathLike[str]


def check(
    paths: Path | Iterable[Path],
    assume: str | Iterable[str] = (),
    *,
    macros: Path | Iterable[Path] = (),
    strict: bool = False,
    prove: bool = False,
    notation: str | None = None,
    select: str | Iterable[str] = (),
    ignore: str | Iterable[str] = (),
    baseline: Path | None = None,
    proposals: Path | Iterable[Path] = (),
    model: str | None = None,
    model_url: str | None = None,
    cache: bool = False,
    time_limit: float = DOCUMENT_SECONDS,
    on_progress: Callable[[int, int], object] = lambda done, total: None,
) -> Report:
    """Check documents, or folders of them, as ``boarding-sym check`` does, settings included.

    The report has ``findings``, ``failures``, ``summary`` and ``exit_status``. A file that cannot
    be read is listed in its ``problems``, and the others are still checked. ``proposals`` names
    files or folders of a language model's replies, which are judged. With ``model``, the text is
    sent to the server at ``model_url`` for such replies.
    """
    files = _texts(paths, "paths")
    if not files:
        raise InputError("there is no path to check")
    options = Settings(
        macros=_texts(macros, "macros"),
        assume=_texts(assume, "assume"),
        notation=str(notation or "").lower(),
        select=_texts(select, "select"),
        ignore=_texts(ignore, "ignore"),
        baseline=None if baseline is None else _texts([baseline], "baseline")[0],
    )
    replies = _texts(proposals or (), "proposals")
    if asker := model_proposer(model, model_url, cache, bool(replies)):
        asker.report_progress(on_progress)
    report = check_documents(
        files,
        Projects(options),
        strict=strict,
        prove=prove,
        quantities=package_quantity,
        limits=Limits(time_limit),
        cache=Cache() if cache else None,
        on_progress=on_progress,
        proposer=StoredReplies(replies) if replies else asker,
    )
    return asker.with_warnings(report) if asker else report


def _texts(given: Path | Iterable[Path], name: str) -> tuple[str, ...]:
    is_many = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    values = list(given) if is_many else [given]  # type: ignore[arg-type]
    if not all(isinstance(value, str | os.PathLike) for value in values):
        raise InputError(f"{name} must be a string or a list of strings")
    return tuple(os.fspath(value) for value in values)  # type: ignore[arg-type]


def package_quantity(name: str, arguments: tuple[str, ...]) -> Node:
    """Only a document that names a quantity pays for loading the model."""
    from boarding_sym.airplane.audit.quantities import derived_quantity

    return derived_quantity(name, arguments)

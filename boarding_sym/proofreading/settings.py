"""``[tool.boarding-sym]``, from the nearest ``pyproject.toml`` above each path that has one."""

import os
import re
import tomllib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from boarding_sym.documents.files import read_macros
from boarding_sym.documents.folders import Patterns, is_pattern
from boarding_sym.documents.items import Document
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import load_source
from boarding_sym.documents.suffixes import is_document
from boarding_sym.errors import InputError
from boarding_sym.proofreading.rules import chosen_rules
from boarding_sym.proofreading.stated import check_condition

TABLE = "boarding-sym"
_TEXTS = ("notation", "baseline")  # the other settings are lists


@dataclass(frozen=True)
class Settings:
    """Patterns are relative to ``folder``. The files that are named can be opened as they stand."""

    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    macros: tuple[str, ...] = ()
    assume: tuple[str, ...] = ()
    notation: str = ""
    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    baseline: str | None = None  # empty for none, whatever the project says
    folder: str = ""

    def __post_init__(self) -> None:
        chosen_rules(self.select, self.ignore)
        for condition in self.assume:
            check_condition(condition)
        if self.notation not in ("", "dlmf"):
            raise InputError(f"there is no notation '{self.notation}'; the only one is 'dlmf'")
        for pattern in (*self.include, *self.exclude):
            if not is_pattern(pattern):
                raise InputError(f"'{pattern}' is not a pattern in the notation of .gitignore")

    def under(self, options: "Settings") -> "Settings":
        """With the options of one run, which add to a list of facts and replace a choice."""
        return replace(
            self,
            macros=self.macros + options.macros,
            assume=self.assume + options.assume,
            notation=options.notation or self.notation,
            select=options.select or self.select,
            ignore=(() if options.select else self.ignore) + options.ignore,
            baseline=self.baseline if options.baseline is None else options.baseline,
        )

    @cached_property
    def rules(self) -> frozenset[str]:
        return chosen_rules(self.select, self.ignore)

    def excludes(self, path: str, is_folder: bool = False) -> bool:
        return bool(self._excluded.verdict(path, is_folder))

    def includes(self, file: str) -> bool:
        """A pattern for other files, such as ``*.py``, adds them and narrows nothing."""
        verdict = self._included.verdict(file)
        wanted = [pattern for pattern in self.include if not pattern.startswith("!")]
        if not is_document(file):
            return bool(verdict) and _other_suffix(file) in set(map(_other_suffix, wanted)) - {""}
        return all(map(_other_suffix, wanted)) if verdict is None else verdict

    @cached_property
    def _included(self) -> Patterns:
        return Patterns(self.folder, _anchored(self.include))

    @cached_property
    def _excluded(self) -> Patterns:
        return Patterns(self.folder, _anchored(self.exclude))


def _anchored(patterns: Iterable[str]) -> list[str]:
    """People write ./drafts for what .gitignore spells /drafts."""
    return [re.sub(r"^(!?)\./", r"\1/", pattern) for pattern in patterns]


def _other_suffix(name: str) -> str:
    suffix = os.path.splitext(name)[1].lower()
    return suffix if suffix[1:].isalpha() and not is_document(name) else ""


class Projects:
    """The settings of every path of a run. It is the ``Selection`` by which folders are read."""

    def __init__(
        self, options: Settings, read: Callable[[Path], Settings | None] | None = None
    ) -> None:
        self._options, self._read = options, read or read_settings
        self._read_macros = cache(read_macros)
        self._read_macros(options.macros)  # a file that is missing stops the run at once
        self._known: dict[Path, Settings] = {}
        self._is_excluded: dict[str, bool] = {}

    def settings(self, path: str) -> Settings:
        absolute = Path(os.path.abspath(path))
        return self._within(absolute if os.path.isdir(path) else absolute.parent)

    def _within(self, folder: Path) -> Settings:
        if folder not in self._known:
            if own := self._read(folder / "pyproject.toml"):
                self._known[folder] = own.under(self._options)
            else:
                is_root = folder.parent == folder
                self._known[folder] = self._options if is_root else self._within(folder.parent)
        return self._known[folder]

    @property
    def files(self) -> list[str]:
        """Those that the settings seen so far name."""
        named = (name for each in self._known.values() for name in (*each.macros, each.baseline))
        return list(filter(None, named))

    def macros(self, path: str) -> Macros:
        return self._read_macros(self.settings(path).macros)

    def excludes(self, path: str) -> bool:
        if path not in self._is_excluded:
            self._is_excluded[path] = self.settings(path).excludes(path, os.path.isdir(path))
        return self._is_excluded[path]

    def hides(self, file: str, document: Document) -> bool:
        """An excluded file that another includes is read for what it defines, and not reported."""
        return self.excludes(file) and not self.excludes(document.path)

    def reported(self, document: Document) -> Document:
        """The document without its hidden files."""
        sources = [source for source in document.sources if not self.hides(source.name, document)]
        return replace(document, sources=sources)

    def takes(self, file: str) -> bool:
        return self.settings(file).includes(file) and not self.excludes(file)

    def enters(self, folder: str) -> bool:
        return not self._within(Path(os.path.abspath(folder)).parent).excludes(folder, True)


def read_settings(file: Path) -> Settings | None:
    """None if there is no such file, or if it is only about other tools."""
    if not os.path.isfile(file) or not os.access(file, os.R_OK):
        return None
    name = os.path.relpath(file) if file.is_relative_to(Path.cwd()) else str(file)
    text = load_source(name).text
    if not re.search("boarding[-_]?sym", text, re.IGNORECASE):
        return None
    try:
        table = _table(tomllib.loads(text))
        return None if table is None else _settings(table, os.path.dirname(name))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = "; put LaTeX in 'single quotes'" if re.search(r"\\|hex", str(error)) else ""
        raise InputError(f"{name}: not valid TOML: {error}{hint}") from None
    except InputError as error:
        raise InputError(f"{name}: [tool.{TABLE}]: {error}") from None


def _table(project: dict[str, Any]) -> dict[str, Any] | None:
    tools = project.get("tool")
    tools = tools if isinstance(tools, dict) else {}
    for name in tools:
        if name != TABLE and re.fullmatch("boarding[-_]?sym", name, re.IGNORECASE):
            raise InputError(f"the table is misspelled as [tool.{name}]")
    if not isinstance(tools.get(TABLE, {}), dict):
        raise InputError("it must be a table")
    return tools.get(TABLE)


def _settings(table: dict[str, Any], folder: str) -> Settings:
    keys = [field.name for field in fields(Settings) if field.name != "folder"]
    for key in table:
        if key not in keys:
            close = get_close_matches(key.lower(), keys, n=1)
            hint = f"did you mean '{close[0]}'?" if close else f"the keys are {', '.join(keys)}"
            raise InputError(f"unknown key '{key}'; {hint}")

    def located(name: str) -> str:
        return os.path.normpath(os.path.join(folder or ".", name)) if name else ""

    adapters: dict[str, Callable[[str], str]] = {
        "macros": located,
        "baseline": located,
        "notation": str.lower,
    }
    values = {key: _value(key, given, adapters.get(key, str)) for key, given in table.items()}
    for name in values.get("macros", ()):
        if not os.path.isfile(name):
            raise InputError(f"'macros' names {name}, and there is no such file")
    return Settings(**values, folder=os.path.abspath(folder))


def _value(key: str, given: object, adapt: Callable[[str], str]) -> Any:
    texts: list[Any] = given if isinstance(given, list) and key not in _TEXTS else [given]
    for text in texts:
        if not isinstance(text, str):
            raise InputError(
                f"'{key}' must be a string{'' if key in _TEXTS else ' or a list of them'}"
            )
        if re.search(r"[\x00-\x1f]", text):
            # In double quotes TOML takes the start of \beta or \theta for an escape.
            raise InputError(f"'{key}' holds a control character; put LaTeX in 'single quotes'")
    return adapt(texts[0]) if key in _TEXTS else tuple(map(adapt, texts))

"""The alarms that a project has accepted. They are known by their text, and not by their line."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from boarding_sym.documents.source import load_source
from boarding_sym.errors import InputError
from boarding_sym.verifying.finding import Finding, Verdict

VERSION = 1
REASON = "it is in the baseline"


class _Alarm(NamedTuple):
    file: str  # relative to the baseline, so that the project can move
    rule: str  # or the verdict, for a failure that no rule raised
    formula: str

    @property
    def key(self) -> "_Alarm":
        """The rule is left out, as another release may give the same alarm under another rule."""
        return _Alarm(self.file, "", re.sub(r"\s+", "", self.formula))


class Baseline:
    """Each entry excuses one alarm, so a second copy of a known typo is new."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._unused = Counter(alarm.key for alarm in _load(file))

    def excused(self, finding: Finding) -> Finding | None:
        """The finding as it is reported if the baseline holds it."""
        key = _alarm(finding, self._file).key
        if not self._unused[key]:
            return None
        self._unused[key] -= 1
        return replace(finding, verdict=Verdict.SKIPPED, reason=REASON, severity=None, erratum=None)


class NewBaseline:
    """A baseline to be written. It is made before the run, to refuse a wrong name early."""

    def __init__(self, file: str) -> None:
        self._file = file
        is_there = os.path.isfile(file) and os.path.getsize(file)
        try:
            self._old = _load(file) if is_there else []
        except InputError as error:
            raise InputError(f"{error}; it is not replaced") from None

    def text(self, findings: Iterable[Finding], checked: Iterable[str]) -> str:
        """Entries for files that exist and were not checked this time are kept."""
        folder, seen = os.path.dirname(self._file), {_relative(f, self._file) for f in checked}
        kept = (
            alarm
            for alarm in self._old
            if alarm.file not in seen and os.path.exists(os.path.join(folder, alarm.file))
        )
        alarms = sorted([*kept, *(_alarm(finding, self._file) for finding in findings)])
        content = {"version": VERSION, "alarms": [alarm._asdict() for alarm in alarms]}
        return json.dumps(content, indent=2, ensure_ascii=False)


def _alarm(finding: Finding, baseline: str) -> _Alarm:
    file = _relative(finding.file or "-", baseline)
    return _Alarm(file, finding.rule or finding.verdict.value, finding.formula)


def _relative(file: str, baseline: str) -> str:
    path = os.path.realpath(file)
    try:
        return Path(os.path.relpath(path, os.path.realpath(Path(baseline).parent))).as_posix()
    except ValueError:  # on another drive
        return path


def _load(file: str) -> list[_Alarm]:
    if not os.path.exists(file):
        raise InputError(f"{file}: there is no such baseline; --write-baseline makes one")
    try:
        content = json.loads(load_source(file).text)
        if (version := content["version"]) == VERSION:
            alarms = [_Alarm(**entry) for entry in content["alarms"]]
            if all(isinstance(part, str) for alarm in alarms for part in alarm):
                return alarms
            raise TypeError
    except json.JSONDecodeError as error:
        raise InputError(f"{file}:{error.lineno}: not a baseline: not valid JSON") from None
    except (KeyError, TypeError, RecursionError):
        shape = "a 'version', and 'alarms' that each have a 'file', a 'rule' and a 'formula'"
        raise InputError(f"{file}: not a baseline: it needs {shape}") from None
    raise InputError(
        f"{file}: a baseline of version {version!r}, and this release reads version {VERSION}"
    )

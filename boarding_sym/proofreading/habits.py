"""A sign with which an otherwise sound document mostly fails is one that it means differently."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from boarding_sym.proofreading.plan import Task
from boarding_sym.verifying.finding import Finding, Verdict

SOUND = 20  # links that hold, before a document's record counts for anything
REPEATS = 3  # different failures, before they are a habit

_TOKEN = re.compile(r"\\(?:left|right)\b|\\[a-zA-Z]+|[\d.]+|\S")
_COMMON = {*"+-=^_{}()/", r"\frac", r"\cdot", r"\sqrt", r"\left", r"\right", "\\", ","}
_GREEK = re.compile(
    r"\\(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma"
    r"|tau|phi|chi|psi|omega)",
    re.IGNORECASE,
)


def without_habits(findings: Mapping[Task, Finding]) -> dict[Task, Finding]:
    """The findings of one document, with the alarms that a habit explains turned to skips."""
    inferred = {t: f for t, f in findings.items() if t.question and t.question.offer}
    holding = {t.link.text for t, finding in inferred.items() if finding.verdict.holds}
    alarms = [t for t, finding in inferred.items() if finding.verdict == Verdict.REFUTED]
    if len(holding) < SOUND:
        return dict(findings)
    held, failed = (
        Counter(sign for text in texts for sign in _signs(text))
        for texts in (holding, {task.link.text for task in alarms})
    )
    habits = {sign for sign, count in failed.items() if count >= max(REPEATS, held[sign])}
    skips = {}
    for task in alarms:
        if sign := min(habits & _signs(task.link.text), default=None):
            reason = (
                f"{failed[sign]} of the {failed[sign] + held[sign]} lines with '{sign}' fail, "
                "so the document may mean something else by it"
            )
            skips[task] = task.link.finding(Verdict.SKIPPED, reason)
    return {**findings, **skips}


def _signs(text: str) -> set[str]:
    """Operators, and names before a bracket. Letters alone only tell which derivation it is."""
    tokens = [token for token in _TOKEN.findall(text) if token not in (r"\left", r"\right")]
    operators = {t for t in tokens if not (_is_letter(t) or t[0].isdigit() or t in _COMMON)}
    return operators | {a + b for a, b in pairwise(tokens) if _is_letter(a) and b in "(["}


def _is_letter(token: str) -> bool:
    return token.isalpha() or bool(_GREEK.fullmatch(token))

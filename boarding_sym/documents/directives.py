"""The syntax of directives: comments of the form ``name: argument``."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from boarding_sym.errors import InputError

FORMAT_VERSION = "1"
ERRATUM_KINDS = ("result", "slip", "copy")

FOR_SECTION = ("assume", "define", "declare", "label", "skip-section")
FOR_FORMULA = (
    "assert", "skip", "definition", "given", "equals", "sampled", "erratum", "correction",
    "provided", "follows",
)  # fmt: skip
NAMES = ("derivation", *FOR_SECTION, *FOR_FORMULA)
WITH_MATHEMATICS = ("assume", "define", "assert", "given", "equals", "correction", "provided")

_ARGUMENT_IS_OPTIONAL = ("assert", "definition", "skip", "skip-section", "follows")
_HEAD = re.compile(r"\s*([A-Za-z][a-z-]*)\s*(?::(?!=)(.*))?", re.DOTALL)
_PROSE = re.compile(r"(?<![\\{a-zA-Z@_])[a-zA-Z]{3,} +[a-zA-Z]{2,} +[a-zA-Z]{2,}")


def comment_lines(comment: str) -> Iterator[tuple[int, str]]:
    """The offset and text of each line, with the indented lines that continue it."""
    lines: list[tuple[int, str]] = []
    for match in re.finditer(r"([^\S\n]*)(\S.*)", comment):
        head = _HEAD.fullmatch(match[2])
        if lines and match[1] and not (head and _intended(head[1])):
            lines[-1] = (lines[-1][0], f"{lines[-1][1]} {match[2]}")
        else:
            lines.append((match.start(2), match[2]))
    return iter(lines)


def read_directive(line: str, in_derivation: bool) -> tuple[str, str] | None:
    """A directive's name and argument, or None for an ordinary comment."""
    head = _HEAD.fullmatch(line.strip())
    if head is None:
        _refuse_missing_colon(line)
        return None
    name, argument = head[1], " ".join((head[2] or "").split())
    if not in_derivation and _is_remark(name, argument):
        return None
    if name not in NAMES:
        intended = _intended(name)
        if intended and (in_derivation or argument):
            raise InputError(f"unknown directive '{name}'; did you mean '{intended}'?")
        if in_derivation and argument and name.islower():
            raise InputError(f"unknown directive '{name}'; the directives are {', '.join(NAMES)}")
        return None
    _check_argument(name, argument)
    return name, argument.strip("$ ") if name in WITH_MATHEMATICS else argument


def _intended(name: str) -> str | None:
    return next(iter(get_close_matches(name.lower(), NAMES, n=1, cutoff=0.82)), None)


def _is_remark(name: str, argument: str) -> bool:
    """Whether a comment in someone's manuscript only happens to look like a directive."""
    if not name.islower():
        return True
    intended = _intended(name)
    if intended == "derivation":
        return not argument.isdigit()
    if intended == "follows":  # as in "% follows: from the lemma above"
        labels = (label.strip() for label in argument.split(","))
        return name != "follows" or any(" " in label for label in labels)
    if intended == "definition":
        return bool(argument)
    if intended in WITH_MATHEMATICS and _PROSE.search(argument):
        return True
    return not argument and name not in _ARGUMENT_IS_OPTIONAL


def _refuse_missing_colon(line: str) -> None:
    name, _, rest = line.strip().partition(" ")
    has_relation = re.search(r"[=<>@]|\\(in|[lgn]eq?)\b", rest)
    has_words = re.search(r"\$|(?<![\\{@\w])[a-zA-Z]{3}", rest)
    if name in WITH_MATHEMATICS and has_relation and not has_words:
        raise InputError(f"the directive '{name}' needs a colon: '{name}: {rest.strip()}'")


def _check_argument(name: str, argument: str) -> None:
    if not argument and name not in _ARGUMENT_IS_OPTIONAL:
        raise InputError(f"the directive '{name}' needs an argument after a colon")
    if name == "definition" and argument:
        raise InputError("'definition' marks the next formula; to give one here, use 'define'")
    if name == "derivation" and argument != FORMAT_VERSION:
        raise InputError(
            f"this release reads derivation files of format {FORMAT_VERSION}, not '{argument}'"
        )
    if name == "erratum" and argument.partition(":")[0].strip() not in ERRATUM_KINDS:
        kinds = ", ".join(ERRATUM_KINDS)
        raise InputError(f"write 'erratum: KIND: NOTE', where KIND is one of {kinds}")

"""References to equations. In any format, one reaches the prose as the marker ``[[ref:NAME]]``."""

import re

MARKER = re.compile(r"\[\[ref:([^\[\]]*)\]\]")
REFERENCE_COMMAND = re.compile(r"\\(?:eq|auto|[cCvVz]|labelc|eqn|Auto|name|sub|the|[fF])?ref")

_REFERENCE = re.compile(rf"{REFERENCE_COMMAND.pattern}\*? ?\{{([^{{}}]*)\}}|[~{{}}]")
# As in "by (3)" and "Eq. 2.1", but not f(3).
_PRINTED_NUMBER = re.compile(
    r"(?<![\w)\]}^_])\( ?((?:[A-Z]\.?)?\d[\d.]*[a-z]?'?|\*+|\\ast|\\star|\\dagger) ?\)"
    r"|\b[Ee]q(?:n|uation)?s?\.?[ ~]*(\d+(?:\.\d+)*[a-z]?)"
)


def label_name(typed: str) -> str:
    """The one spelling under which a label and a reference to it meet."""
    return " ".join(re.sub(r"\\text\w*|[{}$\[\]]", "", typed).strip(" ()").split())


def marker(names: str) -> str:
    r"""The markers for a name, or for a list such as that of ``\cref{a,b}``."""
    return " ".join(f"[[ref:{label_name(name)}]]" for name in names.split(",") if name.strip())


def with_markers(text: str) -> str:
    """LaTeX prose with a marker for each reference."""
    return _REFERENCE.sub(lambda match: marker(match[1]) if match[1] else " ", text)


def cited(words: str) -> tuple[str, ...]:
    """The labels that some prose refers to, by markers and then by printed numbers."""
    numbers = _PRINTED_NUMBER.findall(MARKER.sub(" ", words))
    return tuple(dict.fromkeys([*MARKER.findall(words), *map("".join, numbers)]))

"""Differences between two formulas as text, and the edits that copy a stretch from the other."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from boarding_sym.verifying.repairing.sites import Edit, Site, Span

MAX_HUNK = 9  # tokens
MAX_HUNKS = 7
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|\S")
_LAYOUT = re.compile(r"\\(left|right|[bB]igg?[lr]?|q?quad|displaystyle|[,;:! ])")
Change = tuple[int, int, str]


def _tokens(text: str, region: Span) -> list[re.Match[str]]:
    return [match for match in _TOKEN.finditer(text, *region) if not _LAYOUT.fullmatch(match[0])]


def differences(text: str, region: Span, model: str) -> list[tuple[Change, int]]:
    """What turns a region of the text into the model, with the length of each change in tokens."""
    ours, theirs = _tokens(text, region), _tokens(model, (0, len(model)))
    matcher = SequenceMatcher(None, [t[0] for t in ours], [t[0] for t in theirs], autojunk=False)
    found = []
    for action, i, j, k, m in matcher.get_opcodes():
        if action != "equal":
            start = ours[i].start() if i < len(ours) else region[1]
            end = ours[j - 1].end() if j > i else start
            new = model[theirs[k].start() : theirs[m - 1].end()] if m > k else ""
            found.append(((start, end, new), max(j - i, m - k)))
    return found


def changed_text(text: str, repair: str) -> tuple[str, str]:
    """All that a repair takes out, and all that it puts in."""
    changes = [change for change, _ in differences(text, (0, len(text)), repair)]
    return "".join(text[start:end] for start, end, _ in changes), "".join(c[2] for c in changes)


def unwrapped(sites: Sequence[Site], originals: Sequence[Site]) -> Iterator[Edit]:
    """A part that has lost the root, power or function that it had."""
    for original in (each for each in originals if each.node.op in ("call", "pow")):
        bare = (site for site in sites if site.node == original.node.args[0])
        yield from (
            site.replaced(1.2, original.text) for site in bare if site.parent != original.node
        )


def copied_stretches(text: str, region: Span, model: str) -> Iterator[Edit]:
    """A stretch that was miscopied once, or in the same way throughout."""
    hunks = differences(text, region, model)
    alike: dict[tuple[str, str], list[Change]] = {}
    for change, length in hunks if len(hunks) <= MAX_HUNKS else ():
        if length <= MAX_HUNK:
            alike.setdefault((text[change[0] : change[1]], change[2]), []).append(change)
            yield Edit(1.14 + 0.04 * length, (change,))
    yield from (Edit(1.4, tuple(changes)) for changes in alike.values() if changes[1:])

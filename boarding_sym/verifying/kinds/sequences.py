"""Subscripted letters that a hypothesis shows to be the entries of one sequence."""

import re
from collections.abc import Sequence

from boarding_sym.tree import Node
from boarding_sym.verifying.kinds.names import split_name

_INDEX = re.compile(r"\d*([ijklmnt])([+-]\d+)?|\d+")


def sequence_stems(statement: Node, hypotheses: Sequence[Node]) -> dict[str, bool]:
    """The a of a hypothesis on a_n, where another entry occurs, and whether that is sure.

    It is sure where an index is shifted or also stands alone. Else v_i may be an initial v.
    """
    letters = statement.letters.union(*(each.letters for each in hypotheses))
    entries = {name: match for name in letters if (match := _index_of(name))}
    found: dict[str, bool] = {}
    for own in (each.letters & entries.keys() for each in hypotheses):
        for stem in {split_name(name)[0] for name in own if entries[name][1]}:
            kin = [name for name in entries if split_name(name)[0] == stem]
            if not own.issuperset(kin):
                is_sure = any(entries[name][2] or entries[name][1] in letters for name in kin)
                found[stem] = found.get(stem, False) or is_sure
    return dict(sorted(found.items()))


def _index_of(name: str) -> re.Match[str] | None:
    _, subscript, rest = split_name(name)
    return None if rest else _INDEX.fullmatch(subscript)

"""Which repairs show that a failing link was meant as an identity."""

from collections.abc import Sequence

from boarding_sym.checking.proofreading.shapes import are_alike, size
from boarding_sym.checking.proofreading.substitutions import Substitution, mismatch
from boarding_sym.checking.proofreading.trial import Trial
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.tree import Node

MIN_SIZE = 9


def near_misses(trial: Trial, chosen: Substitution, repairs: Sequence[str]) -> tuple[str, ...]:
    """Most conditions are one change from a triviality; only a slip is one from a real identity."""
    functions = frozenset(k.definition.name for k in chosen if k.definition.parameters)
    slips = []
    for repair in repairs:
        try:
            tree = read_formula(repair, Notation(functions=functions))
        except ReadError:
            continue
        if len(tree.args) == 2 and _is_telling(trial, chosen, tree):
            slips.append(repair)
    return tuple(slips)


def _is_telling(trial: Trial, chosen: Substitution, repaired: Node) -> bool:
    offer = trial.offer
    weight = size(repaired) + sum(size(known.definition.body) for known in chosen)
    if are_alike(*repaired.args) or weight < MIN_SIZE:
        return False
    # Putting one letter for another may be a substitution that the prose explains.
    replaced = mismatch(offer.tree, chosen) - mismatch(repaired, chosen)
    return not replaced or any(trial.agrees(link, chosen) for link in offer.neighbours)

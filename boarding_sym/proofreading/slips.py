"""Slips of the pen: the small repairs which show that a failing line was meant to hold."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from boarding_sym.proofreading.shapes import CALCULUS, are_alike, is_smooth, names, size
from boarding_sym.proofreading.substitutions import Substitution, bridge, mismatch
from boarding_sym.proofreading.trial import Trial
from boarding_sym.tree import Node, number
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding
from boarding_sym.verifying.preparing.problem import Problem, prepare
from boarding_sym.verifying.refuting.alternatives import screen
from boarding_sym.verifying.repairing.mending import repairs_within
from boarding_sym.verifying.repairing.probing import Probe

SLIP_COST = 1.65  # one sign, digit, letter, exponent or factor
MIN_SIZE = 11
NO_COINCIDENCE = 36  # nodes of an identity that no chance puts one slip away
SHORT = 80  # characters


def with_slips(trial: Trial, chosen: Substitution, refutation: Finding) -> Finding:
    """The refutation with the slips that would explain it as its repairs."""
    whole = trial.reading(chosen, trial.conditions(chosen))
    claim = _narrowed(trial, chosen, whole)
    # Each further repair costs as much as the first, and the cost grows with the formula.
    slips = list(islice(_slips(trial, chosen, claim), 3 if len(claim.formula) < SHORT else 1))
    general = [s for s in slips if claim is whole or trial.seems_to_hold(replace(whole, formula=s))]
    if slips and not general:
        notes = (*refutation.notes, "the repair was tested on values between 0 and 1")
        return replace(refutation, repairs=tuple(slips), notes=notes)
    return replace(refutation, repairs=tuple(general))


def with_faithful_copies(trial: Trial, refutation: Finding) -> Finding:
    """Either side of a bad copy may be the right one. The copy is the likelier to be wrong."""
    text = trial.claim.formula
    sides = (text[slice(*side.span or (0, 0))] for side in trial.offer.tree.args)
    return replace(refutation, repairs=tuple(f"{side} = {side}" for side in sides))


def only_groups_factors(formula: str, repair: str) -> bool:
    """Brackets round a product mend no slip. They show how the line was meant to be read."""
    old, new = ("".join(text.split()) for text in (formula, repair))
    groups = re.finditer(r"\(([^()+-]+)\)", new)
    return any(
        new[: g.start()] + g[1] + new[g.end() :] == old for g in groups if new[g.end() :][:1] != "^"
    )


def slip_past_a_fault(trial: Trial, refutation: Finding) -> Finding | None:
    """A slip in one member while the other is wrong too: it shows against the member beyond."""
    offer = trial.offer
    if any(map(trial.holds_on, offer.neighbours)) or offer.tree.ops & CALCULUS:
        return None
    for side, equation in enumerate((offer.shortcut, offer.detour)):
        if equation is None or min(map(size, equation.tree.args)) < MIN_SIZE:
            continue
        beyond = trial.of(equation)
        chosen = bridge(equation.tree, [known for known in equation.known if known.is_evidence])
        if mismatch(equation.tree, chosen):
            continue
        own, other = equation.members[side], equation.members[1 - side]
        for slip in with_slips(beyond, chosen, refutation).repairs:
            if slip.endswith(f"= {other}") if side == 0 else slip.startswith(f"{other} ="):
                mended = slip.removesuffix(f" = {other}").removeprefix(f"{other} = ")
                text = trial.claim.formula
                repair = mended + text[len(own) :] if side == 0 else text[: -len(own)] + mended
                note = f"the repair makes this member equal to {other}"
                return replace(refutation, repairs=(repair,), notes=(*refutation.notes, note))
    return None


def _narrowed(trial: Trial, chosen: Substitution, whole: Claim) -> Claim:
    """With roots and logarithms even the mended line may hold only where the author has it."""
    trees = [trial.offer.tree, *(known.definition.body for known in chosen)]
    if trial.offer.tree.op != "relation" or all(map(is_smooth, trees)):
        return whole
    small = trial.reading(chosen, trial.small_values(trial.letters(chosen)))
    return small if screen(prepare(small)) is False else whole


def _slips(trial: Trial, chosen: Substitution, claim: Claim) -> Iterator[str]:
    problem = prepare(claim)
    for repair in repairs_within(Probe(claim, problem, 0), problem, SLIP_COST):
        mended = replace(claim, formula=repair.text)
        if repair.cost <= SLIP_COST and _is_telling(trial, chosen, repair.problem, mended):
            yield repair.text


def _is_telling(trial: Trial, chosen: Substitution, repaired: Problem, claim: Claim) -> bool:
    """Most conditions are one change from a triviality; only a slip is one from a real identity."""
    offer, tree = trial.offer, repaired.tree
    if (tree.op, tree.name) != (offer.tree.op, offer.tree.name) or are_alike(*tree.args):
        return False
    if tree.args[0] != offer.tree.args[0] and trial.is_right_side_odd:
        return False
    if tree.op == "relation" and not set(tree.args) & set(offer.tree.args) and _cancels(tree):
        return False
    if offer.kind == "restatement":
        is_same_kind = _functions(tree) == _functions(offer.tree)
        return (
            is_same_kind
            and tree.args[0] == offer.tree.args[0]
            and tree.letters == offer.tree.letters
        )
    if size(tree) + sum(size(known.definition.body) for known in chosen) < MIN_SIZE:
        return False
    if _count_voids(tree) > _count_voids(offer.tree) or size(tree) < size(offer.tree) - 3:
        return False  # anything can be wiped out
    if "factorial" in _functions(tree) and not _functions(offer.tree) & {"factorial", "binomial"}:
        return bool(tree.ops & CALCULUS)
    if tree.op != "relation":
        return tree.letters == offer.tree.letters and _is_real_equivalence(trial, tree, claim)
    gap = mismatch(offer.tree, chosen)
    if not gap:
        is_evaluated = size(tree) >= size(offer.tree) and _count_letters(tree) < _count_letters(
            offer.tree
        )
        return names(tree) == names(offer.tree) and not is_evaluated
    # One letter for another may be a substitution that the prose explains.
    is_swap = size(tree) == size(offer.tree) and not mismatch(tree, chosen)
    is_swap = is_swap and _count_letters(tree) == _count_letters(offer.tree)
    if is_swap and chosen and size(tree) < 2 * MIN_SIZE:
        return False  # the letter that is left over may have a value too
    if is_swap:
        # R for r, or x_0 for x, is a value put in.
        is_kin = len({re.split(r"[_^]", name.lower())[0] for name in gap}) < len(gap)
        is_long = size(tree) >= NO_COINCIDENCE and tree.letters == offer.tree.letters
        return not is_kin and (is_long or any(map(trial.holds_on, offer.neighbours)))
    has_value = any(known.definition.name in gap for known in offer.known)
    is_untouched = all(_count(tree, letter) == _count(offer.tree, letter) for letter in gap)
    cancels = is_untouched and mismatch(tree, chosen) == gap
    return cancels and not (chosen or has_value)


def _cancels(tree: Node) -> bool:
    """Whether some term is divided by itself, or taken from itself."""
    quotients = (node.args for node in tree.walk() if node.op == "div")
    sums = (node.args for node in tree.walk() if node.op == "add")
    return any(top == bottom for top, bottom in quotients) or any(
        term.op == "neg" and term.args[0] in terms for terms in sums for term in terms
    )


def _functions(tree: Node) -> set[str]:
    return {node.name for node in tree.walk() if node.op == "call"}


def _count(tree: Node, letter: str) -> int:
    return sum(node.name == letter for node in tree.walk())


def _count_letters(tree: Node) -> int:
    return sum(node.op == "symbol" for node in tree.walk())


def _count_voids(tree: Node) -> int:
    """Zeros, and powers and logarithms of one."""
    nodes = list(tree.walk())
    of_one = (n for n in nodes if (n.op == "pow" or n.name == "log") and n.args[0] == number(1))
    return nodes.count(number(0)) + len(list(of_one))


def _is_real_equivalence(trial: Trial, step: Node, claim: Claim) -> bool:
    first, second = (claim.formula[slice(*side.span or (0, 0))] for side in step.args)
    if step.args[0].letters != step.args[1].letters or are_alike(*step.args):
        return False
    is_reversible = trial.seems_to_hold(replace(claim, formula=rf"{second} \implies {first}"))
    return is_reversible and not trial.seems_to_hold(replace(claim, formula=second))

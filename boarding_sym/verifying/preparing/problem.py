"""A claim, read and taken apart into the goals that together decide it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.doubts import Doubt
from boarding_sym.reading.formula import Notation, ReadError, Reading, read_with_doubts
from boarding_sym.tree import STATEMENTS, Node, conjuncts, constant, is_bold
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.preparing import domains
from boarding_sym.verifying.preparing.antiderivatives import differentiated
from boarding_sym.verifying.preparing.definitions import with_partials_at_points
from boarding_sym.verifying.preparing.dirac import DELTA, is_dirac, sifted
from boarding_sym.verifying.preparing.elimination import cases, equations_of
from boarding_sym.verifying.preparing.goals import Goal, Link
from boarding_sym.verifying.preparing.plus_minus import either_sign, readings_of_signs
from boarding_sym.verifying.preparing.setting import Setting, read_setting, with_assumed_letters
from boarding_sym.verifying.preparing.worked_derivatives import (
    CENTRE,
    at_the_centre,
    where_defined,
    with_derivatives_worked_out,
)


@dataclass(frozen=True)
class Problem:
    tree: Node  # as read, before any definition is expanded
    links: tuple[Link, ...]
    domain: tuple[Node, ...]
    doubts: tuple[Doubt, ...]
    notes: tuple[str, ...]
    notation: Notation


def read_claim(
    claim: Claim, reversed_doubts: frozenset[str] = frozenset()
) -> tuple[Setting, Reading, Node, list[Node]]:
    """The setting, the reading, and the latter's statement and provisos.

    Raises ReadError for the formula, and InputError for what comes with it.
    """
    setting = read_setting(claim.assume, claim.define, claim.declare, claim.handbook)
    notation = replace(setting.notation, reversed_doubts=reversed_doubts)
    reading = Reading(claim.tree, ()) if claim.tree else read_with_doubts(claim.formula, notation)
    if (
        not claim.tree
        and DELTA in reading.tree.letters - notation.variables
        and "integral" in reading.tree.ops
    ):
        as_function = replace(notation, functions=notation.functions | {DELTA})
        with suppress(ReadError):
            if is_dirac((other := read_with_doubts(claim.formula, as_function)).tree):
                notation, reading = as_function, other
    statement, provisos = domains.split_provisos(reading.tree)
    if provisos and not claim.tree:
        notation = with_assumed_letters(notation, provisos)
        reading = read_with_doubts(claim.formula, notation)
        statement, provisos = domains.split_provisos(reading.tree)
    if statement.op not in STATEMENTS:
        raise ReadError("a relation such as = is missing", len(claim.formula))
    if DELTA not in setting.definitions and is_dirac(statement):
        statement = sifted(statement)
    statement = with_partials_at_points(statement, setting.definitions)
    return replace(setting, notation=notation), reading, statement, provisos


def prepare(
    claim: Claim, reversed_doubts: frozenset[str] = frozenset(), is_complex: bool = False
) -> Problem:
    setting, reading, statement, provisos = read_claim(claim, reversed_doubts)
    notation = setting.notation
    if any(is_bold(node.name) for node in statement.walk()):
        raise Unsupported("a bold letter is a vector or a matrix, and does not stand for a number")
    if declared := sorted(notation.vectors & statement.letters):
        raise Unsupported(f"{declared[0]} is a vector or a matrix, and does not stand for a number")
    setting = setting if claim.is_step else setting.for_calculus_in(statement)
    statement = setting.expand(statement)
    conditions = (either_sign(setting.expand(tree)) for tree in (*setting.assumptions, *provisos))
    parts = (part for condition in conditions for part in conjuncts(condition))
    stated = [each for part in parts for each in domains.for_every_index(part, statement)]
    statement = domains.with_assumed_ranges(statement, stated)
    if claim.is_step:
        statement, stated = _ready_for_solving(statement, stated)
    sets = domains.implied_sets(statement, stated, notation.complex_letters)
    domain = (*stated, *domains.as_conditions(sets), *domains.room_for_shown_terms(statement))
    is_complex |= constant("i") in statement.walk()
    is_complex |= bool(notation.complex_letters & statement.letters) or "C" in sets.values()
    links = tuple(_links(statement, domain, is_complex, claim.is_step))
    return Problem(reading.tree, links, domain, reading.doubts, domains.as_notes(sets), notation)


def _ready_for_solving(statement: Node, conditions: list[Node]) -> tuple[Node, list[Node]]:
    """A premise such as y = 1 - x must not be put into a derivative by x before it is taken."""
    equations = [each for each in conditions if each.name == "="]
    variables = {node.args[1].name for node in statement.walk() if node.op == "derivative"}
    if any(each.letters & {*variables, CENTRE.name} for each in equations):
        statement = with_derivatives_worked_out(statement)
    explicit = [each for each in conditions if "apply" not in each.ops]
    defined = [part for each in explicit for part in where_defined(each)]
    trees = [statement, *map(with_derivatives_worked_out, conditions), *defined]
    if centring := next((each for each in equations if each.args[0] == CENTRE), None):
        if any("derivative" in tree.ops for tree in trees):
            raise Unsupported("a premise could not be differentiated")
        trees = [at_the_centre(tree, centring.args[1]) for tree in trees if tree != centring]
    return trees[0], trees[1:]


def _links(
    statement: Node, domain: tuple[Node, ...], is_complex: bool, is_step: bool
) -> Iterator[Link]:
    def goal(target: Node, whole: Node, *premises: Node) -> Goal:
        return Goal(target, domains.bearing_on(whole, domain), is_complex).assuming(*premises)

    for part in conjuncts(statement):
        span = (part.args[-1].span if part.args else None) or part.span
        position = span[0] if span else None
        if part.op in ("iff", "implies"):
            step = either_sign(part)
            domains.refuse_hidden_quantifier(step, domain)
            directions = (step.args, step.args[::-1]) if step.op == "iff" else (step.args,)
            goals = tuple(goal(conclusion, step, premise) for premise, conclusion in directions)
            yield Link(step, goals, position, goal(step, step))
            continue
        compared = differentiated(part, statement)
        notes = () if compared is part else ("the derivatives of the two sides are compared",)
        for target in readings_of_signs(compared):
            whole = goal(target, target)
            # The sampler can follow one equation by itself, if more slowly.
            is_solved = len(equations_of(whole)) > (not is_step)
            for case in cases(whole) if is_solved else [whole]:
                yield Link(target, (case,), position, case, notes)

"""An inequality as it is solved: what bears on its letter, and what on the others alone."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import ctx, fmpq

from boarding_sym.errors import InputError
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.regions.branches import Chart
from boarding_sym.evaluation.regions.stretches import (
    Stretch,
    real_conditions,
    solution_of,
    whole_stretches,
)
from boarding_sym.evaluation.values import NoValue, Point, Unsupported
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, conjuncts, is_plain, number, relation
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.preparing.problem import read_claim
from boarding_sym.verifying.proving.algebra import prove_goal
from boarding_sym.verifying.proving.prover import DEAD_ENDS, HURRIED_WORK
from boarding_sym.verifying.regions.complex_parts import in_real_terms

_LIKE_CONSTANTS = Notation(variables=frozenset({"e", "i", "d", r"\gamma"}))


@dataclass(frozen=True)
class Solution:
    """With every other letter at a point. ``doubts`` are what rests on numbers alone."""

    point: Point
    stretches: list[Stretch]
    unsettled: list[Stretch]
    doubts: list[str]


@dataclass(frozen=True)
class Inequality:
    letter: str
    statement: Node
    bounds: tuple[Node, ...] = ()  # the assumptions on the letter
    domain: tuple[Node, ...] = ()  # those on the other letters alone
    is_whole: bool = False
    notation: Notation = _LIKE_CONSTANTS
    reading: str = ""

    @property
    def condition(self) -> Node:
        return Node("and", (*self.bounds, self.statement))

    @property
    def parameters(self) -> frozenset[str]:
        return self.condition.letters - {self.letter}

    def solved_at(self, point: Point, work: int) -> Solution:
        chart = Chart(self.letter, point, is_exactly, work)
        found, unsettled = solution_of(chart, Node("and", self.bounds), self.statement)
        if self.is_whole:
            found, unsettled = whole_stretches(found), whole_stretches(unsettled)
        return Solution(point, found, unsettled, chart.doubts)


def is_exactly(expression: Node, value: fmpq) -> bool:
    with suppress(*DEAD_ENDS):
        return prove_goal(Goal(relation(expression, "=", number(value)), ()), work=HURRIED_WORK)
    return False


def letter_named(text: str) -> str:
    r"""As a formula spells it: ``rho`` and ``ρ`` are ``\rho``."""
    for spelling in (text, f"\\{text}"):
        with suppress(ReadError):
            if (tree := read_formula(spelling, _LIKE_CONSTANTS)).op == "symbol":
                return tree.name
    raise InputError(f"one letter is needed to solve for, not '{text}'")


def read_inequality(claim: Claim, letter: str) -> Inequality:
    """Raises InputError."""
    claim = replace(claim, declare=(f"{letter}: variable", *claim.declare))
    setting, reading, written, provisos = read_claim(claim)
    if letter in setting.definitions:
        raise InputError(f"{letter} is defined, so it cannot be solved for")
    setting = setting.for_calculus_in(written)
    stated = [c for t in (*setting.assumptions, *provisos) for c in conjuncts(setting.expand(t))]
    own = [c for c in stated if letter in c.letters and not _names_another(c, letter)]
    try:
        goal = Goal(in_real_terms(Node("and", (setting.expand(written), *own))), ())
    except Unsupported as error:
        raise InputError(f"{error}; declare 'i: variable' if i is a letter") from None
    goal = goal.assuming(*(condition for condition in stated if condition not in own))
    statement, *bounds = goal.target.args
    bounds += [condition for condition in goal.domain if letter in condition.letters]
    domain = tuple(condition for condition in goal.domain if letter not in condition.letters)
    _require_real(Node("and", (statement, *bounds)))
    if named := sorted(setting.notation.complex_letters & statement.letters):
        raise InputError(f"{named[0]} is complex, and only real letters are solved with")
    if named := sorted((setting.notation.vectors | setting.notation.random) & statement.letters):
        raise InputError(f"{named[0]} is declared to be no plain number")
    if letter not in statement.letters:
        raise InputError(f"{letter} does not occur in the inequality")
    _require_true(condition for condition in domain if not condition.letters)
    return replace(
        with_bounds(letter, statement, bounds),
        domain=tuple(condition for condition in domain if condition.letters),
        notation=setting.notation,
        reading=to_latex(reading.tree),
    )


def with_bounds(letter: str, statement: Node, bounds: Iterable[Node]) -> Inequality:
    """Plain bounds are put first, as they spare the search for the others."""
    ordered = sorted(bounds, key=lambda bound: "call" in bound.ops)
    real, is_whole = real_conditions(Node("and", tuple(ordered)), letter)
    return Inequality(letter, statement, real, is_whole=is_whole)


def _names_another(condition: Node, letter: str) -> bool:
    """As y = x^2 does, where x is solved for."""
    left = condition.args[0] if condition.name == "=" else condition
    return left.op == "symbol" and left.name != letter


def _require_real(condition: Node) -> None:
    for node in condition.walk():
        if node.op == "apply":
            name = node.name.rstrip("_")
            raise InputError(
                f"{name} is an unknown function: define it, or write \\cdot if it is a factor"
            )
    is_rough = any(node.name == "approx" for node in condition.walk())
    if is_rough or not is_plain(condition) or condition.ops & {"iff", "implies", "plusminus"}:
        raise InputError("only inequalities and equations between real numbers are solved")


def _require_true(conditions: Iterable[Node]) -> None:
    for condition in conditions:
        try:
            with ctx.workprec(500):
                truth = new_evaluator().truth(condition, {})
        except NoValue:
            truth = False
        if truth is False:
            raise InputError(f"the assumptions cannot be met: they need {to_latex(condition)}")

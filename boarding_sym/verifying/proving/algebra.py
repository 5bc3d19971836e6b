"""Proof by contradiction: no point of the domain, in any branch, can fail the target."""

from collections.abc import Hashable, Iterator

from boarding_sym.budget import Budget
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import BINDERS, Node, number, relation, subtract
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.proving.argument import MAX_KEPT_BRANCHES, Argument, Branch, Route
from boarding_sym.verifying.proving.field import Impossible, NoValueHere, Refined, Split
from boarding_sym.verifying.proving.knowledge import Solved
from boarding_sym.verifying.proving.polynomials import GiveUp, forget_serials
from boarding_sym.verifying.proving.signs import forget_answers
from boarding_sym.verifying.proving.trace import Why
from boarding_sym.verifying.proving.translation import Translation

MAX_BRANCHES = 600
MAX_REFINEMENTS = 50


def prove_goal(goal: Goal, *, work: int) -> bool:
    return algebraic_argument(goal, work=work) is not None


def algebraic_argument(goal: Goal, *, work: int) -> Argument | None:
    target = goal.target
    if target.op == "relation" and target.name in ("=", "<=", ">=") and len(set(target.args)) == 1:
        return None if "truncated" in target.ops else Argument(goal, Route.SAME_SIDES)
    forget_serials()
    forget_answers()
    budget = Budget(work=work)
    conditions = sorted(
        dict.fromkeys([*goal.domain, *_existence(goal.target, goal.is_complex)]), key=_size
    )
    has_roots = any(
        node.name == "root" or (node.op == "pow" and node.args[1].op == "div")
        for node in goal.target.walk()
    )
    for substitutes_roots in (False, True)[: 1 + has_roots]:
        hints: dict[Hashable, int] = {}
        for _ in range(MAX_REFINEMENTS):
            try:
                if argument := _close_branches(goal, conditions, hints, substitutes_roots, budget):
                    return argument
            except Refined:
                continue
            except (GiveUp, Unsupported, RecursionError):
                pass
            break
    return None


def _size(node: Node) -> int:
    return sum(1 for _ in node.walk())


def _close_branches(
    goal: Goal,
    conditions: list[Node],
    hints: dict[Hashable, int],
    substitutes_roots: bool,
    budget: Budget,
) -> Argument | None:
    pending: list[tuple[int, ...]] = [()]
    kept: list[Branch] = []
    count = 0
    for _ in range(MAX_BRANCHES):
        if not pending or budget.is_spent:
            break
        branch = Translation(hints, pending.pop())
        branch.substitutes_roots = substitutes_roots
        try:
            _explore(branch, goal, conditions)
        except Split as split:
            pending += [(*branch.choices, option) for option in reversed(range(split.options))]
        except Impossible as impossible:
            nowhere = not branch.choices and not branch.solutions and not goal.solved
            if isinstance(impossible, NoValueHere) and nowhere:
                return None
            count += 1
            if count <= MAX_KEPT_BRANCHES:
                kept.append(Branch(branch, impossible.with_traceback(None)))
        else:
            return None
    return None if pending else Argument(goal, Route.ALGEBRA, (), tuple(kept), count)


def _explore(branch: Translation, goal: Goal, conditions: list[Node]) -> None:
    """Returns only if the branch could not be ruled out."""
    branch.begin(goal)
    readings = 0
    for _ in range(8):
        try:
            for condition in conditions:
                if not condition.ops & {"enclosure", "truncated"}:
                    branch.assume(condition)
            branch.assume(goal.target, False, Why.DENIED)
            # What was learnt late may simplify what was read early, so read it all twice.
            readings += 1
            if readings > 1:
                branch.seek_contradiction()
                return
        except Solved:
            pass
        branch.values.clear()


def _existence(node: Node, is_complex: bool) -> Iterator[Node]:
    """Conditions that hold wherever the expression has a value."""
    if node.op in BINDERS or node.op in ("cases", "or"):
        return
    if node.op == "derivative":
        yield from _existence(_off_the_borders(node), is_complex)
        return
    for arg in node.args:
        yield from _existence(arg, is_complex)
    first, zero = node.args[0] if node.args else node, number(0)
    if node.op == "div" and node.args[1].letters:
        yield relation(node.args[1], "!=", zero)
    elif is_complex or node.op != "call" or not first.letters:
        return
    elif node.name == "log":
        yield relation(first, ">", zero)
    elif node.name == "root" and node.args[1] == number(2):
        yield relation(first, ">=", zero)
    elif node.name in ("asin", "acos"):
        yield from (
            relation(subtract(number(1), first), ">=", zero),
            relation(first, ">=", number(-1)),
        )


def _off_the_borders(derivative: Node) -> Node:
    """An expression that is defined where the body is, and the variable is on no case's border."""
    body, variable, _ = derivative.args
    plain = body.rewrite(lambda node: node.args[0] if node.op == "antiderivative" else node)
    cases = (node for node in plain.walk() if node.op == "cases")
    borders = (subtract(*n.args) for case in cases for n in case.walk() if n.op == "relation")
    crossed = (border for border in borders if variable.name in border.letters <= plain.letters)
    return Node("add", (plain, number(0), *(Node("div", (number(1), b)) for b in crossed)))

"""A goal: one statement that must hold wherever some conditions do."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from boarding_sym.evaluation.calculus import is_costly
from boarding_sym.tree import Node, call, conjuncts, constant, number, subtract, symbol
from boarding_sym.verifying.preparing.definitions import as_exact


@dataclass(frozen=True)
class Goal:
    target: Node
    domain: tuple[Node, ...]
    is_complex: bool = False
    solved: tuple[tuple[str, Node], ...] = ()  # letters that equations of the domain fix
    divisors: tuple[Node, ...] = ()  # by which those equations were divided
    # Where the solving may have lost solutions, the goal before it. Only that can be proved.
    origin: "Goal | None" = None
    hypotheses: tuple[Node, ...] = field(default=(), compare=False)  # as they were stated

    @cached_property
    def letters(self) -> frozenset[str]:
        return self.target.letters.union(*(condition.letters for condition in self.domain))

    @cached_property
    def is_costly(self) -> bool:
        return is_costly(self.target)

    def letters_in(self, *sets: str) -> frozenset[str]:
        members = (c.args[0] for c in self.domain if c.op == "member" and c.name in sets)
        return frozenset(member.name for member in members if member.op == "symbol")

    def assuming(self, *conditions: Node) -> "Goal":
        """The goal on a smaller domain, with any simple equation solved and put in."""
        added = tuple(part for condition in conditions for part in conjuncts(condition))
        stated = self.hypotheses if self.solved else self.domain
        goal = replace(self, domain=(*self.domain, *added), hypotheses=(*stated, *added))
        while solution := next(
            filter(None, map(goal._solve, sorted(goal.domain, key=is_costly))), None
        ):
            goal = goal.solving(*solution)
        return replace(goal, domain=tuple(map(goal._unless_trivial, goal.domain)))

    def solving(self, equation: Node, name: str, value: Node) -> "Goal":
        """With the value put in for a letter. The equation goes, but its sides must be defined."""
        values, field_name = {name: value}, "C" if self.is_complex else "R"
        sides = [value]
        if symbol(name) not in equation.args:
            sides += [side for side in equation.args if side.ops & {"div", "call", "pow"}]
        # Whether a series converges is too slow to ask of every draw. The gate asks it.
        defined = [Node("member", (side,), field_name) for side in sides if not is_costly(side)]
        rest = (part for c in self.domain for part in (defined if c is equation else [c]))
        return replace(
            self,
            target=self.target.substitute(values),
            domain=tuple(c.substitute(values) for c in rest),
            solved=(*((n, v.substitute(values)) for n, v in self.solved), (name, value)),
        )

    def _unless_trivial(self, condition: Node) -> Node:
        """An equation that repeats a convention says only that its sides are defined."""
        is_equation = condition.op == "relation" and condition.name == "=" and condition.letters
        if is_equation and len({side.rewrite(_spelled_alike) for side in condition.args}) == 1:
            return Node("member", condition.args[:1], "C" if self.is_complex else "R")
        return condition

    def _solve(self, condition: Node) -> tuple[Node, str, Node] | None:
        if condition.op != "relation" or condition.name not in ("=", "define"):
            return None
        for side, other in (condition.args, condition.args[::-1]):
            if side.op == "symbol" and side.name not in other.letters:
                return condition, side.name, as_exact(other)
        difference = subtract(*condition.args)
        for name in sorted(
            difference.letters, key=lambda name: (name in self.letters_in("N", "Z"), name)
        ):
            if slope := _slope(difference, name):
                return (
                    condition,
                    name,
                    Node("neg", (Node("div", (difference.substitute({name: number(0)}), slope)),)),
                )
        return None


@dataclass(frozen=True)
class Link:
    """One relation of a chain, or one step. A step has a goal for each direction."""

    statement: Node
    goals: tuple[Goal, ...]
    position: int | None
    ground: Goal  # the whole statement on the assumptions alone
    notes: tuple[str, ...] = ()

    @property
    def is_step(self) -> bool:
        return self.statement.op in ("iff", "implies")


def _spelled_alike(node: Node) -> Node:
    if node.op == "pow" and node.args[0] == constant("e"):
        return call("exp", node.args[1])
    if node.op == "mul":
        return node.with_args(*(f for a in node.args for f in (a.args if a.op == "mul" else [a])))
    return node


def _slope(node: Node, name: str) -> Node | None:
    """The coefficient of a letter that occurs once, with only non-zero numbers multiplying it."""
    if node == symbol(name):
        return number(1)
    holders = [arg for arg in node.args if name in arg.letters]
    others = [arg for arg in node.args if name not in arg.letters]
    inner = _slope(holders[0], name) if len(holders) == 1 else None
    if inner is None or node.op == "add":
        return inner
    scales = all(arg.op == "number" and arg.name.strip("0.") for arg in others)
    if scales and (node.op in ("mul", "neg") or (node.op == "div" and node.args[0] is holders[0])):
        return node.with_args(*(inner if arg is holders[0] else arg for arg in node.args))
    return None

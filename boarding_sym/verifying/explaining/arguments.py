"""The arguments for the links of a claim, as sentences of a bounded number."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from flint import acb

from boarding_sym.evaluation.showing import show
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, number, relation, symbol
from boarding_sym.verifying.explaining.branches import BranchWriter
from boarding_sym.verifying.explaining.formulas import folded, gathered, line
from boarding_sym.verifying.finding import ProofLine
from boarding_sym.verifying.preparing.goals import Goal, Link
from boarding_sym.verifying.proving.argument import Argument, Route
from boarding_sym.verifying.refuting.decimals import printed_side
from boarding_sym.verifying.refuting.trials import Trial

MAX_LINES = 60
_OPERANDS = {"integral": "integrands", "sum": "terms", "limit": "operands"}


def indented(lines: Iterable[ProofLine]) -> list[ProofLine]:
    return [replace(each, depth=each.depth + 1) for each in lines]


def bounded(lines: list[ProofLine]) -> tuple[ProofLine, ...]:
    """At most MAX_LINES, of which the last says how many are left out."""
    if len(lines) <= MAX_LINES:
        return tuple(lines)
    left_out = len(lines) - MAX_LINES + 1
    return (*lines[: MAX_LINES - 1], line(f"(The remaining {left_out} lines are left out.)"))


def link_lines(link: Link, proofs: Iterable[Iterable[ProofLine]]) -> Iterator[ProofLine]:
    """The proof of one relation, or of each direction of a step, from those of its goals."""
    if link.notes:
        yield line("Antiderivatives are equal up to a constant, so compare the derivatives.")
    sides = link.statement.args
    for direction, proof in zip((sides, sides[::-1]), proofs, strict=False):
        if link.is_step:
            yield line("Suppose that {}. To show: {}.", *direction)
        yield from indented(proof) if link.is_step else proof


def computation_lines(goal: Goal, trial: Trial) -> Iterator[ProofLine]:
    """The proof of a goal without letters, which one certain trial settled."""
    yield from _solutions(goal, 0)
    if not trial.sides:
        yield line(f"By {trial.arithmetic}, {{}}.", goal.target)
        return
    printed = printed_side(goal.target)
    digits = min(max(15, printed[1].digits + 3), 60) if printed else 15
    left, right = (show(side, digits) for side in trial.sides)
    yield line(f"By {trial.arithmetic}, the left side is {left} and the right side is {right}.")
    if printed:
        yield line("So the decimal is the true value, rounded or truncated.")
    elif any(isinstance(side, acb) for side in trial.sides):
        yield line("The errors are bounded rigorously, and leave no doubt of the relation.")


def _solutions(goal: Goal, solved: int) -> Iterator[ProofLine]:
    neat = gathered if goal.divisors else folded
    if given := [relation(symbol(name), "=", neat(v)) for name, v in goal.solved[solved:]]:
        for divisor in () if solved else goal.divisors:
            yield line("Divide a premise by {}, which algebra shows is not 0.", neat(divisor))
        holes = ", ".join(["{}"] * len(given))
        yield line(f"Put in {holes}. The claim becomes {{}}.", *given, neat(goal.target))


def argument_lines(argument: Argument, solved: int = 0) -> Iterator[ProofLine]:
    """The first so many ``solved`` letters of its goal have been shown already."""
    yield from _solutions(argument.goal, solved)
    match argument.route:
        case Route.SAME_SIDES:
            yield line("The two sides are the same expression.")
        case Route.ALGEBRA:
            yield from _by_cases(argument)
        case Route.MERGED:
            yield from _merged(argument)
        case Route.CLOSED_FORMS:
            yield from _closed_forms(argument)
        case _:
            yield from _induction(argument)


def _by_cases(argument: Argument) -> Iterator[ProofLine]:
    writers = [BranchWriter(branch, argument.goal) for branch in argument.branches]
    if argument.branch_count == 1:
        yield from writers[0].lines()
        return
    yield line(f"There are {argument.branch_count} cases.")
    for count, writer in enumerate(writers, 1):
        yield writer.heading(count)
        yield from indented(writer.lines())
    if left_out := argument.branch_count - len(writers):
        yield line(f"(The prover closed the other cases too. They are left out: {left_out}.)")


def _subgoal(sentence: str, part: Argument, solved: int = 0) -> list[ProofLine]:
    return [line(sentence, folded(part.goal.target)), *indented(argument_lines(part, solved))]


def _merged(argument: Argument) -> Iterator[ProofLine]:
    inside, outside = argument.parts
    operator = next(node.op for node in argument.goal.target.walk() if node.op in _OPERANDS)
    where = "are taken at the same point" if operator == "limit" else "have the same range"
    yield line(f"The {operator}s {where}, so it is enough to compare their {_OPERANDS[operator]}.")
    solved = len(argument.goal.solved)
    for name in sorted(inside.goal.letters - argument.goal.letters):
        yield line("Write {} for the variable.", symbol(name))
    yield from _subgoal("To show: {}.", inside, solved)
    if set(outside.goal.target.args[0].args) != {number(0)}:
        yield from _subgoal("The other terms must cancel: {}.", outside, solved)


def _induction(argument: Argument) -> Iterator[ProofLine]:
    parts = list(argument.parts)
    letter, first = parts[-1].goal.domain[-1].args
    yield line("Use induction on {}, from {}.", letter, relation(letter, "=", folded(first)))
    start = "There the sum is empty, so the start is {}."
    if argument.route is Route.INDUCTION_FROM_ONE_TERM:
        yield from _subgoal("The sum has a term: {}.", parts.pop(0), len(argument.goal.solved))
        start = "At the start it has just one: {}."
    base, *totality, step = parts
    yield from _subgoal(start, base)
    for part in totality:
        yield line(
            "The closed form has a value at each step, as algebra shows {}.", part.goal.target
        )
    yield from _subgoal("At each step the closed form grows by the new term: {}.", step)


def _closed_forms(argument: Argument) -> Iterator[ProofLine]:
    from boarding_sym.verifying.proving.closed_forms import worked_out_sides

    (rest,), goal = argument.parts, argument.goal
    results: list[Node] = []
    with suppress(Unsupported):
        pairs = zip(goal.target.args, worked_out_sides(argument), strict=True)
        operators = {"integral", "sum", "product", "limit", "derivative", "at"}
        results = [relation(side, "=", form) for side, form in pairs if side.ops & operators]
    yield from (line("SymPy gives {}.", result) for result in results)
    if rest.route is Route.SAME_SIDES:
        yield line("SymPy reduces the difference of the sides to 0.")
    else:
        yield line(
            "With SymPy's form of the difference of the sides, the claim is {}.", rest.goal.target
        )
        yield from argument_lines(rest, len(goal.solved))
    yield line(
        "SymPy's result is taken on trust, and agrees with the numbers at the sample points."
    )

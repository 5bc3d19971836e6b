"""An estimate, judged by how its remainder grows near the limit, and by SymPy's limits."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from math import inf, log

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.balls import Evaluator, infinity_sign
from boarding_sym.evaluation.calculus import is_costly, new_evaluator
from boarding_sym.evaluation.values import Effort, NoValue, Undefined, Unsupported
from boarding_sym.tree import Node, call, conjuncts, constant, number, symbol
from boarding_sym.verifying.kinds.estimates import (
    LARGE_LETTERS,
    Approach,
    Estimate,
    approaches,
    estimate_of,
)
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Tensor, entries_of, mapped
from boarding_sym.verifying.kinds.scalars import as_tree, product, quotient, substituted, total
from boarding_sym.verifying.kinds.truth import is_true

FAR, NEAR = (12, 24, 48), (3, 4, 5, 6)  # powers of two; an integral or a long sum stays near
STEP = symbol("#step")
# A wave is sampled at m 2^p + r: even and odd, in each class modulo 3 and 4, and between them.
_PLACES = ((8, 0), (9, 1), (11, 2), (10, 3), (12, 6))
_BETWEEN = (fmpq(37, 100), fmpq(1, 2), fmpq(83, 100))
_STEADY = frozenset("exp log root abs factorial gamma binomial sinh cosh tanh atan max min".split())
_WANTED = {"o": "tends to 0", "O": "stays bounded", "omega": "grows without bound"}


@dataclass(frozen=True)
class Growth:
    holds: bool
    approach: Approach
    found: str = ""  # how the error behaves, where the estimate fails
    wanted: str = ""
    method: str = ""
    is_by_limits: bool = False  # SymPy's limit shows it, and the numbers do not disagree
    is_guess: bool = False  # another limit, or a letter that moves too, may be meant


class Path:
    """The instance as its letters approach the limit, in steps that shrink by powers of two."""

    def __init__(self, instance: Instance, approach: Approach) -> None:
        self._instance, self.approach = instance, approach
        self.evaluator_of = cache(_evaluator_for)  # compiling takes longer than a value does
        self.scope: Scope = {name: self._moving(name) for name in approach.letters}
        survey = instance.survey
        self.has_functions = bool(survey.functions or survey.dependence.arguments)
        self._is_whole = any(
            name in LARGE_LETTERS or name in survey.counts or "whole" in survey.adjectives(name)
            for name in approach.letters
        )

    def _moving(self, name: str) -> Tensor:
        instance, approach = self._instance, self.approach
        rows, columns = instance.size_of(name)
        is_alone = rows * columns == 1 and (len(approach.letters) == 1 or name in LARGE_LETTERS)
        direction = fmpq(1) if is_alone else instance.drawn(name, f"{name} direction")
        if sign := infinity_sign(approach.point):
            return mapped(lambda d: quotient(product((fmpq(sign), d)), STEP), direction)
        start, side = instance.scalar(approach.point, {}), fmpq(-1 if approach.side == "-" else 1)
        return mapped(lambda d: total((start, product((side, d, STEP)))), direction)

    def is_allowed(self) -> bool:
        """False if an assumption, such as x < 0, fails near the limit."""
        instance, near = self._instance, {STEP.name: fmpq(1, 2**24)}
        for condition in instance.survey.premises.conditions:
            if condition.letters & self.scope.keys() and not condition.ops & {"apply", "order"}:
                with suppress(NoValue, Unsupported):
                    (truth,) = substituted([instance.scalar(condition, self.scope)], near)
                    if condition.op != "member" and not is_true(as_tree(truth)):
                        return False
        return True

    def tree(self, node: Node) -> Node:
        entries = entries_of(self._instance.settled(self._instance.value(node, self.scope)))
        sizes = [call("abs", as_tree(entry)) for entry in entries]
        return sizes[0] if len(sizes) == 1 else Node("add", tuple(sizes))

    def steps(self, power: int, has_waves: bool) -> list[fmpq]:
        if not has_waves or power in NEAR:
            return [fmpq(1, 2**power + r) for r in range(1 + has_waves)]
        places = [fmpq(m * 2**power + r) for m, r in _PLACES]
        places += [] if self._is_whole else [places[0] + each for each in _BETWEEN]
        return [1 / place for place in places]


def judged(instance: Instance, link: Node, is_glance: bool) -> Growth:
    """Raises Undefined where the growth is unclear. A glance does not ask SymPy."""
    inner = link.args[0] if link.op == "asymptotic" else link
    estimates = [estimate_of(part) for part in conjuncts(inner)]
    paths = list(_paths(instance, link))
    if not paths:
        raise Unsupported("it has no letter that could tend to a limit")
    failures = []
    for path in _likely(paths, estimates[0], inner):
        try:
            results = [_compared(path, estimate, is_glance) for estimate in estimates]
        except Undefined:
            if len(paths) == 1:
                raise
            continue
        failures += [each for each in results if each and not each.holds]
        if all(each and each.holds for each in results):
            return Growth(
                True, path.approach, is_by_limits=all(r and r.is_by_limits for r in results)
            )
        if all(each is None or each.holds for each in results):
            raise Undefined(f"the growth of the remainder is unclear as {path.approach}")
    if not failures:
        raise Undefined("the remainder could not be evaluated")
    approach, gap = failures[0].approach, estimates[0].gap
    is_open = "order" not in inner.ops and ("remainder" not in inner.ops or len(inner.letters) > 1)
    # ∼ may mean "of the order of", which does not excuse a sequence that swings.
    is_open &= not (inner.letters == {"n"} and _has_waves(paths[0].tree(gap)))
    is_still = gap.letters and instance.survey.premises.reach(gap).isdisjoint(approach.letters)
    return replace(failures[0], is_guess=bool(is_still or (is_open and not approach.is_stated)))


def _paths(instance: Instance, link: Node) -> Iterator[Path]:
    for approach in approaches(link, instance.survey.premises.limits):
        sides = (Path(instance, each) for each in (approach, *approach.mirrored()))
        if path := next((each for each in sides if each.is_allowed()), None):
            yield path


def _likely(paths: list[Path], estimate: Estimate, link: Node) -> list[Path]:
    """Unless a limit is stated, it is one in which the last term is small beside the rest."""
    if len(paths) == 1 or not link.ops & {"order", "remainder"} or estimate.kind not in "Oo":
        return paths
    small = []
    for path in paths:
        with suppress(Undefined):
            gauge = path.tree(estimate.gauge)
            first, *_, last = (max(_logs(path, gauge, p, _has_waves(gauge))) for p in FAR)
            small += [path] * bool(last < first - 0.1)
    return small or paths


def _compared(path: Path, estimate: Estimate, is_glance: bool) -> Growth | None:
    """None if it is unclear, or if the numbers and SymPy disagree."""
    gap, gauge = path.tree(estimate.gap), path.tree(estimate.gauge)
    powers = NEAR if is_costly(gap) or _has_long_sum(gap) else FAR
    has_waves = _has_waves(gap) or _has_waves(gauge)
    highest, lowest = zip(*(_ratios(path, gap, gauge, p, has_waves) for p in powers), strict=True)
    holds = _by_numbers(estimate.kind, highest, lowest, powers, has_waves)
    is_too_small = estimate.kind[1:] == "mega" or (estimate.kind == "Theta" and -inf in lowest)
    ratios = lowest if is_too_small else highest
    shown = ", ".join("0" if r == -inf else f"10^{r / log(10):.1f}" for r in ratios)
    result = Growth(
        bool(holds),
        path.approach,
        f"the error over the stated order runs {shown}",
        "one that " + _WANTED.get(estimate.kind, "keeps its size"),
        "ball arithmetic at points ever closer to the limit",
    )
    limit = None
    is_settled = path.has_functions and (holds is False or abs(highest[-1] - highest[-2]) < 1e-3)
    if (
        not (is_glance or is_settled)
        and powers == FAR
        and not (has_waves and _has_fast_waves(gap, gauge))
    ):
        from boarding_sym.verifying.kinds.growth_limits import limit_of_ratio

        limit = limit_of_ratio(gap, gauge, STEP.name)
    if limit is None:
        return None if holds is None else result
    by_limit = estimate.kind in limit.kinds
    # Slow growth, as of log log n, passes for boundedness, but shows its direction.
    trend = [b - a for a, b in pairwise(highest)]
    is_drifting = min(trend) > 0 if limit.value == inf else limit.value == 0 and max(trend) < 0
    if holds is not None and holds != by_limit and not (holds and is_drifting):
        return None
    method = f"{result.method}, and SymPy's limit"
    return replace(result, holds=by_limit, method=method, is_by_limits=True)


def _ratios(path: Path, gap: Node, gauge: Node, power: int, has_waves: bool) -> tuple[float, float]:
    """The logarithm of gap / gauge at one scale: between their crests, and where it is least."""
    tops, bottoms = (_logs(path, tree, power, has_waves) for tree in (gap, gauge))
    if not max(bottoms).is_finite():
        raise Undefined("the remainder term vanishes")

    def ratio(top: arb, bottom: arb) -> float:
        with ctx.workprec(400):
            return max(-1e300, min(1e300, float(top - bottom))) if top.is_finite() else -inf

    pairs = [pair for pair in zip(tops, bottoms, strict=True) if pair[1].is_finite()]
    return ratio(max(tops), max(bottoms)), min(ratio(*pair) for pair in pairs)


def _evaluator_for(tree: Node) -> Evaluator:
    return new_evaluator("constant" in tree.ops and constant("i") in tree.walk())


def _logs(path: Path, tree: Node, power: int, has_waves: bool) -> list[arb]:
    evaluator, steps = path.evaluator_of(tree), path.steps(power, has_waves)
    return [_log(evaluator, tree, step, power in NEAR) for step in steps]


def _log(evaluator: Evaluator, tree: Node, step: fmpq, is_slow: bool) -> arb:
    for bits in (200,) if is_slow else (900, 5000):
        evaluator.effort = Effort(30)
        try:
            with ctx.workprec(bits):
                size = acb(evaluator.value(tree, {STEP.name: step})).real
        except Undefined:
            raise
        except NoValue:
            continue
        if size > 0 and size.rel_accuracy_bits() > 20:
            with ctx.workprec(400):
                return size.log().mid()
        if size.is_zero() or (bits > 900 and size.abs_upper() < fmpq(1, 2**2500)):
            return arb("-inf")
    raise Undefined("the remainder could not be evaluated")


def _by_numbers(
    kind: str,
    highest: tuple[float, ...],
    lowest: tuple[float, ...],
    powers: tuple[int, ...],
    has_waves: bool,
) -> bool | None:
    if highest[-1] == -inf:
        return kind in ("O", "o")
    falling = [-r for r in lowest]
    above = _is_bounded(highest, powers, has_waves)
    below = False if -inf in lowest[-2:] else _is_bounded(falling, powers, has_waves)
    if kind in ("o", "omega"):
        ratios, is_bounded = (highest, above) if kind == "o" else (tuple(falling), below)
        if is_bounded is False:
            return False
        falls = all(b < a - 0.3 for a, b in pairwise(ratios[-3:]))
        is_level = abs(ratios[-1] - ratios[-2]) < (1e-4 if powers == FAR else 1e-2)
        return True if falls else False if is_level else None
    wanted = {"O": [above], "Omega": [below], "Theta": [above, below]}[kind]
    return False if False in wanted else None if None in wanted else True


def _is_bounded(
    ratios: list[float] | tuple[float, ...], powers: tuple[int, ...], has_waves: bool
) -> bool | None:
    """False only for growth by a steady power, or faster."""
    steps = zip(pairwise(ratios), pairwise(powers), strict=True)
    *_, earlier, later = ((b - a) / ((q - p) * log(2)) for (a, b), (p, q) in steps)
    least = 0.2 if powers == FAR else 0.45
    if earlier > least and later > max(least, 0.9 * earlier):
        return False
    *_, before, last = (b - a for a, b in pairwise(ratios))
    if not has_waves and last > max(0.02, 0.65 * before) and before > 0 and powers == FAR:
        return None  # it creeps up, as log log n does
    slack = (0.2 if powers == FAR else 0.1) * (1 + has_waves)
    return True if ratios[-1] < max(ratios[:-1]) + slack else None


def _waves(tree: Node) -> Iterator[Node]:
    """The parts that may swing or jump as the limit is approached."""
    for node in tree.walk():
        if STEP.name in node.letters:
            is_signed = node.op == "pow" and node.args[0].op == "neg" and not node.args[0].letters
            if is_signed or node.op == "cases" or (node.op == "call" and node.name not in _STEADY):
                yield node


def _has_waves(tree: Node) -> bool:
    return any(_waves(tree))


def _has_fast_waves(*trees: Node) -> bool:
    """False if each is a smooth function of an argument that settles, as sin x near 0 is."""
    for wave in (wave for tree in trees for wave in _waves(tree)):
        if wave.op != "call" or wave.name in ("floor", "ceiling", "sign", "mod"):
            return True
        size = Node("add", (*(call("abs", arg) for arg in wave.args), number(1)))
        evaluator = _evaluator_for(size)
        near, nearer = (_log(evaluator, size, fmpq(1, 2**power), False) for power in FAR[1:])
        if not abs(near - nearer) < 1e-3:
            return True
    return False


def _has_long_sum(tree: Node) -> bool:
    return any(n.op in ("sum", "product") and STEP.name in n.args[3].letters for n in tree.walk())

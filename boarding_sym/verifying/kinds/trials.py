"""A statement under one reading, tried on instance after instance."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import log

from flint import fmpq

from boarding_sym.budget import Budget, spend
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.values import NoValue, Undefined, Unsupported
from boarding_sym.tree import Node, conjuncts, constant, relation
from boarding_sym.verifying.finding import Counterexample
from boarding_sym.verifying.kinds import growth
from boarding_sym.verifying.kinds.conditions import meet_equations
from boarding_sym.verifying.kinds.display import described, shown_value
from boarding_sym.verifying.kinds.draws import PLAINLY_GENERIC, Draws
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Misfit, Tensor, entries_of
from boarding_sym.verifying.kinds.lowering import entry_pairs, new_instance, sides_of
from boarding_sym.verifying.kinds.proportions import proportional_sides
from boarding_sym.verifying.kinds.scalars import (
    FALSE,
    TRUE,
    Scalar,
    as_tree,
    is_zero,
    rebuilt,
    written_size,
)
from boarding_sym.verifying.kinds.shapes import Fitting
from boarding_sym.verifying.refuting.trials import Status, try_statement

SEEDS = 48
ENOUGH, FOR_AN_INEQUALITY, LEAST = 6, 40, 2
WORK = 1_000_000  # after which the least number of instances will do
STEP_WORK = 25
MAX_NODES = 60_000


@dataclass
class Outcome:
    passed: int = 0
    failure: Counterexample | None = None
    link: Node | None = None  # the one that fails
    obstacle: str = "no instance was found that meets the assumptions"
    is_partial: bool = False
    is_void: bool = True  # both sides were zero every time
    is_guess: bool = False  # a failure rests on a guess about what is meant
    notes: dict[str, None] = field(default_factory=dict)

    @property
    def holds(self) -> bool:
        return self.passed >= LEAST and not self.failure


def try_reading(fitting: Fitting, is_glance: bool = False) -> Outcome:
    """Raises Unsupported. A glance tries the least, and describes no counterexample."""
    survey, outcome = fitting.survey, Outcome()
    links = [link for statement in survey.statements for link in conjuncts(statement)]
    is_loose = any(link.name[:1] in ("<", ">", "!") for link in links)
    wanted = LEAST if is_glance and not is_loose else FOR_AN_INEQUALITY if is_loose else ENOUGH
    budget, at_most = Budget(work=WORK), Budget(work=4 * WORK)
    for seed in range(PLAINLY_GENERIC, 16) if is_glance and not is_loose else range(SEEDS):
        instance = new_instance(fitting, Draws(seed))
        try:
            outcome.passed += Attempt(instance, outcome, is_glance).passes(links)
        except (NoValue, Misfit) as error:
            outcome.obstacle = f"no instance gave both sides a value: {error}"
        except RecursionError:
            raise Unsupported("its names are defined by each other") from None
        outcome.notes |= instance.notes
        outcome.is_partial |= instance.is_partial
        spend(STEP_WORK * instance.steps)
        is_enough = outcome.passed >= (LEAST if budget.is_spent else wanted)
        if outcome.failure or is_enough or at_most.is_spent:
            break
    return outcome


class Attempt:
    def __init__(self, instance: Instance, outcome: Outcome, is_glance: bool) -> None:
        self._instance, self._outcome, self._is_glance = instance, outcome, is_glance
        self._method = "exact arithmetic"

    def passes(self, links: list[Node]) -> bool:
        instance = self._instance
        meet_equations(instance)
        moving = {link.args[1].name for link in links if link.op == "asymptotic"}
        for condition in instance.survey.premises.conditions:
            if not condition.letters & moving and not self._is_met(condition):
                return False
        for link in links:
            if not (self._grows_rightly if growth.is_asymptotic(link) else self._holds)(link):
                self._outcome.link = link
                return False
        return True

    def _is_met(self, condition: Node) -> bool:
        instance = self._instance
        if condition.name in ("succ", "succeq") and condition.args[0].op == "symbol":
            return True  # it is built in
        for scope in instance.index_choices(condition, {}):
            if condition.letters & self._statement_indices and self._is_about_indices(condition):
                continue
            if condition.op == "relation":
                truth = self._compare(condition.name, sides_of(instance, condition, scope))
            else:
                truth = self._truth(as_tree(instance.scalar(condition, scope)))
            if not truth:
                return False
        return True

    @property
    def _statement_indices(self) -> frozenset[str]:
        return self._instance.survey.indices

    def _is_about_indices(self, condition: Node) -> bool:
        survey = self._instance.survey
        return "apply" not in condition.ops and bool(survey.free_indices(condition))

    def _scopes(self, link: Node) -> Iterator[Scope]:
        instance = self._instance
        limits = [c for c in instance.survey.premises.conditions if self._is_about_indices(c)]
        for scope in instance.index_choices(Node("and", (link, *limits)), {}):
            if all(instance.value(condition, scope) != FALSE for condition in limits):
                yield scope

    def _holds(self, link: Node) -> bool:
        instance, obstacle, tried = self._instance, Undefined("no index meets the assumptions"), 0
        for scope in self._scopes(link):
            try:
                if link.name == "propto":
                    sides = proportional_sides(instance, link, scope)
                    self._outcome.is_guess |= not instance.survey.chance.densities
                else:
                    sides = sides_of(instance, link, scope)
                if not self._compare("=" if link.name == "propto" else link.name, sides):
                    return self._fail(scope, *map(self._shown, sides))
                tried += 1
                self._outcome.is_void &= all(map(is_zero, entries_of(instance.settled(sides[0]))))
            except Undefined as error:
                obstacle = error
        if not tried:
            raise obstacle
        return True

    def _compare(self, name: str, sides: list[Tensor]) -> bool:
        name = "=" if name in ("define", "approx") else name
        settled = [self._instance.settled(side) for side in sides]
        template = relation(TRUE, name, TRUE)
        return all(self._truth(rebuilt(template, pair)) for pair in entry_pairs(settled))

    def _truth(self, statement: Scalar) -> bool:
        tree = as_tree(statement)
        if tree in (TRUE, FALSE):
            return tree == TRUE
        if written_size(tree) > MAX_NODES:
            raise Unsupported("an instance of it is too large to evaluate")
        evaluator = new_evaluator(constant("i") in tree.walk())
        # With a point, the evaluator does not go on to thousands of digits.
        trial = try_statement(evaluator, tree, {"#": fmpq(0)}, self._is_glance)
        if trial.status is Status.FAILS:
            self._method = trial.detail
        elif not trial.holds:
            raise Undefined(trial.detail)
        return trial.holds

    def _shown(self, value: Tensor) -> str:
        return "" if self._is_glance else shown_value(self._instance.settled(value))

    def _fail(self, scope: Scope, left: str, right: str) -> bool:
        point = {} if self._is_glance else described(self._instance, scope)
        self._outcome.failure = Counterexample(point, left, right, self._method)
        return False

    def _grows_rightly(self, link: Node) -> bool:
        instance, outcome = self._instance, self._outcome
        outcome.is_void = False
        inner = link.args[0] if link.op == "asymptotic" else link
        estimates = [growth.estimate_of(part) for part in conjuncts(inner)]
        paths = [
            growth.Path(instance, a)
            for a in growth.approaches(link, instance.survey.premises.limits)
        ]
        if not paths:
            raise Unsupported("it has no letter that could tend to a limit")
        failures = []
        for path in self._likely(paths, estimates[0], inner):
            try:
                results = [growth.compare_growth(path, estimate) for estimate in estimates]
            except Undefined:
                if len(paths) == 1:
                    raise
                continue
            if all(holds for holds, _ in results):
                outcome.notes[f"{path.approach}; the remainder is compared by its growth"] = None
                return True
            failures += [(path, ratios) for holds, ratios in results if holds is False]
            if not any(holds is False for holds, _ in results):
                raise Undefined(f"the growth of the remainder is unclear as {path.approach}")
        if not failures:
            raise Undefined("the remainder could not be evaluated")
        path, ratios = failures[0]
        outcome.notes[str(path.approach)] = None
        outcome.is_guess |= not path.approach.is_stated and (
            "order" not in inner.ops and ("remainder" not in inner.ops or len(inner.letters) > 1)
        )
        self._method = "ball arithmetic at points ever closer to the limit"
        shown = ", ".join(f"10^{ratio / log(10):.1f}" for ratio in ratios)
        wanted = {"o": "tends to 0", "O": "stays bounded"}.get(estimates[0].kind, "keeps its size")
        return self._fail({}, f"the error over the stated order runs {shown}", f"one that {wanted}")

    @staticmethod
    def _likely(
        paths: list[growth.Path], estimate: growth.Estimate, link: Node
    ) -> list[growth.Path]:
        """Unless a limit is stated, it is one in which the remainder is small."""
        if len(paths) == 1 or not link.ops & {"order", "remainder"}:
            return paths
        small = []
        for path in paths:
            try:
                small += [path] * growth.shrinks(path, estimate)
            except Undefined:
                continue
        return small or paths

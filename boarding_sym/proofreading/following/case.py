"""One line under inquiry: its models under each choice of premises, and its findings."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain

from boarding_sym.evaluation.showing import show
from boarding_sym.evaluation.values import TooLarge
from boarding_sym.proofreading.following.formal import FormalView
from boarding_sym.proofreading.following.noncommutative import are_equal_in_any_ring
from boarding_sym.proofreading.following.premises import Choice, choices
from boarding_sym.proofreading.following.uncancelled import lone_names, stuck_names
from boarding_sym.proofreading.following.views import NoValueAtTheseSizes, ObjectView, actual_views
from boarding_sym.proofreading.question import Answer, Line, Reach
from boarding_sym.reading.printer import to_latex
from boarding_sym.semantics.names import ARITHMETIC
from boarding_sym.semantics.shapes import ORDERS
from boarding_sym.tree import Node, is_bold
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Counterexample, Finding, Verdict
from boarding_sym.verifying.preparing.setting import read_setting
from boarding_sym.verifying.refuting.comparison import FAULTS
from boarding_sym.verifying.refuting.trials import Status, try_statement
from boarding_sym.verifying.steps.models import Model, Probe, Standing, View
from boarding_sym.verifying.steps.rewriting import Rewriter

LOWERING = 14_000  # the work on instances, after which no more premises are tried with them
_ALGEBRA = ARITHMETIC | {"relation", "plusminus", "enclosure"}
TAKEN = {
    Standing.POSITIVE: "the letters are taken to be positive",
    Standing.WHOLE: "the letters that count are taken to be whole numbers",
}


class Case:
    """Builds each model once, and counts the work that they take."""

    def __init__(self, claim: Claim, line: Line) -> None:
        self.claim, self.line, self.tree = claim, line, line.tree
        self.setting = read_setting(claim.assume, claim.define, claim.declare, claim.handbook)
        stated = self.setting.assumptions
        self.stated_equations = tuple(each for each in stated if each.name == "=")
        self.conditions = (*stated, *line.conditions)
        self._models: dict[tuple[Node, tuple[Node, ...], bool], Model | None] = {}
        self._lowering = 0

    @cached_property
    def choices(self) -> list[Choice]:
        return choices(self.tree, self.line.facts)

    def premises(self, used: Sequence[int]) -> tuple[Node, ...]:
        return tuple(self.line.facts[index].tree for index in used)

    def is_at_hand(self, choice: Choice) -> bool:
        """True if it has premises, and all of them stand close by."""
        reaches = [self.line.facts[index].reach for index in choice.used]
        return bool(reaches) and max(reaches) <= Reach.NEAR

    def stuck(self, tree: Node, premises: tuple[Node, ...]) -> frozenset[str]:
        """Returns the names that cannot cancel, and so keep a relation from following."""
        if self.setting.definitions or self.stated_equations:
            return frozenset()
        others = (c.letters for c in self.conditions if c.name not in ORDERS and c.op != "element")
        return stuck_names(tree, premises, frozenset().union(*others))

    def model(self, tree: Node, premises: tuple[Node, ...], is_formal: bool) -> Model | None:
        """None if the view cannot take these formulas, or would see no more than plain algebra."""
        key = (tree, premises, is_formal)
        if key not in self._models:
            allowed = LOWERING * (1 if len(premises) > 1 else 2)
            if not is_formal and tree == self.tree and self._lowering >= allowed:
                return None
            try:
                self._models[key] = self._build(
                    tree, (*self.stated_equations, *premises), is_formal
                )
            except FAULTS as fault:
                self._models[key] = None
                self._lowering += LOWERING * isinstance(fault, TooLarge)
        return self._models[key]

    @property
    def spent(self) -> int:
        """The work on all its models, in steps of the evaluator. Unlike time, it repeats."""
        return self._lowering + sum(model.spent for model in self._models.values() if model)

    def _build(self, tree: Node, premises: tuple[Node, ...], is_formal: bool) -> Model | None:
        if not is_formal and self.is_algebra(tree, *premises):
            return None
        rewriter = Rewriter(tree, premises, self.setting.definitions)
        trees = (rewriter.rewritten(tree), *rewriter.equations)
        if is_formal:
            return Model(tree, rewriter, self.conditions, FormalView(trees))
        views = actual_views(trees, self.conditions, self.claim.declare, int(tree != self.tree))
        return self._likeliest(tree, rewriter, views)

    def _likeliest(self, tree: Node, rewriter: Rewriter, views: Iterator[View]) -> Model:
        """Returns the model of the first view in which a relation holds, or else of the first.

        If it holds at one size and fails at another, the model is that of the failure.
        """

        def model_in(view: View) -> Model:
            try:
                return Model(tree, rewriter, self.conditions, view)
            finally:
                self._lowering += view.spent

        view = next(views)
        try:
            best = model_in(view)
        except NoValueAtTheseSizes:
            assert isinstance(view, ObjectView)
            best = model_in(view.with_tall_matrices())
        with suppress(*FAULTS):
            if best.is_costly and best.first is None:
                self._lowering += best.spent  # its integrals will not converge next time either
                if best.spent > LOWERING:
                    return best
            best = next(filter(Model.looks_true, chain([best], map(model_in, views))), best)
            if isinstance(best.view, ObjectView) and best.looks_true():
                others = map(model_in, best.view.at_other_sizes())
                return next((each for each in others if each.first and not each.looks_true()), best)
        return best

    def is_algebra(self, *trees: Node) -> bool:
        """True if plain algebra is all there is to these formulas."""
        bodies = [definition.body for definition in self.setting.definitions.values()]
        is_plain = all(tree.ops <= _ALGEBRA for tree in (*trees, *bodies))
        has_rates = any(name.startswith((r"\dot", r"\ddot")) for t in trees for name in t.letters)
        return is_plain and not has_rates and self.commutes(*trees)

    def commutes(self, *trees: Node) -> bool:
        """True unless the notation or a declaration shows that the order of factors matters."""
        letters = frozenset().union(*(tree.letters for tree in trees))
        shaped = {n for c in self.conditions if "space" in c.ops for n in c.args[0].letters}
        said = (entry.partition(":") for entry in self.claim.declare)
        shaped |= {n.strip() for ns, _, role in said if "matri" in role for n in ns.split(",")}
        is_shown = any("transpose" in tree.ops or "matrix" in tree.ops for tree in trees)
        return not is_shown and sum(is_bold(name) or name in shaped for name in letters) < 2

    def models(self, tree: Node, premises: tuple[Node, ...]) -> Iterator[Model]:
        """Yields the model in plain algebra and then that on instances, where they exist."""
        return filter(None, (self.model(tree, premises, formal) for formal in (True, False)))

    def holding(
        self, tree: Node, premises: tuple[Node, ...], thorough: bool = True
    ) -> tuple[Model, Standing] | None:
        """Returns the model in which a relation follows. Plain algebra is quick, so it is first."""
        if self.stuck(tree, premises):
            return None
        formal = self.model(tree, premises, True)
        is_hopeless = formal and formal.equations and formal.has_a_lone_letter  # and slow to solve
        standing = _glance(None if is_hopeless else formal, bool(premises))
        if formal and standing.holds:
            sides = formal.rewriter.rewritten(tree).args
            if self.commutes(tree, *premises) or are_equal_in_any_ring(*sides):
                return formal, standing
        is_promising = thorough and len(lone_names(tree, premises)) < 2
        actual = self.model(tree, premises, False) if is_promising or standing.holds else None
        standing = _glance(actual, bool(premises))
        return (actual, standing) if actual and standing.holds else None

    def fewest(self, tree: Node, used: tuple[int, ...], thorough: bool) -> tuple[int, ...]:
        """Returns those of the premises from which a relation follows that it needs."""
        for spare in used[::-1]:
            fewer = tuple(index for index in used if index != spare)
            if self.holding(tree, self.premises(fewer), thorough):
                used = fewer
        return used

    def built(self, choice: Choice) -> list[Model]:
        """The line's models under a choice that cost nothing more to build."""
        keys = ((self.tree, self.premises(choice.used), formal) for formal in (True, False))
        return [model for key in keys if (model := self._models.get(key))]

    def finding(self, verdict: Verdict, reason: str) -> Finding:
        return Finding(self.claim.formula, verdict, reason)

    def skipped(self, reason: str, used: tuple[int, ...] = ()) -> Answer:
        return Answer(self.finding(Verdict.SKIPPED, reason), used=used)

    def supported(self, model: Model, standing: Standing, reason: str) -> Finding:
        notes = (*model.view.notes, *filter(None, [TAKEN.get(standing)]))
        finding = self.finding(Verdict.SUPPORTED, reason)
        return replace(finding, notes=notes, assumptions=self.assumptions)

    @property
    def assumptions(self) -> tuple[str, ...]:
        own = (each for each in self.line.conditions if each.letters & self.tree.letters)
        return (*self.claim.assumptions, *map(to_latex, own))

    def refutation(self, model: Model, reason: str, probe: Probe | None = None) -> Finding | None:
        """None unless the failure is certain, or a second method agrees on it."""
        if (probe := probe or model.first) is None:
            return None
        trial = try_statement(model.evaluator, probe.relation, probe.point)
        if trial.status is not Status.FAILS:
            return None
        left, right = (show(side, 12) for side in trial.sides or probe.sides)
        point = {name: show(value, 12) for name, value in model.described(probe).items()}
        point |= model.view.drawn(probe.relation)
        return replace(
            self.finding(Verdict.REFUTED, reason),
            counterexample=Counterexample(point, left, right, trial.detail),
            assumptions=self.assumptions,
            notes=model.view.notes,
        )


def _glance(model: Model | None, has_premises: bool) -> Standing:
    """Returns the standing of a line that holds at its first point, and UNKNOWN for another."""
    if model is None or not model.looks_true():
        return Standing.UNKNOWN
    return Standing.UNKNOWN if has_premises and model.is_wiped_out else model.standing()

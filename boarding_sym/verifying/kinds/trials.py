"""A statement under one reading, tried on instance after instance."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from boarding_sym.budget import Budget, OutOfWork, ceiling, spend
from boarding_sym.evaluation.values import NoValue, TooLarge, Undefined, Unsupported
from boarding_sym.tree import PLAIN_RELATIONS, Node, conjuncts
from boarding_sym.verifying.finding import Counterexample
from boarding_sym.verifying.kinds import growth
from boarding_sym.verifying.kinds.conditions import is_local, meet_equations
from boarding_sym.verifying.kinds.constraints import Constraints, Unsatisfiable
from boarding_sym.verifying.kinds.display import described, shown_value
from boarding_sym.verifying.kinds.draws import Draws, Trait
from boarding_sym.verifying.kinds.estimates import is_asymptotic
from boarding_sym.verifying.kinds.gate import Gate, Unchecked, Unmet, written
from boarding_sym.verifying.kinds.hypotheses import is_about_indices
from boarding_sym.verifying.kinds.index_sets import is_about_sets
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Misfit, Tensor, entries_of
from boarding_sym.verifying.kinds.lowering import compared, new_instance, sides_of
from boarding_sym.verifying.kinds.proportions import proportional_sides
from boarding_sym.verifying.kinds.scalars import FALSE, as_tree, is_zero
from boarding_sym.verifying.kinds.schedule import GENERIC_INSTANCES, Slot, schedule
from boarding_sym.verifying.kinds.shapes import Fitting
from boarding_sym.verifying.kinds.truth import OneSideDiverges, Tied, trial_of
from boarding_sym.verifying.refuting.trials import Status

LEAST, FEW_SEEDS = 2, 3
WORK = 2_000_000  # after which the least number of instances will do
STEP_WORK, INSTANCE_WORK = 10, 500
FRUITLESS_SLOTS = GENERIC_INSTANCES + 6  # after so many with no instance, none is expected
NO_INSTANCE = "no instance was found that meets the assumptions"
_TAYLOR = "a function is shown by its Taylor polynomial, which meets its equation at the point"


@dataclass
class Outcome:
    passed: int = 0
    failure: Counterexample | None = None
    link: Node | None = None  # the one that fails
    obstacle: str = NO_INSTANCE
    doubt: str = ""  # why the instances that passed do not support the claim
    is_partial: bool = False
    is_void: bool = True  # both sides were zero every time
    is_attained: bool = False  # both sides were equal once, and not zero
    is_guess: bool = False  # a failure rests on a guess about what is meant
    is_by_limits: bool = True  # every link is an estimate that SymPy's limits bear out
    notes: dict[str, None] = field(default_factory=dict)
    guesses: dict[str, None] = field(default_factory=dict)  # on which the passes rest

    @property
    def holds(self) -> bool:
        return self.passed >= LEAST and not (self.failure or self.doubt)


def try_reading(fitting: Fitting, is_glance: bool = False) -> Outcome:
    """Raises Unsupported. A glance tries the least, and describes no counterexample."""
    constraints, outcome = Constraints(fitting), Outcome()
    about_functions = [each for each in constraints.hypotheses if each.variables]
    is_taylor = is_local(fitting.survey, constraints.hypotheses)
    if not (is_taylor and is_glance):
        # Where Taylor polynomials will do, a few solutions that hold everywhere are enough.
        _Trials(fitting, constraints, outcome, is_glance).run(FEW_SEEDS if is_taylor else None)
    if outcome.failure or not about_functions or (outcome.passed >= LEAST and not is_taylor):
        return outcome
    # What follows from a hypothesis at one point follows from it at all. The converse is false.
    _Trials(fitting, constraints, outcome, is_glance, at_one_point=True).run()
    if outcome.failure and is_taylor:
        outcome.notes[_TAYLOR] = None
    elif outcome.failure:
        texts = " and ".join(written(each.statement) for each in about_functions)
        outcome.failure, outcome.doubt = None, f"no function was found with {texts} everywhere"
    return outcome


class _Trials:
    def __init__(
        self,
        fitting: Fitting,
        constraints: Constraints,
        outcome: Outcome,
        is_glance: bool,
        at_one_point: bool = False,
    ) -> None:
        self._fitting, self._constraints, self._outcome = fitting, constraints, outcome
        self._is_glance, self._at_one_point = is_glance, at_one_point
        self._gate = Gate(fitting.survey, at_one_point)
        self._links = [link for each in fitting.survey.statements for link in conjuncts(each)]

    def run(self, most: int | None = None) -> None:
        outcome, before = self._outcome, self._outcome.passed
        slots = schedule(self._fitting, self._constraints, self._is_glance, self._at_one_point)
        budget, at_most = Budget(work=WORK), Budget(work=2 * WORK)
        for place, slot in enumerate(islice(slots, most)):
            for seed in slot.seeds[:most]:
                if at_most.is_spent or (budget.is_spent and outcome.passed >= LEAST):
                    return
                if self._is_tried(slot, seed):
                    break
            is_fruitless = place >= FRUITLESS_SLOTS and outcome.passed == before
            if outcome.failure or is_fruitless:
                return

    def _is_tried(self, slot: Slot, seed: int) -> bool:
        """False if the seed gives no instance on which the claim can be judged."""
        outcome = self._outcome
        instance = new_instance(self._fitting, Draws(seed, slot.traits), self._constraints)
        try:
            with ceiling(work=WORK // 2 if slot.traits else 2 * WORK):
                self._attempt(instance)
        except OutOfWork:
            outcome.obstacle = "an instance of it takes too much work"
        except (Unmet, Unsatisfiable):
            return False
        except Unchecked as error:
            outcome.doubt = f"it fails on an instance, but {error} could not be checked there"
        except (OneSideDiverges, Tied) as error:
            outcome.doubt = f"on an instance {_DOUBTS[type(error)]}"
            return False
        except (NoValue, Misfit) as error:
            outcome.obstacle = f"no instance gave both sides a value: {error}"
            return False
        except RecursionError:
            raise Unsupported("its names are defined by each other") from None
        except Unsupported as error:
            # A special instance may be too large, or beyond the evaluator.
            if not slot.traits or not (outcome.passed or isinstance(error, TooLarge)):
                raise
        finally:
            outcome.notes |= instance.notes
            outcome.is_partial |= instance.is_partial
            spend(INSTANCE_WORK + STEP_WORK * instance.steps)
        return True

    def _attempt(self, instance: Instance) -> None:
        outcome = self._outcome
        meet_equations(instance, self._constraints.equations, self._at_one_point)
        self._gate.screen(instance)
        for link in self._links:
            attempt = _Attempt(instance, outcome, self._is_glance)
            if failure := attempt.failure(link):
                if not self._is_glance:
                    self._gate.admit(instance, attempt.scope)
                outcome.failure, outcome.link = failure, link
                return
        outcome.passed += 1
        outcome.guesses |= instance.guesses


_DOUBTS = {
    OneSideDiverges: "one side seems to diverge",
    Tied: "the sides may be equal",
}


class _Attempt:
    """One link on one instance. ``scope`` has the indices at which it fails."""

    def __init__(self, instance: Instance, outcome: Outcome, is_glance: bool) -> None:
        self._instance, self._outcome, self._is_glance = instance, outcome, is_glance
        self.scope: Scope = {}

    def failure(self, link: Node) -> Counterexample | None:
        if is_asymptotic(link):
            return self._wrong_growth(link)
        self._outcome.is_by_limits = False
        obstacle, tried = Undefined("no index meets the assumptions"), 0
        for scope in self._scopes(link):
            self.scope = scope
            try:
                if failure := self._failure_in_scope(link):
                    return failure
                tried += 1
            except (OneSideDiverges, Tied):
                raise
            except Undefined as error:
                obstacle = error
        if not tried:
            raise obstacle
        return None

    def _scopes(self, link: Node) -> Iterator[Scope]:
        instance, survey = self._instance, self._instance.survey
        limits = [c for c in survey.premises.conditions if is_about_indices(survey, c)]
        for scope in instance.index_choices(Node("and", (link, *limits)), {}):
            if all(instance.value(condition, scope) != FALSE for condition in limits):
                yield scope

    def _failure_in_scope(self, link: Node) -> Counterexample | None:
        instance, outcome = self._instance, self._outcome
        sides: list[Tensor] = []
        if link.name == "propto":
            sides = proportional_sides(instance, link, self.scope)
            outcome.is_guess |= not instance.survey.chance.densities
        elif link.name in PLAIN_RELATIONS and not is_about_sets(instance, link):
            sides = sides_of(instance, link, self.scope)
        sides = [instance.settled(side) for side in sides]
        if sides:
            truth = compared("=" if link.name == "propto" else link.name, sides)
        else:
            (truth,) = instance.functions.settled([instance.scalar(link, self.scope)])
        trial = trial_of(as_tree(truth), self._is_glance)
        if trial.holds:
            outcome.is_void &= bool(sides) and all(map(is_zero, entries_of(sides[0])))
            are_equal = bool(sides) and (sides[0] == sides[1] or trial.status is Status.HOLDS)
            outcome.is_attained |= are_equal and not all(map(is_zero, entries_of(sides[0])))
            return None
        texts = ["" if self._is_glance else shown_value(side) for side in sides]
        left, right = texts or ("false", "true")
        return self._counterexample(left, right, trial.detail)

    def _counterexample(self, left: str, right: str, method: str) -> Counterexample:
        point = {} if self._is_glance else described(self._instance, self.scope)
        return Counterexample(point, left, right, method)

    def _wrong_growth(self, link: Node) -> Counterexample | None:
        outcome = self._outcome
        # SymPy's limits are slow, and one generic instance tells what they have to say.
        is_known = bool(outcome.passed) and Trait.TRANSCENDENTAL not in self._instance.draws.traits
        result = growth.judged(
            self._instance, link, self._is_glance or (is_known and outcome.passed >= LEAST)
        )
        outcome.is_void = False
        outcome.is_by_limits &= result.is_by_limits or outcome.passed >= LEAST
        if result.holds:
            outcome.notes[f"{result.approach}; the remainder is compared by its growth"] = None
            return None
        outcome.notes[str(result.approach)] = None
        outcome.is_guess |= result.is_guess
        return self._counterexample(result.found, result.wanted, result.method)

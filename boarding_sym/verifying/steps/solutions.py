"""Differential equations and recurrences among the premises, with their starting values."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from boarding_sym.tree import Node, number, relation, subtract
from boarding_sym.verifying.claim import Claim, Definition
from boarding_sym.verifying.explaining.formulas import line
from boarding_sym.verifying.finding import Finding, ProofLine, Verdict
from boarding_sym.verifying.kinds.calculus import coefficients
from boarding_sym.verifying.kinds.names import is_array, is_marked
from boarding_sym.verifying.kinds.scalars import as_tree
from boarding_sym.verifying.steps.derivatives import is_an_identity, order_of
from boarding_sym.verifying.steps.step import Step

Decide = Callable[[Claim], Finding]
_SMOOTH = frozenset("exp log sin cos sinh cosh tanh atan".split())
_HIGHEST = Node("symbol", (), "#highest")


@dataclass(frozen=True)
class InitialValueProblem:
    """One equation for one function or sequence, and all the other equations about it."""

    name: str
    variable: Node
    equation: Node
    starts: tuple[Node, ...]

    @property
    def is_recurrence(self) -> bool:
        return "derivative" not in self.equation.ops

    def uses(self, tree: Node) -> list[Node]:
        return [node for node in tree.walk() if node.op == "apply" and node.name == self.name]

    @property
    def shifts(self) -> list[int]:
        """The c of each a_{n+c} of a recurrence; empty if an index has another form."""
        found = [coefficients(use.args[0], self.variable.name) for use in self.uses(self.equation)]
        texts = [str(terms[0]) if terms and terms[1:] == [1] else "" for terms in found]
        are_whole = all(text.lstrip("-").isdigit() for text in texts)
        return sorted(map(int, texts)) if are_whole else []

    @property
    def order(self) -> int:
        if not self.is_recurrence:
            return order_of(self.equation)
        return self.shifts[-1] - self.shifts[0] if self.shifts else 0

    @property
    def first_index(self) -> int | None:
        """Of a recurrence whose starting values are consecutive entries, and just enough."""
        uses = {use.args[0] for start in self.starts for use in self.uses(start)}
        indices = sorted(int(index.name) for index in uses if index.name.isdigit())
        is_run = indices and indices == list(range(indices[0], indices[0] + self.order))
        return indices[0] if is_run and len(indices) == len(uses) == len(self.starts) else None


def initial_value_problems(step: Step) -> list[InitialValueProblem]:
    """One for each unknown that has a differential equation or a recurrence to itself."""
    found = []
    for name in sorted({use.name for use in step.unknown_uses if len(use.args) == 1}):
        about = [e for e in step.hypotheses if e.name == "=" and _arguments(e, name)]
        general = [e for e in about if _runs(e, name)]
        if len(general) > 1:  # y(a) = 1 is a starting value
            general = [e for e in general if is_an_identity(e, *_runs(e, name))]
        if len(general) == 1:
            (variable,) = _runs(general[0], name)
            starts = tuple(each for each in about if each is not general[0])
            problem = InitialValueProblem(name, variable, general[0], starts)
            is_general = starts or problem.is_recurrence or is_an_identity(general[0], variable)
            found += [problem] * bool(problem.order and is_general)
    return found


def _arguments(tree: Node, name: str) -> set[Node]:
    return {node.args[0] for node in tree.walk() if node.op == "apply" and node.name == name}


def _runs(equation: Node, name: str) -> set[Node]:
    """The one letter through which the equation runs, as the t of y'(t); else nothing."""
    arguments = _arguments(equation, name)
    letters = {node for each in arguments for node in each.walk() if node.op == "symbol"}
    counts = {each.name for each in letters} <= set("kmn") and "derivative" not in equation.ops
    is_at_the_letter = is_array(name) or arguments == letters or counts
    is_free = "at" not in equation.ops and not any(is_marked(each.name) for each in letters)
    return letters if len(letters) == 1 and is_at_the_letter and is_free else set()


def claimed_solution(step: Step, problem: InitialValueProblem) -> Definition | None:
    """The formula that a claim such as y(t) = cos t gives the unknown."""
    if step.statement.name != "=":
        return None
    for head, body in (step.statement.args, step.statement.args[::-1]):
        is_general = head.name == problem.name and [arg.op for arg in head.args] == ["symbol"]
        if is_general and not problem.uses(body):
            return Definition(head.name, body, (head.args[0].name,))
    return None


def substitution(
    step: Step, problem: InitialValueProblem, solution: Definition, decide: Decide
) -> Finding:
    """The finding on the claim that the solution meets the equation and its starting values."""
    parts = (problem.equation, *problem.starts)
    solved = step.defining(solution, parts)
    checked = Node("and", parts)
    if problem.is_recurrence:
        lowest = number((problem.first_index or 0) - problem.shifts[0])
        bounds = (
            Node("member", (problem.variable,), "Z"),
            relation(problem.variable, ">=", lowest),
        )
        # What is assumed of the index says where the claim is made, and induction needs all.
        assume = [c for c in step.assumptions if problem.variable.name not in c.letters]
        solved = replace(solved, claim=replace(solved.claim, assume=(*assume, *bounds)))
    return decide(replace(solved.as_claim(), tree=checked, repair=False))


def is_unique(step: Step, problem: InitialValueProblem, decide: Decide) -> bool:
    """True if the highest term can be solved for, smoothly, and each lower one has its start."""
    if problem.is_recurrence:
        top = max(problem.uses(problem.equation), key=lambda use: _shift(use, problem))
        has_starts = problem.first_index is not None and _runs_forwards(step, problem, decide)
    else:
        nodes = problem.equation.walk()
        top = max((n for n in nodes if n.op == "derivative"), key=order_of)
        has_starts = _starts_every_derivative(problem) and is_smooth(problem)
    gap = subtract(*problem.equation.args).rewrite(lambda node: _HIGHEST if node == top else node)
    terms = coefficients(gap, _HIGHEST.name)
    if not (has_starts and terms and len(terms) == 2) or problem.uses(as_tree(terms[1])):
        return False
    slope = as_tree(terms[1])
    if problem.variable.name in slope.letters and not problem.is_recurrence:
        return False  # it may vanish between the start and the point of the claim
    if not slope.letters:
        return True
    rest = replace(step, hypotheses=tuple(h for h in step.hypotheses if not problem.uses(h)))
    whole = (Node("member", (problem.variable,), "N"),) * problem.is_recurrence
    lemma = relation(slope, "!=", number(0))
    claim = rest.as_claim()
    assume = (*(c for c in step.assumptions if problem.variable.name not in c.letters), *whole)
    claim = replace(claim, tree=lemma, assume=(*assume, *rest.hypotheses), repair=False)
    return decide(claim).verdict is Verdict.PROVED


def _runs_forwards(step: Step, problem: InitialValueProblem, decide: Decide) -> bool:
    """False if the claim is also made before the start, where induction does not reach."""
    index = problem.variable
    bounds = [c for c in step.assumptions if c.op == "relation" and c.letters == {index.name}]
    if not bounds:
        return True
    lemma = relation(index, ">=", number(problem.first_index or 0))
    assume = (*bounds, Node("member", (index,), "N"))
    return decide(replace(step.claim, tree=lemma, assume=assume, repair=False)).holds


def _shift(use: Node, problem: InitialValueProblem) -> int:
    return int(str((coefficients(use.args[0], problem.variable.name) or [0])[0]))


def _starts_every_derivative(problem: InitialValueProblem) -> bool:
    """True for y(a) = ..., y'(a) = ... up to the order of the equation, at one a."""
    heads = [start.args[0] for start in problem.starts if not problem.uses(start.args[1])]
    points = {head.args[-1] for head in heads if head.op in ("apply", "at")}
    are_plain = all(head.op == "apply" or head.args[0].op == "derivative" for head in heads)
    orders = sorted(map(order_of, heads))
    return are_plain and len(points) == 1 and orders == list(range(problem.order))


def is_smooth(problem: InitialValueProblem) -> bool:
    """True unless the unknown function stands under a root or a corner, where solutions part."""
    for node in () if problem.is_recurrence else problem.equation.walk():
        is_safe = node.op in ("relation", "add", "neg", "mul", "div", "derivative", "apply")
        is_safe |= node.op == "call" and node.name in _SMOOTH
        is_safe |= node.op == "pow" and (node.args[1].name.isdigit() or node.args[0].name == "e")
        if not is_safe and any(map(problem.uses, node.args)):
            return False
    return True


def uniqueness_line(problem: InitialValueProblem) -> ProofLine:
    if problem.is_recurrence:
        return line("By induction on {}, the recurrence has no other solution.", problem.variable)
    return line(
        "By the theorem of Picard and Lindelöf, {} has no other solution.", problem.equation
    )

"""Proofs about objects. They share no step with the trials on instances, which come first."""

from contextlib import suppress
from fractions import Fraction

from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import PLAIN_RELATIONS, Node, number, relation, symbol
from boarding_sym.verifying.explaining.arguments import argument_lines
from boarding_sym.verifying.explaining.formulas import line
from boarding_sym.verifying.finding import ProofLine
from boarding_sym.verifying.kinds.dimensions import as_written
from boarding_sym.verifying.kinds.draws import Draws
from boarding_sym.verifying.kinds.linear_algebra import Misfit
from boarding_sym.verifying.kinds.lowering import entry_pairs, new_instance, sides_of
from boarding_sym.verifying.kinds.normal_form import NormalForm, OutOfReach, Polynomial
from boarding_sym.verifying.kinds.scalars import as_tree
from boarding_sym.verifying.kinds.shapes import Fitting
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.proving.algebra import algebraic_argument
from boarding_sym.verifying.proving.prover import DEAD_ENDS, HURRIED_WORK

Proof = tuple[str, list[ProofLine]]  # a reason, and the lines of the argument
_BEYOND = frozenset("order remainder plusminus truncated antiderivative asymptotic".split())
_EXPANDING = "Put in the definitions and multiply out, taking constants out of sums and means."
_ARITHMETIC = frozenset("number symbol constant add neg mul div pow call relation".split())


def proof_of(fitting: Fitting, link: Node, explain: bool) -> Proof | None:
    is_relation = link.op == "relation" and link.name in PLAIN_RELATIONS - {"approx"}
    if not is_relation or link.ops & _BEYOND or fitting.strain:
        return None
    for route in () if fitting.choices.get("#side by side") else (_by_normal_form, _by_entries):
        with suppress(OutOfReach, Misfit, Unsupported, NoValue):
            if proof := route(fitting, link, explain):
                return proof
    return None


def _by_normal_form(fitting: Fitting, link: Node, explain: bool) -> Proof | None:
    """Equal normal forms, or for numbers a proof by algebra in their sums and means."""
    form = NormalForm(fitting.copy())
    left, right = map(form.of, link.args)
    plain = _PlainTrees(form)
    if left == right and link.name in ("=", "<=", ">="):
        lines = [line(_EXPANDING), line("Both sides become {}.", _written(left))] if explain else []
        return "both sides have one normal form", lines
    if fitting.survey.has_complex_names:
        return None
    target = link.with_args(plain.of(left), plain.of(right))
    domain = []
    for condition in fitting.survey.premises.conditions:
        if condition.op == "relation" and condition.name in PLAIN_RELATIONS - {"approx"}:
            with suppress(OutOfReach, Misfit):
                domain.append(condition.with_args(*(plain.of(form.of(s)) for s in condition.args)))
    argued = _by_algebra(Goal(target, ()).assuming(*domain), explain)
    if argued is None:
        return None
    return "by algebra on its normal form", [line(_EXPANDING), *argued] * explain


def _by_entries(fitting: Fitting, link: Node, explain: bool) -> Proof | None:
    """Where every size is a stated number, each entry is a claim about plain numbers."""
    survey = fitting.survey
    names = [name for name in survey.symbols if name not in survey.premises.definitions]
    sizes = (fitting.root(axis) for name in names for axis in fitting.of_name(name) or ("",))
    has_structure = any(survey.adjectives(n) - {"real", "positive", "nonnegative"} for n in names)
    is_open = survey.arrays or survey.functions or survey.dependence.arguments or survey.counts
    if is_open or has_structure or survey.chance.random or survey.is_complex or link.name != "=":
        return None
    if not all(isinstance(size, Node) and size.op == "number" for size in sizes):
        return None
    draws = Draws(0)
    draws.is_open = True
    instance, lines = new_instance(fitting, draws), [line("Write out both sides entry by entry.")]
    for pair in entry_pairs(sides_of(instance, link, {})):
        target = relation(as_tree(pair[0]), "=", as_tree(pair[1]))
        is_plain = target.ops <= _ARITHMETIC and not (instance.is_partial or instance.notes)
        found = _by_algebra(Goal(target, ()), explain) if is_plain else None
        if found is None:
            return None
        lines += found
    return "entry by entry, by algebra", lines * explain


def _by_algebra(goal: Goal, explain: bool) -> list[ProofLine] | None:
    with suppress(*DEAD_ENDS):
        if argument := algebraic_argument(goal, work=HURRIED_WORK):
            return list(argument_lines(argument)) if explain else []
    return None


class _PlainTrees:
    """Normal forms of numbers as plain formulas, in which each mean or sum is one letter."""

    def __init__(self, form: NormalForm) -> None:
        self._form = form
        self._letters: dict[Node, Node] = {}

    def of(self, polynomial: Polynomial) -> Node:
        if any(word for _, word in polynomial):
            raise OutOfReach
        return _sum_of(
            [
                (c, [(self._atom(atom), n) for atom, n in sorted(powers, key=repr)])
                for (powers, _), c in polynomial.items()
            ]
        )

    def _atom(self, atom: Node) -> Node:
        form = self._form
        if atom.op in ("symbol", "constant"):
            return atom
        if atom.op in ("pow", "call") and all(map(form.is_number, atom.args)):
            return atom.with_args(*(self.of(form.of(arg)) for arg in atom.args))
        if (expanded := form.of(atom)) != {(frozenset({(atom, 1)}), ()): 1}:
            return self.of(expanded)  # a divisor is kept as it was written
        if atom not in self._letters:
            name = "{" + to_latex(_readable(atom)) + "}"
            while symbol(name) in self._letters.values():
                name += "'"
            self._letters[atom] = symbol(name)
        return self._letters[atom]


def _sum_of(terms: list[tuple[Fraction, list[tuple[Node, int]]]]) -> Node:
    def power(base: Node, exponent: int) -> Node:
        return base if exponent == 1 else Node("pow", (base, number(exponent)))

    products = (Node("mul", (number(c), *(power(*f) for f in fs), number(1))) for c, fs in terms)
    return Node("add", (*products, number(0), number(0)))


def _written(polynomial: Polynomial) -> Node:
    terms = [
        (c, [*sorted(powers, key=repr), *((factor, 1) for factor in word)])
        for (powers, word), c in polynomial.items()
    ]
    return _readable(_sum_of(terms))


def _readable(tree: Node) -> Node:
    def plain(node: Node) -> Node:
        if node.op == "symbol" and node.name.startswith("#index"):
            return symbol("ijklmn"[int(node.name[6:]) % 6])
        if node.op == "pow" and node.args[1] == number(1):
            return node.args[0]
        if node.op == "mul" and len(node.args) < 2:
            return node.args[0] if node.args else number(1)
        return as_written(node)

    return tree.rewrite(plain)

"""Exact forms of the ends of a region. SymPy proposes them, and the certified ends decide.

SymPy may square, take any branch or assume what it likes: a form that is not the end is not shown.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

import sympy
from flint import acb, arb, ctx, fmpq, fmpq_poly
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.regions.sites import Cut
from boarding_sym.evaluation.singularities import phases_of
from boarding_sym.evaluation.symbolic import from_sympy, to_sympy
from boarding_sym.evaluation.sympy_budget import SympyBudget
from boarding_sym.evaluation.values import NoValue, Point, Unsupported, Value
from boarding_sym.reading.formula import ReadError, read_formula
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, constant, number, subtract, symbol
from boarding_sym.verifying.proving.prover import DEAD_ENDS
from boarding_sym.verifying.regions.inequality import Inequality, is_exactly

CHECKED_BITS = 350  # over 100 digits
LARGEST_FORM = 120  # nodes
_SOLVING_WORK, _TIDYING_WORK = 2_000_000, 600_000
_MOST_EQUATIONS = 12
_LARGEST_EXPONENT = 12


def size_of(tree: Node) -> int:
    return sum(1 for _ in tree.walk())


def value_of(form: Node, point: Point) -> Value | None:
    with suppress(NoValue, Unsupported), ctx.workprec(3 * CHECKED_BITS):
        return new_evaluator().value(form, point) if form.letters <= point.keys() else None
    return None


def is_value_of(form: Node, point: Point, cut: Cut) -> bool:
    """Whether the form has a real value that agrees with the cut to ``CHECKED_BITS``."""
    if (value := value_of(form, point)) is None:
        return False
    with suppress(NoValue), ctx.workprec(3 * CHECKED_BITS):
        if acb(value).overlaps(acb(cut.value(30))):
            end = acb(cut.value(CHECKED_BITS + 10))
            return (value - end).abs_upper() * 2**CHECKED_BITS <= (end.abs_lower() or arb(1))
    return False


def equations_of(cut: Cut, letter: str) -> list[Node]:
    """The expressions that were found to vanish there, the shortest first."""
    vanishing = (node for node, sign in cut.signs.items() if sign == 0 and letter in node.letters)
    return sorted(vanishing, key=size_of)


class FormFinder:
    """``positive`` names the letters that SymPy may take to be so."""

    def __init__(self, inequality: Inequality, positive: frozenset[str] = frozenset()) -> None:
        self._inequality = inequality
        self._symbols = {
            name: sympy.Symbol(name, positive=name in positive or None)
            for name in inequality.condition.letters
        }
        self._roots: dict[Node, list[Node]] = {}
        self.forms: list[Node] = []  # those that were the value of some end

    def form_of(self, cut: Cut, point: Point) -> Node | None:
        for form in self.forms:
            if is_value_of(form, point, cut):
                return form
        equations = equations_of(cut, self._inequality.letter)[:3]
        if cut.polynomial and not point:
            equations.insert(0, self._written(cut.polynomial))
        for equation in equations:
            if cut.form and self._always_solves(cut.form, equation):
                self.forms.append(cut.form)
                return cut.form
            for root in self._proposed(equation, cut, point):
                if is_value_of(root, point, cut) and (tidy := self._tidiest(root, point, cut)):
                    self.forms.append(tidy)
                    return tidy
        return None

    def _always_solves(self, form: Node, equation: Node) -> bool:
        return is_exactly(equation.substitute({self._inequality.letter: form}), fmpq(0))

    def period(self) -> Node | None:
        """A step in the letter that algebra shows to leave every side of the statement as it is."""
        letter, statement = self._inequality.letter, self._inequality.statement
        links = [subtract(*node.args) for node in statement.walk() if node.op == "relation"]

        def periods(link: sympy.Expr) -> Iterator[sympy.Expr]:
            yield from filter(None, [sympy.periodicity(link, self._symbols[letter])])

        for step in self.rewritten(links[0], periods, _TIDYING_WORK) if links else ():
            moved = {letter: Node("add", (symbol(letter), step))}
            if all(is_exactly(subtract(link.substitute(moved), link), fmpq(0)) for link in links):
                return step
        return None

    def _written(self, polynomial: fmpq_poly) -> Node:
        weights = [int(weight) for weight in polynomial.numer().coeffs()]
        return from_sympy(sympy.Poly(weights[::-1], self._symbols[self._inequality.letter]).expr)

    def _proposed(self, equation: Node, cut: Cut, point: Point) -> Iterator[Node]:
        """SymPy's roots, and of a periodic equation the copy of each that is nearest to the cut."""
        if equation not in self._roots and len(self._roots) < _MOST_EQUATIONS:
            self._roots[equation] = self.rewritten(equation, self._solutions, _SOLVING_WORK)
        for root in self._roots.get(equation, ()):
            yield root
            if any(phases_of(equation)) and (value := value_of(root, point)) is not None:
                turns = round(float(acb((cut.value(60) - value) / arb.pi()).real.mid()))
                yield Node("add", (root, Node("mul", (number(turns), constant("pi")))))

    def _solutions(self, equation: sympy.Expr) -> Iterator[sympy.Expr]:
        letter = self._symbols[self._inequality.letter]
        top = sympy.numer(sympy.together(equation))
        if top.is_polynomial(letter):
            yield from sympy.roots(top, letter, trig=True, quartics=False)
            yield from sympy.roots(top, letter, quartics=False)
            return
        waves = top.atoms(TrigonometricFunction)
        outside = top.xreplace({wave: sympy.Dummy() for wave in waves})
        if outside.has(letter) and any(wave.has(letter) for wave in waves):
            return  # as cos x = x, on which SymPy spends its whole budget
        for root in sympy.solve(equation, letter, check=False, simplify=False):
            yield root
            yield root.replace(sympy.LambertW, lambda value, *_: sympy.LambertW(value, -1))

    def rewritten(
        self, tree: Node, rewrite: Callable[[sympy.Expr], Iterator[sympy.Expr]], work: int
    ) -> list[Node]:
        """What SymPy makes of the tree, as far as the work goes and the results are usable."""
        hidden: dict[str, Node] = {}
        tree = _without_large_exponents(tree, hidden)
        symbols = self._symbols | {name: sympy.Symbol(name, positive=True) for name in hidden}
        results: list[sympy.Expr] = []
        with suppress(*DEAD_ENDS), SympyBudget(work=work):
            results.extend(rewrite(to_sympy(tree, symbols)))
        trees = []
        for result in results:
            with suppress(Unsupported):
                trees.append(from_sympy(result).substitute(hidden).rewrite(_as_usually_written))
        real = (tree for tree in dict.fromkeys(trees) if constant("i") not in tree.walk())
        return [tree for tree in real if size_of(tree) <= 3 * LARGEST_FORM]

    def _tidiest(self, root: Node, point: Point, cut: Cut) -> Node | None:
        """The shortest spelling that is still the end when its LaTeX is read back."""

        def real_at_the_point(node: Node) -> Node:
            """Without the bars and the roots of -1 that SymPy cannot remove."""
            if node.op == "pow" and node.args[0] == number(-1) and not node.letters:
                return number(value) if isinstance(value := value_of(node, {}), fmpq) else node
            is_bars = (node.op, node.name) == ("call", "abs")
            if not is_bars or (value := value_of(node.args[0], point)) is None:
                return node
            return node.args[0] if acb(value).real > 0 else Node("neg", node.args)

        forms = self.rewritten(root.rewrite(real_at_the_point), _spellings, _TIDYING_WORK)
        for form in sorted([*forms, root], key=size_of):
            with suppress(ReadError):
                read = read_formula(to_latex(form), self._inequality.notation)
                if size_of(form) <= LARGEST_FORM and is_value_of(read, point, cut):
                    return form
        return None


def _without_large_exponents(tree: Node, hidden: dict[str, Node]) -> Node:
    """With a new letter for each long number in an exponent.

    SymPy would make a polynomial of that degree, in loops that no budget can count.
    """

    def hide(node: Node) -> Node:
        value = None if node.letters or node.op == "neg" else value_of(node, {})
        if not isinstance(value, fmpq) or value <= 0:
            return node.with_args(*map(hide, node.args))
        if max(value.p, value.q) <= _LARGEST_EXPONENT:
            return node
        names = (name for name, known in hidden.items() if known == node)
        name = next(names, rf"\xi_{{{len(hidden) + 1000}}}")
        hidden[name] = node
        return symbol(name)

    def in_exponent(node: Node) -> Node:
        is_power = node.letters and (node.op == "pow" or node.name == "exp")
        return node.with_args(*node.args[:-1], hide(node.args[-1])) if is_power else node

    return tree.rewrite(in_exponent)


def _spellings(form: sympy.Expr) -> Iterator[sympy.Expr]:
    yield form
    yield sympy.factor(form)
    yield sympy.cancel(form)
    yield sympy.factor(sympy.expand(form))
    yield sympy.simplify(form)


def _as_usually_written(node: Node) -> Node:
    """1 - a for -a + 1, 1/a for a^{-1}, and e^a for exp(a)."""
    if node.op == "add":
        return node.with_args(*sorted(node.args, key=lambda term: term.op == "neg"))
    if node.op == "pow" and node.args[1] == number(-1):
        return Node("div", (number(1), node.args[0]))
    if (node.op, node.name) == ("call", "exp"):
        return Node("pow", (constant("e"), *node.args))
    return node

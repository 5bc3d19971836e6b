"""All that some formulas say about their names, short of which are vectors and matrices."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from flint import fmpq

from boarding_sym.evaluation.balls import exact_number, infinity_sign
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, conjuncts, constant, number, relation, symbol
from boarding_sym.verifying.kinds.canonical import FIELD_OPERATORS, Canon, operator
from boarding_sym.verifying.kinds.dependence import Dependence
from boarding_sym.verifying.kinds.known_names import SET_OPS, is_inclusion, with_known_names
from boarding_sym.verifying.kinds.names import SIZES, is_array, is_capital, spellings, split_name
from boarding_sym.verifying.kinds.premises import Premises
from boarding_sym.verifying.kinds.randomness import Randomness
from boarding_sym.verifying.kinds.roles import ADJECTIVES, COMPLEX, Role
from boarding_sym.verifying.kinds.summation import summed
from boarding_sym.verifying.preparing.antiderivatives import differentiated


class Survey:
    """``customs`` are the habits of notation that this reading follows; see ``customs``."""

    def __init__(
        self,
        statements: Sequence[Node],
        assumptions: Sequence[Node],
        roles: Mapping[str, Role],
        customs: frozenset[str] = frozenset(),
    ) -> None:
        self.roles, self.customs = roles, customs
        trees = with_known_names(statements, assumptions)
        self.canon = Canon(Node("and", tuple(trees)), roles, customs)
        self.statements = tuple(map(self.canon, trees[: len(statements)]))
        if "summation" in customs:
            self.statements = tuple(map(summed, self.statements))
        self.premises = Premises()
        self.assumptions = tuple(map(self.canon, trees[len(statements) :]))
        self.premises.take(self.assumptions)
        self._share_laws()
        self.whole = Node("and", (*self.statements, *self.premises.trees))
        self.chance = Randomness(self.whole, self.premises, roles, "fixed" in customs)
        if not self.chance.random:
            self._take_without_chance()
        self.nodes = list(self.whole.walk())
        applied = [node for node in self.nodes if node.op == "apply"]
        self.arrays = {n.name: len(n.args) for n in applied if is_array(n.name)}
        self.functions = {n.name for n in applied} - self.arrays.keys() - self.chance.densities
        owners = {name for array in self.arrays for name in spellings(split_name(array)[0])}
        sized = owners & self.premises.spaces.keys()  # x in R^n says how many x_i there are
        self.symbols = sorted(self.whole.letters | sized | self.chance.random - self.arrays.keys())
        for name in (*self.symbols, *self.arrays, *self.functions):
            if role := self.role(name):
                self.premises.describe(name, *role.words & ADJECTIVES)
        if not self.chance.random:
            self.statements = tuple(map(_compared, self.statements))
        constants = {name for name, role in roles.items() if "constant" in role.words}
        self.dependence = Dependence(
            self.whole,
            self.canon.arguments,
            frozenset(constants | self.premises.definitions.keys() | self.chance.random),
            frozenset(name for name, role in roles.items() if role.words & {"function", "field"}),
            "constants" in customs,
        )

    def prepared(self, statement: Node) -> Node:
        """Another statement in the same names, rewritten as the surveyed ones were."""
        tree = self.canon(*with_known_names([statement]))
        tree = summed(tree) if "summation" in self.customs else tree
        return tree if self.chance.random else _compared(tree)

    def _share_laws(self) -> None:
        """Variables that are declared iid together all have the law that one of them has."""
        laws = self.premises.laws
        for name, law in list(laws.items()):
            role = self.roles.get(name)
            for other in role.names if role and "iid" in role.words else ():
                laws.setdefault(other, law.with_args(symbol(other), law.args[1]))

    def _take_without_chance(self) -> None:
        """Then ⊥ marks a right angle, and ⊂ is between sets of indices."""
        self.premises.conditions += self.premises.events
        for pair in self.premises.independences:
            product = operator("inner", pair.first[0], pair.second[0])
            self.premises.conditions.append(relation(product, "=", number(0)))
        self.premises.independences.clear()
        self.whole = Node("and", (*self.statements, *self.premises.trees))

    def role(self, name: str) -> Role | None:
        """A declaration of x covers x_1 and x_i, unless these may be its entries."""
        stem = split_name(name)[0]
        is_shared = stem not in self.whole.letters
        return self.roles.get(name) or (self.roles.get(stem) if is_shared else None)

    def adjectives(self, name: str) -> set[str]:
        return self.premises.adjectives.get(name, set())

    @cached_property
    def is_complex(self) -> bool:
        return any((node.op, node.name) == ("transpose", "conjugate") for node in self.nodes)

    @cached_property
    def has_complex_names(self) -> bool:
        is_stated = any(words & COMPLEX for words in self.premises.adjectives.values())
        return self.is_complex or is_stated or constant("i") in self.nodes

    @cached_property
    def literals(self) -> list[fmpq]:
        """The numbers that the formulas mention, largest first."""
        digits = {node.name for node in self.nodes if node.op == "number" and len(node.name) < 9}
        return sorted(map(exact_number, digits), reverse=True)

    @cached_property
    def indices(self) -> frozenset[str]:
        """The free letters that pick entries."""
        found = (arg.letters for node in self.nodes for arg in indices_of(node))
        return frozenset().union(*found) & self.whole.letters - self.chance.random

    def free_indices(self, tree: Node) -> set[str]:
        reached = self.premises.reach(tree) - {v.name for n in tree.walk() for v in n.bound}
        settled = {*self.counts, *self.premises.definitions}
        return set(self.indices & (tree.letters | reached)) - settled

    @cached_property
    def counts(self) -> list[str]:
        """The letters that are small whole numbers: limits of sums, sizes and orders."""
        parts = [size for space in self.premises.spaces.values() for size in space.args]
        for node in self.nodes:
            if node.op in ("sum", "product", "derivative"):
                parts += node.args[2:]
            elif node.op == "unit" and not node.name.startswith("basis"):
                parts += node.args
            elif node.op in ("sum_over", "product_over"):
                parts += [
                    side
                    for each in conjuncts(node.args[1])
                    if each.op == "relation"
                    for side in each.args
                ]
            elif (
                node.op == "pow"
                and self.canon.is_linear
                and any(map(is_capital, node.args[0].letters))
            ):
                parts += node.args[1:]
        free = self.whole.letters.union(
            *(size.letters for s in self.premises.spaces.values() for size in s.args)
        )
        names = frozenset().union(*(part.letters for part in parts)) & free
        names -= {name for name in self.indices if name in ("i", "j", "k", "l")}
        names |= {self._loose_size(names)} - {""}
        return sorted(names - self.premises.definitions.keys() - self.chance.random)

    def _loose_size(self, taken: frozenset[str]) -> str:
        """The n of det(cA) = c^n det A, or of a sum with no limits."""
        used = self.whole.ops | self.canon.operators
        has_size = not used.isdisjoint({"sum_over", "product_over", "det", "tr", "density"})
        has_size |= any(n.op == "unit" and not n.name.startswith("zero") for n in self.nodes)
        others = self.whole.letters - taken - self.indices - self.premises.definitions.keys()
        others -= {name for name, role in self.roles.items() if role.rank not in (None, "number")}
        self._size_letter = next((name for name in SIZES if name in others and has_size), "")
        return self._size_letter

    @property
    def size_letter(self) -> str:
        return self._size_letter if self.counts and self._size_letter in self.counts else ""

    @cached_property
    def lower_limits(self) -> frozenset[str]:
        runs = [node for node in self.nodes if node.op in ("sum", "product")]
        lower, upper = (frozenset().union(*(n.args[k].letters for n in runs)) for k in (2, 3))
        return lower - upper

    @cached_property
    def sets(self) -> set[str]:
        ranges = (n.args[1] for n in self.nodes if n.op == "element" and n.args[1].op != "space")
        named = [each for each in ranges if each.op == "symbol"]
        operations = (n for n in self.nodes if n.op in SET_OPS or is_inclusion(n))
        named += [arg for node in operations for arg in node.args if arg.op == "symbol"]
        return {each.name for each in named} - self.indices - self.chance.random

    @cached_property
    def shifted_indices(self) -> set[str]:
        """Those of sums with no limits whose terms reach a neighbour, as x_{k+1} does."""
        return {
            variable.name
            for node in self.nodes
            if node.op == "sum_over" and not node.args[1].args
            for variable in node.bound
            for part in node.walk()
            if any(i != variable and variable.name in i.letters for i in indices_of(part))
        }

    @cached_property
    def finite_arrays(self) -> set[str]:
        """The arrays under an endless sum."""
        endless = (
            node
            for node in self.nodes
            if (node.op == "sum" and any(map(infinity_sign, node.args[2:])))
            or any(variable.name in self.shifted_indices for variable in node.bound)
        )
        return {part.name for node in endless for part in node.walk()} & self.arrays.keys()

    def points_of(self, node: Node) -> tuple[Node, ...]:
        """The arguments at which a node takes an unknown function."""
        if node.name in self.premises.definitions or node.op not in ("symbol", "apply"):
            return ()
        return (
            node.args
            if node.name in self.functions and node.args
            else self.dependence.arguments.get(node.name, ())
        )

    def order(self, tree: Node) -> int:
        """How many derivatives deep the tree goes."""
        own = 0
        if tree.op == "derivative":
            own = int(tree.args[2].name) if tree.args[2].name.isdigit() else 4
        elif tree.op == "operator" and tree.name in FIELD_OPERATORS:
            own = 1 + (tree.name in ("laplacian", "hessian"))
        return own + max(map(self.order, tree.args), default=0)

    @cached_property
    def degree(self) -> int:
        """Of a polynomial that stands for an unknown function."""
        gauges = (part for node in self.nodes if node.op == "order" for part in node.walk())
        powers = [int(part.name) for part in gauges if part.op == "number" and part.name.isdigit()]
        return min(9, max(3, self.order(self.whole) + max([1, *powers])))


def _compared(statement: Node) -> Node:
    """Antiderivatives are compared by their slopes, or else as one fixed antiderivative."""
    try:
        return Node("and", tuple(differentiated(link, statement) for link in conjuncts(statement)))
    except Unsupported:
        return statement


def indices_of(node: Node) -> tuple[Node, ...]:
    if node.op == "entry":
        return node.args[1:]
    if node.op == "unit":
        return node.args if node.name.startswith("basis") else ()
    if node.op != "apply" or not is_array(node.name):
        return ()
    return node.args[: len(node.args) - arity_of(node.name)]


def arity_of(array: str) -> int:
    """How many arguments follow the indices: one in f_i(x)."""
    head, bracket, commas = array.removesuffix(")_").rpartition("(")
    return len(commas) + 1 if bracket and array.endswith(")_") and head else 0


def is_permutation_sign(node: Node) -> bool:
    """Levi-Civita's symbol."""
    return node.name in (r"\epsilon_", r"\varepsilon_") and len(node.args) == 3

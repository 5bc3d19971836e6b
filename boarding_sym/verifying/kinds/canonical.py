r"""Many spellings of one thing, rewritten as one.

After this pass, dots, primes and u_x are ``derivative`` nodes, whose variable may be any name or
entry. Every field operator has a variable, x_j is an entry wherever x is an array or a vector, and
a ``unit`` node is an identity, a zero block, a vector of ones or a basis vector of unknown size.
"""

import re
from collections.abc import Mapping
from functools import cached_property, lru_cache
from itertools import count

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.tree import Node, conjuncts, is_bold, number, subtract, symbol, without_dots
from boarding_sym.verifying.kinds.hints import averaged, axis_of, index_letters, suggests_matrices
from boarding_sym.verifying.kinds.information import as_expectation, divergence, has_entropies
from boarding_sym.verifying.kinds.names import (
    COORDINATES,
    INDICES,
    core,
    group,
    is_array,
    is_capital,
    spellings,
    split_name,
)
from boarding_sym.verifying.kinds.roles import Role

FIELD_OPERATORS = frozenset("grad hessian div curl laplacian advect partial".split())
CHANCE_OPS = frozenset("expectation variance covariance probability".split())
_SIGNS_ONLY = frozenset({"dot", "cross", "circ", "kl"})
_TOKEN = re.compile(r"\\[a-zA-Z]+|\S")
_ORDINARY = Notation(variables=frozenset("eij"))
_POSITIONS = (r"\mathbf{r}", r"\vec{r}")
_VARIABLES = [letter for text in "x w theta beta z mu X W".split() for letter in group(text)]


def operator(name: str, *args: Node) -> Node:
    return Node("operator", args, name)


def derivative(body: Node, variable: Node, order: int = 1, name: str = "") -> Node:
    return Node("derivative", (body, variable, number(order)), name)


class Canon:
    """Learns from all the formulas at hand, and then rewrites any tree in their names."""

    def __init__(self, whole: Node, roles: Mapping[str, Role], customs: frozenset[str]) -> None:
        self._whole, self._roles, self._customs = whole, roles, customs
        self.nodes = list(whole.walk())
        self.symbols = {without_dots(n.name)[0] for n in self.nodes if n.op == "symbol"}
        applied = [node for node in self.nodes if node.op == "apply"]
        self.arities = {node.name: len(node.args) for node in applied if is_array(node.name)}
        self.arities |= {f"{stem}_": 1 for stem in averaged(self.symbols)}
        self._least_arities = {
            n.name: len(n.args) for n in sorted(applied, key=lambda n: -len(n.args))
        }
        self.arguments = {
            node.name: tuple(symbol(arg.name) for arg in node.args)
            for node in reversed(applied)
            if not is_array(node.name) and all(map(self._is_a_variable, node.args))
        }
        self._index_letters = index_letters(self.nodes, self.symbols)
        self.operators = {node.name for node in self.nodes if node.op == "operator"}
        self.names = self.symbols | {node.name for node in applied}
        self.has_bold = any(map(is_bold, self.names))
        self.has_fields = not self.operators.isdisjoint(FIELD_OPERATORS)
        self.primed = [node for node in self.nodes if node.op == "prime"]
        self.variables = [n.args[1].name for n in self.nodes if "derivative" in n.op]
        self.is_dotted = any(without_dots(n.name)[1] for n in self.nodes if n.op == "symbol")
        self.shows_vectors = bool(
            self.has_bold
            or whole.ops & {"transpose", "matrix", "space", "entry"}
            or self.operators - _SIGNS_ONLY
            or any(roles[n].rank not in (None, "number") for n in self._declared())
        )
        self.guesses_matrices = not self.shows_vectors and suggests_matrices(whole)
        self.is_linear = (
            self.shows_vectors
            or self.primes == "transpose"
            or (self.guesses_matrices and "numbers" not in customs)
        )
        self._has_entropies = has_entropies(applied)
        parts = (part for arg in whole.args[1:] for part in conjuncts(arg))
        self._defined = {part.args[0].name for part in parts if part.name in ("=", "define")}
        self._known: dict[Node, Node] = {}
        self._serials = count()

    def _is_a_variable(self, argument: Node) -> bool:
        """As x is, and x(t) where x also stands alone."""
        is_path = argument.op == "apply" and argument.name in self.symbols
        return argument.op == "symbol" or (is_path and not is_array(argument.name))

    def _declared(self) -> set[str]:
        stems = {split_name(name)[0] for name in self.names}
        return self._roles.keys() & (self.names | stems)

    @cached_property
    def meanings_of_primes(self) -> list[str]:
        """The likeliest first."""
        bodies = [node.args[0] for node in self.primed]
        is_compound = any(body.op not in ("symbol", "apply") for body in bodies)
        leads = any(n.op == "mul" and any(a.op == "prime" for a in n.args[:-1]) for n in self.nodes)
        moves = self.is_dotted or any(
            n.op == "apply" and n.name in {b.name for b in bodies} for n in self.nodes
        )
        if not bodies or moves or any(node.name != "1" for node in self.primed):
            return ["derivative"]
        is_bound = any(v.name.endswith("'") for node in self.nodes for v in node.bound)
        usual = ["derivative"] if is_compound or self.variables else ["name", "derivative"]
        if is_bound or "transpose" in self._whole.ops:
            return usual
        letters = {name for body in bodies for name in body.letters}
        is_likely = self.shows_vectors or any(map(is_capital, letters))
        is_likely &= (leads or is_compound) and not self.operators & {"dot", "cross"}
        is_likely &= not {core(name) for name in letters} <= set("FGfg")
        if is_likely:
            return ["transpose", *usual]
        return [*usual, "transpose"] if leads or is_compound or self.shows_vectors else usual

    @cached_property
    def primes(self) -> str:
        meanings = self.meanings_of_primes
        return next((each for each in meanings if f"prime:{each}" in self._customs), meanings[0])

    @cached_property
    def position(self) -> Node:
        """What a nabla with no subscript differentiates by."""
        is_spatial = bool(self.operators & {"div", "curl", "advect", "cross"})
        for letter in _VARIABLES[: 1 if is_spatial else None]:
            for name in (rf"\mathbf{{{letter}}}", rf"\vec{{{letter}}}"):
                if name in self.symbols:
                    return symbol(name)
        if not is_spatial:
            inside = (
                node.args[0].letters
                for node in self.nodes
                if node.op == "transpose" or node.name == "norm"
                if node.args and not node.args[0].ops & {"operator"}
            )
            vectors = frozenset().union(*inside).union(self._declared())
            vectors |= {args[0].name for args in self.arguments.values() if len(args) == 1}
            if usual := [name for name in _VARIABLES if name in vectors]:
                return symbol(usual[0])
        if "partial" in self.operators or "x_" in self.arities or "x_1" in self.symbols:
            return symbol(r"\mathbf{x}")
        if {"r", r"\theta", r"\phi", r"\varphi", r"\rho"}.intersection(self.variables):
            raise Unsupported("a nabla is read in Cartesian coordinates only")
        lengths = {len(node.args) for node in self.nodes if node.op == "tuple"}
        lengths |= {len(args) for args in self.arguments.values() if args[:1] == (symbol("x"),)}
        is_flat = "plane" in self._customs or (lengths == {2} and "z" not in self.symbols)
        return Node("tuple", tuple(map(symbol, "xy" if is_flat else "xyz")))

    def __call__(self, tree: Node) -> Node:
        if (known := self._known.get(tree)) is not None:
            return known
        result = self._rewritten(tree)
        if "unit" not in result.ops:  # each of those has a size of its own
            self._known[tree] = result
        return result

    def _rewritten(self, node: Node) -> Node:
        if node.op == "symbol":
            return self._symbol(node)
        if node.op == "prime":
            return self._prime(node)
        if not node.args:
            return node
        if node.op == "transpose" and node.args[0].op == "tuple":
            return self(node.args[0])  # a tuple is a column already
        bound = node.bound
        node = node.with_args(*(arg if arg in bound else self(arg) for arg in node.args))
        match node.op:
            case "derivative_by":
                return Node("derivative", node.args, node.name, node.span)
            case "apply":
                return self._application(node)
            case "entry":
                return self._of_compound(node)
            case "extremum" if _picks_entries(node):
                body, variable, condition = node.args
                bounds = Node("and", tuple(part for part in condition.args if part.op != "member"))
                return Node("sum_over", (body, bounds, variable), node.name, node.span)
            case "matrix":
                blocks = (self._unit("zero") if a == number(0) else a for a in node.args)
                return node.with_args(*blocks)
            case "operator" if node.name in FIELD_OPERATORS:
                return self._field_operator(node)
            case "operator" if node.name == "kl":
                return divergence(*node.args)
        return node

    def _unit(self, name: str, *args: Node) -> Node:
        return Node("unit", args, f"{name} {next(self._serials)}")

    def _symbol(self, node: Node) -> Node:
        name = node.name
        stem, subscript, rest = split_name(name)
        base, dots = without_dots(name)
        if dots:
            return derivative(self(symbol(base)), symbol("t"), dots, "dependent")
        if (name in self._roles and "'" not in name) or (
            stem[:5] == r"\bar{" and name in self._defined
        ):
            return node
        if axis := axis_of(name, self.symbols):
            return axis
        if not rest and (unit := self._as_unit(stem, subscript)):
            return unit
        if self.has_fields and self._is_position(name):
            return self._from_position(name)
        if stem.startswith(r"\bar{") and (mean := self._mean(stem[5:-1], subscript)):
            return mean
        if subscript and not rest:
            return self._as_entry(stem, subscript) or self._as_partial(stem, subscript) or node
        return node

    def _as_unit(self, stem: str, subscript: str) -> Node | None:
        letter = core(stem)
        if letter == "0":
            return number(0)
        if letter == "I" and self.guesses_matrices and not self.is_linear:
            return number(1)
        if stem.startswith(r"\hat") or not self.is_linear:
            return None
        is_size = re.fullmatch(r"[a-zA-Z1-9]?", subscript) is not None
        size = [_read(subscript)] if subscript and is_size else []
        if letter == "1" and is_size:
            return self._unit("ones", *size)
        is_current = self.operators & {"cross", "curl"} and "transpose" not in self._whole.ops
        if (letter == "I" and not is_current) or stem in (r"\mathrm{Id}", r"\mathrm{id}"):
            return self._unit("identity", *size)
        return None

    def _is_position(self, name: str) -> bool:
        radial = (r"\hat{r}", r"\hat{\mathbf{r}}", r"\mathbf{\hat{r}}", "r", *_POSITIONS)
        return name in radial and name not in self.variables and self._nabla_is_spatial

    @cached_property
    def _nabla_is_spatial(self) -> bool:
        bare = (n for n in self.nodes if n.op == "operator" and n.name in FIELD_OPERATORS)
        return any(len(n.args) == 1 + (n.name == "advect") for n in bare) and (
            self.position.op == "tuple"
        )

    def _from_position(self, name: str) -> Node:
        if name in _POSITIONS:
            return self.position
        length = operator("norm", self.position)
        return length if name == "r" else Node("div", (self.position, length))

    def _mean(self, stem: str, subscript: str) -> Node | None:
        array = next((a for a in (f"{stem}_", f"{stem}^{{()}}_") if self.arities.get(a) == 1), None)
        if array is None or not re.fullmatch(r"([a-zA-Z]([+-]1)?)?", subscript):
            return None
        index = symbol("#mean")
        entry = Node("apply", (index,), array)
        if subscript:
            size = _read(subscript)
            from_zero = (number(0), subtract(size, number(1)))
            is_from_zero = any(n.op == "sum" and n.args[2:] == from_zero for n in self.nodes)
            ends = from_zero if is_from_zero else (number(1), size)
            return Node("div", (Node("sum", (entry, index, *ends)), size))
        return Node("sum_over", (entry, Node("and"), index), "mean")

    def _as_entry(self, stem: str, subscript: str) -> Node | None:
        array, tokens = f"{stem}_", _TOKEN.findall(subscript)
        owners = [name for name in spellings(stem) if name in self.symbols]
        if self.has_fields and stem == "x" and self.position.op == "symbol":
            owners.append(self.position.name)
        if subscript in ("x", "y", "z") and any(map(is_bold, owners)) and not is_bold(stem):
            return Node("apply", (number("xyz".index(subscript) + 1),), array)
        is_index = all(t in INDICES or t in "0123456789,+-" for t in tokens)
        is_known = array in self.arities or stem in self._roles.keys() - self.symbols
        is_known |= set(tokens) <= self._index_letters | set(
            ",+-0123456789"
        ) and not self._index_letters.isdisjoint(tokens)
        is_symbol = stem in (r"\epsilon", r"\varepsilon") and len(tokens) == 3
        if not (is_index and (is_known or is_symbol or (owners and self.is_linear))):
            is_letter = len(tokens) == 1 and tokens[0].isalpha() and array in self.arities
            return Node("apply", (symbol(subscript),), array) if is_letter else None
        is_one = self.arities.get(array) == 1 or not set(tokens).isdisjoint("+-")
        parts = subscript.split(",") if "," in tokens or is_one else tokens
        try:
            return Node("apply", tuple(map(_read, parts)), array)
        except ReadError:
            return None

    def _as_partial(self, stem: str, subscript: str) -> Node | None:
        letters = _TOKEN.findall(subscript)
        is_moving = stem in self.symbols or stem in self.arguments or len(letters) > 1
        is_moving |= bool(set(letters) & set(self.variables))
        known = {arg.name for arg in self.arguments.get(stem, ())} | (COORDINATES - {"r", "s"})
        has_calculus = self.variables or self.has_fields or self._compounds_have_partials
        has_calculus = has_calculus or any(
            node.name in ("=", "define")
            and node.args[0] == symbol(stem)
            and set(letters) <= node.args[1].letters
            for node in self.nodes
        )
        if not (is_moving and has_calculus and set(letters) <= known | set(self.variables)):
            return None
        if stem in self.variables or "components" in self._customs:
            return None
        return self._partials(symbol(stem), letters)

    @cached_property
    def _compounds_have_partials(self) -> bool:
        return any(n.op == "entry" and self._are_coordinates(n.args[1:]) for n in self.nodes)

    def _are_coordinates(self, indices: tuple[Node, ...]) -> bool:
        return not self.has_bold and all(index.name in COORDINATES for index in indices)

    @staticmethod
    def _partials(body: Node, letters: list[str]) -> Node:
        for letter in letters:
            name = "partial-dependent" if body.op == "symbol" else "partial"
            body = derivative(body, symbol(letter), 1, name)
        return body

    def _of_compound(self, node: Node) -> Node:
        body, *indices = node.args
        if self._are_coordinates(node.args[1:]):
            return self._partials(body, [index.name for index in indices])
        axes = {symbol(letter): number(k) for k, letter in enumerate("xyz", 1)}
        return node.with_args(body, *(axes.get(index, index) for index in indices))

    def _prime(self, node: Node) -> Node:
        written, order = node.args[0], int(node.name)
        if self.primes == "name" and written.op == "symbol":
            return symbol(written.name + "'" * order)
        body = self(written)
        if self.primes == "transpose":
            return body if body.op == "tuple" else Node("transpose", (body,), span=node.span)
        own = [args for name, args in self.arguments.items() if name in _names_in(written)]
        moving = {part.args[0].name for part in self.primed}
        moving |= {n.args[0].name for n in self.nodes if n.name.endswith("dependent")}
        choices = [args[0].name for args in own if len(args) == 1]
        choices += [name for name in self.variables if name and name not in moving]
        choices += ["t"] * self.is_dotted + [n for n in "xtzs" if n in self.symbols - moving]
        variable = next(iter(choices), "t" if "x" in moving else "x")
        return derivative(body, symbol(variable), order, "dependent")

    def _application(self, node: Node) -> Node:
        stem, subscript, rest = split_name(node.name)
        if is_array(node.name):
            is_basis = "basis" in self._customs and core(stem) == "e" and len(node.args) == 1
            return self._unit("basis", *node.args) if is_basis else self._of_member(node)
        if subscript and not rest and (partial := self._slot_partial(node, stem, subscript)):
            return partial
        if subscript in self._moved and subscript not in node.letters:  # p_θ(x) depends on θ
            return node.with_args(*node.args, symbol(subscript))
        return as_expectation(node) if self._has_entropies else node

    @cached_property
    def _moved(self) -> set[str]:
        fields = (n for n in self.nodes if n.op == "operator" and n.name in FIELD_OPERATORS)
        return {*self.variables, *(node.args[-1].name for node in fields if node.args[1:])}

    def _of_member(self, node: Node) -> Node:
        """Beside the vector x_i, x_{ij} is one of its entries."""
        letter = core(node.name)
        for name in (node.name, node.name.replace(letter, rf"\mathbf{{{letter}}}", 1)):
            if self.is_linear and len(node.args) == 2 and self._least_arities.get(name) == 1:
                member, index = node.args[:: -1 if "^" in name else 1]
                return Node("entry", (Node("apply", (member,), name), index))
        return node

    def _slot_partial(self, node: Node, stem: str, subscript: str) -> Node | None:
        """f_x(a, b) differentiates in the place where x usually stands."""
        letters = _TOKEN.findall(subscript)
        usual = [arg.name for arg in self.arguments.get(stem, ())]
        if not set(letters) <= set(usual):
            usual = [arg.name for arg in node.args]
        if not set(letters) <= set(usual):
            usual = list("xyz" if "t" not in letters else "xt")[: len(node.args)]
        if not (stem in self.names and core(stem) != "p" and set(letters) <= set(usual)):
            return None
        if len(usual) != len(node.args):
            return None
        slots = {name: symbol(f"#slot{next(self._serials)}") for name in usual if name in letters}
        pairs = list(zip(usual, node.args, strict=True))
        body = Node("apply", tuple(slots.get(name, arg) for name, arg in pairs), stem)
        for letter in letters:
            body = derivative(body, slots[letter])
        for name, arg in pairs:
            body = Node("at", (body, slots[name], arg)) if name in slots else body
        return body

    def _field_operator(self, node: Node) -> Node:
        if node.name == "partial":
            entry = Node("apply", node.args[1:], f"{core(self.position.name) or 'x'}_")
            return derivative(node.args[0], entry, 1, "partial")
        operands = node.args[: 2 if node.name == "advect" else 1]
        stated, body = node.args[len(operands) :], operands[-1]
        if body.op == "apply" and not is_array(body.name) and "given" not in body.ops:
            is_own = stated[0].letters & body.letters if stated else len(body.args) > 1
            if not is_own and (stated or not self._is_at_position(body.args[0])):
                slot = symbol(f"#slot{next(self._serials)}")
                moved = body.with_args(slot, *body.args[1:])
                return Node("at", (node.with_args(*operands[:-1], moved, slot), slot, body.args[0]))
        return node if stated else node.with_args(*operands, self.position)

    def _is_at_position(self, argument: Node) -> bool:
        return argument == self.position


def _picks_entries(extremum: Node) -> bool:
    """True for the largest or least of some entries, which runs over an index as a sum does."""
    entries = (n for n in extremum.args[0].walk() if n.op == "apply" and is_array(n.name))
    return extremum.name in ("max", "min") and any(extremum.args[1] in n.args for n in entries)


def _names_in(node: Node) -> set[str]:
    return {part.name for part in node.walk() if part.op in ("symbol", "apply")}


@lru_cache(maxsize=512)
def _read(text: str) -> Node:
    return read_formula(text, _ORDINARY).rewrite(lambda node: Node(node.op, node.args, node.name))

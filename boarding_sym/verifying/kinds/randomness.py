"""Which names are random variables, events or densities."""

from collections.abc import Iterator, Mapping

from boarding_sym.tree import STATEMENTS, Node, is_bold
from boarding_sym.verifying.kinds.canonical import CHANCE_OPS, FIELD_OPERATORS
from boarding_sym.verifying.kinds.information import condition_of
from boarding_sym.verifying.kinds.names import (
    core,
    group,
    is_array,
    is_capital,
    split_name,
    with_font,
)
from boarding_sym.verifying.kinds.premises import Premises
from boarding_sym.verifying.kinds.roles import Role

_SURELY_RANDOM = group("X Y Z U V W epsilon xi")
_OFTEN_RANDOM = group("x y z u e v w r epsilon xi eta")
_DENSITY_LETTERS = group("p q P Q")
EVENT_OPS = frozenset({"union", "intersection", "complement", "mul", "tuple", "given", "and"})


def is_variable(node: Node) -> bool:
    return node.op == "symbol" or (node.op == "apply" and is_array(node.name))


class Randomness:
    """``values`` maps each letter such as the x of P(X = x) to the variable that takes it."""

    def __init__(
        self, whole: Node, premises: Premises, roles: Mapping[str, Role], is_sparing: bool
    ) -> None:
        self._nodes, self._premises = list(whole.walk()), premises
        self.random: set[str] = set()
        self.events: set[str] = set()
        self.values: dict[str, str] = {}
        self.guessed: set[str] = set()  # they may be constants, such as the X of a regression
        self.presumed_fixed: set[str] = set()  # capitals under a mean that count as constants
        self.densities = self._density_names()
        self.counters: set[str] = set()  # they take the values 0, 1, ..., as in P(X = 1)
        self.certain = [_as_event(each) for each in premises.events]
        self._moments = [n for n in self._nodes if n.op in CHANCE_OPS and n.op != "probability"]
        stated = {name for name, role in roles.items() if "random" in role.words}
        present = {node.name for node in self._nodes if is_variable(node)}
        self.random |= {n for n in present if {n, split_name(n)[0]} & stated} | premises.laws.keys()
        if not (self.random or self.densities or whole.ops & CHANCE_OPS):
            return
        self._fixed = {name for name, role in roles.items() if "random" not in role.words}
        self._fixed -= {name for name in self._fixed if not roles[name].is_plain}
        self._bound = {v.name for node in self._nodes for v in node.bound}
        self._bound |= {n.args[1].name for n in self._nodes if n.op == "antiderivative"}
        for statement in premises.independences:
            parts = (*statement.first, *statement.second, *statement.given)
            self.random |= {n.name for n in parts if is_variable(n)}
            self.random |= {name for n in parts if not is_variable(n) for name in self._likely(n)}
        for node in self._nodes:
            if node.op in ("probability", "indicator"):
                self._take_event(node.args[0])
            elif node.op in CHANCE_OPS and node.args[0].op == "given":
                self._take_event(node.args[0].args[1])
        for event in self.certain:
            self._take_event(event)
        self._take_moments(whole, is_sparing)
        for node in self._nodes:
            if node.op == "apply" and node.name in self.densities:
                self._take_density(node)
        self.random -= premises.definitions.keys() | self.values.keys()
        self.events &= self.random - self._used_as_values()
        inside = {n.name for m in self._moments for o in _operands(m) for n in _values_in(o)}
        others = inside - self.random - roles.keys() - self._bound - premises.definitions.keys()
        self.presumed_fixed = {name for name in others if is_capital(name)}

    def _density_names(self) -> set[str]:
        applied = [n for n in self._nodes if n.op == "apply" and not is_array(n.name)]
        found = {n.name for n in applied if any(arg.op == "given" for arg in n.args)}
        found |= {n.name for n in applied if _about(n.name)}
        for node in self._nodes:
            if node.op in CHANCE_OPS or (node.op, node.name) == ("operator", "kl"):
                measures = node.args if node.op == "operator" else node.args[1:]
                inside = (part for measure in measures for part in measure.walk())
                found |= {p.name for p in inside if p.op == "apply" or core(p.name) in ("p", "q")}
        usual = [n for n in applied if core(n.name) in _DENSITY_LETTERS]
        is_marginal = len({(n.name, len(n.args)) for n in usual}) > len({n.name for n in usual})
        if found or is_marginal or any(node.op in CHANCE_OPS for node in self._nodes):
            found |= {node.name for node in usual}
        if found:
            found |= {node.name for node in applied if node.name == r"\pi"}
        moved = {
            core(node.args[-1 if node.op == "operator" else 1].name)
            for node in self._nodes
            if node.op == "derivative" or (node.op == "operator" and node.name in FIELD_OPERATORS)
        }
        # A table has no slope, so a density that is differentiated is just a function.
        smooth = (n for n in applied if moved & {*map(core, n.letters), split_name(n.name)[1]})
        self.smooth = {node.name for node in smooth} & found
        return set() if self.smooth else found - self._premises.definitions.keys()

    def _take_event(self, event: Node) -> None:
        if is_variable(event):
            self._take_variable(event.name)
            self.events |= {event.name} if is_capital(event.name) else set()
        elif event.op == "product":  # an intersection over a range of indices
            self._take_event(event.args[0])
        elif event.op in EVENT_OPS or event.op in ("or", "not"):
            for part in event.args:
                self._take_event(part)
        elif event.op in STATEMENTS:
            names = self._likely(event) - self._bound
            self.random |= names
            left, right = event.args[0], event.args[-1]
            if event.name == "=" and is_variable(left) and right.op == "symbol":
                if left.name in self.random and right.name not in self.random:
                    self.values.setdefault(right.name, left.name)
            elif event.name == "=" and is_variable(left) and not right.letters:
                self.counters.add(left.name)

    def _take_variable(self, name: str) -> None:
        capital = with_font(name, core(name).upper()) if len(core(name)) == 1 else name
        if name.endswith("'"):
            self._take_variable(name.rstrip("'"))
            self.values[name] = self.values.get(name.rstrip("'"), name.rstrip("'"))
        elif capital != name and capital in self.random and split_name(name)[0] == name:
            self.values[name] = capital
        elif name not in self.values:
            self.random.add(name)

    def _take_density(self, node: Node) -> None:
        before, after = condition_of(node)
        about = _about(node.name)
        for place, item in enumerate([*before, *after]):
            if place < len(about):
                self.random.add(about[place])
                if item.op == "symbol" and item.name not in self.random:
                    self.values.setdefault(item.name, about[place])
            elif is_variable(item):
                self._take_variable(item.name)
            else:
                self._take_event(item)

    def _take_moments(self, whole: Node, is_sparing: bool) -> None:
        outside = set(_names_outside(whole))
        operands = [operand for node in self._moments for operand in _operands(node)]
        sure = {operand.name for operand in operands if is_variable(operand)} - self._fixed
        for node in self._moments:
            for subscript in node.args[1:]:
                heads = subscript.args[:1] if subscript.op == "relation" else (subscript,)
                names = {n.name for head in heads for n in head.walk() if is_variable(n)}
                sure |= {n for n in names if core(n) in _OFTEN_RANDOM | _SURELY_RANDOM}
        self.random |= sure
        for operand in operands:
            names = self._likely(operand) - self.random - self._bound
            doubtful = names & outside
            self.guessed |= doubtful
            self.random |= names - doubtful if is_sparing else names

    def _likely(self, operand: Node) -> set[str]:
        """The random names of an operand: those whose letters are the most usual for one."""
        names = self._premises.reach(operand) & {n.name for n in self._nodes if is_variable(n)}
        names -= self._fixed | self._premises.definitions.keys() | self.values.keys()
        known = names & self.random
        sure = {name for name in names if core(name) in _SURELY_RANDOM}
        sure |= {name for name in names if name.startswith(r"\hat")}
        usual = {name for name in names if core(name) in _OFTEN_RANDOM}
        if any(is_capital(name) and not is_bold(name) for name in known | sure) and not any(
            node.op == "transpose" for node in self._nodes
        ):
            return known | sure
        if known | sure | usual:
            return known | sure | usual
        return {name for name in names if is_capital(name)} or set(sorted(names)[-1:])

    def _used_as_values(self) -> set[str]:
        used = {n.name for m in self._moments for o in _operands(m) for n in _values_in(o)}
        used |= {n.name for r in self._nodes if r.op == "relation" for n in r.args}
        return (used - {e.name for r in self._premises.events for e in r.walk()}) | self._bound


def _as_event(statement: Node) -> Node:
    """A ⊂ B and A ∩ B = ∅, as events that are sure to happen."""
    left, right = statement.args[::-1] if statement.name.startswith("sup") else statement.args
    unless = Node("complement", (left,))
    return unless if statement.name == "=" else Node("union", (unless, right))


def _about(name: str) -> list[str]:
    stem, subscript, _ = split_name(name)
    letters = subscript.replace(r"\mid", "").replace("|", "").replace(",", "").replace(" ", "")
    is_density = stem in ("f", "F", "p", "P") and set(letters) <= set("XYZUVWT")
    return list(letters) if is_density else []


def _operands(moment: Node) -> tuple[Node, ...]:
    operand = moment.args[0].args[0] if moment.args[0].op == "given" else moment.args[0]
    return operand.args if operand.op == "tuple" and moment.op == "covariance" else (operand,)


def _values_in(node: Node) -> Iterator[Node]:
    if is_variable(node):
        yield node
    elif node.op not in ("indicator", "probability"):
        for arg in node.args:
            yield from _values_in(arg)


def _names_outside(node: Node) -> Iterator[str]:
    if is_variable(node):
        yield node.name
    elif node.op not in CHANCE_OPS:
        for arg in node.args:
            yield from _names_outside(arg)

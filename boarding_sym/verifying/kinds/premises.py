"""Assumptions, sorted by how an instance can be built to meet them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from boarding_sym.tree import Node, call, conjuncts, number, relation, symbol
from boarding_sym.verifying.kinds.canonical import operator
from boarding_sym.verifying.kinds.information import items_of
from boarding_sym.verifying.kinds.known_names import is_inclusion
from boarding_sym.verifying.kinds.laws import LAWS
from boarding_sym.verifying.kinds.names import gives_all_values, is_array

_M, _I = symbol("#"), Node("unit")
_T, _H = Node("transpose", (_M,)), Node("transpose", (_M,), "conjugate")
_INVERSE, _SQUARE = Node("pow", (_M, number(-1))), Node("pow", (_M, number(2)))


def _times(*factors: Node) -> Node:
    return Node("mul", factors)


_STRUCTURES = {
    frozenset(sides): adjective
    for adjective, *sides in (
        ("symmetric", _T, _M),
        ("skew", _T, Node("neg", (_M,))),
        ("hermitian", _H, _M),
        ("isometric", _times(_T, _M), _I),
        ("coisometric", _times(_M, _T), _I),
        ("orthogonal", _T, _INVERSE),
        ("normal", _times(_T, _M), _times(_M, _T)),
        ("normal", _times(_H, _M), _times(_M, _H)),
        ("singular", operator("det", _M), number(0)),
        ("unitary", _H, _INVERSE),
        ("unitary", _times(_H, _M), _I),
        ("unitary", _times(_M, _H), _I),
        ("idempotent", _SQUARE, _M),
        ("idempotent", _times(_M, _M), _M),
        ("involutory", _SQUARE, _I),
        ("involutory", _INVERSE, _M),
        *(("nilpotent", Node("pow", (_M, number(k))), number(0)) for k in range(2, 13)),
        ("unit", operator("norm", _M), number(1)),
        ("unit", operator("norm", _M, number(2)), number(1)),
        ("unit", Node("pow", (operator("norm", _M), number(2))), number(1)),
        ("unit", call("abs", _M), number(1)),
        ("unit", _times(_T, _M), number(1)),
        ("unit", operator("dot", _M, _M), number(1)),
    )
}
_DEFINITE = {"succ": "definite", "succeq": "semidefinite"}


def _is_general(use: Node) -> bool:
    """True for a letter, a_i or f(x, y); false for a_0, a_{ii} or f(2x)."""
    are_letters = all(arg.op == "symbol" for arg in use.args)
    return use.op in ("symbol", "apply") and are_letters and len({*use.args}) == len(use.args)


@dataclass(frozen=True)
class Independence:
    first: tuple[Node, ...]
    second: tuple[Node, ...]
    given: tuple[Node, ...] = ()


@dataclass
class Premises:
    """``conditions`` are met by solving or by trying; all the rest is built in."""

    definitions: dict[str, tuple[tuple[str, ...], Node]] = field(default_factory=dict)
    adjectives: dict[str, set[str]] = field(default_factory=dict)
    spaces: dict[str, Node] = field(default_factory=dict)
    laws: dict[str, Node] = field(default_factory=dict)
    independences: list[Independence] = field(default_factory=list)
    events: list[Node] = field(default_factory=list)  # relations between events, such as A ⊂ B
    limits: list[Node] = field(default_factory=list)
    conditions: list[Node] = field(default_factory=list)

    def describe(self, name: str, *adjectives: str) -> None:
        self.adjectives.setdefault(name, set()).update(adjectives)

    def take(self, assumptions: Iterable[Node]) -> None:
        for part in (part for assumption in assumptions for part in conjuncts(assumption)):
            if not (self._take_law(part) or self._take_structure(part) or self._define(part)):
                self.conditions.append(part)

    def _take_law(self, part: Node) -> bool:
        if part.op == "element" and part.args[1].op == "space" and _is_general(part.args[0]):
            self.spaces[part.args[0].name] = part.args[1]
            self.describe(part.args[0].name, "complex" if part.args[1].name == "C" else "real")
            return True
        if part.op == "member" and part.args[0].op in ("symbol", "apply"):
            adjectives = {"N": ["whole"], "Z": ["integer"], "C": ["complex"]}.get(part.name, [])
            self.describe(part.args[0].name, *adjectives * _is_general(part.args[0]))
            return part.name in "RC"
        if part.op != "relation":
            return False
        left, right = part.args
        low, high = part.args if part.name[0] == "<" else part.args[::-1]
        if part.name[0] in "<>" and low == number(0) and _is_general(high):
            self.describe(high.name, "nonnegative" if "=" in part.name else "positive")
        if part.name == "to":
            self.limits.append(part)
        elif part.name == "sim" and right.op == "distribution":
            for name in items_of(left.args[0] if left.op == "given" else left):
                self.laws[name.name] = relation(name, "sim", right)
            for kind, parameter in zip(LAWS[right.name].parameters, right.args, strict=False):
                if kind and parameter.op in ("symbol", "apply"):
                    self.describe(parameter.name, kind, "definite")
        elif part.name == "perp":
            second, known = right.args if right.op == "given" else (right, Node("tuple"))
            self.independences.append(
                Independence(*(tuple(items_of(each)) for each in (left, second, known)))
            )
        elif (is_inclusion(part)) or (
            part.name == "=" and (right.op, right.name) == ("opaque", r"\emptyset")
        ):
            self.events.append(part)
        else:
            return False
        return True

    def _take_structure(self, part: Node) -> bool:
        named = {node for node in part.walk() if node.op == "symbol"}
        if part.op != "relation" or len(named) != 1 or "apply" in part.ops:
            return False
        (name,) = named
        if part.name in _DEFINITE and part.args == (name, number(0)):
            self.describe(name.name, _DEFINITE[part.name])

        def abstract(node: Node) -> Node:
            return _M if node == name else _I if node.name.startswith("identity") else node

        adjective = _STRUCTURES.get(frozenset(side.rewrite(abstract) for side in part.args))
        if adjective and part.name == "=":
            self.describe(name.name, adjective)
        return False  # it stays a condition, to be checked and to give shapes

    def _define(self, part: Node) -> bool:
        if part.name not in ("=", "define") or part.ops & {"order", "remainder"}:
            return False
        for head, body in (part.args, part.args[::-1]):
            if head.op == "pow" and head.args[1] == number(2) and "variance" in body.ops:
                head, body = head.args[0], call("root", body, number(2))
            parameters = tuple(arg.name for arg in head.args)
            is_definition = part.name == "define" or gives_all_values(head, body)
            if not (_is_general(head) and is_definition):
                continue
            if head.name not in self.definitions and head.name not in self.reach(body):
                self.definitions[head.name] = parameters, self._for_any_member(body, head)
                return True
        return False

    def _for_any_member(self, body: Node, head: Node) -> Node:
        """E[X_i] = μ says that the X_i are alike, and then any one of them defines μ."""
        if body.ops.isdisjoint({"expectation", "variance"}):
            return body
        members = [n for n in body.walk() if n.op == "apply" and is_array(n.name)]
        loose = {i for n in members for i in n.letters} & body.letters - head.letters
        for member in members if loose else ():
            self.describe(member.name, "alike")
        return body.substitute(dict.fromkeys(loose, number(1)))

    def reach(self, node: Node) -> set[str]:
        """The names in a tree, and in the definitions of those."""
        names = {part.name for part in node.walk() if part.op in ("symbol", "apply")}
        bodies = (self.definitions[name][1] for name in names & self.definitions.keys())
        return names.union(*map(self.reach, bodies))

    @property
    def trees(self) -> list[Node]:
        """All that mentions a name, with each definition as an equation."""
        heads = (
            (Node("apply" if parameters else "symbol", tuple(map(symbol, parameters)), name), body)
            for name, (parameters, body) in self.definitions.items()
        )
        equations = [relation(head, "=", body) for head, body in heads]
        return [*equations, *self.conditions, *self.laws.values()]

"""Differential equations of any order with their starting values, as first-order systems."""

import re
from collections.abc import Mapping, Sequence

from boarding_sym.errors import InputError
from boarding_sym.evaluation.solving.problems import (
    VARIABLE,
    FirstOrderSystem,
    slot_name,
    solution,
)
from boarding_sym.tables.isolating import isolated
from boarding_sym.tree import Node, constant, symbol, without_dots
from boarding_sym.verifying.claim import Definition
from boarding_sym.verifying.preparing.primes import resolve_dependence

MAX_ORDER = 30
_USUAL_VARIABLES = ("x", "t")
_ORDER_IN_BRACKETS = re.compile(r"(.+)\^\{\((\d+)\)\}")

Derivative = tuple[str, int]  # a function's name, and the order


def _as_derivative(node: Node) -> tuple[str, int, Node | None] | None:
    """The function, the order and the place if one is written: y, y', dy/dx, y(0), y''(x)."""
    if node.op == "symbol":
        match = _ORDER_IN_BRACKETS.fullmatch(node.name)
        return (match[1], int(match[2]), None) if match else (*without_dots(node.name), None)
    if node.op == "apply" and len(node.args) == 1:
        return node.name, 0, node.args[0]
    inner = _as_derivative(node.args[0]) if node.op in ("prime", "derivative", "at") else None
    if inner is None:
        return None
    name, order, place = inner
    if node.op == "prime":
        return name, order + int(node.name), place
    if place not in (None, node.args[1]):
        return None
    if node.op == "at":
        return name, order, node.args[2]
    times = node.args[2].name
    return (name, order + int(times), node.args[1]) if times.isdigit() else None


def differentiated(tree: Node) -> frozenset[str]:
    """The names that have a prime, a dot or a d/dx."""
    found = filter(None, map(_as_derivative, tree.walk()))
    return frozenset(name for name, order, _ in found if order)


def undotted(tree: Node, names: frozenset[str]) -> Node:
    """With primes for the dots and the bracketed orders of those functions."""

    def primed(node: Node) -> Node:
        found = _as_derivative(node) if node.op == "symbol" else None
        if found and found[0] in names and found[1]:
            return Node("prime", (symbol(found[0]),), str(found[1]))
        return node

    return tree.rewrite(primed)


def _written(name: str, order: int) -> str:
    return name + ("'" * order if order < 4 else f"^{{({order})}}")


class DifferentialEquations:
    """``statements`` has the tree of each text, and ``letters`` get values from the table."""

    def __init__(
        self, names: frozenset[str], statements: Mapping[str, Node], letters: Sequence[str]
    ) -> None:
        self.names = names
        self._starts: dict[Derivative, tuple[Node, Node]] = {}  # the place and the value
        self._letters: dict[str, Derivative] = {}  # those that stand for derivatives
        self._places: set[Node] = set()
        # y(a) = 0 comes first, since it shows that y'(a) = 1 is no equation.
        ordered = sorted(statements.items(), key=lambda item: item[1].args[0].op != "apply")
        equations = {text: tree for text, tree in ordered if not self._is_start(tree)}
        if any(constant("i") in tree.walk() for tree in statements.values()):
            raise InputError("a differential equation must be real; split it into its two parts")
        self._sides = {
            text: tuple(resolve_dependence(self._lettered(side)) for side in tree.args)
            for text, tree in equations.items()
        }
        self._is_stated = bool(self._places)
        has_dots = any(without_dots(n.name)[1] for t in equations.values() for n in t.walk())
        self._variable = self._stated_variable() or ("t" if has_dots else self._likely(letters))
        self._orders = {
            name: max((k for other, k in self._letters.values() if other == name), default=0)
            for name in sorted(names)
        }

    def _is_start(self, statement: Node) -> bool:
        """If it is one, as y'(0) = 1, it is noted."""
        left, right = statement.args
        found = _as_derivative(left)
        name, order, place = found or ("", 0, None)
        if name not in self.names or place is None:
            return False
        is_equation = place.op == "symbol" and left.op != "apply"
        if is_equation and (place.name in _USUAL_VARIABLES or (name, 0) not in self._starts):
            return False
        if is_equation and self._starts[name, 0][0] != place:
            return False
        if (name, order) in self._starts:
            raise InputError(
                f"{_written(name, order)} is given twice; only starting values at one place are"
                " taken, and no boundary values"
            )
        if any(f and f[0] in self.names for f in map(_as_derivative, right.walk())):
            raise InputError(
                f"the starting value of {_written(name, order)} must be a number;"
                " for a product, put the bracket first, as in (1 + x) y'"
            )
        self._starts[name, order] = place, right
        return True

    def _lettered(self, node: Node) -> Node:
        """With a letter of its own for each derivative."""
        found = _as_derivative(node)
        if found and found[0] in self.names:
            self._places.update([found[2]] if found[2] else [])
            self._letters[letter := f"{VARIABLE}{found[0]} {found[1]}"] = found[:2]
            return symbol(letter)
        new = node.with_args(*map(self._lettered, node.args)) if node.args else node
        is_outside = node.op in ("prime", "derivative", "integral", "antiderivative")
        if is_outside and not new.letters.isdisjoint(self._letters):
            raise InputError(
                "write the differential equation with the derivatives of its functions alone,"
                " as in x y'' + y' for (x y')'"
            )
        return new

    def _stated_variable(self) -> str:
        if len(self._places) > 1 or any(place.op != "symbol" for place in self._places):
            raise InputError(
                "a differential equation must take its functions all at one letter;"
                " for a product, put the bracket first, as in (1 + x) y'"
            )
        return next((place.name for place in self._places), "")

    def _likely(self, letters: Sequence[str]) -> str:
        """The variable of equations that have only primes."""
        inside = frozenset().union(
            *(side.letters for pair in self._sides.values() for side in pair)
        )
        usual = [x for x in _USUAL_VARIABLES if x in (*inside, *letters) and x not in self.names]
        if len(usual) > 1:
            raise self._unclear()
        starts = (part for pair in self._starts.values() for part in pair)
        others = set(letters) - inside.union(*(part.letters for part in starts))
        if not usual and not letters:  # as with --compare, where the file gives the letters
            usual = [x for x in _USUAL_VARIABLES if x not in self.names]
        return usual[0] if usual else others.pop() if len(others) == 1 else VARIABLE

    def _unclear(self) -> InputError:
        name = min(self.names)
        return InputError(
            f"say which letter is the variable of the differential equation, as in {name}'(t) = ..."
        )

    def check_use(self, tree: Node) -> None:
        """In u(r), with u'' = -r u, the letter r may be the variable or a parameter."""
        uses = (node.args for node in tree.walk() if node.op == "solution")
        is_mixed = any(p.op == "ode" and place.letters & p.letters for place, p in uses)
        if VARIABLE in tree.letters or (is_mixed and not self._is_stated):
            raise self._unclear()

    def definitions(self) -> list[Definition]:
        slopes, found = self._highest_derivatives(), []
        for name in self._orders:
            # Equations that have nothing to do with each other may start at different places.
            group = [name]
            for member in group:
                needed = {self._letters[x][0] for x in slopes[member].letters if x in self._letters}
                group += sorted(needed - set(group))
            state = [(each, k) for each in sorted(group) for k in range(self._orders[each])]
            problem = self._system(state, slopes).as_tree()
            body = solution(symbol(self._variable), problem, state.index((name, 0)))
            found.append(Definition(name, body, (self._variable,)))
        return found

    def _highest_derivatives(self) -> dict[str, Node]:
        """Each in lower ones, by elimination where an equation has several."""
        tops = {x: name for x, (name, k) in self._letters.items() if k == self._orders[name] > 0}
        if len(self._sides) != len(self.names) or len(tops) != len(self.names):
            raise InputError(
                f"there must be one differential equation for each of {', '.join(self._orders)}"
            )
        waiting, solved = dict(self._sides), dict[str, Node]()
        while waiting:
            choices = (
                (len(present), text, letter, value)
                for text, (left, right) in waiting.items()
                for present in [sorted((left.letters | right.letters) & tops.keys())]
                for letter in present
                if (value := isolated(left, right, letter))
            )
            if not (best := min(choices, key=lambda choice: choice[0], default=None)):
                raise InputError(f"'{next(iter(waiting))}' must be linear in a highest derivative")
            _, text, letter, value = best
            del waiting[text]
            known = {letter: value}
            waiting = {t: tuple(s.substitute(known) for s in pair) for t, pair in waiting.items()}
            solved = {name: tree.substitute(known) for name, tree in solved.items()}
            solved[tops[letter]] = value
        return solved

    def _system(self, state: list[Derivative], highest: Mapping[str, Node]) -> FirstOrderSystem:
        if len(state) > MAX_ORDER:
            raise InputError(f"the orders of the equations add up to more than {MAX_ORDER}")
        for name, order in self._starts:
            if order >= self._orders[name]:
                raise InputError(f"the equation gives {_written(name, order)}; omit its value")
        place = self._starts[next(key for key in state if key in self._starts)][0]
        for key in state:
            if key not in self._starts:
                raise InputError(f"{_written(*key)} needs a starting value")
            if self._starts[key][0] != place:
                raise InputError("the starting values must all be given at one place")
        values = tuple(self._starts[key][1] for key in state)
        if any(self._variable in part.letters for part in (place, *values)):
            raise InputError(f"a starting value cannot depend on the variable {self._variable}")
        slots = {key: symbol(slot_name(index)) for index, key in enumerate(state)}
        renamed = {letter: slots[key] for letter, key in self._letters.items() if key in slots}
        renamed[self._variable] = symbol(VARIABLE)
        slopes = (
            slots.get((name, k + 1)) or highest[name].substitute(renamed) for name, k in state
        )
        label = "x" if self._variable == VARIABLE else self._variable
        return FirstOrderSystem(label, place, values, tuple(slopes))

"""Which bare letters are functions, and of what: the y of dy/dx, or the F of div F."""

from collections.abc import Iterator, Mapping

from boarding_sym.tree import Node, is_bold, symbol
from boarding_sym.verifying.kinds.canonical import FIELD_OPERATORS
from boarding_sym.verifying.kinds.names import COORDINATES, core, group, is_array, split_name

_FUNCTION_LETTERS = group("f g u v")
_FAMILIES = tuple(map(group, ("f g h", "u v w", "phi psi chi", "A B C", "F G H", "E B", "a b c")))
_FIELD_LETTERS = group("f g h u v phi psi Phi Psi rho A B E F G H J")
_CONSTANT_LETTERS = group("a b c k m n C alpha beta lambda mu omega")


class Dependence:
    """``arguments`` are trees: letters, entries, derivatives such as y', or a position."""

    def __init__(
        self,
        whole: Node,
        applied: Mapping[str, tuple[Node, ...]],
        settled: frozenset[str],
        declared: frozenset[str],
        is_sparing: bool,
    ) -> None:
        """``settled`` names are defined, or declared to be constant."""
        self._steps = list(_differentiations(whole))
        bound = {v.name for node in whole.walk() for v in node.bound}
        self._variables = {v.name for _, variable, _ in self._steps for v in _parts(variable)}
        self._settled = settled | bound
        self._edges: dict[str, dict[Node, None]] = {}
        self.guessed: set[str] = set()  # letters that only custom makes functions
        for body, variable, _ in self._steps:
            if _is_name(body):
                self._link(body.name, variable)
        self._applied = {name: applied[name] for name in whole.letters & applied.keys()}
        for body, variable, _ in self._steps:
            self._link_inside(body, variable, declared, is_sparing)
        self._link_integrands(whole)
        self.arguments = {name: self._direct(name) for name in self._edges} | self._applied

    def _link(self, name: str, variable: Node) -> None:
        if name in self._settled or name in {part.name for part in _parts(variable)}:
            return
        if any(self._reaches(own, name) for own in _owners(variable)):
            return  # in dx/dy = 1/(dy/dx) one letter must be free
        is_entry = variable.op == "apply" and core(variable.name) == core(name)
        if not is_entry and not (is_array(name) and core(name) == core(variable.name)):
            self._edges.setdefault(name, {})[_whole_of(variable)] = None

    def _reaches(self, name: str, goal: str) -> bool:
        following = (own for variable in self._edges.get(name, ()) for own in _owners(variable))
        return name == goal or any(self._reaches(own, goal) for own in following)

    def _link_inside(
        self, body: Node, variable: Node, declared: frozenset[str], is_sparing: bool
    ) -> None:
        if any(own in self._edges for own in _owners(variable)):
            return
        names = sorted(_bare_names(body) - self._settled - self._applied.keys())
        known = {_whole_of(v) for edges in self._edges.values() for v in edges}
        is_field = variable.op == "tuple"
        is_coordinate = is_field or variable.name in COORDINATES or _whole_of(variable) in known
        is_by_vector = not is_field and (variable.op != "symbol" or is_bold(variable.name))
        moving = [name for name in names if name in self._edges or name in declared]
        for name in moving if is_coordinate else ():
            self._link(name, variable)
        others = [name for name in names if name not in (*moving, *self._variables)]
        mentions = {core(node.name) for node in body.walk() if node.op in ("symbol", "apply")}
        is_inert = not moving and mentions.isdisjoint(core(v.name) for v in _parts(variable))
        for name in others:
            letter = core(name)
            siblings = [
                other
                for other in self._edges
                if is_bold(other) == is_bold(name) and other != name
                if any({letter, core(other)} <= family for family in _FAMILIES)
            ]
            is_sure = (
                letter in _FUNCTION_LETTERS
                and not split_name(name)[1]
                and (is_inert or bool(siblings))
            )
            is_likely = (
                (siblings and (is_field or not is_by_vector))
                or (is_field and letter in _FIELD_LETTERS)
                or (is_inert and (letter not in _CONSTANT_LETTERS or is_bold(name)))
            )
            if is_likely and not is_sure:
                self.guessed.add(name)
            if is_sure or (is_likely and not is_sparing):
                self._link(name, variable)

    def _link_integrands(self, whole: Node) -> None:
        for node in whole.walk():
            if node.op in ("integral", "integral_over", "antiderivative"):
                body, variable = node.args[:2]
                names = _bare_names(body) - self._settled - self._variables - {variable.name}
                for name in sorted(names):
                    is_field = variable.name not in body.letters and core(name) in _FIELD_LETTERS
                    if is_field and name not in self._edges:
                        self._edges[name] = {variable: None}

    def _direct(self, name: str) -> tuple[Node, ...]:
        """z depends on t through x, unless the formula tells its partial from its total slope."""
        variables = list(self._edges[name])
        places = {part for v in variables if v.op == "tuple" for part in v.args}

        def is_indirect(variable: Node) -> bool:
            others = (own for v in variables if v != variable for own in _owners(v))
            through = any(self._reaches(own, variable.name) for own in others)
            is_explicit = any(
                body.name == name and v == variable and is_partial and self.has_total(variable)
                for body, v, is_partial in self._steps
            )
            return variable.op == "symbol" and through and not is_explicit

        return tuple(v for v in variables if v not in places and not is_indirect(v))

    def has_total(self, variable: Node) -> bool:
        return any(v == variable and not is_partial for _, v, is_partial in self._steps)

    def held_by(self, variable: Node) -> frozenset[str]:
        """What a partial derivative keeps fixed, where a total one occurs beside it."""
        partial = {own for _, v, is_partial in self._steps if is_partial for own in _owners(v)}
        return frozenset(partial & self._edges.keys() if self.has_total(variable) else ())

    def is_one_of_several(self, name: str) -> bool:
        return any(len(args) > 1 and symbol(name) in args for args in self.arguments.values())


def _differentiations(tree: Node) -> Iterator[tuple[Node, Node, bool]]:
    for node in tree.walk():
        if node.op == "derivative" and not node.args[1].name.startswith("#slot"):
            variable = node.args[1]
            yield node.args[0], _untransposed(variable), node.name.startswith("partial")
        elif (
            node.name in FIELD_OPERATORS
            and node.op == "operator"
            and node.args[-1].name[:5] != "#slot"
        ):
            yield node.args[-2], node.args[-1], True


def _untransposed(node: Node) -> Node:
    return node.args[0] if node.op == "transpose" else node


def _is_name(node: Node) -> bool:
    return node.op == "symbol" or (
        node.op == "apply" and is_array(node.name) and "(" not in node.name.replace("^{()}", "")
    )


def _bare_names(node: Node) -> set[str]:
    if _is_name(node):
        return {node.name}
    if node.op == "derivative":
        return _bare_names(node.args[0])
    args = node.args[:-1] if node.op == "operator" and node.name in FIELD_OPERATORS else node.args
    return set().union(*map(_bare_names, args[: 1 if node.op == "entry" else None]))


def _parts(variable: Node) -> tuple[Node, ...]:
    return variable.args if variable.op == "tuple" else (variable,)


def _owners(variable: Node) -> list[str]:
    """The names that a variable is, or is a derivative of."""
    if variable.op == "derivative":
        return _owners(variable.args[0])
    return [part.name for part in _parts(variable)]


def _whole_of(variable: Node) -> Node:
    """A function of one entry is taken to be one of the whole array."""
    return Node("whole", (), f"{variable.name}") if variable.op == "apply" else variable

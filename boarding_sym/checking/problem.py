"""A claim, read and taken apart into the goals that together decide it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache

from boarding_sym.checking.claim import Claim, Definition
from boarding_sym.checking.definitions import (
    AMBIGUOUS_LETTERS,
    Expander,
    declared_notation,
    read_definition,
    resolve_dependence,
    resolve_primes,
    with_defined_names,
)
from boarding_sym.checking.goals import Goal
from boarding_sym.errors import InputError
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.formula import Notation, ReadError, read_formula, read_with_doubts
from boarding_sym.reading.notation import Doubt
from boarding_sym.tree import STATEMENTS, Node, conjuncts, constant, number, relation, symbol

_LETTER_CONSTANTS = {"e": "e", "i": "i", "gamma": r"\gamma"}


@dataclass(frozen=True)
class Link:
    """One relation of a chain, or one step. A step has a goal for each direction."""

    statement: Node
    goals: tuple[Goal, ...]
    position: int | None
    ground: Goal  # the whole statement on the assumptions alone
    notes: tuple[str, ...] = ()

    @property
    def is_step(self) -> bool:
        return self.statement.op in ("iff", "implies")


@dataclass(frozen=True)
class Problem:
    tree: Node  # as read, before any definition is expanded
    links: tuple[Link, ...]
    domain: tuple[Node, ...]
    doubts: tuple[Doubt, ...]
    notes: tuple[str, ...]
    notation: Notation


@dataclass(frozen=True)
class Setting:
    """All that a claim says apart from its formula."""

    notation: Notation
    assumptions: tuple[Node, ...]
    definitions: dict[str, Definition]


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        yield
    except ReadError as error:
        raise InputError(f"{what} is not understood: {error}") from None


@lru_cache(maxsize=64)
def read_setting(
    assume: tuple[str, ...], define: tuple[str | Definition, ...], declare: tuple[str, ...]
) -> Setting:
    with _reading("a definition"):
        notation = with_defined_names(declared_notation(declare), define)
    notation = _with_assumed_letters(
        notation, [_read_assumption(text, notation) for text in assume]
    )
    definitions = {}
    for entry in define:
        with _reading(f"the definition '{entry}'"):
            definition = read_definition(entry, notation)
        definitions[definition.name] = definition
    return Setting(
        notation, tuple(_read_assumption(text, notation) for text in assume), definitions
    )


def _read_assumption(text: str, notation: Notation) -> Node:
    with _reading(f"the assumption '{text}'"):
        tree = read_formula(text, notation)
        if tree.op not in STATEMENTS or tree.ops & {"iff", "implies"}:
            raise ReadError("a condition such as x > 0 is expected", 0)
    return tree


def _with_assumed_letters(notation: Notation, assumptions: list[Node]) -> Notation:
    """A letter that is constrained is a variable; e is one in 0 < e < 1, but not in x > e."""
    variables, complex_letters = set(notation.variables), set(notation.complex_letters)
    for part in (part for tree in assumptions for part in conjuncts(tree)):
        variables |= part.letters - AMBIGUOUS_LETTERS | (part.letters & {"d", "i", r"\gamma"})
        sides = part.args if part.op != "not" else part.args[0].args
        if part.name == "=":
            sides = sides[:1]
        if not part.letters or part.op == "member" or part.name == "=":
            variables |= {
                _LETTER_CONSTANTS[s.name]
                for s in sides
                if s.op == "constant" and s.name in _LETTER_CONSTANTS
            }
        for node in part.walk():
            if (node.op == "member" and node.name == "C") or (
                node.op == "call" and node.name in ("re", "im", "arg")
            ):
                complex_letters |= node.letters
    variables -= notation.constants | notation.functions
    return replace(
        notation, variables=frozenset(variables), complex_letters=frozenset(complex_letters)
    )


def prepare(
    claim: Claim, reversed_doubts: frozenset[str] = frozenset(), is_complex: bool = False
) -> Problem:
    """Raises ReadError for the formula, and InputError for what comes with it."""
    setting = read_setting(claim.assume, claim.define, claim.declare)
    notation = replace(setting.notation, reversed_doubts=reversed_doubts)
    reading = read_with_doubts(claim.formula, notation)
    statement, provisos = _split_provisos(reading.tree)
    if provisos:
        notation = _with_assumed_letters(notation, provisos)
        reading = read_with_doubts(claim.formula, notation)
        statement, provisos = _split_provisos(reading.tree)
    if statement.op not in STATEMENTS:
        raise ReadError(
            "there is nothing to verify: a relation such as = is missing", len(claim.formula)
        )
    expander = Expander(setting.definitions)

    def expanded(tree: Node) -> Node:
        return resolve_dependence(expander.expand(resolve_primes(tree, setting.definitions)))

    statement = expanded(statement)
    conditions = [_either_sign(expanded(tree)) for tree in (*setting.assumptions, *provisos)]
    domain = [part for condition in conditions for part in conjuncts(condition)]
    implied, notes = _implied_domain(statement, domain, notation)
    is_complex = (
        is_complex
        or constant("i") in statement.walk()
        or bool(notation.complex_letters & statement.letters)
    )
    links = _links(statement, (*domain, *implied), is_complex)
    return Problem(
        reading.tree, tuple(links), (*domain, *implied), reading.doubts, tuple(notes), notation
    )


def _split_provisos(tree: Node) -> tuple[Node, list[Node]]:
    """'A for x > 0' and 'A, x > 0' state A under an assumption."""
    if tree.op == "implies" and tree.name == "if":
        statement, provisos = _split_provisos(tree.args[1])
        return statement, [*provisos, tree.args[0]]
    if tree.op != "and" or tree.name != "list":
        return tree, []
    first, *rest = tree.args
    provisos = [
        part
        for part in rest
        if not all(c.name in ("=", "approx", "define") for c in conjuncts(part))
    ]
    provisos = [part for part in provisos if part.letters and part.op not in ("iff", "implies")]
    return Node("and", (first, *(part for part in rest if part not in provisos))), provisos


def _implied_domain(
    statement: Node, domain: list[Node], notation: Notation
) -> tuple[list[Node], list[str]]:
    """Letters that count terms or derivatives are whole numbers unless the user says otherwise."""
    typed = {
        name
        for c in domain
        if c.op == "member"
        for name in c.args[0].letters
        if c.args[0].op == "symbol"
    }
    sets = dict.fromkeys(sorted(notation.complex_letters & statement.letters - typed), "C")
    for node in statement.walk():
        for part, name in _counting_parts(node):
            if not part.ops & {"call"}:
                sets |= {
                    letter: name
                    for letter in part.letters & statement.letters - typed
                    if sets.get(letter, "Z") == "Z"
                }
    if "gamma" in (node.name for node in statement.walk() if node.op == "call"):
        counted = {
            n
            for node in statement.walk()
            if node.name != "factorial"
            for part, _ in _counting_parts(node)
            for n in part.letters
        }
        sets = {n: s for n, s in sets.items() if s == "C" or n in counted or n in "jklmnp"}
    words = {"N": "a natural number (0 included)", "Z": "an integer", "C": "complex"}
    conditions = [Node("member", (symbol(letter),), name) for letter, name in sorted(sets.items())]
    return conditions, [
        f"{letter} is taken to be {words[name]}" for letter, name in sorted(sets.items())
    ]


def _counting_parts(node: Node) -> Iterator[tuple[Node, str]]:
    if node.op in ("sum", "product", "derivative"):
        yield from ((part, "N") for part in node.args[2:])
    elif node.op == "call" and (node.name == "factorial" or FUNCTIONS[node.name].whole_index):
        yield node.args[0], "Z" if node.name == "lambertw_branch" else "N"
    elif node.op == "call" and node.name in ("binomial", "rising"):
        yield node.args[1], "N"
    elif node.op == "pow" and node.args[0] == number(-1):
        yield node.args[1], "Z"


def _signed(tree: Node, upper: bool) -> Node:
    def choose(node: Node) -> Node:
        if node.op != "plusminus":
            return node
        return node.args[0] if (node.name == "+") == upper else Node("neg", node.args)

    return tree.rewrite(choose)


def _either_sign(tree: Node) -> Node:
    """In a condition, x = ±2 allows both values and x ≠ ±2 excludes both."""
    if "plusminus" not in tree.ops:
        return tree
    if tree.op != "relation":
        return tree.with_args(*map(_either_sign, tree.args))
    return Node("or" if tree.name == "=" else "and", (_signed(tree, True), _signed(tree, False)))


def _readings_of_signs(statement: Node) -> list[Node]:
    """Upper and lower signs must both hold, but a lone ± before a term offers a choice."""
    marks = [node for node in statement.walk() if node.op == "plusminus"]
    if not marks:
        return [statement]
    inner = any(
        "plusminus" in node.ops for node in statement.walk() if node.op in ("call", "pow", "apply")
    )
    if len(marks) == 1 and not inner:
        return [_either_sign(statement)]
    return [_signed(statement, True), _signed(statement, False)]


def _links(statement: Node, domain: tuple[Node, ...], is_complex: bool) -> Iterator[Link]:
    indefinite = "antiderivative" in statement.ops
    for part in conjuncts(statement):
        last = part.args[-1] if part.args else part
        position = (last.span or part.span or (None,))[0]
        if part.op in ("iff", "implies"):
            first, second = map(_either_sign, part.args)
            pairs = [(first, second), (second, first)][: 1 + (part.op == "iff")]
            goals = [
                Goal(then, _relevant(domain, part), is_complex).assuming(given)
                for given, then in pairs
            ]
            step = part.with_args(first, second)
            yield Link(
                step,
                tuple(goals),
                position,
                Goal(step, _relevant(domain, part), is_complex).assuming(),
            )
            continue
        notes: tuple[str, ...] = ()
        if indefinite and part.op == "relation":
            part, notes = _differentiated(part, statement)
        for target in _readings_of_signs(part):
            goal = Goal(target, _relevant(domain, target), is_complex).assuming()
            yield Link(target, (goal,), position, goal, notes)


def _relevant(domain: tuple[Node, ...], target: Node) -> tuple[Node, ...]:
    """The conditions that bear, directly or through others, on the letters of the target."""
    letters, size = set(target.letters), -1
    while len(letters) != size:
        size = len(letters)
        letters.update(*(c.letters for c in domain if c.letters & letters))
    return tuple(c for c in domain if c.letters <= letters)


def _differentiated(link: Node, chain: Node) -> tuple[Node, tuple[str, ...]]:
    """Antiderivatives are equal up to a constant, so their derivatives are compared."""
    source = link if _free_antiderivatives(link) else chain
    variables = {name for names in _free_antiderivatives(source) for name in names}
    if not variables:
        return link, ()
    if len(variables) > 1 or link.name not in ("=", "define"):
        raise Unsupported("antiderivatives are compared only for equality and in one variable")
    variable = symbol(variables.pop())
    if source is chain and variable.name not in link.letters:
        raise Unsupported("the link does not depend on the variable of integration")
    order = max(map(_antiderivative_depth, link.args)) or 1
    for node in link.walk():
        scales = [
            arg
            for arg in node.args
            if "antiderivative" not in arg.ops and variable.name in arg.letters
        ]
        if _free_antiderivatives(node) and (
            node.op in ("call", "pow") or (scales and node.op in ("mul", "div"))
        ):
            if order == 1:
                raise Unsupported("the constant of integration matters here")
    sides = [
        Node("derivative", (_without_constant(side, variable), variable, number(order)))
        for side in link.args
    ]
    return relation(sides[0], "=", sides[1]), (f"both sides are differentiated in {variable.name}",)


def _free_antiderivatives(node: Node) -> list[frozenset[str]]:
    """The variables of the antiderivatives that no derivative or bracket undoes."""
    if "antiderivative" not in node.ops or node.op == "derivative" or node.name == "between":
        return []
    if node.op == "antiderivative":
        return [frozenset({node.args[1].name})]
    if node.op == "at" and node.args[0].op == "antiderivative":
        return [node.args[2].letters]
    return [names for arg in node.args for names in _free_antiderivatives(arg)]


def _antiderivative_depth(node: Node) -> int:
    return (node.op == "antiderivative") + max(map(_antiderivative_depth, node.args), default=0)


def _without_constant(side: Node, variable: Node) -> Node:
    if side.op != "add":
        return side
    terms = [term for term in side.args if term.op != "symbol" or term == variable]
    return side.with_args(*terms, number(0), number(0)) if len(terms) < len(side.args) else side

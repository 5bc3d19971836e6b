"""The conditions that a formula carries in itself."""

from collections.abc import Iterator

from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, conjuncts, constant, number, relation, subtract, symbol

_SET_NAMES = {"N": "a natural number (0 included)", "Z": "an integer", "C": "complex"}
_COUNTING_LETTERS = frozenset("jklmnp")


def split_provisos(tree: Node) -> tuple[Node, list[Node]]:
    """'A for x > 0' and 'A, x > 0' state A under an assumption."""
    if tree.op == "implies" and tree.name == "if":
        statement, provisos = split_provisos(tree.args[1])
        return statement, [*provisos, tree.args[0]]
    if tree.op != "and" or tree.name != "list":
        return tree, []
    provisos = [part for part in tree.args[1:] if _is_proviso(part)]
    return Node("and", tuple(part for part in tree.args if part not in provisos)), provisos


def _is_proviso(part: Node) -> bool:
    equations = all(link.name in ("=", "approx", "define") for link in conjuncts(part))
    return bool(part.letters) and not equations and part.op not in ("iff", "implies")


def with_assumed_ranges(statement: Node, domain: list[Node]) -> Node:
    """An extremum that states no range runs over what is assumed of its letter."""

    def within(node: Node) -> Node:
        if node.op != "extremum":
            return node
        body, variable, condition = node.args
        is_stated = any(part.op != "member" for part in condition.args)
        assumed = (c for c in domain if variable.name in c.letters and c.name != "=")
        added = [c for c in assumed if c.op == "member" or not is_stated]
        return node.with_args(body, variable, Node("and", (*condition.args, *added)))

    return statement.rewrite(within) if "extremum" in statement.ops else statement


def implied_sets(
    statement: Node, domain: list[Node], complex_letters: frozenset[str]
) -> dict[str, str]:
    """Letters that count terms or derivatives are whole numbers unless the user says otherwise."""
    typed = {condition.args[0].name for condition in domain if condition.op == "member"}
    open_letters = statement.letters - typed
    functions = {node.name for node in statement.walk() if node.op == "call"}
    if functions & {"re", "im", "arg", "conjugate"}:
        complex_letters |= {"z", "w"}
    sets = dict.fromkeys(complex_letters & open_letters, "C")
    for node in statement.walk():
        for part, name in _counting_parts(node):
            letters = frozenset() if "call" in part.ops else part.letters & open_letters
            if "gamma" in functions and node.name == "factorial":
                letters &= _COUNTING_LETTERS
            sets |= {letter: name for letter in letters if sets.get(letter, "Z") == "Z"}
    return dict(sorted(sets.items()))


def _counting_parts(node: Node) -> Iterator[tuple[Node, str]]:
    if node.op in ("sum", "product", "derivative"):
        yield from ((part, "N") for part in node.args[2:])
    elif node.op == "call" and (node.name == "factorial" or FUNCTIONS[node.name].whole_index):
        yield node.args[0], "Z" if node.name == "lambertw_branch" else "N"
    elif node.op == "call" and node.name in ("binomial", "rising"):
        yield node.args[1], "N"
    elif node.op == "extremum" and any(p.name in ("N", "Z") for p in node.args[2].args):
        counts = (node.args[2].letters - {node.args[1].name}) & {*_COUNTING_LETTERS, "N"}
        yield from ((symbol(name), "N") for name in counts)
    elif node.op == "pow" and node.args[0] == number(-1):
        yield node.args[1], "Z"


def room_for_shown_terms(statement: Node) -> list[Node]:
    """1 + 2 + 3 + ... + n says nothing about n = 2."""
    runs = (node for node in statement.walk() if node.op in ("sum", "product") and node.name)
    conditions = (
        relation(subtract(run.args[3], run.args[2]), ">=", number(int(run.name) - 1))
        for run in runs
        if run.args[3] != constant("infinity")
    )
    return [c for c in conditions if c.letters and c.letters <= statement.letters]


def for_every_index(condition: Node, statement: Node) -> list[Node]:
    """x ≠ kπ excludes all multiples if k is not in the formula; the nearest ones are listed."""
    indices = sorted((condition.letters - statement.letters) & _COUNTING_LETTERS)
    if condition.name != "!=" or len(indices) != 1 or len(condition.letters) == 1:
        return [condition]
    return [condition.substitute({indices[0]: number(k)}) for k in range(-6, 7)]


def refuse_hidden_quantifier(step: Node, domain: tuple[Node, ...]) -> None:
    """In sin x = 0 ⟺ x = nπ the n is some integer, not every one."""
    whole = {c.args[0].name for c in domain if c.op == "member" and c.name in ("N", "Z")}
    first, second = (side.letters for side in step.args)
    lone = second - first if step.op == "implies" else first ^ second
    listed = any(
        node.name == "=" for side in step.args for node in conjuncts(side) if node.letters & lone
    )
    periodic = constant("pi") in step.walk()
    if first & second and listed and (indices := sorted(lone & (whole | set("kn" * periodic)))):
        raise Unsupported(
            f"{indices[0]} stands on one side only, and may mean 'for some {indices[0]}'"
        )


def as_conditions(sets: dict[str, str]) -> list[Node]:
    return [Node("member", (symbol(letter),), name) for letter, name in sets.items()]


def as_notes(sets: dict[str, str]) -> tuple[str, ...]:
    return tuple(f"{letter} is taken to be {_SET_NAMES[name]}" for letter, name in sets.items())


def bearing_on(target: Node, domain: tuple[Node, ...]) -> tuple[Node, ...]:
    """The conditions that bear, directly or through others, on the letters of the target."""
    letters, size = set(target.letters), -1
    while len(letters) != size:
        size = len(letters)
        letters.update(*(c.letters for c in domain if c.letters & letters))
    return tuple(condition for condition in domain if condition.letters <= letters)

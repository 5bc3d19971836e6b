"""A claim as a script states it: its definitions, its conditions and its relations."""

from contextlib import suppress
from dataclasses import dataclass, replace

from boarding_sym.evaluation.operations import NOT_REAL
from boarding_sym.evaluation.showing import show
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reporting.scripts.printer import not_covered
from boarding_sym.tree import BINDERS, Node, conjuncts, constant, is_plain, number, relation, symbol
from boarding_sym.verifying.claim import Claim, Definition
from boarding_sym.verifying.kinds.hints import suggests_objects
from boarding_sym.verifying.kinds.roles import NOUNS, read_roles
from boarding_sym.verifying.preparing import domains
from boarding_sym.verifying.preparing.antiderivatives import differentiated
from boarding_sym.verifying.preparing.definitions import Expander
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.preparing.plus_minus import either_sign, readings_of_signs
from boarding_sym.verifying.preparing.problem import read_claim
from boarding_sym.verifying.preparing.setting import Setting
from boarding_sym.verifying.refuting.search import Search
from boarding_sym.verifying.steps.definitions import with_definitions
from boarding_sym.verifying.steps.step import read_step

SAMPLES = (5, 3)  # for (plain, costly) claims
POINT_DIGITS = 30


@dataclass(frozen=True)
class Restatement:
    claims: tuple[Node, ...]
    assumptions: tuple[Node, ...]
    premises: tuple[Node, ...]
    definitions: tuple[Definition, ...]  # each after those that it uses
    sets: dict[str, str]  # Z or C, for the letters that are not just real
    is_complex: bool
    has_objects: bool  # such as matrices, random variables or dotted letters
    remarks: tuple[str, ...]

    @property
    def expanded(self) -> list[Node]:
        """The claims and then the conditions, without the defined names."""
        trees = (*self.claims, *self.assumptions, *self.premises)
        return list(map(Expander({each.name: each for each in self.definitions}).expand, trees))

    @property
    def conditions(self) -> list[Node]:
        """With the defined names put in, and with the sets of the letters."""
        members = (Node("member", (symbol(name),), kind) for name, kind in self.sets.items())
        return [*self.expanded[len(self.claims) :], *members]


def restate(claim: Claim) -> Restatement:
    """Raises Unsupported or InputError."""
    step = with_definitions(read_step(claim)) if claim.premises else None
    claim = step.as_claim() if step else claim
    setting, _, statement, provisos = read_claim(claim)
    setting = setting.for_calculus_in(statement)
    premises = [each for each in setting.assumptions if step and each in step.hypotheses]
    given = [each for each in setting.assumptions if each not in premises]
    given += [*provisos, *_declared(claim)]
    whole, *rest = map(setting.expand, (statement, *given, *premises))
    stated = [part for tree in rest for part in conjuncts(tree)]
    everything = Node("and", (whole, *stated))
    sets = domains.implied_sets(everything, stated, setting.notation.complex_letters)
    given += [*domains.as_conditions(sets), *domains.room_for_shown_terms(whole)]
    trees = [statement, Node("and", tuple(given)), Node("and", tuple(premises))]
    plain = [_bound_apart(setting.expand(tree), everything) for tree in trees]
    definitions, remarks = _in_order(setting, trees), []
    if not _are_macros(definitions, trees, plain):
        remarks += ["The definitions have been put in."] * bool(definitions)
        definitions, trees = (), plain
    if step and step.definitions:
        remarks.append("A premise that gives a function by a formula is taken as its definition.")
    if "antiderivative" in whole.ops:
        remarks.append("Antiderivatives are equal up to a constant, so derivatives are compared.")
    assumptions, sets = _without_sets(conjuncts(either_sign(trees[1])))
    roles = read_roles(claim.declare).values()
    return Restatement(
        claims=tuple(_links(trees[0])),
        assumptions=assumptions,
        premises=conjuncts(either_sign(trees[2])),
        definitions=definitions,
        sets=sets,
        is_complex="C" in sets.values() or constant("i") in everything.walk(),
        has_objects=not is_plain(everything)
        or suggests_objects(whole)
        or any(role.words & {"vector", "matrix", "random"} for role in roles),
        remarks=tuple(remarks),
    )


def _links(statement: Node) -> list[Node]:
    links = []
    for part in conjuncts(statement):
        is_step = part.op in ("iff", "implies")
        links += (
            [either_sign(part)] if is_step else readings_of_signs(differentiated(part, statement))
        )
    return links


def _declared(claim: Claim) -> list[Node]:
    """The declared properties, as conditions."""
    conditions = []
    for name, role in read_roles(claim.declare).items():
        x, zero = symbol(name), number(0)
        transposed = Node("transpose", (x,))
        known = {
            "symmetric": relation(transposed, "=", x),
            "skew": relation(transposed, "=", Node("neg", (x,))),
            "orthogonal": relation(Node("mul", (transposed, x)), "=", symbol(r"\mathbf{I}")),
            "idempotent": relation(Node("pow", (x, number(2))), "=", x),
            "invertible": relation(Node("operator", (x,), "det"), "!=", zero),
        }
        for word in sorted(role.words - {*NOUNS, "row", "column", "real", "square"}):
            if word not in known:
                raise not_covered(f"the declared property '{word}'")
            conditions.append(known[word])
    return conditions


def _without_sets(conditions: tuple[Node, ...]) -> tuple[tuple[Node, ...], dict[str, str]]:
    """That a letter is whole or complex is a property of its symbol, and no condition."""
    kept, sets = [], {}
    for condition in conditions:
        letter = condition.args[0] if condition.args else condition
        if condition.op != "member" or letter.op != "symbol" or condition.name == "Q":
            kept += [condition] * (condition.op != "element" or condition.args[1].op != "space")
        elif condition.name != "R":
            sets[letter.name] = "C" if condition.name == "C" else "Z"
            kept += [relation(letter, ">=", number(0))] * (condition.name == "N")
    return tuple(dict.fromkeys(kept)), sets


def _bound_apart(tree: Node, whole: Node) -> Node:
    """With a new name for each bound letter that has another use, as a symbol has one kind."""
    continuous = {node.args[1].name for node in whole.walk() if node.op in ("integral", "limit")}

    def renamed(node: Node) -> Node:
        is_index = node.op in ("sum", "product")
        if node.op not in BINDERS or (
            node.op == "at" and node.ops & {"derivative", "antiderivative"}
        ):
            return node
        body, variable, *ends = node.args
        if variable.name not in (whole.letters | continuous if is_index else whole.letters):
            return node
        new = symbol(f"{variable.name} {'index' if is_index else 'bound'}")
        return node.with_args(body.substitute({variable.name: new}), new, *ends)

    return tree.rewrite(renamed)


def _in_order(setting: Setting, trees: list[Node]) -> tuple[Definition, ...]:
    """The definitions that the trees use. They are known not to be circular."""
    ordered: dict[str, Definition] = {}

    def visit(tree: Node, hidden: frozenset[str]) -> None:
        for name in (node.name for node in tree.walk() if node.op in ("symbol", "apply")):
            if name in setting.definitions and name not in hidden and name not in ordered:
                definition = setting.definitions[name]
                visit(definition.body, hidden | {name, *definition.parameters})
                ordered[name] = definition

    visit(Node("and", tuple(trees)), frozenset())
    return tuple(ordered.values())


def _are_macros(definitions: tuple[Definition, ...], trees: list[Node], plain: list[Node]) -> bool:
    """Whether Python's assignments mean what the definitions do: each name is used as defined."""
    arity = {definition.name: len(definition.parameters) for definition in definitions}
    nodes = [node for tree in (*trees, *(d.body for d in definitions)) for node in tree.walk()]
    variables = {n.args[1].name for n in nodes if n.op in BINDERS or "derivative" in n.op}
    variables.update(*(definition.parameters for definition in definitions))
    uses = [node for node in nodes if node.op in ("symbol", "apply") and node.name in arity]
    dependent = {n.args[0].name for n in nodes if n.name.endswith("dependent")} - arity.keys()
    # In f'(a), the a in the body of f is not differentiated.
    constants = {name for d in definitions for name in d.body.letters - set(d.parameters)}
    is_mixed = any(node.name == "primes" and node.args[1].name in constants for node in nodes)
    is_renamed = any(n.name.endswith((" index", " bound")) for tree in plain for n in tree.walk())
    return (
        bool(definitions)
        and not (is_renamed or is_mixed or dependent or variables & arity.keys())
        and not any(node.op in ("prime", "antiderivative") for node in nodes)
        and all(len(use.args) == arity[use.name] for use in uses)
    )


def with_determined(restatement: Restatement, known: set[str]) -> Restatement:
    """With each equation that gives a letter from the known ones as a definition of it."""
    known = known | {definition.name for definition in restatement.definitions}
    for equation in (*restatement.premises, *restatement.assumptions):
        for head, body in (equation.args, equation.args[::-1]) if equation.name == "=" else ():
            if head.op == "symbol" and head.name not in known and body.letters <= known:
                definitions = (*restatement.definitions, Definition(head.name, body))
                remark = "A letter to which the counterexample gives no value is defined above."
                reduced = replace(
                    restatement,
                    premises=tuple(each for each in restatement.premises if each != equation),
                    assumptions=tuple(each for each in restatement.assumptions if each != equation),
                    definitions=definitions,
                    remarks=tuple(dict.fromkeys((*restatement.remarks, remark))),
                )
                return with_determined(reduced, known)
    return restatement


def sampled(restatement: Restatement) -> tuple[Restatement, list[dict[str, str]]]:
    """Points at which the claims were seen to hold. Values that are nowhere real are complex."""
    target = Node("and", tuple(restatement.expanded[: len(restatement.claims)]))
    with suppress(Unsupported):
        search = _search(target, restatement.conditions, restatement.is_complex)
        is_nowhere_real = search.trials and all(t.detail == NOT_REAL for t in search.trials)
        if is_nowhere_real and not restatement.is_complex:
            return sampled(replace(restatement, is_complex=True))
        return restatement, _points(search)
    return restatement, []


def completed(point: dict[str, str], restatement: Restatement) -> dict[str, str]:
    """With values for the letters of conditions that have no bearing on the counterexample."""
    others = [each for each in restatement.conditions if each.letters.isdisjoint(point)]
    others = [
        each for each in others if each.letters and is_plain(each) and "apply" not in each.ops
    ]
    with suppress(Unsupported):
        found = _points(_search(Node("and"), others, restatement.is_complex)) if others else []
        return {**found[0], **point} if found else point
    return point


def _search(target: Node, conditions: list[Node], is_complex: bool) -> Search:
    return Search(Goal(target, (), is_complex).assuming(*conditions), screening=True).run(SAMPLES)


def _points(search: Search) -> list[dict[str, str]]:
    points = (search.completed(trial.point) for trial in search.passed)
    return [{name: show(point[name], POINT_DIGITS) for name in sorted(point)} for point in points]

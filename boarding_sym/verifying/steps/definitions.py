"""Premises that give a function or a sequence by a formula, taken as its definition."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, relation, subtract, symbol
from boarding_sym.verifying.claim import Definition
from boarding_sym.verifying.kinds.boundaries import roots
from boarding_sym.verifying.kinds.names import gives_all_values, is_array, is_marked
from boarding_sym.verifying.kinds.scalars import as_tree
from boarding_sym.verifying.steps.step import Step


def with_definitions(step: Step) -> Step:
    """U(r) = k/r and a_n = 2^n become definitions, and so does y = x^2 beside dy/dx."""
    while defined := next(_one_more_definition(step), None):
        step = defined
    return step


def _one_more_definition(step: Step) -> Iterator[Step]:
    taken = {each.name for each in step.definitions}
    equations = [each for each in step.hypotheses if each.name == "="]
    moving = _letters_under_calculus(step) | {use.name for use in step.unknown_uses}
    variables = {n.args[1] for tree in step.trees for n in tree.walk() if "derivative" in n.op}
    for equation in equations:
        for head, body in (equation.args, equation.args[::-1]):
            is_formula = _is_general(head, body) or (head.op == "symbol" and head.name in moving)
            # x = a and x_0 = x fix the point of a derivative by x, where u = x is a formula.
            is_point = body in variables and (body is equation.args[0] or is_marked(head.name))
            if not is_formula or head.name in taken or (is_point and head.op == "symbol"):
                continue
            starts = {use: _as_letter(use) for use in body.walk() if _is_a_start(use, head)}
            body = body.rewrite(lambda node, starts=starts: starts.get(node, node))  # type: ignore[misc]
            if head.name not in _reached(step, body):
                tied = (relation(use, "=", letter) for use, letter in starts.items())
                definition = Definition(head.name, body, _parameters(step, head, body))
                defined = step.defining(definition, [equation])
                yield replace(defined, hypotheses=(*defined.hypotheses, *tied))
    for equation in equations:
        if integrand := _integrand_given_by(step, equation):
            yield step.defining(integrand, [equation])


def _is_general(head: Node, body: Node) -> bool:
    names = {arg.name for arg in head.args if arg.op == "symbol"}
    if head.op != "apply" or len(names) < len(head.args) or body.ops & {"order", "remainder"}:
        return False
    return gives_all_values(head, body)


def _is_a_start(use: Node, head: Node) -> bool:
    """True for the p_0 in p_n = r^n p_0."""
    is_own = use.op == "apply" and use.name == head.name and is_array(use.name)
    return is_own and len(use.args) == 1 and use.args[0].op == "number"


def _as_letter(entry: Node) -> Node:
    return symbol(f"{entry.name}{{{entry.args[0].name}}}")


def _parameters(step: Step, head: Node, body: Node) -> tuple[str, ...]:
    """After y = 2x, y(0) is a value of a function of x."""
    if head.args or not any(use.name == head.name for use in step.unknown_uses):
        return tuple(arg.name for arg in head.args)
    return tuple(name for name in "xt" if name in body.letters)[:1]


def _reached(step: Step, tree: Node) -> set[str]:
    """The names in a tree, and in the definitions of those."""
    names = {node.name for node in tree.walk() if node.op in ("symbol", "apply")}
    bodies = (each.body for each in step.definitions if each.name in names)
    return names.union(*(_reached(step, body) for body in bodies))


def _letters_under_calculus(step: Step) -> set[str]:
    """Those under a derivative, an integral or a sum, whose value may vary with its variable."""
    nodes = [node for tree in step.trees for node in tree.walk()]
    operators = [n for n in nodes if "derivative" in n.op or n.bound or n.op == "prime"]
    variables = {node.args[1].name for node in operators if node.op != "prime"}
    return set().union(*(_reached(step, node.args[0]) for node in operators)) - variables


def _integrand_given_by(step: Step, equation: Node) -> Definition | None:
    """The p of ∫ p dV, from pV = nRT. Raises Unsupported if that cannot be solved for it."""
    nodes = (node for tree in step.trees if tree is not equation for node in tree.walk())
    for integral in (node for node in nodes if node.op in ("integral", "antiderivative")):
        body, variable = integral.args[:2]
        shared = (_reached(step, body) & equation.letters) - {variable.name}
        shared -= {each.name for each in step.definitions}
        if (
            variable.name in equation.letters
            and len(shared) == 1
            and "derivative" not in equation.ops
        ):
            found = roots(subtract(*equation.args), name := shared.pop())
            if len(found) != 1:
                raise Unsupported(f"a premise ties {name} to {variable.name}: solve it for {name}")
            return Definition(name, as_tree(found[0]))
    return None

"""An expansion in a small parameter, put into the other premises and matched order by order."""

from collections.abc import Iterator
from dataclasses import replace

import sympy

from boarding_sym.evaluation.symbolic import to_sympy, with_names_of
from boarding_sym.evaluation.sympy_budget import SympyBudget
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, number, relation, subtract, symbol
from boarding_sym.verifying.claim import Definition
from boarding_sym.verifying.explaining.formulas import line
from boarding_sym.verifying.preparing.definitions import Expander
from boarding_sym.verifying.preparing.primes import resolve_dependence
from boarding_sym.verifying.proving.prover import DEAD_ENDS
from boarding_sym.verifying.steps.step import Step

WORK = 4_000_000
MAX_ORDER = 8
_ZERO = number(0)


def matched_orders(step: Step) -> Step:
    """With an equation for each order that the remainders do not reach. Raises Unsupported."""
    expansions = [each for each in step.hypotheses if each.ops & {"order", "remainder"}]
    if not expansions:
        expansions, step = [_ansatz(step)], replace(step, is_complete=False)
    small = _small_letter(expansions)
    values = {each.name: each for each in step.definitions}
    equations = [each for each in step.hypotheses if each.name == "=" and each not in expansions]
    unknown = set()
    for place, expansion in enumerate(expansions):
        head, body = expansion.args
        unknown.add(rest := rf"\mathrm{{R}}_{{{place + 1}}}")
        body = _with_remainder_as(symbol(rest), body, small)
        is_name = head.op in ("symbol", "apply") and all(arg.op == "symbol" for arg in head.args)
        if is_name and head.name not in values:
            values[head.name] = Definition(head.name, body, tuple(arg.name for arg in head.args))
        else:
            equations.append(relation(head, "=", body))
    expander, kept, matched = Expander(values), [], list[tuple[int, Node]]()
    for equation in equations:
        gap = resolve_dependence(expander.expand(subtract(*equation.args)))
        if small in gap.letters:
            matched += _coefficients(gap, small, unknown)
        else:
            kept.append(equation)
    text = "At order {} the premises give {}."
    powers = (Node("pow", (symbol(small), number(k))) for k, _ in matched)
    expanded = [d for d in values.values() if d not in step.definitions]
    in_the_limit = {small: _ZERO}

    def at_leading_order(condition: Node) -> Node:
        is_about = any(node.name == each.name for node in condition.walk() for each in expanded)
        return expander.expand(condition).substitute(in_the_limit) if is_about else condition

    others = (at_leading_order(each) for each in step.hypotheses if each.name != "=")
    assume = tuple(map(at_leading_order, step.assumptions))
    return replace(
        step,
        claim=replace(step.claim, assume=assume),
        assumptions=assume,
        definitions=(*step.definitions, *expanded),
        hypotheses=(*kept, *(equation for _, equation in matched), *others),
        lines=(*step.lines, *(line(text, p, e) for p, (_, e) in zip(powers, matched, strict=True))),
        notes=(*step.notes, f"the premises are matched order by order as {small} tends to 0"),
    )


def _ansatz(step: Step) -> Node:
    """x = c_0 + c_1 h + ..., for a claim that expands the root x of a premise."""
    statement = step.statement.args[0] if step.statement.op == "asymptotic" else step.statement
    head, small = statement.args[0], symbol(_small_letter([statement]))
    equations = (each for each in step.hypotheses if each.name == "=" and head not in each.args)
    if head.op != "symbol" or not any({head.name, small.name} <= e.letters for e in equations):
        raise Unsupported("no premise gives the expanded quantity implicitly")
    powers = [n.args[1].name for n in statement.walk() if n.op == "pow" and n.args[0] == small]
    count = 1 + max((int(power) for power in powers if power.isdigit()), default=1)
    terms = (
        Node("mul", (symbol(rf"{{{head.name}}}^{{({k})}}"), Node("pow", (small, number(k)))))
        for k in range(count)
    )
    return relation(
        head, "=", Node("add", (*terms, Node("order", (Node("pow", (small, number(count))),), "O")))
    )


def _small_letter(expansions: list[Node]) -> str:
    """That of the order terms, or else the one whose powers the last terms show."""
    nodes = [node for each in expansions for node in each.walk()]
    letters = {name for node in nodes if node.op == "order" for name in node.letters}
    if not letters:
        sums = (node for node in nodes if node.op == "add" and "remainder" in node.ops)
        last = [[t for t in each.args if "remainder" not in t.ops][-1] for each in sums]
        bases = {n.args[0].name for term in last for n in term.walk() if n.op == "pow"}
        letters = bases or {name for term in last for name in term.letters if "_" not in name}
    is_plain = all(each.name == "=" and not each.args[0].ops & {"order"} for each in expansions)
    if len(letters) != 1 or not is_plain or letters & {"n", "N"}:
        raise Unsupported("orders are matched only in one small letter")
    return letters.pop()


def _with_remainder_as(unknown: Node, body: Node, small: str) -> Node:
    """O(h^3) as R h^3, and dots as R times the next power."""

    def replaced(node: Node) -> Node:
        if node.op == "order":
            gauge = (node.args[0], symbol(small))[: 1 if node.name == "O" else 2]
            return Node("mul", (unknown, *gauge))
        shown = [term for term in node.args if "remainder" not in term.ops]
        if node.op != "add" or len(shown) == len(node.args):
            return node
        powers = (n for n in shown[-1].walk() if n.op == "pow" and n.args[0] == symbol(small))
        following = (next(powers, symbol(small)), symbol(small))
        return Node("add", (*shown, Node("mul", (unknown, *following))))

    return body.rewrite(replaced)


def _coefficients(gap: Node, small: str, unknown: set[str]) -> Iterator[tuple[int, Node]]:
    """The equation of each order, up to the first that a remainder enters."""
    found = []
    try:
        with SympyBudget(work=WORK):
            letter = sympy.Symbol(small)
            rest = sympy.numer(sympy.together(to_sympy(gap, None, is_complex=True).doit()))
            for order in range(MAX_ORDER):
                value = sympy.expand(rest.subs(letter, 0).doit() / sympy.factorial(order))
                if value.has(sympy.nan, sympy.zoo, sympy.oo):
                    raise Unsupported("it is not smooth")
                if any(each.name in unknown for each in value.free_symbols):
                    break
                found += [(order, relation(with_names_of(gap, value), "=", _ZERO))] * (value != 0)
                rest = rest.diff(letter)
    except DEAD_ENDS:
        raise Unsupported(f"a premise could not be expanded in powers of {small}") from None
    return iter(found)

"""Exact equality, which no ball can show."""

from flint import fmpq

from boarding_sym.tree import Node, constant, number, relation

PROOF_WORK = 2_000_000


def is_exactly(expression: Node, value: fmpq) -> bool:
    """Whether algebra proves it. Ask only when a narrow ball agrees: a proof alone is no digit."""
    from boarding_sym.verifying.preparing.goals import Goal
    from boarding_sym.verifying.proving.algebra import prove_goal

    is_complex = constant("i") in expression.walk()
    return prove_goal(
        Goal(relation(expression, "=", number(value)), (), is_complex), work=PROOF_WORK
    )

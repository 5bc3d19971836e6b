"""SymPy's limit of a remainder over its gauge."""

from dataclasses import dataclass
from math import inf

import sympy

from boarding_sym.budget import cached
from boarding_sym.evaluation.symbolic import to_sympy
from boarding_sym.evaluation.sympy_budget import SympyBudget
from boarding_sym.tree import Node
from boarding_sym.verifying.proving.prover import DEAD_ENDS

WORK = 900_000


@dataclass(frozen=True)
class Limit:
    value: float  # 0, 1 for any other finite limit, or infinity

    @property
    def kinds(self) -> tuple[str, ...]:
        """The estimates that it bears out."""
        if self.value == 1:
            return ("O", "Omega", "Theta")
        return ("O", "o") if self.value == 0 else ("Omega", "omega")


@cached(128)
def limit_of_ratio(gap: Node, gauge: Node, step: str) -> Limit | None:
    """As the step falls to 0, for two absolute values of real quantities. None if not found."""
    if not gap.name == gauge.name == "abs" or "enclosure" in gap.ops:
        return None
    try:
        with SympyBudget(work=WORK):
            large = sympy.Symbol("x", positive=True)
            top, bottom = (to_sympy(n.args[0], {step: 1 / large}, True) for n in (gap, gauge))
            ratio = (top / bottom).rewrite(sympy.gamma)
            value = sympy.limit(ratio, large, sympy.oo)
            if value in (sympy.oo, -sympy.oo):
                return Limit(inf)
            if value.is_number and value.is_finite and value.is_zero is not None:
                return None if value.has(sympy.AccumBounds) else Limit(int(not value.is_zero))
    except DEAD_ENDS:
        pass
    return None

"""The one result that is taken from the literature, not derived."""

import sympy

from boarding_sym.airplane.theory.last_cell import one_group_touching
from boarding_sym.airplane.theory.symbols import k
from boarding_sym.deriving import Working, derivation


@derivation("The most that any policy can save (cited, not derived).", "S", (k,), "9")
def saving_bound(work: Working) -> sympy.Expr:
    least = sympy.sqrt(k - 1)
    work.step("Bachmat and Elkin (2008) bound every time from below.", sympy.Symbol("T") >= least)
    work.step("Compare with random boarding.")
    work.require(k >= 1)
    return 1 - least / one_group_touching().expression

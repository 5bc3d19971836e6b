"""Sequences of numbers, and the polynomials of Bernoulli and Euler."""

from flint import arb, fmpz

from boarding_sym.evaluation.functions.entry import Function, indexed

ENTRIES = (
    Function(
        "bernoulli",
        indexed(arb.bernoulli),
        letter="B",
        subscripts=1,
        whole_index=True,
        smooth=False,
    ),
    Function(
        "bernoulli_polynomial",
        indexed(lambda n, x: x.bernoulli_poly(n)),
        letter="B",
        parameters="n x",
        subscripts=1,
        sympy="bernoulli",
        whole_index=True,
        slopes="0 if n == 0 else n*bernoulli_polynomial(n - 1, x)",
    ),
    Function(
        "euler",
        indexed(fmpz.euler_number),
        letter="E",
        subscripts=1,
        whole_index=True,
        smooth=False,
    ),
    Function(
        "harmonic",
        lambda n: (n + 1).digamma() + arb.const_euler(),
        letter="H",
        subscripts=1,
        formula="digamma(x + 1) + euler_gamma",
    ),
    Function(
        "fibonacci", indexed(arb.fib), letter="F", subscripts=1, whole_index=True, smooth=False
    ),
)

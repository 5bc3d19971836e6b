"""The letters of the model."""

import sympy

k = sympy.Symbol("k", positive=True)  # congestion
x = sympy.Symbol("x", positive=True)  # the share of passengers in the first of two groups
q = sympy.Symbol("q", nonnegative=True)  # place in the queue
r = sympy.Symbol("r", nonnegative=True)  # row
delta = sympy.Symbol("delta", nonnegative=True)  # the row at which a curve enters the last cell
q_0 = sympy.Symbol("q_0", nonnegative=True)
q_1 = sympy.Symbol("q_1", nonnegative=True)
c_1 = sympy.Symbol("c_1", real=True)
c_2 = sympy.Symbol("c_2", real=True)
phi = sympy.Function("varphi")  # a curve r = phi(q)

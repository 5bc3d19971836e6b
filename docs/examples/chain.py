"""A chain between two hooks at one height, a distance 2 apart."""

import sympy

from boarding_sym.deriving import confirm, derivation, named

a = sympy.Symbol("a", positive=True)
x = sympy.Symbol("x", real=True)


@derivation("The height of the chain above its lowest point.", "y", (x, a))
def height(work):
    curve = a * sympy.cosh(x / a)
    confirm(curve * curve.diff(x, 2) - curve.diff(x) ** 2 - 1, "the curve is stationary")
    work.step("This solves the Euler-Lagrange equation, with its vertex at 0.", named("u", curve))
    return curve - curve.subs(x, 0)


@derivation("The length of the chain.", "L", (a,))
def length(work):
    element = sympy.sqrt(sympy.simplify(1 + height().expression.diff(x) ** 2))
    work.step("Add up the line elements.", sympy.Integral(element, (x, -1, 1)))
    return sympy.integrate(element, (x, -1, 1))


@derivation("How far the chain sags.", "h", (a,))
def sag(work):
    hook = height().at(1, a)
    work.step("The hooks are at x = 1 and x = -1.")
    return hook

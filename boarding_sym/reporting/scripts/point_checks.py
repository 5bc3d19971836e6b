"""The functions with which a script judges a statement at a point. Their source is copied into it.

So they use nothing but SymPy, mpmath, each other and those of ``proof_checks``.
"""

import mpmath
import sympy as sp

from boarding_sym.reporting.scripts.proof_checks import decimal_bounds, differentiated


def at_point(side, point):
    """The side at the point, exactly."""
    functions = {name: given for name, given in point.items() if isinstance(given, sp.Lambda)}
    numbers = {name: given for name, given in point.items() if name not in functions}
    side = sp.S(side)
    for name, given in functions.items():
        side = side.replace(name, given)
    side = differentiated(differentiated(side).subs(numbers))
    return side.replace(is_exact, lambda part: part.doit()).subs(numbers)


def value(side, point, digits):
    """The entries of a side at the point, as numbers. A scalar has one."""
    with mpmath.workdps(digits + 5):
        side = at_point(side, point).replace(is_for_mpmath, by_mpmath)
    entries = list(side.as_explicit()) if side.is_Matrix else [side]
    return [entry.evalf(digits, chop=True) for entry in entries]


def is_exact(part):
    """Whether a part is worked out exactly. Integrals and series are left to the numerics."""
    is_finite = isinstance(part, (sp.Sum, sp.Product)) and not part.has(sp.oo, -sp.oo)
    return is_finite or isinstance(part, (sp.Limit, sp.MatrixExpr, sp.Trace, sp.Determinant))


def is_for_mpmath(part):
    return isinstance(part, (sp.Integral, sp.Product)) and not part.free_symbols


def by_mpmath(part):
    """A definite integral by quadrature, or an infinite product by extrapolation."""
    *inner, (variable, low, high) = part.limits
    body = part.func(part.function, *inner) if inner else part.function
    method = mpmath.quad if isinstance(part, sp.Integral) else mpmath.nprod
    ends = sp.lambdify((), [low, high], "mpmath")()
    return sp.S(method(sp.lambdify(variable, body, "mpmath"), ends))


def are_close(these, those, digits):
    """Whether two lists of numbers agree to so many digits."""
    size = max((abs(number) for number in these + those if number.is_finite), default=0)
    size = size if any(these) and any(those) else max(size, 1)  # zero has no digits to count
    pairs = zip(these, those, strict=False)
    return len(these) == len(those) and all(
        a == b or abs(a - b) <= size / 10**digits for a, b in pairs
    )


def truth(statement, point, digits):
    """True, False, or None if the statement has no value. Half the digits decide equality."""
    left, sign, right = statement
    if sign in ("and", "or", "implies", "iff"):
        a, b = truth(left, point, digits), truth(right, point, digits)
        outcomes = {"and": a and b, "or": a or b, "implies": not a or b, "iff": a == b}
        return None if None in (a, b) else outcomes[sign]
    if sign == "in":
        return bool(sp.S(left).subs(point) in right)
    try:
        these, those = value(left, point, digits), value(right, point, digits)
    except Exception as error:  # SymPy reports a dead end with any exception
        print("SymPy stopped:", repr(error))
        return None
    parts = (part for number in these + those for part in number.as_real_imag())
    if not all(part.is_Number and part is not sp.nan for part in parts):
        return None
    if sign == "rounds to":
        low, high = decimal_bounds(right)
        return bool(these[0].is_real and low <= these[0] <= high)
    is_equal = are_close(these, those, digits // 2)
    if sign in ("=", "!="):
        return is_equal == (sign == "=")
    if len(these) > 1 or not (these[0] - those[0]).is_real:
        return None
    return "=" in sign if is_equal else bool(these[0] < those[0]) == ("<" in sign)


def fails_as_reported(claim, point, reported, digits):
    """Whether the claim is false at the point, with the values that boarding-sym reported."""
    if truth(claim, point, digits) is not False:
        return False
    if reported is None or claim[1] in ("and", "or", "implies", "iff"):
        return True
    left, right = value(claim[0], point, digits), value(claim[2], point, digits)
    print("The sides are", *left, "and", *right)
    is_tie = claim[1] != "rounds to" and are_close(left, right, digits // 2)
    if is_tie and at_point(claim[0] - claim[2], point).doit().simplify() != 0:
        return False  # digits cannot show that two sides are equal
    first, second = (value(side, {}, digits) for side in reported)
    orders = [(first, second), (second, first)] if claim[1] == "rounds to" else [(first, second)]
    return any(are_close(left, a, 7) and are_close(right, b, 7) for a, b in orders)

"""The functions with which a script repeats a proof. Their source is copied into it.

So they use nothing but SymPy and each other. A statement is a triple such as ``(x, ">", 0)``. A
step takes a statement and its conditions, and yields the goals that together imply it.
"""

import sympy as sp


def negated(statement):
    left, sign, right = statement
    if sign in ("and", "or"):
        return negated(left), "or" if sign == "and" else "and", negated(right)
    return left, {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}[sign], right


def connectives(claim, conditions):
    """A goal for each part of a compound statement."""
    left, sign, right = claim
    if sign == "and":
        yield from connectives(left, conditions)
    if sign == "iff":
        yield from connectives(left, [*conditions, right])
    if sign in ("and", "or", "implies", "iff"):
        given = [] if sign == "and" else [negated(left) if sign == "or" else left]
        yield from connectives(right, conditions + given)
    else:
        yield claim, conditions


def alternatives(claim, conditions):
    """A goal for each option of a condition with "or"."""
    for place, (left, sign, right) in enumerate(conditions):
        if sign in ("and", "or"):
            others = conditions[:place] + conditions[place + 1 :]
            for more in [[left, right]] if sign == "and" else [[left], [right]]:
                yield from alternatives(claim, others + more)
            return
    yield claim, conditions


def changed(statement, change):
    left, sign, right = statement
    return change(sp.S(left)), sign, change(sp.S(right))


def decimal_bounds(text):
    """The ends of the range of numbers that are rounded or truncated to a decimal."""
    digits, _, exponent = text.partition("e")
    unit = sp.S(10) ** (int(exponent or 0) - len(digits.partition(".")[2]))
    below, above = (unit, unit / 2) if text.startswith("-") else (unit / 2, unit)
    return sp.Rational(text) - below, sp.Rational(text) + above


def decimals(claim, conditions):
    """A rounded decimal says that the value lies between two bounds."""
    left, sign, right = claim
    if sign == "rounds to":
        low, high = decimal_bounds(right)
        yield (left, ">" if low < 0 else ">=", low), conditions
        yield (left, "<=" if high < 0 else "<", high), conditions
    else:
        yield claim, conditions


def outer_parts(claim, kind):
    """The parts of a kind that are in no integral, sum, limit or case."""
    walk = sp.preorder_traversal(sp.Tuple(claim[0], claim[2]))
    for part in walk:
        if isinstance(part, (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Subs, sp.Piecewise)):
            walk.skip()
        elif isinstance(part, kind):
            yield part


def real_values(claim, conditions):
    """Nothing is claimed where a logarithm or a square root is not real."""
    logs = [(part.args[0], ">", 0) for part in outer_parts(claim, sp.log)]
    powers = [part for part in outer_parts(claim, sp.Pow) if part.exp.is_Rational]
    roots = [(part.base, ">=", 0) for part in powers if part.exp.q % 2 == 0]
    yield claim, conditions + logs + roots


def absolute_values(claim, conditions):
    """Two cases for each absolute value of a real number."""
    claim = changed(
        claim, lambda side: side.replace(sp.Abs, lambda u: abs(differentiated(u).factor()))
    )
    for part in outer_parts(claim, sp.Abs):
        (inside,) = part.args
        if not inside.has(sp.Abs):
            for value, sign in ((inside, ">="), (-inside, "<=")):
                case = changed(claim, lambda side, a=part, b=value: side.xreplace({a: b}))
                yield from absolute_values(case, [*conditions, (inside, sign, 0)])
            return
    yield claim, conditions


def differentiated(side):
    side = side.replace(sp.Derivative, lambda body, *by: body.diff(*by))
    return side.replace(lambda part: isinstance(part, sp.Subs), lambda part: part.doit(deep=False))


def derivatives(claim, conditions):
    """Carry out the derivatives, and put in the ends of brackets."""
    yield changed(claim, differentiated), [changed(each, differentiated) for each in conditions]


def common_range(claim, conditions):
    """Integrals, sums or limits over one range cancel if what stands under them does."""
    left, sign, right = claim
    under, beside, ranges, t = 0, 0, set(), None
    for term in (*sp.Add.make_args(left), *sp.Add.make_args(-right)):
        weight, operator = term.as_independent(sp.Integral, sp.Sum, sp.Limit, as_Add=False)
        if isinstance(operator, sp.Limit):
            body, variable, *ends = operator.args
        elif isinstance(operator, (sp.Integral, sp.Sum)) and len(operator.args) == 2:
            body, (variable, *ends) = operator.args
        else:
            beside += term
            continue
        t = variable if t is None else t
        under += weight * body.subs(variable, t)
        ranges.add((type(operator), *ends))
    cancel = len(ranges) == 1 and is_evident((under, "=", 0))
    yield ((beside, sign, 0) if cancel else claim), conditions


def by_conditions(claim, conditions):
    """Use up the conditions, by substitutions that reach every point which meets them.

    For x > a put x = a + p with p > 0, and solve each equation for a letter. A condition that
    cannot be used is dropped, which only makes the goal stronger.
    """
    sides = sp.Tuple(claim[0], claim[2])
    if sides.has(sp.nan, sp.zoo) and not sides.has(sp.Piecewise, sp.Integral, sp.Sum, sp.Limit):
        return  # a side has no value in this case
    if not conditions:
        yield claim, []
        return
    (left, sign, right), *rest = sorted(
        conditions,
        key=lambda each: len(sp.S(each[0] - each[2]).free_symbols) + 99 * (each[1] == "="),
    )
    difference = sp.factor(left - right)
    if sign == "!=" and not sp.numer(difference).is_real:
        yield from by_conditions(claim, rest)
        return
    for option in {"=": [0], "!=": [1, -1], ">": [1], ">=": [1, 0], "<": [-1], "<=": [-1, 0]}[sign]:
        gap = option * difference if option else difference
        possible = gap.is_positive if option else gap.is_zero
        if possible is not False:
            for values, more in [({}, [])] if possible else solutions(gap, option != 0):
                claim_here, *others = (
                    changed(each, lambda side, values=values: side.subs(values))
                    for each in (claim, *rest)
                )
                yield from by_conditions(claim_here, others + more)


def solutions(gap, is_positive):
    """Substitutions, with new conditions, that cover gap > 0 or gap = 0."""
    top, bottom = gap.as_numer_denom()
    if is_positive and not bottom.is_positive:
        top *= bottom
    top = sp.Mul(*(factor for factor in sp.Mul.make_args(top) if not factor.is_positive))
    letters = sorted(
        top.free_symbols,
        key=lambda letter: (bool(letter.is_integer), bool(letter.is_positive), letter.name),
    )
    polynomials = [sp.Poly(top, x) for x in letters if top.is_polynomial(x)]
    for polynomial in sorted(polynomials, key=lambda each: each.degree()):
        x, slope = polynomial.gen, sp.factor(polynomial.LC())
        if not slope.is_nonzero:
            continue
        roots = sp.roots(polynomial, multiple=True) if polynomial.degree() <= 2 else []
        if roots and not is_positive:
            kept = [root for root in roots if not (x.is_positive and root.is_nonpositive)]
            return [
                ({x: root}, [(root, ">", 0)] if x.is_positive and len(roots) == 1 else [])
                for root in kept
            ]
        if len(roots) == 1 and (slope.is_positive or slope.is_negative):
            is_whole = x.is_integer and roots[0].is_integer
            p = sp.Dummy(x.name, positive=True, integer=is_whole or None)
            if slope.is_positive and (roots[0].is_nonnegative or not x.is_positive):
                return [({x: roots[0] + p}, [])]
            if slope.is_negative and not x.is_positive:
                return [({x: roots[0] - p}, [])]
            if slope.is_negative and roots[0].is_positive and not x.is_integer:
                return [({x: roots[0] / (1 + p)}, [])]
    return [({}, [])]


def closed_forms(claim, conditions):
    """SymPy's values of the integrals, sums and limits."""
    yield changed(claim, lambda side: side.doit()), conditions


def is_evident(claim):
    """Whether one of SymPy's rewritings shows the relation, wherever its sides have values."""
    left, sign, right = claim
    difference = sp.S(left) - right
    if sign != "=":
        fact = {">": "positive", ">=": "nonnegative", "<": "negative", "<=": "nonpositive"}
        # A positive letter is a square, and its roots are then gone.
        difference = difference.subs(
            {x: x**2 for x in difference.free_symbols if x.is_positive and not x.is_integer}
        )
        rewritings = [sp.S, sp.factor, sp.simplify, lambda d: sp.factor(d, extension=True)]
        forms = (rewrite(difference) for rewrite in rewritings)
        return any(getattr(form, "is_" + fact.get(sign, "nonzero")) for form in forms)
    rewritings = [
        lambda d: d,
        lambda d: d.rewrite(sp.exp),
        lambda d: d.rewrite(sp.log).replace(sp.log, lambda u: sp.log(sp.factor(u))),
        sp.simplify,
        lambda d: sp.expand_complex(d.rewrite(sp.Abs)),
        lambda d: sp.simplify(sp.expand_func(d.rewrite(sp.gamma))),
    ]
    return any(sp.expand(sp.numer(sp.together(rewrite(difference)))) == 0 for rewrite in rewritings)


def is_proved(claim, conditions, steps):
    """Whether the steps leave some goals, and only evident ones."""
    goals = [(claim, conditions)]
    try:
        for step in steps:
            goals = [new for goal in goals for new in step(*goal)]
        return bool(goals) and all(is_evident(goal) for goal, _ in goals)
    except Exception as error:  # SymPy reports a dead end with any exception
        print("SymPy stopped:", repr(error))
        return False

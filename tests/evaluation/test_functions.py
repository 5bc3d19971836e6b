"""Every entry of the table, against mpmath, its own formula, and differences of its values."""

import random

import mpmath
import pytest
from flint import acb, ctx, fmpq

from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.operations import MPMATH, Mode, apply
from boarding_sym.evaluation.values import NoValue
from boarding_sym.tree import symbol

# mpmath has these too, by other methods than the table's formulas.
REFERENCES = {
    "hankel1": "hankel1(a, z)",
    "hankel2": "hankel2(a, z)",
    **{name: f"{name}(a, x)" for name in ("ber", "bei", "ker", "kei")},
    **{name: f"{name}(a, z)" for name in ("struveh", "struvel", "angerj", "webere")},
    **{name: f"{name}(m, a, z)" for name in ("lommels1", "lommels2")},
    **{name: f"{name}(k, m, z)" for name in ("whitm", "whitw")},
    "scorer_gi": "scorergi(z)",
    "scorer_hi": "scorerhi(z)",
    "parabolic_v": "pcfv(a, z)",
    "parabolic_d": "pcfd(a, z)",
    "parabolic_w": "pcfw(a, x)",
    "ferrers_p": "legenp(n, m, x, type=2)",
    "legendre_p": "legenp(n, m, x, type=3)",
    "legendre_q": "legenq(n, m, x, type=3)",
    "coulomb_constant": "coulombc(l, eta)",
    "incomplete_beta": "betainc(a, b, 0, x)",
    "regularized_beta": "betainc(a, b, 0, x, regularized=True)",
    "gamma_p": "gammainc(a, 0, z, regularized=True)",
    "euler_polynomial": "eulerpoly(int(n), x)",
    "q_gamma": "qgamma(z, q)",
    "basic_2_1": "qhyper([a0, a1], [b0], q, z)",
    "basic_1_2": "qhyper([a0], [b0, b1], q, z)",
    "theta3_tau": "jtheta(3, z, expjpi(tau))",
    "theta4_tau": "jtheta(4, z, expjpi(tau))",
    **{f"{n}_modulus": f"ellipfun('{n}', z, k=k)" for n in "sn ns nc nd sc sd cd cs ds dc".split()},
}
# One size of each kind stands for the rest, which share its code.
COMMON_SIZES = ("0_1", "1_0", "1_1", "1_2", "2_1", "2_2", "3_2")
ENTRIES = [
    f
    for f in FUNCTIONS.values()
    if f.name.count("_") < 2
    or not f.name[-1].isdigit()
    or f.name.endswith(COMMON_SIZES)
    or "zero" in f.name
]


def value_of(function, values):
    return acb(apply(function, list(values), Mode.COMPLEX, False, set()))


def points_of(function, count=2):
    """Seeded points of the domain: real ones first, then any."""
    draws, names = random.Random(function.name), function.parameters.split()
    whole = {*function.naturals.split(), *names[: function.whole_index]}
    whole |= {"m", "n"} if function.name.startswith("meijer") else set()
    whole |= set(names) if function.name == "wigner3j" else set()

    def draw(name, attempt):
        if name in whole:
            return fmpq(draws.randint(0 if attempt > 3 else 1, 3))
        real = fmpq(draws.randint(5, 58 if attempt % 2 == 0 else 150), 61)
        if name in function.complexes.split() or (found and attempt % 3 and name in "zx"):
            return acb(real, fmpq(draws.randint(10, 30), 32))
        return real if attempt < 1000 else -real

    found = 0
    for attempt in range(3000):
        values = [draw(name, attempt) for name in names]
        try:
            value = value_of(function, values)
        except NoValue:
            continue
        if value.is_finite():
            yield values, complex(value)
            found += 1
            if found == (1 if function.ball is None and function.estimate else count):
                return
    pytest.fail("no point of the domain was found")


def in_mpmath(value):
    return (
        mpmath.mpf(int(value.p)) / int(value.q)
        if isinstance(value, fmpq)
        else mpmath.mpc(complex(value))
    )


def references(function, values):
    numbers = [in_mpmath(value) for value in values]
    if function.name in REFERENCES:
        yield eval(
            REFERENCES[function.name],
            vars(mpmath) | dict(zip(function.parameters.split(), numbers, strict=True)),
        )
    elif function.ball and function.mpmath != "-":
        places = [f"numbers[{j}]" for j in range(len(values))]
        source = function.mpmath.format(*places) or f"mpmath.{function.name}(*numbers)"
        yield eval(source)


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(100):
        yield


@pytest.mark.parametrize("function", ENTRIES, ids=lambda f: f.name)
def test_an_entry_agrees_with_mpmath_its_formula_and_its_slopes(function):
    letters = [symbol(f"x_{j}") for j in range(function.arity)]
    for values, value in points_of(function):
        point = {letter.name: entry for letter, entry in zip(letters, values, strict=True)}
        evaluator = new_evaluator(is_complex=True)
        for reference in references(function, values):
            assert value == pytest.approx(complex(reference), rel=1e-10)
        if restated := function.restated(letters):
            assert value == pytest.approx(complex(acb(evaluator.value(restated, point))), rel=1e-10)
        for place in range(function.arity):
            if slope := function.slope(place, letters):
                step = fmpq(1, 2**26)
                above, below = (
                    value_of(
                        function, [v + sign * step * (j == place) for j, v in enumerate(values)]
                    )
                    for sign in (1, -1)
                )
                expected = complex((above - below) / (2 * step))
                assert complex(acb(evaluator.value(slope, point))) == pytest.approx(
                    expected, rel=1e-7, abs=1e-9
                )


def test_a_value_from_mpmath_alone_is_given_only_where_it_is_recorded():
    function, arguments = FUNCTIONS["hyper_3_2"], [*map(fmpq, (1, 1, 1, 2, 2, 1))]
    assert not apply(function, arguments, Mode.REAL, True).is_finite()
    used = set()
    assert apply(function, arguments, Mode.REAL, True, used).overlaps(acb(2).zeta())
    assert used == {MPMATH}
    inside = set()
    assert apply(function, [*arguments[:-1], fmpq(1, 2)], Mode.REAL, True, inside).is_finite()
    assert not inside

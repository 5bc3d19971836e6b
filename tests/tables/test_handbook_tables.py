"""Every root, systems, differential equations and recurrences, against tables and closed forms.

A&S is Abramowitz and Stegun, Handbook of Mathematical Functions.
"""

from decimal import Decimal

import mpmath
import pytest
from flint import acb, arb, ctx, fmpq
from mpmath import mp

from boarding_sym import InputError, tabulate
from boarding_sym.evaluation.functions.bessel_zeros import bessel_zero
from boarding_sym.evaluation.solving.trajectories import Trajectory, _Walk
from boarding_sym.tables.plan import Rounding
from boarding_sym.tables.planning import Request
from boarding_sym.tables.rows import Row


def certain(table, key="value"):
    assert {(row["certainty"], row["note"]) for row in table} == {("certain", "")}
    return [row[key] for row in table]


def column_of(expression, define="", roots=()):
    brackets = tuple(("root", bracket) for bracket in roots)
    return Request(("x",)[: not roots], brackets, define=(define,) if define else ()).columns(
        [expression]
    )[-1]


def cell(expression, define="", x=0, roots=()):
    """In this process, to 25 digits."""
    return Row({} if roots else {"x": fmpq(x)}).cell(
        column_of(expression, define, roots), Rounding(25)
    )


def assert_is(found, true):
    with mpmath.workdps(80):
        assert Decimal(found.value) == Decimal(mpmath.nstr(true(), 25))
    assert (found.certainty, found.note) == ("certain", "")


def test_zeros_of_bessel_functions_across():
    """A&S, table 9.5."""
    table = tabulate(roots="x in 1..9: J_n(x)", over={"n": "0,1"}, across="n", decimals=5)
    assert [(row["index"], row["n=0"], row["n=1"]) for row in table] == [
        ("1", "2.40483", "3.83171"),
        ("2", "5.52008", "7.01559"),
        ("3", "8.65373", None),
    ]
    assert [row["note"] for row in table] == ["", "", "n=1: no further root in the bracket"]


def test_gauss_nodes_with_their_weights():
    """A&S, table 25.4."""
    table = tabulate(r"\frac{2}{(1-x^2) P_5'(x)^2}", roots="x in 0..1: P_5(x)", decimals=15)
    assert certain(table, "x") == ["0.000000000000000", "0.538469310105683", "0.906179845938664"]
    assert certain(table) == ["0.568888888888889", "0.478628670499366", "0.236926885056189"]


@pytest.mark.parametrize(
    ("bracket", "roots"),
    [
        ("x in -2..2: (x^2 - 2)^2 (x - 1)^3 x", "-1.41421 0 1.00000 1.41421"),
        (r"x in -5..5: \tan x = x", "-4.49341 0 4.49341"),
        (r"x in -2..2: \psi(x)", "-1.57350 -0.504083 1.46163"),
        ("x in 0..2: (x - 1)(x - 1.00001) e^x", "1.00000 1.00001"),
    ],
)
def test_multiple_roots_poles_and_close_roots(bracket, roots):
    assert certain(tabulate(roots=bracket, digits=6)) == roots.split()


def test_an_expression_may_use_the_index():
    table = tabulate(r"x/\mathrm{index}", roots=r"x in 1..100: \sin x", digits=6)
    assert certain(table) == ["3.14159"] * 31


def test_a_list_that_may_lack_a_root_says_so():
    (row,) = tabulate(roots=r"x in 2..5: (1 + \cos x)(x - 4)")
    assert row["certainty"] == "estimated"
    assert row["note"].startswith("not shown to be all the roots: near 3.14159")
    assert tabulate(roots="x in 0..1: x^2 + 1")[0]["note"] == "no root in the bracket"


@pytest.mark.parametrize(
    ("letter", "primes", "order", "index", "printed"),
    [
        ("j", 0, 0, 20, "62.04847"),
        ("j", 1, 0, 1, "0"),
        ("j", 1, 0, 2, "3.83171"),
        ("j", 1, 2, 1, "3.05424"),
        ("y", 0, 0, 1, "0.89358"),
        ("y", 1, 1, 2, "6.94150"),
    ],
)
def test_a_bessel_zero_by_its_index(letter, primes, order, index, printed):
    """A&S, table 9.5."""
    with ctx.workprec(100):
        zero = bessel_zero(letter, primes, fmpq(order), fmpq(index))
        assert abs(zero - arb(printed)) < 5e-6
        assert zero.rad() < 1e-25


def test_the_dlmf_symbol_for_a_zero_is_certain():
    assert certain(tabulate("j_{1/2,3}", notation="dlmf", digits=10)) == ["9.424777961"]


@pytest.mark.parametrize(
    ("letter", "roots", "true"),
    [
        ("y", ["x in 1..2: x^2 + y^2 = 4", "y in 0..2: xy = 1"], lambda: mp.sqrt(2 - mp.sqrt(3))),
        ("y", ["x in 0..1: x + y = 1", "y in 0..1: x - y = 1"], lambda: mp.zero),
        ("x", ["x in -1..1: x^2 + y^2 = 2", r"y in 0..2: y \sin x = 0"], lambda: mp.zero),
        ("x", [r"x in 0..5: \ln x = y", "y in 0..5: xy = 1"], lambda: 1 / mp.lambertw(1)),
        (
            "w",
            [
                "x in 0..2: x + y = a",
                "y in 0..2: x - y = 1",
                "a in 0..2: a^2 = 3",
                "w in 0..1: w = xy",
            ],
            lambda: mp.mpf(0.5),
        ),
    ],
)
def test_the_only_root_of_a_system(letter, roots, true):
    assert_is(cell(letter, roots=roots), true)


@pytest.mark.parametrize(
    ("total", "note"),
    [
        (
            "1.4142135",
            "several roots in the box: 2, near (0.706897, 0.707317), (0.707317, 0.706897)",
        ),
        ("1.4142136", "no root in the box"),
    ],
)
def test_a_system_without_just_one_root(total, note):
    found = cell("x", roots=["x in 0..1: x^2 + y^2 = 1", f"y in 0..1: x + y = {total}"])
    assert (found.certainty, found.note) == ("undefined", note)


@pytest.mark.parametrize(
    ("expression", "define", "x", "true"),
    [
        ("y", "y'' = -y, y(0) = 0, y'(0) = 1", -50, lambda: mp.sin(-50)),
        ("y", "y'' = y, y(0) = 1, y'(0) = -1", 40, lambda: mp.exp(-40)),
        ("y'", r"\frac{dy}{dx} = 1 + y^2, y(0) = 0", 1, lambda: mp.sec(1) ** 2),
        ("y", "y^{(3)} = y'; y(0) = 1; y'(0) = 0; y''(0) = 1", 2, lambda: mp.cosh(2)),
        ("y(2x)", r"y'(t) = \sqrt{y}, y(\pi) = 1", 2, lambda: (3 - mp.pi / 2) ** 2),
        ("y", "y' = y(x - 1)^2, y(1) = 1", 2, lambda: mp.cbrt(mp.e)),
        ("y", r"y' = \cos y, y(0) = 0", 1, lambda: mp.atan(mp.sinh(1))),
        ("y", "x^2 y'' + x y' = y, y(1) = 2, y'(1) = 0", 3, lambda: mp.mpf(10) / 3),
        ("u", "u' + v' = u - v, u' - v' = -u - v, u(0) = 1, v(0) = 0", 2, lambda: mp.cos(2)),
        (r"\dot u(x)", r"\ddot u = -u, u(0) = 0, \dot u(0) = 1", 1, lambda: mp.cos(1)),
        ("y", "x y'' + y' + x y = 0, y(0) = 1, y'(0) = 0", 2, lambda: mp.j0(2)),
        ("y", r"y'' + \frac2x y' + y^5 = 0, y(0) = 1, y'(0) = 0", -1, lambda: mp.sqrt(0.75)),
        ("y", "x(1 - x) y'' + (2 - 3x) y' = y, y(0) = 2/3, y'(0) = 1/3", -1, lambda: mp.ln(4) / 3),
        ("y", "y'(a) = 1, y(a) = 0, y'' = -y, a = 1", 2, lambda: mp.sin(1)),
        (
            "B_x",
            r"B_n = -\sum_{k=0}^{n-1} \binom{n}{k} B_k/(n-k+1), B_0 = 1",
            4,
            lambda: -mp.one / 30,
        ),
        ("F_x", "F_n = F_{n-1} + F_{n-2}, F_0 = 0, F_1 = 1", -10, lambda: mp.mpf(-55)),
        ("a_x", "a_n = 1 - n a_{n-1}, a_0 = 1 - 1/e", 200, lambda: mp.hyp1f1(1, 202, -1) / 201),
        (
            "a_x",
            r"a_{n+1} = \frac{a_n + b_n}2, b_{n+1} = \sqrt{a_n b_n}, a_0 = 1, b_0 = 2",
            9,
            lambda: mp.agm(1, 2),
        ),
        ("C_x", r"C_{n+1} = \sum_{k=0}^n C_k C_{n-k}, C_0 = 1", 10, lambda: mp.mpf(16796)),
        ("u_x", r"u_{n+1} = 4 u_n (1 - u_n), u_0 = \sin^2 1", 100, lambda: mp.sin(2**100) ** 2),
        ("f(x)", "(n + 1) f(n + 1) = f(n), f(0) = 1", 20, lambda: 1 / mp.factorial(20)),
    ],
)
def test_differential_equations_and_recurrences(expression, define, x, true):
    assert_is(cell(expression, define, x), true)


def test_without_a_grid_the_variable_is_x():
    """So it is with --compare."""
    assert Request(define=("y' = y, y(0) = 1",)).column("y").letters == {"x"}


def test_the_airy_equation():
    """A&S, table 10.11."""
    define = ["y'' = x y", r"y(0) = 3^{-2/3}/\Gamma(2/3)", r"y'(0) = -3^{-1/3}/\Gamma(1/3)"]
    table = tabulate("y", {"x": "-1,0.5,1"}, define=define, decimals=8)
    assert certain(table) == ["0.53556088", "0.23169361", "0.13529242"]


@pytest.mark.parametrize("bits", [4, 10])
def test_the_error_bounds_hold_where_they_are_wide(monkeypatch, bits):
    """With hardly a guard bit, a bound that is too small shows."""
    monkeypatch.setattr(
        Trajectory,
        "_begun",
        lambda self, direction, guard: _Walk(self._system, self._graph, direction, bits + 24, 0),
    )
    monkeypatch.setattr("boarding_sym.evaluation.solving.trajectories.are_exact", lambda _: False)
    for define, true in [
        ("y' = 1 + y^2, y(0) = 0", arb.tan),
        ("y'' = -9y, y(0) = 0, y'(0) = 3", lambda x: (3 * x).sin()),
        (r"y' = \sin(x)/x, y(0) = 0", arb.si),
        ("y' = -2xy, y(0) = 1", lambda x: (-x * x).exp()),
    ]:
        walk = Trajectory(column_of("y", define).expression.args[1], {}, 64, frozenset())
        for x in (fmpq(-3, 2), fmpq(3, 7), fmpq(3, 2)):
            with ctx.workprec(200):
                value = walk.value(0, x)
                assert value.contains(acb(true(arb(x))))
                assert 1e-25 < value.rad() < 1e-3


def test_the_grid_is_walked_once(monkeypatch):
    column, begun = column_of("y", "y' = x - y^2, y(0) = 1/7"), []
    begin = _Walk.__init__
    monkeypatch.setattr(_Walk, "__init__", lambda *given: begun.append(begin(*given)))
    cells = [Row({"x": fmpq(k, 50)}).cell(column, Rounding(10)) for k in range(100)]
    assert {found.certainty for found in cells} == {"certain"}
    assert len(begun) == 1


@pytest.mark.parametrize(
    ("define", "note"),
    [
        ("y' = y^2, y(0) = 1", "not followed beyond x = 1:"),
        (r"y' = \sin \lfloor x \rfloor, y(1.5) = 0", "not followed beyond x = 2:"),
        ("x y'' + y' + x y = 0, y(0) = 1, y'(0) = 1", "not followed beyond x = 0:"),
        ("x y' = y, y(0) = 0", "not followed beyond x = 0:"),
        ("y(n + 1) = 1/(y(n) - 1), y(0) = 2", "at y(2), division by zero"),
    ],
)
def test_nothing_is_given_beyond_a_singular_point(define, note):
    found = cell("y(x)", define, 3)
    assert found.value is None
    assert note in found.note


@pytest.mark.parametrize(
    ("define", "message"),
    [
        ("y' = y", "needs a starting value"),
        ("y'' = y, y(0) = 1", "y' needs a starting value"),
        ("y'' = y, y(0) = 1, y(1) = 2", "no boundary values"),
        ("y'' = y, y(0) = 1, y'(1) = 2", "at one place"),
        ("y'^2 = y, y(0) = 1", "linear in a highest derivative"),
        ("y'(x) = y(x - 1), y(0) = 1", "all at one letter"),
        ("y' = t y, y(0) = 1", "which letter is the variable"),
        ("y(0) = 1", "no differential equation or recurrence"),
        ("a_n = a_{n-1} + 1", "needs a starting value"),
        ("a_n = a_{n-1} + a_{n-2}, a_0 = 1", "2 consecutive starting values"),
    ],
)
def test_an_equation_that_fixes_no_function_is_refused(define, message):
    with pytest.raises(InputError, match=message):
        column_of("y(x)", define)


def test_ordinary_definitions_with_subscripts_stay_so():
    table = tabulate(
        "a_n + v_x", {"n": "3"}, define=["a_0 = 2", "a_n = a_0^n", "v_0 = 1", "v_x = v_0"]
    )
    assert certain(table) == ["9.00000000000000"]

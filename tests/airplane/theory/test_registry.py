import subprocess
import sys
from fractions import Fraction

import flint
import mpmath
import pytest
import sympy

from boarding_sym import InputError, derive
from boarding_sym.airplane.theory import store
from boarding_sym.airplane.theory.geodesics import integrand
from boarding_sym.airplane.theory.registry import recipes
from boarding_sym.airplane.theory.symbols import c_1, c_2, k, phi, q
from boarding_sym.deriving import confirm, only

# On the process that derives the whole model for the audit.
pytestmark = pytest.mark.xdist_group("audit")


@pytest.mark.parametrize("name", recipes())
def test_every_result_has_steps_and_no_stray_letters(name):
    result = derive(name)
    assert result.steps
    assert result.statement.endswith(".")
    letters = result.expression.free_symbols.union(*(c.free_symbols for c in result.domain))
    assert letters <= set(result.parameters)


@pytest.mark.parametrize("name", store.STORED)
def test_stored_source_is_current(name):
    stored = store.stored_path(name).read_text(encoding="utf-8")
    assert stored == store.fresh_source(name), f"run {store.COMMAND}"


def test_stored_functions_need_no_sympy():
    imports = "; ".join(
        f"import boarding_sym.airplane.theory.emitted.{name}" for name in store.STORED
    )
    script = f"import sys; {imports}; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0


def test_the_geodesic_solves_the_variational_equation():
    lagrangian = integrand(phi(q))
    variation = lagrangian.diff(phi(q)) - lagrangian.diff(phi(q).diff(q)).diff(q)
    residual = variation.subs(phi(q), derive("geodesic").expression).doit()
    assert residual.subs({c_1: 2, c_2: -3, k: 5}).simplify() == 0


def test_function_gives_the_digits_asked_for_and_keeps_the_precision():
    before = mpmath.mp.prec, flint.ctx.prec
    value = derive("one-group-time").function("4/3", digits=200)
    assert (mpmath.mp.prec, flint.ctx.prec) == before
    with mpmath.workdps(220):
        root = mpmath.sqrt(mpmath.mpf(4) / 3)
        assert abs(value - root - (1 - mpmath.ln2) / root) < mpmath.mpf(10) ** -200


def test_function_survives_cancellation():
    value = derive("earliest_landing").function(Fraction(1, 10**80), 1, digits=20)
    assert mpmath.nstr(value, 20) == "1.0e-80"


def test_function_at_an_exact_zero_and_on_a_boundary():
    assert derive("critical_entry").function("4/5") == 0
    assert derive("best_entry").function("4/5", 4) == 0
    assert derive("least_entry").function("1/5", 4) == 0
    assert derive("upper_cut").function() == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("one_group_time", (0,), "needs k > 0"),
        ("one_group_time", ("nan",), "k"),
        ("one_group_time", (1, 2), r"takes \(k\)"),
        ("last_cell_touching", (0, "1/2"), r"needs k >= log\(2\)"),
        ("corner_length", ("0.9", "0.1", 1), "fails at r = 0.9"),
        ("corner_length", (2, 1, 1), "needs r < 1"),
        ("critical_entry", ("0.81",), "needs x <= 4/5"),
        ("euler_lagrange", (0, 1), "not a function of numbers"),
    ],
)
def test_function_refuses_points_outside_the_domain(name, arguments, message):
    with pytest.raises(InputError, match=message):
        derive(name).function(*arguments)


def test_an_unknown_name_gets_a_hint():
    with pytest.raises(InputError, match="did you mean corner_length"):
        derive("corner_lenght")
    with pytest.raises(InputError, match="string"):
        derive(8)


def test_solvers_refuse_what_they_cannot_establish():
    with pytest.raises(ArithmeticError):
        only([])
    with pytest.raises(ArithmeticError):
        confirm(sympy.exp(k) - k, "nothing")

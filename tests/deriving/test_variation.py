"""derive --functional, against the equations and curves of the textbooks."""

import json

import mpmath
import pytest

from boarding_sym import verify
from boarding_sym.cli.main import run


@pytest.fixture
def varied(capsys):
    def output(functional, of="y(x)", form="json"):
        assert run(["derive", "--functional", functional, "--of", of, "--format", form]) == 0
        text = capsys.readouterr().out
        return json.loads(text) if form == "json" else text

    return output


def holds(formula, *definitions):
    verdict = verify(formula, define=definitions, repair=False).verdict
    assert verdict.holds or verdict == "refuted"
    return verdict.holds


def test_the_functional_of_the_paper_gives_its_geodesics(varied):
    found = varied(r"L(\varphi) = \int_0^1 \sqrt{\varphi' + k(1-\varphi)} \, dq", r"\varphi(q)")
    assert found["solution"] == r"\varphi = c_{1} e^{2 k q} + c_{2} e^{k q} + 1"
    assert holds(found["equation"], r"\varphi(q) = a e^{2kq} + b e^{kq} + 1")
    assert not holds(found["equation"], r"\varphi(q) = a e^{3kq} + b e^{kq} + 1")
    assert holds(found["equation"], found["solution"])
    assert holds(found["steps"][2]["latex"], r"\varphi(q) = a e^{2kq} + 1")


def test_the_surface_of_least_area_is_a_catenoid(varied):
    found = varied(r"y\sqrt{1+y'^2}")
    assert found["equation"] == "y y'' - y'^{2} - 1 = 0"
    assert [first["name"] for first in found["first_integrals"]] == ["Beltrami identity"]
    assert found["solution"] == r"y = c_{1} \cosh{\left(\frac{x - c_{2}}{c_{1}} \right)}"
    assert holds(found["equation"], r"y = 2\cosh(x/2)")
    assert not holds(found["equation"], r"y = 2\cosh x")


def test_didos_curve_is_a_circle_and_runs_on_mpmath(varied):
    namespace = {}
    exec(varied(r"y + r\sqrt{1+y'^2}", form="python"), namespace)
    assert mpmath.almosteq(namespace["solution"](x=4, c_1=7, c_2=1, r=5), 7 - 4)


@pytest.mark.parametrize(
    ("functional", "of", "equation", "integrals"),
    [
        (r"\frac{m}{2}\dot x^2 - V(x)", "x(t)", "m x'' + V'(x) = 0", ["energy"]),
        (r"\frac12 y''^2 - q y", "y(x)", "y'''' - q = 0", ["Beltrami identity"]),
        (r"x^2 \left(\frac{dy}{dx}\right)^2", "y(x)", "x y'' + 2 y' = 0", ["momentum"]),
        (
            r"\dot x^2 + \dot y^2 - 2 g y",
            "x(t), y(t)",
            r"x'' = 0 \text{ and } g + y'' = 0",
            ["momentum", "energy"],
        ),
        (
            r"|\nabla u|^2",
            "u(x, y)",
            r"\frac{\partial^2 u}{\partial x^2} + \frac{\partial^2 u}{\partial y^2} = 0",
            [],
        ),
    ],
)
def test_textbook_equations(varied, functional, of, equation, integrals):
    found = varied(functional, of)
    assert found["equation"] == equation
    assert [first["name"] for first in found["first_integrals"]] == integrals


@pytest.mark.parametrize(
    ("functional", "reason"),
    [("y y'", "every curve is stationary"), ("x y + y'", "does not involve the curve")],
)
def test_a_degenerate_functional_has_no_solution(varied, functional, reason):
    assert reason in varied(functional, form="text")


def test_the_latex_compiles(varied, compile_latex):
    steps = varied(r"\dot\theta^2 - \omega^2\theta^2", r"\theta(t)", "latex")
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    assert compile_latex("\n".join([preamble, steps, r"\end{document}"])).startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["y'^2"], "go together"),
        (["y'^2", "--of", "y"], "a function and its variables"),
        (["x^2", "--of", "y(x)"], "does not depend on y"),
        (["y'^2 + z'", "--of", "y(x)"], "z has a prime"),
        ([r"\sqrt{y'", "--of", "y(x)"], "could not be read"),
        (["|y'|", "--of", "y(x)"], "not smooth"),
        ([r"\int y'^2 dt", "--of", "y(x)"], "over t"),
    ],
)
def test_bad_input_names_its_cause(capsys, arguments, message):
    assert run(["derive", "--functional", *arguments]) == 2
    assert message in capsys.readouterr().err

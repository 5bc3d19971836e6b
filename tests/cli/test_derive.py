import json

import mpmath
import pytest

from boarding_sym.airplane.theory.registry import derive, recipes
from boarding_sym.cli.main import run
from boarding_sym.reporting.derivations import render_derivation

# On the process that derives the whole model for the audit.
pytestmark = pytest.mark.xdist_group("audit")


def output_of(capsys, *arguments):
    assert run(["derive", *arguments]) == 0
    return capsys.readouterr().out


def test_no_name_lists_every_result(capsys):
    assert [row["name"] for row in json.loads(output_of(capsys, "--format", "json"))] == [
        *recipes()
    ]
    assert "last_cell_touching(delta, k)" in output_of(capsys)


def test_text_has_steps_result_and_domain(capsys):
    text = output_of(capsys, "last-cell-touching")
    assert text.index(" 1. ") < text.index("Result:") < text.index("Domain: ")
    assert "k ≥ ln(2)" in text


def test_json_has_both_notations(capsys):
    record = json.loads(output_of(capsys, "tangent_entry", "--format", "json"))
    assert record["expression"] == "(1 - 2*exp(-k))**2"
    assert record["latex"] == r"\left(1 - 2 e^{- k}\right)^{2}"
    assert len(record["steps"]) == len(derive("tangent_entry").steps)


def test_python_runs_on_mpmath_alone(capsys):
    namespace = {}
    exec(output_of(capsys, "two_group_time", "--format", "python"), namespace)
    value = namespace["two_group_time"]("1/3", 2, digits=40)
    with mpmath.workdps(50):
        assert abs(value - derive("two_group_time").function("1/3", 2, digits=45)) < 1e-40


def test_every_result_renders_and_its_latex_compiles(capsys, compile_latex):
    parts = [output_of(capsys, "--format", "latex")]
    for name in recipes():
        assert "Result:" in render_derivation(derive(name), "text")
        parts.append(render_derivation(derive(name), "latex"))
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb,booktabs}\begin{document}"
    assert compile_latex("\n".join([preamble, *parts, r"\end{document}"])).startswith(b"%PDF")


@pytest.mark.parametrize(
    "arguments", [["nothing"], ["--format", "python"], ["euler_lagrange", "--format", "python"]]
)
def test_bad_arguments_get_one_line(capsys, arguments):
    assert run(["derive", *arguments]) == 2
    assert capsys.readouterr().err.count("\n") == 1

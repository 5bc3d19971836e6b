"""A finding as a truth value, and the fields of a step."""

import warnings

import pytest
import sympy

from boarding_sym import Finding, Verdict
from boarding_sym.reading.printer import to_latex
from boarding_sym.reporting.findings import finding_json, finding_text
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import ProofLine
from boarding_sym.verifying.preparing.sympy_input import in_trees


@pytest.mark.parametrize("verdict", Verdict)
def test_a_finding_is_true_and_warns_its_caller_unless_it_holds(verdict):
    finding, holds = Finding("a = b", verdict), verdict in ("proved", "supported")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert finding
    assert finding.holds is finding_json(finding)["holds"] is holds
    assert [warning.filename for warning in caught] == ([] if holds else [__file__])
    assert all(f"{verdict}: a = b" in str(warning.message) for warning in caught)


def test_a_step_has_its_premises_and_its_proof_in_json():
    line = ProofLine("Put {} into {}.", ("y = {}2", "y^2"))
    finding = Finding("y^2 = 4", Verdict.PROVED, premises=("y = 2",), is_step=True, proof=(line,))
    record = finding_json(finding)
    assert (record["is_step"], record["premises"]) == (True, ("y = 2",))
    assert record["proof"][0]["text"] == "Put $y = {}2$ into $y^2$."
    assert "premise:    y = 2" in finding_text(finding)


def test_premises_may_be_sympy_relations():
    x, y = sympy.Symbol("x", positive=True), sympy.Symbol("y")
    claim = in_trees(Claim("y > 0", ("y < 9",), premises=(sympy.Eq(y, 2 * x), "x < 4")))
    assert claim.assumptions == ("y < 9", "x > 0")
    assert (to_latex(claim.premises[0]), claim.premises[1]) == (r"y = 2 \cdot x", "x < 4")

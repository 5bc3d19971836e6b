"""A finding as a truth value."""

import warnings

import pytest

from boarding_sym import Finding, Verdict
from boarding_sym.reporting.findings import finding_json


@pytest.mark.parametrize("verdict", Verdict)
def test_a_finding_is_true_and_warns_its_caller_unless_it_holds(verdict):
    finding, holds = Finding("a = b", verdict), verdict in ("proved", "supported")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert finding
    assert finding.holds is finding_json(finding)["holds"] is holds
    assert [warning.filename for warning in caught] == ([] if holds else [__file__])
    assert all(f"{verdict}: a = b" in str(warning.message) for warning in caught)

"""Right texts that only look wrong. Each must be quiet for its own reason, and not by accident."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "benchmarks" / "cases" / "quiet.jsonl"
ROWS = [json.loads(line) for line in CASES.read_text("utf-8").splitlines()]


@pytest.mark.parametrize("row", ROWS, ids=[row["id"] for row in ROWS])
def test_a_right_text_is_quiet_for_its_reason(check_text, row):
    report = check_text(row["right"])
    # A few get a false warning, whose note says which condition of an error is missing.
    assert {alarm.severity for alarm in report.alarms} == set(["warning"] * ("is_a_warning" in row))
    reasons = [text for finding in report for text in (finding.reason, *finding.notes)]
    assert row["reason"] in reasons if row["reason"] else not reasons

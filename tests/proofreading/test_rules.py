from pathlib import Path

import pytest

from boarding_sym.proofreading.rules import RULES, manual


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_the_wrong_example_raises_the_alarm_and_the_right_one_none(check_text, rule):
    assert [finding.rule for finding in check_text(rule.wrong).alarms] == [rule.name]
    assert not check_text(rule.right).alarms


def test_the_manual_is_current():
    page = Path(__file__).parents[2] / "docs" / "rules.md"
    assert page.read_text(encoding="utf-8") == manual()

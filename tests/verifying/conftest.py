from itertools import takewhile

import pytest

from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding
from boarding_sym.verifying.stages import judge


def claim_of(line, **options):
    """A formula and its assumptions, set apart by @."""
    formula, *assume = line.split(" @ ")
    return Claim(formula, tuple(assume), **options)


@pytest.fixture
def claim():
    return claim_of


@pytest.fixture
def decide():
    """The finding before SymPy's calculus or the repair search has a turn, in this process."""

    def first_verdict(line, **options):
        results = judge(claim_of(line, **options))
        return list(takewhile(lambda result: isinstance(result, Finding), results))[-1]

    return first_verdict


@pytest.fixture
def conclude():
    """The last finding, in this process."""

    def last_verdict(line, **options):
        return [r for r in judge(claim_of(line, **options)) if isinstance(r, Finding)][-1]

    return last_verdict

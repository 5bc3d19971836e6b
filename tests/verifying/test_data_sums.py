import pytest

SPREAD = r"\sum_{i=1}^n (x_i-\bar{x})^2 = \sum_{i=1}^n x_i^2 - n\bar{x}^2"


@pytest.mark.parametrize(
    "line",
    [
        SPREAD,
        r"\sum_{k=1}^n (a_{k+1}-a_k) = a_{n+1} - a_1",
        r"\sum_{i=1}^n (x_i - \bar{x})(y_i - \bar{y}) = \sum_{i=1}^n (x_i - \bar{x}) y_i",
    ],
)
def test_an_identity_in_data_is_supported_but_not_proved(conclude, line):
    assert conclude(line).verdict == "supported"


def test_a_slip_is_refuted_on_data_that_is_named(conclude):
    finding = conclude(SPREAD.replace("- n", "+ n"))
    assert finding.verdict == "refuted"
    assert "with x_k = k^2" in finding.notes
    assert finding.repairs[0] == SPREAD


def test_what_holds_for_positive_data_only_is_refuted(conclude):
    assert conclude(r"\sum_{i=1}^n |x_i| = \sum_{i=1}^n x_i", repair=False).verdict == "refuted"


@pytest.mark.parametrize(
    "line",
    [
        r"\sum_{i=1}^n |x_i| = \sum_{i=1}^n x_i @ x_i > 0",
        r"(\sum_{i=1}^n x_i)^2 = n \sum_{i=1}^n x_i^2 @ x_i > 0",
        r"a_{n+1} = \sum_{k=0}^n a_k a_{n-k}",
        r"\sum_{i=1}^n p_i (1 - p_i) = 1 - \sum_{i=1}^n p_i^2",
        r"\sum_{i=1}^n x_i \le \sum_{i=1}^n x_i^2 + n/5",
    ],
)
def test_a_sequence_that_may_have_a_law_is_not_judged(conclude, line):
    assert conclude(line).verdict == "undecided"

import pytest

from boarding_sym.errors import InputError
from boarding_sym.proofreading.run import check_documents
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node

HEAD = "<!-- derivation: 1 -->\n"


def outcomes(report):
    return ["holds" if finding.verdict.holds else finding.verdict for finding in report]


def test_a_derivation_asserts_displays_and_ignores_prose(check_text):
    report = check_text(HEAD + "If $x = 1$, solve $$x + 1 = 2$$")
    assert (outcomes(report), report.exit_status) == (["refuted"], 1)


def test_a_section_keeps_its_directives_to_itself_and_its_subsections(check_text):
    root = "\n$$\\sqrt{x^2} = x$$\n"
    report = check_text(f"{HEAD}# A\n<!-- assume: x > 0 -->{root}## Inner{root}# B{root}")
    assert outcomes(report) == ["holds", "holds", "refuted"]


def test_marks_apply_to_the_next_formula_alone(check_text):
    report = check_text(
        HEAD + "<!-- definition -->\n$$S = 2x$$\n<!-- given: x = 1 -->\n$$S = 2$$\n"
        "<!-- skip: cited -->\n$$\\nonsense$$\n$$S = 2$$\n"
        "<!-- sampled: one case -->\n<!-- assert: 1 < 2 -->\n"
        "$$\\sqrt{S^2} = S \\text{ for } x > 0$$"
    )
    assert outcomes(report) == ["skipped", "holds", "skipped", "refuted", "holds", "holds"]
    assert (report.findings[2].reason, report.findings[4].verdict) == ("cited", "supported")


def test_each_step_is_a_finding_and_its_sides_are_not(check_text):
    report = check_text(HEAD + "$$2x = 4 \\iff x = 2$$\n$$\\iff x^2 = 4$$")
    assert outcomes(report) == ["holds", "refuted"]


@pytest.mark.parametrize(
    ("directives", "formula", "status"),
    [
        ("correction: 2 + 2 = 4", "2 + 2 = 5", 0),
        ("correction: 2 + 2 = 4", "2 + 2 = 4", 1),
        ("correction: 2 + 2 = 3", "2 + 2 = 5", 1),
        ("provided: x > 0", r"\sqrt{x^2} = x", 0),
        ("provided: x < 1", r"\sqrt{x^2} = x", 1),
        ("correction: 2 + 2 = 4", "2 + 2 = 5 = 6", 1),
    ],
)
def test_an_erratum_must_be_refuted_and_its_correction_hold(
    check_text, directives, formula, status
):
    report = check_text(f"{HEAD}<!--\nerratum: slip: a note\n{directives}\n-->\n$${formula}$$")
    assert report.exit_status == status
    assert (report.findings[0].erratum.kind, report.findings[0].erratum.note) == ("slip", "a note")


def test_formulas_are_compared_with_derived_quantities(tmp_path):
    def provider(name, arguments):
        if name == "third":
            assert arguments == ("4/3", "2")
            return Node("enclosure", name="0.33333333333333333333 +/- 1e-19")
        if name == "square":
            return read_formula("x^2")
        raise InputError(f"there is no @{name}")

    (tmp_path / "a.md").write_text(
        HEAD + "<!-- define: f(x) = @square -->\n$$f(3) = 9$$\n"
        "<!-- equals: @square -->\n$$A = x \\cdot x$$\n\n"
        "| <!-- label: cell --><!-- equals: @third(4/3, 2) --> $0.333$ "
        "| <!-- equals: @third(4/3, 2) --> $0.334$ |\n\n<!-- equals: @cube -->\n$$B = 1$$"
    )
    report = check_documents([tmp_path / "a.md"], quantities=provider)
    assert outcomes(report) == ["holds", "holds", "holds", "refuted", "skipped"]
    assert [f.formula for f in report][1:3] == [r"A = x \cdot x", "0.333"]
    assert report.findings[2].label == "cell"
    assert report.problems == (f"{tmp_path / 'a.md'}:9:6: there is no @cube",)


@pytest.mark.parametrize("formula", ["x \\nonsense 1 = 2", "x + 1", "f(x) = g(x) + 1"])
def test_what_cannot_be_decided_fails_a_derivation(check_text, formula):
    assert check_text(f"{HEAD}$${formula}$$").exit_status == 1


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("asert", "did you mean 'assert'"),
        ("hypothesis: x > 0", "unknown directive 'hypothesis'"),
        ("assume: x >", "cannot read 'x >'"),
        ("assume: x", "not a condition"),
        ("define: x + 1 = 2", "cannot use"),
        ("declare: e: letter", "is not of the form"),
        ("erratum: slip: no remedy", "needs a 'correction'"),
        ("correction: 1 = 1", "needs an 'erratum'"),
        ("skip: nothing -->\n# Next\n<!-- ", "no formula follows"),
    ],
)
def test_a_bad_directive_is_an_error_with_its_line(check_text, comment, message):
    report = check_text(f"{HEAD}\n<!-- {comment} -->\n$$1 = 1$$")
    assert report.exit_status == 2
    assert "paper.md:3:6: " in report.problems[0] and message in report.problems[0]


def test_directives_steer_a_manuscript(check_text):
    report = check_text(
        "% assert\n\\[ x + 1 = 2 \\]\n% skip: on purpose\n\\[ 2 + 2 = 5 \\]\n"
        "% assume: x > 0\n% define: y = 2x\n\\[ \\sqrt{y^2} = 2x \\] We see \\[ y = 3x \\]\n"
        "\\section{Fallacies}\n% skip-section\n\\[ 2 + 2 = 5 \\]",
        "paper.tex",
    )
    assert outcomes(report) == ["refuted", "skipped", "holds", "refuted", "skipped"]

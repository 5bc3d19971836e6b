"""A proof says what the prover did, truly and briefly, and saying it changes nothing."""

import json
from dataclasses import replace

import pytest

from boarding_sym import Finding, Verdict
from boarding_sym.budget import spent
from boarding_sym.cli.main import run
from boarding_sym.reporting.html import finding_page
from boarding_sym.reporting.latex_findings import finding_latex
from boarding_sym.verifying.explaining.arguments import MAX_LINES
from boarding_sym.verifying.finding import ProofLine

SAID = {
    r"\frac{1}{x-1} - \frac{1}{x+1} = \frac{2}{x^2-1}": (
        "Over the common denominator $(x - 1) (x + 1)$, both sides have the numerator $2$."
    ),
    r"x + \frac1x \ge 2 @ x > 0": "The factor $(x - 1)^{2}$ is a square.",
    r"x^2 + xy + y^2 \ge 0": "whose discriminant $-3 x^{2}$ is not positive",
    r"|x| \ge x": r"Case 2: $x \leq 0$.",
    r"\sin 2x = 2\sin x\cos x": r"Put $t = \tan(\frac{x}{2})$",
    r"\sin 2t = 2\sin t\cos t": r"Put $u = \tan(\frac{t}{2})$",
    r"y^2 = 4x^2 @ y = 2x": "Put in $y = 2 x$.",
    r"\sum_{k=1}^n k = \frac{n(n+1)}{2}": "Use induction on $n$, from $n = 0$.",
    r"\frac{2ab}{a+b} \le \sqrt{ab} @ a > 0 @ b > 0": "Multiplying by the conjugate",
    r"e^x \ge 1 + x": "the exponential lies above its tangents",
    r"x^2 < 4 \implies x < 2": "Suppose that $x^{2} < 4$. To show: $x < 2$.",
    r"1 < \sqrt2 < 2": r"Part 2: $\sqrt{2} < 2$.",
    r"\pi \approx 3.14": "the left side is 3.14159265358979",
}


@pytest.mark.parametrize("line", SAID)
def test_a_proof_names_what_decides_it_and_costs_no_work(conclude, line):
    start = spent()
    plain = conclude(line)
    between = spent()
    finding = conclude(line, explain=True)
    assert spent() - between == between - start
    assert replace(finding, proof=()) == plain
    assert SAID[line] in " ".join(map(str, finding.proof))


def test_the_closed_form_is_given_in_the_letters_of_the_claim(conclude):
    finding = conclude(r"\int_0^1 e^{ax} dx = \frac{e^a - 1}{a} @ a > 1", explain=True)
    assert finding.proof[0].sentence == "SymPy gives {}."
    assert conclude(finding.proof[0].formulas[0] + " @ a > 1", prove=False).holds


@pytest.mark.parametrize(
    "line",
    [
        r"\frac{x}{2} + \frac{2}{3x} > \frac12 @ x > 0",
        r"\ln(x^2) + \sqrt[3]{y} e^{y/2} \ge 2 \ln(-x) @ x < 0 @ y > 0",
        r"\frac{(n+1)!}{n!} > \frac{n}{2} @ n > 0",
    ],
)
def test_the_difference_that_is_shown_is_the_true_one(conclude, line):
    formula, _, conditions = line.partition(" @ ")
    left, right = formula.replace(r"\ge", ">").split(">")
    proof = conclude(line, explain=True).proof
    (shown,) = next(each.formulas for each in proof if "difference of the sides" in each.sentence)
    assert conclude(f"{left} - ({right}) = {shown} @ {conditions}", prove=False).holds


def test_solved_premises_are_shown_plainly_and_truly(conclude):
    premises = ("m a = m g - T", "M a = T - M g")
    claim = r"T = \frac{2 m M g}{m + M} @ m > 0 @ M > 0"
    proof = conclude(claim, premises=premises, explain=True).proof
    formulas = next(each.formulas for each in proof if each.sentence.startswith("Put in"))
    assert not any("(-" in formula or "{1}" in formula for formula in formulas)
    for formula in formulas:
        assert conclude(f"{formula} @ m > 0 @ M > 0", premises=premises, prove=False).holds


def test_a_long_proof_says_what_it_leaves_out(conclude):
    cases = conclude(r"|a + b + c| \le |a| + |b| + |c|", explain=True).proof
    total = int(cases[0].sentence.split()[2])
    assert f"left out: {total - 8}" in cases[-1].sentence
    chain = conclude(" < ".join(f"x + {n}" for n in range(25)), explain=True).proof
    assert len(chain) == MAX_LINES and "lines are left out" in chain[-1].sentence
    (terms,) = conclude("(x + y + 1)^6 = (1 + y + x)^6", explain=True).proof
    assert "24 more terms" in str(terms)


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("(x + 1)^2 = x^2 + 2x + 1", "Both sides reduce to"),
        ("(x + 1)^2 = x^2 + 1", "The left side is 4, and the right side is 2."),
        (r"\det(\mathbf{A}\mathbf{B}) = \det\mathbf{A}\det\mathbf{B}", "not a proof"),
        ("x + = 1", "Nothing was checked"),
    ],
)
def test_explain_is_in_every_format(capsys, formula, said):
    for form in ("text", "latex", "html"):
        run(["verify", formula, "--explain", "--no-repair", "--format", form])
        assert said in capsys.readouterr().out
    run(["verify", formula, "--no-repair"])
    assert said not in capsys.readouterr().out
    run(["verify", formula, "--no-repair", "--format", "json"])
    record = json.loads(capsys.readouterr().out)
    assert bool(record["proof"]) == (record["verdict"] == "proved")


def test_text_in_a_proof_stays_text():
    markup = r"\text{<b>bold</b>} \input{notes} $ %"
    line = ProofLine("Put {} <i> & {}.", (markup, r"\begin{cases} 1 & x > 0 \\ 0 \end{cases}"))
    finding = Finding(markup, Verdict.PROVED, assumptions=(markup,), proof=(line,))
    page, latex = finding_page(finding, True), finding_latex(finding, True)
    assert "<b>" not in page and "<i>" not in page and "&lt;i&gt;" in page
    assert r"\input" not in latex and r"\$ \%" in latex and r"$\begin{cases}" in latex
    assert "Put " in finding._repr_html_()

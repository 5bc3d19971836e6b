"""The rules of form, which need only the plan of a document."""

import subprocess
import sys

import pytest

from boarding_sym.documents.files import read_documents
from boarding_sym.documents.macros import Macros
from boarding_sym.proofreading.quantities import Quantities, no_quantities
from boarding_sym.proofreading.stated import Stated
from boarding_sym.proofreading.walk import plan_document
from boarding_sym.verifying.finding import Verdict

SUMMED = "We use the summation convention. "

# The rule, a wrong text, and the change that mends it.
FAULTY = [
    ("unused-index", r"$$Z = \sum_{m=1}^M e^{-b E_n}$$", "{m=1}", "{n=1}"),
    ("unused-index", r"It is $\prod_{j=1}^n f(y_i)$ here.", "{j=1}", "{i=1}"),
    ("unused-index", r"$$s = \sum_{i=1}^n y_i - \sum_{i=1}^n \log y$$", r"\log y", r"\log y_i"),
    ("clashing-index", r"$$F(s) = \int_0^\infty f(t) e^{-st}\,ds$$", "ds", "dt"),
    ("clashing-index", r"$$R = \sum_{x=0}^{x} l_x m_x$$", "^{x}", "^{w}"),
    ("clashing-index", r"$$V = \sum_{i=1}^n \sum_{i=1}^n w_i w_j$$", r"{i=1}^n w", r"{j=1}^n w"),
    ("clashing-index", r"$$U = \sum_{i=1}^n \sum_{j=j+1}^n m_i m_j$$", "j+1", "i+1"),
    ("clashing-index", r"$$m = \int_0^a \int_0^b r(x, y)\,dx\,dx$$", r"dx\,dx", r"dy\,dx"),
    ("clashing-index", r"$$a_i = \sum_{j \ne j} m_j r_{ij}$$", r"\ne j", r"\ne i"),
    ("unused-index", r"$$R = \lim_{w \to a} (z - a) f(z)$$", r"{w \to", r"{z \to"),
    ("free-index", r"$$s_k = \frac1n \sum_{k=1}^n a_k$$", "s_k", "s_n"),
    ("free-index", SUMMED + r"$$L_i = I_{ij} w_k$$", "w_k", "w_j"),
    ("stray-letter", r"$$V = \sum_{t=1}^T \frac{C_i}{(1+r)^t}$$", "C_i", "C_t"),
    ("cancels-itself", r"$$o = c \frac{P(x | z)}{P(x | z)}$$", "{P(x | z)}$", "{P(x | w)}$"),
    ("escaped-index", r"$$\sum_k a_k \sum_n b_n q^{kn} = \sum_k a_k (1 + q^k)^n$$", ")^n", ")^9"),
    ("free-index", SUMMED + r"$$s_{ij} = a e_{kk} g_{ij} + b e_{ik}$$", "{ik}", "{ij}"),
    ("free-index", r"$$F^\mu = q F^\alpha_\nu u^\nu$$", r"\alpha", r"\mu"),
    ("stray-letter", r"$$F(x) = \sum_{i=0}^\infty a_i (x - b)^k$$", "^k", "^i"),
    ("stray-letter", r"$$D(p) = \frac{f(p + h) - f(v)}{h}$$", "f(v)", "f(p)"),
    ("unused-parameter", r"$$p(x) = \sum_{k=0}^n y_k \ell_k(t)$$", "(t)", "(x)"),
    ("doubled-term", r"$$r = \sqrt{x^2 + y^2 + y^2}$$", "y^2}", "z^2}"),
    ("cancels-itself", r"$$G = \frac{u_{j+1} - u_{j+1}}{2h}$$", "- u_{j+1}", "- u_{j-1}"),
    ("mistyped-script", r"Take $h = 10^-3$.", "^-3", "^{-3}"),
    ("mistyped-script", r"There are $2^10$ cases.", "^10", "^{10}"),
    ("unprinted-braces", r"It is ${x+1}^2$.", "{x+1}", "(x+1)"),
    ("unprinted-braces", r"$$y = \log{1 + x}$$", "{1 + x}", "(1 + x)"),
    ("odd-sibling", r"$$v = (a_1 b_1, a_2 b_2, a_3 b_2)$$", "a_3 b_2", "a_3 b_3"),
    (
        "odd-sibling",
        r"$$\begin{aligned} F_x &= m a_x \\ F_y &= m a_x \\ F_z &= m a_z \end{aligned}$$",
        "F_y &= m a_x",
        "F_y &= m a_y",
    ),
    ("odd-sibling", r"$$w = u_x (x - c) k_x + u_y (y - c) k_x$$", "(y - c) k_x", "(y - c) k_y"),
]

WELL_FORMED = [
    r"$$w_i = \frac{e^{a_i}}{\sum_i e^{a_i}}$$",
    r"$$F(x) = \int_0^x f(x)\,dx$$",
    r"$$A(y) = \int_a^b f(x)\,ds$$",
    r"$$m = \int_0^{2\pi} \int_0^1 g(z) r\,dr\,d\theta$$",
    r"$$\int_0^\infty a u(t) e^{-st} dt = a \mathcal{L}(u(t))$$",
    r"$$X_k = \sum_{n=0}^{N-1} x_n e^{-2\pi i k n/N}$$",
    r"$$\int_0^\infty e^{-at} Q(t) dt = L_a[Q(t)]$$",
    r"$$C = \sum_{i=1}^{n-1} \sum_{j=i+1}^n 1$$",
    r"Fix $k$. Then $$S = \sum_{i=1}^9 i^k.$$",
    r"$$S = \sum_{i=1}^9 i^k,$$ where $k > 0$.",
    r"$$\sum_t e_t z_{kt} = 0$$",
    r"Add $p(x) - p(x)$ to $$y = p(z).$$",
    r"$$n = 2 \cdot 10^2 + 1 \cdot 10^1 + 1 \cdot 10^0$$",
    r"$$T_i = a_i b_i + c_j$$",
    SUMMED + r"$$s_i = a_j (b_{ij} + c_{ji}) + d_i$$",
    r"$$d = \frac{c - c}{h} = 0$$",
    r"$$y = {(x + 1)}^2 + ({x - 1})^2 + \frac{1}{x + 1}^2$$",
    r"$$y = \int_0^12x\,dx + 3^22^3$$",
    r"$$q = a_{11} x_1 + a_{12} x_2 + a_{13} x_3$$",
    r"$$d = \frac{x}{x + y} e_x + \frac{y}{x + y} e_y$$",
]


@pytest.fixture
def plan(tmp_path):
    def planned(text):
        (path := tmp_path / "paper.md").write_text(text, encoding="utf-8")
        (document,) = read_documents([str(path)], Macros())
        return plan_document(document, Stated(Quantities(no_quantities), (), ""), False).tasks

    return planned


@pytest.mark.parametrize(("rule", "text", "old", "new"), FAULTY)
def test_a_fault_is_found_and_goes_with_its_cause(plan, rule, text, old, new):
    first = next(fault for task in plan(text) for fault in task.faults)
    assert first.rule == rule
    assert not any(task.faults for task in plan(text.replace(old, new)))
    if first.repairs and "bound twice" not in first.detail:
        assert new.replace("&", "") in " ".join(first.repairs[0].split())


@pytest.mark.parametrize("text", WELL_FORMED)
def test_common_usage_is_read_and_has_no_fault(plan, text):
    tasks = plan(text)
    assert tasks
    assert Verdict.UNREAD not in [t.finding.verdict for t in tasks if t.finding is not None]
    assert not any(task.faults for task in tasks)


def test_a_member_of_two_links_has_its_fault_once(plan):
    tasks = plan(r"$$y = {x + 1}^2 = z$$")
    assert [len(task.faults) for task in tasks] == [1, 0]


def test_the_rules_do_not_load_sympy():
    code = "import sys, boarding_sym.proofreading.form; print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"

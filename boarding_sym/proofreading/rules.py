"""The rules by which ``check`` raises an alarm.

``python -m boarding_sym.proofreading.rules`` prints their manual. The tests run each example.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from boarding_sym.errors import InputError


@dataclass(frozen=True)
class Rule:
    """The examples are Markdown. ``wrong`` raises the rule's alarm, and ``right`` raises none."""

    name: str
    reason: str
    about: str
    wrong: str
    right: str


def _rule(name: str, reason: str, about: str, example: str, old: str, new: str) -> Rule:
    """The right example is the wrong one with one change."""
    return Rule(name, reason, about, example, example.replace(old, new))


_SINES = "| $x$ | $\\sin x$ |\n|---|---|\n| 1 | 0.8415 |\n| 2 | 0.9093 |\n| 3 | 0.1411 |"
_TABLE = (
    _rule(
        "slip",
        "it does not hold, and one small change makes it follow",
        "The change is a sign, digit, letter, exponent, factor or bracket. The mended line holds "
        "by itself, follows from earlier equations, or solves a differential equation above it.",
        r"The motion obeys $$m a = F - c v.$$ So $$a + \frac{c}{m} v = \frac{F}{m^2}.$$",
        "m^2",
        "m",
    ),
    _rule(
        "slip-in-premise",
        "a later line needs it with one small change",
        "No slip in the later line explains why it does not follow, or two later lines need the "
        "same change.",
        r"We have $$w = \frac{(a + b)^2 + (a - b)^2}{2ab(a + b)},$$ which simplifies to "
        r"$$w = \frac{2}{a + b}.$$",
        "^2 + (a",
        "^2 - (a",
    ),
    _rule(
        "odd-member",
        "the chain holds without this member",
        "The members on either side of it are equal.",
        r"$$(x + 1)^2 = x^2 + 7 = x^2 + 2x + 1$$",
        "x^2 + 7",
        "(x + 1)(x + 1)",
    ),
    _rule(
        "broken-chain",
        "it rewrites an expression in the same letters, and the two differ",
        "The members are long, and differ in one place, so either may be a miscopy of the other.",
        r"$$y = \frac{(x + 1)^2 - a}{2x + a} + \sqrt{1 + x^2} "
        r"= \frac{(x + 1)^2 + a}{2x + a} + \sqrt{1 + x^2}$$",
        "^2 + a}",
        "^2 - a}",
    ),
    _rule(
        "restated",
        "it restates an earlier equation with one change",
        "Two formulas that differ in one place are often two cases. So a short one is reported "
        "only if the text says that it recalls the first.",
        r"Put $g = (1 - 2e^{-k})^2$. It is small. Recall that $g = (1 - 2e^{k})^2$.",
        "e^{k}",
        "e^{-k}",
    ),
    _rule(
        "false-arithmetic",
        "both sides are plain numbers, and they differ",
        "A decimal may be rounded or truncated. Values that the text gives to letters are put in.",
        r"There are $\binom{19}{6} = 13983816$ tickets.",
        "{19}",
        "{49}",
    ),
    _rule(
        "false-calculus",
        "it works out a derivative, an integral, a sum or a limit wrongly",
        "Both sides are spelled out, in the same letters.",
        r"$$\int_0^1 x e^x\,dx = e - \frac{1}{3}$$",
        r"e - \frac{1}{3}",
        "1",
    ),
    _rule(
        "false-expansion",
        "the remainder is larger than the expansion says",
        "It covers O, o, a series that ends in dots, and a proportion. No repair was found.",
        r"So $$\sqrt{1 + x} = 1 + 3x + 7x^2 + \cdots$$",
        "3x + 7x^2",
        r"\frac{x}{2} - \frac{x^2}{8}",
    ),
    _rule(
        "no-value",
        "a side has no value, and one small change makes the line hold",
        "There is no counterexample to show, so this is always a warning.",
        r"So $$\frac12 \ln \frac{1}{1 - s^2} = -\frac12 \ln \ln (1 - s^2).$$",
        r"\ln \ln",
        r"\ln",
    ),
    _rule(
        "false-step",
        "it is offered as a step from the lines before, and it does not follow",
        "No repair was found, and the premises leave no letter unaccounted for.",
        r"$$2x + 3 = 7 \implies 2x = 10$$",
        "10",
        "4",
    ),
    _rule(
        "false-equivalence",
        "the arrow claims an equivalence, and the two statements have different solutions",
        "Squaring adds roots, so it goes one way only.",
        r"$$\sqrt{x + 2} = x \iff x + 2 = x^2$$",
        r"\iff",
        r"\implies",
    ),
    _rule(
        "false-in-range",
        "it fails within the range that the text gives for it",
        "Elsewhere, a line that holds on a part of its range raises no alarm.",
        r"For all real $x$ we have $\sqrt{x^2} = x$.",
        "= x$",
        "= |x|$",
    ),
    _rule(
        "wrong-direction",
        "the opposite inequality holds",
        "It does so wherever the stated conditions, or the inequality before, hold.",
        r"$$-2x < 4 \implies x < -2$$",
        "x < -2",
        "x > -2",
    ),
    _rule(
        "asserted",
        "a directive says that it holds, and it does not",
        "So does a derivation file, for each of its displays. The prose plays no part.",
        "<!-- assert -->\n$$x^2 = 2x$$",
        "2x",
        r"x \cdot x",
    ),
    _rule(
        "unused-index",
        "a sum, a product, a limit or an integral never uses its variable",
        "Its term has another letter in that role, or a name that lacks its index.",
        r"The tail is $$t_m = \sum_{j=m}^{\infty} (1-q)^{k}.$$",
        "^{k}",
        "^{j}",
    ),
    _rule(
        "clashing-index",
        "a bound letter is also free",
        "Another letter stands only under the sum, the integral or the limit, and is likely the "
        "one meant. Or two nested sums or integrals have one variable, a sum has its own index "
        "as a limit, or an index stands three times under the summation convention.",
        r"$$x_m = \frac{1}{M}\sum_{m=0}^{M-1} X_r e^{2\pi i m r/M}$$",
        "{m=0}",
        "{r=0}",
    ),
    _rule(
        "escaped-index",
        "a bound letter turns up free on the other side",
        "A sum or a definite integral does not depend on its own variable.",
        r"$$p = \int_U^\infty f(y)\,dy = 1 - F(y)$$",
        "F(y)",
        "F(U)",
    ),
    _rule(
        "free-index",
        "an index is free in one term or side only",
        "Under the summation convention, all terms have the same free indices. With an explicit "
        "sum, an index of the left side is missing from it, and another stands there alone; or "
        "the index of the sum is also free on one side.",
        r"$$c_{ij} = \sum_{k=1}^n a_{ik} b_{kl}$$",
        "{kl}",
        "{kj}",
    ),
    _rule(
        "stray-letter",
        "a letter stands once, where another is expected",
        "Nothing nearby has introduced it. It looks like an index under a sum over another, or is "
        "the argument of a function that the formula otherwise applies to another letter.",
        r"$$y'' + q(x) y = u'' v + 2u'v' + u v'' + q(z) u v + x$$",
        "q(z)",
        "q(x)",
    ),
    _rule(
        "unused-parameter",
        "a function is defined without its variable",
        "Its value has another variable, which nothing has introduced.",
        r"The solution is $$f(x) = 2 e^{3t} + t.$$",
        "f(x)",
        "f(t)",
    ),
    _rule(
        "misfit",
        "its shapes cannot go together",
        "The text states the size of every letter. Or it states some, and a transpose or another "
        "order of factors makes them fit.",
        r"Let $A \in \mathbb{R}^{m \times n}$ and $x \in \mathbb{R}^n$. Put $$y = A^\top x.$$",
        r"A^\top x",
        "A x",
    ),
    _rule(
        "dangling-sign",
        "a sign has no term after it",
        "A sum in a display ends in a plus or a minus, before a relation or a closing bracket.",
        r"\begin{align} y &= (x + 1)^2 + \\ &= x^2 + 2x + 1 \end{align}",
        "^2 + \\",
        "^2 \\",
    ),
    _rule(
        "uneven-derivative",
        "a derivative has one order above the line, and another below",
        "The orders below the line must add up to the order above it.",
        r"$$\frac{\partial u}{\partial t} = \frac{\partial^2 u}{\partial x^3}$$",
        "x^3",
        "x^2",
    ),
    _rule(
        "unpaired-bracket",
        "a round bracket has no partner",
        "No other row closes it, nor a formula or the sentence beside it.",
        r"$$y = \log\left(1 + (a - b(x + 1)^2\right)$$",
        "b(x",
        "b)(x",
    ),
    _rule(
        "mistyped-script",
        "a subscript or a superscript is mistyped",
        "It has round brackets for braces, it lacks its braces as in `10^-3`, or a sum has a sign "
        "in place of its `=`.",
        r"$$s = \sum_{k-1}^n a_k$$",
        "k-1",
        "k=1",
    ),
    _rule(
        "unprinted-braces",
        "a sum stands in braces, where brackets were meant",
        "Braces are not printed, so the power, the function or the minus sign takes one term only.",
        r"The area is $$A = \pi {r + h}^2.$$",
        "{r + h}",
        "(r + h)",
    ),
    _rule(
        "odd-sibling",
        "one letter or index breaks the pattern that its siblings share",
        "Siblings are terms, entries, cases or displayed equations of one sentence that are "
        "spelled alike but for letters and digits.",
        r"The work is $$W = F_x d_x + F_y d_y + F_z d_y.$$",
        "F_z d_y",
        "F_z d_z",
    ),
    _rule(
        "broken-pattern",
        "one index breaks the pattern of the terms around an ellipsis",
        "With that index changed, the terms have a general form.",
        r"$$s = a_1 x_1 + a_2 x_n + \cdots + a_n x_n$$",
        "a_2 x_n",
        "a_2 x_2",
    ),
    _rule(
        "doubled-term",
        "a formula adds a term to itself",
        "The term is long or the last of three that are alike, and the formula is no step of a "
        "calculation.",
        r"The distance is $$d = \sqrt{(x - a)^2 + (x - a)^2}.$$",
        "+ (x - a)",
        "+ (y - b)",
    ),
    _rule(
        "cancels-itself",
        "a term is taken from itself, or divided by itself",
        "The term is a value of a function or an entry. The formula is no step of a calculation, "
        "or the difference is a whole numerator.",
        r"The mean slope is $$s = \frac{g(5)-g(5)}{4}.$$",
        "-g(5)",
        "-g(1)",
    ),
    _rule(
        "table-entry",
        "an entry of a table is not the value that its header names",
        "The header is a formula in the other headers, or a name that the document defines, and "
        "most entries agree with it. An entry may be rounded or truncated.",
        _SINES.replace("0.9093", "0.9903"),
        "0.9903",
        "0.9093",
    ),
    _rule(
        "table-last-digit",
        "an entry of a table is wrong only in its last digit",
        "It may have been computed with too few digits, so this is always a warning.",
        _SINES.replace("0.9093", "0.9094"),
        "0.9094",
        "0.9093",
    ),
)
RULES = {rule.name: rule for rule in _TABLE}


def chosen_rules(select: Iterable[str], ignore: Iterable[str]) -> frozenset[str]:
    """All of them unless some are selected, less those that are ignored."""
    selected, ignored = set(select), set(ignore)
    for name in sorted((selected | ignored) - RULES.keys()):
        close = get_close_matches(name, RULES, n=1)
        hint = f"did you mean '{close[0]}'?" if close else f"the rules are {', '.join(RULES)}"
        raise InputError(f"there is no rule '{name}'; {hint}")
    return frozenset((selected or set(RULES)) - ignored)


def manual() -> str:
    entries = (
        f"## {rule.name}\n\n{rule.reason[0].upper()}{rule.reason[1:]}. {rule.about}\n\n"
        f"Wrong:\n\n```markdown\n{rule.wrong}\n```\n\nRight:\n\n```markdown\n{rule.right}\n```\n"
        for rule in _TABLE
    )
    head = (
        "# Rules\n\nEach alarm of [`check`](checking.md) names one of these rules, and `--select` "
        "and `--ignore` take\nthe names. `python -m boarding_sym.proofreading.rules` writes this "
        "page.\n"
    )
    return "\n".join([head, *entries])


if __name__ == "__main__":
    print(manual(), end="")

"""Equations about finite sums of unnamed data, such as the x_i of a sample, tried on real data."""

from dataclasses import replace

from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, conjuncts, constant, number
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.preparing.problem import Problem

# Other letters usually name sequences with a law of their own, such as probabilities or primes.
_DATA = frozenset(f"{letter}_" for letter in "abcuvwxyzXYZ")


class DataSums:
    """``erratic`` is the claim on numbers of both signs with no law that an identity could use."""

    def __init__(self, claim: Claim, problem: Problem) -> None:
        statement = Node("and", tuple(link.statement for link in problem.links))
        applied = {(node.name, len(node.args)) for node in statement.walk() if node.op == "apply"}
        sums = [node for node in statement.walk() if node.op in ("sum", "product")]
        ranges = {node.args[2:] for node in sums}
        self._claim, self._statement = claim, statement
        self._names = sorted(name for name, _ in applied)
        means = [name for name in self._names if rf"\bar{{{name[0]}}}" in statement.letters]
        self._means = [_mean(name, *bounds) for name in means for bounds in ranges]
        conditions = " ".join(map(to_latex, problem.domain))
        self.is_usable = (
            bool(applied and sums)
            and all(name in _DATA and arity == 1 for name, arity in applied)
            and all(link.name == "=" for link in conjuncts(statement))
            and not any(constant("infinity") in bounds for bounds in ranges)
            and not any(name in conditions or "bar" in conditions for name in self._names)
            and (len(ranges) == 1 or not means)
        )

    @property
    def erratic(self) -> Claim:
        return self._defined(r"\frac{{{0}}}{{2}} \sin({0} k^2 + 1)")

    @property
    def simple(self) -> Claim:
        """For a counterexample that can be checked by hand."""
        return replace(self._defined("k^{0}"), repair=False)

    def _defined(self, law: str) -> Claim:
        laws = (f"{name}k = {law.format(place)}" for place, name in enumerate(self._names, 2))
        return replace(self._claim, define=(*self._claim.define, *laws, *self._means), prove=False)

    def worded(self, finding: Finding, tried: Claim) -> Finding | None:
        """None if it shows nothing. A sum on one side only may be what defines the sequence."""
        definitions = tuple(f"with {text}" for text in tried.define[len(self._claim.define) :])
        finding = replace(finding, notes=(*finding.notes, *definitions))
        if finding.verdict.holds:
            reason = "no proof was found; it holds on erratic data"
            return replace(finding, verdict=Verdict.SUPPORTED, reason=reason)
        sides = (side for link in conjuncts(self._statement) for side in link.args)
        is_rewriting = all("apply" in side.ops for side in sides)
        return finding if finding.verdict is Verdict.REFUTED and is_rewriting else None


def _mean(sequence: str, first: Node, last: Node) -> str:
    low, high = to_latex(first), to_latex(last)
    count = high if first == number(1) else f"{high} - ({low}) + 1"
    total = rf"\sum_{{\nu = {low}}}^{{{high}}} {sequence}\nu"
    return rf"\bar{{{sequence[0]}}} = \frac{{1}}{{{count}}} {total}"

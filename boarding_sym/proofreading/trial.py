"""One unannotated link, put to the checker under one reading of its context after another."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice, pairwise, takewhile

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.proofreading.question import Answer, ChainEquation, Offer
from boarding_sym.proofreading.shapes import CALCULUS, is_smooth
from boarding_sym.proofreading.substitutions import (
    Substitution,
    bridge,
    choices,
    remaining,
)
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import constant
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.preparing.problem import prepare
from boarding_sym.verifying.refuting.alternatives import screen
from boarding_sym.verifying.verify import judge

Domain = tuple[str, tuple[str, ...]]  # its description, and its conditions

GLANCE = (8, 2)  # points for plain and for costly formulas
POSITIVE = "positive values"
COUNTERS = frozenset("ijklmnNMK")
_SPACE = re.compile(r"(\\[;: ]|\\,\\,|~)(\s|\\[;:, ]|~)*")
_SLOW = re.compile(r"\\(sum|prod|int|lim)(?![a-z])")
_RANGES = {
    "values between 0 and 1": "0 < {} < 1",
    "large values": "{} > 20",
    "negative values": "{} < 0",
}


def verdict_of(claim: Claim) -> Finding:
    return [finding for finding in judge(claim) if isinstance(finding, Finding)][-1]


def quick_verdict_of(claim: Claim) -> Finding:
    """With the proofs that algebra gives at once, but not those that need time allowed."""
    hurried = replace(claim, prove=True, is_hurried=True)
    results = takewhile(lambda r: isinstance(r, Finding), judge(hurried))
    return [finding for finding in results if isinstance(finding, Finding)][-1]


class Trial:
    def __init__(self, claim: Claim, offer: Offer) -> None:
        self.claim, self.offer = claim, offer
        self._findings: dict[Claim, Finding] = {}
        self._glances: dict[Claim, bool] = {}

    def of(self, equation: ChainEquation) -> "Trial":
        """The trial of another equation of the chain."""
        offer = Offer("link", equation.tree, self.offer.wording, equation.known)
        return Trial(replace(self.claim, formula=equation.text), offer)

    def reading(
        self, chosen: Substitution = (), assume: Sequence[str] = (), formula: str | None = None
    ) -> Claim:
        return replace(
            self.claim,
            formula=formula or self.claim.formula,
            assume=(*self.claim.assume, *assume),
            define=(*(known.definition for known in chosen), *self.claim.define),
        )

    def test(self, claim: Claim) -> Finding:
        if claim not in self._findings:
            self._findings[claim] = quick_verdict_of(claim)
        return self._findings[claim]

    def seems_to_hold(self, claim: Claim) -> bool:
        """A glance at a few points, which is enough to keep quiet, but not for a verdict."""
        if claim not in self._glances:
            try:
                self._glances[claim] = bool(screen(prepare(claim), GLANCE))
            except (InputError, Unsupported):
                self._glances[claim] = False
        return self._glances[claim]

    def holds_up_to_a_space(self, chosen: Substitution) -> bool:
        """In a = b \\; c = d there may be two equations, and no product."""
        text = self.claim.formula
        spaces = _SPACE.finditer(text) if self.offer.neighbours else ()
        pieces = (
            piece for space in spaces for piece in (text[: space.start()], text[space.end() :])
        )
        return any(self.seems_to_hold(self.reading(chosen, formula=piece)) for piece in pieces)

    def may_hold(self, chosen: Substitution) -> bool:
        """A glance misses what converges on a narrow range; a full test that fails does not."""
        claim = self.reading(chosen, self.conditions(chosen))
        return bool(self.offer.tree.ops & CALCULUS) and self.test(claim).verdict.holds

    @cached_property
    def plain(self) -> Finding:
        return self.test(self.reading())

    def conditions(self, chosen: Substitution) -> tuple[str, ...]:
        """Those stated nearby, unless they leave no point to test."""
        stated = self.offer.conditions
        is_usable = stated and self.test(self.reading(chosen, stated)).verdict != Verdict.UNDECIDED
        return stated if is_usable else ()

    def vindication(self) -> tuple[Claim, Substitution] | None:
        """A reading, drawn from what the document says, under which the link holds."""
        for chosen, assume in self._readings():
            claim = self.reading(chosen, assume)
            is_promising = not (chosen or assume) or self.seems_to_hold(claim)
            if is_promising and self.test(claim).verdict.holds:
                return claim, chosen
        return None

    def _readings(self) -> Iterator[tuple[Substitution, tuple[str, ...]]]:
        offer = self.offer
        substitutions: list[Substitution] = [()]
        if offer.is_miscopied_case:
            yield from (((), assume) for assume in ((), offer.conditions))
            return  # a stale value that wipes out both sides would hide the miscopy
        if offer.tree.name in ("=", "approx", "define"):
            options = choices(offer.tree, offer.known)
            substitutions += [chosen for chosen in options if not remaining(offer.tree, chosen)[1]]
        for chosen in substitutions:
            yield chosen, ()
            if offer.conditions and offer.kind != "restatement":
                yield chosen, offer.conditions
        if offer.tree.name == "=" and offer.kind == "link":
            # Sampling on an equation solves it at every point, which a series makes too slow.
            plain = (text for text in offer.equations if not _SLOW.search(text))
            for equation in islice(plain, 4):
                yield from ((chosen, (equation,)) for chosen in substitutions[:2])

    def letters(self, chosen: Substitution) -> list[str]:
        return sorted(remaining(self.offer.tree, chosen)[0])

    def domains(self, chosen: Substitution) -> Iterator[Domain]:
        """The ranges that authors take for granted."""
        tree, letters = self.offer.tree, self.letters(chosen)
        trees = [tree, *(known.definition.body for known in chosen)]
        counters = [letter for letter in letters if letter in COUNTERS]
        whole = tuple(rf"{letter} \in \mathbb{{N}}, {letter} > 2" for letter in counters)
        others = [letter for letter in letters if letter not in counters]
        if letters and not (tree.name == "=" and all(map(is_smooth, trees))):
            yield POSITIVE, tuple(f"{letter} > 0" for letter in letters)
            for description, pattern in _RANGES.items():
                yield description, tuple(map(pattern.format, letters))
                if counters and others:
                    yield description, (*whole, *map(pattern.format, others))
            for order in (letters, letters[::-1]) if len(letters) > 1 else ():
                rising = (f"{low} < {high}" for low, high in pairwise(["0", *order]))
                yield "values in a certain order", tuple(rising)
        is_periodic = any("call" in t.ops or constant("pi") in t.walk() for t in trees)
        if counters and (is_periodic or not all(map(is_smooth, trees))):
            yield f"whole {', '.join(counters)}", whole
        is_algebraic = not tree.ops & {"constant", "call"}
        if tree.op == "iff" and is_algebraic and not any(side.name == "=" for side in tree.args):
            yield "whole values", tuple(rf"{letter} \in \mathbb{{Z}}" for letter in letters)

    def excuse(self, chosen: Substitution, as_stated: bool = True) -> str | None:
        """A range on which the link holds, though the document does not name it."""
        if all("cases" in side.ops for side in self.offer.tree.args):
            return None  # each case names its range
        for description, assume in self.domains(chosen):
            claim = self.reading(chosen, (*self.conditions(chosen), *assume))
            if self.seems_to_hold(claim if as_stated else replace(claim, assume=assume)):
                return description
        return None

    def is_constrained(self, chosen: Substitution) -> bool:
        """Whether recent equations tie the link's letters together in a way that may save it."""
        ties = [
            equation
            for equation in self.offer.equations
            if read_formula(equation).letters <= self.offer.tree.letters
            and not self.seems_to_hold(self.reading(formula=equation))
        ]
        if len(ties) != 1 or _SLOW.search(ties[0]):
            return bool(ties)
        return self.test(self.reading(chosen, ties)).verdict != Verdict.REFUTED

    def holds_on(self, equation: ChainEquation | None) -> bool:
        """Whether another equation of the chain holds, at least for small positive values."""
        if equation is None:
            return False
        chosen = bridge(equation.tree, equation.known)
        small = self.small_values(sorted(remaining(equation.tree, chosen)[0]))
        return any(self.seems_to_hold(self.reading(chosen, a, equation.text)) for a in ((), small))

    @cached_property
    def is_right_side_odd(self) -> bool:
        """Whether the chain holds once the link's right side is left out."""
        return self.holds_on(self.offer.shortcut)

    @cached_property
    def is_assumed(self) -> bool:
        """Whether directives give a range for every letter."""
        ranges = (read_formula(condition).letters for condition in self.claim.assume)
        return bool(self.claim.assume) and self.offer.tree.letters <= frozenset().union(*ranges)

    @staticmethod
    def small_values(letters: Sequence[str]) -> tuple[str, ...]:
        """The range on which most formulas with roots and logarithms make sense."""
        whole = r"{0} \in \mathbb{{N}}, {0} > 2"
        return tuple(
            (whole if letter in "ijmn" else "0 < {} < 1").format(letter) for letter in letters
        )

    def with_repairs(self, chosen: Substitution, refutation: Finding) -> Finding:
        claim = replace(self.reading(chosen, self.conditions(chosen)), repair=True, prove=False)
        mended = verdict_of(claim)
        return replace(refutation, repairs=mended.repairs, conditions=mended.conditions)

    def skipped(self, reason: str) -> Answer:
        return Answer(Finding(self.claim.formula, Verdict.SKIPPED, reason))

    def answer(self, finding: Finding, chosen: Substitution, grounds: str = "") -> Answer:
        notes = tuple(f"with {known.text} (line {known.line})" for known in chosen)
        finding = replace(finding, reason=grounds or finding.reason, notes=(*notes, *finding.notes))
        return Answer(finding, used=tuple(known.key for known in chosen))

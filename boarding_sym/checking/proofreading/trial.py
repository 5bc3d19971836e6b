"""One unannotated link, put to the checker under one reading of its context after another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from boarding_sym.checking.claim import Claim
from boarding_sym.checking.finding import Finding, Verdict
from boarding_sym.checking.problem import prepare
from boarding_sym.checking.proofreading.question import Answer, Offer
from boarding_sym.checking.proofreading.shapes import is_smooth
from boarding_sym.checking.proofreading.substitutions import Substitution, choices, remaining
from boarding_sym.checking.readings import screen
from boarding_sym.checking.verify import judge
from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.formula import ReadError, read_formula

Domain = tuple[str, tuple[str, ...]]  # its description, and its conditions

_COUNTERS = frozenset("ijklmnpqrNMK")


def verdict_of(claim: Claim) -> Finding:
    return [finding for finding in judge(claim) if isinstance(finding, Finding)][-1]


class Trial:
    def __init__(self, claim: Claim, offer: Offer) -> None:
        self.claim, self.offer = claim, offer
        self._findings: dict[Claim, Finding] = {}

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
            self._findings[claim] = verdict_of(replace(claim, prove=False))
        return self._findings[claim]

    def seems_to_hold(self, claim: Claim) -> bool:
        """A glance at a few points, which is enough to keep quiet, but not for a verdict."""
        try:
            return bool(screen(prepare(claim)))
        except (InputError, Unsupported):
            return False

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
        substitutions = [(), *choices(offer.tree, offer.known)]
        for chosen in substitutions:
            if any(remaining(side, chosen)[1] for side in offer.tree.args) and chosen:
                continue
            yield chosen, ()
            if offer.conditions:
                yield chosen, offer.conditions
        if offer.kind in ("link", "restatement") and self.plain.verdict == Verdict.REFUTED:
            for equation in offer.equations[:4]:
                yield from ((chosen, (equation,)) for chosen in substitutions[:2])

    def letters(self, chosen: Substitution) -> list[str]:
        return sorted(remaining(self.offer.tree, chosen)[0])

    def domains(self, chosen: Substitution) -> Iterator[Domain]:
        """The ranges that authors take for granted."""
        letters = self.letters(chosen)
        counters = [letter for letter in letters if letter in _COUNTERS]
        trees = [self.offer.tree, *(known.definition.body for known in chosen)]
        whole = tuple(rf"{letter} \in \mathbb{{N}}, {letter} > 2" for letter in counters)
        if counters and any("call" in tree.ops or not is_smooth(tree) for tree in trees):
            yield f"whole {', '.join(counters)}", whole
        if not letters or (
            self.offer.tree.op == "relation"
            and self.offer.tree.name == "="
            and all(map(is_smooth, trees))
        ):
            return
        yield "positive values", tuple(f"{letter} > 0" for letter in letters)
        real = [letter for letter in letters if letter not in counters] or letters
        kept = whole if real != letters else ()
        yield "values between 0 and 1", (*kept, *(f"0 < {letter} < 1" for letter in real))
        yield "large values", (*kept, *(f"{letter} > 20" for letter in real))
        yield "negative values", (*kept, *(f"{letter} < 0" for letter in real))
        for order in (letters, letters[::-1]) if len(letters) > 1 else ():
            yield (
                "values in a certain order",
                (f"0 < {order[0]}", *(f"{a} < {b}" for a, b in pairwise(order))),
            )

    def excuse(self, chosen: Substitution) -> str | None:
        """A range on which the link holds, though the document does not name it."""
        for description, assume in self.domains(chosen):
            claim = self.reading(chosen, (*self.conditions(chosen), *assume))
            if self.seems_to_hold(claim):
                return description
        return None

    def agrees(self, formula: str, chosen: Substitution) -> bool:
        """Whether another link of the chain holds, at least for small positive values."""
        try:
            letters = remaining(read_formula(formula), chosen)[0]
        except ReadError:
            return False
        small = tuple(f"0 < {letter} < 1" for letter in sorted(letters))
        readings = (self.reading(chosen, assume, formula) for assume in ((), small))
        return any(map(self.seems_to_hold, readings))

    def repairs(self, chosen: Substitution) -> Finding:
        """The refutation with its repairs, sought on a narrower range if the whole has none."""
        stated = self.conditions(chosen)
        finding = verdict_of(replace(self.reading(chosen, stated), repair=True, prove=False))
        narrower = [d for d in self.domains(chosen) if d[0] == "values between 0 and 1"]
        for description, assume in narrower if not finding.repairs else ():
            claim = replace(self.reading(chosen, assume), repair=True, prove=False)
            if repairs := verdict_of(claim).repairs:
                note = f"the repair was tested on {description}"
                return replace(finding, repairs=repairs, notes=(*finding.notes, note))
        return finding

    def skipped(self, reason: str) -> Answer:
        return Answer(Finding(self.claim.formula, Verdict.SKIPPED, reason))

    def answer(self, finding: Finding, chosen: Substitution, grounds: str = "") -> Answer:
        notes = tuple(f"with {known.text} (line {known.line})" for known in chosen)
        finding = replace(finding, reason=grounds or finding.reason, notes=(*notes, *finding.notes))
        return Answer(finding, used=tuple(known.key for known in chosen))

"""One closed branch of a proof by algebra, as sentences."""

from collections.abc import Iterator

from boarding_sym.tree import Node, call, constant, number, relation, subtract
from boarding_sym.verifying.explaining.formulas import Writer, line, shown, with_signs
from boarding_sym.verifying.finding import ProofLine
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.proving.argument import Branch
from boarding_sym.verifying.proving.field import NoValueHere
from boarding_sym.verifying.proving.polynomials import Poly, Quotient, coefficients
from boarding_sym.verifying.proving.signs import ANY, NOUGHT, Ground, Rule, RuleUse, Signs
from boarding_sym.verifying.proving.trace import Case, Deduction, HalfTurn, Why

MAX_LISTED = 5

_WORKED_OUT = {
    "derivative": "Differentiating gives {}.",
    "at": "Putting in the point gives {}.",
    "integral": "Integrating the polynomial term by term gives {}.",
    "sum": "Writing out the sum gives {}.",
    "product": "Writing out the product gives {}.",
}
_DEDUCED = {
    Why.GIVEN: "By the conditions, {}.",
    Why.DENIED: "Suppose that the claim fails. Then {}.",
    Why.DEFINED: "For the sides to have values, {}.",
    Why.FOLLOWS: "It follows that {}.",
    Why.CONJUGATE: "Multiplying by the conjugate, to remove a square root, gives {}.",
    Why.EXPONENTIAL: "Taking exponentials gives {}.",
    Why.LOGARITHM: "Taking logarithms gives {}.",
    Why.MONOTONE: "By monotonicity, {}.",
    Why.TANGENT: "As the exponential lies above its tangents and the logarithm below, {}.",
}


class BranchWriter(Writer):
    def __init__(self, branch: Branch, goal: Goal) -> None:
        super().__init__(branch.field, goal.letters)
        self.branch, self.end, self.target = branch.field, branch.end, goal.target

    def heading(self, count: int) -> ProofLine:
        """The conditions that set this branch apart."""
        cases = list(dict.fromkeys(map(self._case, self.branch.cases)))
        return line(f"Case {count}: {', '.join(['{}'] * len(cases))}.", *cases)

    def _case(self, case: Case) -> Node:
        if isinstance(case, HalfTurn):
            cosine = call("cos", self.quotient(case.angle))
            return relation(cosine, "=" if case.is_odd_multiple else "!=", number(-1))
        return case if isinstance(case, Node) else self._stated(case.value, case.signs)

    def _stated(self, value: Quotient, signs: Signs) -> Node:
        return with_signs(self.factored(value), signs)

    def lines(self) -> list[ProofLine]:
        return list(dict.fromkeys([*self._substitutions(), *self._calculus(), *self._ending()]))

    def _substitutions(self) -> Iterator[ProofLine]:
        generators = self.branch.generators
        for index, letter in self.tangents.items():
            if angle := generators[index].argument:
                half = self.quotient(Quotient(angle.top, 2 * angle.bottom))
                yield line(
                    "Put {}, in which the sine and the cosine of {} are rational.",
                    relation(letter, "=", call("tan", half)),
                    self.quotient(angle),
                )
        for index, generator in generators.items():
            if generator.kind == "letter" and self.branch.hints.get(generator.key, 1) > 1:
                yield line("Write everything in powers of {}.", self.generator(index))
        for index, value in self.branch.solutions.items():
            solution = relation(self.generator(index), "=", self.factored(value))
            yield line("Solve an equation for one letter, and put in {}.", solution)
        if any(each.kind == "gamma" and each.argument for each in generators.values()):
            yield line(
                "Write factorials and their relatives with the gamma function, and relate its"
                " values by its recurrence, reflection and multiplication formulas."
            )

    def _calculus(self) -> Iterator[ProofLine]:
        for node in self._outermost_operators(self.target):
            value = self.branch.values.get(node)
            if value and not any(each.tree == node for each in self.branch.used_by(value)):
                result = self.factored(value)
                if shown(result) != shown(node):
                    yield line(_WORKED_OUT[node.op], relation(node, "=", result))

    def _outermost_operators(self, node: Node) -> Iterator[Node]:
        if node.op in _WORKED_OUT:
            yield node
        elif not node.bound:
            for arg in node.args:
                yield from self._outermost_operators(arg)

    def _ending(self) -> Iterator[ProofLine]:
        needed, known = self.end.needed, self.end.known
        made = self.branch.deductions
        start = next((n for n, each in enumerate(made) if each.why is Why.DENIED), None)
        if isinstance(self.end, NoValueHere):
            yield from self._deductions(made[start:] if start is not None else [])
            yield line("Here an expression has no value, so nothing is claimed.")
        elif needed and needed.why is Why.DENIED and start is None:
            yield from self._directly(needed.value, known)
        else:
            before = [d for d in made[:start] if d.why is Why.MONOTONE and len(d.value.top) > 1]
            yield from self._deductions([*before, *made[start:]] if start is not None else [])
            if needed and needed.signs and known:
                yield from self._deductions([needed])
                yield from self._signs_of(needed.value, known, "That is impossible, as {}.")
            else:
                yield line("The conditions on the signs cannot all hold.")
            yield line("So this case does not occur." if start is None else "So the claim holds.")

    def _deductions(self, made: list[Deduction]) -> Iterator[ProofLine]:
        lines = [line(_DEDUCED[each.why], self._stated(each.value, each.signs)) for each in made]
        lines = list(dict.fromkeys(lines))
        yield from lines[:MAX_LISTED]
        if len(lines) > MAX_LISTED:
            yield line(f"(Further deductions of signs are left out: {len(lines) - MAX_LISTED}.)")

    def _directly(self, difference: Quotient, known: Signs) -> Iterator[ProofLine]:
        """The sign of the difference was known before the claim was denied."""
        values = self.branch.values
        relations = (node for node in self.target.walk() if node.op == "relation")
        link = next((r for r in relations if values.get(subtract(*r.args)) == difference), None)
        if link is None:
            yield line("The value is a whole number.")
            yield from self._signs_of(difference, known, "So {}.") if known != ANY else ()
        elif difference.top.is_zero():
            yield self._common_form(values[link.args[0]])
        else:
            sentence = "The difference of the sides is {}."
            if not difference.bottom.is_constant():
                sentence = "Over a common denominator, the difference of the sides is {}."
            yield line(sentence, self.factored(difference))
            yield from self._signs_of(difference, known, "So {}, and the claim holds.")

    def _common_form(self, side: Quotient) -> ProofLine:
        if side.bottom.is_constant():
            return line("Both sides reduce to {}.", self.quotient(side))
        top, bottom = self.cleared(side)
        return line(
            "Over the common denominator {}, both sides have the numerator {}.",
            self.product(bottom),
            self.polynomial(top),
        )

    def _signs_of(self, value: Quotient, signs: Signs, conclusion: str) -> Iterator[ProofLine]:
        """The factors that decide the sign of a value, and then that sign."""
        if signs == NOUGHT and self.branch.zeros and not value.top.is_zero():
            zeros = [self._stated(Quotient(zero), NOUGHT) for zero in self.branch.zeros]
            zeros = list(dict.fromkeys(zeros))[:MAX_LISTED]
            yield line(
                f"Divide by what is known to vanish: {', '.join(['{}'] * len(zeros))}.", *zeros
            )
        polys = [poly for poly in (value.top, value.bottom) if not poly.is_constant()]
        grounds = [ground for poly in polys for ground in self._grounds(poly)]
        if len(grounds) == 1 and [use.rule for use in grounds[0].uses] == [Rule.KNOWN]:
            grounds = grounds if grounds[0].power > 1 else []  # the conclusion says as much
        lines = [each for ground in grounds for each in self._ground(ground)]
        yield from lines[: 2 * MAX_LISTED]
        if len(lines) > 2 * MAX_LISTED:
            yield line("(The signs of further factors are left out.)")
        if polys and self.branch.ball_of(value) is not None:
            yield line("It is a constant, and ball arithmetic gives its sign.")
        yield line(conclusion, self._stated(value, signs))

    def _grounds(self, poly: Poly) -> list[Ground]:
        return next((found for each, found in self.branch.grounds[::-1] if each == poly), [])

    def _ground(self, ground: Ground) -> Iterator[ProofLine]:
        factor = self.polynomial(ground.factor)
        if ground.power % 2 == 0 and 0 in ground.signs:
            square = Node("pow", (factor, number(ground.power)))
            yield line("The factor {} is a square.", square)
        elif ground.signs and ground.uses:
            reasons = [self._use(use, ground.factor) for use in ground.uses]
            yield line(
                f"We have {{}}, {', and '.join(words for words, _ in reasons)}.",
                with_signs(factor, ground.signs),
                *(tree for _, trees in reasons for tree in trees),
            )

    def _use(self, use: RuleUse, factor: Poly) -> tuple[str, list[Node]]:
        match use.rule:
            case Rule.KNOWN:
                return "from the conditions", []
            case Rule.TERMWISE:
                return "by the signs of its terms", []
            case Rule.REAL_ROOTS:
                return "by its sign at and between its real roots, within the conditions", []
        variable, parts = self.generator(use.variable), coefficients(factor, use.variable)
        if use.rule is Rule.SQUARING:
            return "by comparing the terms with {} and those without, or their squares", [variable]
        if use.rule is Rule.DISCRIMINANT:
            discriminant = self.product(parts[1] ** 2 - 4 * parts[0] * parts[2])
            return "as a quadratic in {} whose discriminant {} is not positive", [
                variable,
                discriminant,
            ]
        low, high = (
            self.quotient(Quotient(bound.top, bound.bottom)) if bound else None
            for bound in (use.low, use.high)
        )
        if low and high:
            how = "its values at the ends" if len(parts) == 2 else "its Bernstein coefficients"
            return f"by {how}, for {{}} between {{}} and {{}}", [variable, low, high]
        gap = subtract(variable, low) if low else subtract(high or constant("infinity"), variable)
        return "by the signs of its coefficients in powers of {}, which is not negative", [gap]

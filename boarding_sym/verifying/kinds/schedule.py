"""Which instances a claim is tried on: generic ones first, and then those of each trait."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from boarding_sym.tree import conjuncts
from boarding_sym.verifying.kinds.constraints import Constraints
from boarding_sym.verifying.kinds.draws import PLAINLY_GENERIC, Trait
from boarding_sym.verifying.kinds.estimates import is_asymptotic
from boarding_sym.verifying.kinds.shapes import Fitting

GENERIC_INSTANCES, MORE_FOR_AN_INEQUALITY = 6, 24
SHAPES = 24
SEEDS, SEEDS_FOR_A_SHAPE = 8, 24  # for one instance, until one meets the hypotheses
# The next seed has numbers of another sort and, being the same modulo 3, the same large size.
_STRIDE = 99


@dataclass(frozen=True)
class Slot:
    """One instance, from the first of the seeds that gives one."""

    traits: Trait
    seeds: range


def schedule(
    fitting: Fitting, constraints: Constraints, is_glance: bool, at_one_point: bool
) -> Iterator[Slot]:
    links = [link for statement in fitting.survey.statements for link in conjuncts(statement)]
    is_loose = any(link.name[:1] in ("<", ">", "!", "s", "p") for link in links)
    is_loose |= "rank" in fitting.survey.canon.operators
    is_loose &= not all(is_asymptotic(link) or link.name == "propto" for link in links)
    needs_shapes = not at_one_point and constraints.are_about_functions
    is_brief = is_glance and not is_loose
    traits = [Trait.GENERIC] * (2 if is_brief else GENERIC_INSTANCES)
    if not (is_brief or at_one_point):
        traits += _special(fitting, is_loose, bool(constraints.hypotheses))
    traits += [Trait.GENERIC] * MORE_FOR_AN_INEQUALITY * is_loose
    if needs_shapes:  # few polynomials are positive, bounded or convex
        traits += [Trait.GENERIC] * (SHAPES - len(traits)) * (not is_brief)
        traits = [traits[0], *(each | Trait.TRANSCENDENTAL for each in traits), *traits[1:3]]
    for first, each in enumerate(traits, PLAINLY_GENERIC * is_brief):
        count = SEEDS_FOR_A_SHAPE if needs_shapes and each & Trait.TRANSCENDENTAL else SEEDS
        count = count if constraints.hypotheses or not each else SEEDS // 2
        yield Slot(each, range(first, first + count * _STRIDE, _STRIDE))


def _special(fitting: Fitting, is_loose: bool, has_hypotheses: bool) -> list[Trait]:
    """Those that can make a difference, in turn, so that a budget leaves no trait untried."""
    survey, ranks = fitting.survey, set(fitting.choices.values())
    has_sizes = bool(survey.arrays or survey.counts or ranks & {"matrix", "vector", "row"})
    has_functions = bool(survey.functions or survey.dependence.arguments)
    has_functions &= bool(
        is_loose
        or has_hypotheses
        or survey.whole.ops & {"limit", "order", "asymptotic"}
        or any(survey.order(side) > 2 for side in survey.statements)
    )
    is_random = bool(survey.chance.random)
    counts = {
        Trait.SINGULAR: 3 * ("matrix" in ranks),
        Trait.LARGE: 3 * has_sizes,
        Trait.TRANSCENDENTAL: 3 * has_functions,
        Trait.DEPENDENT: 2 * (len(survey.chance.random) > 1),
        Trait.WIDE: 6 if is_loose else 3 * (is_random or (has_functions and has_hypotheses)),
        # An equation that holds for all other values holds for these by continuity.
        Trait.EQUAL: 2 * is_loose,
        Trait.CONSTANT: 3 * is_loose,
        Trait.ZERO: 3 * is_loose,
        Trait.SPARSE: 15 * is_loose,
        Trait.IDENTITY: is_loose and "matrix" in ranks,
        Trait.SPARSE | Trait.SINGULAR: 9 * (is_loose and "matrix" in ranks),
        Trait.SPARSE | Trait.WIDE: 6 * (is_loose and is_random),
        Trait.LARGE | Trait.IDENTITY: 3 * (is_loose and "matrix" in ranks),
        Trait.LARGE | Trait.CONSTANT: 3 * (is_loose and has_sizes),
        Trait.LARGE | Trait.SINGULAR: 3 * (is_loose and "matrix" in ranks),
    }
    # Three slots in a row have the three large sizes.
    rounds = zip_longest(
        *([[trait] * 3] * (n // 3) + [[trait] * (n % 3)] for trait, n in counts.items())
    )
    return [trait for each in rounds for run in each for trait in run or ()]

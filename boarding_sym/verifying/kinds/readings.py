"""The plausible readings of some formulas: habits of notation, and then ranks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node
from boarding_sym.verifying.kinds.laws import OTHER_CONVENTION, has_other_convention
from boarding_sym.verifying.kinds.names import core, listed, shown
from boarding_sym.verifying.kinds.ranks import fittings
from boarding_sym.verifying.kinds.roles import IN_WORDS, Role
from boarding_sym.verifying.kinds.shapes import Fitting
from boarding_sym.verifying.kinds.summation import has_repeated_index
from boarding_sym.verifying.kinds.survey import Survey

AS_LIKELY, PLAUSIBLE = 0.5, 1.0  # by how much a reading may cost more than the best
MAX_RANKINGS = 8
_NOUNS = {
    "vector": ("a vector", "vectors"),
    "row": ("a row vector", "row vectors"),
    "matrix": ("a matrix", "matrices"),
    "array": ("an array", "arrays"),
    "function": ("an unknown function", "unknown functions"),
    "random": ("a random variable", "random variables"),
    "event": ("an event", "events"),
    "density": ("a density", "densities"),
    "set": ("a finite set", "finite sets"),
}
_CONVENTIONS = {
    ("#gradient", "numerator"): "a derivative by a vector or matrix has the numerator layout",
    ("#jacobian", "denominator"): "a Jacobian has the denominator layout",
    ("#side by side", "inner"): "two vectors side by side make an inner product",
    ("#side by side", "outer"): "two vectors side by side make an outer product",
    ("#conjugated", "first"): "an inner product conjugates its first argument",
    ("#conjugated", "second"): "an inner product conjugates its second argument",
    ("#second", "hessian"): r"\nabla^2 is the Hessian",
}


@dataclass(frozen=True)
class Reading:
    fitting: Fitting
    cost: float = 0.0  # beyond that of the best
    custom: str = ""  # in words
    narrows: bool = False  # it takes for a number what is likelier a vector or a matrix

    @property
    def notes(self) -> tuple[str, ...]:
        fitting, survey = self.fitting, self.fitting.survey
        kinds: dict[str, list[str]] = {}
        for name in (*fitting.choices, *sorted(survey.chance.densities | survey.sets)):
            if kind := self._kind_of(name):
                kinds.setdefault(kind, []).append(shown(name))
        phrases = (_phrase(kind, list(dict.fromkeys(names))) for kind, names in kinds.items())
        structures = (
            f"{name} is {listed(sorted(IN_WORDS.get(word, word) for word in words))}"
            for name, all_words in survey.premises.adjectives.items()
            if fitting.choices.get(name) == "matrix" and (words := all_words - {"real"})
        )
        conventions = (_CONVENTIONS.get(choice, "") for choice in fitting.choices.items())
        size = f"{survey.size_letter} is taken to be the size" if survey.size_letter else ""
        return tuple(
            filter(None, (*phrases, *structures, *conventions, size, fitting.strain, self.custom))
        )

    def _kind_of(self, name: str) -> str:
        survey, rank = self.fitting.survey, self.fitting.choices.get(name, "")
        chance = survey.chance
        if name in survey.premises.definitions or name[:1] in "#" or rank.startswith("of "):
            return ""
        tests = {
            "density": name in chance.densities,
            "set": name in survey.sets,
            "event": name in chance.events,
            rank: rank in _NOUNS,
            "random": name in chance.random,
            "array": name in survey.arrays,
            "function": name in survey.functions or name in survey.dependence.arguments,
        }
        return next((kind for kind, applies in tests.items() if applies), "")


def _phrase(kind: str, names: list[str]) -> str:
    verb = "are" if names[1:] else "is"
    return f"{listed(names)} {verb} taken to be {_NOUNS[kind][len(names) > 1]}"


def readings(
    statements: Sequence[Node], assumptions: Sequence[Node], roles: Mapping[str, Role]
) -> Iterator[Reading]:
    """The best first. Raises Misfit if the shapes fit under none."""
    survey = Survey(statements, assumptions, roles)
    misfit, least, first = None, None, None
    try:
        for cost, fitting in islice(fittings(survey), MAX_RANKINGS):
            least = cost if least is None else least
            if cost > least + PLAUSIBLE:
                break
            first = first or fitting.choices
            narrows = any(r != first[n] for n, r in fitting.choices.items() if r == "number")
            yield Reading(fitting, cost - least, narrows=narrows)
    except InputError as error:
        misfit = error
    for custom, price, words in _customs(survey):
        try:
            other = Survey(statements, assumptions, roles, frozenset({custom}))
            found = takewhile(lambda pair: pair[0] <= (least or 0) + PLAUSIBLE, fittings(other))
            for cost, fitting in islice(found, 2):
                misfit = None
                yield Reading(fitting, price + max(0, cost - (least or 0)), words)
        except (InputError, Unsupported):
            continue
    if misfit:
        raise misfit


def _customs(survey: Survey) -> Iterator[tuple[str, float, str]]:
    """The other habits that could make a difference, with their costs and their words."""
    canon, ops = survey.canon, survey.whole.ops
    for meaning in canon.meanings_of_primes[1:]:
        yield f"prime:{meaning}", 0.4, f"a prime marks a {meaning.replace('name', 'new name')}"
    if any(map(has_repeated_index, survey.statements)):
        yield "summation", 0.2, "an index that is repeated in a term is summed over"
    if guessed := sorted(survey.chance.guessed):
        yield "fixed", 0.8, f"{listed(guessed)} is not random"
    if survey.dependence.guessed or "differential" in ops:
        yield "constants", 0.8, "the letters that are not differentiated alone are constants"
    if canon.guesses_matrices:
        yield "numbers", 0.8, "the capitals are numbers, and not matrices"
    if canon.has_fields and "curl" not in canon.operators:
        yield "plane", 0.4, "the fields lie in a plane"
    if any(node.name == "partial-dependent" for node in survey.nodes):
        yield "components", 0.8, "a subscript such as that of u_x names a component"
    if canon.is_linear and any(core(name) == "e" for name in survey.arrays):
        yield "basis", 0.2, "the e_i are the standard basis"
    laws = [node for node in survey.nodes if node.op == "distribution"]
    if other := next(filter(has_other_convention, laws), None):
        yield "other law", 0.4, OTHER_CONVENTION[other.name]

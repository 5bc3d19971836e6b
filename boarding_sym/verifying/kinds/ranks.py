"""Which names are numbers, vectors and matrices: the likeliest choices whose shapes fit."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

from boarding_sym.tree import Node, is_bold
from boarding_sym.verifying.kinds.dimensions import OPEN
from boarding_sym.verifying.kinds.linear_algebra import Misfit
from boarding_sym.verifying.kinds.names import core, group, is_capital, spellings, split_name
from boarding_sym.verifying.kinds.roles import OF_SQUARES
from boarding_sym.verifying.kinds.shapes import Fitting
from boarding_sym.verifying.kinds.survey import Survey, arity_of, is_permutation_sign

MAX_FITS = 400
MAX_COST = 4.0
Options = dict[str, float]  # with their costs

_VECTOR_LETTERS = group("x y z u v w b e")
_EITHER_LETTERS = group("a c d f g h m p q r s beta theta mu epsilon xi phi psi delta eta")
_COUNTS = group("N")
_DECIDES_LAYOUT = frozenset({"derivative", "grad"})


def fittings(survey: Survey) -> Iterator[tuple[float, Fitting]]:
    """Cheapest first. Raises the Misfit of the likeliest choices if none fits."""
    options = {name: _ranks(survey, name) for name in _names(survey)} | _conventions(survey)
    options = {name: _rebased(each) for name, each in options.items()}
    likeliest = {name: next(iter(each)) for name, each in options.items()}
    undecided = [name for name, each in options.items() if len(each) > 1]
    undecided.sort(key=lambda name: -list(options[name].values())[1])
    first = None
    try:
        first = _fitted(survey, likeliest)
        yield 0.0, first
    except Misfit as error:
        misfit = error
    serials, found = count(), first is not None
    queue = [(0.0, 0, next(serials), likeliest | dict.fromkeys(undecided, OPEN))]
    for _ in range(MAX_FITS):
        if not queue:
            break
        cost, height, _, choices = heappop(queue)
        try:
            fitting = _fitted(survey, choices)
        except Misfit:
            continue
        if -height < len(undecided):
            name = undecided[-height]
            for rank, price in options[name].items():
                if cost + price <= MAX_COST:
                    heappush(
                        queue, (cost + price, height - 1, next(serials), choices | {name: rank})
                    )
        elif choices != likeliest:
            found = True
            yield cost, fitting
    if not found:
        raise misfit


def _fitted(survey: Survey, choices: dict[str, str]) -> Fitting:
    fitting = Fitting(survey, choices)
    fitting.shape(survey.whole, {})
    return fitting


def _rebased(options: Options) -> Options:
    least = min(options.values())
    return {key: options[key] - least for key in sorted(options, key=options.__getitem__)}


def _names(survey: Survey) -> list[str]:
    names = {*survey.symbols, *survey.arrays, *survey.functions} - survey.indices
    return sorted(names - survey.chance.values.keys() - survey.sets)


def _conventions(survey: Survey) -> dict[str, Options]:
    if not survey.canon.is_linear:
        return {}
    used = survey.whole.ops | survey.canon.operators
    options: dict[str, Options] = {
        "#loose": {"no": 0, "yes": 2.0},
        "#side by side": {"": 0, "inner": 2.2, "outer": 2.3},
    }
    if not used.isdisjoint(_DECIDES_LAYOUT):
        options["#gradient"] = {"denominator": 0, "numerator": 0.1}
        options["#jacobian"] = {"numerator": 0, "denominator": 0.1}
    if "inner" in used and survey.has_complex_names:
        options["#conjugated"] = {"second": 0, "first": 0.1}
    if not used.isdisjoint({"hessian", "laplacian"}):
        is_hessian = "hessian" in used
        options["#second"] = {"hessian": 0.3 * (not is_hessian), "laplacian": 0.3 * is_hessian}
    return options


def _ranks(survey: Survey, name: str) -> Options:
    uses = [node for node in survey.nodes if node.op == "apply" and node.name == name]
    if any(map(is_permutation_sign, uses)):
        return {"number": 0}
    own = _own_ranks(survey, name)
    if name not in survey.arrays or arity_of(name):
        return own
    stem, _, layout = split_name(name)
    if (
        layout
        or "^" in name
        or (is_bold(stem) and survey.arrays[name] == 1 and not is_capital(stem))
    ):
        return own
    candidates = [n for n in spellings(stem) if n in survey.symbols or n in survey.functions]
    owners = [n for n in candidates if is_bold(n) or survey.canon.is_linear]
    owners.sort(key=lambda owner: is_capital(owner) != (survey.arrays[name] == 2))
    entries = {f"of {owner}": 0.4 * place for place, owner in enumerate(owners)}
    return entries | {rank: cost + 1.2 * bool(entries) for rank, cost in own.items()}


def _own_ranks(survey: Survey, name: str) -> Options:
    role, space = survey.role(name), survey.premises.spaces.get(name)
    if role and role.rank:
        return {role.rank: 0}
    if space:
        return {"matrix": 0} if len(space.args) == 2 else {"vector": 0, "row": 1.5}
    if survey.adjectives(name) & OF_SQUARES and survey.canon.is_linear:
        return {"matrix": 0, "number": 1.5}
    if not survey.canon.is_linear or name in survey.counts or name in survey.chance.events:
        return {"number": 0}
    is_spatial = bool(survey.canon.operators & {"cross", "curl", "div", "dot", "advect"})
    is_spatial &= "transpose" not in survey.whole.ops
    is_random = name in survey.chance.random
    if is_bold(name):
        if not is_capital(name):
            return {"vector": 0, "row": 1.5, "matrix": 2.5}
        is_vector = is_spatial or is_random or name.startswith(r"\vec")
        return {"matrix": 0.6 * is_vector, "vector": 1.1 * (not is_vector), "row": 2.5}
    if survey.canon.has_bold:
        if is_capital(name):
            return {"number": 0, "matrix": 0.8 if is_spatial else 0.2, "vector": 1.5}
        return {"number": 0, "vector": 1.5, "matrix": 3}
    if name in survey.premises.definitions:
        return {"number": 0, "vector": 0, "matrix": 0, "row": 0.1}
    if _is_plainly_a_number(survey, name):
        return {"number": 0, "vector": 1.5, "matrix": 0.8 if is_capital(name) else 2.5}
    if is_capital(name):
        is_vector = is_spatial or is_random
        return {"matrix": 0.6 * is_vector, "vector": 1.1 * (not is_vector), "number": 1.3}
    if core(name) in _VECTOR_LETTERS:
        return {"vector": 0, "number": 1.1, "row": 1.6, "matrix": 2.5}
    return {"number": 0, "vector": 0.1 if core(name) in _EITHER_LETTERS else 1.2, "matrix": 2.5}


def _is_plainly_a_number(survey: Survey, name: str) -> bool:
    """A function's value, an entry of a matrix that is written out, or a coordinate."""

    def is_entry(node: Node) -> bool:
        return node.op in ("matrix", "tuple") and name in node.letters and not is_capital(name)

    is_function = name in survey.functions or name in survey.dependence.arguments
    is_summand = name in survey.arrays and "transpose" not in survey.whole.ops
    return is_function or is_summand or name in _COUNTS or any(map(is_entry, survey.nodes))

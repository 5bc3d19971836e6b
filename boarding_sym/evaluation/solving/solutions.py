"""The value of a ``solution`` node. A walk is kept, so that the next row goes on from it."""

from flint import ctx, fmpq

from boarding_sym.evaluation.balls import Evaluator, Program
from boarding_sym.evaluation.operations import Mode
from boarding_sym.evaluation.solving.recurrences import Terms
from boarding_sym.evaluation.solving.trajectories import MAX_BYTES, Trajectory
from boarding_sym.evaluation.values import SPILL, Imprecise, Point, Value, note_spill
from boarding_sym.tree import Node

_MOST_KEPT = 2000
_BITS_APART = 32  # precisions closer than this share a walk
_SPARE_BITS = 84  # by which the evaluator's precision exceeds what a cell needs

_kept: dict[object, Trajectory | Terms] = {}  # from the least to the most recently used


def compile_solution(evaluator: Evaluator, node: Node) -> Program:
    place, problem = evaluator.program(node.args[0]), node.args[1]
    letters, index = sorted(problem.letters), int(node.name)
    kind = Trajectory if problem.op == "ode" else Terms

    def run(point: Point) -> Value:
        if evaluator.mode in (Mode.ANALYTIC, Mode.CONTINUED):
            raise Imprecise("a solution is not continued to complex numbers")
        effort = evaluator.effort
        bits = max(effort.digits * 33 // 10, ctx.prec - _SPARE_BITS, 64)
        bits += -bits % _BITS_APART
        parameters = {letter: point[letter] for letter in letters}
        key = (problem, bits, effort.avoid, *map(_hashable, parameters.values()))
        walk = _kept.pop(key, None)
        if walk is None:
            _make_room()
            walk = kind(problem, parameters, bits, effort.avoid)
        _kept[key] = walk
        value = walk.value(index, place(point))
        effort.used |= walk.methods
        if SPILL in walk.methods:
            note_spill()
        return value

    return run


def _hashable(value: Value) -> object:
    if isinstance(value, fmpq):
        return value
    return tuple(x.man_exp() for part in (value.real, value.imag) for x in (part.mid(), part.rad()))


def _make_room() -> None:
    size = sum(walk.size for walk in _kept.values())
    while len(_kept) >= _MOST_KEPT or size > MAX_BYTES // 2:
        size -= _kept.pop(next(iter(_kept))).size

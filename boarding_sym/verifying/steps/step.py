"""A claim and its premises, read with one meaning for each name."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from boarding_sym.errors import InputError
from boarding_sym.reading.doubts import Doubt
from boarding_sym.reading.formula import Notation, ReadError, Reading, read_with_doubts
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import STATEMENTS, Node, conjuncts, without_dots
from boarding_sym.verifying.claim import Claim, Definition
from boarding_sym.verifying.finding import ProofLine
from boarding_sym.verifying.kinds.names import is_array, split_name
from boarding_sym.verifying.kinds.roles import read_roles
from boarding_sym.verifying.kinds.sequences import sequence_stems
from boarding_sym.verifying.preparing.domains import split_provisos
from boarding_sym.verifying.preparing.problem import read_claim
from boarding_sym.verifying.preparing.setting import read_setting, with_assumed_letters

_DOUBTFUL_CONSTANTS = frozenset({"e", "i", r"\gamma"})


@dataclass(frozen=True)
class Step:
    """``hypotheses`` start as the premises, and turn into ``definitions`` as they are solved."""

    claim: Claim  # with no premises
    statement: Node
    hypotheses: tuple[Node, ...]
    assumptions: tuple[Node, ...]
    definitions: tuple[Definition, ...] = ()
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)  # about the premises
    lines: tuple[ProofLine, ...] = ()  # what was done to the premises
    notes: tuple[str, ...] = ()
    is_complete: bool = True  # no solution of the premises was lost, so that a proof is one
    guess: str = ""  # a reading of a premise that is stronger than its text

    @property
    def trees(self) -> tuple[Node, ...]:
        bodies = (definition.body for definition in self.definitions)
        return (self.statement, *self.hypotheses, *self.assumptions, *bodies)

    @property
    def unknown_uses(self) -> list[Node]:
        """The applications of functions and sequences that have no definition."""
        defined = {definition.name for definition in self.definitions}
        defined |= read_setting((), self.claim.define, self.claim.declare).definitions.keys()
        nodes = (node for tree in self.trees for node in tree.walk())
        return [node for node in nodes if node.op == "apply" and node.name not in defined]

    def defining(self, definition: Definition, used: Iterable[Node] = ()) -> "Step":
        """With one more definition, in place of the hypotheses that it was made from."""
        gone = set(used)
        return replace(
            self,
            hypotheses=tuple(each for each in self.hypotheses if each not in gone),
            definitions=(*self.definitions, definition),
        )

    def as_claim(self) -> Claim:
        """A claim with no premises that says the same."""
        defined = {each.name.removesuffix("_") for each in self.definitions if each.parameters}
        declare = [
            f"{', '.join(names)}: {' '.join(sorted(role.words))}"
            for role in dict.fromkeys(read_roles(self.claim.declare).values())
            if (names := [n for n in role.names if n not in defined or not _is_bare(role.words)])
        ]
        return replace(
            self.claim,
            assume=(*self.claim.assume, *self.hypotheses),
            define=(*self.claim.define, *self.definitions),
            declare=tuple(declare),
        )


def _is_bare(words: frozenset[str]) -> bool:
    """True for a declaration that a definition makes needless."""
    return words <= {"array", "function"}


def premise_texts(premises: Iterable[str | Node]) -> tuple[str, ...]:
    return tuple(each if isinstance(each, str) else to_latex(each) for each in premises)


def read_step(claim: Claim, reversed_doubts: frozenset[str] = frozenset()) -> Step:
    """Raises ReadError for the formula, and InputError for a premise or an assumption."""
    premises, claim = claim.premises, replace(claim, premises=(), is_step=True)
    for _ in range(2):  # the first reading shows what the names are
        setting, own, statement, provisos = read_claim(claim)
        notation = replace(setting.notation, reversed_doubts=reversed_doubts)
        first = [_read_premise(each, notation).tree for each in premises]
        notation = with_assumed_letters(notation, first)
        readings = [_read_premise(each, notation) for each in premises]
        hypotheses = [part for reading in readings for part in _parts(reading.tree)]
        doubts = (doubt for reading in (own, *readings) for doubt in reading.doubts)
        bracketed = {doubt.name for doubt in doubts if doubt.kind == "function"}
        bracketed.update(name for tree in first for name in _started(tree))
        known = [*hypotheses, *setting.assumptions]
        declared = _shared_meanings(statement, known, notation, bracketed)
        if not declared:
            break
        claim = replace(claim, declare=(*declared, *claim.declare))
    by_key = {doubt.key: doubt for reading in readings for doubt in reading.doubts}
    assumptions = (part for each in (*setting.assumptions, *provisos) for part in conjuncts(each))
    return Step(claim, statement, tuple(hypotheses), tuple(assumptions), (), (*by_key.values(),))


def _read_premise(premise: str | Node, notation: Notation) -> Reading:
    if isinstance(premise, Node):
        return Reading(premise, ())
    try:
        reading = read_with_doubts(premise, notation)
        if reading.tree.op not in STATEMENTS:
            raise ReadError("a relation such as = is missing", len(premise))
    except ReadError as error:
        raise InputError(f"the premise '{premise}' is not understood: {error}") from None
    return reading


def _started(premise: Node) -> Iterator[str]:
    """The y of a starting value such as y(0) = 1 or y'(a) = 0."""
    for side in (side for part in _parts(premise) for side in part.args):
        if side.op in ("apply", "at"):
            yield next((node.name for node in side.walk() if node.op == "apply"), "")


def _parts(premise: Node) -> list[Node]:
    """The links of a chain, each as a plain equation if it is a definition or an approximation."""
    statement, provisos = split_provisos(premise)
    # Their places are in another text than the claim's, which repairs edit.
    unplaced = (t.rewrite(lambda n: Node(n.op, n.args, n.name)) for t in (statement, *provisos))
    parts = [part for tree in unplaced for part in conjuncts(tree)]
    is_equation = [part.op == "relation" and part.name in ("define", "approx") for part in parts]
    return [replace(p, name="=") if flag else p for p, flag in zip(parts, is_equation, strict=True)]


def _shared_meanings(
    statement: Node, hypotheses: Sequence[Node], notation: Notation, bracketed: set[str]
) -> list[str]:
    """Declarations that make a name mean in every formula what it shows itself to be in one.

    ``bracketed`` are the names that stand before a bracket, and so may be functions.
    """
    trees = (statement, *hypotheses)
    known = notation.functions | notation.vectors | notation.constants | notation.random
    heads = (side for each in hypotheses if each.name == "=" for side in each.args)
    applied = {side.name for side in heads if side.op == "apply" and not is_array(side.name)}
    derived = (n.args[0] for tree in trees for n in tree.walk() if n.name == "primes")
    applied |= {node.name for node in derived if node.op == "apply" and not is_array(node.name)}
    nodes = [node for tree in trees for node in tree.walk()]
    moving = {n.args[0].name for n in nodes if n.op == "prime" or n.name.endswith("dependent")}
    moving |= {base for base, dots in map(without_dots, (n.name for n in nodes)) if dots}
    applied |= moving & bracketed
    applied -= {name for name in applied if name in ("P", "E", "p") and _has_chance(trees)}
    stems = {stem for stem, is_sure in sequence_stems(statement, hypotheses).items() if is_sure}
    arrays = {node.name for node in nodes if node.op == "apply"}
    letters = (split_name(node.name) for node in nodes if node.op == "symbol")
    stems |= {
        stem for stem, index, _ in letters if index in tuple("ijkmnt") and f"{stem}_" in arrays
    }
    variables = frozenset().union(*(tree.letters for tree in trees)) & _DOUBTFUL_CONSTANTS
    return [
        *(f"{name}: function" for name in sorted(applied - known) if "^" not in name),
        *(
            f"{stem}: array"
            for stem in sorted(stems)
            if f"{stem}_" not in known and stem not in known
        ),
        *(f"{name}: variable" for name in sorted(variables - known - notation.variables)),
    ]


def _has_chance(trees: Sequence[Node]) -> bool:
    return any(tree.ops & {"probability", "expectation", "given"} for tree in trees)

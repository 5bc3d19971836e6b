"""Tasks for formulas that no directive speaks about, with the context that a reader would use."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from boarding_sym.documents.chains import Chain, Clause, Entry
from boarding_sym.documents.items import Formula
from boarding_sym.proofreading.ambiguities import ambiguity, settled_in_words
from boarding_sym.proofreading.context import EQUALITIES, Context
from boarding_sym.proofreading.links import (
    CONNECTIVES,
    Link,
    case_links,
    chain_link,
    whole_link,
)
from boarding_sym.proofreading.plan import Plan, Task
from boarding_sym.proofreading.question import Offer, Question
from boarding_sym.proofreading.shapes import (
    CALCULUS,
    as_name,
    is_definition,
    names,
    unknowns,
)
from boarding_sym.proofreading.stated import Stated
from boarding_sym.proofreading.step_grounds import DRAWS_ON_MORE
from boarding_sym.proofreading.substitutions import mismatch
from boarding_sym.reading.formula import Reading
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Finding, Verdict


def _revalues(first: Node, second: Node) -> bool:
    """Two rows that each give one name a value are a restatement, or two cases."""
    are_definitions = all(row.name == "=" and is_definition(row) for row in (first, second))
    return are_definitions and first.args[0] == second.args[0]


def _is_linear_system(rows: Node) -> bool:
    is_flat = rows.ops <= {"implies", "relation", "add", "neg", "mul", "symbol", "number"}
    products = (node for node in rows.walk() if node.op == "mul")
    return len(rows.letters) > 1 and is_flat and all("add" not in node.ops for node in products)


class Inferrer:
    def __init__(self, plan: Plan, stated: Stated, entries: Sequence[Entry], prove: bool) -> None:
        self.plan, self.stated, self.prove = plan, stated, prove
        self.tasks: dict[Chain, list[Task]] = defaultdict(list)
        self.context = Context(entries, self.tasks, plan.sources)
        self.prose, self.successions = self.context.prose, self.context.successions
        self.steps: dict[Chain, Task] = {}  # by the chain that each leads to
        self.unread: set[Formula] = set()
        self.given: tuple[str, ...] = ()

    def add(self, clauses: Sequence[Clause], given: tuple[str, ...]) -> None:
        self.given, planned = given, len(self.plan.tasks)
        for clause in clauses:
            self.context.enter(clause)
            for index in clause.links:
                self._add_link(clause, index)
            self._add_step(clause)
            self.context.remember_condition(clause)
        if len(self.plan.tasks) == planned and clauses[0].formula.display:
            self._skip(whole_link(clauses[:1]), "an expression that states nothing")

    def _tree(self, link: Link, clause: Clause) -> Node | None:
        """The link as read. A formula that cannot be read gets one finding, however long it is."""
        tree = self.context.read(link.text)
        if isinstance(tree, Reading):
            return tree.tree
        if clause.formula not in self.unread:
            self.unread.add(clause.formula)
            finding = Finding(link.text, Verdict.UNREAD, tree.problem, position=tree.position)
            self.plan.tasks.append(Task(link, finding=link.placed(finding)))
        return None

    def _skip(self, link: Link, reason: str) -> None:
        self.plan.tasks.append(Task(link, finding=link.finding(Verdict.SKIPPED, reason)))

    def _add_link(self, clause: Clause, index: int) -> None:
        link, kind = chain_link(clause, index), clause.chain.kind(index)
        if kind in ("member", "other"):
            self._skip(link, "neither an equation nor an inequality")
        elif (tree := self._tree(link, clause)) is None:
            return
        elif tree.op != "relation" or self.successions.ends_in_a_list(clause, index):
            self._skip(link, "a list of values or conditions")
        elif kind in EQUALITIES and (name := self._defined_name(tree)):
            self._add_definition(clause, link, tree, name)
        elif kind == "define":
            self._skip(link, "a definition or a congruence")
        elif (
            kind in ("order", "unequal")
            and any(map(as_name, tree.args))
            and not self._stands_alone(clause)
        ):
            self._skip(link, "a condition")
        elif kind == "equal" and (cases := case_links(link, tree)):
            for case, condition in zip(cases, tree.args[0].args[1::2], strict=False):
                self._add_case(clause, case, condition)
        else:
            self._add_comparison(clause, index, link, tree)
        if kind in EQUALITIES:
            self.context.remember_equality(clause, index)

    def _stands_alone(self, clause: Clause) -> bool:
        return (
            clause.formula.display and not self.prose.condition_word(clause) and not clause.is_aside
        )

    @staticmethod
    def _defined_name(tree: Node) -> str | None:
        for side, other in (tree.args, tree.args[::-1]):
            if (name := as_name(side)) and name[0] not in names(other):
                return name[0]
        return None

    def _add_definition(self, clause: Clause, link: Link, tree: Node, name: str) -> None:
        """A name that has a value already may be restated here."""
        offer = self.context.offer("restatement", clause, tree)
        is_known = any(known.definition.name == name for known in offer.known)
        if name in self.stated.setting.names:
            self._ask(link, clause, replace(offer, kind="link", is_directed=True))
        elif is_known and as_name(tree.args[0]) and not self.prose.is_passing(clause):
            self._ask(link, clause, offer)
        else:
            self._skip(link, f"it gives {name.rstrip('_')} a value")

    def _add_comparison(self, clause: Clause, index: int, link: Link, tree: Node) -> None:
        chain, offer = clause.chain, self.context.offer("link", clause, tree)
        equal = [i for i in range(len(chain.relations)) if chain.kind(i) in EQUALITIES]
        wording = offer.wording
        if self.successions.is_in_step(chain) and index == self.successions.condition_link(chain):
            wording = replace(wording, hypothesis="if")
            if not tree.ops & CALCULUS or unknowns(tree):
                self._skip(link, "one side of a step")
                return
        if wording.hypothesis and not index and mismatch(tree, ()) and not chain.members[2:]:
            self._skip(link, f"a condition, after '{wording.hypothesis}'")
            return
        if unknown := sorted(unknowns(tree) - self._spelled_out(offer)):
            self._skip(link, f"it depends on {unknown[0].rstrip('_')}, which is not spelled out")
            return
        if chain.kind(index) != "approx" and index not in equal and unknowns(tree):
            self._skip(link, "an inequality about a function")
            return
        if not index and self.successions.may_be_a_tail(clause):
            self._skip(link, "it may carry on the sum in the display above")
            return
        earlier = self.tasks[chain]
        beside = (
            self.context.equation(clause, i, i + 1) for i in (index - 1, index + 1) if i in equal
        )
        before = earlier[-1] if earlier and earlier[-1].link.parts[-1] is link.parts[0] else None
        offer = replace(
            offer,
            wording=wording,
            is_inner=index > 0,
            is_alone=len(chain.relations) == 1,
            is_quantified=self.context.is_quantified(clause, tree),
            neighbours=tuple(filter(None, beside)),
            shortcut=self.context.equation(clause, index, index + 2)
            if {index, index + 1} <= {*equal}
            else None,
            detour=self.context.equation(clause, index - 1, index + 1)
            if before and {index - 1, index} <= {*equal}
            else None,
        )
        earlier.append(task := self._ask(link, clause, offer))
        task.before = before
        if chain.kind(index) == "approx":
            self.context.remember_decimal(chain, task)

    def _add_case(self, clause: Clause, link: Link, condition: Node) -> None:
        if (tree := self._tree(link, clause)) is None:
            return
        offer = self.context.offer("link", clause, tree)
        conditions = (*offer.conditions, to_latex(condition))
        self._ask(link, clause, replace(offer, conditions=conditions, is_inner=True, is_case=True))

    def _spelled_out(self, offer: Offer) -> frozenset[str]:
        return self.stated.setting.names.union(known.definition.name for known in offer.known)

    def _add_step(self, clause: Clause) -> None:
        link = self.successions.step(clause)
        tree = self.context.parsed(link.text) if link else None
        if link is None or tree is None or tree.op not in ("iff", "implies"):
            return
        is_marked = clause.joiner in CONNECTIVES
        strays = 1 if tree.op == "iff" and len(tree.letters) > 1 else 0
        if len(mismatch(tree, ())) > strays or unknowns(tree) or not tree.letters:
            if is_marked:
                self._skip(link, DRAWS_ON_MORE)
            return
        if not is_marked and (_revalues(*tree.args) or _is_linear_system(tree)):
            return
        task = self._ask(
            link, clause, self.context.offer("step" if is_marked else "rows", clause, tree)
        )
        assert clause.premise
        task.before, task.is_optional = self.steps.get(clause.premise.chain), not is_marked
        task.is_step = True
        task.rests_on = (*self.tasks[clause.premise.chain], *self.tasks[clause.chain])
        self.steps[clause.chain] = task

    def _ask(self, link: Link, clause: Clause, offer: Offer) -> Task:
        claim = self.stated.claim(link.text, self.given)
        applied = {node.name for node in offer.tree.walk() if node.op == "apply"}
        functions = tuple(f"{name}: function" for name in sorted(applied) if name.isalpha())
        reading = self.context.read(link.text)
        assert isinstance(reading, Reading)
        doubt = ambiguity(link.text, reading, self.prose.subject, clause.chain.text())
        offer = replace(offer, ambiguity=doubt or settled_in_words(clause, offer))
        claim = replace(claim, declare=functions + claim.declare, prove=self.prove, repair=False)
        self.plan.tasks.append(task := Task(link, Question(claim, offer)))
        return task

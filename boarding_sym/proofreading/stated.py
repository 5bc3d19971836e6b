"""What directives state: for a section, and for the next formula."""

from dataclasses import dataclass, replace

from boarding_sym.documents.items import Directive, Heading
from boarding_sym.errors import InputError
from boarding_sym.proofreading.quantities import Quantities, without_markup
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.tree import STATEMENTS, Node
from boarding_sym.verifying.claim import Claim, Definition
from boarding_sym.verifying.preparing.definitions import (
    declared_notation,
    read_definition,
    with_defined_names,
)
from boarding_sym.verifying.preparing.setting import read_setting


@dataclass(frozen=True)
class InForce:
    """The directives in force in a section."""

    assume: tuple[str, ...] = ()
    define: tuple[str | Definition, ...] = ()
    declare: tuple[str, ...] = ()
    names: frozenset[str] = frozenset()  # that are defined
    label: str | None = None
    silence: str | None = None


@dataclass
class Marks:
    """The directives that wait for the next formula."""

    first: Directive | None = None
    given: tuple[str, ...] = ()
    skip: str | None = None
    is_definition: bool = False
    equals: str | None = None
    sampled: str | None = None
    erratum: tuple[str, str] | None = None
    correction: str | None = None
    provided: tuple[str, ...] = ()
    asserts: bool = False
    follows: str | None = None  # the labels of its premises; empty for all lines in scope


class Stated:
    def __init__(self, quantities: Quantities, assume: tuple[str, ...], handbook: str) -> None:
        self.quantities, self.handbook = quantities, handbook
        self.setting = InForce(assume)
        self.marks = Marks()
        self._outer: list[tuple[int, InForce]] = []

    def enter(self, heading: Heading) -> None:
        while self._outer and self._outer[-1][0] >= heading.level:
            self.setting = self._outer.pop()[1]
        self.setting = replace(self.setting, label=None)
        self._outer.append((heading.level, self.setting))

    def take_marks(self) -> Marks:
        marks, self.marks = self.marks, Marks()
        return marks

    def claim(self, formula: str, given: tuple[str, ...] = ()) -> Claim:
        assume = (*self.setting.assume, *given)
        define = (*self.quantities.definitions(formula, *assume), *self.setting.define)
        return Claim(formula, assume, define, self.setting.declare, handbook=self.handbook)

    def notation(self, declare: tuple[str, ...]) -> Notation:
        """``declare`` is what the prose says, which a directive overrides."""
        claim = self.claim("")
        return read_setting(
            claim.assume, claim.define, declare + claim.declare, self.handbook
        ).notation

    def obey(self, directive: Directive) -> None:
        """Raises InputError if the directive cannot be used."""
        name, argument, setting = directive.name, directive.argument, self.setting
        if name == "assume":
            self.setting = replace(setting, assume=(*setting.assume, self._condition(argument)))
        elif name == "define":
            self.define(self.quantities.marked_up(argument))
        elif name == "declare":
            declared_notation([argument])
            self.setting = replace(setting, declare=(*setting.declare, argument))
        elif name == "label":
            self.setting = replace(setting, label=argument)
        elif name == "skip-section":
            self.setting = replace(setting, silence=argument or "the section is marked skip")
        else:
            self._mark(directive)

    def _mark(self, directive: Directive) -> None:
        name, argument, marks = directive.name, directive.argument, self.marks
        marks.first = marks.first or directive
        marks.asserts = marks.asserts or name not in ("given", "skip")
        if name in ("equals", "erratum", "correction") and getattr(marks, name):
            raise InputError(f"a second '{name}' for one formula")
        if name == "given":
            marks.given += (self._condition(argument),)
        elif name == "provided":
            marks.provided += (self._condition(argument),)
        elif name == "skip":
            marks.skip = argument or "marked skip"
        elif name == "definition":
            marks.is_definition = True
        elif name == "follows":
            marks.follows = ", ".join(filter(None, (marks.follows, argument)))
        elif name == "sampled":
            marks.sampled = argument
        elif name == "erratum":
            kind, _, note = argument.partition(":")
            marks.erratum = kind.strip(), note.strip()
        elif name == "correction":
            marks.correction = self.quantities.marked_up(argument)
        elif name == "equals":
            marks.equals = self.quantities.marked_up(argument)
            if _read(marks.equals).op in STATEMENTS:
                raise InputError("'equals' takes an expression, not a relation")

    def _condition(self, argument: str) -> str:
        text = self.quantities.marked_up(argument)
        check_condition(text)
        return text

    def define(self, equation: str) -> None:
        setting, derived = self.setting, self.quantities.definitions(equation)
        try:
            names = with_defined_names(
                declared_notation(setting.declare), [*setting.define, equation]
            )
            definition = read_definition(equation, names)
        except ReadError as error:
            raise InputError(f"cannot use '{without_markup(equation)}': {error}") from None
        # A parameter may be a letter of a derived expression, so that has to go in now.
        body = definition.body.substitute({quantity.name: quantity.body for quantity in derived})
        entry = replace(definition, body=body) if derived else equation
        self.setting = replace(
            setting, define=(*setting.define, entry), names=setting.names | {definition.name}
        )


def check_condition(text: str) -> None:
    if _read(text).op not in STATEMENTS:
        raise InputError(f"'{text}' is not a condition, such as x > 0")


def _read(text: str) -> Node:
    try:
        return read_formula(text)
    except ReadError as error:
        raise InputError(f"cannot read '{without_markup(text)}': {error}") from None

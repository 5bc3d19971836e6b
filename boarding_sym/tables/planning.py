"""The user's expressions, brackets and letters, read into the columns of a table."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from boarding_sym.errors import InputError
from boarding_sym.evaluation.exact import read_number, read_whole, write_exact
from boarding_sym.evaluation.functions import BY_LETTER
from boarding_sym.evaluation.solving.unknown import Unknown
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.formula import ReadError, read_formula
from boarding_sym.reading.layout import lay_out
from boarding_sym.reading.names import full_name
from boarding_sym.reading.printer import to_latex
from boarding_sym.reading.tokens import GREEK
from boarding_sym.tables.axes import Axis
from boarding_sym.tables.plan import DIRECTIONS, INDEX, MAX_DIGITS, Column, Rounding
from boarding_sym.tables.unknowns import needed_for, with_systems
from boarding_sym.tree import STATEMENTS, Node, conjuncts, constant, subtract, symbol
from boarding_sym.verifying.claim import HANDBOOKS, Definition
from boarding_sym.verifying.preparing.setting import Setting, read_setting

if TYPE_CHECKING:
    from boarding_sym.deriving.record import Derivation
    from boarding_sym.tables.equations import Equations

GOALS = ("root", "roots", "argmax", "argmin")
_EQUATIONS = GOALS[:2]
_BRACKET = re.compile(r"\s*(.+?)\s+\\?in\s+(.+?)(?<!\.)\.\.(?!\.\.)(.+?):(.+)", re.DOTALL)
_REFERENCE = re.compile(r"@([A-Za-z]\w*)(\s*(?:\\left)?\()?")


def letter_named(name: str, hint: str) -> str:
    """The reader's spelling of a letter, which may be typed as SymPy's ``alpha_1`` too."""
    text = name.strip()
    if "\\" + text.partition("_")[0] in GREEK and re.fullmatch(r"\w+?(_\w)?", text):
        text = "\\" + text
    elif text.isascii() and "\\" not in text and not re.fullmatch(r"[A-Za-z](_\w)?", text):
        from boarding_sym.evaluation.symbolic import latex_name

        text = latex_name(text)
    try:
        row = lay_out(text)
    except ReadError:
        row = ()
    if len(row) != 1 or not (letter := full_name(row[0])) or re.search("[(:]", name):
        raise InputError(f"{hint}, not '{name}'")
    return letter


def read_axes(over: Iterable[tuple[object, object]]) -> list[Axis]:
    """From each letter, as text or as a SymPy symbol, and its values."""
    hint = "--over needs a letter and its values, as in x=1:2:0.1"
    return [Axis(letter_named(str(x), hint), str(x).strip(), values) for x, values in over]


def read_rounding(digits: object, decimals: object, direction: str = "nearest") -> Rounding:
    if direction not in DIRECTIONS:
        raise InputError(f"round is one of {', '.join(DIRECTIONS)}, not {direction!r}")
    if decimals is None:
        significant = read_whole(15 if digits is None else digits, "digits", 1, MAX_DIGITS)
        return Rounding(significant, False, direction)
    if digits is not None:
        raise InputError("give --digits or --decimals, not both")
    return Rounding(read_whole(decimals, "decimals", 0, MAX_DIGITS), True, direction)


@dataclass(frozen=True)
class Request:
    """All but the expressions and the values of the letters.

    A bracket is a goal with ``x in A..B: FORMULA``, or with ``(formula, x, a, b)``. ``named``
    gives the derived result that a text names, if any, and ``derive`` insists on one.
    """

    letters: tuple[str, ...] = ()
    brackets: tuple[tuple[str, Any], ...] = ()
    assume: tuple[Any, ...] = ()
    define: tuple[str, ...] = ()
    declare: tuple[str, ...] = ()
    handbook: str = ""
    named: Callable[[str], "Derivation | None"] | None = None
    derive: Callable[[str], "Derivation"] | None = None

    def __post_init__(self) -> None:
        if len(set(self.letters)) < len(self.letters):
            raise InputError("--over names a letter twice")
        if self.handbook and self.handbook not in HANDBOOKS:
            raise InputError(f"the notation is {' or '.join(HANDBOOKS)}, not {self.handbook!r}")
        if sum(goal == "roots" for goal, _ in self.brackets) > 1:
            raise InputError("--roots can be given only once")
        if INDEX in self.letters and "roots" in dict(self.brackets):
            raise InputError("index is given values twice: it counts the roots")
        if not all(isinstance(entry, str) for entry in self.define + self.declare):
            raise InputError("definitions and declarations must be strings")

    def columns(self, expressions: Sequence[Any]) -> list[Column]:
        """One for each unknown that is not itself asked for, and one for each expression."""
        asked = [self.column(entry) for entry in expressions]
        shown = {column.expression for column in asked}
        added = [
            self._column(unknown.label, unknown.letter, symbol(unknown.letter))
            for unknown in self._unknowns.values()
            if symbol(unknown.letter) not in shown
        ]
        columns = [column._replace(is_added=bool(asked)) for column in added] + asked
        if not columns:
            raise InputError("there is no expression to tabulate")
        has_index = "roots" in dict(self.brackets) and INDEX not in self.bracket_letters
        given = {*self.letters, *[INDEX] * has_index}
        for column in columns:
            if missing := sorted(self.open_letters(column) - given):
                raise InputError(
                    f"no values are given for {', '.join(missing)}; add --over {missing[0]}=..."
                )
        return columns

    def column(self, entry: Any) -> Column:
        label, latex, tree, domain = self._read(entry, "the expression")
        if tree.op in STATEMENTS:
            raise InputError("tabulate takes an expression; use verify for a relation")
        return self._column(label, latex, tree, domain)

    @property
    def unknown_letters(self) -> frozenset[str]:
        return frozenset(self._brackets)

    @property
    def bracket_letters(self) -> frozenset[str]:
        """Those that the brackets need from each row."""
        needs = frozenset().union(*(unknown.needs for unknown in self._unknowns.values()))
        return needs - self.unknown_letters

    @staticmethod
    def open_letters(column: Column) -> frozenset[str]:
        """Those that each row must give a value."""
        needed = column.expression.letters.union(*(unknown.needs for unknown in column.unknowns))
        return needed - {unknown.letter for unknown in column.unknowns}

    def _column(self, label: str, latex: str, tree: Node, domain: Iterable[Node] = ()) -> Column:
        conditions = (*map(self._setting().expand, self._setting().assumptions), *domain)
        parts = tuple(part for condition in conditions for part in conjuncts(condition))
        return Column(label, latex, tree, parts, needed_for(tree.letters, self._unknowns))

    @cached_property
    def _brackets(self) -> dict[str, tuple[str, str, Any, Any, Any]]:
        """For each letter its goal, its label, the two ends and the formula."""
        found = {}
        for goal, entry in self.brackets:
            example = "x^2 = 2" if goal in _EQUATIONS else "x e^{-x}"
            hint = f"--{goal} needs a letter, a bracket and a formula, as in 'x in 0..9: {example}'"
            if isinstance(entry, tuple) and len(entry) == 4:
                formula, name, lower, upper = entry
            elif isinstance(entry, str) and (match := _BRACKET.fullmatch(entry)):
                name, lower, upper, formula = match.groups()
            else:
                raise InputError(f"{hint}, not '{entry}'")
            letter = letter_named(str(name), hint)
            if letter in found or letter in self.letters:
                raise InputError(f"{name} is given values twice")
            found[letter] = (goal, str(name), lower, upper, formula)
        return found

    @cached_property
    def _unknowns(self) -> dict[str, Unknown]:
        found = (self._unknown(letter, *rest) for letter, rest in self._brackets.items())
        return with_systems({unknown.letter: unknown for unknown in found})

    def _unknown(
        self, letter: str, goal: str, label: str, lower: Any, upper: Any, formula: Any
    ) -> Unknown:
        _, _, tree, domain = self._read(formula, f"the formula of --{goal}")
        if goal in _EQUATIONS and tree.op == "relation" and tree.name == "=":
            tree = subtract(*tree.args)
        if tree.op in STATEMENTS:
            wanted = "one equation" if goal in _EQUATIONS else "an expression"
            raise InputError(f"--{goal} takes {wanted}, not '{str(formula).strip()}'")
        ends = [self._read(_end(end), f"the bracket of {label}")[2] for end in (lower, upper)]
        if any(end.op in STATEMENTS or constant("infinity") in (end, *end.args) for end in ends):
            raise InputError(f"the bracket of {label} needs two finite numbers")
        return Unknown(goal, letter, label, _within(tree, domain), ends[0], ends[1])

    def _setting(self, references: tuple[Definition, ...] = ()) -> Setting:
        if not self._equations:
            return self._setting_with(*references, *map(self._marked_up, self.define))
        return self._setting_with(*references, *self._equations.definitions)

    def _setting_with(self, *define: str | Definition) -> Setting:
        variables = (f"{letter}: variable" for letter in (*self.letters, *self._brackets))
        assume = tuple(c if isinstance(c, str) else _from_sympy(c) for c in self.assume)
        references = (d for text in self.define for d in self._references(text))
        return read_setting(
            assume, (*references, *define), (*self.declare, *variables), self.handbook
        )

    @cached_property
    def _equations(self) -> "Equations | None":
        """The differential equations and recurrences among the definitions."""
        if not self.define:
            return None
        from boarding_sym.tables.equations import read_equations

        texts = [self._marked_up(text) for text in self.define]
        return read_equations(texts, self._setting_with, (*self.letters, *self._brackets))

    def _read(self, entry: Any, what: str) -> tuple[str, str, Node, tuple[Node, ...]]:
        """Its label, its LaTeX, its tree and its own domain."""
        if isinstance(entry, str) and self.named:
            entry = self.named(entry.strip().removeprefix("@")) or entry
        if not isinstance(entry, str):
            return _read_object(entry)
        setting = self._setting(self._references(entry))
        try:
            tree = read_formula(self._marked_up(entry), setting.notation)
            if families := _undefined_families(tree, setting):
                standard = setting.notation.constants | families
                tree = read_formula(
                    self._marked_up(entry), replace(setting.notation, constants=standard)
                )
        except ReadError as error:
            raise InputError(f"{what} is not understood: {error}") from None
        expanded = (
            self._equations.expand(tree, setting) if self._equations else setting.expand(tree)
        )
        return entry.strip(), _typeset(entry.strip(), tree), expanded, ()

    @staticmethod
    def _marked_up(text: str) -> str:
        """To the reader, ``@name`` is one more defined letter or function."""
        return _REFERENCE.sub(lambda match: _spelled(match) + (match[2] or ""), text)

    def _references(self, text: str) -> tuple[Definition, ...]:
        found = []
        for match in _REFERENCE.finditer(text) if self.derive else ():
            assert self.derive
            result = self.derive(match[1])
            _, _, tree, domain = _read_object(result)
            letters = tuple(_from_sympy(p).name for p in result.parameters) if match[2] else ()
            name = read_formula(_spelled(match)).name
            found.append(Definition(name, _within(tree, domain), letters))
        return tuple(found)


def _undefined_families(tree: Node, setting: Setting) -> frozenset[str]:
    """The P of P_5(x). An unknown function has no values, so it means what P_n(x) does."""
    unknown = (n.name for n in tree.walk() if n.op == "apply" and len(n.args) == 1)
    letters = {name[0] for name in unknown if re.fullmatch(r"[A-Z]_\{?\d+\}?", name)}
    taken = {name[0] for name in (*tree.letters, *setting.definitions, *setting.notation.functions)}
    return frozenset(letter for letter in letters - taken if (letter, 1, 2) in BY_LETTER)


def _spelled(reference: re.Match[str]) -> str:
    return rf"\text{{@{reference[1]}{'.' * (not reference[2])}}}"


def _within(tree: Node, domain: tuple[Node, ...]) -> Node:
    """The expression, with no value outside its domain."""
    return Node("cases", (tree, Node("and", domain))) if domain else tree


def _end(end: Any) -> Any:
    """In an end of a bracket, 1e-3 is a number as it is in a grid."""
    try:
        return write_exact(read_number(end))
    except InputError:
        return end


def _typeset(typed: str, tree: Node) -> str:
    """The user's own spelling, unless LaTeX would show something other than what was read."""
    bare = re.sub(r"\\(?:operatorname|mathrm|text)\{[^{}]*\}|\\[A-Za-z]+", " ", typed)
    return to_latex(tree) if re.search(r"[A-Za-z]{2}|\^[-\d(]\w|[*$@]|[^ -~]", bare) else typed


def _read_object(entry: Any) -> tuple[str, str, Node, tuple[Node, ...]]:
    import sympy

    from boarding_sym.deriving.record import Derivation, Recipe

    entry = entry() if isinstance(entry, Recipe) else entry
    if isinstance(entry, Derivation):
        tree, *domain = (
            _from_sympy(part, entry.name) for part in (entry.expression, *entry.domain)
        )
        if tree.op in STATEMENTS:
            raise InputError(f"{entry.name} is an equation, and has no numerical value")
        return entry.name, entry.symbol, tree, tuple(domain)
    if not isinstance(entry, sympy.Basic):
        raise InputError(
            "an expression is a LaTeX string, a SymPy expression or a derived result,"
            f" not {type(entry).__name__}"
        )
    letters = sorted(entry.free_symbols, key=str)
    if len({_from_sympy(letter) for letter in letters}) < len(letters):
        raise InputError("two different SymPy symbols have the same name")
    # SymPy has simplified on the strength of what its symbols assume.
    domain = [replace(c, args=(_from_sympy(s), *c.args[1:])) for s in letters for c in _assumed(s)]
    return str(entry), sympy.latex(entry), _from_sympy(entry), tuple(domain)


def _assumed(letter: Any) -> list[Node]:
    conditions = {
        "integer": r"x \in \mathbb{Z}",
        "nonnegative": r"x \ge 0",
        "nonpositive": r"x \le 0",
        "nonzero": r"x \ne 0",
    }
    return [
        read_formula(text) for kind, text in conditions.items() if getattr(letter, f"is_{kind}")
    ]


def _from_sympy(entry: Any, name: str = "") -> Node:
    import sympy

    from boarding_sym.evaluation.symbolic import from_sympy

    if not isinstance(entry, sympy.Basic):
        raise InputError(f"a condition is a LaTeX string or a SymPy relation, not {entry!r}")
    try:
        return from_sympy(entry)
    except Unsupported as error:
        raise InputError(f"{name or entry} has no numerical value: {error}") from None

"""The record of a derived result, and the decorator that declares one."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from boarding_sym.deriving.calling import NumericForm
from boarding_sym.deriving.emit import Routine
from boarding_sym.errors import InputError
from boarding_sym.evaluation.lock import own_precision


@dataclass(frozen=True)
class Step:
    """One sentence of a derivation, with the formula that it arrives at."""

    text: str
    formula: sympy.Basic | None = None
    uses: tuple[str, ...] = ()  # the earlier results that were called for it


@dataclass(frozen=True)
class Derivation:
    """A result that SymPy solved for, with the conditions under which it holds."""

    name: str
    statement: str
    symbol: str  # how the quantity is written, in LaTeX
    equation: str  # its number in the paper, if it has one
    expression: sympy.Expr
    parameters: tuple[sympy.Symbol, ...]
    domain: tuple[sympy.Basic, ...]
    steps: tuple[Step, ...]
    uses: tuple[str, ...] = ()  # the earlier results that were called after the last step

    def at(self, *arguments: Any) -> sympy.Expr:
        """The expression with these values, exact or symbolic, for its parameters."""
        if len(arguments) != len(self.parameters):
            names = ", ".join(map(str, self.parameters))
            raise InputError(f"{self.name} takes ({names}), not {len(arguments)} values")
        values = dict(zip(self.parameters, arguments, strict=True))
        with own_precision():
            return self.expression.subs(values, simultaneous=True)

    def function(self, *arguments: Any, digits: int = 15) -> Any:
        """The value as an mpmath number, right to ``digits`` digits, for one value a parameter.

        Arguments are read exactly, so ``"4/3"`` and ``"0.1"`` lose nothing. A point outside the
        domain raises ``InputError``.
        """
        with own_precision():
            return self._numeric_form(arguments, digits)

    @cached_property
    def _numeric_form(self) -> NumericForm:
        return NumericForm(self.emitted(), self.domain)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.symbol} = {sympy.latex(self.expression, ln_notation=True)}$"

    def emitted(self) -> Routine:
        if self.expression.atoms(AppliedUndef):
            raise InputError(f"{self.name} holds an unknown curve; it is not a function of numbers")
        return Routine(self.name, self.parameters, self.expression, self.statement)


@dataclass
class Working:
    """Collects the steps and the domain while a result is derived."""

    steps: list[Step] = field(default_factory=list)
    domain: list[sympy.Basic] = field(default_factory=list)
    called: list[Derivation] = field(default_factory=list)  # earlier results, since the last step

    def step(self, text: str, formula: Any = None) -> None:
        """Record a sentence. It names the results that were called since the step before."""
        if not isinstance(text, str):
            raise InputError("a step is a sentence, and then perhaps a formula")
        shown = None if formula is None else _in_sympy(formula, "the formula of a step")
        self.steps.append(Step(text, shown, self.take_called()))

    def require(self, *conditions: Any) -> None:
        """Add to the domain. The signs that the parameters carry as symbols go without saying."""
        given = sympy.Tuple(*(_in_sympy(condition, "a condition") for condition in conditions))
        while self.called and given.has(self.called[-1].expression):
            self.called.pop()  # it was called for the domain, and not for the next step
        for condition in given:
            if condition is sympy.false:
                raise InputError("this condition never holds; for == and != write Eq and Ne")
            if isinstance(condition, sympy.Expr):
                raise InputError(f"a condition is a relation such as k > 0, not {condition}")
            if condition is not sympy.true and condition not in self.domain:
                self.domain.append(condition)

    def inherit(self, source: Derivation) -> None:
        """The result holds only where this earlier one does."""
        if self.called and self.called[-1] is source:
            self.called.pop()
        self.domain += [condition for condition in source.domain if condition not in self.domain]

    def take_called(self) -> tuple[str, ...]:
        names, self.called = dict.fromkeys(result.name for result in self.called), []
        return tuple(names)


# The derivations that are under way, innermost last. Only the holder of the lock touches it.
_under_way: list[tuple["Recipe", Working]] = []


@dataclass(eq=False)
class Recipe:
    """A declared result. Calling it derives the result, once."""

    statement: str
    symbol: str
    parameters: tuple[sympy.Symbol, ...]
    equation: str
    solve: Callable[[Working], Any]
    _derived: Derivation | None = field(default=None, init=False, repr=False)

    @property
    def name(self) -> str:
        return self.solve.__name__

    @property
    def place(self) -> str:
        """The file and the line of the declaration."""
        code = getattr(inspect.unwrap(self.solve), "__code__", None)
        return place_of(code.co_filename, code.co_firstlineno) if code else self.name

    def __call__(self) -> Derivation:
        with own_precision():
            if any(recipe is self for recipe, _ in _under_way):
                raise InputError(f"{self.name} is derived from itself")
            if self._derived is None:
                self._derived = self._derive()
            if _under_way:
                _under_way[-1][1].called.append(self._derived)
            return self._derived

    def _derive(self) -> Derivation:
        work = Working()
        _under_way.append((self, work))
        try:
            returned = self.solve(work)
        finally:
            _under_way.pop()
        signs = [sign for letter in self.parameters for sign in _conditions_on(letter)]
        return Derivation(
            self.name,
            self.statement,
            self.symbol,
            self.equation,
            self._checked(returned, work.domain),
            self.parameters,
            _without_repeats([*signs, *work.domain]),
            tuple(work.steps),
            work.take_called(),
        )

    def _checked(self, returned: Any, domain: list[sympy.Basic]) -> sympy.Expr:
        expression = _in_sympy(returned, f"{self.place}: what {self.name} returns")
        letters = expression.free_symbols.union(*(c.free_symbols for c in domain))
        if stray := sorted(map(str, letters - set(self.parameters))):
            twins = set(stray) & set(map(str, self.parameters))
            hint = "; symbols of one name differ if their assumptions do" if twins else ""
            raise InputError(
                f"{self.place}: {self.name} depends on {', '.join(stray)},"
                f" which is not among its parameters{hint}"
            )
        return expression


def place_of(file: str, line: int | None) -> str:
    path = Path(file)
    return f"{path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else file}:{line}"


def _in_sympy(value: Any, what: str) -> sympy.Basic:
    """Strings are refused, since SymPy would run them."""
    try:
        converted = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        converted = None
    if not isinstance(converted, sympy.Basic):
        raise InputError(f"{what} must be a SymPy expression, not {type(value).__name__}")
    return converted


def _conditions_on(letter: sympy.Symbol) -> list[sympy.Basic]:
    """What SymPy took for granted about a parameter."""
    relations = {
        "positive": sympy.Gt,
        "negative": sympy.Lt,
        "nonnegative": sympy.Ge,
        "nonpositive": sympy.Le,
        "nonzero": sympy.Ne,
    }
    known = [kind for name, kind in relations.items() if getattr(letter, f"is_{name}")]
    signs = [kind(letter, 0, evaluate=False) for kind in known[:1]]
    if not letter.is_integer:
        return signs
    whole = letter / 2 if letter.is_even else (letter - 1) / 2 if letter.is_odd else letter
    return [*signs, sympy.Eq(sympy.floor(whole, evaluate=False), whole, evaluate=False)]


def _without_repeats(conditions: list[sympy.Basic]) -> tuple[sympy.Basic, ...]:
    """Each condition once, and a <= b not at all beside a < b."""
    strict = {(c.lts, c.gts) for c in conditions if isinstance(c, sympy.Lt | sympy.Gt)}
    return tuple(
        c
        for c in dict.fromkeys(conditions)
        if not (isinstance(c, sympy.Le | sympy.Ge) and (c.lts, c.gts) in strict)
    )


def derivation(
    statement: str,
    symbol: str,
    parameters: sympy.Symbol | Iterable[sympy.Symbol],
    equation: str | int = "",
) -> Callable[[Callable[[Working], Any]], Recipe]:
    """Declare a result, named after the function that solves for it.

    ``symbol`` is how the quantity is written, in LaTeX, and ``equation`` its number in a paper.

    >>> r = sympy.Symbol("r", positive=True)
    >>> @derivation("The area of a disc.", "A", (r,))
    ... def area(work):
    ...     s = sympy.Symbol("s")
    ...     rings = sympy.Integral(2 * sympy.pi * s, (s, 0, r))
    ...     work.step("Add up the rings.", rings)
    ...     return rings.doit()
    >>> area().expression, area().domain
    (pi*r**2, (r > 0,))
    """
    if not (isinstance(statement, str) and isinstance(symbol, str)):
        raise InputError("derivation takes a statement and a symbol as strings, then parameters")
    letters = tuple(parameters) if isinstance(parameters, Iterable) else (parameters,)
    if not all(isinstance(letter, sympy.Symbol) for letter in letters):
        raise InputError("the parameters of a derivation are SymPy symbols")
    if len({letter.name for letter in letters}) < len(letters):
        raise InputError("two parameters of a derivation have the same name")
    return lambda solve: Recipe(statement, symbol, letters, str(equation), solve)

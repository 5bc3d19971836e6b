"""The commands of common LaTeX packages, in terms of plain LaTeX."""

import re
from collections.abc import Callable
from functools import cache, partial

from boarding_sym.documents.definitions import Macro, read_definition, read_parameters
from boarding_sym.documents.tokens import Cursor, tokenize
from boarding_sym.documents.units import UNIT, unit_symbols

# Names that have one meaning wherever they are used. They need no \usepackage, since a chapter or
# a web page does not show its preamble.
_COMMON = r"""
\def\ds{\displaystyle} \def\d{\mathrm{d}} \def\dif{\mathrm{d}} \def\lt{<} \def\gt{>} \def\amp{&}
\def\nicefrac{\frac} \def\sfrac{\frac} \def\flatfrac#1#2{\frac{#1}{#2}}
\def\mleft{\left} \def\mright{\right} \def\mathchoice#1#2#3#4{#1} \def\texorpdfstring#1#2{#1}
\def\eqalign#1{\begin{aligned}#1\end{aligned}} \def\displaylines#1{\begin{gather}#1\end{gather}}
\def\pmatrix#1{\begin{pmatrix}#1\end{pmatrix}} \def\cases#1{\begin{cases}#1\end{cases}}
\DeclarePairedDelimiter\abs{|}{|} \DeclarePairedDelimiter\norm{\|}{\|}
\DeclarePairedDelimiter\floor{\lfloor}{\rfloor} \DeclarePairedDelimiter\ceil{\lceil}{\rceil}
\DeclarePairedDelimiter\pqty{(}{)} \DeclarePairedDelimiter\bqty{[}{]}
\DeclarePairedDelimiter\vqty{|}{|} \DeclarePairedDelimiter\Bqty{\{}{\}}
\DeclarePairedDelimiter\bra{\langle}{|} \DeclarePairedDelimiter\ket{|}{\rangle}
\def\pmqty#1{\begin{pmatrix}#1\end{pmatrix}} \def\bmqty#1{\begin{bmatrix}#1\end{bmatrix}}
\def\vmqty#1{\begin{vmatrix}#1\end{vmatrix}} \def\mdet#1{\begin{vmatrix}#1\end{vmatrix}}
\NewDocumentCommand\vb{s m}{\mathbf{#2}} \NewDocumentCommand\vu{s m}{\hat{\mathbf{#2}}}
\NewDocumentCommand\qq{s m}{\quad\text{ #2 }\quad} \def\qc{,\quad} \def\vdot{\cdot}
\def\curl{\nabla\times} \def\laplacian{\nabla^2} \def\divergence{\nabla\cdot}
\NewDocumentCommand\ang{o m}{\num{#2}^\circ} \NewDocumentCommand\tablenum{o m}{\num{#2}}
\def\numprint#1{\num{#1}}
"""
_PACKAGES = {
    "physics": r"""
\def\grad{\nabla} \def\gradient{\nabla} \def\div{\nabla\cdot} \def\cross{\times} \def\cp{\times}
\def\dotproduct{\cdot} \def\crossproduct{\times} \def\quantity{\qty} \def\differential{\dd}
\def\derivative{\dv} \def\partialderivative{\pdv} \def\absolutevalue{\abs} \def\evaluated{\eval}
\def\var{\delta} \def\ip{\braket} \def\ev{\expval} \def\op{\ketbra} \def\dyad{\ketbra}
\def\vectorbold{\vb} \def\vectorunit{\vu} \def\matrixel{\mel} \def\commutator{\comm}
\NewDocumentCommand\va{s m}{\vec{#2}} \NewDocumentCommand\order{s m}{O\left(#2\right)}
\NewDocumentCommand\comm{s m m}{\left[#2,#3\right]} \def\pb{\acomm} \def\qqtext{\qq}
\NewDocumentCommand\acomm{s m m}{\left\{#2,#3\right\}}
\NewDocumentCommand\mel{s m m m}{\left\langle#2|#3|#4\right\rangle}
\DeclareMathOperator\tr{tr} \DeclareMathOperator\Tr{Tr} \DeclareMathOperator\rank{rank}
\DeclareMathOperator\erf{erf} \DeclareMathOperator\Res{Res}
"""
    + "".join(
        rf"\def\q{word}{{\qq{{{word}}}}}"
        for word in "if then else otherwise unless given using since let for all and or as".split()
    ),
    "siunitx": r"\def\unit{\si}",
    "diffcoeff": r"\def\dl{\mathrm{d}} \def\difs{\diff} \def\difsp{\diffp}",
    "commath": r"""
\def\od{\dv} \def\dod{\dv} \def\tod{\dv} \def\pd{\pdv} \def\dpd{\pdv} \def\tpd{\pdv}
\DeclarePairedDelimiter\del{(}{)} \DeclarePairedDelimiter\sbr{[}{]}
\DeclarePairedDelimiter\cbr{\{}{\}} \DeclarePairedDelimiter\envert{|}{|}
""",
}
_D, _PARTIAL = r"\mathrm{d}", r"\partial "
_SCIENTIFIC = re.compile(r"([-+]?[\d.,]*)(?:[eEdD]\+?(-?)0*(\d+))?")
_EMPTY_TEST = re.compile(r"\\equal ?\{([^{}]*)\} ?\{([^{}]*)\}|\\isempty ?\{([^{}]*)\}")

Commands = dict[str, Macro]


@cache
def common_commands() -> Commands:
    commands = _defined(_COMMON) | _conditionals()
    return commands | {
        r"\dd": _computed("o", _differential),
        r"\dv": _computed("s o m g", partial(_physics_derivative, _D)),
        r"\odv": _computed("s o m m", partial(_listed_derivative, _D)),
        r"\pdv": _computed("s o m g g", partial(_physics_derivative, _PARTIAL)),
        r"\fdv": _computed("s o m g", partial(_physics_derivative, r"\delta ")),
        r"\diffp": _computed("s o m m", partial(_listed_derivative, _PARTIAL)),
        r"\mqty": _computed("d() o d|| g", _matrix),
        r"\braket": _computed("s m g", _inner_product),
        r"\ketbra": _computed("s m g", _outer_product),
        r"\expval": _computed("s m g", _expectation),
        r"\num": _computed("o m", _number),
        r"\si": _computed("o m", lambda options, unit: rf"\text{{ {unit_symbols(unit or '')}}}"),
        r"\SI": _computed("o m m", _measure),
        r"\qty": _computed("d() o d|| g g", _quantity),
    }


@cache
def package_commands(package: str) -> Commands:
    """The commands whose names mean other things to those who do not load the package."""
    commands = _defined(_PACKAGES.get(package, ""))
    if package == "physics":
        commands[r"\eval"] = _computed("s g d(| d[|", _evaluated)
    elif package == "diffcoeff":
        commands[r"\diff"] = _computed("s o m m", partial(_listed_derivative, _D))
    elif package == "esdiff":
        commands[r"\diff"] = _computed("o m m", partial(_plain_derivative, _D))
        commands[r"\diffp"] = _computed("o m m", partial(_plain_derivative, _PARTIAL))
    elif package == "derivative":
        commands[r"\pdv"] = _computed("s o m m", partial(_listed_derivative, _PARTIAL))
    return commands


def _defined(definitions: str) -> Commands:
    cursor, commands = Cursor(tokenize(definitions)), Commands()
    while cursor.peek():
        for name, macro in read_definition(cursor.argument()[0].text, cursor, commands.get):
            assert macro
            commands[name] = macro
    return commands


def _computed(specification: str, template: Callable[..., str]) -> Macro:
    parameters = read_parameters(specification)
    assert parameters
    return Macro(template, parameters)


def _conditionals() -> Commands:
    """The tests by which a macro looks at its arguments."""
    tests: dict[str, Callable[[str | None], bool]] = {
        r"\IfNoValue": lambda text: text is None,
        r"\IfValue": lambda text: text is not None,
        r"\IfBoolean": lambda text: text is not None,
    }
    commands = {
        name + branches: _computed("m" * (1 + len(branches)), partial(_branch, test, branches))
        for name, test in tests.items()
        for branches in ("TF", "T", "F")
    }
    for name in (r"\ifblank", r"\ifstrempty"):
        commands[name] = _computed("mmm", partial(_branch, lambda text: not text, "TF"))
    commands[r"\ifthenelse"] = _computed("mmm", _if_then_else)
    return commands | _defined(
        r"\def\ifmmode#1\fi{\mathbranch#1\else\fi} \def\mathbranch#1\else#2\fi{#1}"
    )


def _branch(test: Callable[[str | None], bool], branches: str, text: str | None, *_: str) -> str:
    outcome = "T" if test(text) else "F"
    return f"#{branches.index(outcome) + 2}" if outcome in branches else ""


def _if_then_else(test: str | None, *_: str) -> str:
    if compared := _EMPTY_TEST.fullmatch(test or ""):
        return "#2" if (compared[1] or compared[3] or "") == (compared[2] or "") else "#3"
    return r"\noexpand\ifthenelse{#1}{#2}{#3}"


def _differential(option: str | None) -> str:
    if option is None:
        return _D
    return _D + ("^{#1}" if len(option) == 1 else "[#1]")


def _physics_derivative(
    d: str, star: str, order: str | None, first: str, second: str | None, third: str | None = None
) -> str:
    power = "" if order is None else "^{#2}"
    if second is None:
        return rf"\frac{{{d}{power}}}{{{d}#3{power}}}"
    if third is not None:
        return rf"\frac{{{d}^2 #3}}{{{d}#4\,{d}#5}}"
    return rf"\frac{{{d}{power} #3}}{{{d}#4{power}}}"


def _plain_derivative(d: str, order: str | None, *_: str) -> str:
    power = "" if order is None else "^{#1}"
    return rf"\frac{{{d}{power} #2}}{{{d}#3{power}}}"


def _listed_derivative(
    d: str, star: str | None, orders: str | None, function: str, variables: str | None
) -> str:
    r"""As in ``\diffp[2,1]{f}{x,y}``. A star sets the function after the operator."""
    names = [name.strip() for name in (variables or "").split(",")]
    given = [order.strip() for order in re.sub(r"ord(er)?=|[{}]", "", orders or "").split(",")]
    powers = [order or "1" for order in (*given, *[""] * len(names))[: len(names)]]
    total = str(sum(map(int, powers))) if all(map(_is_count, powers)) else "+".join(powers)
    typed = names if len(names) > 1 else ["#4"]
    below = r"\,".join(d + name + _power(n) for name, n in zip(typed, powers, strict=True))
    if star:
        return rf"\frac{{{d}{_power(total)}}}{{{below}}} #3"
    return rf"\frac{{{d}{_power(total)} #3}}{{{below}}}"


def _is_count(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,3}", text))


def _power(order: str) -> str:
    return "" if order == "1" else f"^{{{order}}}"


def _fenced(arguments: tuple[str | None, ...], fences: str, template: str) -> str:
    """The first argument that was given, in its own pair of the fences."""
    pairs = fences.split()
    for index, argument in enumerate(arguments):
        if argument is not None:
            opener, closer = pairs[2 * index : 2 * index + 2]
            return rf"\left{opener}{template.replace('#', f'#{index + 1}')}\right{closer}"
    return ""


def _quantity(*arguments: str | None) -> str:
    r"""Physics has ``\qty(x)`` for brackets, and siunitx ``\qty{3}{\metre}`` for a measure."""
    if arguments[4] is not None:
        return r"\SI{#4}{#5}"
    return _fenced(arguments[:4], r"( ) [ ] | | \{ \}", "#")


def _matrix(*arguments: str | None) -> str:
    return _fenced(arguments, "( ) [ ] | | . .", r"\begin{matrix}#\end{matrix}")


def _evaluated(star: str | None, *arguments: str | None) -> str:
    given = next((i for i, argument in enumerate(arguments) if argument is not None), 0)
    return rf"\left.#{given + 2}\right|"


def _inner_product(star: str | None, first: str | None, second: str | None) -> str:
    inside = "#2" if second is None else "#2|#3"
    return rf"\left\langle {inside}\right\rangle"


def _outer_product(star: str | None, first: str | None, second: str | None) -> str:
    return r"\ket{#2}\bra{#2}" if second is None else r"\ket{#2}\bra{#3}"


def _expectation(star: str | None, operator: str | None, state: str | None) -> str:
    inside = "#2" if state is None else "#3|#2|#3"
    return rf"\left\langle {inside}\right\rangle"


def _measure(options: str | None, number: str | None, unit: str | None) -> str:
    return rf"\num{{#2}}{UNIT}{{{unit_symbols(unit or '')}}}" if number else r"\si{#3}"


def _number(options: str | None, typed: str | None) -> str:
    """siunitx takes a comma for a decimal point, and passes over spaces."""
    factors = re.split(r"x|\\times", re.sub(r"\\,| |\{(?=[.,]\})|(?<=\{[.,])\}", "", typed or ""))
    if factors[1:]:
        return r"\times".join(rf"\num{{{factor}}}" for factor in factors)
    number = _SCIENTIFIC.fullmatch(factors[0])
    if number is None:
        return r"\noexpand\num{#2}"
    digits = number[1].replace(",", ".")
    if number[3] is None:
        return "#2" if digits == typed else digits
    power = f"10^{{{number[2]}{number[3]}}}"
    sign = digits[:1] if digits[:1] in ("+", "-") else ""
    digits = digits.removeprefix(sign)
    return sign + (rf"{{{digits}\times{power}}}" if digits else f"{{{power}}}")

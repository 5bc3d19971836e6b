"""Symbols that the DLMF defines once for a whole chapter, such as k' and K."""

from dataclasses import dataclass, replace

from boarding_sym.evaluation.functions.elliptic import JACOBI_NAMES
from boarding_sym.evaluation.functions.expressions import tree_of
from boarding_sym.evaluation.functions.theta import HALF_PERIODS
from boarding_sym.reading.applications import argument_list
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Unfamiliar
from boarding_sym.reading.names import base_name, full_name, power_of
from boarding_sym.reading.printer import to_latex
from boarding_sym.reading.special.evidence import count_present, has_sized_brackets, is_dlmf
from boarding_sym.tree import Node, number, subtract, symbol


@dataclass(frozen=True)
class ChapterSymbol:
    name: str
    value: str  # in the language of the table of functions
    company: str = ""  # one of these must occur in the formula
    is_sure: bool = True  # if not, the chapter has other uses for the letter


_LETTERS = HALF_PERIODS | {"tau": symbol(r"\tau")}
_ELLIPTIC = JACOBI_NAMES + "".join(f" arc{name}" for name in JACOBI_NAMES.split())
_LATTICE = r"\wp \sigma( \zeta("
_HALVES = {1: "w1", 2: "-w1 - w3", 3: "w3"}
_ROOTS = [f"weierstrass_p({half}, w1, w3)" for half in _HALVES.values()]
_NOME = "exp(-pi*complementary_k_modulus(k)/elliptic_k_modulus(k))"
_SYMBOLS = (
    ChapterSymbol("k'", "sqrt(1 - k**2)"),
    ChapterSymbol("K", "elliptic_k_modulus(k)", _ELLIPTIC),
    ChapterSymbol("K'", "complementary_k_modulus(k)"),
    ChapterSymbol("K", "elliptic_k_modulus(k)", "k", is_sure=False),
    ChapterSymbol("E", "elliptic_e_modulus(k)", "K", is_sure=False),
    ChapterSymbol("E'", "complementary_e_modulus(k)", "K"),
    ChapterSymbol("q", _NOME, _ELLIPTIC + " K", is_sure=False),
    ChapterSymbol("q", "exp(i*pi*tau)", r"\tau", is_sure=False),
    ChapterSymbol(r"\tau'", "-1/tau", r"\theta", is_sure=False),
    ChapterSymbol(r"\zeta", "2*z**(3/2)/3", r"\Ai \Bi", is_sure=False),
    ChapterSymbol(r"\zeta", "pi*z/(2*elliptic_k_modulus(k))", _ELLIPTIC, is_sure=False),
    ChapterSymbol(r"\omega_2", _HALVES[2], _LATTICE),
    *(ChapterSymbol(f"e_{j}", _ROOTS[j - 1], _LATTICE + r" \omega_1 g_2 g_3") for j in _HALVES),
    *(
        ChapterSymbol(
            rf"\eta_{j}", f"weierstrass_zeta({half}, w1, w3)", _LATTICE + r" \omega_1 \omega_2"
        )
        for j, half in _HALVES.items()
    ),
    ChapterSymbol("g_2", "2*({}**2 + {}**2 + {}**2)".format(*_ROOTS), r"\wp( e_1 \omega_1"),
    ChapterSymbol("g_3", "4*{}*{}*{}".format(*_ROOTS), r"\wp( e_1 \omega_1"),
)
_VARIABLES = ("z", "x", r"\rho", "r", "t")


def read_chapter_symbol(reader: Reader) -> Node | None:
    context, item, following = reader.context, reader.peek(), reader.peek(1)
    if not is_dlmf(context) or not (letter := full_name(item)):
        return None
    name = letter + "'" * item.primes
    is_applied = following.is_fence("()") and letter == r"\zeta" and has_sized_brackets(following)
    if is_applied or name in context.bound or name in context.notation.functions:
        return None
    for entry in _SYMBOLS:
        if entry.name != name or (entry.company and not count_present(context, entry.company)):
            continue
        if entry.is_sure and name in context.notation.variables:
            return None
        value = tree_of(entry.value).substitute(_LETTERS)
        if not (entry.is_sure or context.choose("local", True, name, to_latex(value))):
            return None
        reader.take()
        return reader.powered(
            reader.spanning(item.start, value),
            replace(item, sub=None, primes=0, sup=power_of(item)),
        )
    return None


def read_wronskian(reader: Reader) -> Node | None:
    head, fence = reader.peek(), reader.peek(1)
    if not (fence.is_fence(r"\{\}") and base_name(head) == r"\mathscr{W}") or head.scripted:
        return None
    functions = argument_list(reader, fence)
    shared = [name for name in _VARIABLES if all(name in f.letters for f in functions)]
    if len(functions) != 2 or not shared:
        raise Unfamiliar("the variable of this Wronskian is not known", head.start)
    reader.index += 2
    f, g = functions
    df, dg = (Node("derivative", (h, symbol(shared[0]), number(1))) for h in functions)
    value = subtract(Node("mul", (f, dg)), Node("mul", (df, g)))
    return reader.powered(reader.spanning(head.start, value), fence)

"""Names taken apart, and what their letters usually stand for."""

import re
from functools import lru_cache

from flint import fmpq

from boarding_sym.tree import Node

_WRAPPER = re.compile(r"\\(?!mathrm|operatorname|text)[a-z]+\{|\\Delta (?=.)")


def group(text: str) -> frozenset[str]:
    """Letters set apart by spaces. Greek ones need no backslash."""
    return frozenset(word if len(word) == 1 else "\\" + word for word in text.split())


INDICES = group("i j k l m n p q r s ell alpha beta mu nu")
SIZES = ("n", "N", "d", "m")
COORDINATES = group("x y z t r s theta tau")
_VARIABLES = COORDINATES | group("u v w k m n lambda phi omega")


@lru_cache(maxsize=4096)
def split_name(name: str) -> tuple[str, str, str]:
    r"""The stem with its accents, the subscript and whatever follows.

    >>> split_name(r"\hat{x}_{ij}^*")
    ('\\hat{x}', 'ij', '^*')
    """
    depth, cuts = 0, []
    for place, character in enumerate(name):
        depth += {"{": 1, "}": -1}.get(character, 0)
        if place and not depth and character in "_^'([":
            cuts.append(place)
    if not cuts:
        return name, "", ""
    if name[cuts[0]] != "_":
        return name[: cuts[0]], "", name[cuts[0] :]
    end = cuts[1] if cuts[1:] else len(name)
    subscript = name[cuts[0] + 1 : end]
    return name[: cuts[0]], subscript[1:-1] if subscript[:1] == "{" else subscript, name[end:]


@lru_cache(maxsize=4096)
def core(name: str) -> str:
    r"""The bare letter, without font, accent or script.

    >>> core(r"\hat{\mathbf{\beta}}_1")
    '\\beta'
    """
    stem, count = _WRAPPER.subn("", split_name(name)[0])
    stem = stem[:-count] if count and stem.endswith("}" * count) else stem
    return {r"\varepsilon": r"\epsilon", r"\varphi": r"\phi"}.get(stem, stem)


def is_capital(name: str) -> bool:
    return core(name).lstrip("\\")[:1].isupper()


def is_variable_letter(name: str) -> bool:
    """True for x or t, at which a hypothesis holds everywhere; false for a, T, x_0 or x^*."""
    is_unmarked = name in (core(name), rf"\mathbf{{{core(name)}}}", rf"\vec{{{core(name)}}}")
    return is_unmarked and core(name) in _VARIABLES


def is_marked(name: str) -> bool:
    """True for x_0, x^* or a letter with a hat, which name one point."""
    return "_" in name or "^" in name or name.startswith((r"\hat", r"\bar"))


def is_coincidence(*sides: Node) -> bool:
    """True for f(c) = c or f'(c) = g'(c): two bare values, which may agree at one point alone."""
    values = (side.args[0] if side.name == "primes" else side for side in sides)
    return all(
        each.op in ("symbol", "apply") and all(arg.op == "symbol" for arg in each.args)
        for each in values
    )


def gives_all_values(head: Node, body: Node) -> bool:
    """True for f(x) = 0 and f(a) = a^2. False for f(a) = 0, f(c) = c and f(x_0) = x_0^2."""
    names = [arg.name for arg in head.args]
    is_one_point = len(names) == 1 and (is_marked(names[0]) or is_coincidence(head, body))
    used = frozenset() if is_one_point else body.letters
    return is_array(head.name) or all(is_variable_letter(name) or name in used for name in names)


def is_word(name: str) -> bool:
    """Such as softmax or sn: a function that has a definition, though we do not know it."""
    return name.startswith((r"\mathrm", r"\operatorname", r"\text", r"\mathcal", r"\mathbb"))


def is_array(name: str) -> bool:
    return name.endswith("_")


def with_font(name: str, letter: str) -> str:
    """The stem of the name, with another letter in it."""
    before, _, after = split_name(name)[0].rpartition(core(name))
    return before + letter + after


def spellings(stem: str) -> tuple[str, ...]:
    """The names of a vector or matrix whose entries may be written with this stem."""
    letter = core(stem)
    if letter not in stem:
        return (stem,)
    letters = dict.fromkeys([letter, letter.upper() if len(letter) == 1 else letter])
    fonts = ("{}", r"\mathbf{{{}}}", r"\vec{{{}}}")
    return tuple(with_font(stem, font.format(each)) for each in letters for font in fonts)


def keyed(name: str, indices: tuple[object, ...]) -> str:
    """The name of one entry, member or value of something."""
    return f"{name}⟨{','.join(map(str, indices))}⟩" if indices else name


def unkeyed(key: str) -> str:
    return key.partition("⟨")[0]


def indices_in(key: str) -> list[fmpq]:
    """The indices that ``keyed`` put into a key."""
    return [fmpq(index) for index in key.partition("⟨")[2].rstrip("⟩").split(",") if index]


def shown(name: str) -> str:
    """An array as a finding names it."""
    return split_name(name)[0] if is_array(name) else name


def listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"

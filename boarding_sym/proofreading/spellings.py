"""Spellings that authors use in more than one sense, with the sense that the reader may miss."""

import re
from collections.abc import Iterator

_LETTER = r"(\\[a-zA-Z]+|[a-zA-Z])"
_SCRIPTS = r"([_^](\{[^{}]*\}|\\?\w+)){0,2}"
_BRACKETED_FRACTION = r"(\\left)?\( ?\\d?frac ?\{[^{}+]*\} ?\{\w\} ?(\\right)?\)"

_OF_A_LINK = (
    (r"\\\}[_^].*[_^]", "the braces may hold a sequence"),
    (r"^\[[^\]]*\] =", "the brackets may name a class or a dimension"),
    (r"\\(sin|cos|tan) ?\\(alpha|theta|(var)?phi|psi) [a-su-w]", "the angle may end sooner"),
    (r"[A-Z)] ?\^\{?T\b", "T may transpose a matrix"),
    (r"(?<![\\a-zA-Z])(?i:var|cov|corr?|prob|det|gcd|lcm)\b", "a word may name a function"),
    (rf"(?<![\\a-z])[A-Z]\}}?{_SCRIPTS} ?(\\left)?(\[|\\\{{)", "the capital may be an operator"),
    (
        rf"[a-zA-Z]{_SCRIPTS} ?\[ ?({_LETTER}|\d+)( ?[+-] ?({_LETTER}|\d))? ?\]",
        "the square brackets may hold an index",
    ),
    (
        r"\\\||\\[lr]?Vert|(\||\\vert) ?(\||\\vert)[^|]{1,20}(\||\\vert) ?(\||\\vert)",
        "the double bars may be a norm",
    ),
    (rf"(^|= ){_BRACKETED_FRACTION}( =|$)", "a fraction in brackets may be Jacobi's symbol"),
    (r"\[[a-z]\^[^\]=]{1,9}\]", "the brackets may take a coefficient"),
    (r"\\vec|\\hat ?\{?([ijknrxyze]\b|\\(theta|(var)?phi|rho))(?!\}?[_^])", "it may hold vectors"),
    (r"[a-zA-Z]\^\{?0\b(?![._])", "a superscript may be an index"),
    (r"\\(ln|log) ?(\\left)?\([^()]*\)\^", "the power may belong to the logarithm's argument"),
    (r"\+ c\b.*=.*\+ c$", "a constant of integration may absorb the difference"),
    (
        r"(?<![a-zA-Z])D(\^\d)? ?(\\left)?\(|\(D ?\\?[a-zA-Z]+\)|\}\{ ?D ?[a-z]",
        "D may differentiate",
    ),
    (r"[a-zA-Z]\^\{?\\circ", "the ring on a letter may be no degree sign"),
    (r"(^|[=+-] )0 [a-zA-Z]", "a line break may be missing after the 0"),
    (r"\\delta_\{[^}]{2}", "delta may not be Kronecker's"),
    (r"^(?=.*log(?! ?_))(?=.*\d\.\d)", "the logarithm may have another base"),
    (r"\\frac ?\{\\delta\} ?\{\\delta", "delta may differentiate"),
    (r"^(?=.*\) ?\+ ?([A-Z]) =).*\+ ?\1 ?\)", "the sums may be cosets"),
    (r"^[A-Z]\([a-z]{2}\) =", "the capital may be an operator"),
    (r"^\+", "it may carry on a sum"),
    (r"^\d+\^\{-1\} = \d+$", "the inverse may be that of a residue"),
    (r"^(?!.*\.\d*[2-9]).*(?<![\d.])[01]\.[01]*1[01]*1", "the digits may be binary"),
    (r"(^|implies )[a-zA-Z]\([+-]?\d+\) =.*implies", "a number in brackets may be an argument"),
    (r"\d ?[a-z]!", "the factorial may take the number before it too"),
    (r"\[ ?[A-Z][^\]]{0,6}\] ?(\^\S+)?_", "the brackets may give coordinates"),
    (r"\[ ?\[[^\[\]]*\] ?\]", "double brackets may round down"),
    (r"\d[^=+-]{0,4}\( ?[\d.]+ ?\\?% ?\)$", "the percentage may only repeat the result"),
    (r"\\(sin|cos|tan|sec|csc|cot) ?\\(theta|phi|alpha) ?\^", "the power may be the function's"),
    (r"^(?=.*1[01]*1)(?=.*[01]{3})[01 +=-]*$", "the digits may be binary"),
    (r"\\math(cal|scr|frak|bb)", "an ornate letter may be an operator"),
    (r"[a-z)] ?(\*|\\ast) ?[a-z(]|^\w ?(\*|\\ast) ?[a-z] =", "the star may be no product"),
)
_OF_A_CHAIN = (
    (r"\\sqrt ?\[\w\] ?\{-1\}", "the chain may list the values of a root"),
    (r"=.*\\equiv.*=", "the chain may join equations, and not expressions"),
    (r"[\w)] ?\\?% ?[\w(]", "the percent sign may take a remainder"),
)


def doubtful_spellings(link: str, whole_chain: str) -> Iterator[str]:
    for text, spellings in ((link, _OF_A_LINK), (whole_chain, _OF_A_CHAIN)):
        yield from (reason for pattern, reason in spellings if re.search(pattern, text))

"""Every piece of notation that can be read two ways, in the words shown to the user."""

from dataclasses import dataclass

_BRACKETS = "add brackets"
_BASE = "write the base"

# The reading for yes, the reading for no, and how to remove the doubt.
_WORDING = {
    "letter": (
        "{0} is the constant",
        "{0} is a variable",
        "declare '{0}: constant' or '{0}: variable'",
    ),
    "function": (
        "{0} is a function",
        "{0} multiplies the bracket after it",
        "declare '{0}: function' or '{0}: variable'",
    ),
    "standard": (
        "{0} is the standard function of that name",
        "{0} is the author's own name",
        "declare '{0}: standard', '{0}: function' or '{0}: variable'",
    ),
    "special": (
        "{0} is the special function of that name",
        "{0} is the author's own name",
        "declare '{0}: standard' or '{0}: function'",
    ),
    "meaning": ("{0} is meant", "{1} is meant", "name the notation, or define the function"),
    "local": ("{0} is {1}", "{0} is a variable", "define {0}"),
    "unknown": (
        "{0} is arbitrary",
        "{0} has a meaning on its page",
        "define it, or declare it a variable or a function",
    ),
    "branch": (
        "every function is on its principal branch",
        "another branch is meant",
        "write the principal branch, whose argument has a phase between -pi and pi",
    ),
    "bracket": (
        "({1}) is the argument of {0}",
        "{0} multiplies ({1})",
        r"write \cdot before a factor",
    ),
    "ellipsis": (
        "the terms around the dots follow {0}",
        "the terms follow another pattern",
        "write the general term",
    ),
    "base": (
        "the subscript is the base of a numeral",
        "the subscript makes a rising factorial",
        "write the number or the product out",
    ),
    "falling": (
        "(a)_n is a falling factorial",
        "(a)_n is a rising factorial",
        "write the product out",
    ),
    "label": ("{0}^{{(n)}} is a name", "{0}^{{(n)}} is a power", "drop the brackets of a power"),
    "conjugate": (
        "the mark on {0} conjugates it",
        "the mark on {0} makes a new name",
        r"assume {0} \in \mathbb{{C}}",
    ),
    "bernoulli": ("B_1 is 1/2", "B_1 is -1/2", "write B_n(1) or B_n(0)"),
    "range": (
        "{0} of a negative number is taken as in calculus texts",
        "{0} has its principal value",
        "assume a positive argument",
    ),
    "log": ("log has base {0}", "log is the natural logarithm", _BASE),
    "kronecker": ("the delta is Kronecker's", "the delta is a name", "declare it a variable"),
    "braces": ("{{x}} is the fractional part", "{{x}} is x", r"write x - \lfloor x \rfloor"),
    "unseen-braces": ("a{{b + c}} is a(b + c)", "a{{b + c}} is ab + c, as printed", _BRACKETS),
    "scientific": ("1e-3 is 0.001", "1e-3 is e - 3", r"write \times 10^{{-3}}"),
    "lg": ("lg has base 2", "lg has base 10", _BASE),
    "log-power": (
        "ln(a)^b is the logarithm of a power",
        "ln(a)^b is a power of the logarithm",
        _BRACKETS,
    ),
    "multiple-angle": ("sin(a)x is the sine of ax", "sin(a)x is x times the sine", _BRACKETS),
    "argument": ("sin a b is sin(ab)", "sin a b is (sin a) b", _BRACKETS),
    "argument-slash": ("sin a/b is sin(a/b)", "sin a/b is (sin a)/b", _BRACKETS),
    "slash": ("a/bc is a/(bc)", "a/bc is (a/b)c", _BRACKETS),
    "bars": ("the bars nest", "the bars do not nest", r"write \left| and \right|"),
    "bar": ("the bar covers the whole sum", "the bar covers the last term only", _BRACKETS),
    "evaluated": (
        "the bracket is evaluated in {0}",
        "the bracket is evaluated in {1}",
        "write {0} = in its subscript",
    ),
    "mixed": (
        "a whole number before a fraction is added to it",
        "a whole number before a fraction multiplies it",
        r"write + or \cdot",
    ),
    "exponent": ("x^12 is x^{{12}}", "x^12 is x^1 times 2", "add braces"),
    "operand": (
        "the operator covers the later terms too",
        "the operator covers one term",
        _BRACKETS,
    ),
    "last-number": (
        "the operator covers the number at the end",
        "the number at the end stands outside the operator",
        _BRACKETS,
    ),
    "partial": (
        "{0} is a partial derivative",
        "{0} is a name of its own",
        r"write \partial, or choose another letter",
    ),
    "derivative": ("d/dx covers one factor", "d/dx covers the whole product", _BRACKETS),
    "transpose": (
        "the superscript {0} transposes",
        "{0} is an exponent",
        r"write \top for a transpose",
    ),
    "prime": ("a prime transposes", "a prime does not transpose", r"write \top for a transpose"),
    "dagger": (
        "the dagger is the conjugate transpose",
        "the dagger is a pseudo-inverse or a label",
        "write ^H, or the inverse out",
    ),
    "overline": (
        "the long bar conjugates",
        "the long bar is a mean or a length",
        "assume a complex letter",
    ),
    "hessian": (
        r"\nabla^2 is the Hessian",
        r"\nabla^2 is the Laplacian",
        r"write \nabla \cdot \nabla",
    ),
    "inner": (
        "the angle brackets are an inner product",
        "the angle brackets list a vector",
        "write a matrix",
    ),
    "column": (
        "the column is a binomial coefficient",
        "the column is a vector",
        r"write \binom, or use square brackets",
    ),
    "entry": ("(a)_i is an entry", "(a)_i is a rising factorial", "write [a]_i for an entry"),
    "indices": ("{0} is a list of indices", "{0} is one index", r"write a comma or \cdot"),
    "upper-index": (
        "the superscript of {0} is an index",
        "the superscript of {0} is a power",
        "write an index in brackets",
    ),
    "square-index": (
        "{0}[n] is an entry",
        "{0} multiplies the square bracket",
        r"write a subscript or \cdot",
    ),
    "pair": (
        "the sum runs over {0} too",
        "{0} is fixed in the sum",
        "write one sum for each index",
    ),
    "whole-range": (
        "{0} runs through whole numbers",
        "{0} runs through real numbers",
        r"write {0} \in \mathbb{{Z}} or {0} \in \mathbb{{R}} in the range",
    ),
    "first-index": ("the index starts at 1", "the index starts at 0", "write the lower limit"),
    "differential": (
        "d makes a differential",
        "d is a variable",
        r"write \mathrm{{d}}, or declare 'd: variable'",
    ),
    "expectation": ("E is an expectation", "E is the author's own name", r"write \mathbb{{E}}"),
    "moment": ("E(X)^2 is the mean of the square", "E(X)^2 is the square of the mean", _BRACKETS),
    "derivative-sum": ("d/dx covers the whole sum", "d/dx covers one term", _BRACKETS),
}


@dataclass(frozen=True)
class Doubt:
    key: str  # the kind and its names, joined by colons
    answer: bool
    chosen: str
    other: str
    advice: str

    @property
    def kind(self) -> str:
        return self.key.partition(":")[0]

    @property
    def name(self) -> str:
        return self.key.partition(":")[2]


def describe(key: str, kind: str, answer: bool, names: tuple[str, ...]) -> Doubt:
    yes, no, advice = (text.format(*names) for text in _WORDING[kind])
    return Doubt(key, answer, yes if answer else no, no if answer else yes, advice)

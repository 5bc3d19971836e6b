r"""What ``\newcommand`` and its kin define, and what one call of such a macro turns into."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from boarding_sym.documents.tokens import Cursor, TexToken, spell, tokenize

MAX_EXPANDED_TOKENS = 50_000
NO_VALUE = r"\NoValue"  # stands for an optional argument or a star that was left out

_NEW_COMMANDS = {r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand"}
_DEFS = {r"\def", r"\gdef", r"\edef", r"\xdef"}
_VERBS = ("New", "Renew", "Declare", "Provide")
_DOCUMENT_COMMANDS = {rf"\{verb}DocumentCommand" for verb in _VERBS}
_DOCUMENT_ENVIRONMENTS = {rf"\{verb}DocumentEnvironment" for verb in _VERBS}
_ENVIRONMENTS = {r"\newenvironment", r"\renewenvironment", r"\NewEnviron", r"\RenewEnviron"}
DEFINERS = {
    *_NEW_COMMANDS, *_DEFS, *_DOCUMENT_COMMANDS, *_DOCUMENT_ENVIRONMENTS, *_ENVIRONMENTS,
    r"\let", r"\DeclareMathOperator", r"\DeclarePairedDelimiter", r"\DeclarePairedDelimiterX",
}  # fmt: skip

# Inside a definition, \begin{align} may be spelled \align.
_BARE_ENVIRONMENT = re.compile(r"\\(end)?(equation|align|aligned|eqnarray|gather|multline|split)")


class Parameter(NamedTuple):
    """With an ``opener`` it is optional. With a ``closer`` alone, it runs up to those tokens."""

    opener: str = ""
    closer: tuple[str, ...] = ()
    default: tuple[str, ...] = (NO_VALUE,)


@dataclass(frozen=True)
class Macro:
    """A ``body`` that is a function gets the text of each argument, and returns the template."""

    body: tuple[str, ...] | Callable[..., str]
    parameters: tuple[Parameter, ...] = ()

    def call(self, name: TexToken, cursor: Cursor) -> list[TexToken]:
        arguments = [_read_argument(parameter, name, cursor) for parameter in self.parameters]
        body = self.body
        if callable(body):
            typed = (spell(argument).strip() for argument in arguments)
            body = texts(tokenize(body(*(None if text == NO_VALUE else text for text in typed))))
        whole = TexToken(name.text, name.start, cursor.end)
        replacement: list[TexToken] = []
        for text in body:
            if len(text) == 2 and text[0] == "#" and int(text[1]) <= len(arguments):
                replacement += arguments[int(text[1]) - 1]
            else:
                replacement.append(whole.becomes(text))
            if len(replacement) > MAX_EXPANDED_TOKENS:
                break
        return replacement


def texts(tokens: Sequence[TexToken]) -> tuple[str, ...]:
    return tuple(token.text for token in tokens)


def _read_argument(parameter: Parameter, name: TexToken, cursor: Cursor) -> list[TexToken]:
    opener, closer, default = parameter
    if not opener:
        return cursor.until(*closer) if closer else cursor.argument()
    if not cursor.accept(opener):
        return [name.becomes(text) for text in default]
    return cursor.until(*closer, nests=opener) if closer else [name.becomes(opener)]


def read_parameters(specification: str) -> tuple[Parameter, ...] | None:
    """Parameters in the notation of xparse, such as ``s O{1} m``; None for the rarer kinds."""
    cursor, parameters = Cursor(tokenize(re.sub("[+!]", "", specification))), []
    while cursor.peek():
        kind = spell(cursor.argument())
        if kind in ("d", "D", "r", "R"):
            opener, closer = spell(cursor.argument()), texts(cursor.argument())
        elif kind in ("s", "t"):
            opener, closer = "*" if kind == "s" else spell(cursor.argument()), ()
        elif kind in ("m", "o", "O", "g", "G"):
            opener, closer = {"m": ("", ()), "o": ("[", ("]",)), "g": ("{", ("}",))}[kind.lower()]
        else:
            return None
        default = texts(cursor.argument()) if kind.isupper() else (NO_VALUE,)
        parameters.append(Parameter(opener, closer, default))
    return tuple(parameters)


def read_definition(
    definer: str, cursor: Cursor, known: Callable[[str], Macro | None]
) -> Iterator[tuple[str, Macro | None]]:
    """The names that a definition binds, each with None if its meaning cannot be followed."""
    cursor.accept("*")
    name = spell(cursor.argument()).strip()
    is_internal = cursor.peek(past=()) == "@"
    if definer in _ENVIRONMENTS or definer in _DOCUMENT_ENVIRONMENTS:
        yield from _read_environment(definer, name, cursor)
    elif definer == r"\let":
        cursor.accept("=")
        original = spell(cursor.argument())
        # A saved copy of a built-in command must not follow that command's later redefinition.
        if not is_internal:
            yield name, known(original) or Macro((r"\noexpand", original or " "))
    else:
        macro = _read_command(definer, cursor)
        if not is_internal:
            yield name, macro


def _read_command(definer: str, cursor: Cursor) -> Macro | None:
    if definer == r"\DeclareMathOperator":
        return Macro((r"\operatorname", "{", *texts(cursor.argument()), "}"))
    if definer.startswith(r"\DeclarePairedDelimiter"):
        return _read_paired_delimiter(definer, cursor)
    if definer in _DEFS:
        parameters = _read_pattern(cursor)
    elif definer in _DOCUMENT_COMMANDS:
        parameters = read_parameters(spell(cursor.argument()))
    else:
        parameters = _read_count(cursor)
    body = texts(cursor.argument())
    return None if parameters is None else Macro(body, parameters)


def _read_count(cursor: Cursor) -> tuple[Parameter, ...] | None:
    count, default = spell(cursor.option() or []).strip() or "0", cursor.option()
    if count not in set("0123456789"):
        return None
    optional = () if default is None else (Parameter("[", ("]",), texts(default)),)
    return (*optional, *[Parameter()] * (int(count) - len(optional)))


def _read_pattern(cursor: Cursor) -> tuple[Parameter, ...] | None:
    r"""The parameters of a ``\def``, such as ``#1#2``, ``#1\eal`` or ``(#1,#2)``."""
    parts: list[list[str]] = [[]]
    while cursor.peek() not in ("{", ""):
        text = spell(cursor.argument())
        if text == f"#{len(parts)}":
            parts.append([])
        else:
            parts[-1].append(text)
    lead, *parameters = (Parameter(closer=tuple(part)) for part in parts)
    if not lead.closer:
        return tuple(parameters)
    if len(lead.closer) == len(parameters) == 1 and parameters[0].closer:
        return (parameters[0]._replace(opener=lead.closer[0]),)
    return None


def _read_paired_delimiter(definer: str, cursor: Cursor) -> Macro | None:
    inner = _read_count(cursor) if definer.endswith("X") else (Parameter(),)
    opener, closer = texts(cursor.argument()), texts(cursor.argument())
    body = texts(cursor.argument()) if definer.endswith("X") else ("#1",)
    # The star and the size come first, and are not used.
    body = tuple(f"#{int(t[1]) + 2}" if re.fullmatch("#[1-7]", t) else t for t in body)
    parameters = (Parameter("*"), Parameter("[", ("]",)), *(inner or ()))
    return Macro((r"\left", *opener, *body, r"\right", *closer), parameters)


def _read_environment(definer: str, name: str, cursor: Cursor) -> Iterator[tuple[str, Macro]]:
    begin, end = rf"\begin{{{name}}}", rf"\end{{{name}}}"
    takes_body = definer.endswith("Environ")
    if definer in _DOCUMENT_ENVIRONMENTS:
        specification = spell(cursor.argument()).strip()
        takes_body = specification.endswith("b")
        parameters = read_parameters(specification.removesuffix("b"))
    else:
        parameters = _read_count(cursor)
    before = _with_environments(cursor.argument())
    after = () if definer.endswith("Environ") else _with_environments(cursor.argument())
    if parameters is not None and takes_body:
        before = tuple(f"#{len(parameters) + 1}" if t == r"\BODY" else t for t in before)
        yield begin, Macro(before + after, (*parameters, Parameter(closer=(end,))))
    elif parameters is not None:
        yield begin, Macro(before, parameters)
        yield end, Macro(after)


def _with_environments(tokens: Sequence[TexToken]) -> tuple[str, ...]:
    return tuple(
        rf"\{bare[1] or 'begin'}{{{bare[2]}}}" if (bare := _BARE_ENVIRONMENT.fullmatch(t)) else t
        for t in texts(tokens)
    )

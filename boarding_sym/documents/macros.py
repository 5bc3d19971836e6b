"""The author's macros: recording their definitions, and expanding them within bounds."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from boarding_sym.documents.tokens import Cursor, TexToken, spell, tokenize
from boarding_sym.errors import InputError

MAX_EXPANDED_TOKENS = 50_000

_NEW_COMMANDS = {r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand"}
_DEFS = {r"\def", r"\gdef", r"\edef", r"\xdef"}
_DOCUMENT_COMMANDS = {r"\NewDocumentCommand", r"\RenewDocumentCommand", r"\DeclareDocumentCommand"}
DEFINERS = {
    *_NEW_COMMANDS, *_DEFS, *_DOCUMENT_COMMANDS,
    r"\let", r"\DeclareMathOperator", r"\DeclarePairedDelimiter",
}  # fmt: skip

# Authors redefine these for their looks alone.
_KEPT = {
    r"\frac", r"\sqrt", r"\left", r"\right", r"\int", r"\sum", r"\prod", r"\lim", r"\label",
    r"\tag", r"\text", r"\intertext", r"\le", r"\leq", r"\ge", r"\geq", r"\iff", r"\implies",
    r"\boxed", r"\cdot", r"\[", r"\]", r"\(", r"\)", "\\\\",
}  # fmt: skip

# What common packages provide. The author's own definition comes first.
_PACKAGES = r"""
\def\ds{\displaystyle} \def\d{\mathrm{d}} \def\dd{\mathrm{d}} \def\dif{\mathrm{d}}
\def\lt{<} \def\gt{>}
\DeclarePairedDelimiter\abs{|}{|} \def\nicefrac{\frac} \def\sfrac{\frac}
"""


@dataclass(frozen=True)
class Macro:
    body: tuple[str, ...]
    arity: int = 0
    default: tuple[str, ...] | None = None  # of an optional first argument
    sized: bool = False  # takes a star or a size before its argument


class Macros:
    def __init__(self, known: "Macros | None" = None) -> None:
        self._table: dict[str, Macro] = dict(known._table) if known else {}
        if known is None:
            self.expand(tokenize(_PACKAGES))

    def get(self, name: str) -> Macro | None:
        return self._table.get(name)

    def define(self, definer: str, cursor: Cursor) -> None:
        """Record the definition that follows a command such as ``\\newcommand``."""
        cursor.accept("*")
        name = spell(cursor.argument()).strip()
        macro = self._read_definition(definer, cursor)
        if name in _KEPT or not name.startswith("\\"):
            return
        if macro is None:
            self._table.pop(name, None)
        elif definer != r"\providecommand" or name not in self._table:
            self._table[name] = macro

    def _read_definition(self, definer: str, cursor: Cursor) -> Macro | None:
        if definer in _NEW_COMMANDS:
            count, default = spell(cursor.option() or []).strip() or "0", cursor.option()
            body = _texts(cursor.argument())
            optional = None if default is None else _texts(default)
            return Macro(body, int(count), optional) if count in set("0123456789") else None
        if definer in _DEFS:
            parameters: list[str] = []
            while cursor.peek() not in ("{", ""):
                parameters += _texts(cursor.argument())
            body = _texts(cursor.argument())
            plain = parameters == [f"#{i + 1}" for i in range(len(parameters))]
            return Macro(body, len(parameters)) if plain else None
        if definer in _DOCUMENT_COMMANDS:
            kinds, body = spell(cursor.argument()).replace(" ", ""), _texts(cursor.argument())
            return Macro(body, len(kinds)) if set(kinds) <= {"m"} else None
        if definer == r"\let":
            cursor.accept("=")
            original = spell(cursor.argument())
            # A saved copy of a built-in command must not follow that command's later redefinition.
            return self._table.get(original) or Macro((r"\noexpand", original or " "))
        if definer == r"\DeclareMathOperator":
            return Macro((r"\operatorname", "{", *_texts(cursor.argument()), "}"))
        opener, closer = _texts(cursor.argument()), _texts(cursor.argument())
        return Macro((r"\left", *opener, "#1", r"\right", *closer), 1, sized=True)

    def expand(self, tokens: Sequence[TexToken]) -> list[TexToken]:
        """Expand every macro, and take in any definition among the tokens."""
        cursor, expanded = Cursor(tokens), []
        calls: Counter[str] = Counter()
        budget = MAX_EXPANDED_TOKENS
        while cursor:
            token = cursor.take()
            if token.text in DEFINERS:
                self.define(token.text, cursor)
            elif token.text == r"\noexpand":
                expanded += cursor.argument()
            elif macro := self._table.get(token.text):
                replacement = _call(macro, token, cursor)
                calls[token.text] += 1
                budget -= len(replacement) + 10
                if budget < 0:
                    name = calls.most_common(1)[0][0]
                    raise InputError(f"the macro {name} is recursive, or expands without bound")
                cursor.put_back(replacement)
            else:
                expanded.append(token)
        return expanded


def _texts(tokens: Sequence[TexToken]) -> tuple[str, ...]:
    return tuple(token.text for token in tokens)


def _call(macro: Macro, name: TexToken, cursor: Cursor) -> list[TexToken]:
    arguments: list[list[TexToken]] = []
    if macro.sized and not cursor.accept("*"):
        cursor.option()
    if macro.default is not None:
        given = cursor.option()
        arguments.append([name.becomes(t) for t in macro.default] if given is None else given)
    while len(arguments) < macro.arity:
        arguments.append(cursor.argument())
    call = TexToken(name.text, name.start, cursor.end)
    replacement: list[TexToken] = []
    for text in macro.body:
        if len(text) == 2 and text[0] == "#" and int(text[1]) <= len(arguments):
            replacement += arguments[int(text[1]) - 1]
        else:
            replacement.append(call.becomes(text))
        if len(replacement) > MAX_EXPANDED_TOKENS:
            break
    return replacement

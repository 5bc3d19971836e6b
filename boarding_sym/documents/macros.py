"""The macros in force, and their expansion within bounds."""

import re
from collections import Counter
from collections.abc import Sequence

from boarding_sym.documents.definitions import (
    DEFINERS,
    MAX_EXPANDED_TOKENS,
    Macro,
    read_definition,
)
from boarding_sym.documents.packages import common_commands, package_commands
from boarding_sym.documents.tokens import Cursor, TexToken, tokenize
from boarding_sym.errors import InputError

# Authors redefine these for their looks alone.
_KEPT = re.compile(
    r"\\(?:[dt]?frac|sqrt|left|right|int|sum|prod|lim|label|tag|text|intertext|[lg]eq?|iff|implies"
    r"|boxed|cdot|eqref|ref|input|include|item|(?:sub)*section|chapter|[\[\]()\\]"
    r"|tiny|scriptsize|footnotesize|small|normalsize|[lL]arge|LARGE|[hH]uge"
    r"|(?:begin|end)\{(?:.?matrix|cases|array|equation|align|eqnarray|gather|multline)\*?\})"
)
# These take their arguments before a macro among them is expanded, as in \frac\a\b.
_ARGUMENT_COUNTS = {
    **dict.fromkeys(r"\frac \dfrac \tfrac \binom".split(), 2),
    **dict.fromkeys(r"\sqrt \hat \widehat \bar \overline \tilde \widetilde \vec \dot".split(), 1),
    **dict.fromkeys(r"\ddot \mathbf \boldsymbol \bm".split(), 1),
}


class Macros:
    """The author's own definitions come first, and then those of packages."""

    def __init__(self, known: "Macros | None" = None) -> None:
        self._own: dict[str, Macro | None] = dict(known._own) if known else {}
        self._packaged: dict[str, Macro] = known._packaged if known else common_commands()
        self._samples: dict[str, tuple[TexToken, ...]] = {}

    def get(self, name: str) -> Macro | None:
        return self._own[name] if name in self._own else self._packaged.get(name)

    def is_own(self, name: str) -> bool:
        return self._own.get(name) is not None

    def use_package(self, name: str) -> None:
        self._packaged = self._packaged | package_commands(name)

    def define(self, definer: str, cursor: Cursor) -> None:
        """Record the definition that follows a command such as ``\\newcommand``."""
        for name, macro in read_definition(definer, cursor, self.get):
            if not name.startswith("\\") or _KEPT.fullmatch(name) or _uses_internals(macro):
                continue
            if name not in self._own or "provide" not in definer.lower():
                self._own[name] = macro
                self._samples.clear()

    def sample(self, name: str) -> tuple[TexToken, ...]:
        """What a call of the author's macro expands to, with ``#1`` for each argument."""
        macro = self._own.get(name)
        if macro is None:
            return ()
        if name not in self._samples:
            required = (each for each in macro.parameters if not each.opener)
            call = name + "".join("{#1}" + " ".join(each.closer) for each in required)
            try:
                sample = self.expand(tokenize(call), defines=False, budget=2000)
            except InputError:
                sample = []
            self._samples[name] = tuple(token for token in sample if token.text != " ")
        return self._samples[name]

    def expand(
        self, tokens: Sequence[TexToken], defines: bool = True, budget: int = MAX_EXPANDED_TOKENS
    ) -> list[TexToken]:
        """Expand every macro, and take in any definition among the tokens."""
        cursor, expanded = Cursor(tokens), list[TexToken]()
        calls: Counter[str] = Counter()
        awaited = [0]  # for each open group, the arguments that a command in it has yet to take
        while cursor:
            token = cursor.take()
            text = token.text
            if text[0] == "\\" and text in DEFINERS:
                (self if defines else Macros()).define(text, cursor)
            elif text[0] == "\\" and (macro := self.get(text)):
                if awaited[-1] and not macro.parameters:
                    cursor.put_back([token.becomes("{"), token, token.becomes("}")])
                    continue
                replacement = macro.call(token, cursor)
                calls[text] += 1
                budget -= len(replacement) + 10
                if budget < 0:
                    name = calls.most_common(1)[0][0]
                    raise InputError(f"the macro {name} is recursive, or expands without bound")
                cursor.put_back(replacement)
            else:
                expanded += cursor.argument() if text == r"\noexpand" else [token]
                _count_argument(text, awaited)
        return expanded


def _count_argument(text: str, awaited: list[int]) -> None:
    if text == "}" and len(awaited) > 1:
        awaited.pop()
    elif text != " ":
        awaited[-1] = _ARGUMENT_COUNTS.get(text, max(0, awaited[-1] - 1))
    if text == "{":
        awaited.append(0)


def _uses_internals(macro: Macro | None) -> bool:
    r"""A definition by ``\@ifstar`` or the like adjusts a command, which keeps its meaning."""
    if macro is None or callable(macro.body):
        return False
    return bool(re.search(r"\\[a-zA-Z]*@[a-zA-Z]", "".join(macro.body)))

"""Remove what only changes a formula's looks, and join what several tokens spell."""

import re
from collections.abc import Sequence
from itertools import islice

from boarding_sym.documents.references import REFERENCE_COMMAND, cited, label_name, marker
from boarding_sym.documents.tokens import Cursor, TexToken, spell
from boarding_sym.documents.units import with_units_settled

# Stands for a relation with a question mark or the like over it.
DOUBTFUL = r"\questeq"
# A row's name travels with the tokens, as this prefix and the name.
LABEL = r"\label "

_DROPPED = {
    r"\nonumber", r"\notag", r"\displaystyle", r"\textstyle", r"\scriptstyle", r"\qedhere",
    r"\qed", r"\allowbreak", r"\mathstrut", r"\strut", r"\relax", r"\protect",
    r"\xspace", r"\limits", r"\nolimits", r"\small", r"\footnotesize", r"\large", r"\Large",
    r"\normalsize", r"\nobreak", r"\hfill", r"\checkmark", r"\blacksquare", r"\MoveEqLeft",
    r"\tiny", r"\scriptsize", r"\LARGE", r"\huge", r"\Huge", r"\scriptscriptstyle", r"\hfil",
    r"\hss", r"\centering", r"\noindent", r"\smallskip", r"\medskip", r"\bigskip", r"\break",
    r"\negthinspace", r"\negmedspace", r"\negthickspace", r"\displaylimits", r"\normalfont",
    r"\ignorespaces", r"\ignorespacesafterend", r"\unskip", r"\leavevmode", r"\begingroup",
    r"\endgroup", r"\allowdisplaybreaks", r"\IEEEnonumber", r"\IEEEyesnumber", r"\numberthis",
    r"\IEEEyessubnumber", r"\footnotemark", r"\bigstrut", r"\hline", r"\expandafter", r"\par",
    r"\!", r"\*", r"\/", r"\-", "\u200b", "\ufeff", "\xad", "\u2061", "\u2062",
}  # fmt: skip
# With the number of their arguments.
_DROPPED_WITH_ARGUMENTS = {
    r"\phantom": 1, r"\hphantom": 1, r"\vphantom": 1, r"\vspace": 1, r"\color": 1, r"\index": 1,
    r"\footnote": 1, r"\noalign": 1, r"\mspace": 1, r"\rule": 2, r"\Rule": 3, r"\cline": 1,
    r"\setlength": 2, r"\addtocounter": 2, r"\setcounter": 2, r"\stepcounter": 1, r"\require": 1,
    r"\refstepcounter": 1, r"\tikzmark": 1, r"\marginpar": 1, r"\marginnote": 1, r"\todo": 1,
    r"\raisetag": 1,
}  # fmt: skip
# These take a length without braces.
_SKIPS = {r"\hspace", r"\hskip", r"\kern", r"\mkern", r"\mskip"}
_DROPPED_WITH_LENGTH = {r"\vskip", r"\raise", r"\lower", r"\arraycolsep", r"\jot", r"\openup"}
_DROPPED_WITH_OPTION = {r"\displaybreak", r"\pagebreak", r"\nopagebreak", r"\linebreak"}
_WRAPPERS = {
    r"\boxed", r"\Aboxed", r"\ensuremath", r"\smash", r"\cancel", r"\bcancel", r"\xcancel",
    r"\mathclap", r"\mathllap", r"\mathrlap", r"\lefteqn", r"\shoveleft", r"\shoveright",
    r"\mathrel", r"\mathbin", r"\mathop", r"\mathord", r"\mathopen", r"\mathclose", r"\mathinner",
    r"\hyperref", r"\bbox", r"\clap", r"\smashoperator", r"\mathmakebox", r"\cramped",
    r"\mathlarger", r"\mathsmaller", r"\answer",
}  # fmt: skip
_WRAPPERS_AFTER_ARGUMENT = {
    r"\textcolor", r"\mathcolor", r"\cancelto", r"\hyperlink", r"\hypertarget", r"\href",
    r"\class", r"\cssId", r"\style", r"\htmlClass", r"\htmlId",
}  # fmt: skip
# These hold text, which is often one formula. With the number of arguments before it.
_BOXES = {
    r"\mbox": 0, r"\hbox": 0, r"\text": 0, r"\fbox": 0, r"\framebox": 0, r"\makebox": 0,
    r"\colorbox": 1, r"\fcolorbox": 2, r"\scalebox": 1, r"\raisebox": 1, r"\resizebox": 2,
    r"\parbox": 1,
}  # fmt: skip
_ONE_FORMULA = re.compile(r"[ {]*(?:\\[a-z]+ ?)?\$[^$]+\$[ }]*")
_SIZE = re.compile(r"\\[bB]igg?[lmr]?")
_BRACES = {r"\underbrace": "_", r"\overbrace": "^", r"\underbracket": "_", r"\overbracket": "^"}
_STACKS = {r"\stackrel", r"\overset", r"\underset"}
_EXTENSIBLE = {
    r"\xrightarrow": r"\to", r"\xleftarrow": r"\gets", r"\xRightarrow": r"\implies",
    r"\xLeftrightarrow": r"\iff", r"\xlongequal": "=",
}  # fmt: skip
_STACKABLE = re.compile(
    r"[=<>]|\\(?:[lg]eq?(?:slant)?|approx|sim|simeq|propto|equiv|iff|implies|to|gets|\w+arrow)"
)
_REMARK = re.compile(r"\[\[ref:.*\]\](?!\W*(?:'|\\prime))|[a-z]{2} ")
_LENGTH = re.compile(r"[-+ ]*[\d.]+ *(?:pt|em|ex|in|cm|mm|mu)")
_RULE_SIZES = re.compile(rf"(?: *(?:width|height|depth){_LENGTH.pattern})+")
_POINTS = {"em": 10, "ex": 4.3, "in": 72, "cm": 28, "mm": 2.8, "mu": 0.55}
_PAIRS = {(":", "="): ":=", ("=", ":"): "=:", ("<", "="): r"\le", (">", "="): r"\ge"}
_THOUSANDS = re.compile(r"(?<![\d.,_^(\[])[1-9]\d{0,2}(?:(?:,|\{,\}|\\,)\d{3})+(?![\d)\]]|,\d)")


def undecorate(tokens: Sequence[TexToken]) -> list[TexToken]:
    return _without_thousands_marks(_without_split_delimiters(without_looks(tokens)))


def without_looks(tokens: Sequence[TexToken]) -> list[TexToken]:
    cursor, kept = Cursor(with_units_settled(tokens)), list[TexToken]()
    while cursor:
        token = cursor.take()
        if token.text[0] == "\\" or token.text in _DROPPED:
            _read_command(token, cursor, kept)
        elif token.text == "{" and cursor.peek() == r"\color":
            cursor.put_back([token])
            _unwrap(token, cursor.argument(), cursor, kept, is_group=True)
        elif token.text == "{" and cursor.peek() == "}" and _last(kept) in ("", "&", "=", "\\\\"):
            cursor.accept("}")
        elif token.text == "{" and _last(kept) not in ("^", "_") and _is_braced_sign(cursor):
            kept.append(cursor.until("}")[0])
        elif kept and (joined := _PAIRS.get((kept[-1].text, token.text))):
            kept[-1] = TexToken(joined, kept[-1].start, token.end, typed=False)
        else:
            kept.append(token.becomes("\\ ") if token.text == "~" else token)
    return kept


def _is_braced_sign(cursor: Cursor) -> bool:
    """As in ``a{=}b``, where the braces only take the space away."""
    return [token.text for token in islice(cursor.ahead(), 2)] == ["=", "}"]


def _last(tokens: list[TexToken]) -> str:
    return next((token.text for token in reversed(tokens) if token.text != " "), "")


def _read_command(token: TexToken, cursor: Cursor, kept: list[TexToken]) -> None:
    name = token.text
    if name in (r"\label", r"\tag"):
        cursor.accept("*")
        _read_label(token, spell(undecorate(cursor.argument())), kept)
    elif REFERENCE_COMMAND.fullmatch(name):
        cursor.accept("*")
        _read_reference(token, cursor, kept)
    elif name in (r"\eqno", r"\leqno"):
        _read_label(token, spell(cursor.until("\\\\")), kept)
    elif name in _DROPPED_WITH_ARGUMENTS:
        cursor.accept("*")
        cursor.option()
        for _ in range(_DROPPED_WITH_ARGUMENTS[name]):
            cursor.argument()
    elif name in _DROPPED_WITH_LENGTH:
        cursor.accept("=")
        _skip_length(cursor)
    elif _SIZE.fullmatch(name) and cursor.peek() == "{":
        kept += [token, *(each for each in cursor.argument() if each.text != " ")]
    elif name == r"\vrule":
        _skip_rule(cursor)
    elif name in _BOXES:
        _read_box(token, cursor, kept)
    elif name in _DROPPED_WITH_OPTION:
        cursor.option()
    elif name in _SKIPS:
        kept.append(token.becomes(r"\quad" if _skip_length(cursor) else " "))
    elif name in _WRAPPERS or name in _WRAPPERS_AFTER_ARGUMENT or name in _BRACES:
        if name in _WRAPPERS_AFTER_ARGUMENT:
            cursor.argument()
        cursor.option()
        inside = cursor.argument()
        if name in _BRACES and cursor.accept(_BRACES[name]):
            cursor.argument()
        _unwrap(token, inside, cursor, kept)
    elif name in _STACKS or name in _EXTENSIBLE:
        _read_stack(token, cursor, kept)
    elif name == r"\ifnum" and cursor.peek() == r"\currentgrouptype":
        cursor.until(r"\fi")  # asks only whether a delimiter may grow
    elif name == r"\not" and cursor:
        negated = spell(cursor.argument())
        kept.append(token.becomes(r"\ne" if negated == "=" else r"\nsim"))
    elif name in ("\\\\", r"\cr", r"\newline"):
        _skip_row_spacing(cursor)
        kept.append(token._replace(text="\\\\"))
    elif name not in _DROPPED:
        kept.append(token)


def _read_label(command: TexToken, name: str, kept: list[TexToken]) -> None:
    r"""A tag names its row, unless it is a remark such as ``\tag{by \eqref{a}}``."""
    if command.text == r"\tag" and _REMARK.search(name) and (labels := cited(name)):
        kept.append(command.becomes(marker(",".join(labels))))
    else:
        kept.append(command.becomes(LABEL + label_name(name)))


def _read_reference(command: TexToken, cursor: Cursor, kept: list[TexToken]) -> None:
    markers = marker(spell(cursor.argument()))
    if kept and kept[-1].text == "(" and cursor.accept(")"):
        kept.pop()
    if markers:
        kept.append(TexToken(markers, command.start, cursor.end, typed=False))


def _unwrap(
    wrapper: TexToken,
    inside: list[TexToken],
    cursor: Cursor,
    kept: list[TexToken],
    is_group: bool = False,
) -> None:
    """The content reads as it is typeset, so it keeps its braces only as an argument."""
    last = _last(kept)
    is_argument = last in ("^", "_") or (is_group and (last == "}" or last.startswith("\\")))
    if is_argument and last != "\\\\":
        kept.append(wrapper.becomes("{"))
        inside = [*inside, TexToken("}", cursor.end - 1, cursor.end, typed=False)]
    cursor.put_back(inside)


def _read_box(box: TexToken, cursor: Cursor, kept: list[TexToken]) -> None:
    """A box around one formula is that formula, and any other is text."""
    for _ in range(_BOXES[box.text]):
        cursor.argument()
    while box.text.endswith("box") and cursor.option() is not None:
        pass
    opener = next((token for token in cursor.ahead() if token.text != " "), box)
    inside = cursor.argument()
    closer = TexToken("}", cursor.end - 1, cursor.end)
    dollars = [index for index, token in enumerate(inside) if token.text == "$"]
    if len(dollars) == 2 and _ONE_FORMULA.fullmatch(spell(inside)):
        formula = inside[dollars[0] + 1 : dollars[1]]
        if any(token.text == r"\boldmath" for token in inside):
            formula = [token for token in formula if token.text != r"\boldmath"]
            formula = [box.becomes(r"\boldsymbol"), box.becomes("{"), *formula, closer]
        _unwrap(box, formula, cursor, kept)
    else:
        kept.append(box if box.text in (r"\mbox", r"\hbox", r"\text") else box.becomes(r"\text"))
        cursor.put_back([opener, *inside, closer] if opener.text == "{" else inside)


def _skip_rule(cursor: Cursor) -> None:
    r"""The sizes of a strut such as ``\vrule height 9pt width 0pt``."""
    sizes = _RULE_SIZES.match("".join(token.text for token in islice(cursor.ahead(), 60)))
    remaining = len(sizes[0]) if sizes else 0
    while remaining > 0:
        remaining -= len(cursor.take().text)


def _read_stack(token: TexToken, cursor: Cursor, kept: list[TexToken]) -> None:
    if token.text in _EXTENSIBLE:
        cursor.option()
        note, base = cursor.argument(), [token.becomes(_EXTENSIBLE[token.text])]
    else:
        note, base = cursor.argument(), cursor.argument()
    if spell(base) == "&":  # the package aligned-overset puts the tab between the arguments
        kept += base
        base = cursor.argument()
    mark = re.sub(r"\\(text\w*|math\w+|rm|tiny)|[{}. ]", "", spell(note)).lower()
    relation = spell(undecorate(base)).strip()
    if not _STACKABLE.fullmatch(relation):
        braces = token.becomes("{"), token.becomes("}")
        kept += [token, braces[0], *note, braces[1], braces[0], *base, braces[1]]
    elif mark in ("def", r"\triangle", r"\delta"):
        kept.append(token.becomes(":="))
    elif mark in ("?", "!", "d", "set", "want"):
        kept.append(token.becomes(DOUBTFUL))
    else:
        words = re.sub(r"\\(text\w*|math\w+|rm|tiny)|[{}]", " ", spell(undecorate(note)))
        cites = cited(f"({words.strip()})" if words.strip()[:1].isdigit() else words)
        sign = next((each for each in base if each.text == relation), token)
        kept.append(sign.becomes(relation)._replace(cites=cites))


def _skip_length(cursor: Cursor) -> bool:
    """Pass over a length; is it wide enough to separate two statements?"""
    cursor.accept("*")
    if cursor.peek() == "{":
        length = spell(cursor.argument())
    else:
        taken: list[TexToken] = []
        while cursor and len(taken) < 12 and not _LENGTH.fullmatch(spell(taken)):
            taken.append(cursor.take())
        length = spell(taken)
        if not _LENGTH.fullmatch(length):
            cursor.put_back(taken)
    size = re.fullmatch(r"[+ ]*(\d+\.?\d*|\.\d+) *([a-z]{2}) *", length)
    return bool(size and float(size[1]) * _POINTS.get(size[2], 1) >= 10)


def _skip_row_spacing(cursor: Cursor) -> None:
    if cursor.peek(past=()) == "*":
        cursor.take()
    if cursor.peek() == "[":
        opener = cursor.argument()
        cursor.put_back(opener)
        inside = cursor.option() or []
        if not re.fullmatch(rf"{_LENGTH.pattern} *|[-\d. ]*\\\w*(skip|jot|amount)", spell(inside)):
            cursor.put_back([*opener, *inside, TexToken("]", cursor.end - 1, cursor.end)])


def _without_split_delimiters(tokens: list[TexToken]) -> list[TexToken]:
    r"""A bracket that spans rows is typed ``\left( a \right. \\ \left. b \right)``."""
    pattern = r"(?:\\right ?\. ?)+(?=[ &]*(?:\\label [^\\]*)?\\\\)|(?:\\left ?\. ?)+"
    text = "".join(token.text for token in tokens)
    dropped: list[range] = []
    owed = 0
    for match in re.finditer(pattern, text):
        count = match[0].count(".")
        if match[0].startswith(r"\right") and r"\end" not in text[: match.start()][-14:]:
            owed += count
            dropped.append(range(*match.span()))
        elif match[0].startswith(r"\left") and owed >= count:
            owed -= count
            dropped.append(range(*match.span()))
    return _without(tokens, {index for span in dropped for index in span})


def _without_thousands_marks(tokens: list[TexToken]) -> list[TexToken]:
    text = "".join(token.text for token in tokens)
    spans = (range(*match.span()) for match in _THOUSANDS.finditer(text))
    return _without(
        tokens, {index for span in spans for index in span if not text[index].isdigit()}
    )


def _without(tokens: list[TexToken], characters: set[int]) -> list[TexToken]:
    if not characters:
        return tokens
    kept, index = [], 0
    for token in tokens:
        if index not in characters:
            kept.append(token)
        index += len(token.text)
    return kept

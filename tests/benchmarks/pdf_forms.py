"""One form for all the LaTeX spellings of a printed formula, so that two can be compared.

It keeps symbols, fonts, scripts, fractions and the cells of matrices. It drops what print does not
tell or the checker does not use: spaces, the sizes of brackets, alignment, and punctuation. The two
epsilons are one, as they are in some fonts.
"""

import re

from boarding_sym.documents.tokens import Cursor, tokenize

SAME = dict(
    pair.split("→")
    for pair in r"""\leq→\le \geq→\ge \neq→\ne \rightarrow→\to \gets→\leftarrow \lbrace→\{
    \rbrace→\} \lbrack→[ \rbrack→] \vert→| \lvert→| \rvert→| \mid→| \Vert→\| \lVert→\|
    \rVert→\| \parallel→\|
    \dots→… \ldots→… \cdots→… \dotsc→… \dotsb→… \dotsm→… \hdots→… \ast→* \colon→: \land→\wedge
    \lor→\vee \lnot→\neg \implies→\Longrightarrow \iff→\Longleftrightarrow \widehat→\hat \bot→\perp
    \widetilde→\tilde \overline→\bar \dfrac→\frac \tfrac→\frac \cfrac→\frac \dbinom→\binom
    \tbinom→\binom \setminus→\backslash \stackrel→\overset \coloneqq→:= \eqqcolon→=: \dag→\dagger
    \bmod→\mod \longrightarrow→\to \intop→\int \Box→\square \bigtriangleup→\triangle
    \varnothing→\emptyset \cdotp→\cdot \varepsilon→\epsilon""".split()
)
FONTS = {
    name: font
    for font, names in {
        "rm": "mathrm rm text textrm mbox hbox operatorname textnormal textup mathup upshape",
        "": "it mathnormal",
        "it": "mathit textit emph",
        "bf": "mathbf bf textbf",
        "bold": "boldsymbol bm pmb symbf symbfit",
        "cal": "mathcal cal mathscr",
        "bb": "mathbb mathds mathbbm Bbb",
        "frak": "mathfrak",
        "sf": "mathsf sf textsf",
        "tt": "mathtt tt texttt",
    }.items()
    for name in names.split()
}
SWITCHES = ("rm", "it", "bf", "cal", "sf", "tt", "upshape")
SILENT = re.compile(
    r"""[ ~&$] | \\( [ ,;:!>/\\()] | q?quad | middle | nonumber | notag | (no)?limits | hfill | qed
    | (display|text|script|scriptscript)style | qedhere | ensuremath | xspace | allowbreak | boxed
    | math(op|rel|bin|ord|open|close|inner|[clr]lap|strut) | smash | lefteqn | relax | protect
    | (neg)?(thin|med|thick|en)space | small | footnotesize | scriptsize | tiny | normalfont
    | displaybreak | MoveEqLeft | shove\w+ )
    | \\(begin|end)\{(align|split|gather|multline|eqnarray|equation|subarray)\w*\*?\}""",
    re.VERBOSE,
)
WITH_SILENT_ARGUMENT = re.compile(r"\\(label|index|tag|[hv]?phantom|[hvm]space|color|textcolor)")
ARGUMENTS = {r"\frac": 2, r"\binom": 2, r"\overset": 2, r"\underset": 2} | dict.fromkeys(
    r"""\hat \tilde \bar \dot \ddot \vec \check \breve \acute \grave \mathring \underline
    \underbrace \overbrace \sqrt""".split(),
    1,
)
FUNCTION = re.compile(
    r"\\(arc)?(sin|cos|tan|cot|sec|csc)h?|\\(arg|deg|det|dim|exp|gcd|hom|inf|ker|lg|lim(inf|sup)?"
    r"|ln|log|max|min|Pr|sup|mod)"
)
GREEK = re.compile(
    r"(?i)\\(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho"
    r"|sigma|tau|upsilon|phi|chi|psi|omega|ell)"
)
MATRICES = {
    "pmatrix": "()",
    "bmatrix": "[]",
    "vmatrix": "||",
    "cases": ("\\{", ""),
    "matrix": ("", ""),
}
MATRICES |= {"dcases": MATRICES["cases"], "array": ("", ""), "smallmatrix": ("", "")}
MATRICES |= {"Bmatrix": ("\\{", "\\}"), "Vmatrix": ("\\|", "\\|")}


def printed_form(tokens):
    """A tuple of symbols."""
    form = _row(Cursor([token for token in tokens if token.text != " "]), "")
    text = " ".join(form).replace(". . .", "…").replace(r"\not =", r"\ne").replace("| |", r"\|")
    text = text.replace(r"\not \in ", r"\notin ").replace(r"\cdot \cdot \cdot", "…")
    text = (
        re.sub(r"(?<!\d) [.,;]|[.,;](?! \d)| [,;]", " ", text)
        .replace(":=", ": =")
        .replace("=:", "= :")
    )
    text = re.sub(r"(¶ |& )+(?=⟧)", "", " ".join(text.split()))
    if re.fullmatch("⟦[^⟦]*⟧", text):  # an array without brackets only aligns rows
        text = re.sub("[⟦&¶⟧]", "", text)
    return tuple(text.split())


def _group(tokens, font):
    return _row(Cursor(tokens), font)


def _row(cursor, font, in_matrix=False):
    form, scripts = [], {}
    while cursor:
        text = cursor.take().text
        text = SAME.get(text, text)
        if text in ("_", "^", "'"):
            script = [r"\prime"] if text == "'" else _argument(cursor, font)
            scripts.setdefault("_" if text == "_" else "^", []).extend(script)
            continue
        if text == "{":
            cursor.put_back(tokenize("{"))
            found = _group(cursor.argument(), font)
        elif text[1:] in SWITCHES and text[0] == "\\":
            font, found = FONTS[text[1:]], []
        elif text in (r"\over", r"\choose"):
            name = r"\frac" if text == r"\over" else r"\binom"
            return [name, "{", *form, *_scripts(scripts), "}", "{", *_row(cursor, font), "}"]
        elif in_matrix and text in ("&", "\\\\"):
            found = ["&" if text == "&" else "¶"]
            cursor.option() if text != "&" and cursor.peek() == "[" else None
        else:
            found = _symbol(text, cursor, font)
        if found:
            form += [*_scripts(scripts), *found]
            scripts = {}
    return form + _scripts(scripts)


def _scripts(scripts):
    return [x for mark in "_^" if scripts.get(mark) for x in (mark, "{", *scripts[mark], "}")]


def _argument(cursor, font):
    """A font command may stand for a whole argument, as in x_\\mathrm{e}."""
    is_bare = cursor.peek()[1:] in FONTS or SAME.get(cursor.peek(), cursor.peek()) in ARGUMENTS
    if is_bare and cursor.peek()[0] == "\\":
        text = cursor.take().text
        return _symbol(SAME.get(text, text), cursor, font)
    return _group(cursor.argument(), font)


def _symbol(text, cursor, font):
    if text in (r"\left", r"\right") or re.fullmatch(r"\\[bB]igg?[lrm]?", text):
        following = cursor.peek()
        if following in (".", "<", ">"):
            cursor.take()
        return {"<": [r"\langle"], ">": [r"\rangle"]}.get(following, [])
    if text == "\\\\" and re.match(r"\[-?[\d.]+", "".join(t.text for t in cursor.ahead())[:6]):
        cursor.option()
    is_placed = re.fullmatch(r"\\begin\{\w+ed\}", text)
    if is_placed and re.match(r"\[[tbc]\]", "".join(token.text for token in cursor.ahead())):
        cursor.option()
    if text.startswith(r"\begin{align") and "at" in text:
        cursor.argument()
    if SILENT.fullmatch(text):
        return []
    if text == r"\xrightarrow" and cursor.peek() != "[":
        return [r"\overset", "{", *_argument(cursor, font), "}", "{", r"\to", "}"]
    if WITH_SILENT_ARGUMENT.fullmatch(text):
        cursor.accept("*")
        cursor.option()
        cursor.argument()
        return []
    if text[0] == "\\" and text[1:] in FONTS:
        cursor.accept("*")
        return _in_text(cursor.argument(), FONTS[text[1:]])
    if text in ARGUMENTS:
        option = _group(cursor.option() or [], font) if text == r"\sqrt" else []
        parts = (x for _ in range(ARGUMENTS[text]) for x in ("{", *_argument(cursor, font), "}"))
        return [text, *option, *parts]
    if text == r"\genfrac":
        left, right, _, _, top, bottom = (_group(cursor.argument(), font) for _ in range(6))
        return [text, *left, *right, "{", *top, "}", "{", *bottom, "}"]
    if text == r"\pmod":
        return ["(", "rm:m", "rm:o", "rm:d", *_argument(cursor, font), ")"]
    if text == r"\substack":
        return _argument(cursor, font)
    if (name := text[7:-1]) in MATRICES and text.startswith(r"\begin"):
        if name == "array":
            cursor.option(), cursor.argument()
        inside = _row(Cursor(cursor.until(rf"\end{{{name}}}")), font, in_matrix=True)
        return [x for x in (MATRICES[name][0], "⟦", *inside, "⟧", MATRICES[name][1]) if x]
    if FUNCTION.fullmatch(text):
        return [f"rm:{letter}" for letter in text[1:]]
    is_bold = GREEK.fullmatch(text) and (font == "bold" or (font == "bf" and text[1].isupper()))
    is_letter = text.isalpha() or is_bold or (font in ("bf", "bold", "bb") and text.isdigit())
    font = {"it": "rm", "bold": "bf"}.get(font, font)
    return [f"{font}:{text}" if font and is_letter else text]


def _in_text(tokens, font):
    parts = [[]]
    for token in tokens:
        parts.append([]) if token.text in ("$", r"\(", r"\)") else parts[-1].append(token)
    return [x for index, part in enumerate(parts) for x in _group(part, "" if index % 2 else font)]

"""Slips for confirmed lines, drawn from the edits that real authors had to make."""

import re
from difflib import SequenceMatcher

from repositories import git

TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|\S")
LETTER = re.compile(
    r"[a-zA-Z]|\\(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho"
    r"|sigma|tau|phi|chi|psi|omega)",
    re.IGNORECASE,
)
LONGEST, MOST = 9, 4  # tokens of an edit, and edits of a slip


def kinds(tokens):
    """Any letter stands for any other, and so does any digit."""
    return tuple("letter" if LETTER.fullmatch(t) else "digit" if t.isdigit() else t for t in tokens)


def author_slips(repos, rows):
    """For each real typo that is a few short edits: the kinds of token meant, and those typed."""
    for row in rows:
        diff = git(repos, row, "diff", "-U0", row["commit"], row["fix"], "--", row["path"])
        hunks = re.findall(r"^@@ -(\d+).*\n((?:[-+].*\n)+)", diff.decode(errors="replace"), re.M)
        starts = [body for start, body in hunks if int(start) <= row["line"]]
        lines = starts[-1].splitlines() if starts else []
        typed, meant = (
            TOKEN.findall(" ".join(line[1:] for line in lines if line[0] == sign)) for sign in "-+"
        )
        opcodes = SequenceMatcher(None, meant, typed, autojunk=False).get_opcodes()
        edits = [
            (kinds(meant[a:b]), kinds(typed[c:d])) for op, a, b, c, d in opcodes if op != "equal"
        ]
        if 0 < len(edits) <= MOST and all(len(part) <= LONGEST for edit in edits for part in edit):
            yield edits


def with_a_slip(text, start, slips, pick):
    """The text with one of the slips made after ``start``; None if a few tries find no place."""
    for edits in pick.choices(slips, k=40):
        spoiled = text
        for meant, typed in edits:
            spoiled = spoiled and with_an_edit(spoiled, start, meant, typed, pick)
        if spoiled and spoiled != text and spoiled.count("{") == spoiled.count("}"):
            return spoiled
    return None


def with_an_edit(text, start, meant, typed, pick):
    tokens = [token for token in TOKEN.finditer(text) if token.start() >= start]
    own = kinds(token[0] for token in tokens)
    stock = {
        "letter": sorted({t for t in TOKEN.findall(text) if LETTER.fullmatch(t)}),
        "digit": "1223",
    }
    places = [k for k in range(len(tokens)) if own[k : k + len(meant)] == meant]
    places = [k for k in places if meant or own[k - 1] in ("letter", "digit", ")")]
    if not (places and stock["letter"]):
        return None
    at = pick.choice(places)
    first = tokens[at].start()
    last = tokens[at + len(meant) - 1].end() if meant else first
    new = " ".join(pick.choice(stock[kind]) if kind in stock else kind for kind in typed)
    return text[:first] + (f" {new} " if new[:1].isalpha() else new) + text[last:]

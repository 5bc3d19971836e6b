"""The numbered formulas in the odd-numbered sections of a clone of the DLMF.

The clone is Novum-Mathematicum/DLMF-mirror. A number that covers several formulas gives a row for
each: "10.1.1#1", "10.1.1#2". The formula is the page's own LaTeX, less its line breaks and final
punctuation. "assume" holds the printed constraints and "types" those that follow from the info box.
The even-numbered sections are kept for independent measurement.
"""

import html
import re
import subprocess
from itertools import pairwise

MATH = re.compile(r'<math[^>]*?alttext="([^"]*)"[^>]*>.*?</math>', re.S)
TABLE = re.compile(r'<table class="ltx_equation.*?</table>', re.S)
NUMBER = re.compile(r'class="ltx_tag ltx_tag_equation[^"]*">([^<]*)<')
ENDING = re.compile(r"(?:\s|\\[,;:! ]|\\q?quad|(?<!\\right)[.,;]|\\(?:text|mbox)\{[.,;]\})+$")
RELATION = r"=|<|>|\\(?:leq?|geq?|neq?|equiv)(?![a-zA-Z])"
LETTER = r"(?:[a-zA-Z]|\\[a-zA-Z]+)(?:_\{\w+\})?"

# What an info box calls a letter, and what a careful user would then assume. First match wins.
TYPES = [
    (r"\b(function|polynomials?|matrix|matrices|vectors?|set|coefficients?)\b", []),
    (r"non-?negative integer", [r"{} \in \mathbb{{N}}"]),
    (r"positive integer", [r"{} \in \mathbb{{N}}", r"{} \ge 1"]),
    (r"\binteger", [r"{} \in \mathbb{{Z}}"]),
    (r"\bcomplex\b", [r"{} \in \mathbb{{C}}"]),
    (r"non-?negative (real|variable|parameter)", [r"{} \ge 0"]),
    (r"positive (real|variable|parameter|constant)", [r"{} > 0"]),
    (r"\breal\b(?! part)", [r"{} \in \mathbb{{R}}"]),
]


def git(directory, *arguments):
    command = ["git", "--git-dir", directory, *arguments]
    return subprocess.run(command, check=True, capture_output=True).stdout.decode()


def pages(directory):
    """The number and the HTML of each odd-numbered section, in the order of the book."""
    names = git(directory, "ls-tree", "--name-only", "HEAD", "html/")
    sections = re.findall(r"^html/(\d+)\.(\d*[13579])\.html$", names, re.M)
    for chapter, section in sorted(sections, key=lambda pair: tuple(map(int, pair))):
        yield f"{chapter}.{section}", git(directory, "show", f"HEAD:html/{chapter}.{section}.html")


def mark_math(page):
    """Replace each MathML element by its LaTeX, between ⟦ and ⟧."""
    return MATH.sub(lambda match: "⟦" + match[1].replace("%\n", "") + "⟧", page)


def without_notes(page):
    """Drop the tables inside <dd>: info boxes quote there the wrong forms that errata replaced."""
    kept, notes, tables = [], 0, 0
    for piece in re.split(r"(</?(?:dd|table)\b[^>]*>)", page):
        notes += bool(re.match(r"<dd>", piece)) - (piece == "</dd>" and notes > 0)
        tables += bool(notes) and piece.startswith("<table")
        if not tables:
            kept.append(piece)
        tables -= bool(tables) and piece == "</table>"
    return "".join(kept)


def text(fragment):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", fragment)).split())


def tidy(latex):
    latex = latex.replace(r"\displaystyle", "").replace(r"\ifrac", r"\frac")
    return ENDING.sub("", latex).strip()


def formulas(block):
    """The formulas under one number. A cell that starts with an operator continues the last."""
    found = []
    for row in re.findall(r'<tr class="ltx_equation.*?</tr>', block, re.S):
        for cell in filter(None, map(tidy, re.findall("⟦(.*?)⟧", text(row)))):
            if found and re.match(rf"{RELATION}|\\(?:sim|approx|to|times|mapsto)(?![a-z])", cell):
                found[-1] += cell
            else:
                found.append(cell)
    return found


def constraints(block):
    """The conditions beside an equation. Words among them are kept, in \\text."""
    found = []
    for span in re.findall(r'<span class="ltx_constraint">(.*?)</td>', block, re.S):
        for part in re.split(r"(?:[,;]|\band\b)(?![^⟦]*⟧)", text(span)):
            pieces = enumerate(re.split("[⟦⟧]", part.strip(" .")))
            latex = " ".join(
                tidy(piece) if index % 2 else rf"\text{{{piece.strip()}}}"
                for index, piece in pieces
                if piece.strip()
            )
            if latex:
                found.append(latex)
    return found


def symbols(block):
    """The info box's entries, such as "z: complex variable"."""
    found = []
    for entry in re.findall(r"<dt>(?:Symbols|Defines):</dt>\s*<dd>(.*?)</dd>", block, re.S):
        for item in re.split(r"(?:,| and)\n(?=<(?:a|span) |⟦)", entry):
            found.append(re.sub(r"[⟦⟧]|\\NVar", "", text(item)))
    return list(dict.fromkeys(found))


def is_free(letter, formula):
    """Whether the letter occurs, and no sum, product, limit or definite integral binds it."""
    name = re.escape(letter) + (r"(?![a-zA-Z_])" if letter[0] == "\\" else "(?!_)")
    if re.search(rf"\\(?:sum|prod|lim)(?:\\limits)?_\{{{name}(?:=|\\to|\\geq)", formula):
        return False
    if re.search(rf"\\int[_^].*\\,\\mathrm\{{d\}}{name}", formula):
        return False
    if letter[0] != "\\":
        formula = re.sub(r"\\(?:operatorname|mathrm)\{\w+\}|\\[a-zA-Z]+", " ", formula)
    return bool(re.search(name, formula))


def types(formula, printed, entries):
    """Assumptions on the free letters. A letter that a constraint compares is not complex."""
    found = []
    for entry in entries:
        match = re.fullmatch(rf"({LETTER}): (.*)", entry)
        if not match or match[1] in (r"\Re", r"\Im", r"\in") or not is_free(match[1], formula):
            continue
        templates = next((made for name, made in TYPES if re.search(name, match[2])), [])
        compared = any(
            re.search(r"<|>|\\[lg]eq", condition)
            and not re.search(r"\\Re|\\Im|\{ph\}|\|", condition)
            and is_free(match[1], condition)
            for condition in printed
        )
        found += [t.format(match[1]) for t in templates if not (compared and "{{C}}" in t)]
    return found


def kind(formula):
    """Whether it is a plain relation, or asymptotic, or has an ellipsis, or is no relation."""
    outer = re.sub(r"[_^]\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}", "", formula)
    if re.search(r"\\(?:sim|approx|to|asymp)(?![a-zA-Z])|(?<![a-zA-Z])[Oo]\\left\(", outer):
        return "asymptotic"
    if not re.search(RELATION, outer):
        return "no relation"
    if re.search(r"\\[lcvd]?dots", formula):
        return "ellipsis"
    return "plain"


def equations(directory):
    for _, page in pages(directory):
        for table in TABLE.findall(without_notes(mark_math(page))):
            starts = [table.rfind("<tr", 0, tag.start()) for tag in NUMBER.finditer(table)]
            for start, end in pairwise([*starts, len(table)]):
                block = table[start:end]
                number, rows = NUMBER.search(block)[1], formulas(block)
                printed, entries = constraints(block), symbols(block)
                for index, formula in enumerate(rows, 1):
                    yield {
                        "id": number if len(rows) == 1 else f"{number}#{index}",
                        "kind": kind(formula),
                        "formula": formula,
                        "assume": printed,
                        "types": types(formula, printed, entries),
                        "symbols": entries,
                    }

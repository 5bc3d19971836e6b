"""Macros in the settings of MathJax, KaTeX, Sphinx or MyST. These are searched, and never run."""

import re
from contextlib import suppress

from boarding_sym.documents.macros import Macros
from boarding_sym.documents.tokens import Cursor, tokenize
from boarding_sym.errors import InputError

_HEAD = re.compile(r"""\b(?:[mM]acros["']?\s*[:=]\s*\{?|math:)""")
_DEFINER = re.compile(r"(\\{1,2})((?:re)?newcommand|def|DeclareMathOperator)\b.*")
_STRING = r"""(r?)("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
_ENTRY = re.compile(
    rf"""(?:[\s,]|(?:#|//).*\n)*+r?["']?\\{{0,2}}([a-zA-Z]+)["']?\s*:\s*(\[\s*)?{_STRING}"""
    r"(?(2)\s*(?:,\s*(\d))?[^\]\n]*\s*\])"
)


def read_mathjax_macros(text: str, macros: Macros) -> None:
    r"""Take in entries such as ``RR: "\\mathbb{R}"`` and ``"abs": ["|#1|", 1]``."""
    for line in _DEFINER.finditer(text):  # a preamble in a string, as Sphinx's conf.py may have
        definition = line[0].replace(line[1], "\\")
        with suppress(InputError):
            macros.expand(tokenize(definition))
    for head in _HEAD.finditer(text):
        index = head.end()
        while entry := _ENTRY.match(text, index):
            index, name, body = entry.end(), entry[1], entry[4][1:-1]
            # Raw strings, and YAML's single quotes, do not double their backslashes.
            if not entry[3] and "\\" not in body.replace("\\\\", ""):
                body = body.replace("\\\\", "\\")
            count = entry[5] or max(re.findall(r"#([1-9])", body), default="0")
            macros.define(r"\newcommand", Cursor(tokenize(rf"\{name}[{count}]{{{body}}}")))

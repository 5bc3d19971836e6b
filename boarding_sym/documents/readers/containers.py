"""What the name of a directive, or the class of an element, says of its content."""

import re

# MathJax looks for no delimiters in such an element, unless one inside it asks for that again.
IGNORED_CLASSES = {"mathjax_ignore", "tex2jax_ignore"}
PROCESSED_CLASSES = {"mathjax_process", "tex2jax_process", "math", "output_area", "arithmatex"}

_BLOCKS = (
    "theorem lemma corollary proposition conjecture claim axiom definition example exercise problem"
    " question solution answer hint remark proof"
).split()
# Quarto tells a block by how its label starts.
_PREFIXES = {
    "thm": "theorem", "lem": "lemma", "cor": "corollary", "prp": "proposition",
    "cnj": "conjecture", "def": "definition", "exm": "example", "exr": "exercise",
    "sol": "solution", "rem": "remark",
}  # fmt: skip
_TITLED = re.compile(r"admonition|topic|dropdown|toggle|card|note|tip|info|container|div|callout.*")
_NOT_PROSE = re.compile(
    r"raw|index|toctree|image|graphviz|(?:di)?graph|dot|tikz|plot|mermaid|uml|autosummary|highlight"
    r"|bibliography|ipython\d?|jupyter-.*|doctest|test\w+|(?!parsed).*(?:code|literal|include|listing).*"
    r"|r|python\d?|julia|octave|matlab|stan|sql|bash|sh|shell|js|ojs|css|c|cpp|rcpp|verbatim"
)


def is_prose(directive: str) -> bool:
    """False for the directives of Sphinx and MyST that hold code or a picture."""
    return not _NOT_PROSE.fullmatch(directive.lower().rpartition(":")[2])


def block_of_directive(directive: str, argument: str = "") -> str:
    """The block that a directive makes, such as ``example``; empty if it makes none.

    >>> block_of_directive("prf:lemma"), block_of_directive("admonition", "Example 2: a square")
    ('lemma', 'example')
    """
    domain, _, name = directive.lower().rpartition(":")
    if domain == "prf" or name in _BLOCKS:
        return name
    first = re.match(r"\W*([a-z]+?)s?\b", argument.lower())
    return first[1] if first and first[1] in _BLOCKS and _TITLED.fullmatch(name) else ""


def block_of_element(classes: str, identifier: str = "") -> str:
    """The same for an element. Sphinx gives every such block the class ``proof`` as well."""
    words = {word.removeprefix("admonition-") for word in classes.lower().split()}
    prefix, dash, _ = identifier.partition("-")
    by_label = _PREFIXES.get(prefix, "") if dash else ""
    return by_label or next((name for name in _BLOCKS if name in words), "")

"""What a notebook shows for a record. The records know nothing of their renderers."""

from collections.abc import Callable
from typing import TypeVar

Record = TypeVar("Record")


def register(record: type[Record], form: str, renderer: Callable[[Record], str]) -> None:
    """``form`` is one of IPython's, such as ``html`` or ``latex``."""
    setattr(record, f"_repr_{form}_", renderer)


def html_cell(content: str) -> str:
    from boarding_sym.reporting.html_findings import style_element

    # The last two classes keep MathJax from reading a $ in the user's text as mathematics.
    classes = "boarding-sym tex2jax_ignore mathjax_ignore"
    return f'{style_element()}<div class="{classes}">{content}</div>'

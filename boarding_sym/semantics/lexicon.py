"""The words of ``lexicon.toml`` as patterns."""

import re
import tomllib
from functools import cache
from pathlib import Path


@cache
def _tables() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def entries(table: str) -> list[str]:
    return list(_tables()[table])


@cache
def words(table: str, entry: str) -> re.Pattern[str]:
    """Returns a pattern for any one of the entry's words."""
    plural = "s?" * (table == "nouns")
    choices = "|".join(_tables()[table][entry]).replace(" ", r"\s+")
    return re.compile(rf"(?<!\w)(?:{choices}){plural}(?!\w)", re.IGNORECASE)


def first_in(text: str, table: str, entry: str) -> str:
    """Returns the first of the entry's words in the text, or an empty string.

    >>> first_in("This is False.", "statements", "denied")
    'false'
    >>> first_in("The false positive rate is low.", "statements", "denied")
    ''
    """
    match = words(table, entry).search(text)
    return " ".join(match[0].lower().split()) if match else ""

"""The suffixes of each format. This imports nothing, so the pytest plugin can afford it."""

SUFFIXES = {
    "latex": (".tex", ".ltx", ".latex"),
    "markdown": (".md", ".markdown", ".mmd", ".qmd", ".rmd", ".myst"),
    "notebook": (".ipynb",),
    "rst": (".rst", ".rest"),
    "pretext": (".ptx", ".xml"),
    "html": (".html", ".htm", ".xhtml"),
    "docstrings": (".py", ".pyi"),
}
# Most files of these kinds are not documents, or are made from one.
_ON_REQUEST = (".xml", *SUFFIXES["html"], *SUFFIXES["docstrings"])


def format_by_suffix(name: str) -> str | None:
    return next((key for key, ends in SUFFIXES.items() if name.lower().endswith(ends)), None)


def is_document(name: str) -> bool:
    """Whether a folder takes the file without being told to."""
    return bool(format_by_suffix(name)) and not name.lower().endswith(_ON_REQUEST)

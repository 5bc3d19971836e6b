"""LaTeX and documents to syntax trees, with source positions."""

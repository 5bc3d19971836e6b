"""Expressions to numbers: mpmath functions and ball enclosures."""

"""Roots and extrema in a bracket: mpmath finds them, and balls show that there are no others."""

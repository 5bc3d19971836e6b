"""Expressions over grids, roots and extrema, and the checking of printed tables."""

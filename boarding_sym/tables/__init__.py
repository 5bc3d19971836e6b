"""Expressions over grids, with every digit certain."""

"""Scripts that establish a verdict again, with SymPy and mpmath alone."""

"""SymPy derivations with steps and domains, and their lambdified functions."""

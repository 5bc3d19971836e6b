"""Functions emitted from the derivations and stored, so that numeric work needs no SymPy."""

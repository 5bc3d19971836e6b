"""The boarding model, derived in SymPy from the length functional."""

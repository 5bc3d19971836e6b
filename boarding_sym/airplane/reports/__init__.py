"""The paper's policies, simulations and audit as text, JSON, LaTeX and HTML."""

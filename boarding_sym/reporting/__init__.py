"""Records to text, JSON, CSV, LaTeX, HTML and figures."""

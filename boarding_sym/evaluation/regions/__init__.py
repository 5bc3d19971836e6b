"""Where on the real line a condition holds, and how high an expression gets there."""

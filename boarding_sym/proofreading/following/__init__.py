"""Whether a line follows from the lines before it."""

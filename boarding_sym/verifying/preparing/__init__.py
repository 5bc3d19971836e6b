"""A claim to the goals that together decide it."""

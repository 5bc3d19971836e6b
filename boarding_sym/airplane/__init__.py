"""The airplane paper, as the toolkit's first client."""

"""Files to formulas, prose and directives, each with its place in the source."""

"""Whether a line follows from earlier ones, and if not, whether it is one slip from doing so."""

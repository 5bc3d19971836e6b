"""The audit of the paper: where the checker meets the derived model."""

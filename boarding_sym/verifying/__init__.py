"""Claims to findings: refute, prove, compare digits, propose repairs."""

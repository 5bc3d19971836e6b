"""Symbolic proofs."""

"""What the prover recorded, as sentences."""

"""A step: a claim with the premises that it is said to follow from."""

"""Tables that somebody else has printed, checked entry by entry."""

"""Where an inequality holds: the intervals of one letter, with exact ends where they exist."""

"""Candidates to alarms: a fitted score for a warning, and four conditions for an error."""

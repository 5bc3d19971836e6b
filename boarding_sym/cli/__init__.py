"""Arguments in, report out; no mathematics."""

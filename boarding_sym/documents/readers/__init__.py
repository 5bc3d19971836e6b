"""One reader for each format, from a source to the items of a document."""

"""What the letters and the statements of a document are, each with its evidence."""

"""Results in a few lines of plain text. Only stored files are read, and nothing heavy is imported."""

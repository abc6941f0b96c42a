"""What moved since the last run whose numbers differed."""

"""The past, run again with a change."""

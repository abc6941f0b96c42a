"""The output gained for each unit spent."""

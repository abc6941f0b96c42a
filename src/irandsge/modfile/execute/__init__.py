"""The second pass: running the steps, up to each computing command."""

"""The numbers that cells hold."""

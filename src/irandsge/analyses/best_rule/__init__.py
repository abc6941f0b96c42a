"""The best values of a simple rule's parameters."""

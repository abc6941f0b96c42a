"""What several stages have in common. A stage never imports another."""

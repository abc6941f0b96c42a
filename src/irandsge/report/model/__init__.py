"""What pages are made from: results as one language shows them, and the kinds of content."""

"""What to change, and what it would gain."""

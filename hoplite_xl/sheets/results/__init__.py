"""A result into a Layout."""

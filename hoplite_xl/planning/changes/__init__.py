"""Searches for what to add, move or change."""

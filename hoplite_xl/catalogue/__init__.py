"""Every question and formula, stated once, and the one cache of answers."""

"""Every question and formula, stated once, and the answers to them. A file for each family of questions."""

from . import does_it_fit, how_many, inputs, summing_up, the_week, the_years, what_to_change

__all__ = ["does_it_fit", "how_many", "inputs", "summing_up", "the_week", "the_years", "what_to_change"]

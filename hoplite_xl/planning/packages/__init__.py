"""Choosing among the options of the What-ifs sheet."""

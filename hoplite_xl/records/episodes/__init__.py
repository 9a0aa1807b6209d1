"""Rows into episodes, in a file for each thing that a row can be."""

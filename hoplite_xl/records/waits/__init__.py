"""Waiting lists by band, read as records are: which rows count, and then the lists of a hospital."""

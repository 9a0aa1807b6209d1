"""Whether a plan or the targets fit."""

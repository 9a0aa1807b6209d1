"""Advice that holds on busy days: the mean model proposes, and the simulation decides."""

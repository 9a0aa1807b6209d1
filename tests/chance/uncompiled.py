"""A computer on which Numba cannot load."""

import sys

from hoplite_xl.chance.simulation import engine


def without_numba(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    monkeypatch.delitem(sys.modules, "hoplite_xl.chance.simulation.compiled", raising=False)
    monkeypatch.setattr(engine, "_loaded", [])

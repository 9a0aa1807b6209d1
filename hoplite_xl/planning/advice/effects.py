"""What a package of options would do, guessed from those that have been simulated. It only proposes.

Each option is taken to multiply each limit's excess by a factor of its own. The factors are fitted by
Bayesian regression on the logarithms, which trusts most the packages that came nearest the limits.
"""

from collections.abc import Mapping
from itertools import combinations

import numpy

from ...chance.lengths import Floats

Taken = tuple[int, ...]

# With more options, only packages within so many changes of the best are looked at.
_MOST_TO_LIST, _MOST_CHANGES = 14, 3
# So that an excess of 0 has a logarithm.
_FLOOR = 0.15
# Standard deviations of the logarithm: of an option's effect, of chance, and of the fit for each unit away.
_EFFECT, _CHANCE, _AWAY = 0.8, 0.08, 0.25


def packages_near(best: Taken, count: int) -> Floats:
    """A row for each, with 1 for each option that it takes."""
    if count <= _MOST_TO_LIST:
        return ((numpy.arange(2**count)[:, None] >> numpy.arange(count)) & 1).astype(float)
    changes = (each for size in range(_MOST_CHANGES + 1) for each in combinations(range(count), size))
    return numpy.array([_row(tuple({*best} ^ {*each}), count) for each in changes])


def _row(taken: Taken, count: int) -> Floats:
    return numpy.isin(numpy.arange(count), taken).astype(float)


def guessed(tried: Mapping[Taken, Floats], packages: Floats, hope: float) -> Floats:
    """Each package's excesses (a row for each limit), if it beats the guess by `hope` deviations."""
    count = packages.shape[1]
    known = numpy.array([[1.0, *_row(each, count)] for each in tried])
    asked, found = numpy.column_stack([numpy.ones(len(packages)), packages]), []
    for excesses in numpy.array(list(tried.values())).T:
        logs = numpy.log((excesses + _FLOOR) / (1 + _FLOOR))
        weighted = known.T / (_CHANCE**2 + (_AWAY * logs) ** 2)
        spread = numpy.linalg.inv(weighted @ known + numpy.diag([0.01, *[_EFFECT**-2] * count]))
        doubt = numpy.sqrt(((asked @ spread) * asked).sum(axis=1) + _CHANCE**2)
        found.append(asked @ spread @ weighted @ logs - hope * doubt)
    return numpy.asarray(numpy.exp(found) * (1 + _FLOOR) - _FLOOR)

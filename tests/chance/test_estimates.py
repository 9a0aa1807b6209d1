"""Intervals, and the digits that they support."""

import numpy
import pytest
from scipy import stats

from hoplite_xl.chance.estimates import Estimate, mean_of


@pytest.mark.parametrize("runs", [2, 3, 20, 100, 10_000])
def test_the_interval_is_students(runs):
    values = numpy.random.default_rng(runs).normal(500, 3, runs)
    found = mean_of(values)
    assert (found.low, found.high) == pytest.approx(
        stats.t.interval(0.95, runs - 1, values.mean(), stats.sem(values)), abs=1e-3
    )


@pytest.mark.parametrize(
    ("value", "margin", "shown"),
    [
        (96.4321, 0.27, "96.4 ± 0.3"),
        (5.012, 0.4, "5.0 ± 0.4"),
        (11.812, 0.093, "11.8 ± 0.1"),
        (422.6, 1.2, "423 ± 2"),
        (4226.6, 31, "4,230 ± 40"),
        (0.0029, 0.004, "0.003 ± 0.01"),
        (5, 0, "5"),
    ],
)
def test_a_figure_ends_where_its_margin_begins(value, margin, shown):
    assert str(Estimate(value, margin)) == shown

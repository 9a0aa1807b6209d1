"""Lengths and counts, against SciPy's distributions and plain convolution."""

import math

import numpy
import pytest
from scipy import integrate, stats

from hoplite_xl.chance.counts import count_of
from hoplite_xl.chance.lengths import Lengths, together


def lognormal(mean, sd):
    variance = math.log(1 + sd**2 / mean**2)
    return stats.lognorm(math.sqrt(variance), scale=math.exp(math.log(mean) - variance / 2))


def lengths(mean, sd):
    return Lengths(numpy.array([mean], float), numpy.array([sd], float))


@pytest.mark.parametrize("seed", range(12))
def test_a_count_is_the_convolution_of_its_parts(seed):
    random = numpy.random.default_rng(seed)
    trials = random.integers(0, [3, 12, 60][seed % 3], 40).astype(float)
    chances = numpy.append(random.random(37) ** 4, [0.5, 1, 0])
    poisson, varying, variation = 3 * random.random(), 80 * random.random(), [0, 0.05, 0.22, 1][seed % 4]
    numbers = numpy.arange(4_000)
    expected = stats.poisson.pmf(numbers, poisson + varying * (not variation))
    if variation:
        parts = stats.nbinom.pmf(numbers, variation**-2, 1 / (1 + varying * variation**2))
        expected = numpy.convolve(expected, parts)
    for n, p in zip(trials, chances, strict=True):
        expected = numpy.convolve(expected, stats.binom.pmf(numbers[: int(n) + 1], n, p))
    found = count_of(trials, chances, poisson, varying, variation)
    assert found.chances == pytest.approx(expected[: len(found.chances)], abs=1e-9)
    assert found.enough(95) == numpy.argmax(expected.cumsum() >= 0.95)
    limit, numbers = int(found.mean), numpy.arange(len(expected))
    assert found.mean == pytest.approx(expected @ numbers)
    assert found.above(limit) == pytest.approx(expected[limit + 1 :].sum())
    assert found.excess(limit) == pytest.approx(expected @ numpy.maximum(numbers - limit, 0))


@pytest.mark.parametrize(
    ("first", "second"), [((16, 16), (140, 140)), ((60, 90), (6, 1.5)), ((30, 9), (30, 10))]
)
@pytest.mark.parametrize("hours", [5, 48, 400])
def test_two_lengths_together(first, second, hours):
    a, b = lognormal(*first), lognormal(*second)
    points = [each for each in (first[0], hours - second[0]) if 0 < each < hours]
    within = integrate.quad(lambda x: a.pdf(x) * b.cdf(hours - x), 0, hours, points=points)[0]
    pair = lengths(*first), lengths(*second)
    assert together(*pair, numpy.array([hours]), left=False) == pytest.approx(1 - within, abs=2e-5)
    # What is left falls, in each hour, by the chance of still being there.
    earlier, later = (together(*pair, numpy.array([hours + step]), left=True) for step in (-0.01, 0.01))
    assert (earlier - later) / 0.02 == pytest.approx(1 - within, abs=2e-4)


def test_fixed_lengths_need_no_formula_of_their_own():
    hours = numpy.array([0, 9.99, 10.01, 29.99, 30.01])
    assert lengths(10, 0).longer(hours).tolist() == [1, 1, 0, 0, 0]
    assert lengths(0, 0).left(hours) == pytest.approx(0)
    pair = lengths(10, 0), lengths(20, 0)
    assert together(*pair, hours, left=False) == pytest.approx([1, 1, 1, 1, 0], abs=1e-9)
    assert together(*pair, hours, left=True) == pytest.approx([30, 20.01, 19.99, 0.01, 0], abs=1e-8)

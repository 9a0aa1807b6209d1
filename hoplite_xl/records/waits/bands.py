"""Bands of waits, however their headings spell them."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...reading.values import is_number
from ...scenario import Band
from ...scenario.words import fold, quoted

WEEKS_A_MONTH = 365.25 / 12 / 7
NO_COUNT = re.compile(r"%|per ?cent|median|mean|average|total|\b(?:19|20)\d\d\b")

_NUMBER = r"\d+(?:[.,]\d+)?"
_WEEKS_IN = {"d": 1 / 7, "w": 1.0, "m": WEEKS_A_MONTH, "y": 12 * WEEKS_A_MONTH}
_UNIT = re.compile(r"(?<![a-z])(d|days?|w|wks?|weeks?|m|mths?|months?|y|yrs?|years?)(?![a-z])")
_UNDER = re.compile(r"<|≤|under|less|below|within|up to|upto|fewer")
_OVER = re.compile(r"[>≥+]|\bgt|over|more|above|plus|longer")


class Listed(NamedTuple):
    """`has_trend` if its referrals come from several months, and not from one month's treatments."""

    bands: list[Band]
    referrals: float | None = None
    has_trend: bool = False
    blanks: int = 0
    day: int = 0

    @property
    def waiting(self) -> float:
        return math.fsum(band.waiting for band in self.bands)


class Span(NamedTuple):
    """In its heading's own unit, which is so many weeks. That is 0 where the heading does not say."""

    start: float
    end: float
    unit: float
    heading: str


def words_of(heading: str) -> str:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading))


def units_in(text: str) -> list[float]:
    return [_WEEKS_IN[each[0]] for each in _UNIT.findall(words_of(text))]


def span_of(heading: str) -> Span | None:
    """Of "0-18", "<18 weeks", "52+", "3 to 6 months", "X4To8WeekWait" or "Gt 00 To 01 Weeks SUM 1"."""
    text = re.sub(r"sum \d+$", "", words_of(heading[:200]))
    numbers = [float(each.replace(",", ".")) for each in re.findall(_NUMBER, text)]
    if NO_COUNT.search(text) or is_number(heading) or not 0 < len(numbers) <= 2:
        return None
    first, last = (units[0], units[-1]) if (units := units_in(text)) else (0, 0)
    if len(numbers) == 2:
        is_range = re.search(r"\d[^\d]*(-|–|—|<|to|und| )", text)
        return (
            Span(numbers[0] * (first / last if last else 1), numbers[1], last, heading) if is_range else None
        )
    if _UNDER.search(text):
        return Span(0, numbers[0], first, heading)
    return Span(numbers[0], math.inf, first, heading) if _OVER.search(text) else None


def with_units(spans: Sequence[Span], stated: float) -> list[Span]:
    """A band with no unit has the one `stated` near it, weeks, or that of the others: whichever fits."""
    units = [stated or 1, *(each.unit for each in spans if each.unit)]
    ways = ([each._replace(unit=each.unit or unit) for each in spans] for unit in dict.fromkeys(units))
    return min(ways, key=lambda way: len([*overlaps(way), *gaps(way)]))


def in_order(spans: Sequence[Span]) -> list[Span]:
    return sorted(spans, key=lambda each: (each.start * each.unit, each.end * each.unit))


def overlaps(spans: Sequence[Span]) -> Iterator[tuple[Span, str]]:
    for earlier, later in pairwise(in_order(spans)):
        if later.start * later.unit - earlier.end * earlier.unit < -1e-6 - (later.unit != earlier.unit):
            both = f"{quoted(earlier.heading)} and {quoted(later.heading)}"
            yield later, f"the bands {both} overlap, so some patients would count twice. Remove one."


def gaps(spans: Sequence[Span]) -> Iterator[tuple[Span, str]]:
    """After 0-17 may come 17-26 or 18-26."""
    ordered = in_order(spans)
    if ordered[0].start > 1:
        yield ordered[0], f"the first band is {quoted(ordered[0].heading)}. Add the one from week 0."
    for earlier, later in pairwise(ordered):
        if later.start * later.unit - earlier.end * earlier.unit > later.unit + 1e-6:
            both = f"{quoted(earlier.heading)} and {quoted(later.heading)}"
            yield later, f"there is a gap between the bands {both}. Add its column."


def bands_of(waiting: dict[Span, float]) -> list[Band]:
    """A table with a row for each band may have none where nobody waits, which becomes an empty band."""
    after_gaps, bands, end = {span for span, _ in gaps(list(waiting))}, list[Band](), 0.0
    for span in in_order(list(waiting)):
        if span in after_gaps:
            bands.append(Band(end, 0.0))
        bands.append(Band(span.start * span.unit if bands else 0.0, waiting[span]))
        end = span.end * span.unit
    return bands

"""How long a run must go on before it has forgotten that it began with an empty hospital."""

import math

import numpy

from ..demand import ICU, WEEK, Demand
from ..lengths import Floats


def hours_to_fill(demand: Demand) -> Floats:
    """By course: by then it fills over 99% of the beds that it will in the long run."""
    return demand.stays.longest(demand.stays.parts.sigma + 2)


def weeks_to_settle(demand: Demand) -> float:
    """For the queue of the slowest ward, taken as a random walk between no queue and its longest.

    A ward that is nearly always full is slow, unless patients soon give up on it.
    """
    stays, size = demand.stays, len(demand.beds)
    weekly, variance = demand.weekly[stays.course], stays.by_stage(stays.parts.sd**2)
    come, hours, squares = (
        numpy.bincount(stays.first_ward, weekly * each, size)[ICU:]
        for each in (1.0, stays.mean, stays.mean**2 + variance)
    )
    beds, is_used = (numpy.array(demand.beds) + demand.escalation_beds)[ICU:], hours > 0
    come, hours, squares, beds = come[is_used], hours[is_used], squares[is_used], beds[is_used]
    spare = come * (beds * WEEK / hours - 1)
    noise = come * (squares * come / hours**2) + (demand.variation * come) ** 2
    longest = come * max(demand.planned_wait, demand.emergency_wait) / WEEK
    # Those whose wait does not count never give up, but can only fill the beds that others leave free.
    longest += 2 * math.sqrt(sum(demand.beds)) * ~numpy.array(demand.waiting_counts)[ICU:][is_used]
    drift = numpy.maximum(abs(spare), 1e-9)
    by_drift = 4 * noise / drift**2 + (spare < 0) * longest / drift
    return float(numpy.minimum(by_drift, longest**2 / noise)[beds > 0].max(initial=0))


def warm_up_weeks(demand: Demand) -> int:
    waits = max(demand.planned_wait, demand.emergency_wait)
    to_fill = (float(hours_to_fill(demand).max(initial=0)) + waits) / WEEK
    return 1 + math.ceil(max(to_fill, weeks_to_settle(demand)))

"""The search for the largest part of a capacity that can be booked with few enough cancelled."""

import math
from collections.abc import Callable

from ...chance.estimates import Estimate

USUAL_TRIES, _MOST_TRIES = 6, 14
# As parts of the ceiling.
LEAST_PART, CLOSE_ENOUGH, SLOPE_STEP = 0.02, 0.004, 0.03


def margin_of(part: float, cancelled: dict[float, Estimate], most: float) -> float:
    """The interval of the share cancelled, turned into a part of the ceiling by the slope between tries."""
    share = cancelled[part]
    if not part or (part == 1 and share.high <= most):
        return 0.0
    others = [each for each in cancelled if each and abs(each - part) >= SLOPE_STEP / 2]
    other = min(others, key=lambda each: abs(each - part))
    slope = (cancelled[other].value - share.value) / (other - part)
    margin = (share.margin if part < 1 else share.high - most) / slope if slope > 0 else 1.0
    return min(1, max(margin, CLOSE_ENOUGH))


def largest_part(cancelled: Callable[[float], Estimate], most: float) -> float:
    """Every try meets the same patients, so the share moves smoothly; its logarithm is nearly straight."""
    full = cancelled(1.0)
    if full.value <= most:
        if full.high > most:
            cancelled(1 - SLOPE_STEP)
        return 1.0

    def excess(share: Estimate) -> float:
        return math.log(max(share.value, most / 100) / most)

    low, high, at_low, at_high = 0.0, 1.0, 0.0, excess(full)
    part = 1 - min(0.5, max(SLOPE_STEP, at_high / 3))
    for tries in range(_MOST_TRIES):
        found, step = excess(cancelled(part)), high - part
        if found <= 0:
            low, at_low = part, found
        else:
            fall, high, at_high = at_high - found, part, found
        if high - low <= CLOSE_ENOUGH or high <= LEAST_PART:
            break
        if not low:
            further = 1.2 * found * step / fall if fall > 0 else high
            part = max(LEAST_PART, high - max(SLOPE_STEP, further), high / 4)
        elif tries >= USUAL_TRIES:
            part = (low + high) / 2
        else:
            crossing, edge = low + (high - low) * at_low / (at_low - at_high), 0.95 * CLOSE_ENOUGH
            part = max(low + edge, min(crossing, high - edge))
    return low

"""Whether a simulated hospital holds: its cancellations and 12-hour waits, each within its limit."""

from typing import Literal, NamedTuple

from ... import progress
from ...chance.estimates import Estimate
from ...chance.simulation.run import Trial
from ...chance.simulation.state import OVER_12_HOURS
from ...chance.simulation.tally import CANCELLED, LONG_WAIT
from ...scenario.units import UnitId
from .outcomes import OfWeeks, Outcomes
from .simulated import with_runs

Verdict = Literal["yes", "no", "too close to call"]

# A close call gets up to so many times the runs that the options ask for, times the patience.
MOST_RUNS = 8
_USUAL_PATIENTS, _MOST_PATIENCE = 600, 4
# A few runs may miss a month's rare jams, so their yes stands only up to this part of a limit.
_CLEARLY = 0.7


class Limit(NamedTuple):
    """One limit, with each month's share in percent. Without a calendar, all weeks are one month."""

    trouble: int
    most: float
    shares: list[tuple[OfWeeks, Estimate]]

    @property
    def worst(self) -> tuple[OfWeeks, Estimate]:
        return max(self.shares, key=lambda pair: pair[1].value)

    @property
    def share(self) -> Estimate:
        return self.worst[1]

    @property
    def shown(self) -> float:
        """The worst share, with enough digits to set it against the limit."""
        value = self.share.value
        return self.share.rounded if value < 0.1 else round(value, 1 if value < max(10, 2 * self.most) else 0)

    @property
    def verdict(self) -> Verdict:
        if any(share.low > self.most for _, share in self.shares):
            return "no"
        return "yes" if all(share.high <= self.most for _, share in self.shares) else "too close to call"


class Holding:
    def __init__(self, outcomes: Outcomes) -> None:
        options, months = outcomes.scenario.options, outcomes.judged
        self.outcomes = outcomes
        self.waits = Limit(
            LONG_WAIT, options.long_wait_percent, [(e, e.emergencies.percent(OVER_12_HOURS)) for e in months]
        )
        self.cancelled = Limit(
            CANCELLED, options.cancelled_percent, [(e, e.planned.lost_percent) for e in months]
        )
        self.limits = self.waits, self.cancelled

    @property
    def verdict(self) -> Verdict:
        found = [each.verdict for each in self.limits]
        return "no" if "no" in found else "yes" if set(found) == {"yes"} else "too close to call"

    @property
    def holds(self) -> bool:
        return self.verdict == "yes"

    @property
    def is_settled(self) -> bool:
        shares = (share.high / limit.most for limit in self.limits for _, share in limit.shares)
        return self.verdict == "no" or max(shares) <= _CLEARLY

    @property
    def gravest(self) -> Limit:
        return max(self.limits, key=lambda each: each.share.value / each.most)

    @property
    def strain(self) -> float:
        """The worst share over its limit, so that 1 is just at it."""
        return self.gravest.share.value / self.gravest.most

    def worst_unit(self, limit: Limit) -> UnitId | None:
        """That which most of those patients wanted first, in the worst month."""
        troubles, units = self.outcomes.troubles_in(limit.worst[0], limit.trouble), self.outcomes.units
        return max(sorted(units), key=lambda unit: troubles[units[unit]]) if troubles.any() else None


def patience_for(trial: Trial) -> float:
    """A small hospital is quick to simulate, its jams are rare, and each of its beds matters more."""
    return min(max(_USUAL_PATIENTS / (trial.patients_a_week or 1), 1), _MOST_PATIENCE)


def most_runs(outcomes: Outcomes) -> int:
    return round(MOST_RUNS * patience_for(outcomes.trial)) * int(outcomes.scenario.options.runs)


def decided(outcomes: Outcomes, cores: int | None = None) -> Holding:
    """With more runs for as long as it is a close call, up to a limit."""
    found, most, tries = Holding(outcomes), most_runs(outcomes), 0
    while not found.is_settled and found.outcomes.runs < most:
        with progress.one_of_some(tries, 3):
            found, tries = (
                Holding(with_runs(found.outcomes, min(most, 2 * found.outcomes.runs), cores)),
                tries + 1,
            )
    return found

"""What a bed more or fewer in each unit would do, judged from one simulation. It only proposes.

A unit's long waits and cancellations fall by a factor for each bed that reaches its patients: one of their
own, one that they may use, or one that takes back a patient who lies in theirs.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy

from ...chance.demand import ICU, WEEK, Demand, Tried
from ...chance.erlang import shares_refused
from ...chance.lengths import Floats, Wholes
from ...chance.simulation.tally import LONG_WAIT
from ..week.holding import Holding, Limit
from .judging import excesses_of

# Months with this part of the worst one's share count too, as any of them may be the worst next time.
_NEARLY_WORST = 0.6
# What a later ward option and an outlier bed are worth, beside a bed in the first ward.
_LATER_WARD, _OUTLIER_BED = 0.9, 0.8
# On bad days, so many times the usual number lie in other wards than they want.
_ON_BAD_DAYS = 3
# A queue's tail falls by about this, over the root of the load, for each further bed.
_TAIL = 1.5
# About this part of those whom Erlang's formula refuses wait so long that it counts.
_LONG = 0.5


class _Door(NamedTuple):
    """By first ward, for one kind of patient: the share of all, and how far each unit is open to them."""

    shares: Floats
    access: Floats


class Relief:
    """Its arrays go by limit and by the demand's columns. Changes are beds more than those simulated.

    `stubborn` is a simulation with ample beds, whose troubles no bed would end. `scales` say how much more
    than thought a bed in each unit has been seen to do.
    """

    def __init__(self, holding: Holding, stubborn: Holding | None, scales: Floats) -> None:
        self._holding, self.excesses = holding, excesses_of(holding)
        outcomes, worst = holding.outcomes, holding.gravest.worst[0].periods
        weeks = outcomes.trial.by_week[worst] or [outcomes.trial.demand]
        self._demand = demand = max(weeks, key=lambda each: float(each.hours.sum()))
        stays, size = demand.stays, len(demand.beds)
        self._beds = numpy.array(demand.beds)
        hours = numpy.bincount(stays.first_ward, demand.hours, size)
        self.loads = hours / numpy.maximum(demand.open_hours, 1)
        stay = hours / numpy.maximum(
            numpy.bincount(stays.first_ward, demand.weekly[stays.course], size), 1e-9
        )
        freed, parts, rates, exposed = self._freed(), [], [], []
        for limit, excess in zip(holding.limits, self.excesses, strict=True):
            door = _door_of(demand, is_emergency=limit.trouble == LONG_WAIT)
            troubles = _troubles_of(holding, limit)
            curable = (troubles - (_troubles_of(stubborn, limit) if stubborn else 0)).clip(0)
            parts.append(excess * curable / (troubles.sum() or 1))
            patience = min(12, demand.emergency_wait) if limit.trouble == LONG_WAIT else demand.planned_wait
            each_bed = _TAIL / numpy.sqrt(1 + door.access @ self.loads) + patience / numpy.maximum(stay, 24)
            rates.append(
                scales
                * each_bed[:, None]
                * numpy.array(
                    [(own[own > 0, None] * freed[own > 0]).max(axis=0, initial=0) for own in door.access]
                )
            )
            exposed.append(_LONG * 100 / limit.most * door.shares * (troubles < 0.02 * troubles.sum() + 1e-9))
        self._parts, self._rates, self._exposed = map(numpy.array, (parts, rates, exposed))

    def _freed(self) -> Floats:
        """How much of a bed is freed in each unit (row) by one more in each (column), on a bad day."""
        outcomes, size = self._holding.outcomes, len(self._beds)
        away = numpy.zeros((size, size))
        for run in outcomes.tallies:
            for pair, hours in (*run.blocked.items(), *run.guests.items()):
                away[pair] += hours / WEEK / outcomes.runs
        direct = -numpy.expm1(-_ON_BAD_DAYS * away) * numpy.sqrt(away / numpy.maximum(away.sum(axis=0), 1e-9))
        direct *= _LATER_WARD
        return numpy.asarray(numpy.maximum(numpy.eye(size), (direct + direct @ direct).clip(max=_LATER_WARD)))

    def crowding(self, change: Wholes) -> Floats:
        """How often each unit is full for those who want it first."""
        return shares_refused(self.loads, (self._beds + change).clip(0))

    def after(self, change: Wholes) -> Floats:
        parts = self._parts * numpy.exp(-self._rates @ change)
        return numpy.asarray(
            self.excesses + (parts - self._parts).sum(axis=1) + self._new_troubles(change).sum(axis=1)
        )

    def after_each(self, change: Wholes, step: int) -> Floats:
        """With a further `step` of beds in each unit in turn."""
        parts = self._parts * numpy.exp(-self._rates @ change)
        more = numpy.einsum("lu,luv->lv", parts, numpy.expm1(-step * self._rates))
        more += self._new_troubles(change + step) - self._new_troubles(change)
        return numpy.asarray(self.after(change)[:, None] + more)

    def _new_troubles(self, change: Wholes) -> Floats:
        """Of the units that have none to judge by, when they lose beds."""
        return self._exposed * (self.crowding(change.clip(max=0)) - self.crowding(0 * change))


def _troubles_of(holding: Holding, limit: Limit) -> Floats:
    months = [month for month, share in limit.shares if share.value >= _NEARLY_WORST * limit.share.value]
    return numpy.asarray(
        numpy.mean([holding.outcomes.troubles_in(each, limit.trouble) for each in months], axis=0)
    )


def _door_of(demand: Demand, *, is_emergency: bool) -> _Door:
    stays, size, come = demand.stays, len(demand.beds), defaultdict[Tried, float](float)
    for course in numpy.flatnonzero(stays.is_emergency == is_emergency).tolist():
        come[demand.tried[stays.first_stage[course]][0]] += demand.weekly[course]
    access, totals = numpy.zeros((size, size)), numpy.zeros(size)
    for (own, hosts), count in come.items():
        access[own[0], list(hosts)] += _OUTLIER_BED * count
        access[own[0], list(own[1:])] += _LATER_WARD * count
        totals[own[0]] += count
    access = access / numpy.maximum(totals, 1e-9)[:, None] + numpy.eye(size)
    access[:ICU] = 0
    return _Door(totals / (totals.sum() or 1), access)

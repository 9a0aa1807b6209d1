"""What all shapes of records come down to: the episodes that can be used."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...scenario.words import counted
from ..arrays import Codes, Mask, Names, Numbers
from ..mapping.filters import matches

IN_ICU, IN_THEATRE = -2, -3


class WardStays(NamedTuple):
    """One entry for each ward that an episode lay in."""

    episodes: Codes
    wards: Names
    hours: Numbers


class BedTimes(NamedTuple):
    """When episodes held a bed, in seconds since their start. `units` has a ward's code, BLANK or IN_ICU."""

    episodes: Codes
    since: Numbers
    until: Numbers
    units: Codes


class Moves(NamedTuple):
    """Each episode's units in turn: a ward's code, IN_ICU or IN_THEATRE."""

    episodes: Codes
    units: Codes
    hours: Numbers


@dataclass
class Episodes:
    """Each array has one entry for each episode, or for each row of a summary, which has `counts`.

    `starts` is None where the records have no dates. `operations` is the seconds from the start to the
    first operation, and `before_hours` the ward time among them: both are NaN where that is not known.
    """

    names: dict[str, Names]
    theatre_hours: Numbers
    icu_hours: Numbers
    ward_hours: Numbers
    revenue: Numbers
    operations: Numbers
    before_hours: Numbers
    starts: Numbers | None
    ward_stays: WardStays | None
    bed_times: BedTimes | None
    counts: Numbers | None = None
    # Where stays that ran past the records' ends are missing: the episodes that each stands for.
    stands_for: Numbers | None = None
    # Only where some episode lay in several wards.
    moves: Moves | None = None
    delayed_hours: Numbers | None = None
    # The idle hours before its operation, since the last in that theatre.
    turnarounds: Numbers | None = None

    @property
    def weights(self) -> Numbers:
        given = self.stands_for if self.counts is None else self.counts
        return np.ones(len(self.ward_hours)) if given is None else given

    @property
    def hours(self) -> Numbers:
        return self.theatre_hours + self.icu_hours + self.ward_hours

    @property
    def count_nights(self) -> bool:
        """Whether stays are known only by their dates."""
        if self.starts is None or self.bed_times is None:
            return False
        return not any((each % 86_400 > 0).any() for each in (self.starts[:100], self.starts))

    def only(self, used: Mask) -> "Episodes":
        if used.all():
            return self
        numbers = np.cumsum(used) - 1
        stays, times, moves = self.ward_stays, self.bed_times, self.moves
        if stays:
            rows = used[stays.episodes]
            stays = WardStays(numbers[stays.episodes[rows]], stays.wards.at(rows), stays.hours[rows])
        if times:
            rows = used[times.episodes]
            times = BedTimes(
                numbers[times.episodes[rows]], times.since[rows], times.until[rows], times.units[rows]
            )
        if moves:
            rows = used[moves.episodes]
            moves = Moves(numbers[moves.episodes[rows]], moves.units[rows], moves.hours[rows])
        arrays: dict[str, Any] = {key: a[used] for key, a in vars(self).items() if isinstance(a, np.ndarray)}
        names = {key: each.at(used) for key, each in self.names.items()}
        return replace(self, names=names, ward_stays=stays, bed_times=times, moves=moves, **arrays)

    def emergencies(self, values: Sequence[str]) -> Mask:
        if "admission_method" not in self.names:
            return np.zeros(len(self.ward_hours), dtype=bool)
        return self.names["admission_method"].where(
            lambda label: any(matches(label, each) for each in values)
        )


def blank_as_none(hours: Numbers, used: Mask, noun: str) -> list[str]:
    """The note that a mapped time which is blank was counted as none."""
    blanks = int(np.isnan(hours[used]).sum())
    share = f"{counted(blanks, 'episode')} of {int(used.sum()):,}"
    return [f"No {noun} is recorded for {share}. That counts as 0 hours in the means."] if blanks else []

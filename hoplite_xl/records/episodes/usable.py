"""What both shapes of records come down to: the episodes that can be used."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...scenario.words import counted
from ..arrays import Codes, Mask, Names, Numbers


class WardStays(NamedTuple):
    """One entry for each ward that an episode lay in."""

    episodes: Codes
    wards: Names
    hours: Numbers


@dataclass
class Episodes:
    """Each array has one entry for each episode. `starts` is None where the records have no dates."""

    types: Names
    sub_types: Names | None
    theatre_hours: Numbers
    icu_hours: Numbers
    ward_hours: Numbers
    revenue: Numbers
    starts: Numbers | None
    ward_stays: WardStays | None

    @classmethod
    def among(
        cls,
        used: Mask,
        names: dict[str, Names],
        hours: tuple[Numbers, Numbers, Numbers],
        revenue: Numbers,
        starts: Numbers | None,
        ward_stays: WardStays | None,
    ) -> "Episodes":
        """The used entries of arrays that also hold others. `hours` are theatre, ICU and ward."""
        sub_types = names["sub_type"].at(used) if "sub_type" in names else None
        theatre, icu, ward = (each[used] for each in hours)
        starts = None if starts is None else starts[used]
        return cls(names["type"].at(used), sub_types, theatre, icu, ward, revenue[used], starts, ward_stays)


def blank_as_none(hours: Numbers, used: Mask, noun: str) -> list[str]:
    """The note that a mapped time which is blank was counted as none."""
    blanks = int(np.isnan(hours[used]).sum())
    share = f"{counted(blanks, 'episode')} of {int(used.sum()):,}"
    return [f"No {noun} is recorded for {share}. That counts as 0 hours in the means."] if blanks else []

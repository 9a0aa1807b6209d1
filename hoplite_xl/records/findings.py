"""What the steps of an import hand to its report. None of it needs pandas or NumPy."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..scenario import Pathway
from ..scenario.findings import flagged

FEW_EPISODES = 20
OUTLIER_SHARE = 0.25
WORRYING_SHARE = 0.05
CARRIED = flagged("From the import:")


class Rejection(NamedTuple):
    """`by_choice` rows have nothing wrong in them. Rows are numbered as a spreadsheet numbers them."""

    reason: str
    by_choice: bool
    rows: tuple[int, ...]


class RowCount(NamedTuple):
    table: str
    read: int
    used: int
    rejections: tuple[Rejection, ...]

    @property
    def rejected(self) -> int:
        return sum(len(each.rows) for each in self.rejections)

    @property
    def faulty(self) -> int:
        return sum(len(each.rows) for each in self.rejections if not each.by_choice)

    @property
    def faulty_share(self) -> float:
        return self.faulty / (self.faulty + self.used)


class WardUse(NamedTuple):
    ward: str
    episodes: float
    hours: float


class ObservedProfile(NamedTuple):
    """A sub type's means. `swayed` names the areas whose mean one episode dominates."""

    type: str
    name: str
    episodes: float
    theatre_hours: float
    icu_hours: float
    ward_hours: float
    revenue: float | None
    wards: tuple[WardUse, ...]
    swayed: tuple[str, ...]
    is_emergency: bool
    ward_sd: float | None
    before_hours: float | None
    icu_percent: float | None
    icu_sd: float | None
    pathways: tuple[Pathway, ...]
    delayed_hours: float
    turnaround_hours: float

    @property
    def hours(self) -> float:
        return self.theatre_hours + self.icu_hours + self.ward_hours

    @property
    def is_few(self) -> bool:
        return self.episodes < FEW_EPISODES

    @property
    def flags(self) -> str:
        outlier = [f"one outlier dominates {', '.join(self.swayed)} time"] if self.swayed else []
        return "; ".join([*(["few episodes"] if self.is_few else []), *outlier])


class KeyFigures(NamedTuple):
    """None where the records have no period, or no stays. The beds are those of the wards and the ICU."""

    admissions_a_week: float | None
    mean_stay_days: float | None
    beds_in_use: float | None


class Alarm(NamedTuple):
    """A doubt so grave that it leads the warnings, and its `finding` goes with the scenario as a note.

    `settings` are the remedy as changes to the mapping, where it is so definite that it can be tried.
    It `is_later` if it was found once the remedies for earlier doubts had been tried.
    """

    finding: str
    remedy: str
    settings: Mapping[str, Any] | None = None
    is_later: bool = False

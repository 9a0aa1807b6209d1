"""The beds that each ward, the ICU and all wards together want on each day, worked out exactly."""

from __future__ import annotations

from dataclasses import dataclass
from operator import attrgetter
from statistics import fmean
from typing import TYPE_CHECKING, Any, NamedTuple

from ...chance.census import ALL_WARDS, Census
from ...chance.demand import WEEK
from ...scenario import Scenario
from ...scenario.fields import DAY_NAMES
from ...scenario.options import RiskPlan
from ...scenario.units import FIRST_WARD
from ...scenario.words import counted, figure, listed
from ...solving.plan import Plan
from ..does_it_fit.plans import chosen_plan
from ..result import Column, Table
from .plan_demand import census_of, require_sound_week
from .sessions_by_day import day_name, short_day_name
from .week_result import DAY, DAY_NAME, RESOURCE, STATUS, WeekResult, week_notes

if TYPE_CHECKING:
    from ...chance.lengths import Floats

_ENOUGH_PERCENT = 95
_MISSED = 0.6
_FIGURES = (
    Column("beds", "Beds open", "whole"),
    Column("mean", "Wanted, on average", "count"),
    Column("beds_95", "Enough on 95% of days", "whole"),
    Column("short_percent", "Chance of running short (%)", "percent"),
)


class Wanted(NamedTuple):
    """One unit on one day of the cycle. `shortage` is the mean number of patients without a bed."""

    resource: str
    day: int
    day_name: str
    beds: int
    mean: float
    beds_95: int
    short_percent: float
    shortage: float
    full_percent: float

    @property
    def status(self) -> str:
        if self.beds_95 <= self.beds:
            return ""
        return f"[!] {counted(self.beds_95 - self.beds, 'bed')} short" if self.beds else "[!] no bed open"


Days = dict[int, list[Wanted]]


def wanted_by_day(scenario: Scenario, census: Census, bookings: Floats) -> Days:
    """By unit: the ICU, the wards, then ALL_WARDS."""
    found: Days = {}
    for unit in (*census.units, ALL_WARDS):
        title, found[unit] = "All wards" if unit == ALL_WARDS else scenario.units[unit].title, []
        for day, count in enumerate(census.wanted(unit, bookings)):
            beds, name = census.beds(unit, day), day_name(day, census.demand.days)
            risks = 100 * count.above(beds), count.excess(beds), 100 * count.above(beds - 1)
            found[unit].append(
                Wanted(title, day, name, beds, count.mean, count.enough(_ENOUGH_PERCENT), *risks)
            )
    return found


def worst_of(days: list[Wanted]) -> Wanted:
    """Where the chances are alike, such as all 0, it is the one that is fullest."""
    return max(
        days,
        key=lambda d: (round(d.short_percent, 2), round(d.shortage, 2), round(d.mean / (d.beds or 1), 6)),
    )


def chance_in_words(percent: float) -> str:
    if percent < 0.05:
        return "under 0.1%"
    return "over 99%" if percent > 99 else f"{figure(percent, 0 if percent >= 10 else 1)}%"


@dataclass(frozen=True, eq=False, repr=False)
class BedsByDay(WeekResult):
    _question = "beds-by-day"
    wanted: Days

    @property
    def all_wards(self) -> list[Wanted]:
        return self.wanted[ALL_WARDS]

    @property
    def fullest_day(self) -> Wanted:
        """The day on which all wards together want the most beds."""
        return max(self.all_wards, key=lambda each: round(each.mean, 6))

    @property
    def worst(self) -> Wanted:
        """The ward, or the ICU, and the day with the greatest chance of running short."""
        units = [unit for unit in self.wanted if unit != ALL_WARDS]
        used = [unit for unit in units if self.plan.used_hours[unit]]
        return worst_of([each for unit in used or units for each in self.wanted[unit]])

    @property
    def headline(self) -> str:
        missed = [self.scenario.units[unit].title for unit in missed_by_the_count(self.plan, self.wanted)]
        return self._counted + (f" The count misses the busy hours of {listed(missed, 3)}." if missed else "")

    @property
    def _counted(self) -> str:
        worst, fullest = self.worst, self.fullest_day
        where = f"{'the ICU' if worst.resource == 'ICU' else worst.resource} on {worst.day_name}"
        chance = f"the chance of wanting more than its {counted(worst.beds, 'bed')}"
        if not worst.beds:
            chance = "it has no bed open, and the chance of wanting one"
        said = f"{self._at_plan}, the worst is {where}: {chance} is {chance_in_words(worst.short_percent)}"
        if worst.status:
            said += f", and {worst.beds_95:,} would be enough on 95% of such days"
        if len(self.scenario.wards) < 2:
            return f"{said}."
        is_level = fullest.mean - min(each.mean for each in self.all_wards) < 0.05
        when = "are alike every day" if is_level else f"are fullest on {fullest.day_name}"
        wanting = f"wanting {figure(fullest.mean, 1)} of {counted(fullest.beds, 'bed')} on average"
        return f"{said}. All wards together {when}, {wanting}."

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {
            "census_hour": self.scenario.options.census_hour,
            "worst_resource": self.worst.resource,
            "worst_day": self.worst.day,
            "worst_short_percent": self.worst.short_percent,
            "fullest_day": self.fullest_day.day,
        }

    def _build_tables(self) -> list[Table]:
        def table(key: str, title: str, first: tuple[Column, ...], days: list[Wanted], **how: Any) -> Table:
            columns = (*first, *_FIGURES, STATUS)
            return Table(key, title, columns, [[getattr(d, c.key) for c in columns] for d in days], **how)

        both, every = (RESOURCE, DAY, DAY_NAME), [each for days in self.wanted.values() for each in days]
        worst = [worst_of(days) for unit, days in self.wanted.items() if unit != ALL_WARDS]
        return [
            table("worst_days", "Each one's worst day", both, worst),
            grid("short", "Chance of running short (%)", self.wanted, "short_percent"),
            grid("means", "Beds wanted, on average", self.wanted, "mean"),
            table("days", "All wards together", (DAY, DAY_NAME), self.all_wards),
            table("census", "Every ward and day", both, every, detail=True),
        ]


def grid(key: str, title: str, wanted: Days, figure_key: str) -> Table:
    """A row for each unit and week of the cycle, and a column for each weekday."""
    days = len(wanted[ALL_WARDS])
    kind, value = next(each.kind for each in _FIGURES if each.key == figure_key), attrgetter(figure_key)
    columns = [Column(name.lower(), short_day_name(day, 7), kind) for day, name in enumerate(DAY_NAMES)]
    rows = [
        (
            each[0].resource + (f", week {start // 7 + 1}" if days > 7 else ""),
            *map(value, each[start : start + 7]),
        )
        for each in wanted.values()
        for start in range(0, days, 7)
    ]
    return Table(key, title, (RESOURCE, *columns), rows)


def beds_by_day(
    scenario: Scenario, *, plan: RiskPlan | None = None, census_hour: float | None = None
) -> BedsByDay:
    """For each day of the timetable's cycle, the beds that are wanted and the chance of running short."""
    scenario = scenario.with_options(risk_plan=plan, census_hour=census_hour)
    require_sound_week(scenario)
    chosen = scenario.once(chosen_plan)
    census = census_of(chosen.plan)
    wanted = wanted_by_day(scenario, census, census.demand.bookings)
    notes = (*_census_notes(chosen.plan, wanted), *week_notes(chosen.plan), *chosen.notes)
    return BedsByDay(scenario, notes, chosen.plan, chosen.name, wanted)


def counted_when(scenario: Scenario) -> str:
    hours, minutes = divmod(round(scenario.options.census_hour * 60), 60)
    return "the end of each day" if hours == 24 else f"{hours:02}:{minutes:02}"


def _census_notes(plan: Plan, wanted: Days) -> list[str]:
    scenario = plan.scenario
    ceilings = any(unit.has_beds and unit.ceiling_percent < 100 for unit in scenario.units)
    notes = [
        f"Beds are counted at {counted_when(scenario)}, against "
        f"all that are open{', whatever their ceiling' if ceilings else ''}. Nobody waits, moves ward or is "
        "turned away here, so a share of days that are short is not a share of patients refused, as in Risk. "
        "Simulate shows what happens to the patients."
    ]
    needs = [max(each.beds_95 for each in days) for unit, days in wanted.items() if unit >= FIRST_WARD]
    if sum(needs) > (together := max(each.beds_95 for each in wanted[ALL_WARDS])):
        notes.append(
            f"Wards peak at different times, so their beds do not add up. To be enough on 95% of days they "
            f"need {sum(needs):,} if each stands alone, and {together:,} if any patient can take any bed."
        )
    missed = [scenario.units[unit].title for unit in missed_by_the_count(plan, wanted)]
    if missed:
        notes.append(
            f"[!] The count misses the busy hours of {listed(missed)}, where most patients come and go in "
            "between. To see those, count at another hour, such as 10 (Options sheet, or --hour)."
        )
    return notes


def missed_by_the_count(plan: Plan, wanted: Days) -> list[int]:
    """Units in which it finds far fewer patients than their hours come to, such as a day unit at night."""
    hours = WEEK * plan.scenario.weeks
    return [
        unit
        for unit, days in wanted.items()
        if unit != ALL_WARDS and fmean(each.mean for each in days) < _MISSED * plan.used_hours[unit] / hours
    ]

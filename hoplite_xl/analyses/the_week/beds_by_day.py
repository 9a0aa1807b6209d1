"""The beds that each ward, the ICU and all wards together want on each day."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any

from ...planning.chosen import chosen_plan
from ...planning.targets import has_targets
from ...planning.week.census import ALL_WARDS, BedCount, Days, Wanted, units_in, worst_of
from ...planning.week.demand import require_sound_week
from ...planning.week.sessions_by_day import short_day_name
from ...scenario import Scenario
from ...scenario.fields import DAY_NAMES
from ...scenario.findings import Finding, flagged, note, verdict, warning
from ...scenario.options import RiskPlan
from ...scenario.units import UnitId
from ...scenario.words import counted, decimals_for, listed, whole, whole_counted
from ...solving.overflow import overflow_of
from ..brief import KeyFigure, briefly
from ..columns import DAY, DAY_NAME, RESOURCE, STATUS
from ..phrases import how_often
from ..result import Column, Table
from ..shared_findings import mean_beds
from .week_result import WeekResult

_ROLE = note(
    "role",
    "Beds by Day shows which wards and weekdays are tightest in a normal week. A full ward's patients can "
    "often wait a few hours or go elsewhere, so use Simulate to see whether there are enough beds.",
)
_FIGURES = (
    Column("beds", "Beds open", "whole"),
    Column("mean", "Average demand", "count"),
    Column("beds_95", "Demand on a very busy day (1 in 20)", "whole"),
    Column("short_percent", "Chance of running out (%)", "percent"),
)


@dataclass(frozen=True, eq=False, repr=False)
class BedsByDay(WeekResult):
    """An answer at capacity also has that `at_targets`, if there are any: it is the one that Overview
    shows.
    """

    _question = "beds-by-day"
    count: BedCount
    at_targets: "BedsByDay | None" = None

    @property
    def wanted(self) -> Days:
        return self.count.today

    @property
    def all_wards(self) -> list[Wanted]:
        return self.wanted[ALL_WARDS]

    @property
    def fullest_day(self) -> Wanted:
        """The day on which all wards together want the most beds."""
        return max(self.all_wards, key=lambda each: round(each.mean, 6))

    @property
    def worst(self) -> Wanted:
        """The ward, or the ICU, and the day with the greatest chance of running short, with any outliers."""
        return _worst_in(self.count)

    @cached_property
    def for_own(self) -> BedCount:
        """With nobody lying out, or a ward would be charged with another's overflow."""
        if self.count.outlier_beds < 0.05:
            return self.count
        apart = self.scenario.with_units(unit._replace(takes_outliers=False) for unit in self.scenario.units)
        return BedCount(
            replace(self.plan, scenario=apart), is_allocated=self.scenario.options.risk_plan == "allocation"
        )

    def _titles(self, units: list[UnitId], most: int = 6) -> str:
        return listed([self.scenario.units[unit].title for unit in units], most)

    def _verdict(self) -> Iterator[Finding]:
        worst, fullest = _worst_in(self.for_own), self.fullest_day
        yield verdict("worst-day", self._in_words(worst), is_bad=bool(worst.beds_short))
        yield from self._overload()
        if worst.beds_short:
            yield verdict(
                "enough", f"On a very busy day, {worst.resource} needs {counted(worst.beds_95, 'bed')}."
            )
        if len(self.scenario.wards) - len(self.count.day_units) > 1:
            yield verdict("fullest-day", f"{self.peak_in_words}.", is_bad=fullest.mean > fullest.beds)

    def runs_out(self, worst: Wanted) -> str:
        """How often a ward does so for its own patients, from its worst day."""
        days = next(own for own in self.for_own.today.values() if worst in own)
        is_level = all(abs(each.mean - worst.mean) < 0.05 and each.beds == worst.beds for each in days)
        if is_level:
            return how_often(worst.short_percent, "day")
        often = how_often(worst.short_percent, DAY_NAMES[worst.day % 7])
        return f"{often} of week {worst.day // 7 + 1} of the timetable" if len(days) > 7 else often

    def _in_words(self, worst: Wanted) -> str:
        often = self.runs_out(worst)
        does = f"runs out of beds {often}" if worst.beds else f"has patients but no open bed {often}"
        if any(self.scenario.units[each].title == worst.resource for each in self.count.missed):
            does += ", not counting its busiest hours"
        ward, overloaded = "the ICU" if worst.resource == "ICU" else worst.resource, self._is_overloaded_and
        return briefly(
            f"{self._with_plan}, {overloaded}the tightest ward is {ward}, which {does}.",
            f"{self._briefly_with_plan}, {overloaded}{ward} {does}.",
            f"{self._briefly_with_plan}, {overloaded}one ward {does}.",
        )

    @property
    def _peak_day(self) -> str:
        day = self.fullest_day
        is_level = all(day.mean - each.mean < 0.05 for each in self.all_wards)
        return "the same every day" if is_level else f"{day.day_name}'s average"

    @property
    def peak_in_words(self) -> str:
        day = self.fullest_day
        return (
            f"Peak bed demand is {whole(day.mean, day.beds)} of {counted(day.beds, 'ward bed')} "
            f"({self._peak_day})"
        )

    @property
    def fullest_figure(self) -> KeyFigure:
        day = self.fullest_day
        caption = f"of {counted(day.beds, 'ward bed')}; {self._peak_day}"
        is_whole = not decimals_for(day.mean, day.beds)
        return KeyFigure("Peak bed demand", day.mean, caption, day.mean > day.beds, "fullest-day", is_whole)

    @cached_property
    def _overfull(self) -> dict[str, float]:
        """By title, the wards that send outliers even on average, with the beds that their own patients
        want.
        """
        scenario, hours = self.scenario, dict.fromkeys(overflow_of(self.scenario).outlier_hours, 0.0)
        for each, *counts in zip(scenario.profiles, self.plan.by_sub_type, scenario.emergencies, strict=True):
            for ward, one in (*((first, each.option_hours) for first in each.wards[:1]), *each.fixed_hours):
                if ward in hours:
                    hours[ward] += one * sum(counts)
        return {scenario.units[ward].title: mean_beds(scenario, [own]) for ward, own in hours.items()}

    @property
    def fullest_units(self) -> list[Wanted]:
        """Each one's worst day, the fullest first.

        Those who lie out still count as wanting their own ward.
        """
        days = (worst_of(self.for_own.today[unit]) for unit in sorted(units_in(self.wanted)))
        return sorted((e for e in days if e.mean >= 0.05), key=lambda e: -round(e.mean / (e.beds or 1e-9), 6))

    def _worst_status(self, day: Wanted) -> str:
        if (own := self._overfull.get(day.resource, 0)) > day.mean + 0.05:
            return flagged(f"too small: its own patients fill {whole_counted(own, 'bed')}")
        return _status(day)

    def _key_figures(self) -> Iterator[KeyFigure]:
        worst, other = _worst_in(self.for_own), self.at_targets
        short = [each.resource for each in self.fullest_units if each.beds_short]
        where = f"beds in {worst.resource}, which has {worst.beds:,}"
        yield KeyFigure("Demand on a very busy day", worst.beds_95, where, worst.mean > worst.beds, "enough")
        unseen = f"not counting {self._titles(self.count.missed, 2)} by day" if self.count.missed else ""
        yield KeyFigure(
            "Wards that often run out", len(short), "; ".join(filter(None, ["on over one day in 20", unseen]))
        )
        yield self.fullest_figure
        if other:
            day = _worst_in(other.for_own)
            where = f"in {day.resource} on {day.day_name}, with {other.plan_name}"
            yield KeyFigure("Chance of running out (%)", day.short_percent, where, day.mean > day.beds)
        elif self.delayed_beds:
            yield KeyFigure(
                "Beds taken by delayed discharges", self.delayed_beds, "on average", is_whole=True
            )

    def _own_findings(self) -> Iterator[Finding]:
        scenario, count = self.scenario, self.count
        if self.at_targets:
            other = self.at_targets.said
            said = " ".join(each.text for each in other.verdict)
            yield verdict("other-plan", said, is_bad=bool(self.at_targets.plan.shortage))
            yield from (each for each in other.findings if each.is_warning)
        yield _ROLE
        ceilings = ", whatever their ceiling" * any(
            unit.ceiling_percent < 100 for unit in scenario.units.with_beds
        )
        yield note(
            "method",
            f"Beds are counted at {counted_when(scenario)}, against all that are open{ceilings}. Patients "
            "pass to their next ward when the one before is full, so a ward is short only for those with "
            "nowhere else to go.",
        )
        if count.outlier_beds >= 0.05:
            yield note(
                "busy-outliers",
                f"Counting busy days too, outliers fill {whole_counted(count.outlier_beds, 'bed')} on "
                "average. The headline and the first table count them in their own ward.",
            )
        wards = [ward.id for ward in scenario.units.wards if ward.id not in count.day_units]
        alone = sum(max(each.beds_95 for each in self.wanted[ward]) for ward in wards)
        if alone > (together := max(each.beds_95 for each in self.all_wards)):
            yield note(
                "pooling",
                f"Wards peak at different times. To cover 95% of days, they would need {alone:,} beds if no "
                f"ward helped another, but only {together:,} if any patient could take any bed.",
            )
        if count.missed:
            left_out = f' "All wards" leaves out the beds of {self._titles(count.day_units)}.' * bool(
                count.day_units
            )
            said = (
                f"The count misses the busy hours of {self._titles(count.missed)}.{left_out} "
                "To see them, count at another hour, such as 10 (Options sheet, or --hour)."
            )
            yield (note if count.missed == count.day_units else warning)("missed", said)
        yield from super()._own_findings()

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {
            "census_hour": self.scenario.options.census_hour,
            "worst_resource": self.worst.resource,
            "worst_day": self.worst.day,
            "worst_short_percent": self.worst.short_percent,
            "fullest_day": self.fullest_day.day,
            "own_worst_resource": _worst_in(self.for_own).resource,
            "own_worst_short_percent": _worst_in(self.for_own).short_percent,
        }

    def _build_tables(self) -> list[Table]:
        wanted, day = self.wanted, (DAY, DAY_NAME)
        worst = [worst_of(wanted[unit]) for unit in units_in(wanted)]
        other, own = self.at_targets, self.for_own.today
        own_days = [worst_of(own[unit]) for unit in units_in(own)]
        return [
            _table(
                "worst_days",
                "Each ward's worst day"
                + ", including the outliers that it takes" * (self.for_own is not self.count),
                (RESOURCE, *day),
                worst,
                status=self._worst_status,
            ),
            replace(
                _table(
                    "own_patients",
                    "Each ward's worst day, for its own patients",
                    (RESOURCE, *day),
                    own_days,
                ),
                detail=self.for_own is self.count,
            ),
            grid("short", "Chance of running out (%), including any outliers", wanted, "short_percent"),
            grid("means", "Average bed demand", wanted, "mean"),
            _table("days", "All wards together", day, self.all_wards),
            _table(
                "census",
                "Every ward and day",
                (RESOURCE, *day),
                [d for days in wanted.values() for d in days],
                True,
            ),
            *(
                [
                    _table("days_at_targets", f"All wards with {other.plan_name}", day, other.all_wards),
                    replace(
                        other.report.tables["worst_days"],
                        key="worst_days_at_targets",
                        title=f"Each ward's worst day with {other.plan_name}",
                    ),
                ]
                if other
                else ()
            ),
        ]


def _worst_in(count: BedCount) -> Wanted:
    units = sorted(units_in(count.today))
    used = [unit for unit in units if count.mean_beds[unit]]
    return worst_of([each for unit in used or units for each in count.today[unit]])


def _status(day: Wanted) -> str:
    """A ward that is often full may still cope, so only Simulate says that it needs beds."""
    if not day.beds_short:
        return ""
    if not day.beds:
        return flagged("no bed open")
    return flagged("full even on average") if day.mean > day.beds else "often full"


def _table(
    key: str,
    title: str,
    first: tuple[Column, ...],
    days: list[Wanted],
    detail: bool = False,
    status: Callable[[Wanted], str] = _status,
) -> Table:
    columns = [each.of(attrgetter(each.key)) for each in (*first, *_FIGURES)]
    return Table.of(key, title, days, [*columns, STATUS.of(status)], detail)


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
    scenario = scenario.with_options(risk_plan=plan, census_hour=census_hour).keeping_answers()
    require_sound_week(scenario)
    chosen, other = chosen_plan(scenario), None
    if plan is None and scenario.options.risk_plan == "capacity" and has_targets(scenario):
        other = scenario.with_options(risk_plan="as-things-are").once(beds_by_day)
    return BedsByDay(
        scenario, chosen.plan, chosen, BedCount(chosen.plan, is_allocated=chosen.kind == "allocation"), other
    )


def counted_when(scenario: Scenario) -> str:
    hours, minutes = divmod(round(scenario.options.census_hour * 60), 60)
    return "the end of each day" if hours == 24 else f"{hours:02}:{minutes:02}"

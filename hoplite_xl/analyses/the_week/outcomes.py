"""What a simulation found, as estimates and as tables."""

from collections.abc import Sequence
from functools import cached_property

import numpy

from ...chance.demand import WEEK
from ...chance.estimates import Estimate, mean_of, percent_of, ratio_of
from ...chance.lengths import Floats
from ...chance.simulation import beds
from ...chance.simulation.run import Tally, Trial
from ...scenario import InputError, PatientType, Scenario
from ...scenario.units import ICU
from ...scenario.words import counted, figure, listed, quoted, sentence
from ..plan_result import TYPE
from ..result import Column, Table, Value
from .sessions_by_day import day_name
from .week_result import DAY, DAY_NAME, RESOURCE, STATUS

# About five minutes' work for one core, and a week that its memory holds with ease.
_MOST_PATIENTS, _MOST_PATIENTS_A_WEEK = 100_000_000, 500_000
# A week takes about as long as this many patients do, however few come.
_LEAST_PATIENTS_A_WEEK = 5
_LOST = [beds.NO_WARD_BED, beds.WARD_CLOSED, beds.NO_ICU_BED]

_LABELS = {
    "planned_booked": "Planned patients booked",
    "planned_treated": "Planned patients treated",
    "planned_cancelled": "Planned patients cancelled",
    "cancelled_no_ward_bed": "... for want of a ward bed",
    "cancelled_ward_closed": "... as their wards were closed",
    "cancelled_no_icu_bed": "... for want of an ICU bed",
    "cancelled_percent": "Share of planned patients cancelled (%)",
    "planned_waited": "Planned patients who waited for a bed",
    "emergencies_arrived": "Emergencies who arrived",
    "emergencies_treated": "Emergencies treated",
    "emergencies_turned_away": "Emergencies turned away",
    "turned_away_no_icu_bed": "... of those, for want of an ICU bed",
    "turned_away_percent": "Share of emergencies turned away (%)",
    "emergencies_waited": "Emergencies who waited for a bed",
    "emergency_wait_hours": "... their mean wait (hours)",
    "outliers": "Emergencies placed as outliers",
    "icu_blocked": "ICU patients with no ward bed to go to",
    "icu_beds_blocked": "... ICU beds that they hold, on average",
}
_ALWAYS_SHOWN = ("planned_treated", "planned_cancelled", "emergencies_turned_away", "emergencies_waited")


def require_finishable(scenario: Scenario, trial: Trial, simulations: int = 1) -> None:
    runs, weeks, weekly = scenario.options.runs, len(trial.all_weeks), float(trial.demand.weekly.sum())
    if weekly > _MOST_PATIENTS_A_WEEK:
        raise InputError(
            f"This plan has {figure(weekly, 0)} patients a week, and at most {_MOST_PATIENTS_A_WEEK:,} can "
            "be simulated. Check its patients and the period in weeks."
        )
    work = simulations * runs * weeks * max(weekly, _LEAST_PATIENTS_A_WEEK)
    if work <= _MOST_PATIENTS:
        return
    cause = (
        f"this simulation is too large to finish: {counted(simulations * runs, 'run')} of {weeks:,} weeks, "
        f"warm-up included, are {figure(work / _MOST_PATIENTS, 1)} times the limit of "
        f"{_MOST_PATIENTS:,} patients."
    )
    key: tuple[str | int, ...] = ("option", "runs" if runs > trial.weeks else "simulated_weeks")
    remedy = "Lower the runs (--runs) or the weeks in each (--run-weeks)."
    if trial.warm_up_weeks > max(trial.weeks, 520):
        profile = scenario.profiles[int(trial.warm_up_hours.argmax())]
        key = ("sub_type", profile.type_index, profile.sub_index, "ward_hours")
        remedy = f"The long stays of {quoted(profile.sub_type.name)} need that warm-up: check their hours."
    raise InputError(scenario.problems([(key, f"{cause} {remedy}")]), scenario.origin.source)


def interval_keys(key: str, estimate: Estimate) -> dict[str, float]:
    return {key: estimate.value, f"{key}_low": estimate.low, f"{key}_high": estimate.high}


def estimate_columns(key: str, label: str) -> list[Column]:
    """Programs get the figure and its interval unrounded, and people the digits that it supports."""
    hidden = [Column(key + end, "") for end in ("", "_low", "_high")]
    return [
        *hidden,
        Column(f"{key}_rounded", label, "value"),
        Column(f"{key}_margin", label and "Margin", "text"),
    ]


def estimate_cells(*estimates: Estimate) -> list[Value]:
    cells: list[Value] = []
    for each in estimates:
        margin = f"± {figure(each.rounded_margin)}" if each.margin else None
        cells += each.value, each.low, each.high, each.rounded, margin
    return cells


def cancelled_status(share: Estimate, most: float) -> str:
    return f"[!] above {figure(most)}%" if min(share.value, share.rounded) > most else ""


class Outcomes:
    """Counts are a week's."""

    def __init__(self, scenario: Scenario, trial: Trial, tallies: Sequence[Tally]) -> None:
        self.scenario, self.trial = scenario, trial
        # The first index of each is the run.
        self._runs = Tally(*map(numpy.array, zip(*tallies, strict=True)))
        self._planned, self._emergencies = self._runs.counts[:, 0], self._runs.counts[:, 1]

    @cached_property
    def figures(self) -> dict[str, Estimate]:
        planned, emergencies = self._planned.sum(axis=1).T, self._emergencies.sum(axis=1).T
        cancelled, turned_away = planned[_LOST].sum(axis=0), emergencies[_LOST].sum(axis=0)
        return {
            "planned_booked": mean_of(planned[beds.CAME]),
            "planned_treated": mean_of(planned[beds.TREATED]),
            "planned_cancelled": mean_of(cancelled),
            "cancelled_no_ward_bed": mean_of(planned[beds.NO_WARD_BED]),
            "cancelled_ward_closed": mean_of(planned[beds.WARD_CLOSED]),
            "cancelled_no_icu_bed": mean_of(planned[beds.NO_ICU_BED]),
            "cancelled_percent": percent_of(cancelled, planned[beds.CAME]),
            "planned_waited": mean_of(planned[beds.WAITED]),
            "emergencies_arrived": mean_of(emergencies[beds.CAME]),
            "emergencies_treated": mean_of(emergencies[beds.TREATED]),
            "emergencies_turned_away": mean_of(turned_away),
            "turned_away_no_icu_bed": mean_of(emergencies[beds.NO_ICU_BED]),
            "turned_away_percent": percent_of(turned_away, emergencies[beds.CAME]),
            "emergencies_waited": mean_of(emergencies[beds.WAITED]),
            "emergency_wait_hours": ratio_of(emergencies[beds.WAIT_HOURS], emergencies[beds.WAITED]),
            "outliers": mean_of(emergencies[beds.OUTLIERS]),
            "icu_blocked": mean_of(planned[beds.BLOCKED] + emergencies[beds.BLOCKED]),
            "icu_beds_blocked": mean_of(self._runs.hours[:, beds.BLOCKED_BEDS] / WEEK),
        }

    @property
    def units(self) -> range:
        return range(ICU, len(self.trial.demand.beds))

    def lost_at(self, unit: int, *, emergencies: bool = False) -> Estimate:
        """For want of an ICU bed, or of a bed in any of the wards of those whose first ward this is."""
        return mean_of(self._runs.lost_by_unit[:, int(emergencies), unit])

    def hours_while_closed(self, unit: int) -> Estimate:
        return mean_of(numpy.maximum(self._runs.hours[:, unit] - self._runs.open_hours[:, unit], 0))

    @cached_property
    def cancelled_by_type(self) -> dict[str, Estimate]:
        """In percent, for the types that have planned patients."""
        return {each.name: _lost_percent(counts) for each, counts in self._by_type(self._planned)}

    def _by_type(self, counts: Floats) -> list[tuple[PatientType, Floats]]:
        pairs = zip(self.scenario.types, counts.transpose(1, 2, 0), strict=True)
        return [(each, own) for each, own in pairs if own[beds.CAME].any()]

    def summary(self) -> Table:
        demand = self.trial.demand
        has = {"planned": demand.planned.any(), "emergencies": demand.emergencies.any()}
        rows = [
            (key, _LABELS[key], *estimate_cells(each))
            for key, each in self.figures.items()
            if each.value or (key in _ALWAYS_SHOWN and has[key.partition("_")[0]])
        ]
        columns = (
            Column("name", "", "text"),
            Column("label", "Figure", "text"),
            *estimate_columns("value", "Mean"),
        )
        return Table("week", "A week, with 95% intervals", columns, rows)

    def planned_by_type(self) -> Table:
        most = self.scenario.options.cancelled_percent
        labels = {"booked": "Booked", "treated": "Treated", "no_ward_bed": "Cancelled: no ward bed"}
        labels |= {"no_icu_bed": "Cancelled: no ICU bed", "cancelled_percent": "Cancelled (%)"}
        rows = []
        for each, counts in self._by_type(self._planned):
            no_ward, share = counts[beds.NO_WARD_BED] + counts[beds.WARD_CLOSED], _lost_percent(counts)
            means = map(mean_of, (counts[beds.CAME], counts[beds.TREATED], no_ward, counts[beds.NO_ICU_BED]))
            rows.append((each.name, *estimate_cells(*means, share), cancelled_status(share, most)))
        return Table(
            "types", "Planned patients a week", (TYPE, *_columns(labels), STATUS), rows, detail=not rows
        )

    def emergencies_by_type(self) -> Table:
        labels = {"arrived": "Arrived", "waited": "Waited", "wait_hours": "Their wait (hours)"}
        labels |= {
            "outliers": "Outliers" if self.trial.demand.outlier_wards else "",
            "turned_away": "Turned away",
        }
        rows = [
            (
                each.name,
                *estimate_cells(
                    mean_of(counts[beds.CAME]),
                    mean_of(counts[beds.WAITED]),
                    ratio_of(counts[beds.WAIT_HOURS], counts[beds.WAITED]),
                    mean_of(counts[beds.OUTLIERS]),
                    mean_of(counts[_LOST].sum(axis=0)),
                ),
            )
            for each, counts in self._by_type(self._emergencies)
        ]
        return Table("emergencies", "Emergencies a week", (TYPE, *_columns(labels)), rows, detail=not rows)

    def resources(self) -> Table:
        demand, runs, rows = self.trial.demand, self._runs, []
        labels = {"used_hours": "", "occupancy_percent": "Occupied while open (%)"}
        labels["planned_cancelled"] = "Its planned patients cancelled" if demand.planned.any() else ""
        labels["emergencies_turned_away"] = "Its emergencies turned away" if demand.emergencies.any() else ""
        for at in self.units:
            use = mean_of(runs.hours[:, at]), self._occupancy(at)
            lost = self.lost_at(at), self.lost_at(at, emergencies=True)
            rows.append((self.scenario.units[at].title, demand.beds[at], *estimate_cells(*use, *lost)))
        columns = (RESOURCE, Column("beds", "Beds", "whole"), *_columns(labels))
        return Table("resources", "Wards and the ICU, a week", columns, rows)

    def census(self) -> Table:
        days, counts = self.trial.demand.days, self._runs.census
        units = [(self.scenario.units[at].title, counts[:, at]) for at in self.units]
        rows = [
            (title, day, day_name(day, days), *estimate_cells(mean_of(own[:, day])))
            for title, own in (*units, ("All wards", counts[:, ICU + 1 :].sum(axis=1)))
            for day in range(days)
        ]
        columns = (RESOURCE, DAY, DAY_NAME, *estimate_columns("mean", "Beds in use"))
        return Table("census", "Beds in use by day", columns, rows, detail=True)

    def cancellations(self) -> Table:
        """For a chart, as is `occupancy`."""
        most = self.scenario.options.cancelled_percent
        columns = (TYPE, Column("percent", "Cancelled", "value"), Column("most", "Acceptable", "value"))
        return Table("", "", columns, [(name, e.rounded, most) for name, e in self.cancelled_by_type.items()])

    def occupancy(self) -> Table:
        columns = (RESOURCE, Column("percent", "Occupied", "value"), Column("ceiling", "Ceiling", "value"))
        units = [(self.scenario.units[at], self._occupancy(at)) for at in self.units]
        return Table("", "", columns, [(unit.title, e.rounded, unit.ceiling_percent) for unit, e in units])

    def _occupancy(self, unit: int) -> Estimate:
        demand, used = self.trial.demand, self._runs.open_hours[:, unit]
        return percent_of(used, numpy.full(len(used), demand.beds[unit] * demand.open_hours[unit]))

    def tables(self) -> list[Table]:
        return [
            self.summary(),
            self.planned_by_type(),
            self.emergencies_by_type(),
            self.resources(),
            self.census(),
        ]

    def warnings(self) -> list[str]:
        notes = []
        late = [
            f"{self.scenario.units[at].title} ({hours} bed hours a week)"
            for at in self.units
            if (hours := self.hours_while_closed(at)).value >= 1
        ]
        if late:
            notes.append(
                f"[!] Patients stay on after closing time in {listed(late, 4)}. They keep their beds here."
            )
        return notes

    def method_notes(self) -> list[str]:
        options, trial = self.scenario.options, self.trial
        waits = (
            ("planned patients", options.planned_wait_hours, trial.demand.planned.any()),
            ("emergencies", options.emergency_wait_hours, trial.demand.emergencies.any()),
        )
        waiting = [f"{who} wait up to {counted(hours, 'hour')}" for who, hours, come in waits if come]
        return [
            f"From {options.runs:,} runs of {counted(trial.weeks, 'week')}, each after "
            f"{trial.warm_up_weeks:,} weeks of warm-up, with seed {options.seed}. ± is the 95% interval of "
            "the mean: it covers chance, not errors in the inputs, and single weeks differ by far more.",
            "Each patient takes the first of their wards with a free bed, whatever its ceiling. "
            f"{sentence(listed(waiting)) or 'Nobody waits'}. Risk and Beds by Day allow no waiting and no "
            "change of ward, so their figures differ. One who finds no bed counts under their first ward.",
        ]


def _columns(labels: dict[str, str]) -> list[Column]:
    return [column for key, label in labels.items() for column in estimate_columns(key, label)]


def _lost_percent(counts: Floats) -> Estimate:
    return percent_of(counts[_LOST].sum(axis=0), counts[beds.CAME])

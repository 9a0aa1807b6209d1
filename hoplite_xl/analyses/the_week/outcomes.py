"""What a simulation found, as tables and sentences."""

from collections.abc import Callable, Iterator
from typing import Any

from ...chance.estimates import Estimate
from ...chance.simulation import beds
from ...planning.week.sessions_by_day import day_name
from ...planning.week.simulated import Outcomes
from ...scenario.findings import Finding, flagged, note, warning
from ...scenario.words import counted, figure, listed, sentence
from ..columns import DAY, DAY_NAME, RESOURCE, STATUS, TYPE
from ..result import Column, Filled, Table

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


def interval_keys(key: str, estimate: Estimate) -> dict[str, float]:
    return {key: estimate.value, f"{key}_low": estimate.low, f"{key}_high": estimate.high}


def run_figures(outcomes: Outcomes) -> dict[str, Any]:
    options, trial = outcomes.scenario.options, outcomes.trial
    found: dict[str, Any] = {"runs": options.runs, "seed": options.seed}
    found |= {"simulated_weeks": trial.weeks, "warm_up_weeks": trial.warm_up_weeks}
    for key, estimate in outcomes.figures.items():
        found |= interval_keys(key, estimate)
    return found


def estimate_columns(key: str, label: str, estimate: Callable[[Any], Estimate]) -> list[Filled]:
    """Programs get the figure and its interval unrounded, and people the digits that it supports."""
    known: dict[int, Estimate] = {}

    def of(row: Any) -> Estimate:
        if id(row) not in known:
            known[id(row)] = estimate(row)
        return known[id(row)]

    def margin(row: Any) -> str | None:
        return f"± {figure(of(row).rounded_margin)}" if of(row).margin else None

    return [
        Column(key, "").of(lambda row: of(row).value),
        Column(f"{key}_low", "").of(lambda row: of(row).low),
        Column(f"{key}_high", "").of(lambda row: of(row).high),
        Column(f"{key}_rounded", label, "value").of(lambda row: of(row).rounded),
        Column(f"{key}_margin", label and "Margin", "text").of(margin),
    ]


def cancelled_status(outcomes: Outcomes, share: Estimate) -> str:
    most = figure(outcomes.scenario.options.cancelled_percent)
    return flagged(f"above {most}%") if outcomes.is_too_often(share) else ""


def summary(outcomes: Outcomes, title: str = "A week, with 95% intervals") -> Table:
    demand, found = outcomes.trial.demand, outcomes.figures
    has = {"planned": demand.planned.any(), "emergencies": demand.emergencies.any()}
    keys = [key for key in found if found[key].value or (key in _ALWAYS_SHOWN and has[key.partition("_")[0]])]
    columns = (
        Column("name", "", "text").of(str),
        Column("label", "Figure", "text").of(_LABELS.get),
        *estimate_columns("value", "Mean", found.__getitem__),
    )
    return Table.of("week", title, keys, columns)


def planned_by_type(outcomes: Outcomes) -> Table:
    columns = (
        TYPE.of(lambda each: each.name),
        *estimate_columns("booked", "Booked", lambda each: each.mean(beds.CAME)),
        *estimate_columns("treated", "Treated", lambda each: each.mean(beds.TREATED)),
        *estimate_columns(
            "no_ward_bed", "Cancelled: no ward bed", lambda e: e.mean(beds.NO_WARD_BED, beds.WARD_CLOSED)
        ),
        *estimate_columns("no_icu_bed", "Cancelled: no ICU bed", lambda each: each.mean(beds.NO_ICU_BED)),
        *estimate_columns("cancelled_percent", "Cancelled (%)", lambda each: each.lost_percent),
        STATUS.of(lambda each: cancelled_status(outcomes, each.lost_percent)),
    )
    rows = outcomes.planned_by_type
    return Table.of("types", "Planned patients a week", rows, columns, detail=not rows)


def emergencies_by_type(outcomes: Outcomes) -> Table:
    outliers, rows = "Outliers" * bool(outcomes.trial.demand.outlier_wards), outcomes.emergencies_by_type
    columns = (
        TYPE.of(lambda each: each.name),
        *estimate_columns("arrived", "Arrived", lambda each: each.mean(beds.CAME)),
        *estimate_columns("waited", "Waited", lambda each: each.mean(beds.WAITED)),
        *estimate_columns("wait_hours", "Their wait (hours)", lambda each: each.wait_hours),
        *estimate_columns("outliers", outliers, lambda each: each.mean(beds.OUTLIERS)),
        *estimate_columns("turned_away", "Turned away", lambda each: each.lost),
    )
    return Table.of("emergencies", "Emergencies a week", rows, columns, detail=not rows)


def resources(outcomes: Outcomes) -> Table:
    demand, units = outcomes.trial.demand, outcomes.scenario.units
    cancelled = "Its planned patients cancelled" * bool(demand.planned.any())
    turned_away = "Its emergencies turned away" * bool(demand.emergencies.any())
    columns = (
        RESOURCE.of(lambda unit: units[unit].title),
        Column("beds", "Beds", "whole").of(lambda unit: units[unit].spaces),
        *estimate_columns("used_hours", "", outcomes.hours_in),
        *estimate_columns("occupancy_percent", "Occupied while open (%)", outcomes.occupancy),
        *estimate_columns("planned_cancelled", cancelled, outcomes.lost_at),
        *estimate_columns(
            "emergencies_turned_away", turned_away, lambda u: outcomes.lost_at(u, emergencies=True)
        ),
    )
    return Table.of("resources", "Wards and the ICU, a week", outcomes.units, columns)


def census(outcomes: Outcomes) -> Table:
    days, units = outcomes.trial.demand.days, outcomes.scenario.units
    columns = (
        RESOURCE.of(lambda row: units[row[0]].title if row[0] else "All wards"),
        DAY.of(lambda row: row[1]),
        DAY_NAME.of(lambda row: day_name(row[1], days)),
        *estimate_columns("mean", "Beds in use", lambda row: outcomes.in_beds(*row)),
    )
    rows = [(unit, day) for unit in (*outcomes.units, None) for day in range(days)]
    return Table.of("census", "Beds in use by day", rows, columns, detail=True)


def emergencies_in_words(outcomes: Outcomes) -> str:
    waited, lost = (outcomes.figures[key] for key in ("emergencies_waited", "emergencies_turned_away"))
    if waited.value:
        refused = f"{lost} are" if lost.value else "none was"
        return f"{waited} emergencies a week wait for a bed, and {refused} turned away"
    return f"{lost} emergencies a week are turned away" if lost.value else "every emergency had a bed at once"


def often_cancelled(outcomes: Outcomes) -> str:
    """For instance "Orthopaedics (7%)": the types that the share of all planned patients can hide."""
    shares = [(each.lost_percent, each.name) for each in outcomes.planned_by_type]
    worst = sorted((pair for pair in shares if outcomes.is_too_often(pair[0])), key=lambda p: -p[0].value)
    return listed([f"{name} ({figure(share.rounded, 9)}%)" for share, name in worst], 3)


def of_outcomes(outcomes: Outcomes) -> Iterator[Finding]:
    options, trial = outcomes.scenario.options, outcomes.trial
    if late := [
        f"{outcomes.scenario.units[unit].title} ({hours} bed hours a week)"
        for unit in outcomes.units
        if (hours := outcomes.hours_while_closed(unit)).value >= 1
    ]:
        yield warning(
            "after-closing",
            f"Patients stay on after closing time in {listed(late, 4)}. They keep their beds here.",
        )
    waits = (
        ("planned patients", options.planned_wait_hours, trial.demand.planned.any()),
        ("emergencies", options.emergency_wait_hours, trial.demand.emergencies.any()),
    )
    waiting = [f"{who} wait up to {counted(hours, 'hour')}" for who, hours, come in waits if come]
    yield note(
        "method",
        f"From {options.runs:,} runs of {counted(trial.weeks, 'week')}, each after "
        f"{trial.warm_up_weeks:,} weeks of warm-up, with seed {options.seed}. ± is the 95% interval of "
        "the mean: it covers chance, not errors in the inputs, and single weeks differ by far more.",
    )
    yield note(
        "method",
        "Each patient takes the first of their wards with a free bed, whatever its ceiling. "
        f"{sentence(listed(waiting)) or 'Nobody waits'}. Risk and Beds by Day allow no waiting, so their "
        "figures differ. One who finds no bed counts under their first ward.",
    )

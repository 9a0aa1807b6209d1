"""What a simulation found, as tables and sentences."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from ...chance.estimates import Estimate
from ...chance.simulation import patients as fates
from ...planning.week.sessions_by_day import day_name
from ...planning.week.simulated import OfType, OfWeek, Outcomes
from ...scenario import Scenario
from ...scenario.calendar import changes_of, monday_of
from ...scenario.findings import Finding, flagged, note, warning
from ...scenario.units import UnitId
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
    "waited_4_hours_percent": "Emergencies without a bed after 4 hours (%)",
    "waited_12_hours_percent": "... and after 12 hours (%)",
    "ward_blocked": "Ward patients whose next ward was full",
    "ward_beds_blocked": "... ward beds that they hold, on average",
}
_LEAST_JAM, _SPAN = 0.05, 4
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
        *estimate_columns("booked", "Booked", lambda each: each.mean(fates.CAME)),
        *estimate_columns("treated", "Treated", lambda each: each.mean(fates.TREATED)),
        *estimate_columns(
            "no_ward_bed", "Cancelled: no ward bed", lambda e: e.mean(fates.NO_WARD_BED, fates.WARD_CLOSED)
        ),
        *estimate_columns("no_icu_bed", "Cancelled: no ICU bed", lambda each: each.mean(fates.NO_ICU_BED)),
        *estimate_columns("cancelled_percent", "Cancelled (%)", lambda each: each.lost_percent),
        STATUS.of(lambda each: cancelled_status(outcomes, each.lost_percent)),
    )
    rows = outcomes.planned_by_type
    return Table.of("types", "Planned patients a week", rows, columns, detail=not rows)


def emergencies_by_type(outcomes: Outcomes) -> Table:
    outliers, rows = "Outliers" * any(outcomes.trial.demand.hosts), outcomes.emergencies_by_type
    columns = (
        TYPE.of(lambda each: each.name),
        *estimate_columns("arrived", "Arrived", lambda each: each.mean(fates.CAME)),
        *estimate_columns("waited", "Waited", lambda each: each.mean(fates.WAITED)),
        *estimate_columns("wait_hours", "Their wait (hours)", lambda each: each.wait_hours),
        *estimate_columns("outliers", outliers, lambda each: each.mean(fates.OUTLIERS)),
        *estimate_columns("turned_away", "Turned away", lambda each: each.lost),
    )
    return Table.of("emergencies", "Emergencies a week", rows, columns, detail=not rows)


def resources(outcomes: Outcomes) -> Table:
    demand, units = outcomes.trial.demand, outcomes.scenario.units
    cancelled = "Its planned patients cancelled" * bool(demand.planned.any())
    blocked = "Beds blocked" * bool(outcomes.jams)
    turned_away = "Its emergencies turned away" * bool(demand.emergencies.any())
    columns = (
        RESOURCE.of(lambda unit: units[unit].title),
        Column("beds", "Beds", "whole").of(lambda unit: units[unit].spaces),
        *estimate_columns("used_hours", "", outcomes.hours_in),
        *estimate_columns("occupancy_percent", "Occupied while open (%)", outcomes.occupancy),
        *estimate_columns(
            "blocked_beds", blocked, lambda unit: outcomes.blocked_beds({outcomes.units[unit]})
        ),
        *estimate_columns("planned_cancelled", cancelled, outcomes.lost_at),
        *estimate_columns(
            "emergencies_turned_away", turned_away, lambda u: outcomes.lost_at(u, emergencies=True)
        ),
    )
    return Table.of("resources", "Wards and the ICU, a week", outcomes.units, columns)


def jams(outcomes: Outcomes) -> Table:
    units = outcomes.scenario.units
    columns = (
        Column("held_in", "Held in", "text").of(lambda each: units[each.held].title),
        Column("waiting_for", "Waiting for", "text").of(lambda each: units[each.wanted].title),
        *estimate_columns("beds", "Beds, on average", lambda each: each.beds),
    )
    rows = [each for each in outcomes.jams if each.beds.value >= _LEAST_JAM]
    return Table.of(
        "blocking", "Where patients are held, and their first choice of ward", rows, columns, detail=not rows
    )


def weeks(outcomes: Outcomes) -> Table:
    scenario, demand = outcomes.scenario, outcomes.trial.demand
    planned, emergencies = bool(demand.planned.any()), bool(demand.emergencies.any())

    def brief(key: str, label: str, estimate: Callable[[OfWeek], Estimate]) -> list[Filled]:
        """Without its margin, which the rounding shows well enough in so long a table."""
        return estimate_columns(key, label, estimate)[:-1]

    columns = (
        Column("week", "Week", "whole").of(lambda each: each.week),
        Column("monday", "From" * bool(scenario.start_date), "text").of(lambda e: _monday(scenario, e.week)),
        *brief("planned_booked", "Planned booked" * planned, lambda each: each.planned.mean(fates.CAME)),
        *brief("planned_cancelled", "Cancelled" * planned, lambda each: each.planned.lost),
        *brief("emergencies", "Emergencies" * emergencies, lambda each: each.emergencies.mean(fates.CAME)),
        *brief(
            "waited_4_hours_percent",
            "No bed after 4 hours (%)" * emergencies,
            lambda e: e.emergencies.percent(fates.OVER_4_HOURS),
        ),
        *brief(
            "waited_12_hours_percent",
            "After 12 hours (%)" * emergencies,
            lambda e: e.emergencies.percent(fates.OVER_12_HOURS),
        ),
        *brief("turned_away", "Turned away" * emergencies, lambda each: each.emergencies.lost),
        *brief(
            "outliers", "Outliers" * any(demand.hosts), lambda each: each.emergencies.mean(fates.OUTLIERS)
        ),
        *brief("ward_beds_in_use", "Ward beds in use", lambda each: each.in_wards),
        Column("ward_beds", "", "whole").of(lambda each: each.ward_beds),
        *brief("icu_beds_in_use", "", lambda each: each.in_icu),
        *brief("blocked_beds", "Beds blocked" * bool(outcomes.jams), lambda each: each.blocked),
    )
    return Table.of(
        "weeks", "Week by week, through the calendar", outcomes.weeks, columns, detail=not outcomes.weeks
    )


def _monday(scenario: Scenario, week: int) -> str | None:
    return f"{day.day} {day:%b %Y}" if (day := monday_of(scenario, week)) else None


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
        over = [figure(outcomes.figures[f"waited_{n}_hours_percent"].rounded, 9) for n in (4, 12)]
        long = f" (of all, {over[0]}% have none after 4 hours, and {over[1]}% after 12)" * (over[0] != "0")
        return f"{waited} emergencies a week wait for a bed{long}, and {refused} turned away"
    return f"{lost} emergencies a week are turned away" if lost.value else "every emergency had a bed at once"


def jam_in_words(outcomes: Outcomes) -> str:
    """Of the ward that most beds wait for. Empty if less than a bed is blocked."""
    units, everywhere = outcomes.scenario.units, outcomes.units.values()
    if (beds := outcomes.blocked_beds(set(everywhere))).value < 1:
        return ""
    by_wanted = defaultdict[UnitId, float](float)
    for each in outcomes.jams:
        by_wanted[each.wanted] += each.beds.value
    wanted = max(by_wanted, key=by_wanted.__getitem__)
    held = next(each.held for each in outcomes.jams if each.wanted == wanted)
    return (
        f"Patients whose next ward is full hold {beds} beds: most wait for {units[wanted].label}, in "
        f"{units[held].label}."
    )


def worst_weeks_in_words(outcomes: Outcomes) -> str:
    """Of the calendar's worst four weeks in a row, as one week's figures would be picked for their luck."""
    spans = [outcomes.weeks[at : at + _SPAN] for at in range(len(outcomes.weeks) - _SPAN + 1)]
    totals = [
        [
            OfType("", sum(getattr(week, kind).counts for week in span) / _SPAN)
            for kind in ("planned", "emergencies")
        ]
        for span in spans
    ]
    troubles = [planned.lost.value + others.mean(fates.OVER_4_HOURS).value for planned, others in totals]
    if not any(troubles):
        return ""
    at = troubles.index(max(troubles))
    (planned, emergencies), start = totals[at], _monday(outcomes.scenario, at + 1)
    parts = [f"{planned.lost} planned patients a week are cancelled"] * bool(planned.lost.value)
    if late := emergencies.percent(fates.OVER_4_HOURS).rounded:
        parts.append(f"{figure(late, 9)}% of emergencies have no bed after 4 hours")
    return (
        f"In the worst weeks, {at + 1} to {at + _SPAN}{f' (from {start})' * bool(start)}, "
        f"{' and '.join(parts)}."
    )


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
    scenario = outcomes.scenario
    if scenario.emergency_patients and not (scenario.arrival_hours and scenario.discharge_hours):
        yield warning(
            "no-rhythm",
            "Waits are understated: real arrivals peak before the day's discharges. Fill in both by hour, "
            "under The rhythm of the week on the Hospital sheet.",
        )
    if outcomes.weeks:
        last = max((each.last for each in changes_of(scenario)), default=0)
        yield note(
            "calendar",
            "Through the calendar, a bed that closes goes when its patient does, and fewer are booked where "
            "theatres or further resources "
            f"close.{f' Its weeks after {trial.weeks} are left out.' * (last > trial.weeks)}",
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

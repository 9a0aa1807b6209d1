"""What a simulation found, as tables."""

from collections.abc import Callable
from typing import Any

from ...chance.estimates import Estimate
from ...chance.simulation import state as fates
from ...planning.week.outcomes import Outcomes
from ...planning.week.sessions_by_day import day_name
from ...scenario import Scenario
from ...scenario.findings import flagged
from ...scenario.words import figure
from ..busy_words.holding import observed_in
from ..columns import DAY, DAY_NAME, RESOURCE, STATUS, TYPE
from ..phrases import monday_in_words
from ..result import Column, Filled, Table

_LABELS = {
    "planned_booked": "Planned patients booked",
    "planned_treated": "Planned patients treated",
    "planned_cancelled": "Planned patients cancelled",
    "cancelled_no_ward_bed": "... for lack of a ward bed",
    "cancelled_ward_closed": "... as their wards were closed",
    "cancelled_no_icu_bed": "... for lack of an ICU bed",
    "cancelled_percent": "Share of planned patients cancelled (%)",
    "planned_waited": "Planned patients who waited for a bed",
    "emergencies_arrived": "Emergencies who arrived",
    "emergencies_treated": "Emergencies treated",
    "emergencies_turned_away": "Emergencies turned away",
    "turned_away_no_icu_bed": "... of those, for lack of an ICU bed",
    "turned_away_percent": "Share of emergencies turned away (%)",
    "emergencies_waited": "Emergencies who waited for a bed",
    "emergency_wait_hours": "... their average wait (hours)",
    "outliers": "Emergencies placed as outliers",
    "icu_blocked": "ICU patients with no ward bed to go to",
    "icu_beds_blocked": "... ICU beds that they block, on average",
    "waited_4_hours_percent": "Emergencies waiting over 4 hours for a bed (%)",
    "waited_12_hours_percent": "... and over 12 hours (%)",
    "ward_blocked": "Ward patients whose next ward was full",
    "ward_beds_blocked": "... ward beds that they block, on average",
    "escalation_days_percent": "Days on which escalation beds are open (%)",
    "escalation_beds_used": "... beds open, on average",
    "escalation_beds_peak": "... and at the peak",
}
_LEAST_JAM = 0.05


def interval_keys(key: str, estimate: Estimate) -> dict[str, float]:
    return {key: estimate.value, f"{key}_low": estimate.low, f"{key}_high": estimate.high}


def run_figures(outcomes: Outcomes) -> dict[str, Any]:
    options, trial = outcomes.scenario.options, outcomes.trial
    found: dict[str, Any] = {"runs": outcomes.runs, "seed": options.seed}
    found |= {"simulated_weeks": trial.weeks, "warm_up_weeks": trial.warm_up_weeks}
    for key, estimate in outcomes.figures.items():
        found |= interval_keys(key, estimate)
    return found | {"escalation_yearly_cost": outcomes.escalation_yearly_cost}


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


def _later(columns: list[Filled]) -> list[Filled]:
    return [each._replace(column=each.column._replace(is_later=True)) for each in columns]


def _even(key: str, label: str, estimate: Callable[[Any], Estimate]) -> list[Filled]:
    """To one decimal throughout, as ragged digits are hard to compare down a column."""
    *exact, rounded, margin = estimate_columns(key, label, estimate)
    return [*exact, rounded.column._replace(kind="count").of(exact[0].value), margin]


def can_block(scenario: Scenario) -> bool:
    return any(each.icu_hours or each.sub_type.pathways for each in scenario.profiles)


def cancelled_status(outcomes: Outcomes, share: Estimate) -> str:
    most = figure(outcomes.scenario.options.cancelled_percent)
    return flagged(f"above {most}%") if outcomes.is_too_often(share) else ""


def summary(outcomes: Outcomes, title: str = "An average week") -> Table:
    demand, found = outcomes.trial.demand, outcomes.figures
    applies = {
        ("planned", "cancelled"): bool(outcomes.scenario.planned_types),
        ("emergenc", "turned", "waited"): demand.emergencies.any(),
        ("outliers",): any(demand.hosts),
        ("icu",): any(each.icu_hours for each in outcomes.scenario.profiles),
        ("escalation",): outcomes.has_escalation_beds,
        ("ward",): any(each.sub_type.pathways for each in outcomes.scenario.profiles),
    }
    observed = {each.key: each.percent for each in observed_in(outcomes)}
    keys = [key for starts, does in applies.items() for key in found if does and key.startswith(starts)]
    columns = (
        Column("name", "", "text").of(str),
        Column("label", "Figure", "text").of(_LABELS.get),
        *estimate_columns("value", "Average", found.__getitem__),
        Column("observed", "Really seen last year" * bool(observed), "value").of(observed.get),
    )
    return Table.of("week", title, keys, columns)


def planned_by_type(outcomes: Outcomes) -> Table:
    columns = (
        TYPE.of(lambda each: each.name),
        *_even("booked", "Booked", lambda each: each.mean(fates.CAME)),
        *_even("treated", "Treated", lambda each: each.mean(fates.TREATED)),
        *_even(
            "no_ward_bed", "Cancelled: no ward bed", lambda e: e.mean(fates.NO_WARD_BED, fates.WARD_CLOSED)
        ),
        *_even("no_icu_bed", "Cancelled: no ICU bed", lambda each: each.mean(fates.NO_ICU_BED)),
        *_even("cancelled_percent", "Cancelled (%)", lambda each: each.lost_percent),
        STATUS.of(lambda each: cancelled_status(outcomes, each.lost_percent)),
    )
    rows = outcomes.planned_by_type
    return Table.of("types", "Planned patients a week", rows, columns, detail=not rows)


def emergencies_by_type(outcomes: Outcomes) -> Table:
    outliers, rows = "Outliers" * any(outcomes.trial.demand.hosts), outcomes.emergencies_by_type
    columns = (
        TYPE.of(lambda each: each.name),
        *_even("arrived", "Arrived", lambda each: each.mean(fates.CAME)),
        *_even("waited", "Waited", lambda each: each.mean(fates.WAITED)),
        *_even("wait_hours", "Average wait (hours)", lambda each: each.wait_hours),
        *_even("outliers", outliers, lambda each: each.mean(fates.OUTLIERS)),
        *_even("turned_away", "Turned away", lambda each: each.lost),
    )
    return Table.of("emergencies", "Emergencies a week", rows, columns, detail=not rows)


def resources(outcomes: Outcomes) -> Table:
    demand, units = outcomes.trial.demand, outcomes.scenario.units
    cancelled = "Cancelled a week" * bool(demand.planned.any())
    blocked = "Beds blocked" * can_block(outcomes.scenario)
    held = _even("blocked_beds", blocked, lambda unit: outcomes.blocked_beds({outcomes.units[unit]}))
    escalated = "Escalation beds open" * outcomes.has_escalation_beds
    turned_away = "Turned away a week" * bool(demand.emergencies.any())
    columns = (
        RESOURCE.of(lambda unit: units[unit].title),
        Column("beds", "Beds", "whole").of(lambda unit: units[unit].spaces),
        *_even("used_hours", "", outcomes.hours_in),
        *_even("occupancy_percent", "Occupancy (%)", outcomes.occupancy),
        *_later(held),
        *_later(_even("escalation_beds_used", escalated, outcomes.escalated_in)),
        *_even("planned_cancelled", cancelled, outcomes.lost_at),
        *_even("emergencies_turned_away", turned_away, lambda u: outcomes.lost_at(u, emergencies=True)),
    )
    return Table.of("resources", "Wards and the ICU, on average", outcomes.units, columns)


def jams(outcomes: Outcomes) -> Table:
    units = outcomes.scenario.units
    columns = (
        Column("held_in", "Blocked in", "text").of(lambda each: units[each.held].title),
        Column("waiting_for", "Waiting for", "text").of(lambda each: units[each.wanted].title),
        *_even("beds", "Beds, on average", lambda each: each.beds),
    )
    rows = [each for each in outcomes.jams if each.beds.value >= _LEAST_JAM]
    return Table.of(
        "blocking", "Beds blocked by patients whose next ward is full", rows, columns, detail=not rows
    )


def _brief(key: str, label: str, estimate: Callable[[Any], Estimate]) -> list[Filled]:
    """Without its margin."""
    return _even(key, label, estimate)[:-1]


def months(outcomes: Outcomes) -> Table:
    scenario, demand = outcomes.scenario, outcomes.trial.demand
    planned, emergencies = bool(demand.planned.any()), bool(demand.emergencies.any())

    def waits(hours: int, counted: int) -> list[Filled]:
        key, label = f"waited_{hours}_hours", f"Waited over {hours} hours" * emergencies
        return [
            *_brief(key, label, lambda month: month.emergencies.mean(counted)),
            *_brief(
                f"{key}_percent", label and f"{label} (%)", lambda month: month.emergencies.percent(counted)
            ),
        ]

    columns = (
        Column("month", "Month" if scenario.start_date else "Weeks", "text").of(lambda month: month.name),
        *_brief("planned_cancelled", "Cancelled" * planned, lambda month: month.planned.lost),
        *waits(4, fates.OVER_4_HOURS),
        *waits(12, fates.OVER_12_HOURS),
        *_later(_brief("cancelled_percent", "Cancelled (%)" * planned, lambda m: m.planned.lost_percent)),
    )
    return Table.of(
        "months", "Patients a week, month by month", outcomes.months, columns, detail=not outcomes.months
    )


def weeks(outcomes: Outcomes) -> Table:
    scenario, demand = outcomes.scenario, outcomes.trial.demand
    planned, emergencies = bool(demand.planned.any()), bool(demand.emergencies.any())

    columns = (
        Column("week", "Week", "whole").of(lambda each: each.week),
        Column("monday", "From" * bool(scenario.start_date), "text").of(
            lambda e: monday_in_words(scenario, e.week)
        ),
        *_brief("planned_booked", "Planned booked" * planned, lambda each: each.planned.mean(fates.CAME)),
        *_brief("planned_cancelled", "Cancelled" * planned, lambda each: each.planned.lost),
        *_brief("emergencies", "Emergencies" * emergencies, lambda each: each.emergencies.mean(fates.CAME)),
        *_brief(
            "waited_4_hours_percent",
            "Waited over 4 hours (%)" * emergencies,
            lambda e: e.emergencies.percent(fates.OVER_4_HOURS),
        ),
        *_brief(
            "waited_12_hours_percent",
            "Waited over 12 hours (%)" * emergencies,
            lambda e: e.emergencies.percent(fates.OVER_12_HOURS),
        ),
        *_brief("turned_away", "Turned away" * emergencies, lambda each: each.emergencies.lost),
        *_brief(
            "outliers", "Outliers" * any(demand.hosts), lambda each: each.emergencies.mean(fates.OUTLIERS)
        ),
        *_brief("ward_beds_in_use", "Ward beds in use", lambda each: each.in_wards),
        Column("ward_beds", "", "whole").of(lambda each: each.ward_beds),
        *_brief("icu_beds_in_use", "", lambda each: each.in_icu),
        *_brief("blocked_beds", "Beds blocked" * can_block(scenario), lambda each: each.blocked),
        *_brief(
            "escalation_beds_used",
            "Escalation beds open" * outcomes.has_escalation_beds,
            lambda each: each.escalated,
        ),
    )
    return Table.of("weeks", "Week by week", outcomes.weeks, columns, detail=not outcomes.weeks)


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

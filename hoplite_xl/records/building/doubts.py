"""The three figures that a planner knows by heart, and the results that no hospital has."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...scenario import Scenario
from ...scenario.words import counted, figure, listed, quoted
from ..columns.moments import DAY
from ..columns.table import Table
from ..episodes.usable import Episodes
from ..findings import WORRYING_SHARE, Alarm, KeyFigures, ObservedProfile
from ..mapping.model import RecordMapping
from ..mapping.settings import STAY, THEATRE, WARD, Span

_LONGEST_MEAN_DAYS, _LONGEST_OF_A_TYPE = 60, 365
_LONGEST_MEAN_OPERATION = 16
_WEEK = 168


def key_figures(profiles: list[ObservedProfile], weeks: float | None, mapping: RecordMapping) -> KeyFigures:
    patients = sum(each.episodes for each in profiles)
    hours = sum(each.episodes * each.hours for each in profiles) * (mapping.has_stays or mapping.is_icu_log)
    return KeyFigures(
        patients / weeks if weeks else None,
        hours / patients / 24 if hours else None,
        hours / weeks / _WEEK if hours and weeks else None,
    )


def time_alarms(table: Table, episodes: Episodes, profiles: list[ObservedProfile]) -> Iterator[Alarm]:
    mapping = table.mapping
    if _are_periods(table):
        yield Alarm(
            "The rows run from the first to the last day of a month, so each may stand for a ward's month or "
            "quarter, but it was counted as one patient's stay.",
            "Clear start and end, and name the columns of patients and bed days as count and stay.",
        )
    elif mapping.has_stays and (finding := _long_stays(profiles)):
        yield _with_cause(finding, table, WARD if mapping.ward_time else STAY)
    if mapping.measures(STAY) and (episodes.theatre_hours >= 0.99 * episodes.hours).mean() > 0.95:
        yield _without_beds(table, float(np.average(episodes.hours, weights=episodes.weights)))
    operated = float(episodes.weights @ (episodes.theatre_hours > 0))
    if (hours := float(episodes.weights @ episodes.theatre_hours)) > _LONGEST_MEAN_OPERATION * operated:
        yield _with_cause(f"The mean operation takes {counted(hours / operated, 'hour')}", table, THEATRE)


def _without_beds(table: Table, hours: float) -> Alarm:
    finding = (
        f"Patients spend their whole stay, {counted(hours, 'hour', 2)} on average, in theatre and no bed."
    )
    cleared = table.mapping.given(*THEATRE[1:], "theatre_date", "theatre_room")
    remedy = f"If those are times in a bed or a room, clear {listed(cleared)}."
    return Alarm(finding, remedy, dict.fromkeys(cleared))


def _are_periods(table: Table) -> bool:
    if not {STAY.start, STAY.end} <= table.moments.keys():
        return False
    rows = np.flatnonzero(table.tally.kept)[:1000]
    start, end = (
        (table.moments[k].local[rows] // DAY).astype("datetime64[D]") for k in (STAY.start, STAY.end)
    )
    begins, ends = start == start.astype("datetime64[M]"), end <= (end + 1).astype("datetime64[M]")
    return len(rows) > 2 and bool((begins & ends & (end > start)).mean() > 0.9)


def _long_stays(profiles: list[ObservedProfile]) -> str | None:
    by_type: dict[str, list[float]] = defaultdict(lambda: [0, 0])
    for each in profiles:
        by_type[each.type][0] += each.episodes
        by_type[each.type][1] += each.episodes * each.hours / 24
    patients, days = map(sum, zip(*by_type.values(), strict=True))
    if days > _LONGEST_MEAN_DAYS * patients:
        return f"The mean stay is {counted(days / patients, 'day', 0)}"
    for name, (own_patients, own_days) in by_type.items():
        if own_days > max(_LONGEST_OF_A_TYPE * own_patients, WORRYING_SHARE * days):
            return f"The mean stay of {quoted(name)} is {counted(own_days / own_patients, 'day', 0)}"
    return None


def _with_cause(finding: str, table: Table, span: Span) -> Alarm:
    mapping, finding = table.mapping, f"{finding}, which few hospitals have"
    if not mapping.given(span.duration):
        remedy = f"Check that {span.start} and {span.end} are the right columns, and times_in if it is set."
        return Alarm(f"{finding}: its start and end may be those of something else.", remedy)
    header, unit = quoted(getattr(mapping, span.duration)), getattr(mapping, span.unit)
    if mapping.count and span.duration not in mapping.totals:
        remedy, totals = (
            f"If it is a total, list {span.duration} in totals.",
            (*mapping.totals, span.duration),
        )
        return Alarm(f"{finding}: {header} may be a total, not a mean.", remedy, {"totals": totals})
    if mapping.given("count", "episode"):
        cause, remedy = f"not be in {unit}", f"Check {span.unit}."
    else:
        cause = f"not be in {unit}, or be the total of a ward or a period"
        remedy = (
            f"Check {span.unit}, or name the column of patients as count and list {span.duration} in totals."
        )
    return Alarm(f"{finding}: {header} may {cause}.", remedy)


def bed_alarms(
    scenario: Scenario, profiles: list[ObservedProfile], weeks: float | None, mapping: RecordMapping
) -> Iterator[Alarm]:
    """For all wards together or else the fullest, and for the ICU."""
    if not weeks or not (mapping.has_stays or mapping.is_icu_log):
        return
    hours: dict[str, float] = defaultdict(float)
    for each, sub in zip(profiles, (sub for of in scenario.types for sub in of.sub_types), strict=True):
        if mapping.ward and not mapping.shared_ward:
            for use in each.wards:
                hours[use.ward] += use.hours
        elif sub.wards:
            hours[sub.wards[0]] += each.episodes * each.ward_hours
    given = [(quoted(w.name), hours[w.name], w.beds) for w in scenario.wards if w.beds is not None]
    wards = sorted(given, key=lambda ward: ward[2] - ward[1] / weeks / _WEEK)
    if len(wards) > 1:
        where = "the wards" if len(wards) == len(scenario.wards) else "the wards whose beds are given"
        wards.insert(0, (where, sum(ward[1] for ward in given), sum(ward[2] for ward in given)))
    in_icu = sum(each.episodes * each.icu_hours for each in profiles)
    for units in (wards, [] if scenario.icu_beds is None else [("the ICU", in_icu, scenario.icu_beds)]):
        over = [(name, used, beds) for name, h, beds in units if (used := h / weeks / _WEEK) > beds + 0.5]
        for name, used, beds in over[:1]:
            yield Alarm(
                f"The records keep {counted(used, 'bed')} in use in {name} on average, against the "
                f"{figure(beds)} given.",
                "Check the beds and the period, and that no patient is on several rows.",
            )

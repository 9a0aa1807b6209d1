"""What a planner should know before trusting an imported scenario."""

from collections.abc import Iterator

import numpy as np

from ...scenario import Scenario
from ...scenario.fields import MOST_WARD_OPTIONS
from ...scenario.findings import flagged
from ...scenario.words import counted, did_you_mean, figure, fold, listed, quoted
from ..arrays import BLANK
from ..columns.moments import DAY
from ..columns.table import Table
from ..episodes.usable import Episodes
from ..findings import FEW_EPISODES, OUTLIER_SHARE, Alarm, ObservedProfile
from ..mapping.model import RecordMapping
from ..mapping.settings import ICU, STAY, THEATRE
from ..proposal.unit_kinds import likely_kind
from .weeks import Week

_RARE_WARD_SHARE = 0.05
_LEAST_COVERAGE = 0.9


def cautions(
    scenario: Scenario, profiles: list[ObservedProfile], episodes: Episodes, table: Table
) -> list[str]:
    mapping = table.mapping
    return [
        *_blanks(scenario),
        *_units(scenario, table),
        *_times(profiles, table),
        *_flags(profiles),
        *_wards(profiles, mapping),
        *_flow(scenario, profiles, episodes),
        *_methods(episodes, mapping),
        *_period(scenario, episodes, mapping),
        *_revenue(episodes, mapping),
    ]


def _blanks(scenario: Scenario) -> Iterator[str]:
    wards = [quoted(ward.name) for ward in scenario.wards if ward.beds is None]
    blank = [
        *(["the number of theatres"] if scenario.theatres is None else []),
        *(["the number of ICU beds"] if scenario.icu_beds is None else []),
        *([f"the beds of {listed(wards)}"] if wards else []),
    ]
    if blank:
        yield (
            f"These must be filled in before any analysis: {'; '.join(blank)}. Type them into the scenario, "
            "or give them in the mapping (or with --theatres, --icu-beds and --beds) and import again."
        )


def _units(scenario: Scenario, table: Table) -> Iterator[str]:
    mapping, wards = table.mapping, [ward.name for ward in scenario.wards]
    units = table.names["ward"].labels if mapping.ward else []
    for key in ("icu_units", "theatre_units", "left_out_units", "beds"):
        known = {fold(name) for name in (wards if key == "beds" else units)}
        for name in getattr(mapping, key):
            if fold(name) not in known:
                what = "no ward of the scenario" if key == "beds" else "no unit in the records"
                yield f"{key} names {quoted(name)}, which is {what}. {did_you_mean(name, wards)}".strip()
    if mapping.ward and (doubtful := [quoted(ward) for ward in wards if likely_kind(ward)]):
        yield (
            f"Counted as wards, though their names suggest otherwise: {listed(doubtful)}. If that is wrong, "
            "list them in icu_units, theatre_units or left_out_units."
        )


def _times(profiles: list[ObservedProfile], table: Table) -> Iterator[str]:
    mapping = table.mapping
    if not any(profile.theatre_hours for profile in profiles):
        yield "The records give no theatre time, so theatres will limit nothing."
    elif len(mapping.given("days", "sessions_per_day", "session_hours")) < 3:
        yield (
            "Records do not show when theatres are open. Check the days a week, sessions a day and session "
            "length: unless the mapping sets them, they are 5, 2 and 4 hours."
        )
    if not any(profile.icu_hours for profile in profiles):
        yield "The records give no ICU time, so the ICU will limit nothing."
    for span in (STAY, THEATRE, ICU):
        if table.is_whole_days(span.end) and not np.isnan(table.values[span.end]).all():
            yield f"{quoted(table.headers[span.end])} has no time of day, so the {span.noun} ends at 00:00."


def _flags(profiles: list[ObservedProfile]) -> Iterator[str]:
    of_all = f"of {counted(len(profiles), 'sub type')}"
    if few := sum(profile.is_few for profile in profiles):
        yield f"Fewer than {FEW_EPISODES} episodes stand behind {few:,} {of_all}. pool_below pools rare ones."
    if swayed := sum(bool(profile.swayed) for profile in profiles):
        yield f"In {swayed:,} {of_all}, a mean would fall by over {OUTLIER_SHARE:.0%} without one episode."
    if single := sum(profile.episodes == 1 for profile in profiles):
        yield (
            f"A single episode stands behind {single:,} {of_all}, so the means are that patient's own "
            "hours. Pool or remove such sub types before you share the scenario."
        )


def _wards(profiles: list[ObservedProfile], mapping: RecordMapping) -> Iterator[str]:
    if not mapping.has_stays:
        yield "The records give no length of stay, so wards will limit nothing."
    if mapping.shared_ward:
        return
    profiles = [profile for profile in profiles if not profile.pathways]
    if mapping.has_stays and not mapping.ward:
        yield (
            "The records have no ward column, so each patient type has been given one ward of its own. "
            "To let them share their beds, set shared_ward."
        )
    if rare := sum(use.episodes < _RARE_WARD_SHARE * p.episodes for p in profiles for use in p.wards):
        yield (
            f"Every ward that a sub type used is one of its options, and {rare:,} of these took under "
            f"{_RARE_WARD_SHARE:.0%} of its episodes. Capacity uses them freely: remove any overflow wards."
        )
    if any(len(profile.wards) > MOST_WARD_OPTIONS for profile in profiles):
        yield f"A sub type keeps only its {MOST_WARD_OPTIONS} most used wards as options."


def _methods(episodes: Episodes, mapping: RecordMapping) -> Iterator[str]:
    if methods := episodes.names.get("admission_method"):
        header = quoted(mapping.admission_method)
        if not episodes.emergencies(mapping.emergency_values).any():
            yield flagged(f"No value of {header} is in emergency_values, so all patients count as planned.")
        if blank := episodes.weights[methods.codes == BLANK].sum():
            yield f"Counted as planned, as {header} is blank: {counted(blank, 'episode', 0)}."


def emergencies_in_the_mix(profiles: list[ObservedProfile], weeks: float | None) -> Iterator[Alarm]:
    if weeks is None and any(profile.is_emergency for profile in profiles):
        yield Alarm(
            "The records' period is not known, so emergencies are in the case mix like planned patients.",
            "Set first_day and last_day.",
        )


def date_notes(seen: list[ObservedProfile], modelled: list[ObservedProfile], week: Week) -> Iterator[str]:
    if modelled is not seen:
        patients, hours = (
            [
                sum(each.episodes * (each.hours if by_hours else 1) for each in both)
                for both in (seen, modelled)
            ]
            for by_hours in (False, True)
        )
        yield (
            "The records have only stays that both began and ended within their period. The scenario and the "
            f"three figures add back the rest: {figure(100 * (patients[1] / patients[0] - 1), 1)}% more "
            f"patients and {figure(100 * (hours[1] / hours[0] - 1), 1)}% more hours than in the tables below."
        )
    if week.census_hour:
        yield (
            f"The records count nights. To match them, the scenario counts beds at {week.census_hour}:00, "
            "as its planned stays start in the morning."
        )


def emergency_notes(scenario: Scenario, mapping: RecordMapping, weeks: float | None) -> Iterator[str]:
    urgent = [(sub.emergencies, sub) for each in scenario.types for sub in each.sub_types if sub.emergencies]
    if not (urgent and weeks):
        if not mapping.admission_method and mapping.has_stays:
            yield "All patients count as planned. To keep emergencies apart, name admission_method."
        return
    source = "period" if mapping.period_weeks else "dates"
    yield (
        f"Emergencies come to {figure(sum(rate for rate, _ in urgent), 1)} a week, over the "
        f"{counted(weeks, 'week')} of the records' {source}. Mixes and targets are of planned patients only."
    )
    if hours := sum(rate * (sub.theatre_hours or 0) for rate, sub in urgent):
        yield (
            f"Emergencies take {counted(hours, 'theatre hour')} a week out of the sessions. If they have "
            "theatre time of their own, fill in the scenario's emergency theatre time."
        )


def _flow(scenario: Scenario, profiles: list[ObservedProfile], episodes: Episodes) -> Iterator[str]:
    if moving := sum(bool(profile.pathways) for profile in profiles):
        yield (
            f"Patients move between wards in {moving:,} of {counted(len(profiles), 'sub type')}, which have "
            "pathways that keep each ward's hours. Capacity holds them to those wards, so one that is full "
            "limits them all: remove any pathway that is only overflow, or type Ward and give it options."
        )
    if scenario.turnaround_minutes and episodes.turnarounds is not None:
        gap = 60 * episodes.turnarounds[episodes.turnarounds > 0].mean()
        yield (
            f"Gaps of up to an hour between operations average {counted(gap, 'minute')}. As a list's first "
            f"has none, the turnaround is {figure(scenario.turnaround_minutes, 1)} for each operation."
        )


def _period(scenario: Scenario, episodes: Episodes, mapping: RecordMapping) -> Iterator[str]:
    weeks = counted(scenario.weeks, "week", 2)
    if episodes.starts is None and not mapping.count and mapping.given("first_day", "last_day"):
        yield "The records have no start dates, so first_day and last_day leave no episode out."
    if mapping.period_weeks is None:
        yield (
            f"The scenario plans for {weeks} and has no targets, as the records' period is not known. "
            "Set first_day and last_day to get the observed volume as targets."
        )
        return
    scaled = f", scaled to {weeks}" if scenario.weeks != mapping.period_weeks else f" ({weeks})"
    yield (
        f"Targets are the planned episodes used from {mapping.first_day} to {mapping.last_day}{scaled}. "
        "Rejected episodes are not in them."
    )
    if episodes.starts is not None:
        covered = float(np.ptp(episodes.starts // DAY) + 1) / 7
        if covered < _LEAST_COVERAGE * mapping.period_weeks:
            yield (
                f"The episodes start within {figure(covered, 1)} of the period's "
                f"{counted(mapping.period_weeks, 'week')}. If the extract covers less, targets are too low: "
                "correct first_day and last_day."
            )


def _revenue(episodes: Episodes, mapping: RecordMapping) -> Iterator[str]:
    if mapping.revenue and (blank := int(np.isnan(episodes.revenue).sum())):
        yield f"No revenue is recorded for {counted(blank, 'episode')}. Mean revenue is that of the others."

"""What many answers have to say: of the solver, of emergencies, and of ward options."""

import math
from collections.abc import Iterable, Iterator, Sequence

from ..placement.shortage import emergency_shortage
from ..planning.changes.search import Search
from ..planning.nurses import staffing_of
from ..planning.week.sessions_by_day import even_shares
from ..scenario import Scenario
from ..scenario.fields import DAY_NAMES
from ..scenario.findings import Finding, assumption, note, warning
from ..scenario.words import counted, figure, listed
from ..solving.loads import options_of
from ..solving.overflow import overflow_of
from .phrases import period

TRADED = note("traded", "Wards that share patients can trade a shortage.")


def of_solver(notes: Iterable[str]) -> list[Finding]:
    return [note("solver", each) for each in notes]


def of_search(search: Search) -> Iterator[Finding]:
    if (gap := search.gap_percent) != 0:
        better = "a better one may exist" if gap is None else f"the best could be up to {figure(gap)}% better"
        yield warning("time-limit", f"The search stopped at its time limit. This plan works, but {better}.")
    yield from of_solver(search.solver_notes)


def of_first_ward(scenario: Scenario) -> Iterator[Finding]:
    if scenario.options.first_ward:
        yield assumption("first-ward", "Patients go to their first ward option only.")


def mean_beds(scenario: Scenario, hours: Iterable[float]) -> float:
    return math.fsum(hours) / 168 / scenario.weeks


def outliers_in_words(scenario: Scenario) -> str:
    """For instance "25 beds of emergencies from Medical lie in outlier wards". Empty if there are none."""
    hours = overflow_of(scenario).outlier_hours
    beds, wards = counted(mean_beds(scenario, hours.values()), "bed"), listed(scenario.units.labels(hours), 3)
    return f"emergencies from {wards} take {beds} in outlier wards" if hours else ""


def of_overflow(scenario: Scenario) -> Iterator[Finding]:
    if lacks := emergency_shortage(scenario):
        under = " under the ceilings" * any(
            scenario.units[unit].ceiling_percent < 100 for unit in lacks.hours
        )
        said = f"The emergencies alone do not fit{under}: for them the hospital lacks {lacks}."
        yield warning(
            "emergency-shortage",
            said + " No planned patient is counted on there." * bool(scenario.planned_types),
        )
    if outliers := outliers_in_words(scenario):
        yield warning("outliers", f"Even without busy days, {outliers}.")
    yield from of_unstaffed(scenario)


def despite_emergencies(scenario: Scenario, joint: str = "but") -> list[str]:
    """A count of planned patients must not read as if every emergency had its bed. For a headline's end."""
    if lacks := emergency_shortage(scenario):
        endings = [f"the emergencies alone lack {each}" for each in lacks.wordings]
        endings.append("emergencies do not fit")
    elif outliers := outliers_in_words(scenario):
        beds = counted(overflow_figures(scenario)["outlier_beds"], "outlier bed")
        endings = [outliers, f"emergencies take {beds}"]
    else:
        return []
    return [f", {joint} {each}" for each in endings]


def unstaffed_in_words(scenario: Scenario) -> str:
    short = sorted(
        (each for each in staffing_of(scenario) if each.unstaffed_beds), key=lambda e: -e.unstaffed_beds
    )
    where = listed([f"{each.unstaffed_beds} in {each.unit.label}" for each in short], 3, "the rest elsewhere")
    beds = counted(sum(each.unstaffed_beds for each in short), "open bed")
    return f"The nurses employed cannot staff {beds}: {where}" if short else ""


def of_unstaffed(scenario: Scenario) -> Iterator[Finding]:
    if said := unstaffed_in_words(scenario):
        yield warning("unstaffed", f"{said}. They are counted as open here.")


def overflow_figures(scenario: Scenario) -> dict[str, float]:
    """In beds on average, for the emergencies alone."""
    overflow = overflow_of(scenario)
    short = (hours for unit, hours in overflow.short_hours.items() if scenario.units[unit].has_beds)
    return {
        "emergency_beds_short": mean_beds(scenario, short),
        "outlier_beds": mean_beds(scenario, overflow.outlier_hours.values()),
    }


def of_emergency_theatres(scenario: Scenario) -> Iterator[Finding]:
    if not scenario.emergency_operating_hours:
        return
    need = (
        f"Emergencies need {counted(scenario.emergency_operating_hours, 'theatre hour')} {period(scenario)}"
    )
    sessions = f"{counted(scenario.emergency_sessions, 'session')} that planned patients would have had"
    own = figure((scenario.emergency_theatre_hours or 0) * scenario.weeks, 1)
    if not scenario.emergency_theatre_hours:
        said = f"{need}. No emergency theatre time is given, so they take {sessions}."
    elif scenario.emergency_sessions:
        said = f"{need}: their own {own}, and {sessions}."
    else:
        said = f"{need}, of their own {own}. Those are outside the sessions, and not in the theatres' use."
    yield note("emergency-theatres", said)


def of_shut_wards(scenario: Scenario, by_sub_type: Sequence[float]) -> Iterator[Finding]:
    """Hours alone cannot show that a Saturday's list has no ward."""
    shut: dict[str, set[int]] = {}
    sessions = [day for day, share in enumerate(even_shares(scenario)) if share]
    for profile, count in zip(scenario.profiles, by_sub_type, strict=True):
        owner, wards = scenario.types[profile.type_index], options_of(scenario, profile)
        if count and profile.theatre_hours and wards:
            own = owner.timetable if any(owner.timetable) else owner.admission_days or ()
            closes = max(scenario.units[ward].hours_per_space / scenario.weeks for ward in wards)
            days = [day % 7 for day, n in enumerate(own) if n] or sessions
            if late := {day for day in days if closes <= 24 * day + 1e-6}:
                shut.setdefault(scenario.units[wards[0]].label, set()).update(late)
    if shut:
        days_in_words = listed([DAY_NAMES[day] for day in sorted(set().union(*shut.values()))], 7)
        yield warning(
            "shut-ward",
            f"Theatres run on {days_in_words}, when there is no bed open in {listed(list(shut), 3)}. Those "
            "patients would be cancelled, but are counted here. Open it on those days, or keep them off "
            "those days' lists.",
        )

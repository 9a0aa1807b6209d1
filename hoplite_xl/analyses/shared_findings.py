"""What many answers have to say: of the solver, of emergencies, and of ward options."""

import math
from collections.abc import Iterable, Iterator, Sequence

from ..placement.shortage import emergency_shortage
from ..planning.changes.search import Search
from ..planning.nurses import at_its_largest, staffing_of
from ..planning.week.sessions_by_day import even_shares
from ..scenario import Scenario
from ..scenario.fields import DAY_NAMES
from ..scenario.findings import Finding, assumption, note, warning
from ..scenario.words import counted, figure, listed, whole, whole_counted
from ..solving.loads import options_of
from ..solving.overflow import overflow_of
from .phrases import period

# As a share of the open beds.
_MANY_UNSTAFFED = 0.02

TRADED = note("traded", "Where wards share patients, the extra beds could go in any of them.")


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


def of_averages(scenario: Scenario) -> Iterator[Finding]:
    """Room on average must not pass for enough beds, where emergencies make some days busy."""
    if scenario.emergency_patients:
        said = (
            "These figures take every day as average. Simulate shows whether there are enough beds on busy "
            "days."
        )
        yield note("role", said)


def mean_beds(scenario: Scenario, hours: Iterable[float]) -> float:
    return math.fsum(hours) / 168 / scenario.weeks


def outliers_in_words(scenario: Scenario) -> str:
    """For instance "emergencies for Medical fill 25 beds in other wards as outliers". Empty without any."""
    if not (hours := overflow_of(scenario).outlier_hours):
        return ""
    beds, wards = mean_beds(scenario, hours.values()), listed(scenario.units.labels(hours), 3)
    return f"emergencies for {wards} fill {whole_counted(beds, 'bed')} in other wards as outliers"


def of_overflow(scenario: Scenario) -> Iterator[Finding]:
    if lacks := emergency_shortage(scenario):
        has_ceilings = any(scenario.units[unit].ceiling_percent < 100 for unit in lacks.hours)
        said = f"The emergencies alone need {lacks.more}"
        said += " to stay under the occupancy ceilings." if has_ceilings else "."
        if scenario.planned_types:
            said += " That leaves no room there for planned patients."
        yield warning("emergency-shortage", said)
    if outliers := outliers_in_words(scenario):
        yield assumption("outliers", f"Even on an average day, {outliers}.")
    yield from of_unstaffed(scenario)


def despite_emergencies(scenario: Scenario, joint: str = "but") -> str:
    """A count of planned patients must not read as if every emergency had its bed. For a headline's end."""
    if emergency_shortage(scenario):
        return f", {joint} the emergencies do not all fit"
    if overflow_of(scenario).outlier_hours:
        return f", {joint} outliers fill {whole_counted(overflow_figures(scenario)['outlier_beds'], 'bed')}"
    return ""


def unstaffed_in_words(scenario: Scenario, there: str = "There") -> str:
    short = sorted((e for e in staffing_of(scenario) if e.unstaffed_beds), key=lambda e: -e.unstaffed_beds)
    if not short:
        return ""
    beds = counted(sum(each.unstaffed_beds for each in short), "open bed")
    if len(short) == 1:
        return f"{there} are too few nurses for {beds} in {short[0].unit.label}"
    where = listed([f"{each.unstaffed_beds} in {each.unit.label}" for each in short], 3, "the rest elsewhere")
    return f"{there} are too few nurses for {beds}: {where}"


def of_unstaffed(scenario: Scenario, there: str = "There") -> Iterator[Finding]:
    """A few such beds are for Nurses to flag. Many put every answer in doubt."""
    largest = at_its_largest(scenario)
    if largest is not scenario and there == "There":
        there = "When the calendar's extra beds are open, there"
    if said := unstaffed_in_words(largest, there):
        beds = sum(each.unstaffed_beds for each in staffing_of(largest))
        are_many = beds > max(1, _MANY_UNSTAFFED * sum(unit.open_spaces for unit in largest.units.with_beds))
        yield (warning if are_many else assumption)(
            "unstaffed", f"{said}. These results assume that every bed is staffed."
        )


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
    hours = whole_counted(scenario.emergency_operating_hours, "theatre hour")
    need = f"Emergencies need {hours} {period(scenario)}"
    sessions = f"{counted(scenario.emergency_sessions, 'session')} from planned patients"
    own = whole((scenario.emergency_theatre_hours or 0) * scenario.weeks)
    if not scenario.emergency_theatre_hours:
        said = f"{need}. No emergency theatre time is given, so they take {sessions}."
    elif scenario.emergency_sessions:
        said = f"{need}. They have {own} of their own, so they also take {sessions}."
    else:
        said = f"{need}, and have {own} of their own. The theatres' use leaves those hours out."
    yield note("emergency-theatres", said)


def shut_wards(scenario: Scenario, by_sub_type: Sequence[float]) -> dict[str, set[int]]:
    """Hours alone cannot show that a Saturday's list has no ward. Each one's name, with those days."""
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
    return shut


def of_shut_wards(scenario: Scenario, by_sub_type: Sequence[float]) -> Iterator[Finding]:
    if shut := shut_wards(scenario, by_sub_type):
        days_in_words = listed([DAY_NAMES[day] for day in sorted(set().union(*shut.values()))], 7)
        yield warning(
            "shut-ward",
            f"Theatres run on {days_in_words}, when no bed is open in {listed(list(shut), 3)}. Its patients "
            "would be cancelled, although the capacity counts them. Open it then, or book them on other "
            "days.",
        )

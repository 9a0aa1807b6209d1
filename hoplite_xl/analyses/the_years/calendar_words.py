"""What the calendar costs, as sentences and as a table."""

from collections.abc import Iterator

from ...changes.vocabulary import EMERGENCIES, LEAVE_EARLIER, MOVE, OUTLIERS, SPACES, STAY, Subject
from ...changes.weeks import USUAL, Changes, Stretch
from ...changes.what_ifs import what_if_of
from ...placement.shortage import emergency_shortage
from ...planning.years.waiting import Waiting
from ...scenario import Scenario
from ...scenario.findings import Finding, flagged, note, verdict, warning
from ...scenario.units import THEATRES
from ...scenario.words import counted, figure, listed
from ..phrases import planned
from ..result import Column, Table
from ..shared_findings import outliers_in_words, overflow_figures

_RECOVERY = (
    "Weeks to recover are the usual weeks that it takes to treat the lost patients with all the room that "
    "new patients leave, while the lists make no other progress. Blank: there is no such room."
)
_NOT_ADDED = (
    "Where only beds are short, Simulate books these patients all the same, and counts who is cancelled on "
    "busy days. So the two losses overlap: do not add them."
)


def emergencies_lack(found: Waiting, changes: Changes) -> str:
    return str(emergency_shortage(found.outlook.weeks.week(changes)))


def _is_worse(found: Waiting, stretch: Stretch) -> bool:
    """Whether the emergencies lack something other than they do in a usual week."""
    return emergencies_lack(found, stretch.changes) not in ("", emergencies_lack(found, USUAL))


def calendar_verdict(found: Waiting) -> Iterator[Finding]:
    cost = found.cost
    if not cost.losses:
        return
    lost, weeks = planned(found.scenario, cost.total.patients), cost.total.weeks_to_recover
    horizon = found.outlook.weeks.horizon
    lost += (" a year" if horizon <= 52 else f" by week {horizon}") * found.outlook.weeks.is_yearly
    asides = [_by_cause(found), f"other types gain {figure(cost.gained, 1)}" * (cost.gained >= 0.5)]
    lost += " on average days" * (
        not found.outlook.simulated
    ) + f" ({'; '.join(filter(None, asides))})" * any(asides)
    short = sum(each.length for each in cost.losses if _is_worse(found, each))
    if weeks is None:
        yield verdict(
            "calendar", f"The calendar costs {lost}, and there is no room to make them up.", is_bad=True
        )
    elif weeks:
        is_free = found.soonest_week and found.soonest_week == found.without_calendar[0]
        unless = ", though the soonest plan works around it" if is_free else ""
        said = (
            f"The calendar costs {lost}, and {counted(weeks, 'week')} of all spare room to recover{unless}."
        )
        yield verdict("calendar", said, is_bad=True)
    elif found.scenario.planned_types:
        yield verdict("calendar", "On average, the calendar costs no planned patient.")
    elif not (short or emergencies_lack(found, USUAL)):
        yield verdict("calendar", "The emergencies fit in every week of the calendar.")
    yield from _of_hardest_hit(found)
    if short and not emergencies_lack(found, USUAL):
        said = f"For {counted(short, 'week')} the emergencies alone do not fit."
        yield verdict("calendar-shortage", said, is_bad=True)


def _by_cause(found: Waiting) -> str:
    closed = sum(map(found.cost.to_closures, found.cost.losses))
    busy = found.cost.total.patients - closed
    is_told = bool(found.outlook.simulated) and min(closed, busy) >= 0.5
    return f"about {figure(closed, 0)} to closures and {figure(busy, 0)} to its busier weeks" * is_told


def _of_hardest_hit(found: Waiting) -> Iterator[Finding]:
    """A total can hide that one type all but stops."""
    if hit := found.cost.hardest_hit:
        stretch, cuts = hit
        parts = [
            f"{figure(each.left, 1)} of {figure(each.usual, 1)} a week for "
            f"{found.scenario.types[each.type_index].name}{' (under its minimum)' * each.is_under_minimum}"
            for each in cuts
        ]
        said = f"In week{'s' * (stretch.length > 1)} {stretch.label} there is room for only "
        yield verdict("calendar", f"{said}{listed(parts, 3, rest='little for others')}.", is_bad=True)


def calendar_warnings(found: Waiting) -> Iterator[Finding]:
    scenario, weeks = found.scenario, found.outlook.weeks
    if past := [row.at for row in weeks.rows if not any(row.spans())]:
        cells = listed([scenario.place_of(("calendar", at, "last_week")) for at in past], 3)
        yield warning(
            "past-rows",
            f"The calendar has rows that end before the start date, and so count for nothing ({cells}). "
            "Change their dates, or put yes under Every year.",
        )
    for row in (row for row in weeks.rows if any(row.spans())):
        if row.value < 50 and row.subject.kind in (EMERGENCIES, STAY):
            yield warning(
                "doubt",
                f"From week {max(1, row.first)}, the calendar cuts {row.subject.kind} to "
                f"{figure(row.value)}% of the usual. For {figure(row.value)}% more, "
                f"type {figure(100 + row.value)}.",
            )
            break
    alike: dict[tuple[str, str], list[Stretch]] = {}
    for each in found.cost.losses:
        if _is_worse(found, each):
            said = f"the emergencies alone lack {emergencies_lack(found, each.changes)}"
            alike.setdefault(("emergency-shortage", said), []).append(each)
        elif (said := outliers_in_words(weeks.week(each.changes))) not in (
            "",
            outliers_in_words(weeks.usual),
        ):
            alike.setdefault(("outliers", said), []).append(each)

    def gravity(key: tuple[str, str]) -> tuple[float, ...]:
        return tuple(overflow_figures(weeks.week(alike[key][0].changes)).values())

    gravest = max(alike, key=gravity, default=None)
    for (kind, said), stretches in alike.items():
        stretches = _joined(stretches)
        several = len(stretches) > 1 or stretches[0].length > 1
        yield (warning if (kind, said) == gravest else note)(
            kind, f"In week{'s' * several} {listed([each.label for each in stretches], 4)}, {said}."
        )


def _joined(stretches: list[Stretch]) -> list[Stretch]:
    joined = stretches[:1]
    for each in stretches[1:]:
        joined += [joined.pop()._replace(last=each.last) if joined[-1].last + 1 == each.first else each]
    return joined


def calendar_notes(found: Waiting) -> Iterator[Finding]:
    lost, label = found.cost.total.by_sub_type.tolist(), found.scenario.sub_type_label
    if most := sorted((at for at, count in enumerate(lost) if count), key=lambda at: -round(lost[at], 6)):
        parts = [f"{figure(lost[at], 1)} of {label(at)}" for at in most]
        yield note("calendar", f"Patients lost: {listed(parts, 5, rest='others')}.")
        yield note("method", _RECOVERY)
        yield from [note("method", _NOT_ADDED)] * (not found.outlook.simulated)
    if found.cost.losses and found.outlook.lists.exists.any() and found.without_calendar[0]:
        soonest, as_is = found.without_calendar
        also = f", and as things are it is week {as_is}" if as_is else ""
        yield note("calendar", f"Without the calendar, the soonest is week {soonest}{also}.")


def _in_words(scenario: Scenario, changes: Changes) -> str:
    """For instance "Joint Ward closed and emergencies at 112%"."""
    values, parts = dict(changes), []
    for unit in (unit for unit in scenario.units if Subject(SPACES, unit.id) in values):
        where = "" if unit.id == THEATRES else f" in {unit.label}"
        count = values[Subject(SPACES, unit.id)]
        parts.append(counted(count, unit.space_noun) + where if count else f"{unit.title} closed")
    for each in (what_if_of(scenario, subject) for subject in sorted(values) if subject.kind != SPACES):
        value = values[each.subject]
        if each.subject.kind in (MOVE, LEAVE_EARLIER, OUTLIERS):
            parts.append(each.in_words(value))
        else:
            parts.append(f"{each.noun.removeprefix('ward ')} at {figure(value)}{'%' * each.is_relative}")
    return listed(parts, 4)


def calendar_table(found: Waiting) -> Table:
    losses, total = found.cost.losses, found.cost.total

    def changes(each: Stretch) -> str:
        return _in_words(found.scenario, each.changes)

    def lacks(each: Stretch) -> str:
        return emergencies_lack(found, each.changes)

    def label(each: Stretch) -> str:
        return f"Week{'s' * (each.length > 1)} {each.label}: {changes(each)}"

    fit = Column("emergencies_fit", "Emergencies" * bool(found.scenario.emergency_patients), "flag")
    recover = Column("weeks_to_recover", "Weeks to recover", "whole")
    columns = (
        Column("first_week", "").of(lambda each: each.first),
        Column("last_week", "").of(lambda each: each.last),
        Column("changes", "").of(changes),
        Column("emergencies_lack", "").of(lacks),
        Column("label", "When and what", "text").of(label, "Total"),
        Column("patients_lost", "Planned patients lost", "count").summing(lambda each: losses[each].patients),
        Column("lost_to_closures", "... to closures" * bool(found.outlook.simulated), "count", True).summing(
            found.cost.to_closures
        ),
        recover.of(lambda each: losses[each].weeks_to_recover, total.weeks_to_recover),
        fit.of(lambda each: flagged("do not fit") if lacks(each) else "fit"),
    )
    return Table.of("calendar", "What the calendar costs, as things are", losses, columns)

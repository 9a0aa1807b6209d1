"""What the calendar costs, as sentences and as a table."""

from collections.abc import Iterator

from ...changes.calendar import A_YEAR
from ...changes.vocabulary import EMERGENCIES, LEAVE_EARLIER, MOVE, OUTLIERS, SPACES, STAY, Subject
from ...changes.weeks import USUAL, Changes, Stretch
from ...changes.what_ifs import what_if_of
from ...placement.shortage import emergency_shortage
from ...planning.advice.judging import as_it_stands
from ...planning.years.waiting import Waiting
from ...scenario import Scenario
from ...scenario.findings import Finding, assumption, flagged, note, verdict, warning
from ...scenario.units import THEATRES
from ...scenario.words import counted, figure, listed, whole, whole_counted
from ..phrases import FIVE_YEARS, from_week, monday_in_words, planned_noun
from ..result import Column, Table
from ..shared_findings import outliers_in_words, overflow_figures

# As a share of the patients lost.
_WORTH_SAYING = 0.05
_RECOVERY = (
    "The weeks to catch up are the normal weeks that it takes to treat the lost patients, if all spare "
    "capacity goes to them. A blank means that there is no spare capacity."
)
_NOT_ADDED = (
    "Where only beds are short, Simulate still books these patients, and counts who is cancelled on busy "
    "days. The two losses overlap, so do not add them up."
)


def emergencies_lack(found: Waiting, changes: Changes) -> str:
    return str(emergency_shortage(found.outlook.weeks.week(changes)))


def cancels_too_many(found: Waiting) -> bool:
    """Then booking more would mostly cancel more, whatever room there is on average."""
    return bool(found.outlook.simulated) and as_it_stands(found.scenario).cancelled.verdict != "yes"


def _is_worse(found: Waiting, stretch: Stretch) -> bool:
    """Whether the emergencies lack something other than they do in a usual week."""
    return emergencies_lack(found, stretch.changes) not in ("", emergencies_lack(found, USUAL))


def calendar_verdict(found: Waiting) -> Iterator[Finding]:
    if not found.cost.losses:
        return
    short = sum(each.length for each in found.cost.losses if _is_worse(found, each))
    is_always_short = bool(emergencies_lack(found, USUAL))
    if found.cost.total.weeks_to_recover != 0:
        yield verdict("calendar", f"{_loss_in_words(found)} {_recovery_in_words(found)}")
    elif found.scenario.planned_types:
        yield verdict("calendar", "On average, winter and closures lose no planned patients.")
    elif not (short or is_always_short):
        yield verdict("calendar", "On average, the emergencies fit in every week of the calendar.")
    yield from _of_hardest_hit(found)
    if short and not is_always_short:
        said = f"For {counted(short, 'week')} of the calendar, the emergencies alone do not fit."
        yield verdict("calendar-shortage", said, is_bad=True)


def _loss_in_words(found: Waiting) -> str:
    cost, weeks = found.cost, found.outlook.weeks
    lost, closed = cost.total.patients, sum(map(cost.to_closures, cost.losses))
    cause = "Winter and closures mean"
    if min(closed, lost - closed) < 0.5:
        cause = "Closures mean" if closed > lost / 2 else "The calendar's busier weeks mean"
    said = f"{cause} {whole_counted(lost, f'fewer {planned_noun(found.scenario)}')} are treated"
    if weeks.is_yearly and weeks.horizon > A_YEAR:
        said += f" by week {weeks.horizon}"
    elif weeks.is_yearly:
        said += " each year" if all(row.period for row in weeks.rows) else " in the coming year"
    if not found.outlook.simulated:
        said += ", before any cancellations on busy days"
    elif min(closed, lost - closed) >= 0.5:
        said += f", {whole(closed)} of them because of closures"
    if cost.gained >= _WORTH_SAYING * lost:
        said += f", although other types treat {whole(cost.gained)} more"
    return f"{said}."


def _recovery_in_words(found: Waiting) -> str:
    if (weeks := found.cost.total.weeks_to_recover) is None:
        return "There is no spare capacity to catch up."
    if cancels_too_many(found):
        return "Booking more to catch up would add to the cancellations."
    if weeks > FIVE_YEARS:
        return "Catching up would take over five years."
    return f"Catching up would take {counted(weeks, 'week')} of extra bookings, using all spare capacity."


def _of_hardest_hit(found: Waiting) -> Iterator[Finding]:
    """A total can hide that one type all but stops."""
    if hit := found.cost.hardest_hit:
        stretch, cuts = hit
        parts = [
            f"{found.scenario.types[each.type_index].name} falls from {whole(each.usual)} to "
            f"{whole(each.left)} patients a week"
            + (", which is under its minimum" if each.is_under_minimum else "")
            for each in cuts
        ]
        said = (
            f"In {'weeks' if stretch.length > 1 else 'week'} {stretch.label}, "
            f"{listed(parts, 3, 'other types fall too')}."
        )
        yield verdict("calendar", said, is_bad=True)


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
            said = f"the emergencies alone need {emergency_shortage(weeks.week(each.changes)).more}"
            alike.setdefault(("emergency-shortage", said), []).append(each)
        elif (said := outliers_in_words(weeks.week(each.changes))) not in (
            "",
            outliers_in_words(weeks.usual),
        ):
            alike.setdefault(("outliers", f"on an average day, {said}"), []).append(each)

    def gravity(key: tuple[str, str]) -> tuple[float, ...]:
        return tuple(overflow_figures(weeks.week(alike[key][0].changes)).values())

    gravest = max(alike, key=gravity, default=None)
    for (kind, said), stretches in alike.items():
        stretches = _joined(stretches)
        several = len(stretches) > 1 or stretches[0].length > 1
        when = f"{'weeks' if several else 'week'} {listed([each.label for each in stretches], 4)}"
        start = monday_in_words(scenario, stretches[0].first)
        text = f"In {when} (from {start}), {said}." if start else f"In {when}, {said}."
        # The simulation has far more outliers than an average day does.
        if (kind, said) != gravest or (kind == "outliers" and found.outlook.simulated):
            yield note("calendar", text)
        else:
            yield assumption(kind, text) if kind == "outliers" else warning(kind, text)


def _joined(stretches: list[Stretch]) -> list[Stretch]:
    joined = stretches[:1]
    for each in stretches[1:]:
        joined += [joined.pop()._replace(last=each.last) if joined[-1].last + 1 == each.first else each]
    return joined


def calendar_notes(found: Waiting) -> Iterator[Finding]:
    lost, label = found.cost.total.by_sub_type.tolist(), found.scenario.sub_type_label
    if most := sorted((at for at, count in enumerate(lost) if count), key=lambda at: -round(lost[at], 6)):
        parts = [f"{whole(lost[at])} in {label(at)}" for at in most]
        yield note("calendar", f"The patients lost are {listed(parts, 5, rest='others')}.")
        yield note("method", _RECOVERY)
        yield from [note("method", _NOT_ADDED)] * (not found.outlook.simulated)
    has_earliest = found.cost.losses and found.outlook.lists.exists.any() and not cancels_too_many(found)
    if has_earliest and found.without_calendar[0]:
        soonest, as_is = found.without_calendar
        also = f", and the current plan would meet it {from_week(as_is)}" if as_is else ""
        yield note(
            "calendar",
            "Without winter and closures, the earliest week to meet the standard would be "
            f"{soonest:,}{also}.",
        )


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
    recover = Column("weeks_to_recover", "Weeks to catch up", "whole")
    columns = (
        Column("first_week", "").of(lambda each: each.first),
        Column("last_week", "").of(lambda each: each.last),
        Column("changes", "").of(changes),
        Column("emergencies_lack", "").of(lacks),
        Column("label", "When and what", "text").of(label, "Total"),
        Column("patients_lost", "Planned patients lost", "count").summing(lambda each: losses[each].patients),
        Column(
            "lost_to_closures", "Of those, to closures" * bool(found.outlook.simulated), "count", True
        ).summing(found.cost.to_closures),
        recover.of(lambda each: losses[each].weeks_to_recover, total.weeks_to_recover),
        fit.of(lambda each: flagged("do not fit") if lacks(each) else "fit"),
    )
    return Table.of("calendar", "Patients lost to winter and closures, on the current plan", losses, columns)

"""What a simulation found, as sentences and key figures."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from ...chance.estimates import Estimate
from ...chance.simulation import state as fates
from ...changes.weeks import weeks_of
from ...planning.week.outcomes import Outcomes
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict, warning
from ...scenario.units import UnitId
from ...scenario.words import counted, figure, listed, sentence, whole, whole_counted
from ..brief import KeyFigure
from ..phrases import monday_in_words

LONG_WAITS = "Emergencies waiting over 12 hours (%)"
_SPAN = 4
# Those who are turned away shorten everyone else's wait.
_MANY_TURNED_AWAY_PERCENT = 1


def in_percent(share: Estimate) -> str:
    return f"{figure(share.rounded, 9)}%"


def waits_are_at_least(outcomes: Outcomes) -> bool:
    return any(each.emergencies.lost_percent.value > _MANY_TURNED_AWAY_PERCENT for each in outcomes.judged)


def at_least(outcomes: Outcomes) -> str:
    """What goes before a share of long waits."""
    return "at least " * waits_are_at_least(outcomes)


def front_door(outcomes: Outcomes, at: str = "") -> KeyFigure:
    over_4, over_12 = (outcomes.figures[f"waited_{n}_hours_percent"] for n in (4, 12))
    parts = ["or more" if waits_are_at_least(outcomes) else "", at, f"{in_percent(over_4)} wait over 4 hours"]
    is_many = over_12.low > outcomes.scenario.options.long_wait_percent
    return KeyFigure(LONG_WAITS, over_12.rounded, "; ".join(filter(None, parts)), is_many)


def treated_figure(outcomes: Outcomes, caption: str = "") -> KeyFigure:
    count = outcomes.figures["planned_treated"].value
    return KeyFigure("Planned patients treated a week", count, caption, kind="treated", is_whole=True)


def emergencies_in_words(outcomes: Outcomes) -> str:
    """In whole sentences."""
    waited, lost = (outcomes.figures[key].value for key in ("emergencies_waited", "emergencies_turned_away"))
    if not waited:
        return (
            f"{whole(lost)} emergencies a week are turned away."
            if lost
            else "Every emergency gets a bed at once."
        )
    said = (
        f"{whole(waited)} emergencies a week wait for a bed, and {whole(lost) if lost else 'none'} are "
        "turned away."
    )
    over_4, over_12 = (outcomes.figures[f"waited_{n}_hours_percent"] for n in (4, 12))
    if not over_4.value:
        return said
    return (
        f"{said} Of all emergencies, {at_least(outcomes)}{in_percent(over_4)} wait over 4 hours and "
        f"{in_percent(over_12)} over 12."
    )


def most_waited_for(outcomes: Outcomes) -> tuple[UnitId | None, float]:
    """The unit that most blocked beds wait for, and how many."""
    by_wanted = defaultdict[UnitId | None, float](float, {None: 0.0})
    for each in outcomes.jams:
        by_wanted[each.wanted] += each.beds.value
    return max(by_wanted.items(), key=lambda pair: pair[1])


def _worst_jam(outcomes: Outcomes) -> str:
    units, (wanted, _) = outcomes.scenario.units, most_waited_for(outcomes)
    if wanted is None or _blocked(outcomes).value < 0.05:
        return ""
    held = next(each.held for each in outcomes.jams if each.wanted == wanted)
    return f"above all in {units[held].label}, waiting for {units[wanted].label}"


def _blocked(outcomes: Outcomes) -> Estimate:
    return outcomes.blocked_beds(set(outcomes.units.values()))


def jam_figure(outcomes: Outcomes) -> KeyFigure:
    return KeyFigure(
        "Beds blocked by a full next ward", _blocked(outcomes).rounded, _worst_jam(outcomes), kind="blocking"
    )


def jam_verdict(outcomes: Outcomes) -> Iterator[Finding]:
    if (beds := _blocked(outcomes).value) >= 1:
        said = f"Patients whose next ward is full block {whole_counted(beds, 'bed')}, {_worst_jam(outcomes)}."
        yield verdict("blocking", said)


def worst_weeks_in_words(outcomes: Outcomes) -> str:
    """Of the calendar's worst four weeks in a row, as one week's figures would be picked for their luck."""
    starts = range(1, len(outcomes.trial.by_week) - _SPAN + 2)
    totals = [outcomes.of_weeks("", range(first, first + _SPAN))[2:] for first in starts]
    troubles = [planned.lost.value + others.mean(fates.OVER_4_HOURS).value for planned, others in totals]
    if not any(troubles):
        return ""
    at = troubles.index(max(troubles))
    (planned, emergencies), parts = totals[at], []
    if planned.lost.value:
        parts.append(f"{whole(planned.lost.value)} planned patients a week are cancelled")
    if (late := emergencies.percent(fates.OVER_4_HOURS)).value:
        parts.append(f"{at_least(outcomes)}{in_percent(late)} of emergencies wait over 4 hours for a bed")
    start = monday_in_words(outcomes.scenario, at + 1) or f"week {at + 1}"
    return f"In the worst four weeks, from {start}, {listed(parts)}."


def often_cancelled(outcomes: Outcomes) -> str:
    """For instance "Orthopaedics (7%)": the types that the share of all planned patients can hide."""
    shares = [(each.lost_percent, each.name) for each in outcomes.planned_by_type]
    worst = sorted((pair for pair in shares if outcomes.is_too_often(pair[0])), key=lambda p: -p[0].value)
    return listed([f"{name} ({figure(share.rounded, 9)}%)" for share, name in worst], 3)


def of_worse_off(before: Outcomes, after: Outcomes, change: str) -> Iterator[Finding]:
    """The types that pay for the others' gain, and end over the limit."""
    was, most = (
        {e.name: e.lost_percent for e in before.planned_by_type},
        after.scenario.options.cancelled_percent,
    )
    if losers := [
        f"{each.name} (from {in_percent(old)} to {in_percent(new)})"
        for each in after.planned_by_type
        if (old := was.get(each.name)) and (new := each.lost_percent).low > old.high and new.value > most
    ]:
        yield verdict("losers", f"{change} would raise cancellations for {listed(losers, 3)}.", is_bad=True)


def of_rhythm(scenario: Scenario, severity: Callable[[str, str], Finding]) -> Iterator[Finding]:
    if scenario.emergency_patients and not (scenario.arrival_hours and scenario.discharge_hours):
        yield severity(
            "no-rhythm",
            "These waits are too short, because real patients arrive before the day's discharges. Fill in "
            "arrivals and discharges by hour, under The rhythm of the week on the Hospital sheet.",
        )


def of_outcomes(outcomes: Outcomes) -> Iterator[Finding]:
    options, trial = outcomes.scenario.options, outcomes.trial
    if why := trial.engine().why_slow:
        yield warning(
            "uncompiled",
            f"The simulation is slow, as its compiler, Numba, could not be loaded ({why}). The figures are "
            "the same. Setting HOPLITE up again may mend it.",
        )
    if waits_are_at_least(outcomes):
        yield note(
            "at-least",
            "The simulation turns away emergencies who have no bed after "
            f"{counted(options.emergency_wait_hours, 'hour')}, which shortens the others' waits. If they "
            "stayed, the waits would be longer than these.",
        )
    if late := [
        f"{outcomes.scenario.units[unit].title} ({whole(hours.value)} bed hours a week)"
        for unit in outcomes.units
        if (hours := outcomes.hours_while_closed(unit)).value >= 1
    ]:
        yield warning(
            "after-closing",
            f"Patients stay on after closing time in {listed(late, 4)}. The simulation lets them keep their "
            "beds.",
        )
    scenario = outcomes.scenario
    yield from of_rhythm(scenario, warning)
    if outcomes.weeks:
        last = weeks_of(scenario).horizon
        yield note(
            "calendar",
            "The simulation follows the Calendar sheet. A bed closes only once its patient has left, and "
            "fewer patients are booked while theatres or further resources are "
            f"closed.{f' Its weeks after {trial.weeks} are left out.' * (last > trial.weeks)}",
        )
    waits = (
        ("planned patients", options.planned_wait_hours, trial.demand.planned.any()),
        ("emergencies", options.emergency_wait_hours, trial.demand.emergencies.any()),
    )
    waiting = [f"{who} wait up to {counted(hours, 'hour')}" for who, hours, come in waits if come]
    yield note(
        "method",
        f"The figures are averages of {outcomes.runs:,} runs of {counted(trial.weeks, 'week')}, each after "
        f"{trial.warm_up_weeks:,} weeks of warm-up, with seed {options.seed}. A margin (±) is the 95% "
        "confidence interval of the average. It covers chance but not errors in the inputs, and single weeks "
        "differ by far more.",
    )
    yield note(
        "method",
        "Each patient goes to the first of their wards that has a free bed, whatever its occupancy ceiling. "
        f"{sentence(listed(waiting)) or 'Nobody waits'}. A patient who gets no bed is counted under their "
        "first-choice ward.",
    )

"""What a simulation found, as sentences and key figures."""

from collections import defaultdict
from collections.abc import Iterator

from ...chance.estimates import Estimate
from ...chance.simulation import state as fates
from ...changes.weeks import weeks_of
from ...planning.week.outcomes import Outcomes
from ...scenario.findings import Finding, note, verdict, warning
from ...scenario.units import UnitId
from ...scenario.words import counted, figure, listed, sentence
from ..brief import KeyFigure
from ..phrases import monday_in_words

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


def estimated(
    label: str, estimate: Estimate, caption: str = "", *, is_bad: bool = False, kind: str = ""
) -> KeyFigure:
    margin = f"± {figure(estimate.rounded_margin)}" * bool(estimate.margin)
    return KeyFigure(label, estimate.rounded, f"{margin} {caption}".strip(), is_bad, kind)


def front_door(outcomes: Outcomes, at: str = "") -> KeyFigure:
    over_4, over_12 = (outcomes.figures[f"waited_{n}_hours_percent"] for n in (4, 12))
    caption = f"{at_least(outcomes)}{at} (after 4 hours: {figure(over_4.rounded, 9)})".replace(
        "  ", " "
    ).strip()
    is_many = over_12.low > outcomes.scenario.options.long_wait_percent
    return estimated("No bed after 12 hours (% of emergencies)", over_12, caption, is_bad=is_many)


def emergencies_in_words(outcomes: Outcomes) -> str:
    waited, lost = (outcomes.figures[key] for key in ("emergencies_waited", "emergencies_turned_away"))
    if waited.value:
        refused = f"{lost} are" if lost.value else "none was"
        over = [figure(outcomes.figures[f"waited_{n}_hours_percent"].rounded, 9) for n in (4, 12)]
        long = (
            f" (of all, {at_least(outcomes)}{over[0]}% have none after 4 hours, and {over[1]}% after 12)"
            * (over[0] != "0")
        )
        return f"{waited} emergencies a week wait for a bed{long}, and {refused} turned away"
    return f"{lost} emergencies a week are turned away" if lost.value else "every emergency had a bed at once"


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
    return f"most wait for {units[wanted].label}, in {units[held].label}"


def _blocked(outcomes: Outcomes) -> Estimate:
    return outcomes.blocked_beds(set(outcomes.units.values()))


def jam_figure(outcomes: Outcomes) -> KeyFigure:
    return KeyFigure("Beds blocked", _blocked(outcomes).rounded, _worst_jam(outcomes), kind="blocking")


def jam_verdict(outcomes: Outcomes) -> Iterator[Finding]:
    if (beds := _blocked(outcomes)).value >= 1:
        yield verdict(
            "blocking", f"Patients whose next ward is full hold {beds} beds: {_worst_jam(outcomes)}."
        )


def worst_weeks_in_words(outcomes: Outcomes) -> str:
    """Of the calendar's worst four weeks in a row, as one week's figures would be picked for their luck."""
    starts = range(1, len(outcomes.trial.by_week) - _SPAN + 2)
    totals = [outcomes.of_weeks("", range(first, first + _SPAN))[2:] for first in starts]
    troubles = [planned.lost.value + others.mean(fates.OVER_4_HOURS).value for planned, others in totals]
    if not any(troubles):
        return ""
    at = troubles.index(max(troubles))
    (planned, emergencies), start = totals[at], monday_in_words(outcomes.scenario, at + 1)
    parts = [f"{planned.lost} planned patients a week are cancelled"] * bool(planned.lost.value)
    late, later = (emergencies.percent(each).rounded for each in (fates.OVER_4_HOURS, fates.OVER_12_HOURS))
    if late:
        parts.append(
            f"{at_least(outcomes)}{figure(late, 9)}% of emergencies have no bed after 4 hours "
            f"({figure(later, 9)}% after 12)"
        )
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
    if why := trial.engine().why_slow:
        yield warning(
            "uncompiled",
            f"The simulation is slow, as its compiler, Numba, could not be loaded ({why}). The figures are "
            "the same. Setting HOPLITE up again may mend it.",
        )
    if waits_are_at_least(outcomes):
        yield note(
            "at-least",
            f"Emergencies who have no bed after {counted(options.emergency_wait_hours, 'hour')} are turned "
            "away, which shortens the others' waits. If they stayed, the waits would be longer than these.",
        )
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
        last = weeks_of(scenario).horizon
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
        f"From {outcomes.runs:,} runs of {counted(trial.weeks, 'week')}, each after "
        f"{trial.warm_up_weeks:,} weeks of warm-up, with seed {options.seed}. ± is the 95% interval of "
        "the mean, and tables are rounded to it. It covers chance, not errors in the inputs, and single "
        "weeks differ by far more.",
    )
    yield note(
        "method",
        "Each patient takes the first of their wards with a free bed, whatever its ceiling. "
        f"{sentence(listed(waiting)) or 'Nobody waits'}. Risk and Beds by Day allow no waiting, so their "
        "figures differ. One who finds no bed counts under their first ward.",
    )

"""What the answers about the week share: the plan that they assess, and what they say that they rest on."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...placement.plan import Plan
from ...planning.as_things_are import weekly_sessions
from ...planning.feasibility import sessions_for
from ...scenario import Scenario, SubType
from ...scenario.findings import Finding, assumption, note, verdict, warning
from ...scenario.units import THEATRES
from ...scenario.words import counted, figure, listed
from ...solving.program import exceeds
from ..assessed import Assessed

# Whole sessions seldom match a plan exactly, so a little more than they hold is no news.
_WHOLE_SESSIONS = 1.05
_STAY_DEFAULTS = (
    (
        "ward_sd",
        "ward_hours",
        "a ward stay's standard deviation equals its mean (a quarter of it for stays under 12 hours)",
    ),
    ("icu_percent", "icu_hours", "a sub type with ICU time sends all of its patients there"),
    ("icu_sd", "icu_hours", "an ICU stay's standard deviation equals its mean"),
)


@dataclass(frozen=True, eq=False, repr=False)
class WeekResult(Assessed):
    def _overload(self) -> Iterator[Finding]:
        if lacks := self.plan.shortage:
            yield verdict("shortage", f"Even on average, the hospital needs {lacks.more}.", is_bad=True)

    @property
    def _is_overloaded_and(self) -> str:
        """A headline says first if the plan does not fit."""
        return f"the hospital is {overload_of(self.plan)}, and " if self.plan.shortage else ""

    def _own_findings(self) -> Iterator[Finding]:
        yield from _of_week(self.plan)
        yield from self._of_chosen()

    def _of_long_stays(self) -> Iterator[Finding]:
        """Here a stay avoids a ward that cannot see it out."""
        yield from ()

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {"fits": not self.plan.shortage}


def overload_of(plan: Plan) -> str:
    """For a plan that does not fit."""
    units = plan.scenario.units
    lacks_hours = any(
        exceeds(plan.used_hours[unit], units[unit].available_hours) for unit in plan.shortage.hours
    )
    return "overloaded" if lacks_hours else "over its ceilings"


def _of_week(plan: Plan) -> Iterator[Finding]:
    """Only beds turn patients away in these models, so the theatres are checked here."""
    scenario = plan.scenario
    if others := [unit for unit in plan.shortage.hours if not scenario.units[unit].has_beds]:
        what = (
            "theatre sessions"
            if others == [THEATRES]
            else f"hours of {listed(scenario.units.labels(others))}"
        )
        yield warning(
            "beds-only",
            f"There are too few {what} for this plan. This sheet looks only at beds, so it still counts "
            "every patient.",
        )
    elif used := [u.label for u in scenario.units if u.kind == "resource" and plan.used_hours[u.id]]:
        yield assumption(
            "beds-only", f"This sheet looks only at beds, so nobody waits for {listed(used, 3)}."
        )
    if short := [
        f"{each.name} ({figure(weekly_sessions(each), 1)} of {figure(needed / scenario.weeks, 1)})"
        for each, needed in zip(scenario.types, sessions_for(scenario, plan.by_sub_type), strict=True)
        if any(each.timetable) and exceeds(needed / scenario.weeks, _WHOLE_SESSIONS * weekly_sessions(each))
    ]:
        yield warning(
            "timetable",
            f"The timetable has fewer sessions a week than the plan needs for {listed(short, 4)}. "
            "Only its pattern of days is used here, so all of the plan's patients are still booked.",
        )
    if scenario.arrival_days and scenario.weekend_emergencies is not None:
        yield note("unused", "Emergency arrivals by day are given, so the weekend's percentage is not used.")
    if both := [each.name for each in scenario.types if each.admission_days and any(each.timetable)]:
        yield note(
            "unused", f"The timetable, not Planned patients by day, gives the days of {listed(both, 3)}."
        )
    if assumed := _defaults(plan):
        yield assumption("blank", f"Where inputs are blank, this assumes that {'; '.join(assumed)}.")


def _which(names: list[str], among: int, noun: str) -> str:
    """Nothing, if it holds for all."""
    if len(names) == among:
        return ""
    return f" ({listed(names) if len(names) < 4 else counted(len(names), noun)})"


def _is_blank(sub: SubType, key: str) -> bool:
    """Pathways say who goes to the ICU, and their steps may have spreads."""
    by_steps = key == "icu_percent" or any(step.sd is not None for way in sub.pathways for step in way.steps)
    return getattr(sub, key) is None and not (sub.pathways and by_steps)


def _defaults(plan: Plan) -> list[str]:
    scenario, assumed = plan.scenario, []
    counts = zip(scenario.profiles, plan.by_sub_type, scenario.emergencies, strict=True)
    coming = {at: profile for at, (profile, planned, more) in enumerate(counts) if planned or more}
    for key, hours, usual in _STAY_DEFAULTS:
        having = {at: profile.sub_type for at, profile in coming.items() if getattr(profile, hours)}
        if blank := [scenario.sub_type_label(at) for at, sub in having.items() if _is_blank(sub, key)]:
            assumed.append(usual + _which(blank, len(having), "sub type"))
    booked = [each for each, count in zip(scenario.types, plan.by_type, strict=True) if count]
    if even := [each.name for each in booked if not (any(each.timetable) or each.admission_days)]:
        days = "the theatre days" if scenario.days else "the week"
        assumed.append(f"planned patients come evenly over {days}{_which(even, len(booked), 'type')}")
    return assumed + _emergency_defaults(scenario)


def _emergency_defaults(scenario: Scenario) -> list[str]:
    defaults = (
        (
            scenario.arrival_days or scenario.weekend_emergencies,
            "weekends have as many emergencies as weekdays",
        ),
        (scenario.emergency_variation, "emergencies vary only by chance, which understates real peaks"),
    )
    return [said for given, said in defaults if given is None and scenario.emergency_patients]

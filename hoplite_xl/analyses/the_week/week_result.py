"""What the answers about the week share: the plan that they assess, and what they say that they rest on."""

import math
from dataclasses import dataclass
from typing import Any

from ...scenario import Scenario
from ...scenario.units import THEATRES
from ...scenario.words import counted, figure, listed
from ...solving.plan import Plan
from ...solving.program import exceeds
from ..does_it_fit.plans import at_plan
from ..plan_result import PlanResult
from ..result import Column

DAY = Column("day", "", "whole")
DAY_NAME = Column("day_name", "Day", "text")
RESOURCE = Column("resource", "Resource", "text")
STATUS = Column("status", "Status", "flag")

# Whole sessions seldom match a plan exactly, so a little more than they hold is no news.
_WHOLE_SESSIONS = 1.05
_STAY_DEFAULTS = (
    ("ward_sd", "ward_hours", "ward time varies by as much as its mean, or a quarter of one under 12 hours"),
    ("icu_percent", "icu_hours", "a sub type with ICU time sends all of its patients there"),
    ("icu_sd", "icu_hours", "ICU time varies by as much as its mean"),
)


@dataclass(frozen=True, eq=False, repr=False)
class WeekResult(PlanResult):
    plan_name: str

    @property
    def _at_plan(self) -> str:
        """What a headline opens with."""
        said = at_plan(self, self.plan_name)
        if not self.plan.short_hours:
            return said
        return f"{overload_of(self.plan)}: even on average the hospital lacks {self.plan.lacks}. {said}"

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {
            "plan": self.scenario.options.risk_plan,
            "fits": not self.plan.short_hours,
        }


def overload_of(plan: Plan) -> str:
    """For a plan that does not fit."""
    units = plan.scenario.units
    lacks_hours = any(exceeds(plan.used_hours[at], units[at].available_hours) for at in plan.short_hours)
    return "Overloaded" if lacks_hours else "Over its ceilings"


def week_notes(plan: Plan) -> list[str]:
    return [*_theatre_notes(plan), *_default_notes(plan)]


def _theatre_notes(plan: Plan) -> list[str]:
    """Only beds turn patients away in these models, so the theatres are checked here."""
    scenario, notes = plan.scenario, []
    if others := [scenario.units[at].label for at in plan.short_hours if not scenario.units[at].has_beds]:
        what = "sessions" if THEATRES in plan.short_hours and len(others) == 1 else "hours"
        notes.append(
            f"[!] The {what} of {listed(others)} cannot hold this plan. Only beds are modelled here, so "
            "every patient is counted as if they could."
        )
    short = []
    for each, hours in zip(scenario.types, plan.theatre_hours_by_type, strict=True):
        if each.timetable:
            given = math.fsum(each.timetable) * 7 / len(each.timetable)
            needed = hours / scenario.weeks / scenario.usable_session_hours
            if exceeds(needed, _WHOLE_SESSIONS * given):
                short.append(f"{each.name} ({figure(given, 1)} for {figure(needed, 1)})")
    if short:
        notes.append(
            f"[!] The timetable has fewer sessions a week than the plan needs for {listed(short, 4)}. "
            "It gives only the pattern of days: all of the plan's patients are still booked."
        )
    return notes


def _which(names: list[str], among: int, noun: str) -> str:
    """Nothing, if it holds for all."""
    if len(names) == among:
        return ""
    return f" ({listed(names) if len(names) < 4 else counted(len(names), noun)})"


def _default_notes(plan: Plan) -> list[str]:
    scenario, assumed = plan.scenario, []
    counts = zip(scenario.profiles, plan.by_sub_type, scenario.emergencies, strict=True)
    coming = {at: profile for at, (profile, planned, more) in enumerate(counts) if planned or more}
    for key, hours, assumption in _STAY_DEFAULTS:
        having = {at: profile.sub_type for at, profile in coming.items() if getattr(profile, hours)}
        if blank := [scenario.sub_type_label(at) for at, sub in having.items() if getattr(sub, key) is None]:
            assumed.append(assumption + _which(blank, len(having), "sub type"))
    booked = [each for each, count in zip(scenario.types, plan.by_type, strict=True) if count]
    if even := [each.name for each in booked if not any(each.timetable)]:
        days = "the theatre days" if scenario.days else "the week"
        assumed.append(f"planned patients come evenly over {days}{_which(even, len(booked), 'type')}")
    assumed += _emergency_defaults(scenario)
    return [f"Where inputs are blank, this assumes that {'; '.join(assumed)}."] if assumed else []


def _emergency_defaults(scenario: Scenario) -> list[str]:
    defaults = (
        (scenario.weekend_emergencies, "weekends have as many emergencies as weekdays"),
        (scenario.emergency_variation, "emergencies vary only by chance, which understates real peaks"),
    )
    return [said for given, said in defaults if given is None and scenario.emergency_patients]

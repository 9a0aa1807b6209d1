"""Whether an allocation or a set of targets is feasible, and what falls short (section 3.2.3)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...placement.earliest import emergencies_in_earliest_wards, in_earliest_wards
from ...placement.plan import Plan
from ...planning.as_things_are import as_things_are
from ...planning.feasibility import least_short, other_than_plan, require_allocation, types_with_room
from ...planning.targets import Level, Targets, finest_given, first_given, has_targets, targets_of
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.options import Against
from ...scenario.words import listed
from ..brief import briefly
from ..phrases import period, planned_whole, treated
from ..plan_findings import (
    of_disagreements,
    of_limits,
    of_period,
    of_targets,
    unless_untargeted,
    unlike_the_plan,
    untargeted_verdict,
)
from ..plan_result import PlanResult
from ..result import Column, Filled, Table, inserted
from ..shared_findings import of_averages, of_first_ward, of_solver


@dataclass(frozen=True, eq=False, repr=False)
class Feasibility(PlanResult):
    """`of_plan` is the answer for the targets that every other question takes, if those differ."""

    _question = "check"
    against: Against
    targets: Targets | None = None
    solver_notes: tuple[str, ...] = ()
    of_plan: "Feasibility | None" = None

    @property
    def feasible(self) -> bool:
        return not self.plan.shortage

    def _verdict(self) -> Iterator[Finding]:
        lacks = self.plan.shortage
        said = self._why_not if lacks else self._why
        yield verdict("feasibility", said, is_bad=bool(lacks))
        if self.targets and not lacks:
            yield from untargeted_verdict(self.scenario)
        elif lacks and lacks.more not in said:
            yield verdict("shortage", f"The hospital needs {lacks.more}.", is_bad=True)

    @property
    def _subject(self) -> str:
        """For instance "the target of 197 planned patients a week"."""
        scenario = self.scenario
        if not scenario.planned_types:
            return f"the load of {treated(scenario, 0)}"
        what = "allocation"
        if self.targets:
            what = "sub types' target" if self.targets.level == "sub-type" else "target"
        return f"the {what} of {planned_whole(scenario, self.planned_patients)} {period(scenario)}"

    @property
    def _unlike_the_plan(self) -> str:
        return unlike_the_plan(self.feasible, self.of_plan.feasible) if self.of_plan else ""

    @property
    def _why(self) -> str:
        but = self._unlike_the_plan or (unless_untargeted(self.scenario) if self.targets else "")
        if not but and self.plan.outliers:
            but = ", with some emergencies as outliers"
        return f"Feasible: on average there is room for {self._subject}{but}."

    @property
    def _why_not(self) -> str:
        lacks, but = self.plan.shortage, self._unlike_the_plan
        if self.planned_patients and not self.plan.planned_shortage:
            but = but or ", although the planned patients fit"
            needs = "Not feasible: the emergencies alone need"
        else:
            needs = f"Not feasible: {self._subject} needs"
        return briefly(
            f"{needs} {lacks.more}{but}.",
            f"{needs} {lacks.more_in_brief}{but}.",
            f"Not feasible: this needs {lacks.more_in_brief}{but}.",
        )

    def _own_findings(self) -> Iterator[Finding]:
        scenario, targets = self.scenario, self.targets
        if other := self.of_plan:
            differs = other.feasible != self.feasible
            yield verdict(
                "other-plan", f"Other sheets use different targets. {other.headline}", is_bad=differs
            )
        if targets:
            yield from of_targets(scenario, targets)
        else:
            yield from of_disagreements(scenario)
        if has_targets(scenario):
            yield from of_limits(as_things_are(scenario), "targets")
        yield from of_averages(scenario)
        yield from of_solver(self.solver_notes)
        if not targets:
            yield from of_period(scenario, "The allocation is")
            if scenario.options.first_ward:
                said = (
                    "The allocation names its own wards, so first ward only (--first-ward) does not apply "
                    "to it."
                )
                yield note("unused", said)
            return
        yield from of_first_ward(scenario)
        if targets.level == "type" and scenario.planned_types:
            yield note("sub-mix", "Each type keeps its sub mix.")
        if above := [scenario.types[at].name for at in types_with_room(scenario, targets)]:
            yield note(
                "sub-mix",
                f"The type target is above the sum of its sub types' for {listed(above)}. The rest is made "
                "up of whichever sub types fit best.",
            )
        if self.plan.shortage.is_shared:
            yield note(
                "traded",
                "The wards' total shortage is the smallest possible. Where wards share patients, the extra "
                "beds could go in any of them.",
            )

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {"feasible": self.feasible, "against": self.against}

    def _build_tables(self) -> list[Table]:
        return [self._resources(), self._types(), self._sub_types(), self._allocation()]

    def _resource_columns(self) -> list[Filled]:
        lacks = self.plan.shortage
        return inserted(
            super()._resource_columns(),
            "full",
            Column("short_hours", "Hours short", "count").of(lambda unit: lacks.hours.get(unit.id, 0.0)),
            Column("short_spaces", "Theatres or beds short", "whole").of(
                lambda unit: lacks.spaces.get(unit.id, 0)
            ),
        )


def check(
    scenario: Scenario, *, against: Against | None = None, first_ward: bool | None = None
) -> Feasibility:
    """Whether the input allocation, or the targets, fit the hospital."""
    scenario = scenario.with_options(check_against=against, first_ward=first_ward).keeping_answers()
    by_targets = (has_targets(scenario) or not scenario.planned_types) and not scenario.allocation
    against = scenario.options.check_against or (first_given(scenario) if by_targets else "allocation")
    if against != "allocation":
        return _of_targets(scenario, against)
    require_allocation(scenario)
    plan = emergencies_in_earliest_wards(Plan.of_allocation(scenario))
    other = _of_targets(scenario, None) if has_targets(scenario) else None
    return Feasibility(scenario, plan, against, of_plan=other)


def _of_targets(scenario: Scenario, level: Level | None) -> Feasibility:
    targets = targets_of(scenario, level)
    patients, notes = least_short(scenario, targets)
    other = _of_targets(scenario, None) if level and other_than_plan(scenario, patients) else None
    plan = in_earliest_wards(scenario, patients)
    return Feasibility(scenario, plan, level or finest_given(scenario), targets, notes, other)


def check_of_plan(scenario: Scenario) -> Feasibility:
    """What the Feasibility sheet says of the targets that every other question takes."""
    found = scenario.once(check)
    return found.of_plan or found

"""The nurses for the open beds and for the plan, against those who are employed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...planning.chosen import chosen_plan
from ...planning.nurses import Staffing, staffing_of
from ...planning.years.needs import Needs
from ...scenario import MissingInputError, Problem, Scenario
from ...scenario.findings import Finding, flagged, note, verdict, warning
from ...scenario.options import RiskPlan
from ...scenario.words import counted, figure, listed, whole, whole_counted
from ..assessed import Assessed
from ..brief import KeyFigure
from ..columns import RESOURCE, STATUS
from ..phrases import money_label
from ..result import Column, Table
from ..shared_findings import unstaffed_in_words


@dataclass(frozen=True, eq=False, repr=False)
class Nurses(Assessed):
    _question = "nurses"
    _staffing: list[Staffing]

    @property
    def posts(self) -> float:
        """For the open beds."""
        return math.fsum(each.open_posts for each in self._staffing)

    @property
    def posts_for_plan(self) -> float:
        return math.fsum(each.posts(self._needed(each)) for each in self._staffing)

    def _needed(self, each: Staffing) -> float:
        return Needs(self.plan).under_ceiling(each.unit.id) or 0

    @property
    def _uncounted(self) -> list[str]:
        counted_in = {each.unit.id for each in self._staffing}
        return [u.label for u in self.scenario.units.with_beds if u.open_spaces and u.id not in counted_in]

    def _verdict(self) -> Iterator[Finding]:
        beds = counted(sum(each.unit.open_spaces for each in self._staffing), "open bed")
        if self._uncounted:
            beds += " with a nursing ratio"
        said = f"Staffing the {beds} takes {whole_counted(self.posts, 'full-time nursing post')}"
        employed = [each.employed for each in self._staffing]
        if None not in employed:
            said += f", and {whole(math.fsum(filter(None, employed)), self.posts)} are filled"
        if unstaffed := sum(each.unstaffed_beds for each in self._staffing):
            said += f"; ward by ward, {counted(unstaffed, 'bed')} cannot be staffed"
        yield verdict("posts", f"{said}.", is_bad=bool(unstaffed))
        average = (
            f"The beds in use on an average day take {whole_counted(self.posts_for_plan, 'post')}, with no "
            "cover for busier days."
        )
        yield verdict("for-plan", average)
        if unstaffed:
            yield verdict("unstaffed", f"{unstaffed_in_words(self.scenario)}.", is_bad=True)

    def _key_figures(self) -> Iterator[KeyFigure]:
        cost, employed = self.scenario.options.nurse_cost, [each.employed for each in self._staffing]
        yield KeyFigure("Posts for all open beds", self.posts, is_whole=True)
        yield KeyFigure(
            "Posts for an average day",
            self.posts_for_plan,
            "with no cover for busier days",
            kind="for-plan",
            is_whole=True,
        )
        if any(each is not None for each in employed):
            known = "in the wards that give a number" if None in employed else ""
            yield KeyFigure("Posts filled", math.fsum(filter(None, employed)), known, is_whole=True)
        if cost:
            yield KeyFigure(
                money_label(self.scenario, "Cost a year"), round(cost * self.posts), "for all open beds"
            )

    def _findings(self) -> Iterator[Finding]:
        options = self.scenario.options
        if self._uncounted:
            yield warning(
                "blank", f"No ratio is given for {listed(self._uncounted, 4)}, whose nurses are left out."
            )
        yield note(
            "plan",
            f"{self._with_plan}, the beds for an average day are those that keep each ward under its "
            "ceiling.",
        )
        yield from self._of_chosen()
        yield note(
            "method",
            "The nurses on a shift are the beds divided by the ratio, rounded up. A day shift is paid for "
            f"{figure(options.day_hours)} hours and a night shift for {figure(options.night_hours)}. A post "
            f"is {figure(options.contract_hours)} hours a week, and {figure(options.leave_percent)}% is "
            "added for leave.",
        )

    def _figures(self) -> dict[str, Any]:
        cost, unstaffed = (
            self.scenario.options.nurse_cost,
            sum(each.unstaffed_beds for each in self._staffing),
        )
        found = {"posts": self.posts, "posts_for_plan": self.posts_for_plan, "unstaffed_beds": unstaffed}
        return found | {"planned_patients": self.planned_patients, "yearly_cost": cost and cost * self.posts}

    def _build_tables(self) -> list[Table]:
        cost, has_employed = (
            self.scenario.options.nurse_cost,
            any(e.employed is not None for e in self._staffing),
        )

        def status(each: Staffing) -> str:
            return (
                flagged(f"{counted(each.unstaffed_beds, 'bed')} not staffed") if each.unstaffed_beds else ""
            )

        columns = (
            RESOURCE.of(lambda each: each.unit.title, "Total"),
            Column("beds", "Open beds", "whole").summing(lambda each: each.unit.open_spaces),
            Column("day_nurses", "Nurses by day", "whole").summing(
                lambda e: e.on_shift(e.unit.open_spaces)[0]
            ),
            Column("night_nurses", "Nurses at night", "whole").summing(
                lambda e: e.on_shift(e.unit.open_spaces)[1]
            ),
            Column("posts", "Posts", "count").summing(lambda each: each.open_posts),
            Column("nurses", "Posts filled" * has_employed, "count").summing(lambda each: each.employed),
            Column("staffed_beds", "Beds they can staff" * has_employed, "whole").of(
                lambda e: e.staffed_beds
            ),
            Column("beds_for_plan", "Beds for an average day", "whole").summing(self._needed),
            Column("posts_for_plan", "Posts for an average day", "count").summing(
                lambda e: e.posts(self._needed(e))
            ),
            Column("yearly_cost", money_label(self.scenario, "Cost a year") * bool(cost), "money").summing(
                lambda each: cost and cost * each.open_posts
            ),
            STATUS._replace(label="Status" * has_employed).of(status),
        )
        return [Table.of("resources", "Nurses", self._staffing, columns)]


def nurses(scenario: Scenario, *, plan: RiskPlan | None = None) -> Nurses:
    """Nurses on each shift and in posts, for the open beds and for those that a plan needs."""
    scenario = scenario.with_options(risk_plan=plan).keeping_answers()
    if not (staffing := staffing_of(scenario)):
        message = "this needs nursing ratios. Fill in Patients per nurse on the Wards sheet."
        raise MissingInputError([Problem("", message)], scenario.origin.source)
    chosen = chosen_plan(scenario)
    return Nurses(scenario, chosen.plan, chosen, staffing)

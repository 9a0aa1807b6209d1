"""How often a plan's wards and ICU would turn an arrival away, and the capacity that keeps that rare."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...planning.capacity import Most
from ...planning.chosen import chosen_plan
from ...planning.risk import Refusals, refusals_in, safe_beds, safe_capacity, unsafe_for_emergencies
from ...scenario import ImpossibleError, InputError, MissingInputError, Scenario
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.findings import Finding, assumption, flagged, note, verdict, warning
from ...scenario.options import RiskPlan
from ...scenario.units import Unit, UnitId
from ...scenario.words import figure, listed, whole
from ...solving.program import exceeds
from ..assessed import Assessed
from ..brief import KeyFigure, briefly
from ..columns import STATUS, unit_columns
from ..phrases import period, planned
from ..result import Column, Table
from ..shared_findings import of_solver

_ROLE = note(
    "role",
    "Risk ranks the wards by a quick formula, in which nobody waits or goes to another ward. Simulate shows "
    "what really happens to those patients, and Expansion gives the beds to add.",
)

_ASSUMPTIONS = (
    "The formula assumes that patients arrive at random. Booked admissions make a full ward rarer than it "
    "says, and weekday peaks make it more common."
)


@dataclass(frozen=True, eq=False, repr=False)
class Risk(Assessed):
    """`_safe` is the safe capacity, or why there is none."""

    _question = "risk"
    refusals: dict[UnitId, Refusals]
    _safe: Most | InputError

    @property
    def safe_planned_patients(self) -> float | None:
        return self._safe.planned if isinstance(self._safe, Most) else None

    @property
    def safe_capacity(self) -> float | None:
        """With the emergencies. None if it has no answer; a note then says why."""
        return None if (safe := self.safe_planned_patients) is None else safe + self.emergency_patients

    @property
    def _is_in_case_mix(self) -> bool:
        return self.chosen.kind == "capacity" and self.scenario.options.view == "patients"

    @property
    def _worst(self) -> UnitId:
        return max(sorted(self.refusals), key=lambda unit: round(self.refusals[unit].percent, 6))

    def _key_figures(self) -> Iterator[KeyFigure]:
        units, found, most = self.scenario.units, self.refusals, self.scenario.options.refused_percent
        over, share = [unit for unit in found if exceeds(found[unit].percent, most)], f"{figure(most, 4)}%"
        more = sum(max(0, safe_beds(self.plan, units[unit]) - units[unit].open_spaces) for unit in over)
        worst, names = self._worst, listed([units[unit].title for unit in over], 2)
        yield KeyFigure(
            "Patients who find the ward full (%)",
            found[worst].percent,
            f"in {units[worst].label}, the worst",
            bool(over),
        )
        yield KeyFigure(f"Wards where that is over {share}", len(over), names)
        yield KeyFigure(
            f"Beds to bring those under {share}", more, "by this formula only; plan with Expansion"
        )
        if self.scenario.planned_types:
            safe, label = self.safe_planned_patients, f"Safe capacity {period(self.scenario)}"
            if safe is None:
                yield KeyFigure(label, "None", kind="safe-capacity")
            else:
                where = "apart from wards that emergencies overfill" if self._unsafe else "in the case mix"
                yield KeyFigure(label, safe, f"planned patients, {where}", kind="safe-capacity")

    @property
    def _unsafe(self) -> list[UnitId]:
        """The units that the emergencies alone put over the limit."""
        return list(unsafe_for_emergencies(self._safe)) if isinstance(self._safe, Most) else []

    def _verdict(self) -> Iterator[Finding]:
        units, most = self.scenario.units, self.scenario.options.refused_percent
        limit, share = f"{figure(most, 4)}%", self.refusals[self._worst].percent
        if is_unsafe := exceeds(share, most):
            find = f"{whole(share, most)}% of the patients for {units[self._worst].label} would find it full"
            said = briefly(
                f"{self._with_plan}, {find}, against a limit of {limit}.",
                f"{self._briefly_with_plan}, {find}.",
                f"{self._briefly_with_plan}, {whole(share, most)}% of one ward's patients would find it "
                "full.",
            )
        else:
            said = f"{self._with_plan}, no ward would be full for more than {limit} of its patients."
        yield verdict("refusals", said, is_bad=is_unsafe)
        if isinstance(self._safe, Most) and self.scenario.planned_types:
            if self._unsafe:
                said = (
                    f"The emergencies alone put {listed(units.labels(self._unsafe), 3)} over {limit}, so "
                    "booking fewer planned patients would not be enough."
                )
                yield verdict("unsafe", said, is_bad=True)
            wards = "every other ward" if self._unsafe else "every ward"
            said = (
                f"The safe capacity, which keeps {wards} under {limit}, is "
                f"{planned(self.scenario, self._safe.planned)} in the case mix."
            )
            yield verdict("safe-capacity", said)

    def _own_findings(self) -> Iterator[Finding]:
        scenario, is_allocated = self.scenario, self.chosen.kind == "allocation"
        yield _ROLE
        yield assumption("method", _ASSUMPTIONS)
        yield from self._of_chosen()
        if any(pool[1:] for pool in self.plan.movable):
            who = "Emergencies" if is_allocated else "Patients"
            yield note(
                "placement",
                f"{who} are spread as evenly as their ward options allow, with more slack in small wards.",
            )
        if self.plan.outliers:
            yield note(
                "placement",
                "Outliers ask for a bed in their own ward and in the one that takes them. The beds needed "
                "count them only in their own.",
            )
        if self.plan.planned_shortage:
            yield warning("shortage", f"Even on average, this plan needs {self.plan.shortage.more}.")
        if scenario.emergency_variation or any(ward.outliers for ward in scenario.wards):
            said = (
                "Variation from week to week, and outliers on busy days, do not count here. They do in "
                "Simulate."
            )
            yield note("unused", said)
        yield from self._of_safe_capacity()

    def _of_safe_capacity(self) -> Iterator[Finding]:
        if isinstance(self._safe, EmergenciesDoNotFit):
            yield warning(
                "safe-capacity",
                "There is no safe capacity: the emergencies alone find their wards full too often.",
            )
        elif isinstance(self._safe, ImpossibleError):
            yield note(
                "safe-capacity",
                "There is no safe capacity: the types' minimums cannot be met with wards so seldom full.",
            )
        elif not isinstance(self._safe, Most):
            yield note("safe-capacity", "The safe capacity needs a case mix and a sub mix.")
        else:
            yield from of_solver(self._safe.solver_notes)
            if not self._is_in_case_mix and self.scenario.planned_types:
                wards = ", spread over their ward options" * (self.chosen.kind == "allocation")
                yield note(
                    "safe-capacity",
                    f"The safe capacity is for patients in the case mix{wards}. A plan with other patients "
                    "can be unsafe below it, or safe above it.",
                )

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {
            "refused_percent": self.scenario.options.refused_percent,
            "safe_capacity": self.safe_capacity,
            "safe_planned_patients": self.safe_planned_patients,
        }

    def _build_tables(self) -> list[Table]:
        most, found = self.scenario.options.refused_percent, self.refusals

        def status(unit: Unit) -> str:
            why = ", with other wards' outliers" * (unit.id in self.plan.hosted_hours)
            return flagged(f"above {figure(most, 4)}%{why}") * exceeds(found[unit.id].percent, most)

        needed = Column("beds_needed", f"Beds needed for {figure(most, 4)}%", "whole")
        columns = (
            *unit_columns(),
            Column("beds", "Beds", "whole").of(lambda unit: unit.spaces),
            Column("load", "Bed demand, on average", "count").of(lambda unit: found[unit.id].load),
            Column("refused_percent", "Patients who find it full (%)", "percent").of(
                lambda unit: found[unit.id].percent
            ),
            needed.of(lambda unit: safe_beds(self.plan, unit)),
            STATUS.of(status),
        )
        table = Table.of("refusals", "How often each ward is full", self.scenario.units.with_beds, columns)
        return [table, *super()._build_tables()]


def risk(scenario: Scenario, *, plan: RiskPlan | None = None, refused_percent: float | None = None) -> Risk:
    """Each ward's and the ICU's share of arrivals refused under a plan, and the safe capacity."""
    scenario = scenario.with_options(risk_plan=plan, refused_percent=refused_percent).keeping_answers()
    chosen = chosen_plan(scenario)
    safe: Most | InputError
    try:
        safe = scenario.once(safe_capacity)
    except (ImpossibleError, MissingInputError) as error:
        safe = error
    return Risk(scenario, chosen.plan, chosen, refusals_in(chosen.plan), safe)

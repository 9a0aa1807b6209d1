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
from ...scenario.words import figure, listed
from ...solving.program import exceeds
from ..assessed import Assessed
from ..brief import KeyFigure, briefly
from ..columns import STATUS, unit_columns
from ..result import Column, Table
from ..shared_findings import of_solver

_ASSUMPTIONS = (
    "This assumes that patients arrive at random, that nobody queues, and that a full ward sends nobody to "
    "another. Booked admissions and overflow make refusals rarer; weekday peaks make them more common."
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
        yield KeyFigure("Most refused (%)", found[self._worst].percent, units[self._worst].title, bool(over))
        yield KeyFigure(f"Units over {share}", len(over), listed([units[unit].title for unit in over], 2))
        yield KeyFigure("Beds to add", more, f"to bring each under {share}")
        if self.scenario.planned_types:
            safe = self.safe_planned_patients
            other = "other " * (isinstance(self._safe, Most) and bool(unsafe_for_emergencies(self._safe)))
            under = f"planned, in the case mix, with every {other}unit under {share}" * (safe is not None)
            yield KeyFigure("Safe capacity", "None" if safe is None else safe, under, kind="safe-capacity")

    def _verdict(self) -> Iterator[Finding]:
        units, refusals, most = self.scenario.units, self.refusals, self.scenario.options.refused_percent
        worst = self._worst
        if is_unsafe := exceeds(refusals[worst].percent, most):
            share = figure(refusals[worst].percent, 1)
            said = [
                f", {each} would refuse {share}% of its arrivals."
                for each in (units[worst].label, "one ward")
            ]
        else:
            said = [f", no unit would refuse more than {figure(most, 4)}% of its arrivals."]
        yield verdict("refusals", briefly(self._at_plan, said), is_bad=is_unsafe)
        if isinstance(self._safe, Most) and self.scenario.planned_types:
            unsafe = listed(units.labels(unsafe_for_emergencies(self._safe)), 3)
            under = f"with every {'other ' * bool(unsafe)}unit under {figure(most, 4)}%"
            under = under if self._is_in_case_mix else f"in the case mix and {under}"
            safe = figure(self._safe.planned, 1) + " planned patients" * bool(self.emergency_patients)
            if unsafe:
                yield verdict("unsafe", f"The emergencies alone are too many for {unsafe}.", is_bad=True)
            yield verdict("safe-capacity", f"The safe capacity, {under}, is {safe}.")

    def _own_findings(self) -> Iterator[Finding]:
        scenario, is_allocated = self.scenario, self.chosen.kind == "allocation"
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
            yield warning(
                "shortage", f"This plan is not feasible even without chance: it lacks {self.plan.shortage}."
            )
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
                "There is no safe capacity: the emergencies alone are refused too often.",
            )
        elif isinstance(self._safe, ImpossibleError):
            yield note(
                "safe-capacity",
                "There is no safe capacity: the types' minimums cannot be met with so few refused.",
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
            why = ", with others' outliers" * (unit.id in self.plan.hosted_hours)
            return flagged(f"above {figure(most, 4)}%{why}") * exceeds(found[unit.id].percent, most)

        needed = Column("beds_needed", f"Beds needed for {figure(most, 4)}%", "whole")
        columns = (
            *unit_columns(),
            Column("beds", "Beds", "whole").of(lambda unit: unit.spaces),
            Column("load", "Beds asked for, on average", "count").of(lambda unit: found[unit.id].load),
            Column("refused_percent", "Arrivals refused (%)", "percent").of(
                lambda unit: found[unit.id].percent
            ),
            needed.of(lambda unit: safe_beds(self.plan, unit)),
            STATUS.of(status),
        )
        table = Table.of("refusals", "Arrivals refused", self.scenario.units.with_beds, columns)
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

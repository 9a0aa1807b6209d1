"""What one more theatre or bed would gain, and so what limits the hospital."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ...planning.feasibility import at_targets
from ...planning.targets import has_targets
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.options import View
from ...scenario.units import THEATRES, UnitId
from ...scenario.words import counted, figure, listed, sentence
from ...solving.overflow import overflow_of
from ...solving.program import exceeds
from ..brief import KeyFigure, briefly
from ..columns import percent
from ..how_many.capacity import Capacity, capacity
from ..phrases import in_its_mix, on_average, period, planned_noun
from ..result import Column, Filled, Table, inserted
from ..shared_findings import despite_emergencies


@dataclass(frozen=True, eq=False, repr=False)
class Bottlenecks(Capacity):
    _beside_the_point = ("capacity", "revenue")

    @property
    def _question(self) -> str:  # type: ignore[override]
        return "bottlenecks"

    @property
    def limiting(self) -> list[str]:
        """The limiting resources, the greatest gain first."""
        return [self.scenario.units[unit].title for unit in self.limits.units]

    @cached_property
    def _targets_fit(self) -> bool:
        return has_targets(self.scenario) and not at_targets(self.scenario).shortage

    @property
    def _tied(self) -> list[UnitId]:
        """The units that share the greatest gain."""
        gains = self.limits.gains
        greatest = max(gains.values(), default=0.0)
        return [unit for unit in gains if not exceeds(greatest, gains[unit])]

    def _verdict(self) -> Iterator[Finding]:
        """Under shares of theatre time each type has a limit of its own, so the greatest gain is not all."""
        scenario, gains = self.scenario, self.limits.gains
        named, unnamed = self._greatest if self.limits.units else self._without_limit
        but = despite_emergencies(scenario, "but" if self.limits.units else "and")
        if self.limits.units and not but and self._targets_fit:
            but = ", but the targets already fit"
        opening = on_average(scenario)
        wordings = f"{opening}{named}{but}.", f"{opening}{named}.", f"{opening}{unnamed}."
        yield verdict("limit", sentence(briefly(*wordings)))
        if others := [at for at in self.limits.units if at in gains and at not in self._tied]:
            also = [f"{scenario.units[at].label} ({figure(gains[at], 1)} patients)" for at in others]
            yield verdict(
                "also-limiting", f"Adding one more would also help for {listed(also, 5)}.", is_bad=True
            )
        if THEATRES in gains and scenario.options.view == "theatre" and not self.plan.is_full(THEATRES):
            used = percent(self.plan.used_hours[THEATRES], scenario.units[THEATRES].available_hours)
            if used:
                said = (
                    f"Theatres are the bottleneck although only {figure(used, 0)}% of their time is used, "
                    "because no type may use another's share."
                )
                yield verdict("idle-theatres", said, is_bad=True)

    def _key_figures(self) -> Iterator[KeyFigure]:
        yield self._planned_figure(f"at most, {in_its_mix(self.scenario)}")
        yield from self._use_figures()

    @property
    def _without_limit(self) -> tuple[str, str]:
        """Why nothing would add a patient: with names, and without."""
        scenario = self.scenario
        pairs = zip(scenario.types, self.plan.by_type, scenario.case_shares, strict=True)
        if any(t.maximum is not None and not exceeds(t.maximum, n) and (n or share) for t, n, share in pairs):
            said = "no extra theatre or bed would add a patient, because the types' maximums are the limit"
        elif full := overflow_of(scenario).full:
            names = listed(scenario.units.labels(scenario.units.in_order(full)), 3)
            return (
                f"emergencies are the bottleneck: they fill {names}, and would fill one more bed there too",
                f"emergencies are the bottleneck: they fill {counted(len(full), 'unit')}, and would fill one "
                "more bed there too",
            )
        else:
            said = (
                "no extra theatre or bed would add a patient, because something that is needed is never open"
            )
        return said, said

    def _own_findings(self) -> Iterator[Finding]:
        first, *further = super()._verdict()
        yield from (note("capacity", first.text), *further)
        yield from super()._own_findings()
        if self._targets_fit:
            said = (
                "The targets already fit on average, so more capacity is used only if you raise them. A "
                "bed that gains nothing here may still prevent cancellations on busy days, as Expansion "
                "shows."
            )
            yield note("context", said)
        if len(self.limits.gains) > 1:
            yield note("method", "Each gain is for that one addition alone. They cannot be added up.")
        yield note(
            "method",
            "A full ward is not always a bottleneck: an extra bed adds nobody if something else stops the "
            "next patient.",
        )

    @property
    def _greatest(self) -> tuple[str, str]:
        """the bottleneck and what easing it gains: with names, and without."""
        scenario, limits = self.scenario, self.limits
        units = [scenario.units[unit] for unit in (limits.units if limits.together else self._tied)]
        gain = limits.joint_gain or limits.gains[limits.units[0]]
        adds = f"would make room for {counted(gain, f'more {planned_noun(scenario)}')} {period(scenario)}"
        names, count = listed([each.label for each in units]), counted(len(units), "resource")
        if limits.together:
            helps = f"one more in each {adds}"
            return (
                f"the bottleneck is {names} together: {helps}",
                f"the bottleneck is {count} together: {helps}",
            )
        if units[1:]:
            helps = f"one more {'bed ' if all(each.has_beds for each in units) else ''}in any of them {adds}"
            return f"the bottlenecks are {names}: {helps}", f"there are {len(units)} bottlenecks: {helps}"
        if units[0].kind == "theatre":
            return (f"theatres are the bottleneck: one more theatre {adds}",) * 2
        helps = f"one more {units[0].space_noun} there {adds}"
        return f"the bottleneck is {names}: {helps}", f"there is one bottleneck: {helps}"

    def _figures(self) -> dict[str, object]:
        return super()._figures() | {"limiting": self.limiting, "joint_gain": self.limits.joint_gain}

    def _build_tables(self) -> list[Table]:
        return [self._resources(), self._types(), self._sub_types(), self._allocation()]

    def _resource_columns(self) -> list[Filled]:
        label = f"{'Planned patients gained' if self.emergency_patients else 'Gain'} from one more"
        gain = Column("gain", label, "count").of(lambda unit: self.limits.gains.get(unit.id, 0.0))
        return inserted(super()._resource_columns(), "in_use", gain)


def bottlenecks(
    scenario: Scenario, *, view: View | None = None, first_ward: bool | None = None
) -> Bottlenecks:
    """The patients gained by one more space in each resource, each found by solving again."""
    scenario.require_planned_patients()
    base = capacity(scenario, view=view, first_ward=first_ward, maximize="patients")
    return Bottlenecks(base.scenario, base.plan, base.most, base.without_closed)

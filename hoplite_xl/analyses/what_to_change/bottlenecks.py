"""What one more theatre or bed would gain, and so what limits the hospital."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.options import View
from ...scenario.units import THEATRES, UnitId
from ...scenario.words import counted, figure, listed, sentence
from ...solving.overflow import overflow_of
from ...solving.program import exceeds
from ..brief import KeyFigure, Wordings, briefly
from ..columns import percent
from ..how_many.capacity import Capacity, capacity
from ..phrases import name_wordings, period, planned_noun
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

    @property
    def _tied(self) -> list[UnitId]:
        """The units that share the greatest gain."""
        gains = self.limits.gains
        greatest = max(gains.values(), default=0.0)
        return [unit for unit in gains if not exceeds(greatest, gains[unit])]

    def _verdict(self) -> Iterator[Finding]:
        """Under shares of theatre time each type has a limit of its own, so the greatest gain is not all."""
        scenario, gains = self.scenario, self.limits.gains
        others = [at for at in self.limits.units if at in gains and at not in self._tied]
        but = despite_emergencies(scenario) or [
            f", and {counted(len(others), 'other')} would help too"
        ] * bool(others)
        yield verdict("limit", briefly(*self._greatest, [*but, ""], "."))
        if others:
            also = [f"{scenario.units[at].label} ({figure(gains[at], 1)} for one more)" for at in others]
            yield verdict("also-limiting", f"Also limiting: {listed(also, 5)}.", is_bad=True)
        if THEATRES in gains and scenario.options.view == "theatre" and not self.plan.is_full(THEATRES):
            used = percent(self.plan.used_hours[THEATRES], scenario.units[THEATRES].available_hours)
            if used:
                said = f"Theatres limit at {figure(used, 0)}% use because no type may use another's share."
                yield verdict("idle-theatres", said, is_bad=True)

    def _key_figures(self) -> Iterator[KeyFigure]:
        shares = (
            "in the case mix" if self.scenario.options.view == "patients" else "by shares of theatre time"
        )
        yield self._planned_figure(f"{period(self.scenario)} at most, {shares}")
        yield from self._use_figures()

    def _own_findings(self) -> Iterator[Finding]:
        first, *further = super()._verdict()
        yield from (note("capacity", first.text), *further)
        yield from super()._own_findings()
        if len(self.limits.gains) > 1:
            yield note("method", "Each gain is for that one addition alone. They cannot be added up.")
        yield note(
            "method", "Full is not limiting: a bed more adds nobody if something else stops the next patient."
        )

    @property
    def _greatest(self) -> list[Wordings]:
        limits, units = self.limits, [self.scenario.units[unit] for unit in self.limits.units]
        if not units:
            pairs = zip(self.scenario.types, self.plan.by_type, self.scenario.case_shares, strict=True)
            if any(
                t.maximum is not None and not exceeds(t.maximum, n) and (n or share) for t, n, share in pairs
            ):
                return ["No theatre or bed would add a patient: the types' maximums limit this hospital"]
            if full := overflow_of(self.scenario).full:
                names = name_wordings(self.scenario.units.labels(self.scenario.units.in_order(full)), "unit")
                return [
                    "Emergencies limit this hospital: they fill ",
                    names,
                    ", and would take one more bed there too",
                ]
            return ["No theatre or bed would add a patient: something that is needed is never open"]
        first = units[0]
        gain = limits.joint_gain or limits.gains[limits.units[0]]
        more = f"treats {figure(gain, 1)} more {planned_noun(self.scenario)}s {period(self.scenario)}"
        # A ward's name is the user's text, and keeps its own first letter.
        name = sentence(first.label) if first.kind in ("theatre", "icu") else first.label
        if limits.together:
            names = name_wordings([name, *(unit.label for unit in units[1:])], "resource", 6)
            return [names, f" limit this hospital together: only one more in each helps, and {more}"]
        if tied := self._tied[1:]:
            names = name_wordings([name, *(self.scenario.units[unit].label for unit in tied)], "resource", 6)
            noun = "bed " if all(self.scenario.units[unit].has_beds for unit in self._tied) else ""
            return [names, f" limit this hospital: one more {noun}in any of them {more}"]
        if first.kind == "theatre":
            return [f"Theatres limit this hospital: one more {more}"]
        return [f"{name} limits this hospital: one more {first.space_noun} {more}"]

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

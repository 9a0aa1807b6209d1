"""The changes that help most, in words."""

from collections.abc import Sequence
from typing import NamedTuple

from ...planning.changes.best_changes import MOST_CHANGES, TENTH, Gain
from ...planning.packages.best_options import Tried
from ...scenario import Scenario
from ...scenario.units import THEATRES
from ...scenario.words import counted, figure, listed, whole_counted
from ..phrases import money_label, period, planned_noun
from ..result import Column, Table


class Change(NamedTuple):
    """`inputs` says what to type in order to see the gain for oneself."""

    name: str
    gain: float
    inputs: str


def change_in_words(scenario: Scenario, gain: Gain) -> Change:
    if gain.kind == "sessions":
        longer, hours = (
            counted(60 * TENTH * scenario.session_hours, "minute", 0),
            scenario.session_hours * (1 + TENTH),
        )
        return Change(f"Sessions {longer} longer", gain.patients, f"Session length {figure(hours, 4)} hours")
    if gain.kind == "operations":
        return Change("Operations 10% shorter", gain.patients, "Every theatre time x 0.9")
    if gain.kind == "stays":
        return Change("Ward stays 10% shorter", gain.patients, "Every ward time x 0.9")
    added = [(scenario.units[unit], count) for unit, count in gain.added.items()]
    names = [
        counted(n, f"more {unit.space_noun}") + f" in {unit.label}" * (unit.id != THEATRES)
        for unit, n in added
    ]
    inputs = ", ".join(f"{unit.title} {unit.spaces + count:,}" for unit, count in added)
    return Change(listed(names, len(names)), gain.patients, inputs)


def changes_in_words(scenario: Scenario, gains: Sequence[Gain]) -> str:
    best = [change_in_words(scenario, each) for each in gains[:MOST_CHANGES] if each.patients]
    if not best:
        return "Neither a tenth more theatre time or beds, nor shorter stays, would add any patients."
    more = f"more {planned_noun(scenario)}"
    parts = [f"{each.name}: {counted(each.gain, more)} {period(scenario)}." for each in best]
    last = ["Each is tried alone, so they cannot be added up."] if best[1:] else []
    if any(each.kind == "stays" and not each.patients for each in gains):
        last.append("Shorter ward stays do not raise the capacity.")
    return "\n".join([*parts, " ".join(last)]).strip()


def best_table(scenario: Scenario, options: Sequence[Tried], changes: Sequence[Change]) -> Table:
    """The user's own options where any helps, and otherwise up to a tenth more of one thing."""

    def besides(each: Tried) -> str:
        found = f"gives emergencies {whole_counted(each.beds_found, 'bed')} in their own wards" * (
            each.beds_found >= 0.05
        )
        return "meets the targets" if each.meets_targets else found

    name, gained = Column("name", "Option", "text"), f"Extra capacity {period(scenario)}"
    gain = Column("gain", gained, "count")
    if not options:
        rows = [(each.name, each.gain) for each in changes]
        return Table("best", "What would raise the capacity most, whatever it costs", (name, gain), rows)
    columns = (
        name.of(lambda each: each.option.name),
        gain.of(lambda each: each.gain),
        Column("yearly_cost", money_label(scenario, "Cost a year"), "money").of(
            lambda e: e.option.yearly_cost
        ),
        Column("besides", "It also", "text").of(besides),
    )
    return Table.of("best", "The best of your options (from Compare)", options[:MOST_CHANGES], columns)

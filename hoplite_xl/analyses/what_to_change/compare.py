"""Named scenarios side by side: what differs in their inputs and in their results."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ...scenario import InputError, Problem, Scenario, fields
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.fields import Field
from ...scenario.options import OPTION, View
from ...scenario.units import ICU, THEATRES, Profile
from ...scenario.words import counted, figure, fold, listed
from ...solving.plan import Plan
from ...solving.program import exceeds
from ..capacity_model import limit_in_words
from ..how_many.capacity import Capacity, capacity
from ..plan_result import money_label, percent
from ..result import Column, Result, Table, Value

MOST_SCENARIOS = 20
_NOT_THERE = "(not there)"


class Need(NamedTuple):
    """Theatre sessions a week, and beds in use on average."""

    sessions: float
    icu_beds: float
    ward_beds: float


_NOUNS = ("theatre session", "ICU bed", "ward bed")


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """`scenario` is the first one, which the others are set against."""

    _question = "compare"
    _scenarios: Mapping[str, Scenario]
    # Without those whose emergencies alone do not fit.
    _results: Mapping[str, Capacity]

    @property
    def _basis(self) -> str:
        return f"{counted(len(self._scenarios), 'scenario')}, each at its capacity over its own period."

    @cached_property
    def _weekly(self) -> dict[str, float]:
        return {name: each.planned_patients / each.scenario.weeks for name, each in self._results.items()}

    @property
    def _has_emergencies(self) -> bool:
        return any(each.emergency_patients for each in self._scenarios.values())

    @cached_property
    def _freed(self) -> dict[str, Need]:
        """What each other scenario needs less than the first, for the first one's planned patients."""
        (first, _), *others = self._scenarios.items()
        counts = self._results[first].plan.by_type if first in self._results else []
        weekly = {
            fold(t.name): n / self.scenario.weeks
            for t, n in zip(self.scenario.types, counts, strict=False)
            if n
        }
        today, needs = _need(self.scenario, weekly), {name: _need(each, weekly) for name, each in others}
        return {
            name: Need(*(round(old - new, 9) for old, new in zip(today, need, strict=True)))
            for name, need in needs.items()
            if today and need
        }

    @property
    def headline(self) -> str:
        crowded = [name for name in self._scenarios if name not in self._results]
        no_room = f"In {listed(crowded)}, the emergencies alone do not fit." if crowded else ""
        return " ".join(filter(None, (self._most, no_room, self._frees)))

    @property
    def _most(self) -> str:
        weekly = self._weekly
        most = max(weekly.values(), default=0.0)
        others = [name for name in weekly if exceeds(most, weekly[name])]
        treats = f"{counted(most, 'planned patient' if self._has_emergencies else 'patient')} a week"
        if len(weekly) < 2:
            return "".join(f"{name} treats {treats}." for name in weekly)
        if not others:
            which = "Every scenario" if len(weekly) == len(self._scenarios) else "Every scenario that fits"
            return f"{which} treats {treats}."
        best, first = [name for name in weekly if name not in others], next(iter(weekly))
        other = first if first in others else max(others, key=weekly.__getitem__)
        said = f"{listed(best)} treat{'s' if len(best) == 1 else ''} the most: {treats}"
        return f"{said}, against {figure(weekly[other], 1)} for {other}."

    @property
    def _frees(self) -> str:
        changed = {
            name: freed for name, freed in self._freed.items() if any(abs(each) >= 0.05 for each in freed)
        }
        if not changed:
            return ""
        name = max(changed, key=lambda name: changed[name][::-1])
        pairs = list(zip(changed[name], _NOUNS, strict=True))[::-1]
        less = [counted(amount, noun) for amount, noun in pairs if amount >= 0.05]
        more = [counted(-amount, f"more {noun}") for amount, noun in pairs if amount <= -0.05]
        does = [f"{verb} {listed(parts)}" for verb, parts in (("frees", less), ("takes", more)) if parts]
        same = "planned patients" if self._has_emergencies else "patients"
        return f"For the same {same}, {name} {', and '.join(does)}, in an average week."

    def _scenario_table(self) -> Table:
        apart = self._has_emergencies
        has_revenue = any(each.has_revenue for each in self._results.values())
        columns = (
            Column("name", "Scenario", "text"),
            Column("patients", "All patients" if apart else "Capacity", "count"),
            Column("weekly", "" if apart else "Patients a week", "count"),
            Column("change", "" if apart else "Change a week", "count"),
            Column("revenue", money_label(self.scenario, "Revenue") if has_revenue else "", "money"),
            Column("limited_by", "Limited by", "text"),
            Column("planned_patients", ""),
            Column("emergency_patients", "Emergencies" * apart, "count"),
            Column("planned_weekly", "Planned a week" * apart, "count"),
            Column("planned_change", "Change in planned" * apart, "count"),
        )
        first = self._results.get(next(iter(self._scenarios)))
        rows: list[tuple[Value, ...]] = []
        for name, scenario in self._scenarios.items():
            if (r := self._results.get(name)) is None:
                rows.append(
                    (
                        name,
                        *[None] * 4,
                        "Emergencies do not fit",
                        None,
                        scenario.emergency_patients,
                        None,
                        None,
                    )
                )
                continue
            weekly, planned = r.patients / scenario.weeks, self._weekly[name]
            change = round(weekly - first.patients / self.scenario.weeks, 9) if first else None
            planned_change = (
                round(planned - first.planned_patients / self.scenario.weeks, 9) if first else None
            )
            limit, counts = limit_in_words(scenario, r.limits), (r.planned_patients, r.emergency_patients)
            rows.append(
                (name, r.patients, weekly, change, r.revenue, limit, *counts, planned, planned_change)
            )
        return Table("scenarios", "Results", columns, rows)

    def _build_tables(self) -> list[Table]:
        results = [self._results.get(name) for name in self._scenarios]
        inputs = self._side_by_side(
            "Input", [dict(_inputs(each)) for each in self._scenarios.values()], _NOT_THERE
        )
        by_type = [
            {
                t.name: n
                for t, n in zip(r.scenario.types, r.plan.by_type, strict=True)
                if not t.has_only_emergencies
            }
            if r
            else {}
            for r in results
        ]
        who = "Planned patients" if self._has_emergencies else "Patients"
        freed = (
            Column("name", "Scenario", "text"),
            Column("sessions", "Theatre sessions a week", "count"),
            Column("icu_beds", "ICU beds", "count"),
            Column("ward_beds", "Ward beds", "count"),
        )
        title = f"Freed on average, for the first scenario's {who.lower()} (negative: more are taken)"
        rows = [(name, *each) for name, each in self._freed.items()]
        return [
            self._scenario_table(),
            Table("freed", title, freed, rows),
            Table(
                "inputs", "Inputs that differ", inputs[0], [row for row in inputs[1] if len(set(row[1:])) > 1]
            ),
            Table("types", f"{who} by type", *self._side_by_side("Patient type", by_type)),
            Table(
                "resources",
                "Use of resources (%)",
                *self._side_by_side("Resource", [_use(r) if r else {} for r in results]),
            ),
        ]

    def _side_by_side(
        self, label: str, values: Sequence[Mapping[str, Value]], absent: Value = None
    ) -> tuple[list[Column], list[tuple[Value, ...]]]:
        columns = [Column("name", label, "text")]
        kind: Any = "number" if label == "Input" else "count"
        columns += [Column(f"scenario_{n}", name, kind) for n, name in enumerate(self._scenarios, 1)]
        names = dict.fromkeys(name for each in values for name in each)
        return columns, [(name, *(each.get(name, absent) for each in values)) for name in names]


def _need(scenario: Scenario, weekly: Mapping[str, float]) -> Need | None:
    """For so many planned patients of each type, and its own emergencies. None if it lacks a type."""
    if not weekly.keys() <= {fold(each.name) for each in scenario.planned_types}:
        return None
    by_type = [weekly.get(fold(each.name), 0.0) * scenario.weeks for each in scenario.types]
    pairs = zip(scenario.profiles, scenario.sub_shares, strict=True)
    hours = Plan.in_first_wards(
        scenario, [by_type[each.type_index] * share for each, share in pairs]
    ).used_hours
    in_wards = sum(used for used, unit in zip(hours, scenario.units, strict=True) if unit.kind == "ward")
    amounts = hours[THEATRES] / scenario.usable_session_hours, hours[ICU] / 168, in_wards / 168
    return Need(*(each / scenario.weeks for each in amounts))


def _use(result: Capacity) -> dict[str, Value]:
    use: dict[str, Value] = {}
    for unit, used in zip(result.scenario.units, result.plan.used_hours, strict=True):
        # A further resource may have a ward's name.
        name = f"{unit.title} ({unit.kind})" if unit.title in use else unit.title
        use[name] = percent(used, unit.available_hours)
    return use


def _inputs(scenario: Scenario) -> Iterator[tuple[str, Value]]:
    def of(part: object, owner: str, described: Iterable[Field]) -> Iterator[tuple[str, Value]]:
        for field in described:
            if field.key not in ("name", "notes"):
                value = getattr(part, field.key)
                shown = ("yes" if value else "no") if isinstance(value, bool) else value
                yield f"{owner}: {field.noun}" if owner else field.label, shown

    yield from of(scenario, "", fields.HOSPITAL.values())
    yield from of(scenario.options, "", [OPTION[key] for key in ("view", "first_ward", "maximize")])
    for ward in scenario.wards:
        yield from of(ward, ward.name, fields.WARD.values())
    for resource in scenario.resources:
        yield from of(resource, resource.name, fields.RESOURCE.values())
    for each in scenario.types:
        yield from of(each, each.name, fields.TYPE.values())
        yield f"{each.name}: timetable", ", ".join(map(figure, each.timetable))
    for profile in scenario.profiles:
        sub, owner = profile.sub_type, f"{scenario.types[profile.type_index].name}, {profile.sub_type.name}"
        for key, field in fields.SUB_TYPE.items():
            yield from of(profile if key in Profile._fields else sub, owner, [field])
        yield f"{owner}: ward options", ", ".join(sub.wards)
        for unit, hours in profile.further:
            yield f"{owner}: hours in {scenario.units[unit].name}", hours
    for row in scenario.calendar:
        yield f"Weeks {row.first_week:g} to {row.last_week:g}: {row.what}", row.value
    for placed in scenario.allocation:
        yield f"{placed.type}, {placed.sub_type}: allocated to {placed.ward or 'no ward'}", placed.patients


def compare(
    scenarios: Mapping[str, Scenario] | Iterable[Scenario], *, view: View | None = None
) -> Comparison:
    """Two or more scenarios, as a list or by name. The first is the one that the others are set against."""
    named = dict(scenarios) if isinstance(scenarios, Mapping) else _named(list(scenarios))
    if not 2 <= len(named) <= MOST_SCENARIOS:
        raise InputError(f"a comparison takes from 2 to {MOST_SCENARIOS} scenarios. For more, run a batch.")
    results, notes, first = {}, {}, next(iter(named.values()))
    for name, scenario in named.items():
        try:
            results[name] = capacity(scenario, view=view)
            notes[name] = [scenario.notes.removeprefix(first.notes).strip(), *results[name].notes]
        except EmergenciesDoNotFit as error:
            notes[name] = [scenario.notes.removeprefix(first.notes).strip(), f"[!] {error}"]
        except InputError as error:
            problems = [Problem(each.place or name, each.message) for each in error.problems]
            raise type(error)(problems, error.source or name) from None
    shown = {name: each.with_options(view=view) for name, each in named.items()}
    return Comparison(first, tuple(dict.fromkeys(_attributed(notes))), shown, results)


def _attributed(notes: Mapping[str, list[str]]) -> Iterator[str]:
    """A note that not every scenario has says whose it is."""
    for name, own in notes.items():
        for note in filter(None, own):
            if all(note in each for each in notes.values()) or note.startswith(f"{name}:"):
                yield note
            else:
                yield f"{'[!] ' * note.startswith('[!]')}{name}: {note.removeprefix('[!] ')}"


def _named(scenarios: list[Scenario]) -> dict[str, Scenario]:
    """Copies of a scenario often keep its name, so they then go by their files, or else by number."""
    by_file = [each.origin.source.rpartition(".")[0] or each.name for each in scenarios]
    by_folder = [each.origin.paths[0].parent.name if each.origin.paths else each.name for each in scenarios]
    for names in ([each.name for each in scenarios], by_file, by_folder):
        if len(set(names)) == len(scenarios):
            return dict(zip(names, scenarios, strict=True))
    return {f"{each.name} ({number})": each for number, each in enumerate(scenarios, 1)}

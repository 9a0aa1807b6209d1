"""Named scenarios side by side: what differs in their inputs and in their results."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ...scenario import InputError, Problem, Scenario, fields
from ...scenario.fields import Field
from ...scenario.options import OPTION, View
from ...scenario.words import counted, figure, listed
from ...solving.program import exceeds
from ..capacity_model import limit_in_words
from ..how_many.capacity import Capacity, capacity
from ..plan_result import percent
from ..result import Column, Result, Table, Value

MOST_SCENARIOS = 20
_NOT_THERE = "(not there)"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """`scenario` is the first one, which the others are set against."""

    _question = "compare"
    _results: Mapping[str, Capacity]

    @property
    def _basis(self) -> str:
        return f"{counted(len(self._results), 'scenario')}, each at its capacity over its own period."

    @property
    def headline(self) -> str:
        weekly = {name: each.patients / each.scenario.weeks for name, each in self._results.items()}
        most = max(weekly.values())
        others = [name for name in weekly if exceeds(most, weekly[name])]
        treats = f"{counted(most, 'patient')} a week"
        if not others:
            return f"Every scenario treats {treats}."
        best, first = [name for name in weekly if name not in others], next(iter(weekly))
        other = first if first in others else max(others, key=weekly.__getitem__)
        said = f"{listed(best)} treat{'s' if len(best) == 1 else ''} the most: {treats}"
        return f"{said}, against {figure(weekly[other], 1)} for {other}."

    def _build_tables(self) -> list[Table]:
        results = list(self._results.values())
        base = results[0].patients / results[0].scenario.weeks
        columns = (
            Column("name", "Scenario", "text"),
            Column("patients", "Capacity"),
            Column("weekly", "Patients a week"),
            Column("change", "Change a week"),
            Column("revenue", "Revenue" if any(each.has_revenue for each in results) else "", "money"),
            Column("limited_by", "Limited by", "text"),
        )
        rows = [
            (name, r.patients, (weekly := r.patients / r.scenario.weeks), round(weekly - base, 9), r.revenue)
            + (limit_in_words(r.scenario, r.limits),)
            for name, r in self._results.items()
        ]
        inputs = self._side_by_side("Input", [dict(_inputs(each.scenario)) for each in results], _NOT_THERE)
        by_type = [
            dict(zip((t.name for t in r.scenario.types), r.plan.by_type, strict=True)) for r in results
        ]
        use = [_use(each) for each in results]
        return [
            Table("scenarios", "Results", columns, rows),
            Table(
                "inputs", "Inputs that differ", inputs[0], [row for row in inputs[1] if len(set(row[1:])) > 1]
            ),
            Table("types", "Patients by type", *self._side_by_side("Patient type", by_type)),
            Table("resources", "Use of resources (%)", *self._side_by_side("Resource", use)),
        ]

    def _side_by_side(
        self, label: str, values: Sequence[Mapping[str, Value]], absent: Value = None
    ) -> tuple[list[Column], list[tuple[Value, ...]]]:
        columns = [Column("name", label, "text")]
        columns += [Column(f"scenario_{n}", name) for n, name in enumerate(self._results, 1)]
        names = dict.fromkeys(name for each in values for name in each)
        return columns, [(name, *(each.get(name, absent) for each in values)) for name in names]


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
    for profile in scenario.profiles:
        sub, owner = profile.sub_type, f"{scenario.types[profile.type_index].name}, {profile.sub_type.name}"
        for key, field in fields.SUB_TYPE.items():
            yield from of(profile if key.endswith("_hours") else sub, owner, [field])
        yield f"{owner}: ward options", ", ".join(sub.wards)
        for unit, hours in profile.further:
            yield f"{owner}: hours in {scenario.units[unit].name}", hours
    for placed in scenario.allocation:
        yield f"{placed.type}, {placed.sub_type}: allocated to {placed.ward or 'no ward'}", placed.patients


def compare(
    scenarios: Mapping[str, Scenario] | Iterable[Scenario], *, view: View | None = None
) -> Comparison:
    """Two or more scenarios, as a list or by name. The first is the one that the others are set against."""
    named = dict(scenarios) if isinstance(scenarios, Mapping) else _named(list(scenarios))
    if not 2 <= len(named) <= MOST_SCENARIOS:
        raise InputError(f"a comparison takes from 2 to {MOST_SCENARIOS} scenarios. For more, run a batch.")
    results, notes = {}, []
    for name, scenario in named.items():
        try:
            results[name] = capacity(scenario, view=view)
        except InputError as error:
            problems = [Problem(each.place or name, each.message) for each in error.problems]
            raise type(error)(problems, error.source or name) from None
        own = [scenario.notes] if len(results) > 1 and scenario.notes else []
        notes += [f"{name}: {note}" for note in (*own, *results[name].notes)]
    return Comparison(next(iter(named.values())), tuple(notes), results)


def _named(scenarios: list[Scenario]) -> dict[str, Scenario]:
    """Copies of a scenario often keep its name, so they then go by their files, or else by number."""
    by_file = [each.origin.source.rpartition(".")[0] or each.name for each in scenarios]
    by_folder = [each.origin.paths[0].parent.name if each.origin.paths else each.name for each in scenarios]
    for names in ([each.name for each in scenarios], by_file, by_folder):
        if len(set(names)) == len(scenarios):
            return dict(zip(names, scenarios, strict=True))
    return {f"{each.name} ({number})": each for number, each in enumerate(scenarios, 1)}

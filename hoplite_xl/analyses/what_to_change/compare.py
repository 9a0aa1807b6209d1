"""Named scenarios side by side: what differs in their inputs and in their results."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ... import progress
from ...changes.packages import Option, options_of, with_options
from ...placement.shortage import emergency_shortage
from ...planning.advice.judging import as_it_stands, with_sessions_in_use
from ...planning.as_things_are import as_things_are
from ...planning.changes.what_if import Need, need_for
from ...planning.week.demand import require_sound_week
from ...planning.week.outcomes import Outcomes
from ...planning.week.sessions_by_day import has_timetable
from ...planning.week.simulated import as_things_go, simulated, with_runs
from ...reading.values import as_typed
from ...scenario import ImpossibleError, InputError, Problem, Scenario, fields
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.fields import Field
from ...scenario.findings import Finding, as_findings, assumption, verdict, warning
from ...scenario.options import OPTION, View
from ...scenario.profiles import Profile
from ...scenario.words import counted, figure, fold, listed, quoted, sentence, whole_counted
from ...solving.program import exceeds
from ..brief import KeyFigure, briefly
from ..busy_words.advice import the_limits
from ..busy_words.outcomes import of_rhythm
from ..columns import percent
from ..how_many.capacity import Capacity, capacity
from ..phrases import limit_in_words, money_label, options_named
from ..result import Answer, Column, Table, Value
from .option_words import of_costs
from .side_by_side import SideBySide

MOST_SCENARIOS = 20
TODAY = "Today"
_IN_FIGURES = ("emergency-shortage", "outliers", "unstaffed", "no-capacity")
_NOT_THERE = "(not there)"
_NOUNS = ("theatre session", "ICU bed", "ward bed")


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Answer):
    """`scenario` is the first one, which the others are set against."""

    _question = "compare"
    _uses_calendar = True
    _beside_the_point = ("emergency-theatres", "delays", "in-figures", "role")
    _at_the_top = ("holding", "best-value", "unused")
    _scenarios: Mapping[str, Scenario]
    # Without those whose emergencies or minimums leave no answer, which are in `_refusals`.
    _results: Mapping[str, Capacity]
    _refusals: Mapping[str, ImpossibleError]
    # By name, if the others are the first one's What-ifs, and if they were simulated.
    _options: Mapping[str, Option]
    _simulated: Mapping[str, Outcomes]

    @cached_property
    def _side(self) -> SideBySide:
        freed = {name: each.ward_beds for name, each in self._freed.items()}
        return SideBySide(self._scenarios, self._results, freed, self._options, self._simulated)

    @property
    def _basis(self) -> str:
        if self._options:
            return f"{super()._basis} Each option is taken alone."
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
        today, needs = (
            need_for(self.scenario, weekly),
            {name: need_for(each, weekly) for name, each in others},
        )
        return {
            name: Need(*(round(old - new, 9) for old, new in zip(today, need, strict=True)))
            for name, need in needs.items()
            if today and need
        }

    @cached_property
    def _unbooked(self) -> list[str]:
        """The options that add theatre sessions, where it is the timetable that holds patients back."""
        return [
            name
            for name in self._options
            if exceeds((own := self._scenarios[name]).total_sessions, self.scenario.total_sessions)
            and any(each.by == "timetable" for each in as_things_are(own).limited)
        ]

    def _verdict(self) -> Iterator[Finding]:
        crowded = [name for name, each in self._scenarios.items() if emergency_shortage(each)]
        if busy := self._side.busy:
            yield from busy.verdict()
            yield from busy.of_best_value()
            yield from busy.of_unused(self._weekly)
        else:
            yield verdict("capacity", self._on_average(crowded), is_bad=bool(crowded) or not self._weekly)
        if self._unbooked:
            said = (
                f"The timetable leaves the new sessions of {options_named(self._unbooked)} empty, so they "
                "treat nobody here. Clear the Timetable sheet to see them used."
            )
            yield verdict("unbooked", said, is_bad=True)
        if crowded:
            said = f"The emergencies alone do not fit in {options_named(crowded, 6)}."
            yield verdict("emergency-shortage", said, is_bad=not self._weekly)
        if self._unmet:
            yield verdict(
                "minimums",
                f"The types' minimums cannot be met in {options_named(self._unmet, 6)}.",
                is_bad=True,
            )
        if self._options and (targets := self._side.of_targets):
            yield verdict("targets", targets)
        if frees := self._frees:
            yield verdict("freed", f"For the same {self._noun}s in an average week, {frees}.")

    @property
    def _noun(self) -> str:
        return "planned patient" if self._has_emergencies else "patient"

    def _on_average(self, crowded: Sequence[str]) -> str:
        weekly, best, kind = self._weekly, self._best, "option" if self._options else "scenario"
        if not weekly:
            return (
                "No scenario meets the types' minimums in its case mix."
                if self._unmet
                else "No scenario has room for a planned patient."
            )
        patients, but = f"{counted(max(weekly.values()), self._noun)} a week", ""
        if crowded:
            which = f"any {kind}" if len(crowded) == len(self._scenarios) else counted(len(crowded), kind)
            but = f", but the emergencies do not fit in {which}"
        elif set(best) & set(self._unbooked):
            but = ", once the new sessions are on the timetable"
        if len(weekly) == 1:
            return briefly(
                f"Only {quoted(best[0])} has a capacity, of {patients}{but}.",
                f"Only one {kind} has a capacity, of {patients}{but}.",
            )
        if len(best) == len(weekly):
            alike = (
                f"Every {kind}{'' if len(weekly) == len(self._scenarios) else ' that fits'} has the same "
                f"capacity of {patients}"
            )
            frees = f", but {self._frees}" if self._frees else ""
            return briefly(f"{alike}{but or frees}.", f"{alike}{but}.")
        first, others = next(iter(weekly)), [name for name in weekly if name not in best]
        other = first if first in others else max(others, key=weekly.__getitem__)
        against = (
            f"{figure(weekly[other], 1)} "
            f"{'today' if self._options and other == TODAY else f'for {quoted(other)}'}"
        )
        most = f"{'has' if len(best) == 1 else 'have'} the highest capacity on average: {patients}"
        return briefly(
            f"{options_named(best, 6)} {most}, against {against}{but}.",
            f"{options_named(best, 6)} {most}{but}.",
            f"{counted(len(best), kind)} {most}{but}.",
        )

    def _key_figures(self) -> Iterator[KeyFigure]:
        if busy := self._side.busy:
            yield from busy.key_figures()
            return
        first = next(iter(self._scenarios))
        label = "Capacity today" if self._options else f"Capacity of {first}"
        yield KeyFigure(label, self._weekly.get(first, "None"), f"{self._noun}s a week")
        if self._best and first not in self._best:
            gain = max(self._weekly.values()) - self._weekly.get(first, 0.0)
            yield KeyFigure("Greatest gain a week", gain, f"with {options_named(self._best, 2)}")
        else:
            yield KeyFigure("Greatest gain a week", 0)
        name = max(self._freed, key=lambda name: self._freed[name].ward_beds, default="")
        if name and (beds := self._freed[name].ward_beds) >= 0.05:
            yield KeyFigure(
                "Most ward beds freed", beds, f"with {quoted(name)}, for the same patients", is_whole=True
            )
        else:
            yield KeyFigure("Most ward beds freed", 0 if name else "Not known")
        yield from self._side.targets_figure()

    @property
    def _unmet(self) -> list[str]:
        return [name for name, why in self._refusals.items() if not isinstance(why, EmergenciesDoNotFit)]

    def _findings(self) -> Iterator[Finding]:
        """Each scenario's own are quoted. One that not every scenario has says whose it is."""
        yield from of_costs(self.scenario, list(self._options.values()), is_choosing=False)
        yield from self._side.findings()
        untimed = [name for name in self._options if not has_timetable(self._scenarios[name])]
        if untimed and has_timetable(self.scenario):
            said = (
                f"With {options_named(untimed)}, the timetable would have to change, so the sessions are "
                "spread evenly over the week instead."
            )
            yield assumption("context", said)
        if busy := self._side.busy:
            yield from of_rhythm(self.scenario, assumption)
            yield the_limits(busy.holdings[busy.first])
        found = {name: list(self._findings_of(name)) for name in self._scenarios}
        for name, own in found.items():
            for each in own:
                is_shared = all(each in others for others in found.values())
                if self._options and not (is_shared or each.is_warning):
                    continue
                # The page has each option's shortage, outliers and unstaffed beds as figures.
                if self._options and each.kind in _IN_FIGURES and each not in found[TODAY]:
                    each = each._replace(
                        severity="note", kind=each.kind if each.kind == "no-capacity" else "in-figures"
                    )
                if self._options and each in found[TODAY]:
                    is_shared = True
                yield (
                    each
                    if is_shared
                    else each._replace(text=f"{name}: {each.text.removeprefix(f'{name}: ')}")
                )

    def _findings_of(self, name: str) -> Iterator[Finding]:
        notes = self._scenarios[name].notes.removeprefix(self.scenario.notes).strip()
        yield from as_findings("own", filter(None, [notes]))
        if name in self._results:
            yield from self._results[name].said.remarks
        else:
            yield warning("no-capacity", sentence(self._refusals[name].problems[0].message))

    @property
    def _best(self) -> list[str]:
        most = max(self._weekly.values(), default=0.0)
        return [name for name, count in self._weekly.items() if not exceeds(most, count)]

    @property
    def _frees(self) -> str:
        changed = {
            name: freed for name, freed in self._freed.items() if any(abs(each) >= 0.05 for each in freed)
        }
        if not changed:
            return ""
        name = max(changed, key=lambda name: changed[name][::-1])
        pairs = list(zip(changed[name], _NOUNS, strict=True))[::-1]
        less = [whole_counted(amount, noun) for amount, noun in pairs if amount >= 0.05]
        more = [whole_counted(-amount, f"more {noun}") for amount, noun in pairs if amount <= -0.05]
        does = [f"{verb} {listed(parts)}" for verb, parts in (("frees", less), ("takes", more)) if parts]
        return f"{quoted(name)} {', and '.join(does)}"

    def _scenario_table(self) -> Table:
        apart, results = self._has_emergencies, self._results
        first = results.get(next(iter(self._scenarios)))
        revenue = money_label(self.scenario, "Revenue") * any(each.has_revenue for each in results.values())

        def known(value: Callable[[Capacity], Value], otherwise: Value = None) -> Callable[[str], Value]:
            return lambda name: value(results[name]) if name in results else otherwise

        def weekly(result: Capacity, key: str) -> float:
            return float(getattr(result, key) / result.scenario.weeks)

        def change(key: str) -> Callable[[str], Value]:
            return known(lambda each: round(weekly(each, key) - weekly(first, key), 9) if first else None)

        limit = known(lambda each: limit_in_words(each.scenario, each.limits), "Emergencies do not fit")
        emergencies = Column("emergency_patients", "Emergencies" * apart, "count")
        columns = (
            Column("name", "Option" if self._options else "Scenario", "text").of(str),
            Column("patients", "All patients" if apart else "Capacity", "count").of(
                known(lambda r: r.patients)
            ),
            Column("weekly", "Patients a week" * (not apart), "count").of(
                known(lambda r: weekly(r, "patients"))
            ),
            Column("change", "Change a week" * (not apart), "count").of(change("patients")),
            Column("revenue", revenue, "money").of(known(lambda each: each.revenue)),
            Column("limited_by", "Limited by" * (not (self._simulated and apart)), "text").of(
                lambda name: "Minimums not met" if name in self._unmet else limit(name)
            ),
            Column("planned_patients", "").of(known(lambda each: each.planned_patients)),
            emergencies.of(lambda name: self._scenarios[name].emergency_patients),
            Column("planned_weekly", "Planned capacity a week" * apart, "count").of(self._weekly.get),
            Column("planned_change", "Change in capacity" * (apart and not self._simulated), "count").of(
                change("planned_patients")
            ),
            *self._side.columns(),
        )
        return Table.of(
            "scenarios", "Each option on its own" if self._options else "Results", self._scenarios, columns
        )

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
        title = "Freed on average, for the same patients (below zero, more are needed)"
        rows = [(name, *each) for name, each in self._freed.items()]
        tables = [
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
        if self._options:
            return [self._side.table(), tables[0], *(replace(each, detail=True) for each in tables[1:])]
        return [*tables, self._side.table()]

    def _side_by_side(
        self, label: str, values: Sequence[Mapping[str, Value]], absent: Value = None
    ) -> tuple[list[Column], list[tuple[Value, ...]]]:
        columns = [Column("name", label, "text")]
        kind: Any = "number" if label == "Input" else "count"
        columns += [Column(f"scenario_{n}", name, kind) for n, name in enumerate(self._scenarios, 1)]
        names = dict.fromkeys(name for each in values for name in each)
        return columns, [(name, *(each.get(name, absent) for each in values)) for name in names]


def _use(result: Capacity) -> dict[str, Value]:
    use: dict[str, Value] = {}
    for unit in result.scenario.units:
        # A further resource may have a ward's name.
        name = f"{unit.title} ({unit.kind})" if unit.title in use else unit.title
        use[name] = percent(result.plan.used_hours[unit.id], unit.available_hours)
    return use


def _inputs(scenario: Scenario) -> Iterator[tuple[str, Value]]:
    def of(part: object, owner: str, described: Iterable[Field]) -> Iterator[tuple[str, Value]]:
        for field in described:
            if field.key not in ("name", "notes"):
                value = getattr(part, field.key)
                shown = as_typed(value)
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
        for unit, hours in (*profile.further, *(each[:2] for each in profile.named)):
            yield f"{owner}: hours in {scenario.units[unit].name}", hours
    for row in scenario.calendar:
        first, last = (when if isinstance(when, str) else figure(when) for when in row[:2])
        yield f"Weeks {first} to {last}: {row.what}{', every year' * bool(row.every_year)}", row.value
    for placed in scenario.allocation:
        yield f"{placed.type}, {placed.sub_type}: allocated to {placed.ward or 'no ward'}", placed.patients


def compare(
    scenarios: Scenario | Mapping[str, Scenario] | Iterable[Scenario],
    *,
    view: View | None = None,
    simulate: bool | None = None,
) -> Comparison:
    """Two or more scenarios, as a list or by name, set against the first. Or one, against its What-ifs."""
    options: dict[str, Option] = {}
    if isinstance(scenarios, Scenario):
        options = {each.name + " (option)" * (each.name == TODAY): each for each in options_of(scenarios)}
        named = {TODAY: scenarios} | {name: with_options(scenarios, [each]) for name, each in options.items()}
    else:
        named = dict(scenarios) if isinstance(scenarios, Mapping) else _named(list(scenarios))
    if not 2 <= len(named) <= MOST_SCENARIOS + bool(options):
        what = "options" if options else "scenarios"
        raise InputError(
            f"a comparison takes from {2 - bool(options)} to {MOST_SCENARIOS} {what}. For more, run a batch."
        )
    first = next(iter(named.values()))
    is_judged = first.options.judge_by_simulation and simulate is not False
    if is_judged and options:
        named = {name: with_sessions_in_use(each, first) for name, each in named.items()}
    shown = {
        name: each.with_options(view=view, judge_by_simulation=is_judged).keeping_answers()
        for name, each in named.items()
    }
    results, refusals = {}, {}
    for name, scenario in shown.items():
        try:
            results[name] = capacity(scenario)
        except ImpossibleError as error:
            refusals[name] = error
        except InputError as error:
            problems = [Problem(each.place or name, each.message) for each in error.problems]
            raise type(error)(problems, error.source or name) from None
    is_simulated = is_judged or (first.options.compare_simulates if simulate is None else simulate)
    return Comparison(first, shown, results, refusals, options, _simulations(shown) if is_simulated else {})


def _simulations(scenarios: Mapping[str, Scenario]) -> dict[str, Outcomes]:
    """With the first one's seed and runs, so that all meet the same patients."""
    today, found = next(iter(scenarios.values())), {}
    first, runs = today.options, 0
    if first.judge_by_simulation:
        # As many as Simulate takes to settle a close call, so that the two agree.
        with progress.part(0, 0):
            runs = as_it_stands(today).outcomes.runs
    for done, (name, each) in enumerate(scenarios.items()):
        with progress.part(done / len(scenarios), (done + 1) / len(scenarios)):
            require_sound_week(each)
            alike = each.with_options(runs=first.runs, seed=first.seed, simulated_weeks=first.simulated_weeks)
            if not runs:
                found[name] = simulated(alike)
            elif each is today:
                found[name] = as_it_stands(today).outcomes
            else:
                found[name] = with_runs(simulated(as_things_go(alike)), runs)
    return found


def _named(scenarios: list[Scenario]) -> dict[str, Scenario]:
    """Copies of a scenario often keep its name, so they then go by their files, or else by number."""
    by_file = [each.origin.source.rpartition(".")[0] or each.name for each in scenarios]
    by_folder = [each.origin.paths[0].parent.name if each.origin.paths else each.name for each in scenarios]
    for names in ([each.name for each in scenarios], by_file, by_folder):
        if len(set(names)) == len(scenarios):
            return dict(zip(names, scenarios, strict=True))
    return {f"{each.name} ({number})": each for number, each in enumerate(scenarios, 1)}

"""One page for a board. It quotes the other questions' verdicts and warnings, so the two cannot disagree."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ... import progress
from ...changes.packages import options_of
from ...placement.shortage import emergency_shortage
from ...planning.as_things_are import as_things_are, has_list
from ...planning.capacity import most_whatever_the_minimums
from ...planning.changes.best_changes import MOST_CHANGES, Gain, gains_of_changes
from ...planning.packages.best_options import Tried, best_options
from ...planning.targets import has_targets
from ...planning.years.outlook import Outlook
from ...scenario import InputError, Scenario
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.findings import Finding, assumption, is_flagged, note, unflagged, verdict, warning
from ...scenario.words import counted, figure, listed, sentence, whole
from ...solving.program import exceeds
from ..brief import KeyFigure, briefly
from ..busy_words.holding import holding_figures, of_observed
from ..busy_words.outcomes import LONG_WAITS, of_rhythm
from ..does_it_fit.check import Feasibility, check_of_plan
from ..how_many.capacity import Capacity, capacity
from ..phrases import and_emergencies, in_its_mix, period, planned_noun, treated
from ..result import Answer, Column, Table
from ..shared_findings import despite_emergencies
from ..the_week.beds_by_day import BedsByDay, beds_by_day
from ..the_years.waiting_lists import WaitingLists, waiting_lists
from ..what_to_change.bottlenecks import Bottlenecks, bottlenecks
from .busy_days import BusyDays
from .changes import Change, best_table, change_in_words, changes_in_words
from .parts import Parts, Topic
from .simulated import Simulated

BOOKABLE, SIMULATE = "Bookable", "The front door"
_NAMED_WARDS = 3


# Kinds of the parts' warnings that the page has elsewhere, or that only their own sheet needs.
_IN_THE_ROWS = (
    "no-way",
    "calendar",
    "worst-weeks",
    "enough",
    "fullest-day",
    "needed",
    "at-capacity",
    "also-limiting",
    "idle-theatres",
    "busy-outliers",
)


@dataclass(frozen=True, eq=False, repr=False)
class Overview(Answer):
    """A part is None where the inputs do not support it, and `findings` then says what it needs."""

    _question = "overview"
    _uses_calendar = True
    capacity: Capacity | None
    bookable: Simulated | None
    targets: Feasibility | None
    limits: Bottlenecks | None
    week: BedsByDay | None
    waiting: WaitingLists | None
    _simulation: Simulated | None
    _gains: list[Gain] | None
    _options: list[Tried]
    _parts: Parts
    _busy: BusyDays | None
    _package: Simulated | None

    @property
    def lists(self) -> Outlook | None:
        return self.waiting.outlook if self.waiting and self.waiting.outlook.lists.exists.any() else None

    @property
    def soonest_week(self) -> int | None:
        return self.waiting.soonest_week if self.waiting and self.lists else None

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        return tuple(
            change_in_words(self.scenario, each)
            for each in (self._gains or [])[:MOST_CHANGES]
            if each.patients
        )

    @cached_property
    def findings(self) -> tuple[Topic, ...]:
        """Each part's whole verdict, for programs."""
        topics = tuple(self._parts.topics.values())
        if self._gains is None:
            return topics
        return (*topics, Topic("What helps most", changes_in_words(self.scenario, self._gains)))

    def _verdict(self) -> Iterator[Finding]:
        if self._busy and not self._is_overloaded:
            yield from self._busy.verdict()
        else:
            yield from self._on_average()

    def _on_average(self) -> Iterator[Finding]:
        scenario, most = self.scenario, self.capacity
        if not most:
            yield from self._without_capacity()
            return
        if not most.planned_patients:
            yield most.said.verdict[0]
            return
        can = f"On average, this hospital can treat up to {treated(scenario, most.planned_patients)}"
        if most.without_closed:
            can += (
                f" ({figure(most.without_closed[1], 1)} without "
                f"{counted(len(most.without_closed[0]), 'sub type')})"
            )
        is_bad, ending, brief_ending = self._against_demand(most.planned_patients)
        despite = despite_emergencies(scenario, "and" if is_bad else "but")
        # What the emergencies lack outranks the rest, which the warnings and the rows have too.
        last = despite if emergency_shortage(scenario) else brief_ending
        said = briefly(f"{can}{ending}{despite}.", f"{can}{brief_ending}{despite}.", f"{can}{last}.")
        yield verdict("capacity", said, is_bad=is_bad or bool(despite))
        if self.targets and (lacks := self.targets.plan.planned_shortage) and lacks.more not in said:
            yield self.targets.said.verdict[0]._replace(severity="warning")
        if self._simulation and (simulated := self._simulation.said.verdict[0]).is_warning:
            yield simulated

    @property
    def _is_overloaded(self) -> bool:
        """Whether it is the emergencies that leave no capacity."""
        return isinstance(self._parts.errors.get("Capacity"), EmergenciesDoNotFit)

    def _without_capacity(self) -> Iterator[Finding]:
        scenario, why = self.scenario, self._parts.topics["Capacity"].finding
        if self._is_overloaded:
            opening, lacks = (
                "The full case mix of planned patients has no room, as the emergencies alone need",
                emergency_shortage(scenario),
            )
            yield verdict(
                "capacity",
                briefly(f"{opening} {lacks.more}.", f"{opening} {lacks.more_in_brief}."),
                is_bad=True,
            )
            return
        said = "The capacity needs more inputs."
        if is_flagged(why):
            said = "The types' minimums cannot all be met in the case mix."
            with suppress(InputError):
                most = treated(scenario, most_whatever_the_minimums(scenario).planned)
                said = f"{said[:-1]}; without them, this hospital can treat up to {most}."
        yield verdict("capacity", said, is_bad=is_flagged(why))
        yield warning("why", unflagged(why))

    def _against_demand(self, most: float) -> tuple[bool, str, str]:
        """Whether it needs action, and how the headline ends: in full, and in brief."""
        if self.targets:
            return self._of_target(self.targets, most)
        if self.bookable and (often := self.bookable.often_cancelled):
            return True, f", but cancels too many in {often}", ", but cancels too many of some types"
        if self.bookable and exceeds(most, self.bookable.planned_patients):
            ending = f", and can book about {whole(self.bookable.planned_patients)}"
            return False, ending, ending
        return False, f" {in_its_mix(self.scenario)}{and_emergencies(self.scenario)}", ""

    def _of_target(self, targets: Feasibility, most: float) -> tuple[bool, str, str]:
        count, scenario = targets.planned_patients, self.scenario
        target = f"its target of {whole(count, most)}"
        if lacks := targets.plan.planned_shortage:
            if count <= most:
                target += ", in a different mix,"
            return True, f", and {target} needs {lacks.more}", f", and {target} does not fit"
        plan = as_things_are(scenario)
        if held := [e for e in plan.limited if e.by != "minimum" and plan.sources[e.type_index] == "targets"]:
            fewer = whole(scenario.weeks * sum(each.before - each.after for each in held))
            by = listed(list(dict.fromkeys(each.by for each in held)))
            return True, f", but the {by} cuts {fewer} from {target}", f", but {target} is held back"
        if self.bookable and round(count) > round(self.bookable.planned_patients):
            is_bad, ending = True, f", but cannot book {target}"
        elif targets.said.sentences("untargeted"):
            is_bad, ending = True, f", and {target} fits, but not all referrals"
        else:
            is_bad, ending = (
                False,
                f", and {target} fits{' in a different mix' if exceeds(count, most) else ''}",
            )
        return is_bad, ending, ending

    def _findings(self) -> Iterator[Finding]:
        scenario = self.scenario
        yield from (note("topic", f"{each.topic}: {each.finding}") for each in self.findings)
        yield from (each for each in self._parts.quoted if each.is_warning)
        ceilings = {
            "theatres": scenario.theatre_occupancy,
            "beds": scenario.occupancy,
            "the ICU": scenario.icu_occupancy,
        }
        if given := [f"{figure(percent)}% for {what}" for what, percent in ceilings.items() if percent]:
            own = " Some wards have their own." * any(ward.occupancy for ward in scenario.wards)
            yield assumption("ceilings", f"The occupancy ceilings are {listed(given)}.{own}")
        if scenario.emergency_patients:
            own = counted(scenario.emergency_theatre_hours or 0, "theatre hour")
            yield assumption(
                "emergencies", f"Emergencies are served first, and have {own} a week of their own."
            )
        yield assumption(
            "ceiling",
            "Each option is tried on its own, so their gains cannot be added up. The sheet named in each row "
            "has the detail and its assumptions.",
        )
        yield from (each for each in self._parts.quoted if not each.is_warning)
        if self._busy:
            yield from of_observed(self._busy.holding.outcomes)
            yield from of_rhythm(scenario, assumption)
        if scenario.calendar:
            yield assumption(
                "calendar-counts",
                "The calendar counts only for the waiting lists and "
                f"{'the simulation' if self._busy else 'Simulate'}.",
            )

    def _shown_remarks(self) -> Iterator[Finding]:
        """Each thing once: of the warnings that several parts give in their own words, the first."""
        seen = {"shortage", "usual-shortage"} if self.targets or self._is_overloaded else {"usual-shortage"}
        seen |= {"does-not-fit"} if self._busy or self.targets else set()
        seen |= {"timetable"} if self._busy and has_targets(self.scenario) else set()
        seen |= {"type-cancelled"} if self.bookable and not self.targets else set()
        for each in self.said.remarks:
            is_for_the_top = each.is_warning or each.kind in ("outliers", "unstaffed", "no-rhythm")
            if each.kind in ("ceilings", "ceiling") or (each.kind == "real-waits" and self._busy):
                yield each
            elif is_for_the_top and each.kind not in (*_IN_THE_ROWS, *seen):
                seen |= {each.kind} & {"does-not-fit", "type-cancelled", "outliers", "without-closed"}
                yield each

    def _key_figures(self) -> Iterator[KeyFigure]:
        if self._busy:
            yield from self._busy.key_figures()
            if self.waiting:
                yield self.waiting.leading_figure._replace(kind="")
            elif self.week:
                yield self.week.fullest_figure._replace(kind="")
            return
        if self.limits:
            yield self.limits.limit_figure
        elif self.scenario.planned_types:
            yield KeyFigure("Limited by", "Emergencies" if self._is_overloaded else "Not known")
        if self.week:
            yield self.week.fullest_figure._replace(kind="")
        if self.waiting:
            yield self.waiting.leading_figure._replace(kind="")
        if self.scenario.emergency_patients:
            found = (
                each.front_door for each in (self._simulation, self.bookable) if each and each.front_door
            )
            yield next(found, KeyFigure(LONG_WAITS, "Not known", "until you press Simulate"))

    def _rows(self) -> Iterator[tuple[str, str, str]]:
        """The page's own: a topic, the sentences that are quoted for it, and their sheet."""
        topics, week, waiting, busy, package = (
            self._parts.topics,
            self.week,
            self.waiting,
            self._busy,
            self._package,
        )
        if busy:
            yield "Beds", busy.beds_in_words, "Simulate"
        if package:
            yield (
                "What to do",
                package.said.sentences("package", "contents", "gap", "new-targets", "lists"),
                "Cheapest Package",
            )
        elif busy:
            yield "What to do", self._next_step(busy), ""
        elif "Targets" in topics and not self.targets:
            yield self._row("Targets")
        if self.bookable:
            yield self._row(
                BOOKABLE, self.bookable.said.sentences("treated") or self.bookable.said.verdict[0].text
            )
        elif self.scenario.planned_types and not (busy or package):
            yield (
                self._row(BOOKABLE)
                if BOOKABLE in topics
                else (BOOKABLE, "It needs a capacity in the case mix.", "")
            )
        if not (busy and week):
            yield self._row("The week", week.headline if week else "")
        if week and not (self.bookable and (package or busy)):
            yield "Fullest wards", _fullest_in_words(week), "Beds by Day"
        if "Waiting lists" in topics:
            cannot_keep_up = ["no-way"] if waiting and not waiting.found.keeps_up else []
            said = waiting.said.sentences("outlook", "needed", "no-list", *cannot_keep_up) if waiting else ""
            yield self._row("Waiting lists", said)
        if self.scenario.calendar:
            yield self._calendar_row()

    def _next_step(self, busy: BusyDays) -> str:
        if busy.holding.holds:
            said = "No beds need adding. Compare shows what the options on the What-ifs sheet would do."
        elif self.scenario.what_ifs:
            said = (
                "Press Cheapest Package for the cheapest of your options, or Expansion for the beds to add."
            )
        else:
            said = (
                "Press Expansion for the beds to add. Or list your own options on the What-ifs sheet, and "
                "press Cheapest Package."
            )
        is_untargeted = "Targets" in self._parts.topics and not self.targets
        return f"{said} {self._parts.topics['Targets'].finding}" if is_untargeted else said

    def _row(self, topic: str, said: str = "") -> tuple[str, str, str]:
        return topic, said or self._parts.topics[topic].finding, self._parts.sheets.get(topic, "")

    def _calendar_row(self) -> tuple[str, str, str]:
        found = {
            "Waiting Lists": self.waiting.said.sentences("calendar") if self.waiting else "",
            "Simulate": self._simulation.said.sentences("worst-weeks") if self._simulation else "",
        }
        said = " ".join(filter(None, found.values())) or "No week of the calendar is known to be worse."
        return "Winter and closures", said, listed([sheet for sheet in found if found[sheet]])

    def _figures(self) -> dict[str, Any]:
        found, emergencies = self.capacity, self.scenario.emergency_patients
        return {
            "weeks": self.scenario.weeks,
            "patients": found and found.patients,
            "planned_patients": found and found.planned_patients,
            "emergency_patients": emergencies,
            "bookable": self.bookable and self.bookable.planned_patients,
            "targets_fit": self.targets and self.targets.feasible,
            "limiting": self.limits and self.limits.limiting,
            "fullest_day": self.week and self.week.fullest_day.day,
            "waiting": self.lists and self.lists.waiting,
            "soonest_week": self.soonest_week,
        } | holding_figures(self._busy.holding if self._busy else None)

    def _build_tables(self) -> list[Table]:
        gained = f"{sentence(planned_noun(self.scenario))}s gained {period(self.scenario)}"
        changes = (
            Column("name", "Change", "text").of(lambda each: each.name),
            Column("gain", gained, "count").of(lambda each: each.gain),
            Column("inputs", "Inputs to check it with", "text").of(lambda each: each.inputs),
        )
        findings = (
            Column("topic", "Topic", "text").of(lambda each: each.topic),
            Column("finding", "Finding", "text").of(lambda each: each.finding),
            Column("answered", "").of(lambda each: each.is_answered),
            Column("sheet", "Sheet", "text").of(lambda each: self._parts.sheets.get(each.topic)),
        )
        warnings = (
            Column("kind", "", "text").of(lambda each: each.kind),
            Column("warning", "Warning", "text").of(lambda each: each.text),
            Column("sheet", "Sheet", "text").of(self._parts.quoted.get),
        )
        summary = [Column(key, key.capitalize(), "text") for key in ("topic", "finding", "sheet")]
        return [
            Table.of("changes", "The changes that help most", self.changes, changes, detail=True),
            Table.of("findings", "Findings", self.findings, findings, detail=True),
            Table.of("warnings", "Warnings", self.said.warnings, warnings, detail=True),
            Table("summary", f"How {self.scenario.name} stands", summary, list(self._rows())),
            *self._advice_tables(),
        ]

    def _advice_tables(self) -> list[Table]:
        on_average = best_table(self.scenario, self._options, self.changes)
        if not (busy := self._busy):
            return [on_average]
        wards = busy.wards_table()
        best = busy.best_table() or replace(on_average, detail=bool(wards))
        return [best, *filter(None, [wards]), busy.treated_table(), busy.months_table()]


def overview(
    scenario: Scenario,
    *,
    simulate: bool | None = None,
    bookable: Any = None,
    simulation: Any = None,
    package: Any = None,
) -> Overview:
    """Whether the hospital holds, its capacity, its week, its waiting lists and the options that help most.

    It simulates if the options say so. With `simulate` it finds what is bookable too. It starts no search:
    `bookable`, `simulation` and `package` are the answers of those questions, if you have them.
    """
    scenario.require_complete()
    scenario, parts = scenario.with_options(judge_by_simulation=simulate).keeping_answers(), Parts()
    busy, simulate = None, bool(simulate)
    if scenario.options.judge_by_simulation:
        try:
            with progress.part(0, 0.7):
                busy = BusyDays(scenario)
        except InputError as error:
            parts.quoted[
                warning(
                    "not-simulated", f"This is on average, as it cannot be simulated. {error.problems[0]}"
                )
            ] = "Simulate"
    with progress.part(0.7 * bool(busy), 1):
        return _overview(
            scenario, parts, busy, simulate, bookable, simulation, package and Simulated.of(package)
        )


def _overview(
    scenario: Scenario,
    parts: Parts,
    busy: BusyDays | None,
    simulate: bool,
    bookable: Any,
    simulation: Any,
    package: Simulated | None,
) -> Overview:
    sheet = "Capacity 1" if scenario.options.view == "patients" else "Capacity 2"
    most = parts.ask("Capacity", sheet, lambda: capacity(scenario, maximize="patients"))
    has_planned = bool(most and scenario.planned_types)
    booked = _simulated(scenario, parts, BOOKABLE, bookable, simulate) if has_planned else None
    targets = _targets(scenario, parts) if scenario.planned_types else None
    limits = (
        parts.ask("The limit", "Bottlenecks", lambda: scenario.once(bottlenecks)) if has_planned else None
    )
    week = parts.ask(
        "The week", "Beds by Day", lambda: (found := scenario.once(beds_by_day)).at_targets or found
    )
    lists = _lists(scenario, parts)
    flow = None if busy else _simulated(scenario, parts, SIMULATE, simulation, False)
    gains = gains_of_changes(most.most) if most and has_planned else None
    return Overview(
        scenario,
        most,
        booked,
        targets,
        limits,
        week,
        lists,
        flow,
        gains,
        _options(scenario, parts, bool(busy)),
        parts,
        busy,
        package,
    )


def _simulated(scenario: Scenario, parts: Parts, topic: str, given: Any, is_asked: bool) -> Simulated | None:
    def solve() -> Simulated:
        from ..the_week.bookable import bookable

        return Simulated.of(given or scenario.once(bookable))

    sheet = "Bookable" if topic == BOOKABLE else "Simulate"
    if given or is_asked:
        return parts.ask(topic, sheet, solve)
    if topic == BOOKABLE:
        parts.lacks(topic, "This has not been simulated for these inputs. Press Bookable, or add --simulate.")
    return None


def _options(scenario: Scenario, parts: Parts, is_simulated: bool) -> list[Tried]:
    """The best on average. A simulation has its own, so they are then only checked."""
    try:
        if scenario.what_ifs and options_of(scenario) and not is_simulated:
            return best_options(scenario)
    except InputError as error:
        parts.quoted[warning("what-ifs", f"The What-ifs are left out. {error.problems[0]}")] = "Compare"
    return []


def _fullest_in_words(week: BedsByDay) -> str:
    fullest = week.fullest_units[:_NAMED_WARDS]
    if not (
        parts := [f"{each.resource} {week.runs_out(each)}" for each in fullest if each.short_percent >= 1]
    ):
        return "In a normal week, even the fullest wards seldom run out of beds."
    return f"In a normal week, the fullest wards run out of beds for their own patients: {listed(parts)}."


def _targets(scenario: Scenario, parts: Parts) -> Feasibility | None:
    if has_targets(scenario):
        return parts.ask("Targets", "Feasibility", lambda: check_of_plan(scenario))
    parts.lacks("Targets", "No targets are given. Fill in Target on the Patient Types sheet.")
    return None


def _lists(scenario: Scenario, parts: Parts) -> WaitingLists | None:
    if scenario.calendar or any(map(has_list, scenario.types)):
        return parts.ask("Waiting lists", "Waiting Lists", lambda: scenario.once(waiting_lists))
    if scenario.planned_types:
        parts.lacks(
            "Waiting lists",
            "No lists are given. Fill in Waiting now and Referrals on the Patient Types sheet.",
        )
    return None

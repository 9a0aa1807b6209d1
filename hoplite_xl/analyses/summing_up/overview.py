"""One page for a board. It quotes the other questions' verdicts and warnings, so the two cannot disagree."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from ...placement.shortage import emergency_shortage
from ...planning.as_things_are import as_things_are, has_list
from ...planning.capacity import most_whatever_the_minimums
from ...planning.changes.best_changes import MOST_CHANGES, Gain, gains_of_changes
from ...planning.targets import has_targets
from ...planning.years.outlook import Outlook
from ...scenario import InputError, MissingInputError, Scenario
from ...scenario.findings import Finding, as_findings, assumption, flagged, note, verdict
from ...scenario.words import counted, figure, listed, sentence
from ...solving.program import exceeds
from ..does_it_fit.check import Feasibility, check_of_plan
from ..how_many.capacity import Capacity, capacity, overflow_verdict
from ..phrases import period, planned_noun, treated
from ..result import Answer, Column, Result, Said, Table
from ..the_week.beds_by_day import BedsByDay, beds_by_day
from ..the_years.waiting_lists import WaitingLists, waiting_lists
from ..what_to_change.bottlenecks import Bottlenecks, bottlenecks
from .changes import Change, change_in_words, changes_in_words

_Part = TypeVar("_Part", bound="Result | Simulated")


class Simulated(NamedTuple):
    """What Bookable found for these same inputs. `warnings` have their marks."""

    planned_patients: float
    headline: str
    often_cancelled: str = ""
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, result: Any) -> "Simulated":
        warnings = tuple(map(str, result.said.warnings))
        return cls(result.planned_patients, result.headline, result.often_cancelled, warnings)

    @property
    def said(self) -> Said:
        return Said((verdict("bookable", self.headline),), tuple(as_findings("bookable", self.warnings)))


class Topic(NamedTuple):
    topic: str
    finding: str
    is_answered: bool = True


class _Parts:
    """A part that the inputs do not allow leaves the rest of the page standing."""

    def __init__(self) -> None:
        self.topics: list[Topic] = []
        self.sheets: dict[str, str] = {}
        # Each of the parts' warnings and assumptions, with the first sheet that has it.
        self.quoted: dict[Finding, str] = {}

    def ask(self, topic: str, sheet: str, solve: Callable[[], _Part], but: str = "") -> _Part | None:
        """`but` is a kind of sentence to leave out of the verdict."""
        try:
            part = solve()
        except InputError as error:
            said = sentence(error.problems[0].message)
            self.lacks(topic, said if isinstance(error, MissingInputError) else flagged(said))
            return None
        self.topics.append(
            Topic(topic, " ".join(each.text for each in part.said.verdict if each.kind != but))
        )
        self.sheets[topic] = sheet
        for each in part.said.findings:
            if each.severity != "note" and each.kind != "other-plan":
                self.quoted.setdefault(each, sheet)
        return part

    def lacks(self, topic: str, remedy: str) -> None:
        self.topics.append(Topic(topic, remedy, is_answered=False))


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
    _gains: list[Gain] | None
    _parts: _Parts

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
        if self._gains is None:
            return tuple(self._parts.topics)
        return (*self._parts.topics, Topic("What helps most", changes_in_words(self.scenario, self._gains)))

    @property
    def warnings(self) -> list[Finding]:
        return self.said.warnings

    @cached_property
    def assumptions(self) -> list[str]:
        """With the basis, they let the page stand alone."""
        return [
            str(each) for each in self.report.remarks if each.kind != "topic" and each not in self.warnings
        ]

    @property
    def is_overloaded(self) -> bool:
        """Whether the emergencies leave no planned patient."""
        return bool(not self.capacity and emergency_shortage(self.scenario))

    @property
    def bookable_in_words(self) -> str:
        """Under the ceiling it is in whole patients, as a simulation supports no more."""
        if not (self.bookable and self.capacity):
            return ""
        count = self.bookable.planned_patients
        if not count:
            return "none"
        is_less = exceeds(self.capacity.planned_patients, count)
        return f"about {figure(count, 0)}" if is_less else f"all {figure(count, 1)}"

    def _verdict(self) -> Iterator[Finding]:
        if not (self.capacity and self.capacity.planned_patients):
            first = self.findings[0]
            yield verdict("capacity", first.finding, is_bad=bool(self.capacity) or self.is_overloaded)
            if not self.capacity and any(each.minimum for each in self.scenario.types):
                with suppress(InputError):
                    most = treated(self.scenario, most_whatever_the_minimums(self.scenario).planned)
                    yield verdict("minimums", f"Without the minimums, it can treat at most {most}.")
            return
        said = f"This hospital can treat at most {treated(self.scenario, self.capacity.planned_patients)}"
        if self.bookable:
            said += f", and can book {self.bookable_in_words}"
            if often := self.bookable.often_cancelled:
                said += f", though too many of {often} are then cancelled"
        yield verdict("capacity", f"{said}.")
        yield from (each for each in self.capacity.said.verdict if each.kind == "without-closed")
        yield from overflow_verdict(self.scenario)
        if self.targets:
            yield self._of_target(self.targets, self.capacity.planned_patients)
            yield from (each for each in self.targets.said.verdict if each.kind == "untargeted")

    def _of_target(self, targets: Feasibility, most: float) -> Finding:
        count, scenario = targets.planned_patients, self.scenario
        target = f"The target of {figure(count, 1)}" + f" {period(scenario)}" * (scenario.weeks != 1)
        if targets.plan.planned_shortage:
            return verdict(
                "targets",
                f"{target} does not fit{', as it is in another case mix' * (count <= most)}.",
                is_bad=True,
            )
        fits, plan = (
            "fits on average" + ", in another case mix" * exceeds(count, most),
            as_things_are(scenario),
        )
        held = [e for e in plan.limited if e.by != "minimum" and plan.sources[e.type_index] == "targets"]
        if held:
            fewer = figure(scenario.weeks * sum(each.before - each.after for each in held), 1)
            by = listed(list(dict.fromkeys(f"the {each.by}" for each in held)))
            return verdict(
                "targets", f"{target} {fits}, but {fewer} of them are held back by {by}.", is_bad=True
            )
        if self.bookable and round(count) > round(self.bookable.planned_patients):
            return verdict("targets", f"{target} {fits}, but is more than can be booked.", is_bad=True)
        return verdict("targets", f"{target} {fits}.")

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
            yield assumption("ceilings", f"The ceilings on use are {listed(given)}.{own}")
        if scenario.emergency_patients:
            own = counted(scenario.emergency_theatre_hours or 0, "theatre hour")
            yield assumption(
                "emergencies", f"Emergencies are served first, and have {own} a week of their own."
            )
        if self._gains is not None:
            yield assumption(
                "ceiling",
                "Capacity is a ceiling: it takes every stay as average and every day as alike. Each change "
                "is up to a tenth, and its gain is in the ceiling. Costs and staff are left out.",
            )
        yield from (each for each in self._parts.quoted if not each.is_warning)
        if scenario.calendar:
            yield assumption("calendar", "The calendar's changes count only for the waiting lists.")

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
        }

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
        return [
            Table.of("changes", "The changes that help most", self.changes, changes),
            Table.of("findings", "Findings", self.findings, findings, detail=True),
            Table.of("warnings", "Warnings", self.warnings, warnings, detail=True),
        ]


def overview(scenario: Scenario, *, simulate: bool = False, bookable: Simulated | None = None) -> Overview:
    """The capacity, the targets, the limits, the week, the waiting lists and the changes that help most.

    It simulates only if asked to. `bookable` is that question's answer, if you have it for this scenario.
    """
    scenario.require_complete()
    scenario, parts = scenario.keeping_answers(), _Parts()
    sheet = "Capacity 1" if scenario.options.view == "patients" else "Capacity 2"
    most = parts.ask("Capacity", sheet, lambda: capacity(scenario, maximize="patients"))
    has_planned = bool(most and scenario.planned_types)
    simulated = _bookable(scenario, parts, simulate, bookable) if has_planned else None
    targets = _targets(scenario, parts) if scenario.planned_types else None
    limits = (
        parts.ask("The limit", "Bottlenecks", lambda: scenario.once(bottlenecks)) if has_planned else None
    )
    week = parts.ask(
        "The week", "Beds by Day", lambda: (found := scenario.once(beds_by_day)).at_targets or found
    )
    lists = _lists(scenario, parts)
    gains = gains_of_changes(most.most) if most and has_planned else None
    return Overview(scenario, most, simulated, targets, limits, week, lists, gains, parts)


def _bookable(scenario: Scenario, parts: _Parts, simulate: bool, given: Simulated | None) -> Simulated | None:
    def solve() -> Simulated:
        from ..the_week.bookable import bookable

        return given if isinstance(given, Simulated) else Simulated.of(given or scenario.once(bookable))

    if given or simulate:
        return parts.ask("Bookable", "Bookable", solve)
    parts.lacks("Bookable", "Not yet simulated for these inputs. Press Bookable, or add --simulate.")
    return None


def _targets(scenario: Scenario, parts: _Parts) -> Feasibility | None:
    if has_targets(scenario):
        return parts.ask("Targets", "Feasibility", lambda: check_of_plan(scenario))
    parts.lacks("Targets", "None are given. Fill in Target on the Patient Types sheet.")
    return None


def _lists(scenario: Scenario, parts: _Parts) -> WaitingLists | None:
    if scenario.calendar or any(map(has_list, scenario.types)):
        return parts.ask("Waiting lists", "Waiting Lists", lambda: scenario.once(waiting_lists), but="needed")
    if scenario.planned_types:
        parts.lacks(
            "Waiting lists", "None are given. Fill in Waiting now and Referrals on the Patient Types sheet."
        )
    return None

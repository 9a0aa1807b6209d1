"""One page for a board. Each finding is another question's own answer, so the two cannot disagree."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from ...scenario import InputError, MissingInputError, Scenario
from ...scenario.words import counted, figure, listed, sentence
from ...solving.placement import emergency_shortage
from ...solving.program import exceeds
from ..does_it_fit.check import Feasibility, check
from ..how_many.capacity import Capacity, capacity
from ..plan_result import period, planned_noun, treated
from ..result import Column, Result, Table
from ..targets import first_given, has_sub_targets, has_type_targets
from ..the_week.beds_by_day import BedsByDay, beds_by_day
from ..the_years.demand import has_list
from ..the_years.outlook import Outlook, outlook
from ..the_years.soonest import soonest_week
from ..what_to_change.bottlenecks import Bottlenecks, bottlenecks
from .best_changes import MOST_CHANGES, SHORTER_STAYS, Change, gains_of_changes

_Part = TypeVar("_Part")


class Simulated(NamedTuple):
    """What Bookable found for these same inputs."""

    planned_patients: float
    headline: str


class Finding(NamedTuple):
    topic: str
    finding: str
    is_answered: bool = True


@dataclass(frozen=True, eq=False, repr=False)
class Overview(Result):
    """A part is None where the inputs do not support it, and `findings` then says what it needs."""

    _question = "overview"
    _uses_calendar = True
    findings: tuple[Finding, ...]
    capacity: Capacity | None
    bookable: Simulated | None
    targets: Feasibility | None
    limits: Bottlenecks | None
    week: BedsByDay | None
    lists: Outlook | None
    soonest_week: int | None
    changes: tuple[Change, ...]

    @property
    def headline(self) -> str:
        if not (self.capacity and self.capacity.planned_patients):
            return self.findings[0].finding
        most = treated(self.scenario, self.capacity.planned_patients)
        said = f"This hospital can treat at most {most}"
        if self.bookable:
            said += f", and can book {self.bookable_in_words}"
        if not self.targets:
            return f"{said}."
        target = f"The target of {figure(self.targets.planned_patients, 1)}"
        if self.targets.against == "sub-type":
            target = f"The sub type targets' total of {figure(self.targets.planned_patients, 1)}"
        if self.scenario.totals_weeks not in (None, self.scenario.weeks):
            target += f", set for {counted(self.scenario.totals_weeks or 0, 'week', 2)} and not scaled,"
        if not self.targets.feasible:
            is_mix = self.targets.planned_patients <= self.capacity.planned_patients
            return f"{said}. {target} does not fit{', as it is in another case mix' * is_mix}."
        fits = "fits on average"
        if exceeds(self.targets.planned_patients, self.capacity.planned_patients):
            fits += ", in another case mix"
        if self.bookable and round(self.targets.planned_patients) > round(self.bookable.planned_patients):
            fits += ", but is more than can be booked"
        return f"{said}. {target} {fits}."

    @property
    def is_overloaded(self) -> bool:
        """Whether the emergencies alone do not fit."""
        scenario = self.scenario
        return bool(not self.capacity and emergency_shortage(scenario))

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

    @cached_property
    def assumptions(self) -> list[str]:
        """With the basis, they let the page stand alone."""
        topics = {f"{each.topic}: {each.finding}" for each in self.findings}
        return [remark for remark in self.report.remarks if remark not in topics]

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
        changes = Column("name", "Change", "text"), Column("gain", gained, "count")
        inputs = Column("inputs", "Inputs to check it with", "text")
        texts = [Column(key, sentence(key), "text") for key in ("topic", "finding")]
        return [
            Table("changes", "The changes that help most", (*changes, inputs), self.changes),
            Table("findings", "Findings", (*texts, Column("answered", "")), self.findings, detail=True),
        ]


class _Findings(list[Finding]):
    def ask(self, topic: str, solve: Callable[[], _Part], words: Callable[[_Part], str]) -> _Part | None:
        """A part that the inputs do not allow leaves the rest of the page standing."""
        try:
            part = solve()
        except InputError as error:
            said = sentence(error.problems[0].message)
            is_blank = isinstance(error, MissingInputError)
            self.append(Finding(topic, said if is_blank else f"[!] {said}", is_answered=False))
            return None
        self.append(Finding(topic, words(part)))
        return part

    def lacks(self, topic: str, remedy: str) -> None:
        self.append(Finding(topic, remedy, is_answered=False))


def overview(scenario: Scenario, *, simulate: bool = False, bookable: Simulated | None = None) -> Overview:
    """The capacity, the targets, the limits, the week, the waiting lists and the changes that help most.

    It simulates only if asked to. `bookable` is that question's answer, if you have it for this scenario.
    """
    scenario.require_complete()
    scenario, found = scenario.keeping_answers(), _Findings()
    most = found.ask("Capacity", lambda: capacity(scenario, maximize="patients"), _ceiling)
    has_planned = bool(most and scenario.planned_types)
    simulated = _bookable(scenario, found, simulate, bookable) if has_planned else None
    targets = _targets(scenario, found) if scenario.planned_types else None
    limits = found.ask("The limit", lambda: scenario.once(bottlenecks), _headline) if has_planned else None
    week = found.ask("The week", lambda: scenario.once(beds_by_day), _warned_of("[!] No planned"))
    lists = _lists(scenario, found) if scenario.planned_types else None
    tried = gains_of_changes(most) if most and has_planned else []
    changes = tuple(each for each in tried[:MOST_CHANGES] if each.gain)
    if has_planned:
        found.append(Finding("What helps most", _changes_in_words(scenario, changes, tried)))
    soonest = scenario.once(soonest_week) if lists else None
    notes = (*(f"{each.topic}: {each.finding}" for each in found), *_assumptions(scenario, most, week, lists))
    return Overview(
        scenario, notes, (*found,), most, simulated, targets, limits, week, lists, soonest, changes
    )


def _headline(result: Result | Simulated) -> str:
    return result.headline


def _warned_of(start: str) -> Callable[[Result], str]:
    """The headline, with the notes that it would mislead without."""
    return lambda result: " ".join(
        [result.headline, *(note for note in result.notes if note.startswith(start))]
    )


def _ceiling(result: Capacity) -> str:
    if zero := [note for note in result.notes if note.startswith("Capacity is zero")]:
        return f"[!] {result.headline} {zero[0]}"
    if not result.scenario.planned_types:
        return result.headline
    said = _warned_of("[!] Theatres run")(result)
    return f"{said} That is a ceiling: it takes every stay as average and every day as alike."


def _bookable(
    scenario: Scenario, found: _Findings, simulate: bool, given: Simulated | None
) -> Simulated | None:
    def solve() -> Simulated:
        from ..the_week.bookable import bookable

        result = given or scenario.once(bookable)
        return Simulated(result.planned_patients, result.headline)

    if given or simulate:
        return found.ask("Bookable", solve, _headline)
    found.lacks("Bookable", "Not yet simulated for these inputs. Press Bookable, or add --simulate.")
    return None


def _targets(scenario: Scenario, found: _Findings) -> Feasibility | None:
    if not (has_type_targets(scenario) or has_sub_targets(scenario)):
        found.lacks("Targets", "None are given. Fill in Target on the Patient Types sheet.")
        return None
    against = scenario.options.check_against
    if against == "allocation" or (against is None and scenario.allocation):
        scenario = scenario.with_options(check_against=first_given(scenario))
    return found.ask("Targets", lambda: scenario.once(check), _warned_of("[!] The targets are"))


def _lists(scenario: Scenario, found: _Findings) -> Outlook | None:
    def words(lists: Outlook) -> str:
        week = scenario.once(soonest_week)
        if week is None:
            return f"{lists.sentence} No plan makes them all sustainable."
        soonest = f" At the soonest, with the best plan, they can all be in week {week}."
        return lists.sentence + (soonest if week else "")

    if any(map(has_list, scenario.types)):
        return found.ask("Waiting lists", lambda: outlook(scenario), words)
    found.lacks(
        "Waiting lists", "None are given. Fill in Waiting now and Referrals on the Patient Types sheet."
    )
    return None


def _changes_in_words(scenario: Scenario, best: tuple[Change, ...], tried: list[Change]) -> str:
    if not best:
        return (
            "No tenth more of theatre time or beds that the inputs allow adds anybody, nor do shorter stays."
        )
    more = f"more {planned_noun(scenario)}"
    parts = [f"{each.name}: {counted(each.gain, more)} {period(scenario)}." for each in best]
    last = ["Each is tried alone, so they cannot be added up."] if best[1:] else []
    if any(each.name == SHORTER_STAYS and not each.gain for each in tried):
        last.append("Shorter ward stays do not raise the ceiling.")
    return "\n".join([*parts, " ".join(last)]).strip()


def _assumptions(
    scenario: Scenario, most: Capacity | None, week: BedsByDay | None, lists: Outlook | None
) -> Iterator[str]:
    options = scenario.options
    ceilings = {
        "theatres": scenario.theatre_occupancy,
        "beds": scenario.occupancy,
        "the ICU": scenario.icu_occupancy,
    }
    if given := [f"{figure(percent)}% for {what}" for what, percent in ceilings.items() if percent]:
        own = " Some wards have their own." if any(ward.occupancy for ward in scenario.wards) else ""
        yield f"The ceilings on use are {listed(given)}.{own}"
    if scenario.emergency_patients:
        own = counted(scenario.emergency_theatre_hours or 0, "theatre hour")
        yield f"Emergencies are served first, and have {own} a week of their own."
    if options.first_ward:
        yield "Patients go to their first ward option only."
    if most and scenario.planned_types:
        yield "Each change is about a tenth, and its gain is in the ceiling. Costs and staff are left out."
    if week:
        yield from (note for note in week.notes if note.startswith(("Where inputs are blank", "[!] The t")))
    if lists:
        standard = f"{figure(options.wait_percent)}% wait under {counted(options.wait_weeks, 'week')}"
        yield f"Each sub type has a list, sustainable when {standard}: the total can get there before all do."
        yield lists.assumption
    if scenario.calendar:
        yield "The calendar's changes count only for the waiting lists."

"""Theatre sessions moved between days, so that the wards' and the ICU's busiest days are less busy."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ... import progress
from ...chance.estimates import mean_of
from ...changes.calendar import A_YEAR
from ...planning.as_things_are import as_things_are
from ...planning.chosen import chosen_plan
from ...planning.week.census import peak_of, shortage_of, units_in, worst_of
from ...planning.week.demand import require_sound_week
from ...planning.week.new_timetable import Levelled, Move, levelled
from ...planning.week.outcomes import Outcomes
from ...planning.week.sessions_by_day import has_timetable
from ...planning.week.simulated import as_things_go, simulated
from ...planning.week.whole_sessions import Sessions, breaks_limits, dealt, with_sessions
from ...scenario import InputError, Scenario
from ...scenario.findings import Finding, assumption, note, verdict, warning
from ...scenario.options import RiskPlan
from ...scenario.words import counted, figure, listed, sentence, whole, whole_counted
from ...solving.program import TOLERANCE
from ..brief import KeyFigure, briefly
from ..busy_words.outcomes import of_worse_off
from ..phrases import chance_in_words, found_so_far, planned_noun
from ..result import Result, Table
from ..what_to_change.share_sessions import SessionShares
from .beds_by_day import counted_when
from .timetable_tables import timetable_tables
from .week_result import WeekResult

_FEW_PATIENTS, _MUCH_WORSE_POINTS = 0.5, 5
_HOW_TO_KEEP = "To make this the timetable, press Keep Timetable under Fill In (or add -o FILE.project)."
_EVEN_IS_BEST = "no timetable of whole sessions was found that does as well as spreading them evenly"
_NONE_LOWER = "keep the days as they are: no move was found that lowers the peak"
_ALL_WORSE = "keep the timetable as it is: every other one that was tried leaves more patients without a bed"


@dataclass(frozen=True, eq=False, repr=False)
class Timetable(WeekResult):
    _question = "timetable"
    found: Levelled

    @property
    def gap_percent(self) -> float | None:
        """How much lower the peak might be, or None if that is not known."""
        return self.found.gap_percent

    @property
    def sessions(self) -> Sessions:
        return self.found.sessions

    @property
    def moves(self) -> list[Move]:
        return self.found.moves

    @property
    def peak_before(self) -> float:
        return peak_of(self.found.before)

    @property
    def peak_after(self) -> float:
        return peak_of(self.found.after)

    @property
    def sessions_moved(self) -> float:
        return math.fsum(move.sessions for move in self.moves)

    def with_timetable(self) -> Scenario:
        """The scenario with this answer's timetable as its input."""
        return with_sessions(self.scenario, self.sessions) if self.moves else self.scenario

    @cached_property
    def _patients_lost(self) -> float:
        """A week, as things are, once a first timetable holds each type to its whole sessions."""
        if has_timetable(self.scenario) or not self.moves:
            return 0.0
        before, after = (sum(as_things_are(each).operable) for each in (self.scenario, self.with_timetable()))
        return before - after if before - after >= _FEW_PATIENTS else 0.0

    @cached_property
    def _simulations(self) -> tuple[Outcomes, Outcomes] | None:
        """Before and after, on the same patients. None where the advice is on average."""
        if self.moves and self.scenario.options.judge_by_simulation:
            with suppress(InputError), progress.part(1, 1):
                return simulated(as_things_go(self.scenario)), simulated(as_things_go(self.with_timetable()))
        return None

    @property
    def _gain(self) -> int | None:
        """In planned patients a year, beyond chance."""
        if not self._simulations:
            return None
        before, after = (each.by_run("planned_treated") for each in self._simulations)
        gain = mean_of(after - before)
        return round(A_YEAR * gain.value) if gain.value > gain.margin else 0

    @property
    def why_unchanged(self) -> str:
        if self.found.outcome == "nothing to move":
            return "no planned patient has a theatre session to move"
        if self.found.outcome == "all worse" and not has_timetable(self.scenario):
            return _EVEN_IS_BEST
        return "" if self.moves else _NONE_LOWER if self.found.outcome == "lowest" else _ALL_WORSE

    def _verdict(self) -> Iterator[Finding]:
        stopped, lost = found_so_far(None) if self.found.is_stopped else "", self._patients_lost
        does = self.why_unchanged or self._change
        if lost:
            does += f", but treats {whole_counted(lost, 'fewer patient')} a week"
        elif self._gain == 0:
            does += ", but in the simulation it treats no more patients"
        opening = f"{stopped}{self._is_overloaded_and}"
        if self.chosen.kind not in ("as-things-are", "emergencies") and not stopped:
            opening = f"{self._briefly_with_plan}, {opening}"
        yield verdict(
            "timetable", sentence(briefly(f"{opening}{does}.", f"{stopped}{does}.")), is_bad=bool(lost)
        )
        yield from self._overload()
        if self._gain:
            said = (
                "In the simulation, it treats about "
                f"{counted(self._gain, f'more {planned_noun(self.scenario)}')} a year."
            )
            yield verdict("context", said)
        if self._simulations:
            yield from of_worse_off(*self._simulations, "This timetable")
        if self.why_unchanged == _EVEN_IS_BEST:
            said = "There is no timetable yet. Type today's, or press Fill Timetable, and level that."
            yield verdict("how-to", said, is_bad=True)
        if self.moves:
            label, *chances = self._worst_day
            was, now = map(chance_in_words, chances)
            becomes = f"stays at {was}" if was == now else f"goes from {was} to {now}"
            yield verdict(
                "worst-day", f"The chance that {label} runs out of beds on its worst day {becomes}."
            )

    @property
    def _change(self) -> str:
        before, after = self.peak_before, self.peak_after
        if before < 0.05:
            return "nobody is in a bed at the hour of the count, so there is no peak to level"
        change = (
            f"moving {counted(self.sessions_moved, 'session')}"
            if has_timetable(self.scenario)
            else "this timetable"
        )
        if 0 < before - after < 1:
            return f"{change} lowers peak bed demand by less than one bed"
        return f"{change} takes peak bed demand from {whole(before, after)} to {whole(after, before)} beds"

    @property
    def _worst_day(self) -> tuple[str, float, float]:
        """The unit that is worst today, and its chance of running out of beds before and after."""
        days = self.found.before
        worst = worst_of([each for unit in units_in(days) for each in days[unit]])
        unit = next(unit for unit in days if worst in days[unit])
        return (
            self.scenario.units[unit].label,
            worst.short_percent,
            worst_of(self.found.after[unit]).short_percent,
        )

    def _key_figures(self) -> Iterator[KeyFigure]:
        label, was, now = self._worst_day
        if has_timetable(self.scenario):
            yield KeyFigure(
                "Sessions to move", self.sessions_moved, "listed in the last table" * bool(self.moves)
            )
        else:
            lost = self._patients_lost
            yield KeyFigure("Planned patients lost", lost, "a week, if this timetable is kept", bool(lost))
        yield KeyFigure("Peak bed demand before", self.peak_before, "each ward's busiest day, added up")
        yield KeyFigure("Peak bed demand after", self.peak_after)
        yield KeyFigure(
            "Chance of running out (%)",
            now,
            f"in {label}, with its outliers; {chance_in_words(was)} before",
            kind="worst-day",
            is_whole=True,
        )

    def _own_findings(self) -> Iterator[Finding]:
        scenario, found = self.scenario, self.found
        yield from self._of_losers()
        yield from self._of_mornings()
        if self.moves:
            yield note("how-to", _HOW_TO_KEEP)
        yield from self._of_search()
        yield note(
            "method",
            f"Beds are counted at {counted_when(scenario)}, as in Beds by Day. Each type keeps its sessions. "
            "Surgeons' and staff's days count only through Pinned days and Barred days "
            "on the Patient Types sheet.",
        )
        if found.today and not has_timetable(scenario):
            yield assumption(
                "blank",
                "There is no timetable, so each type gets its Theatre sessions, or else those that the plan "
                "needs, in whole numbers that the theatres can hold. Type today's on the Timetable sheet "
                "to get a list of moves.",
            )
        pairs = enumerate(zip(scenario.types, self.plan.theatre_hours_by_type, strict=True))
        if even := [each.name for at, (each, hours) in pairs if hours > TOLERANCE and at not in found.today]:
            yield assumption(
                "blank",
                f"There is no timetable for {listed(even)}, so those patients stay evenly spread over the "
                "days.",
            )
        yield from super()._own_findings()

    def _of_losers(self) -> Iterator[Finding]:
        """The peak is a sum, so one unit can pay for the others."""
        found, worse = self.found, []
        for unit in units_in(found.before):
            was, now = (worst_of(days[unit]).short_percent for days in (found.before, found.after))
            if now - was >= _MUCH_WORSE_POINTS:
                chances = f"from {chance_in_words(was)} to {chance_in_words(now)}"
                worse.append(f"{self.scenario.units[unit].label} ({chances})")
        if worse:
            yield warning(
                "worse", f"The worst day's chance of running out of beds rises in {listed(worse, 3)}."
            )

    def _of_mornings(self) -> Iterator[Finding]:
        units = self.scenario.units
        if self.moves and self.found.busier:
            worse = [
                f"{units[unit].label} (from {figure(was, 1)} to {figure(now, 1)}, with "
                f"{counted(units[unit].spaces, 'bed')})"
                for unit, (was, now) in self.found.busier.items()
            ]
            yield warning(
                "mornings",
                f"At 09:00, which was not levelled, the busiest day gets busier in {listed(worse, 3)}. "
                "Compare the timetables in Simulate, or level for that hour (Options sheet, or --hour 9).",
            )
        if self.found.held:
            yield note(
                "mornings",
                f"The count misses the busy hours of {listed(units.labels(self.found.held))}, so the "
                "timetable also keeps demand there at 09:00 within the beds, or no higher than today's.",
            )

    def _of_search(self) -> Iterator[Finding]:
        scenario, found, gap = self.scenario, self.found, self.gap_percent
        lower = "a lower peak may exist" if gap is None else f"no peak can be more than {figure(gap)}% lower"
        if found.outcome == "all worse":
            if broken := [
                scenario.types[at].name for at, own in found.today.items() if breaks_limits(scenario, at, own)
            ]:
                yield warning(
                    "limits", f"It breaks the barred days or the most theatres a day of {listed(broken)}."
                )
        elif found.is_stopped:
            yield warning(
                "time-limit", f"The search stopped at its time limit. This timetable works, and {lower}."
            )
        elif found.outcome == "safe" and self.moves:
            yield note(
                "search",
                f"Flatter timetables were found, but would leave more patients without a bed; {lower}.",
            )
        elif found.outcome == "lowest" and gap != 0:
            yield note("search", f"This timetable is not proven to be the best, but {lower}.")
        if self.moves and has_timetable(scenario) and not found.has_fewest_moves:
            yield note(
                "search",
                "Fewer moves may do as well. To see what a few gain, set Most sessions to move "
                "(--max-moves).",
            )

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {
            "peak_before": self.peak_before,
            "peak_after": self.peak_after,
            "shortage_before": shortage_of(self.found.before),
            "shortage_after": shortage_of(self.found.after),
            "sessions_moved": self.sessions_moved,
            "gap_percent": self.gap_percent,
        }

    def _build_tables(self) -> list[Table]:
        return timetable_tables(self.scenario, self.found)


def timetable(
    scenario: Scenario,
    *,
    plan: RiskPlan | None = None,
    max_moves: int | None = None,
    census_hour: float | None = None,
) -> Timetable:
    """The timetable with the lowest peak, by the fewest moves, that is short of no more beds than today's."""
    scenario = scenario.with_options(
        risk_plan=plan, max_session_moves=max_moves, census_hour=census_hour
    ).keeping_answers()
    require_sound_week(scenario)
    chosen = chosen_plan(scenario)
    return Timetable(scenario, chosen.plan, chosen, levelled(chosen))


def with_timetable_of(result: Result) -> Scenario:
    """The scenario with the timetable that an answer of Level Timetable or Share Sessions gives."""
    if isinstance(result, Timetable):
        return result.with_timetable()
    if isinstance(result, SessionShares):
        return with_sessions(result.scenario, dealt(result.scenario, result.sessions_by_type))
    raise InputError(
        "This answer has no timetable to save in a project: `timetable` and `rebalance --what sessions` do. "
        "Write a .xlsx instead."
    )

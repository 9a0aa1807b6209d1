"""The steps of an import, from the files to the report."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..collector import collector_paused
from ..scenario import InputError, Origin, Problem, Scenario
from ..scenario.fields import HOSPITAL
from ..scenario.words import counted, tidy
from .building.cautions import cautions, date_notes, emergencies_in_the_mix, emergency_notes
from .building.doubts import bed_alarms, key_figures, time_alarms
from .building.hospital import scenario_of, within_theatres
from .building.occupancy import model_check
from .building.profiles import profiles_of
from .building.weeks import coverage_of, week_of, with_cut_off_stays
from .columns.table import Table
from .episodes.episode_rows import from_episode_rows
from .episodes.losses import bound_alarms, loss_alarms, lost_shares
from .episodes.mending import see_to_swapped_dates
from .episodes.second_table import SecondTable
from .episodes.stay_rows import from_stay_rows
from .findings import CARRIED, Alarm, RowCount
from .mapping.model import RecordMapping
from .mapping.settings import COLUMNS
from .model_check import FEWEST_WEEKS
from .proposal.second_look import require_counts, second_look
from .remedies import Attempt, doubts_in_turn
from .report import Imported, row_numbers_text
from .sources.cells import Progress

_READING_SHARE, _BUILDING_AT = 0.8, 0.95
_UNCHECKED = (
    f"The model is not checked against the records. That takes {FEWEST_WEEKS} weeks of occupied beds, "
    "beyond the length of the longer stays."
)


@collector_paused()
def run_import(
    records: Path, mapping: RecordMapping, second_path: Path | None, hospital: dict[str, Any], done: Progress
) -> Imported:
    def again(mended: RecordMapping) -> Attempt:
        return _attempt(records, mended, second_path, hospital, lambda _: done(_BUILDING_AT))

    found = _attempt(records, mapping, second_path, hospital, done)
    alarms, symptoms = doubts_in_turn(found, mapping, again)
    scenario, carried = found.scenario, [each for each in alarms if not each.is_later]
    carried += [found.check.alarm] if found.check and "model-check" in symptoms else []
    if carried:
        scenario = scenario.with_changes(notes=_carried(carried, mapping.notes))
    done(1)
    return Imported(
        scenario,
        tuple(dict.fromkeys(found.notes)),
        tuple(found.profiles),
        found.counts,
        tuple(alarms),
        frozenset(symptoms),
        found.hours_lost,
        mapping.notes,
        found.check,
        found.figures,
    )


def _attempt(
    records: Path, mapping: RecordMapping, second_path: Path | None, hospital: dict[str, Any], done: Progress
) -> Attempt:
    mapping.require_complete()
    second_path = _second_path(records, mapping, second_path)
    done(0)
    share = _READING_SHARE * (0.75 if second_path else 1)
    headers = {key: getattr(mapping, key) for key in mapping.given(*COLUMNS)}
    headers |= {key: condition.column for key, condition in mapping.conditions.items()}
    second_headers = {key: headers.pop(key) for key in mapping.second_columns}
    tables = [Table(records, mapping.sheet, headers, mapping, lambda fraction: done(share * fraction))]
    second = None
    if second_path and tables[0].ids:
        second_headers["second_episode"] = mapping.second_episode or mapping.episode
        second_headers |= {key: getattr(mapping, key) for key in mapping.given("second_order")}
        rest = _READING_SHARE - share
        tables.append(
            Table(
                second_path, mapping.second_sheet, second_headers, mapping, lambda f: done(share + rest * f)
            )
        )
        second = SecondTable(tables[1], tables[0].ids)

    require_counts(tables[0])
    for table in tables:
        table.refuse_identifiers()
        see_to_swapped_dates(table)
    episodes = (from_stay_rows if mapping.one_row_per == "stay" else from_episode_rows)(tables[0], second)
    counts = tuple(table.tally.count() for table in tables)
    if not counts[0].used:
        raise _nothing_usable(counts)
    done(_BUILDING_AT)
    profiles = profiles_of(episodes, mapping)
    coverage = coverage_of(episodes, mapping)
    week = week_of(episodes, mapping, coverage)
    whole = with_cut_off_stays(episodes, coverage)
    modelled = profiles if whole is episodes else profiles_of(whole, mapping, is_shown=False)
    origin = Origin(paths=[records, *([second_path] if second_path else []), *mapping.origin.paths])
    lost = lost_shares(tables[0], episodes)
    alarms = [
        *(alarm for table in tables for alarm in table.alarms),
        *second_look(tables[0], episodes),
        *time_alarms(tables[0], episodes, profiles),
        *loss_alarms(lost),
        *(alarm for table in tables for alarm in bound_alarms(table)),
    ]
    alarms += emergencies_in_the_mix(profiles, week.weeks)
    scenario = scenario_of(modelled, week, mapping, tidy(records.stem)[:100] or "Records", origin)
    _require_wards(scenario, hospital.get("beds") or {}, counts[0])
    if any(given not in (None, {}) for given in hospital.values()):  # each change checks every pathway again
        scenario = scenario.with_changes(**hospital)
    alarms += bed_alarms(scenario, profiles, week.weeks, mapping)
    check = model_check(episodes, mapping, coverage, scenario) if coverage and episodes.bed_times else None
    scenario, timetable_notes = within_theatres(scenario)
    notes = [
        *(check.sentences(bool(alarms)) if check else [_UNCHECKED] if episodes.bed_times else []),
        *date_notes(profiles, modelled, week),
        *emergency_notes(scenario, mapping, week.weeks),
        *timetable_notes,
        *cautions(scenario, profiles, episodes, tables[0]),
        *(note for each in tables for note in each.notes),
    ]
    figures = key_figures(modelled, week.weeks, mapping)
    return Attempt(scenario, notes, profiles, counts, alarms, max(lost.values()), check, figures)


def _require_wards(scenario: Scenario, names: Iterable[str], count: RowCount) -> None:
    """A ward that the user knows to be in the records is missing if all of its rows were rejected."""
    try:
        for name in names:
            scenario.find_ward(name)
    except InputError as error:
        if not count.rejections:
            raise
        most = max(count.rejections, key=lambda each: len(each.rows))
        rejected = f"{counted(len(most.rows), 'row')} had this reason: {most.reason}."
        raise InputError(f"{error} If it is in the records, none of its rows was used. {rejected}") from None


def _carried(alarms: list[Alarm], own: str | None) -> str | None:
    """The scenario's notes, which stand on every result long after the report is forgotten."""
    room = HOSPITAL["notes"].longest - len(own or "") - len(CARRIED) - 1
    findings = ""
    for alarm in alarms:
        findings += f" {alarm.finding}" if len(findings) + len(alarm.finding) < room else ""
    return tidy(f"{CARRIED}{findings} {own or ''}") if findings else own


def _second_path(records: Path, mapping: RecordMapping, given: Path | None) -> Path | None:
    if not mapping.second_gives:
        if given:
            message = "a second table is given, but second_gives is blank. Say there what it gives."
            raise InputError([mapping.problem("second_gives", message)])
        return None
    if given or mapping.second_table:
        return given or records.parent / str(mapping.second_table)
    if mapping.second_sheet:
        return records
    raise InputError([mapping.problem("second_table", "second_table is blank. Name its file.")])


def _nothing_usable(counts: tuple[RowCount, ...]) -> InputError:
    problems = [
        Problem(
            counts[0].table,
            "no row can be used. Check the mapping's columns, units and period, and what a row stands for.",
        )
    ]
    problems += [
        Problem(
            count.table, f"{each.reason}: {counted(len(each.rows), 'row')} ({row_numbers_text(each.rows)})."
        )
        for count in counts
        for each in count.rejections
    ]
    return InputError(problems)

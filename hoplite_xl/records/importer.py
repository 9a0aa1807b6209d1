"""The steps of an import, from the files to the report."""

from pathlib import Path
from typing import Any

from ..scenario import InputError, Origin, Problem
from ..scenario.words import counted, tidy
from .building import scenario_of
from .cautions import cautions
from .columns.table import Table
from .episodes.episode_rows import from_episode_rows
from .episodes.second_table import SecondTable
from .episodes.stay_rows import from_stay_rows
from .mapping.model import RecordMapping
from .mapping.settings import COLUMNS
from .profiles import profiles_of
from .report import Imported, RowCount, row_numbers_text
from .sources.cells import Progress

_READING_SHARE = 0.8


def run_import(
    records: Path, mapping: RecordMapping, second_path: Path | None, hospital: dict[str, Any], done: Progress
) -> Imported:
    mapping.require_complete()
    second_path = _second_path(records, mapping, second_path)
    done(0)
    share = _READING_SHARE * (0.75 if second_path else 1)
    headers = {key: getattr(mapping, key) for key in mapping.given(*COLUMNS)}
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

    episodes = (from_stay_rows if mapping.one_row_per == "stay" else from_episode_rows)(tables[0], second)
    counts = tuple(table.tally.count() for table in tables)
    if not counts[0].used:
        raise _nothing_usable(counts)
    done(0.95)
    profiles = profiles_of(episodes, mapping)
    origin = Origin(paths=[records, *([second_path] if second_path else []), *mapping.origin.paths])
    scenario = scenario_of(profiles, mapping, tidy(records.stem)[:100] or "Records", origin).with_changes(
        **hospital
    )
    notes = [
        *cautions(scenario, profiles, episodes, tables[0]),
        *(note for each in tables for note in each.notes),
    ]
    done(1)
    return Imported(scenario, tuple(dict.fromkeys(notes)), tuple(profiles), counts)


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
        Problem(counts[0].table, "no row can be used. Check the mapping's columns, units and period.")
    ]
    problems += [
        Problem(
            count.table, f"{each.reason}: {counted(len(each.rows), 'row')} ({row_numbers_text(each.rows)})."
        )
        for count in counts
        for each in count.rejections
    ]
    return InputError(problems)

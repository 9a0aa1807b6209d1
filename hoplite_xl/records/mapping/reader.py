"""A mapping read from a TOML file or from the rows of a sheet."""

import csv
import re
import tomllib
from collections.abc import Iterable
from datetime import date, datetime, time
from os import PathLike
from pathlib import Path
from typing import Any

from ...reading.dates import day_readings, split_moment
from ...reading.text import read_text, refusal
from ...reading.values import Unreadable, value_from
from ...scenario import InputError, Origin, Problem, fields
from ...scenario.words import did_you_mean, fold, fold_heading, quoted, tidy
from .model import RecordMapping, complaints
from .settings import AMOUNTS, DAYS, FILTERS, LISTS, MAPPING_FORMAT, SECOND_GIVES, SETTINGS
from .writer import LIST_SEPARATOR

Entry = tuple[str, str, Any]

_KEYS = {fold_heading(key): key for key in SETTINGS}
_GIVES = {fold_heading(each): each for each in (*SECOND_GIVES, *AMOUNTS)}
_ASSIGNMENT = re.compile(r"""[\s#]*\[?\s*["']?([\w -]+?)["']?\s*[=\]]""")


def read_mapping(path: str | PathLike[str]) -> RecordMapping:
    """Read a TOML mapping. Raises InputError with every setting that is unknown or cannot stand."""
    path = Path(path)
    text = read_text(path).replace("\xa0", " ")
    try:
        found = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        remedy = 'Write each setting once, on its own line, with text in straight quotes: type = "Specialty".'
        raise refusal(path.name, f"it is not a TOML mapping: {error}. {remedy}") from None
    places: dict[str, str] = {}
    lines = sorted(enumerate(text.split("\n"), 1), key=lambda line: line[1].lstrip().startswith("#"))
    for number, line in lines:
        if assignment := _ASSIGNMENT.match(line[:200]):
            places.setdefault(assignment[1], f"{path.name}, line {number}")
    entries = [(places.get(key, path.name), key, value) for key, value in found.items()]
    return _mapping(entries, Origin(path.name, [path], {(key,): place for key, place in places.items()}))


def mapping_from_rows(rows: Iterable[tuple[str, str, str]]) -> RecordMapping:
    """Read a mapping from rows of (place, setting, value as text)."""
    entries = [row for row in rows if tidy(row[1]) or tidy(row[2])]
    return _mapping(entries, Origin(entries[0][0].partition("!")[0] if entries else ""))


def _mapping(entries: list[Entry], origin: Origin) -> RecordMapping:
    values: dict[str, Any] = {}
    problems = []
    for place, name, entry in entries:
        key = _KEYS.get(fold_heading(name))
        if key is None:
            advice = did_you_mean(name, SETTINGS, "Remove it, or correct its name.")
            problems.append(Problem(place, f"there is no setting {quoted(name)}. {advice}"))
        elif key in values:
            problems.append(Problem(place, f"{key} is set twice. Remove one."))
        else:
            origin.places[key,] = place
            try:
                values[key] = _value(key, entry)
                problems += [Problem(place, each) for each in complaints(key, values[key])]
            except Unreadable as error:
                values[key] = None
                problems.append(Problem(place, str(error)))
    version = values.get("format")
    if isinstance(version, int) and version > MAPPING_FORMAT:  # nothing else in it can be trusted
        newer = f"this mapping has format {version}, from a newer HOPLITE. Upgrade HOPLITE to read it."
        raise refusal(origin.place(("format",)) or "", newer)
    if problems:
        raise InputError(problems)
    return RecordMapping(**values, origin=origin)


def _value(key: str, entry: Any) -> Any:
    if key == "beds":
        return _beds(entry)
    if key in FILTERS and isinstance(entry, dict):  # such as { Class = ["inpatient", "day case"] }
        lists = {column: each if isinstance(each, list) else [each] for column, each in entry.items()}
        entry = [
            f"{column}={_plain(each, SETTINGS[key]) or ''}" for column in lists for each in lists[column]
        ]
    if key in LISTS:
        items = entry if isinstance(entry, list) else _items(entry) if isinstance(entry, str) else [entry]
        names = [name for each in items if (name := _plain(each, SETTINGS[key]))]
        return tuple(
            _GIVES.get(fold_heading(n), n) if key in ("second_gives", "totals") else n for n in names
        )
    if key in DAYS:
        return _day(key, entry)
    value = _plain(entry, SETTINGS[key])
    return 1 if key == "format" and value is None else value


def _plain(entry: Any, setting: fields.Field) -> Any:
    if not isinstance(entry, str | int | float) or (isinstance(entry, int) and abs(entry) > 1e300):
        raise Unreadable(f"{setting.noun} cannot be {quoted(entry)}. Give it a single plain value.")
    return value_from(entry, setting)


def _items(text: str) -> list[str]:
    try:
        rows = csv.reader(text.splitlines(), delimiter=LIST_SEPARATOR, skipinitialspace=True)
        return [each for row in rows for each in row if tidy(each)]
    except csv.Error:
        raise Unreadable("this list is too long to read. Shorten it.") from None


def _beds(entry: Any) -> Any:
    if not isinstance(entry, str | dict):
        return entry
    pairs = (
        entry.items() if isinstance(entry, dict) else [each.rpartition("=")[::2] for each in _items(entry)]
    )
    beds: dict[str, Any] = {}
    for ward, count in pairs:
        if not tidy(ward) or (isinstance(entry, str) and re.search(r"= *\d+ *[, ]", ward)):
            raise Unreadable(f"beds holds {quoted(ward or count)}. Write it as: Ward 1=24; Ward 2=8")
        if ward in SETTINGS:  # in TOML, every line after [beds] belongs to it
            raise Unreadable(f"the setting {ward} stands under [beds]. Move it above that line.")
        if fold(ward) in map(fold, beds):
            raise Unreadable(f"beds names {quoted(ward)} twice. Remove one.")
        beds[tidy(ward)] = _plain(count, fields.WARD["beds"])
    return {ward: count for ward, count in beds.items() if count is not None}


def _day(key: str, entry: Any) -> Any:
    if isinstance(entry, datetime) and entry.time() == time():
        return entry.date()
    if not isinstance(entry, str):
        return entry
    day, clock = split_moment(tidy(entry))
    readings = set(day_readings(day).values()) if not clock.strip(" 0:") else set()
    if len(readings) > 1:
        raise Unreadable(f"{key} is {quoted(entry)}, which can be read two ways. Write it as 2025-01-31.")
    return date.fromordinal(readings.pop()) if readings else tidy(entry) or None

"""A scenario as the paper's text files. Whatever the paper has no place for goes in a .extra file."""

import csv
import hashlib
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields as dataclass_fields
from pathlib import Path
from typing import Any

from ..changes.calendar import format_of_rows
from ..output import safe_stem
from ..reading.values import as_typed
from ..scenario import InputError, MissingInputError, Options, Scenario, SubType
from ..scenario.fields import CYCLE_WEEK, STEP, Field
from ..scenario.profiles import names_wards
from ..scenario.words import listed
from . import formats
from .sections import Index, Section, label

Row = Sequence[object]
Part = tuple[Index, Any]


def project_files(scenario: Scenario, folder: Path, stem: str | None = None) -> dict[Path, bytes]:
    """The files of the whole project, by path. The .project file is first."""
    stem = stem or safe_stem(scenario.name)
    rows = {suffix: list(write(scenario)) for suffix, write in _WRITERS.items()}
    project: list[Row] = [(formats.PROJECT_NAME, scenario.name)]
    for suffix, key in formats.PROJECT_ENTRIES.items():
        if rows[suffix] or suffix != ".extra":
            project.append((key, stem + suffix if rows[suffix] else None))
    files = {".project": project} | rows
    return {folder / (stem + suffix): _encoded(lines) for suffix, lines in files.items() if lines}


def fingerprint(scenario: Scenario | None) -> str:
    """The same for the same inputs, wherever they were read from."""
    files = project_files(scenario, Path(), "inputs") if scenario else {}
    return "f" + hashlib.sha256(b"\0".join(files.values())).hexdigest()[:16]


def single_file(scenario: Scenario, path: Path) -> dict[Path, bytes]:
    """One .mix, .session, .target or .alloc file."""
    suffix = path.suffix.lower()
    if suffix not in formats.SINGLE_FILES:
        raise InputError(f"{path.name}: only {listed(formats.SINGLE_FILES)} files can be saved on their own.")
    rows = list(_WRITERS[suffix](scenario))
    if not rows:
        what = formats.PROJECT_ENTRIES[suffix].lower()
        raise MissingInputError(f"there is nothing to save in {path.name}. Fill in the {what} first.")
    return {path: _encoded(rows)}


def _encoded(rows: Iterable[Row]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_text(value) for value in row] for row in rows)
    # Excel and Notepad need the byte-order mark to show anything beyond ASCII.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _text(value: object) -> str:
    if (value := as_typed(value)) is None or isinstance(value, str):
        return value or ""
    return repr(float(value) or 0.0).removesuffix(".0")


def _numbered(parts: Iterable[Any]) -> list[Part]:
    return [((number,), part) for number, part in enumerate(parts, 1)]


def _sub_types(scenario: Scenario) -> list[tuple[Index, SubType]]:
    return [((p.type_index + 1, p.sub_index + 1), p.sub_type) for p in scenario.profiles]


def _section(section: Section, rows: Iterable[tuple[Index, Row]], heading: str = "") -> list[Row]:
    lines = [(label(index), *values) for index, values in rows]
    return [(heading or section.heading, None), *lines] if lines else []


def _values(part: object, described: Iterable[Field]) -> list[object]:
    return [getattr(part, each.key) for each in described]


def _column(
    section: Section, parts: list[Part], key: str, *, named: bool = True, heading: str = ""
) -> list[Row]:
    if all(getattr(part, key) is None for _, part in parts):
        return []
    # Without its name, a number could be taken for a name that is spelt the same.
    named = named or any(_text(getattr(part, key)) == part.name.casefold() for _, part in parts)
    rows = ((index, (part.name, getattr(part, key))[0 if named else 1 :]) for index, part in parts)
    return _section(section, rows, heading)


def _config(scenario: Scenario) -> Iterator[Row]:
    yield formats.ICU_BEDS, scenario.icu_beds
    yield formats.THEATRES, scenario.theatres
    yield formats.WARD_COUNT, len(scenario.wards)
    yield from _section(formats.WARDS, ((i, (ward.name, ward.beds)) for i, ward in _numbered(scenario.wards)))


def _patients(scenario: Scenario) -> Iterator[Row]:
    subs = _sub_types(scenario)
    yield formats.TYPE_COUNT, len(scenario.types)
    yield from _section(
        formats.TYPES, ((i, (t.name, len(t.sub_types))) for i, t in _numbered(scenario.types))
    )
    yield from _section(formats.SUB_TYPES, ((i, (sub.name,)) for i, sub in subs))
    profiles = ((i, (*_values(sub, formats.PROFILE_FIELDS), *sub.wards)) for i, sub in subs)
    yield from _section(formats.PROFILES, profiles)
    if any(sub.revenue is not None for _, sub in subs):
        revenues = ((i, (None if sub.revenue is None else repr(float(sub.revenue)),)) for i, sub in subs)
        yield from _section(formats.REVENUE, revenues)


def _mix(scenario: Scenario) -> Iterator[Row]:
    yield from _column(formats.CASE_MIX, _numbered(scenario.types), "mix", named=False)
    yield from _column(formats.SUB_MIX, _sub_types(scenario), "mix", named=False)


def _sessions(scenario: Scenario) -> Iterator[Row]:
    yield from _column(formats.TYPES, _numbered(scenario.types), "sessions")


def _targets(scenario: Scenario) -> Iterator[Row]:
    yield from _column(formats.TYPES, _numbered(scenario.types), "target")
    yield from _column(formats.SUB_TYPES, _sub_types(scenario), "target", heading="Patient Sub-Type")


def _allocation(scenario: Scenario) -> Iterator[Row]:
    numbers = {
        (scenario.types[index[0] - 1].name, sub.name, ward): (*index, option)
        for index, sub in _sub_types(scenario)
        for option, ward in enumerate(sub.wards or ("",), 1)
    }
    rows = [
        (numbers[each[:3]], (f"{each.sub_type}@{each.ward}", each.patients)) for each in scenario.allocation
    ]
    yield from _section(formats.ALLOCATION, rows)


def _changed(part: object, described: Iterable[Field], defaults: type) -> list[Field]:
    usual = {each.name: each.default for each in dataclass_fields(defaults)}
    return [each for each in described if getattr(part, each.key) != usual[each.key]]


def _settings(part: object, described: Iterable[Field], defaults: type) -> list[Row]:
    return [(formats.key_of(each), getattr(part, each.key)) for each in _changed(part, described, defaults)]


def _sparse(section: Section, parts: Iterable[Any], described: list[Field]) -> list[Row]:
    rows = [(index, _values(part, described)) for index, part in _numbered(parts)]
    return _section(section, (row for row in rows if any(value is not None for value in row[1][1:])))


def _extras(scenario: Scenario) -> Iterator[Row]:
    subs = _sub_types(scenario)
    uses = (((*index, n), use) for index, sub in subs for n, use in enumerate(sub.uses, 1))
    steps = (
        ((*index, n), row)
        for index, sub in subs
        for n, row in enumerate(
            (
                (way.name, way.weight, *step[: 3 if step.sd is None else 4])
                for way in sub.pathways
                for step in way.steps
            ),
            1,
        )
    )
    rows = [
        *_settings(scenario, formats.EXTRA_HOSPITAL, Scenario),
        *_settings(scenario.options, formats.EXTRA_OPTIONS, Options),
        *_sparse(formats.WARD_EXTRAS, scenario.wards, formats.WARD_EXTRA_FIELDS),
        *_sparse(formats.TYPE_EXTRAS, scenario.types, formats.TYPE_EXTRA_FIELDS),
        *_sparse(formats.RESOURCES, scenario.resources, formats.RESOURCE_FIELDS),
        *_section(formats.USES, uses),
        *_section(formats.STEPS, steps),
    ]
    if rows := [*rows, *_later_sections(scenario)]:
        yield formats.FORMAT, format_of(scenario)
        yield from rows


def _owners(scenario: Scenario) -> list[list[Part]]:
    """Of the fields in LATER_FIELDS."""
    wards, types, resources = map(_numbered, (scenario.wards, scenario.types, scenario.resources))
    return [wards, types, _sub_types(scenario), resources]


def _later_sections(scenario: Scenario) -> Iterator[Row]:
    types = _numbered(scenario.types)
    for later, parts in zip(formats.LATER_FIELDS.values(), _owners(scenario), strict=True):
        for section, each in later.items():
            values = ((index, (part.name, getattr(part, each.key))) for index, part in parts)
            yield from _section(section, (row for row in values if row[1][1] is not None))
    weeks = (
        ((*index, start // 7 + 1), (each.name, *each.timetable[start : start + 7]))
        for index, each in types
        for start in range(0, len(each.timetable), 7)
    )
    yield from _section(formats.TIMETABLE, weeks)
    yield from _section(formats.CALENDAR, _numbered(scenario.calendar))
    bands = (((*at, n), (each.name, *band)) for at, each in types for n, band in enumerate(each.waits, 1))
    yield from _section(formats.WAITS, bands)
    yield from _section(formats.WHAT_IFS, _numbered(scenario.what_ifs))


def format_of(scenario: Scenario) -> int:
    """The oldest format that holds this scenario, so that an older HOPLITE opens whatever it can."""
    return max([format_of_rows(scenario), *(each.since for each in _inputs_in_use(scenario))])


def _inputs_in_use(scenario: Scenario) -> Iterator[Field]:
    yield from _changed(scenario, formats.EXTRA_HOSPITAL, Scenario)
    for each in _changed(scenario.options, formats.EXTRA_OPTIONS, Options):
        yield each.for_value(getattr(scenario.options, each.key))
    for later, parts in zip(formats.LATER_FIELDS.values(), _owners(scenario), strict=True):
        yield from (e for e in later.values() if any(getattr(part, e.key) is not None for _, part in parts))
    if any(each.timetable for each in scenario.types):
        yield CYCLE_WEEK
    subs, names = [sub for _, sub in _sub_types(scenario) if sub.pathways], scenario.unit_names
    if (
        any(step.sd is not None for sub in subs for way in sub.pathways for step in way.steps)
        or any(names_wards(sub, names) for sub in subs)
        or any(each.waits for each in scenario.types)
    ):
        yield STEP["sd"]  # it came with the rest of these


_WRITERS = {
    ".config": _config,
    ".patient": _patients,
    ".mix": _mix,
    ".session": _sessions,
    ".target": _targets,
    ".alloc": _allocation,
    ".extra": _extras,
}

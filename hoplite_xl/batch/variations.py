"""A table of named variations of one scenario: a row for each, and a column for each input that varies."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..changes.vocabulary import EMERGENCIES, MOVE, RELATIVE, STAY, of_a_ward_or_day, of_patients
from ..changes.what_ifs import FIELDS, checked, find_what_if, percent_of_today
from ..reading.text import read_text, refusal, rows_of, separator_of
from ..reading.values import DecimalMark, Unreadable, decimal_mark_of, value_from
from ..scenario import InputError, Problem, Scenario, fields
from ..scenario.fields import Field
from ..scenario.options import OPTION
from ..scenario.words import did_you_mean, fold, fold_heading, quoted, tidy
from ..sheets.inputs.grids import Grid
from ..sheets.inputs.headings import other_unit
from ..storage import WORKBOOK_SUFFIXES, load
from .jobs import Job

MOST_VARIATIONS = 10_000

_NAME = Field("name", "Name", "text", required=True, aliases=("Scenario", "Variation"))
_REMARKS = {"remark", "remarks", "comment", "comments", "description"}
_BEDS_OF = re.compile(r"(?:ward:|beds(?: in|:)?) ?(.+)|(.+) beds")


class Varied(NamedTuple):
    """What a column sets: the kind of input, its key, and how its cells are read."""

    kind: str
    key: str
    field: Field


def _known_headings() -> dict[str, Varied]:
    settings = [each for each in fields.HOSPITAL.values() if each.key != "name"]
    groups = (("option", OPTION.values()), ("setting", settings), ("name", [_NAME]))
    return {
        fold_heading(spelling): Varied(kind, each.key, each)
        for kind, group in groups
        for each in group
        for spelling in (each.key, each.label, *each.aliases)
    }


def variation_jobs(base: Path, table: Path) -> list[Job]:
    """A fault in the header stops the batch. A fault in a row is that variation's alone."""
    scenario = load(base, unfinished=True)
    grid, is_text = _grid(table)

    def place(row: int, column: int) -> str:
        return (
            f"{table.name}, line {row}, column {column}"
            if is_text
            else f"{table.name}, {grid.place(row, column)}"
        )

    known = _known_headings()
    names = {heading for heading, varied in known.items() if varied.kind == "name"}
    headers = (
        n for n, row in grid.rows.items() if any(fold_heading(str(cell)) in names for cell in row.values())
    )
    header = next((number for number in headers if len(grid.rows[number]) > 1), 0)
    rows = {number: row for number, row in grid.rows.items() if number > header}
    if not header or not rows:
        raise refusal(
            table.name, 'it needs a header with "Name" and some inputs, then a row for each variation.'
        )
    if len(rows) > MOST_VARIATIONS:
        raise refusal(table.name, f"it has more variations than the limit of {MOST_VARIATIONS:,}. Split it.")
    columns: dict[int, Varied] = {}
    problems, remarks = [], _REMARKS - {fold(ward.name) for ward in scenario.wards}
    for column in sorted({*grid.rows[header], *(at for row in rows.values() for at in row)}):
        try:
            heading = value_from(grid.rows[header].get(column), _NAME)
            if fold(str(heading)) in remarks:
                continue
            varied = _varied(heading, scenario, known)
            if any(_same(varied, other) for other in columns.values()):
                raise Unreadable("another column sets the same input. Remove one of them.")
            columns[column] = varied
        except Unreadable as error:
            problems.append(Problem(place(header, column), str(error)))
    if problems:
        raise InputError(problems)
    cells = (
        row.get(at) for row in rows.values() for at, each in columns.items() if each.field.kind != "text"
    )
    mark = decimal_mark_of(tidy(cell) for cell in cells if isinstance(cell, str))
    return [
        _job(base, number, {place(number, at): (varied, row.get(at)) for at, varied in columns.items()}, mark)
        for number, row in rows.items()
    ]


def _same(one: Varied, other: Varied) -> bool:
    return one == other or (one.kind == "what-if" and one.field == other.field)


def _grid(table: Path) -> tuple[Grid, bool]:
    if table.suffix.lower() in WORKBOOK_SUFFIXES:
        from ..workbook.reader import read_first_sheet

        return read_first_sheet(table, MOST_VARIATIONS), False
    text = read_text(table)
    lines = rows_of(text, separator_of(text), table.name)
    return Grid(
        table.name, {n: {at: each for at, each in enumerate(row, 1) if each} for n, row in lines}
    ), True


def _varied(heading: object, scenario: Scenario, known: dict[str, Varied]) -> Varied:
    if not isinstance(heading, str):
        raise Unreadable("this column has entries but no heading. Give it one, or remove it.")
    wards = {fold(ward.name): ward.name for ward in scenario.wards}
    found = list(dict.fromkeys(_meanings(heading, scenario, wards, known)))
    if len(found) > 1:
        raise Unreadable(
            f'{quoted(heading)} could mean a ward or another input. For a ward, write "ward:NAME".'
        )
    if not found:
        usual = ["Theatres", "ICU beds", "Weeks", "Occupancy", "Stay", "Emergencies", *wards.values()]
        advice = did_you_mean(
            heading, usual, "Use a setting, an option, a what-if, a ward's name for its beds, or Remarks."
        )
        raise Unreadable(f"{quoted(heading)} is not an input that can vary. {advice}")
    if complaint := other_unit(heading, found[0].field):
        raise Unreadable(complaint)
    return found[0]


def _meanings(
    heading: str, scenario: Scenario, wards: dict[str, str], known: dict[str, Varied]
) -> Iterator[Varied]:
    meant = known.get(fold_heading(heading))
    if meant and not (meant.field.since > 2 and fold(heading) in wards):
        yield meant
    try:
        # A ward that is called Delays had that heading before the what-if did.
        subject = of_patients(scenario, heading) or (None if meant else of_a_ward_or_day(scenario, heading))
        if subject and (fold(heading) not in wards or subject.kind in (EMERGENCIES, STAY, MOVE)):
            yield Varied("what-if", heading, checked(scenario, subject).field)
        elif fold(heading) not in wards and fold(heading) in map(fold, scenario.unit_names.of_resource):
            yield Varied("what-if", heading, find_what_if(scenario, heading).field)
    except InputError as error:
        if fold(heading) not in wards:
            raise Unreadable(str(error)) from None
    spelt_out = _BEDS_OF.fullmatch(fold(heading))
    for name in (fold(heading), *(spelt_out.groups() if spelt_out else ())):
        if name in wards:
            yield Varied("beds", wards[name], fields.WARD["beds"])


def _job(base: Path, number: int, cells: dict[str, tuple[Varied, Any]], mark: DecimalMark) -> Job:
    values: dict[str, dict[str, Any]] = {
        kind: {} for kind in ("name", "setting", "option", "beds", "what-if")
    }
    problems = []
    for place, (varied, cell) in cells.items():
        try:
            value = value_from(cell, varied.field, mark)
            if value is None and varied.kind != "name":
                continue
            if (
                varied.kind == "what-if"
                and varied.field.key.split()[0] in RELATIVE
                and isinstance(value, float)
            ):
                is_signed = isinstance(cell, str) and tidy(cell).startswith("+")
                # Release 1 took any Stay from 2% as the share of today's.
                least = 50 if varied.field.low and varied.field is not FIELDS[STAY] else 0
                value = percent_of_today(value, is_signed=is_signed, least=least)
            elif complaint := varied.field.sign_complaint(cell):
                raise Unreadable(complaint)
            if complaint := varied.field.complaint(value):
                raise Unreadable(complaint)
            values[varied.kind][varied.key] = value
        except (Unreadable, InputError) as error:
            problems.append(f"{place}: {error}")
    name = values["name"].get("name", f"row {number}")
    changes = (
        values["name"] | values["setting"],
        values["option"],
        values["beds"],
        values["what-if"],
    )
    return Job(name, base, *changes, problem=" ".join(problems))

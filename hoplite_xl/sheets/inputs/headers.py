"""Finds a table's header row and its columns, and whatever input a changed header would hide."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from ...reading.values import Cell, Shown, is_number
from ...scenario import Problem
from ...scenario.fields import Field
from ...scenario.words import fold_heading, is_total_label, quoted, tidy
from .grids import Grid, Row
from .headings import known_to, near_miss, other_unit, spellings
from .input_sheets import SUB_MIX_TOTAL, SUB_TYPES, TYPES, InputSheet, ward_option, with_ward_options

_ROWS_SEARCHED = 50
_WARD_OPTION = re.compile(r"ward(?:option|choice)?s?(\d{1,3})|wardoptions?|wards?")


def find_header(sheet: InputSheet, grid: Grid, version: int) -> "Header":
    """Its `columns` are empty if a needed one is missing."""
    row = _header_row(sheet, grid)
    header = Header(sheet, grid, row, known_to(version, sheet.columns, grid.rows.get(row, {}).values()))
    if header.row:
        header.read()
    absent = [each.label for each in sheet.columns[: sheet.needed] if each.key not in header.columns]
    if absent and not header.problems:
        place = f"{grid.title}, row {header.row}" if header.row else grid.title
        headings = " and ".join(f'"{label}"' for label in absent)
        header.problems.append(
            Problem(place, f"no column has the heading {headings}. Type it above its column.")
        )
    if absent:
        header.columns = {}
    return header


def _header_row(sheet: InputSheet, grid: Grid) -> int:
    """The first row with all of the needed headings, or else the likeliest. 0 if none has any."""
    known, needed = spellings(sheet.columns), set(sheet.columns[: sheet.needed])
    best, best_score = 0, (0, 0)
    for number, row in islice(grid.rows.items(), _ROWS_SEARCHED):
        headings = {fold_heading(cell) for cell in row.values() if isinstance(cell, str)}
        found = {known[heading] for heading in headings if heading in known}
        if len(found) > 1 and found >= needed:
            return number
        # Labels count before aliases, as a title such as "Wards" may stand above a header with only "Ward".
        score = len(found), sum(fold_heading(each.label) in headings for each in found)
        if score > best_score:
            best, best_score = number, score
    return best


def holds_number(cell: Cell) -> bool:
    if isinstance(cell, Shown):
        return cell.form != "date"
    return is_number(tidy(cell)) if isinstance(cell, str) else type(cell) in (int, float)


@dataclass
class Header:
    sheet: InputSheet
    grid: Grid
    row: int
    wanted: list[Field]
    columns: dict[str, int] = field(default_factory=dict)
    ward_columns: list[int] = field(default_factory=list)
    total_column: int | None = None
    problems: list[Problem] = field(default_factory=list)

    def read(self) -> None:
        options, unknown = self._read_headings()
        self.ward_columns = [options[number] for number in sorted(options)]
        # A further ward typed beside the last option counts, even though its column has no heading yet.
        column = max(options.values(), default=0) + 1
        while options and column in self._unheaded:
            self.ward_columns.append(column)
            column += 1
        last = max(options, default=0)
        found = self.columns | {ward_option(number).key: at for number, at in options.items()}
        usual = {each: found.get(each.key) for each in with_ward_options(self.wanted, last)}
        absent = [each for each, column in usual.items() if column is None]
        spare = [ward_option(last + 1)] if self.sheet is SUB_TYPES else []
        for column, text in unknown.items():
            if meant := self._renamed(column, usual) or near_miss(text, [*absent, *spare]):
                advice = f'Did you mean "{meant.label}"? If not, add an empty column with that heading.'
                self._report(self.row, column, f"{quoted(text)} would be ignored. {advice}")
        if not self.problems and all(usual.get(each) for each in self.sheet.columns[: self.sheet.needed]):
            self._check_unheaded(usual, absent)
            self._check_above()

    def _report(self, row: int, column: int, message: str) -> None:
        self.problems.append(Problem(self.grid.place(row, column), message))

    @cached_property
    def _texts(self) -> dict[int, str]:
        return {at: tidy(cell) for at, cell in self.grid.rows[self.row].items() if isinstance(cell, str)}

    @cached_property
    def _unheaded(self) -> set[int]:
        rows = (row for number, row in self.grid.rows.items() if number > self.row)
        return set[int]().union(*rows) - set(self._texts)

    def _has_numbers(self, column: int) -> bool:
        return any(holds_number(row.get(column)) for at, row in self.grid.rows.items() if at > self.row)

    def _read_headings(self) -> tuple[dict[int, int], dict[int, str]]:
        """Fills in `columns`. Returns the column of each ward option, and the headings that are not ours."""
        sheet, known = self.sheet, spellings(self.wanted)
        labels = {fold_heading(each.label) for each in self.wanted}
        labels &= set(map(fold_heading, self._texts.values()))
        options: dict[int, int] = {}
        unknown: dict[int, str] = {}
        for column, text in self._texts.items():
            heading = fold_heading(text)
            described = known.get(heading)
            option = _WARD_OPTION.fullmatch(heading) if sheet is SUB_TYPES else None
            if described and heading not in labels and fold_heading(described.label) in labels:
                continue  # the user's own "Name" or "Type" column, beside ours
            if (described and described.key in self.columns) or (option and int(option[1] or 1) in options):
                message = f"the heading {quoted(text)} is there twice. Rename or remove one."
                self._report(self.row, column, message)
            elif described:
                self.columns[described.key] = column
                if complaint := other_unit(text, described):
                    self._report(self.row, column, complaint)
            elif option:
                options[int(option[1] or 1)] = column
            elif sheet is TYPES and heading == fold_heading(SUB_MIX_TOTAL.label):
                self.total_column = column
            else:
                unknown[column] = text
        return options, unknown

    def _renamed(self, column: int, usual: dict[Field, int | None]) -> Field | None:
        """The absent field between whose usual neighbours this column stands."""
        found = list(usual.values())
        for index, each in enumerate(list(usual)[1:], 1):
            is_last = index + 1 == len(found)
            if (
                found[index - 1 : index + 1] == [column - 1, None]
                and (found.count(None) == 1 if is_last else found[index + 1] == column + 1)
                and (each.kind == "text" or self._has_numbers(column))
            ):
                return each
        return None

    def _check_unheaded(self, usual: dict[Field, int | None], absent: list[Field]) -> None:
        """Entries without a heading are the user's own, unless one of our headings has gone."""
        ours = [*self.columns.values(), *self.ward_columns]
        reach = range(min(ours), max(ours) + len(absent) + 1) if absent else ()
        # A pasted table of wards often has remarks beside it, which are no groups.
        takes_text = any(each.kind == "text" and each.key != "group" for each in absent)
        for column in (each for each in reach if each in self._unheaded and each not in ours):
            if (meant := self._renamed(column, usual)) or takes_text or self._has_numbers(column):
                advice = f'Type "{(meant or absent[0]).label}" here, or a heading of your own.'
                self._report(self.row, column, f"this column has entries but no heading. {advice}")

    def _check_above(self) -> None:
        """Sorting a table with its header leaves some of its rows above the header."""
        number = self.row - 1
        while number in self.grid.rows:
            if self._is_record(self.grid.rows[number]):
                message = f"this row stands above the header in row {self.row}, and would be ignored."
                self._report(number, min(self.columns.values()), f"{message} Move it under the header.")
            number -= 1

    def _is_record(self, row: Row) -> bool:
        cells = {
            each: row.get(self.columns[each.key]) for each in self.sheet.columns if each.key in self.columns
        }
        first, *rest = cells.values()
        if self.sheet.groups:
            return rest != [None] and fold_heading(str(first)) in spellings(self.sheet.settings)
        return (
            first is not None
            and not is_total_label(str(first))
            and any(holds_number(cell) for each, cell in cells.items() if each.kind != "text")
        )

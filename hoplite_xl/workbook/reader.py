"""A saved workbook's input sheets into grids, and so into a scenario."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from ..reading.open_files import FileRefused, open_shared
from ..reading.text import refusal, unreadable
from ..scenario import HopliteError, Scenario
from ..scenario.words import fold, listed, quoted
from ..sheets.inputs.grids import Grid
from ..sheets.inputs.input_sheets import INPUT_SHEETS, MAPPING, InputSheet
from ..sheets.inputs.mapping_sheet import read_mapping_sheet
from ..sheets.inputs.reader import find_tables, read_scenario
from ..sheets.inputs.tables import find_table
from .saved_book import SavedBook

if TYPE_CHECKING:
    from ..records import RecordMapping


def read_workbook(path: Path) -> Scenario:
    with _opened(path) as book:
        titles = _titles(book)
        grids = {sheet: book.grid(title, sheet.most) for sheet, title in titles.items()}
        _check_renamed(book, titles)
    scenario = read_scenario(find_tables(grids), path.name)
    scenario.origin.paths.append(path.absolute())
    return scenario


def kind_of_workbook(path: Path) -> Literal["hospital", "mapping"] | None:
    """None for a workbook that is not ours. One of records may well have a single sheet called Wards."""
    with _opened(path) as book:
        if len(_titles(book)) > 1:
            return "hospital"
        return "mapping" if MAPPING.name in book.titles else None


def read_mapping_workbook(path: Path) -> "RecordMapping":
    with _opened(path) as book:
        grid = book.grid(MAPPING.name, MAPPING.most)
    return read_mapping_sheet(grid)


def read_first_sheet(path: Path, most_rows: int) -> Grid:
    """The first sheet of any workbook, for a table that is not part of a scenario."""
    with _opened(path) as book:
        return book.grid(book.titles[0], most_rows)


@contextmanager
def _opened(path: Path) -> Iterator[SavedBook]:
    try:
        with open_shared(path) as file, zipfile.ZipFile(file) as archive:
            yield SavedBook(archive, path.name)
    except HopliteError:
        raise
    except FileNotFoundError as error:
        raise unreadable(path, error) from None
    except PermissionError as error:
        raise FileRefused(unreadable(path, error).problems) from None
    except Exception:  # a damaged zip, or damaged XML, can fail in any way
        raise refusal(
            path.name,
            "it cannot be read as a workbook: it is damaged, has a password, or is an old .xls. Open it in "
            "Excel and save it as .xlsx or .xlsm, without a password.",
        ) from None


def _titles(book: SavedBook) -> dict[InputSheet, str]:
    """Each input sheet by its name, or else by the code name that it keeps when it is renamed."""
    usual = {fold(sheet.name) for sheet in INPUT_SHEETS}
    titles = {}
    for sheet in INPUT_SHEETS:
        found = [title for title in book.titles if title.casefold() == sheet.name.casefold()]
        found = found or [title for title in book.titles if fold(title) == fold(sheet.name)]
        found = found or [
            title
            for title in book.titles
            if fold(title) not in usual and book.code_name(title) == sheet.code_name
        ]
        if len(found) > 1:
            copies = listed([quoted(title) for title in found])
            raise refusal(
                book.name, f'{copies} are copies of "{sheet.name}". Give that name to the one to use.'
            )
        if found:
            titles[sheet] = found[0]
    return titles


def _check_renamed(book: SavedBook, titles: dict[InputSheet, str]) -> None:
    """Without its name and its code name, an optional sheet would be ignored though it is in plain view."""
    absent = {sheet.name: sheet for sheet in INPUT_SHEETS if sheet not in titles and not sheet.essential}
    for title in book.titles if absent else ():
        if title not in titles.values():
            top = book.top_of(title)
            sheet = absent.get(str(top.rows.get(1, {}).get(1)))
            if sheet and find_table(sheet, top).columns:
                remedy = f'Name it "{sheet.name}" to use it, or change its title in A1.'
                raise refusal(f"{book.name}, {title}", f"this sheet would be ignored. {remedy}")

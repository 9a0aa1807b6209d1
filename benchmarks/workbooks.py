"""Writing and reading synthetic workbooks: growth with size, the cost of formatting, and refusals."""

import re
import shutil
import tempfile
import time
import tracemalloc
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.measuring import Line, best_times, hospital_at, is_quick
from hoplite_xl.scenario import InputError
from hoplite_xl.sheets.book import book_of
from hoplite_xl.storage import export, load, write_workbook
from hoplite_xl.workbook.writer import workbook_bytes

MOST_GROWTH = 12
MOST_TIMES_CLEAN = 1.5
MOST_TIMES_UNZIP = 3
MOST_TIMES_READING = 5
MOST_MEGABYTES = 100
LAST_ROW = 1_048_576
_REPEATS = 5


def _ratio(what: str, action: Callable[[], object], base: Callable[[], object], most: float) -> Line:
    seconds, base_seconds = best_times(_REPEATS, action, base, clock=time.process_time)
    ratio = seconds / base_seconds
    return (
        f"{what} ({seconds:.3f} s against {base_seconds:.3f} s)",
        ratio,
        f"at most {most} times",
        ratio <= most,
    )


def _edited(source: Path, name: str, sheet: str, edit: Callable[[str], Iterable[str]]) -> Path:
    """A copy of a workbook with other XML for the sheet of this code name."""
    path = source.with_name(name)
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            xml = old.read(part).decode()
            with new.open(part, "w") as file:
                for piece in edit(xml) if f'codeName="{sheet}"' in xml else [xml]:
                    file.write(piece.encode())
    return path


def _with_rows(cells: str, last: int, xml: str) -> Iterator[str]:
    head, tail = xml.split("</sheetData>")
    yield head
    for top in range(1_000, last + 1, 10_000):
        rows = range(top, min(top + 10_000, last + 1))
        yield "".join(f'<row r="{row}">{cells.format(row=row)}</row>' for row in rows)
    yield f"</sheetData>{tail}"


def _with_column_styles(xml: str) -> list[str]:
    styled = xml.replace("</cols>", '<col min="20" max="16384" width="9" style="1"/></cols>')
    return [re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:XFD{LAST_ROW}"', styled)]


def _unzip(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        archive.testzip()


def _formatting(clean: Path) -> Iterator[Line]:
    columns = _edited(clean, "columns.xlsx", "InputWards", _with_column_styles)
    empty = '<c r="A{row}" s="1"/><c r="B{row}" s="1"/>'
    rows = _edited(clean, "rows.xlsx", "InputWards", partial(_with_rows, empty, LAST_ROW))
    if not load(columns) == load(rows) == load(clean):
        raise RuntimeError("formatting changed what was read")
    for what, path in (("whole columns styled", columns), ("a million styled empty rows", rows)):
        what = f"Reading with {what}, against a clean workbook"
        yield _ratio(what, partial(load, path), partial(load, clean), MOST_TIMES_CLEAN)
    # An entry may stand in the last row, so no reader can do less than unzip them all.
    what = "Reading with a million styled empty rows, against only unzipping them"
    yield _ratio(what, partial(load, rows), partial(_unzip, rows), MOST_TIMES_UNZIP)


def _refuse(path: Path) -> None:
    try:
        load(path)
    except InputError as error:
        if "limit of" in str(error):
            return
    raise RuntimeError(f"{path.name} was not refused for a limit")


def _past_the_limits(clean: Path) -> Iterator[tuple[str, Path]]:
    row = "".join(f'<c r="{column}{{row}}"><v>{{row}}</v></c>' for column in "ABCDEFGH")
    yield (
        "200,000 rows of sub types",
        _edited(clean, "subs.xlsx", "InputSubTypes", partial(_with_rows, row, 200_000)),
    )
    yield (
        "200,000 rows of wards",
        _edited(clean, "wards.xlsx", "InputWards", partial(_with_rows, row, 200_000)),
    )
    packed = Path(shutil.copy(clean, clean.with_name("packed.xlsx")))
    with (
        zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/media/scan.bmp", "w") as file,
    ):
        file.writelines([bytes(2**20)] * 1_001)
    yield "a workbook of 1,001 MB unpacked", packed
    scenario = load(clean)
    project = export(scenario, clean.with_name("large"))[0]
    with project.with_suffix(".patient").open("ab") as text:
        text.truncate(60 * 2**20)
    yield "a text file of 60 MB", project
    project = export(scenario, clean.with_name("many"))[0]
    with project.with_suffix(".patient").open("a") as lines:
        lines.writelines(
            ["Patient Sub Type,\n", *(f"[1][{n}],Sub type {n}\n" for n in range(1_000, 200_000))]
        )
    yield "200,000 sub types as text", project


def _refusals(clean: Path, large: Path) -> Iterator[Line]:
    for what, path in _past_the_limits(clean):
        against = f"Refusing {what}, against reading a 10x workbook"
        yield _ratio(against, partial(_refuse, path), partial(load, large), MOST_TIMES_READING)
        tracemalloc.start()
        _refuse(path)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        yield f"Refusing {what}: peak memory in MB", peak, f"under {MOST_MEGABYTES} MB", peak < MOST_MEGABYTES


def _writing(small: Path, large: Path) -> Iterator[Line]:
    results = ["capacity-1", "capacity-2"]
    hospitals = [hospital_at(size) for size in (10, 1)]
    books = [book_of(each, results, macros=False) for each in hospitals]
    writes = [partial(workbook_bytes, book.layouts, macros=False) for book in books]
    yield _ratio("Writing a workbook, 10x against 1x", *writes, MOST_GROWTH)
    wholes = [
        partial(write_workbook, hospital, path, results=results, force=True)
        for hospital, path in zip(hospitals, (large, small), strict=True)
    ]
    yield _ratio("The same with its solves and every gain", *wholes, MOST_GROWTH)


def measure() -> list[Line]:
    """What was measured, the figure, the goal in words, and whether it is met."""
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "1x.xlsx"), Path(folder, "10x.xlsx")
        reads = partial(load, large), partial(load, small)
        rows = [*_writing(small, large), _ratio("Reading a workbook, 10x against 1x", *reads, MOST_GROWTH)]
        return rows if is_quick() else [*rows, *_formatting(small), *_refusals(small, large)]

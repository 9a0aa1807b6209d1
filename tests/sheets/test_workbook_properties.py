import io
import math
import re
import tempfile
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hoplite_xl.reading.values import UNCALCULATED, CellError, Shown
from hoplite_xl.scenario import InputError
from hoplite_xl.sheets.inputs.grids import Grid
from hoplite_xl.sheets.inputs.input_sheets import INPUT_SHEETS
from hoplite_xl.sheets.inputs.layouts import input_layouts
from hoplite_xl.sheets.inputs.reader import find_tables, read_scenario
from hoplite_xl.sheets.layout import Span
from hoplite_xl.storage import export, load, write_workbook
from tests.scenario.strategies import scenarios, seeded

pytestmark = pytest.mark.slow

FULL = load(Path(__file__).parents[1] / "fixtures" / "format_1" / "text")
LAYOUTS = input_layouts(FULL)
CELLS = st.sampled_from(
    [
        *(
            None,
            "Total",
            "Ward",
            "Beds",
            "Value",
            "Weeks",
            "Sub type",
            "Ward option 0",
            "1,000",
            "5%",
            "1:30",
        ),
        *(0.0, -1.0, 2.0, 1e308, math.nan, math.inf, True, "\ud800", "x" * 300),
        *(CellError("#REF!"), CellError(UNCALCULATED), Shown(1e308, "percent"), Shown(math.nan, "time")),
    ]
)


def bytes_of(paths):
    return {path.name: path.read_bytes() for path in paths}


@seeded(30)
@given(scenarios())
def test_any_scenario_survives_text_to_workbook_to_text(scenario):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        before = export(scenario, folder / "before")
        write_workbook(load(before[0], unfinished=True), folder / "plan.xlsx", results=[])
        read = load(folder / "plan.xlsx", unfinished=True)
        assert read == scenario
        assert bytes_of(export(read, folder / "after")) == bytes_of(before)


def assert_read_or_explained(read):
    try:
        scenario = read()
    except InputError as error:
        assert error.problems
        assert all(problem.message.endswith((".", "?")) for problem in error.problems)
        assert str(error).encode()
    else:
        assert len(scenario.profiles) >= len(scenario.types) > 0


@seeded(500)
@given(st.data())
def test_damaged_cells_give_no_traceback(data):
    cells = {sheet: [list(row) for row in layout.cells] for sheet, layout in LAYOUTS.items()}
    merges = {sheet: [] for sheet in cells}
    for _ in range(data.draw(st.integers(1, 4))):
        sheet, how = data.draw(st.sampled_from(INPUT_SHEETS)), data.draw(st.integers(0, 6))
        rows = cells[sheet]
        at = data.draw(st.integers(0, len(rows) - 1))
        column = data.draw(st.integers(0, len(rows[at])))
        if how < 3:
            rows[at][column : column + 1] = [data.draw(CELLS)]
        elif how == 3:
            rows[at] = []
        elif how == 4:
            rows.insert(data.draw(st.integers(0, len(rows))), list(rows[at]))
        elif how == 5:
            cells[sheet] = [row[:column] + row[column + 1 :] for row in rows]
        else:
            merges[sheet].append(Span(at + 1, column + 1, at + 3, column + 1))
    grids = {sheet: Grid(sheet.name, Grid.of("", rows).rows, merges[sheet]) for sheet, rows in cells.items()}
    assert_read_or_explained(lambda: read_scenario(find_tables(grids), "plan.xlsx"))


@seeded(100)
@given(data=st.data())
def test_a_damaged_file_gives_no_traceback(paper_workbook, data):
    with zipfile.ZipFile(paper_workbook) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = data.draw(st.sampled_from(sorted(parts)))
    found = data.draw(st.sampled_from(list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+|<[^>]*>', parts[name]))))
    junk = data.draw(st.sampled_from([b"", b"0", b"-1", b"99999999", b"A0", b"s", b"e", b"<", b"_xD800_"]))
    parts[name] = parts[name][: found.start()] + junk + parts[name][found.end() :]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    damaged = bytearray(packed.getvalue())
    for at in data.draw(st.lists(st.integers(-len(damaged), -1), max_size=1)):
        damaged[at] ^= 0xFF
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plan.xlsx").write_bytes(damaged)
        assert_read_or_explained(lambda: load(Path(folder, "plan.xlsx")))

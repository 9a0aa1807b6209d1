"""The Capacity sheets against the paper's Figures 7 and 8. ... is a cell that differs between optima."""

from pathlib import Path

import openpyxl
import pytest

import hoplite_xl
from tests.hospitals import seeded_hospital

SHIPPED = Path(__file__).parents[1] / "workbook" / "HOPLITE.xlsm"
SUB_TYPES = ["PATH", "#OF", "OT HRS", "WARD HRS", "ICU HRS", "MIX(%)", "#ALLOCATED"]
RESOURCES = ["RESOURCE", "#BEDS", "USED HRS", "AVAIL HRS", "%USED", "#TREATED"]

# fmt: off
FIGURE_7 = [
    ["CAPACITY", 113.5277], [],
    ["TYPE", "#OF", "CASEMIX(%)"],
    [1, 5.676384, 5], [2, 48.8169, 43], [3, 20.43498, 18], [4, 10.21749, 9], [5, 28.38192, 25], [],
    ["TYPE", *SUB_TYPES],
    [1, 1, 3.973468583, 4.768162299, 75.73431119, 0, 70, 3.973468583],
    [1, 2, 1.702915107, 2.128643884, 16.34798503, 10.217491, 30, 1.702915107],
    [2, 1, 48.81689973, 117.1605594, 913.3641939, 0, 100, 48.81689973],
    [3, 1, 5.108745321, 33.20684458, 99.31400903, 0, 25, 5.108745321],
    [3, 2, 8.173992513, 37.27340586, 138.5491731, 0, 40, 8.173992513],
    [3, 3, 7.152243449, 54.35705021, 93.98047892, 0, 35, 7.152243449],
    [4, 1, 10.21749064, 34.73946818, 228.7696155, 0, 100, 10.21749064],
    [5, 1, 28.38191845, 116.3658656, 763.7574254, 340.58302, 100, 28.38191845], [],
    ["TYPE", "SUB", "#OF", "WARD", "WARD HRS"],
    [1, 1, 3.973468583, "Ward 1", 75.73431119],
    [1, 2, 1.702915107, "Ward 1", 16.34798503],
    [2, 1, ..., "Ward 2", ...], [2, 1, ..., "Ward 1", ...], [2, 1, ..., "Ward 5", ...],
    [3, 1, 5.108745321, "Ward 3", 99.31400903],
    [3, 2, 8.173992513, "Ward 3", 138.5491731],
    [3, 3, 7.152243449, "Ward 3", 93.98047892],
    [4, 1, 10.21749064, "Ward 4", 228.7696155],
    [5, 1, ..., "Ward 5", ...], [5, 1, ..., "Ward 4", ...], [],
    RESOURCES,
    ["OT", 10, 400, 400, 100, 113.52767],
    ["ICU", 5, 350.800512, 840, 41.76196572, 30.084834],
    ["Ward 1", 2, ..., 336, ..., ...],
    ["Ward 2", 5, ..., 840, ..., ...],
    ["Ward 3", 10, 331.843661, 1680, 19.75259887, 20.434981],
    ["Ward 4", 14, ..., 2352, ..., ...],
    ["Ward 5", 3, ..., 504, ..., ...],
    ["ALL WARDS", 34, 2329.817192, 5712, 40.78811611, 113.52767],
]
FIGURE_8 = [
    ["CAPACITY", 134.8919], [],
    ["GROUP", "#OF", "OT HRS", "AVAIL OT HRS", "%USED", "CASEMIX(%)"],
    [1, 16.46091, 20, 20, 100, 5], [2, 71.66667, 172, 172, 100, 43], [3, 11.78589, 72, 72, 100, 18],
    [4, 10.58824, 36, 36, 100, 9], [5, 24.39024, 100, 100, 100, 25], [],
    ["GROUP", *SUB_TYPES],
    [1, 1, 11.52263374, 13.82716049, 219.6213992, 0, 70, 11.52263374],
    [1, 2, 4.938271605, 6.172839506, 47.40740741, 29.62963, 30, 4.938271605],
    [2, 1, 71.66666667, 172, 1340.883333, 0, 100, 71.66666667],
    [3, 1, 2.946472418, 19.15207072, 57.2794238, 0, 25, 2.946472418],
    [3, 2, 4.714355868, 21.49746276, 79.90833197, 0, 40, 4.714355868],
    [3, 3, 4.125061385, 31.35046652, 54.2033066, 0, 35, 4.125061385],
    [4, 1, 10.58823529, 36, 237.0705882, 0, 100, 10.58823529],
    [5, 1, 24.3902439, 100, 656.3414634, 292.68293, 100, 24.3902439], [],
    ["GROUP", "PATH", "#OF", "WARD", "WARD HRS"],
    [1, 1, 11.52263374, "Ward 1", 219.6213992],
    [1, 2, 4.938271605, "Ward 1", 47.40740741],
    [2, 1, ..., "Ward 2", ...], [2, 1, ..., "Ward 1", ...], [2, 1, ..., "Ward 5", ...],
    [3, 1, 2.946472418, "Ward 3", 57.2794238],
    [3, 2, 4.714355868, "Ward 3", 79.90835197],
    [3, 3, 4.125061385, "Ward 3", 54.2033066],
    [4, 1, 10.58823529, "Ward 4", 237.0705882],
    [5, 1, ..., "Ward 5", ...], [5, 1, ..., "Ward 4", ...], [],
    RESOURCES,
    ["OT", 10, 400, 400, 100, 134.89194],
    ["ICU", 5, 322.3125565, 840, 38.37054244, 29.328516],
    ["Ward 1", 2, ..., 336, ..., ...],
    ["Ward 2", 5, ..., 840, ..., ...],
    ["Ward 3", 10, 191.3910624, 1680, 11.39232514, 11.78589],
    ["Ward 4", 14, ..., 2352, ..., ...],
    ["Ward 5", 3, ..., 504, ..., ...],
    ["ALL WARDS", 34, 2692.715254, 5712, 47.14137349, 134.89194],
]
# fmt: on


@pytest.fixture(scope="module")
def shipped():
    return openpyxl.load_workbook(SHIPPED, data_only=True)


@pytest.mark.parametrize(("title", "figure"), [("Capacity 1", FIGURE_7), ("Capacity 2", FIGURE_8)])
def test_every_shared_cell_is_at_its_address(shipped, title, figure):
    assert shipped[title].max_row == len(figure) == 41
    for cells, row in zip(shipped[title]["A1:H41"], figure, strict=True):
        for cell, expected in zip(cells, [*row, *[None] * (8 - len(row))], strict=True):
            if expected is ...:
                assert cell.value >= 0, cell.coordinate
            elif expected is None or isinstance(expected, str):
                assert cell.value == expected, cell.coordinate
            else:
                assert cell.value == pytest.approx(expected, rel=1e-6), cell.coordinate


def test_full_is_told_from_limiting(shipped):
    flags = [shipped["Capacity 1"][f"J{row}"].value for row in (34, 35, 37)]
    assert flags == ["[!] full, limiting", None, "full, not limiting"]


def test_start_leads_with_the_headlines(shipped):
    texts = [cell.value for cell in shipped["Start"]["B"]]
    assert (
        "Theatres are the bottleneck: one more theatre would make room for 11.4 more patients a week."
        in texts
    )


def test_blocks_and_charts_grow_with_the_hospital(tmp_path):
    hospital = seeded_hospital(3, types=9, sub_types=30, wards=12)
    hoplite_xl.write_workbook(hospital, tmp_path / "larger.xlsx", results=["Capacity 1"])
    sheet = openpyxl.load_workbook(tmp_path / "larger.xlsx")["Capacity 1"]
    options = sum(len(sub.wards) or 1 for each in hospital.types for sub in each.sub_types)
    assert any(str(cell.value).startswith("Limited by: ") for cell in sheet["L"][:8])
    resources = 3 + (9 + 2) + (30 + 2) + (options + 2)
    assert sheet.cell(resources, 1).value == "RESOURCE"
    drawn = sheet._charts[1].series[0].val.numRef.numCache.pt
    counts = [cell.value for (cell,) in sheet["B4:B12"]]
    assert [float(point.v) for point in drawn] == pytest.approx(counts)


def test_emergencies_are_told_from_planned_patients(tmp_path):
    general = hoplite_xl.load(SHIPPED.parents[1] / "scenarios" / "general_hospital")
    hoplite_xl.write_workbook(general, tmp_path / "general.xlsx", results=["Capacity 1"])
    sheet = openpyxl.load_workbook(tmp_path / "general.xlsx")["Capacity 1"]
    rows = list(sheet.iter_rows(values_only=True))
    assert rows[0][:2] == ("PLANNED", pytest.approx(195.0968, abs=1e-4))
    assert "as well as 422 emergencies" in rows[0][2] and rows[2][11].startswith("Limited by: Theatres")
    assert "To circulate, use Overview" in rows[1][0]
    assert [row[:5] for row in rows[2:4]] == [
        ("TYPE", "#PLANNED", "CASEMIX(%)", "#EMERGENCY", "#ALL"),
        (1, 0, 0, 270, 270),
    ]
    sub_types, allocation = rows[13:30], rows[32:54]
    assert sum(row[7] for row in sub_types) == pytest.approx(sum(row[5] for row in allocation)) == 422
    [wards] = [row[2] for row in rows if row[0] == "ALL WARDS"]
    assert [sum(row[4] for row in block) for block in (sub_types, allocation)] == pytest.approx([wards] * 2)


def test_a_long_figure_prints_only_what_its_repeated_headings_are_right_for(tmp_path):
    hoplite_xl.write_workbook(seeded_hospital(3, 9, 120, 12), tmp_path / "long.xlsx", results=["Capacity 1"])
    sheet = openpyxl.load_workbook(tmp_path / "long.xlsx")["Capacity 1"]
    # Bold 14-point digits are about 1.3 times as wide as those that columns are measured in.
    assert sheet.column_dimensions["B"].width >= 1.3 * len(f"{sheet['B1'].value:,.4f}") + 3
    assert (sheet["B14"].value, sheet.print_title_rows) == ("PATH", "$14:$14")
    assert sheet.print_area.endswith(f"$A$1:$L${14 + 120}")
    assert any("Printing stops at row 134" in str(cell.value) for cell in sheet["L"])

"""Renders pictures of real output: `python docs/make_pictures.py`. Needs LibreOffice and Poppler."""

import re
import subprocess
import sys
import tempfile
from itertools import accumulate
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries

import hoplite_xl
from hoplite_xl.batch.run import Batch

ROOT = Path(__file__).parents[1]
SCENARIOS = ROOT / "scenarios"
_A_PAGE_A_SHEET = 'pdf:calc_pdf_Export:{"SinglePageSheets":{"type":"boolean","value":"true"}}'
_DOTS_AN_INCH, _DOTS_A_CHARACTER = 96, 7.45


def _printed_part(sheet: Any, most_height: int) -> tuple[int, int]:
    """In dots, and in whole rows. It leaves out the charts' own figures."""
    _, _, right, bottom = range_boundaries(sheet.print_area.rpartition("!")[2])
    widths = [sheet.column_dimensions[get_column_letter(at)].width for at in range(1, right + 1)]
    points = accumulate(sheet.row_dimensions[row].height or 15 for row in range(1, bottom + 1))
    ends = [round(each * _DOTS_AN_INCH / 72) for each in points]
    return round(sum(widths) * _DOTS_A_CHARACTER), max(end for end in ends if end <= most_height)


def render(book: Path, sheets: dict[str, str], most_height: int = 1_000) -> None:
    """`sheets` has each picture's name by its sheet's title."""
    profile = f"-env:UserInstallation={(book.parent / 'profile').as_uri()}"
    convert = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        _A_PAGE_A_SHEET,
        "--outdir",
        book.parent,
        book,
    ]
    subprocess.run(convert, check=True, capture_output=True)
    saved, pdf = openpyxl.load_workbook(book), str(book.with_suffix(".pdf"))
    titles = saved.sheetnames
    for title, name in sheets.items():
        page = ["-f", str(titles.index(title) + 1), "-l", str(titles.index(title) + 1)]
        size = subprocess.run(["pdfinfo", *page, pdf], check=True, capture_output=True, text=True).stdout
        width, height = (
            int(float(n) * _DOTS_AN_INCH / 72) for n in re.findall(r"([\d.]+) x ([\d.]+) pts", size)[0]
        )
        if saved[title].print_area:
            width, height = _printed_part(saved[title], most_height)
        crop = ["-W", str(width), "-H", str(min(height, most_height)), "-r", str(_DOTS_AN_INCH)]
        picture = str(ROOT / "docs" / "pictures" / name)
        subprocess.run(["pdftoppm", "-png", "-singlefile", *page, *crop, pdf, picture], check=True)


def main(folder: Path) -> None:
    small, whole = folder / "small.xlsx", folder / "district.xlsm"
    hoplite_xl.write_workbook(hoplite_xl.load(SCENARIOS / "scenario_1"), small, results=["Capacity 1"])
    render(small, {"Capacity 1": "capacity_1"})
    # A search that ran out of time on a slow computer would show another answer than the manual's.
    district = hoplite_xl.load(SCENARIOS / "district_hospital").with_options(time_limit=900)
    titles = ["Overview", "Bottlenecks", "Simulate", "Waiting Lists", "Compare", "Expansion"]
    hoplite_xl.write_workbook(district, whole, results=[*titles, "Bookable"])
    names = {title: title.lower().replace(" ", "_") for title in (*titles, "Start", "Sub Types")}
    # Each picture ends between two tables.
    heights = {"Overview": 1_000, "Bottlenecks": 1_000, "Expansion": 680, "Compare": 585}
    for title, height in (heights | {"Simulate": 665, "Waiting Lists": 855}).items():
        render(whole, {title: names.pop(title)}, height)
    render(whole, names, most_height=700)

    batch = Batch(folder, hoplite_xl.load, results=())
    batch.run([str(SCENARIOS / "scenario_1")], SCENARIOS / "variations.csv", workers=1)
    render(batch.summary_path, {"Summary": "summary"})
    sys.path.append(str(ROOT))
    from tests.records import simulated

    report = simulated.imported(folder, simulated.simulated(), name="Synthetic hospital", **simulated.PERIOD)
    hoplite_xl.write_workbook(report.scenario, folder / "import.xlsx", results=[report])
    render(folder / "import.xlsx", {"Import Report": "import_report"}, most_height=475)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))

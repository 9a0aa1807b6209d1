"""Renders pictures of real output: `python docs/make_pictures.py`. Needs LibreOffice and Poppler."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl

import hoplite_xl
from hoplite_xl.batch.run import Batch

ROOT = Path(__file__).parents[1]
SCENARIOS = ROOT / "scenarios"
_A_PAGE_A_SHEET = 'pdf:calc_pdf_Export:{"SinglePageSheets":{"type":"boolean","value":"true"}}'
_DOTS_AN_INCH = 96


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
    titles, pdf = openpyxl.load_workbook(book).sheetnames, str(book.with_suffix(".pdf"))
    for title, name in sheets.items():
        page = ["-f", str(titles.index(title) + 1), "-l", str(titles.index(title) + 1)]
        size = subprocess.run(["pdfinfo", *page, pdf], check=True, capture_output=True, text=True).stdout
        width, height = (
            int(float(n) * _DOTS_AN_INCH / 72) for n in re.findall(r"([\d.]+) x ([\d.]+) pts", size)[0]
        )
        crop = ["-W", str(width), "-H", str(min(height, most_height)), "-r", str(_DOTS_AN_INCH)]
        picture = str(ROOT / "docs" / "pictures" / name)
        subprocess.run(["pdftoppm", "-png", "-singlefile", *page, *crop, pdf, picture], check=True)


def main(folder: Path) -> None:
    small, large = folder / "small.xlsm", folder / "large.xlsx"
    hoplite_xl.write_workbook(hoplite_xl.load(SCENARIOS / "scenario_1"), small)
    titles = ("Start", "Sub Types", "Capacity 1", "Bottlenecks", "Risk")
    render(small, {title: title.lower().replace(" ", "_") for title in titles})
    hoplite_xl.write_workbook(hoplite_xl.load(SCENARIOS / "large_hospital"), large, results=["Both Views"])
    render(large, {"Both Views": "both_views"}, most_height=2_000)
    general, years = hoplite_xl.load(SCENARIOS / "general_hospital"), folder / "years.xlsx"
    closure = hoplite_xl.waiting_lists(general, changes=[(5, 10, "Joint Ward", 0)])
    growth = hoplite_xl.years_ahead(general, growth=3, stay_change=-0.5)
    hoplite_xl.write_workbook(general, years, results=[closure, growth])
    render(years, {"Waiting Lists": "waiting_lists", "Years Ahead": "years_ahead"}, most_height=1_500)
    hoplite_xl.write_workbook(general, folder / "week.xlsx", results=["Beds by Day", "Simulate"])
    render(folder / "week.xlsx", {"Beds by Day": "beds_by_day", "Simulate": "simulate"}, most_height=1_240)
    batch = Batch(folder, hoplite_xl.load, results=())
    batch.run([str(SCENARIOS / "scenario_1")], SCENARIOS / "variations.csv", workers=1)
    render(batch.summary_path, {"Summary": "summary"})
    sys.path.append(str(ROOT))
    from tests.records import simulated

    report = simulated.imported(folder, simulated.simulated(), name="Synthetic hospital", **simulated.PERIOD)
    hoplite_xl.write_workbook(report.scenario, folder / "import.xlsx", results=[report])
    render(folder / "import.xlsx", {"Import Report": "import_report"}, most_height=570)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))

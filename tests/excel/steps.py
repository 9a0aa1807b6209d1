"""What several of these tests do or look at."""

from pathlib import Path

import pytest

import hoplite_xl
from hoplite_xl.catalogue.questions import QUESTIONS
from hoplite_xl.sheets.results.choice import status_cell
from tests.stand_ins.contents import entries, inputs
from tests.stand_ins.excel import YES, Excel

SCENARIOS = Path(__file__).parents[2] / "scenarios"
PAPER = SCENARIOS / "scenario_1"
# The paper's Figures 7 and 8. Theatres limit the first, so an eleventh adds a tenth.
CAPACITY_1, CAPACITY_2, WITH_11_THEATRES = 113.5277, 134.8919, 124.8804
THEATRES = "Hospital!B7"


def about(expected):
    """To the four places that the reference values have."""
    return pytest.approx(expected, abs=6e-5)


def status(excel: Excel, key: str = "capacity-1") -> str:
    return excel[f"{QUESTIONS[key].sheet}!{status_cell(QUESTIONS[key]).address()}"]


def text_of(excel: Excel, title: str) -> str:
    return "\n".join(each for each in entries(excel.sheet(title)).values() if isinstance(each, str))


def typed(excel: Excel) -> dict:
    """The inputs without the running totals, which reach as far as the longest table has."""
    return {place: entry for place, entry in inputs(excel).items() if "SUMIF" not in str(entry)}


def column(excel: Excel, place: str) -> list:
    return [value for (value,) in excel[place]]


def under(excel: Excel, title: str, heading: str, rows: int) -> list:
    """The first values of a column of an input table, wherever it is."""
    at = excel[f"{title}!A4:AZ4"][0].index(heading)
    return [row[at] for row in excel[f"{title}!A5:AZ{4 + rows}"]]


def setting(excel: Excel, title: str, label: str) -> str:
    """The place of a setting's value."""
    return f"{title}!B{column(excel, f'{title}!A1:A99').index(label) + 1}"


def problem(dialogs) -> str:
    """The text of the one problem, which must be the last thing shown."""
    assert [each.kind for each in dialogs].count("problem") == 1 and dialogs[-1].kind == "problem", dialogs
    return dialogs[-1].text


def succeeds(excel: Excel, button: str, *answers: object) -> str:
    """Press a button that must report no problem. Returns all that it said."""
    dialogs = excel.press(button, *answers)
    assert all(each.kind != "problem" for each in dialogs), dialogs
    return "\n".join(each.text for each in dialogs)


def open_in(excel: Excel, scenario: hoplite_xl.Scenario, folder: Path) -> None:
    succeeds(excel, "open", hoplite_xl.export(scenario, folder)[0], YES)


def saved_from(excel: Excel, folder: Path) -> hoplite_xl.Scenario:
    succeeds(excel, "save", folder / "saved.project")
    return hoplite_xl.load(folder / "saved.project", unfinished=True)

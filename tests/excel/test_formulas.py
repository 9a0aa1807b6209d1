"""Every formula through its VBA wrapper, the add-in's entry and xlwings' own decorators."""

import re

import pytest

from hoplite_xl.catalogue.formulas import FORMULAS
from hoplite_xl.planning import capacity
from tests.excel.steps import CAPACITY_1, CAPACITY_2, THEATRES, WITH_11_THEATRES, about, setting
from tests.stand_ins.excel import LEFT_OUT, NOT_AVAILABLE, NUM, REF, SHIPPED, VALUE, Excel, modules_of

# From the paper, or from a separate implementation of its models.
VALUES = [
    ("CAPACITY", (), CAPACITY_1),
    ("CAPACITY", ("theatre",), CAPACITY_2),
    ("CAPACITY", (2,), CAPACITY_2),
    ("CAPACITY", (LEFT_OUT, "specialty 2"), 0.43 * CAPACITY_1),
    ("CAPACITY", ("patients", LEFT_OUT, 4), 454.1107),
    ("CAPACITY", (LEFT_OUT, LEFT_OUT, LEFT_OUT, 20), 189.6933),
    ("PATIENTS", ("Specialty 5",), 0.25 * CAPACITY_1),
    ("PATIENTS", ("Specialty 3", "Specialty 3-2"), 0.18 * 0.4 * CAPACITY_1),
    ("PLANNED", ("Specialty 5",), 0.25 * CAPACITY_1),
    ("EMERGENCIES", (), 0),
    ("BOUND", ("Specialty 1",), 20.7126),
    ("BOUND", ("Specialty 4",), 105.0469),
    ("UTILISATION", ("Theatres",), 100),
    ("UTILISATION", ("ICU",), 100 * CAPACITY_1 * (0.05 * 0.3 * 6 + 0.25 * 12) / (5 * 168)),
    ("REVENUE", (), pytest.approx(382_372.56, abs=0.006)),
    ("REVENUE", ("Specialty 2",), pytest.approx(600 * 0.43 * CAPACITY_1, abs=0.02)),
    ("FEASIBLE", (), False),
    ("FEASIBLE", ("type",), False),
    ("SESSIONS", (), 3.0375 + 33 + 99.27125 + 29.75 + 54.325),
    ("SESSIONS", ("Specialty 3", "sub-type"), 103.9),
    ("BEST_FIT", (), 10 + 55 + 65 + 35 + 53 - 84.6463),
    ("BEST_FIT", (LEFT_OUT, LEFT_OUT, "type", "linear"), 10 + 55 + 65 + 35 + 53 - 84.5854),
    ("GAIN", ("Theatres",), 11.3528),
    ("GAIN", ("Ward 2",), 0),
    ("LIMIT", (), "Theatres"),
    ("REFUSED", ("ICU",), pytest.approx(4.18, abs=0.006)),
    ("BEDS_NEEDED", ("ICU", 1), 7),
    ("BEDS_NEEDED", ("ICU", "5%"), 5),
    ("SUSTAINABLE_LIST", (), 0),
    ("LIST_RATE", (26,), 0),
    ("SOONEST_WEEK", (), "no list"),
    ("LONG_WAITERS", (52, 26), 0),
    ("YEARS_AHEAD", (2, "Theatres", "high"), 1.01**2 * (3.0625 + 33 + 103.9 + 29.75 + 54.325)),
]


@pytest.fixture(scope="module")
def unchanged():
    return Excel()


@pytest.mark.parametrize(("name", "arguments", "expected"), VALUES)
def test_a_formula_gives_the_reference_value_and_is_volatile(unchanged, name, arguments, expected):
    unchanged.volatile_calls = 0
    found = unchanged.formula(f"HOPLITE_{name}", *arguments)
    assert found == (about(expected) if type(expected) in (int, float) else expected)
    assert isinstance(found, bool) == isinstance(expected, bool)
    assert unchanged.volatile_calls == 1


def test_no_formula_is_without_a_reference_value():
    # Those of the week have theirs in tests/analyses/the_week/test_routes.py.
    the_week = {name for name, each in FORMULAS.items() if each.value.__module__.endswith("the_week")}
    # These need inputs that the paper lacks, and have theirs in buttons/test_options.py.
    others = {"HOPLITE_TABLE", "HOPLITE_WITHIN", "HOPLITE_NURSES", "HOPLITE_CHEAPEST_PACKAGE"}
    assert {f"HOPLITE_{name}" for name, *_ in VALUES} | others | the_week == set(FORMULAS)


def test_a_table_is_an_array_with_its_headings(unchanged):
    header, *rows = unchanged.formula("HOPLITE_TABLE", "Bounds")
    assert [row[0] for row in rows] == [f"Specialty {number}" for number in range(1, 6)]
    assert [row[1] for row in rows] == about([20.7126, 89.7916, 65.4772, 105.0469, 70])
    assert all(isinstance(each, str) and each for each in header)
    placed = unchanged.formula("HOPLITE_TABLE", "Capacity 2", "allocation")[1:]
    assert sum(row[-1] for row in placed) == about(CAPACITY_2)


def test_a_formula_follows_edits_and_goes_back(excel):
    for theatres, expected in ((11, WITH_11_THEATRES), (10, CAPACITY_1), (20, 189.6933)):
        excel[THEATRES] = theatres
        assert excel.formula("HOPLITE_CAPACITY") == about(expected)
    assert excel.formula("HOPLITE_GAIN", excel.range("Wards!A9")) == about(18.9693)
    excel["Hospital!B16"] = "85%"
    assert excel.formula("HOPLITE_CAPACITY") == about(161.2393)


def test_an_edit_that_python_finds_equal_is_still_an_edit(excel):
    assert excel.formula("HOPLITE_CAPACITY") == about(CAPACITY_1)
    excel["Hospital!B11"] = True
    assert excel.formula("HOPLITE_CAPACITY") == VALUE
    excel["Hospital!B11"] = 1
    excel.do('Sheets("Patient Types").Range("B5").NumberFormat = "0%"')
    assert excel.formula("HOPLITE_CAPACITY") == VALUE


@pytest.mark.parametrize(
    ("name", "arguments", "reason"),
    [
        ("PATIENTS", ("Speciality 1",), 'Did you mean "Specialty 1"?'),
        ("PATIENTS", ("Wards!A20",), "is blank"),
        ("PATIENTS", ("Patient Types!A5:A9",), "Give it one value"),
        ("PATIENTS", (NOT_AVAILABLE,), "#N/A"),
        ("CAPACITY", ("beds",), "patients, theatre"),
        ("CAPACITY", (1, LEFT_OUT, -1), "weeks"),
        ("REFUSED", ("Theatres",), "has no beds"),
        ("BEDS_NEEDED", ("ICU", 0.05), "could mean 0.05% or 5%"),
        ("TABLE", ("Capacity 3",), "there is no result"),
        ("TABLE", ("Risk", "nothing"), "nothing"),
    ],
)
def test_a_bad_argument_is_a_real_error_with_a_reason(unchanged, name, arguments, reason):
    given = [unchanged.range(each) if "!" in str(each) else each for each in arguments]
    cell = unchanged.enter(f"HOPLITE_{name}", *given)
    assert cell.result == VALUE
    assert reason in unchanged.why(cell)


def test_each_cell_keeps_its_own_reason_and_kind_of_error(excel):
    excel.do('Sheets("Sub Types").Range("G5:G12").ClearContents')
    missing = excel.enter("HOPLITE_REVENUE", at="Formulas!F1")
    excel["Patient Types!F5"] = 1000
    for _ in range(2):
        impossible = excel.enter("HOPLITE_CAPACITY", at="Formulas!F2")
    assert (missing.result, impossible.result) == (NOT_AVAILABLE, NUM)
    assert "No revenue" in excel.why(missing) and "Specialty 1" in excel.why(impossible)
    excel["Formulas!F1"] = "=1/0"
    assert "does not come from a HOPLITE formula" in excel.why(excel.range("Formulas!F1"))


def test_why_without_a_cell_gives_the_inputs_problems(excel):
    assert excel.why(excel.enter("HOPLITE_CAPACITY")) == ""
    assert "no problem" in excel.formula("HOPLITE_WHY")
    excel[THEATRES] = "ten"
    assert "Hospital!B7" in excel.formula("HOPLITE_WHY")


def test_a_formula_on_an_input_sheet_says_that_it_would_be_circular(excel):
    excel.do('Sheets("Wards").Name = "Beds"')
    cell = excel.enter("HOPLITE_UTILISATION", "Ward 1", at="Beds!J5")
    assert cell.result == REF and "sheet of your own" in excel.why(cell)


def test_a_left_out_argument_follows_the_options(excel):
    excel[setting(excel, "Options", "Case mix is a share of")] = "theatre"
    excel[setting(excel, "Options", "First ward option only")] = "yes"
    assert (excel.formula("HOPLITE_CAPACITY"), excel.formula("HOPLITE_CAPACITY", 1)) == about(
        (102.4599, 74.9164)
    )


def test_a_mac_says_to_use_the_buttons():
    excel = Excel(mac=True)
    cell = excel.enter("HOPLITE_CAPACITY")
    assert cell.result == NOT_AVAILABLE and "use the buttons" in excel.why(cell)


def test_different_formulas_share_one_solve(excel, monkeypatch):
    solves, make = [], capacity.capacity_model
    monkeypatch.setattr(capacity, "capacity_model", lambda scenario: solves.append(1) or make(scenario))
    excel["Hospital!B6"] = "Inputs that no formula has seen"
    asked = [("CAPACITY",), ("PATIENTS", "Specialty 1"), ("REVENUE",), ("LIMIT",), ("TABLE", "Capacity 1")]
    assert all(excel.formula(f"HOPLITE_{name}", *given) not in (VALUE, NUM) for name, *given in asked)
    assert len(solves) == 1


def test_opening_describes_every_formula_and_argument_within_excels_limits(excel):
    excel.run("Auto_Open")
    wrappers = dict(re.findall(r"Public Function (\w+)\((.*)\)", modules_of(SHIPPED)["HopliteFormulas"]))
    assert excel.descriptions.keys() == wrappers.keys() == {*FORMULAS, "HOPLITE_WHY"}
    for name, (description, helps) in excel.descriptions.items():
        assert len(helps) == wrappers[name].count(" As Variant")
        assert all(0 < len(text) <= 255 for text in (description, *helps))

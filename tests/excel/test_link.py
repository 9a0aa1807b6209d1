"""From the VBA to Python, on a computer where something is missing.

Release 1's workbook has each of these faults, which shows that the stand-in can reveal them.
"""

import shutil

import pytest

import hoplite_xl
from tests.excel.steps import CAPACITY_1, THEATRES, WITH_11_THEATRES, about, problem, succeeds
from tests.excel.test_other_excels import ends_other_excels
from tests.stand_ins.excel import NOT_AVAILABLE, RELEASE_1, SHIPPED, Excel, modules_of

THREE = [("HOPLITE_CAPACITY",), ("HOPLITE_LIMIT",), ("HOPLITE_BOUND", "Specialty 1")]


def kinds(dialogs):
    return [each.kind for each in dialogs]


@pytest.fixture(scope="module")
def plain_workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("other") / "Budget.xlsx"
    hoplite_xl.write_workbook(None, path)
    return path


def on_sharepoint(excel, path):
    """Another workbook, in front."""
    other = Excel(path, beside=excel)
    other.book.path = "https://hospital.example/sites/finance"
    return other


def test_a_mac_press_says_nothing_of_set_up():
    assert "not set up" in Excel(RELEASE_1, mac=True).press("capacity-1")[0].text
    assert Excel(mac=True).press("capacity-1") == []
    assert not [name for name, source in modules_of(SHIPPED).items() if "#If Not" in source]


@pytest.mark.parametrize("missing", ["has_add_in", "has_python", "has_package", "has_shell"])
def test_a_button_gets_one_sentence_and_no_error_of_vbas(excel, missing):
    setattr(excel.computer, missing, False)
    dialogs = excel.press("capacity-1")
    assert len(dialogs) == 1
    assert ("IT" if missing == "has_shell" else "run 'hoplite setup'") in problem(dialogs)


@pytest.mark.parametrize(
    "missing", ["has_add_in", "has_python", "has_package", "has_shell", "has_dll", "has_xlwings"]
)
def test_a_formula_gets_its_error_and_reason_with_no_wait(excel, missing):
    setattr(excel.computer, missing, False)
    cells = excel.fill(*THREE)
    assert [cell.result for cell in cells] == [NOT_AVAILABLE] * 3
    assert all("'hoplite doctor'" in excel.why(cell) for cell in cells)
    assert (excel.dialogs, excel.computer.waits) == ([], 0) and len(excel.computer.commands) <= 2
    setattr(excel.computer, missing, True)
    excel[THEATRES] = 11
    assert cells[0].result == NOT_AVAILABLE
    succeeds(excel, "fix-mix")
    assert cells[0].result == about(WITH_11_THEATRES)


def test_release_1_shows_vbas_own_errors_and_waits_for_each_formula():
    old = Excel(RELEASE_1)
    old.computer.has_shell = False
    assert kinds(old.press("capacity-1")) == ["VBA error"]
    old.computer.has_shell, old.computer.shows_servers = True, False
    old.fill(*THREE)
    assert old.computer.waits >= 3


def test_a_server_that_never_answers_costs_one_wait_until_a_button_is_pressed(excel, tmp_path):
    excel.computer.shows_servers = False
    cells = excel.fill(*THREE)
    excel[THEATRES] = 11
    assert [cell.result for cell in cells] == [NOT_AVAILABLE] * 3
    assert "Microsoft Store" in excel.why(cells[0])
    second = Excel(tmp_path.joinpath(shutil.copy(SHIPPED, tmp_path / "Second.xlsm")), beside=excel)
    assert second.formula("HOPLITE_CAPACITY") == NOT_AVAILABLE
    assert excel.computer.waits == 1
    excel.computer.shows_servers = True
    succeeds(excel, "capacity-1")
    assert cells[0].result == about(WITH_11_THEATRES)


def test_a_server_that_was_ended_is_started_again(excel):
    (cell,) = excel.fill(("HOPLITE_CAPACITY",))
    excel.computer.servers.clear()
    excel[THEATRES] = 11
    assert cell.result == about(WITH_11_THEATRES)


def test_an_edit_in_another_workbook_calls_no_python(excel, plain_workbook):
    for book, waits in ((Excel(RELEASE_1), 1), (excel, 0)):
        (cell,) = book.fill(("HOPLITE_CAPACITY",))
        book.computer.functions_called.clear()
        on_sharepoint(book, plain_workbook)["Start!A30"] = 1
        assert min(1, book.computer.waits) == waits
    assert cell.result == about(CAPACITY_1)
    assert (len(excel.computer.servers), excel.computer.functions_called) == (1, [])


def test_python_is_never_started_with_another_workbooks_settings(excel, plain_workbook):
    on_sharepoint(excel, plain_workbook)
    (cell,) = excel.fill(("HOPLITE_CAPACITY",))
    assert cell.result == NOT_AVAILABLE and "in front" in excel.why(cell)
    assert (excel.computer.waits, excel.computer.servers) == (0, set())
    excel.activate()
    assert cell.result == about(CAPACITY_1)


def test_a_button_works_on_its_own_workbook_whichever_is_in_front(excel, plain_workbook):
    excel[THEATRES] = 11
    on_sharepoint(excel, plain_workbook)
    succeeds(excel, "capacity-1")
    assert excel["Capacity 1!B1"] == about(WITH_11_THEATRES)


def test_a_button_spares_other_excels_even_if_hoplite_is_missing(excel):
    excel.computer.has_package = False
    excel.press("capacity-1")
    code = excel.computer.commands[-1].split(' -c "')[1].split('"  --wb')[0].replace('\\"', '"')
    assert "press('capacity-1')" in code
    assert not ends_other_excels(f"sys.modules['hoplite_xl'] = None; {code}")

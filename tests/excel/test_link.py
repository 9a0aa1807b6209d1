"""From the VBA to Python, on a computer where something is missing.

An earlier release's workbook has each of these faults, which shows that the stand-in can reveal them.
"""

import shutil

import pytest

import hoplite_xl
from tests.excel.steps import CAPACITY_1, THEATRES, WITH_11_THEATRES, about, problem, succeeds
from tests.excel.test_other_excels import ends_other_excels
from tests.stand_ins.add_in import Hung
from tests.stand_ins.excel import NOT_AVAILABLE, RELEASE_1, RELEASE_2, RELEASE_3, SHIPPED, Excel, modules_of

THREE = [("HOPLITE_CAPACITY",), ("HOPLITE_LIMIT",), ("HOPLITE_BOUND", "Specialty 1")]
OF_THE_DLL = ["has_dll", "may_load_dll", "has_matching_add_in"]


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
    "missing", ["has_add_in", "has_python", "has_package", "has_shell", "has_xlwings", *OF_THE_DLL]
)
def test_a_formula_gets_its_error_and_reason_with_no_wait(excel, missing):
    setattr(excel.computer, missing, False)
    cells = excel.fill(*THREE)
    assert [cell.result for cell in cells] == [NOT_AVAILABLE] * 3
    assert all("'hoplite doctor'" in excel.why(cell) for cell in cells)
    assert ("DLL" in excel.why(cells[0])) == (missing in OF_THE_DLL)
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


def test_a_server_that_never_answers_costs_one_wait_until_the_self_test(excel, tmp_path):
    excel.computer.shows_servers = False
    cells = excel.fill(*THREE)
    excel[THEATRES] = 11
    assert [cell.result for cell in cells] == [NOT_AVAILABLE] * 3
    assert "Microsoft Store" in excel.why(cells[0])
    second = Excel(tmp_path.joinpath(shutil.copy(SHIPPED, tmp_path / "Second.xlsm")), beside=excel)
    assert second.formula("HOPLITE_CAPACITY") == NOT_AVAILABLE
    assert excel.press("capacity-1") == [] and excel["Capacity 1!B1"] == about(WITH_11_THEATRES)
    assert excel.computer.waits == 1 and "Self-test tries again" in excel.why(cells[0])
    excel.computer.shows_servers = True
    succeeds(excel, "self-test")
    assert cells[0].result == about(WITH_11_THEATRES)


def test_release_2_waits_again_after_a_press_and_stops_at_a_blocked_dll():
    old = Excel(RELEASE_2)
    old.computer.shows_servers = False
    old.fill(THREE[0])
    old.formula("HOPLITE_LIMIT")
    old.press("fix-mix")
    assert old.computer.waits == 2
    old = Excel(RELEASE_2)
    old.computer.may_load_dll = False
    old.fill(THREE[0])
    assert kinds(old.dialogs) == ["VBA error"]


@pytest.mark.parametrize("policy", [1, 2])
def test_a_forbidden_command_prompt_never_hangs_excel(excel, policy):
    old = Excel(RELEASE_2)
    for computer in (old.computer, excel.computer):
        computer.disable_cmd, computer.runs_scripts_on_2 = policy, False
    with pytest.raises(Hung):
        old.press("capacity-1")
    assert "drop it on Run HOPLITE" in problem(excel.press("capacity-1"))
    (cell,) = excel.fill(THREE[0])
    assert cell.result == NOT_AVAILABLE and "command prompt" in excel.why(cell)
    assert bool(excel.computer.commands) == (policy == 2)
    excel.computer.disable_cmd = 0
    succeeds(excel, "fix-mix")
    assert cell.result == about(CAPACITY_1)


def test_a_policy_that_allows_scripts_allows_buttons_and_formulas_after_one_trial(excel):
    old = Excel(RELEASE_3)
    old.computer.disable_cmd = excel.computer.disable_cmd = 2
    assert "command prompt" in problem(old.press("capacity-1"))
    excel[THEATRES] = 11
    assert excel.press("capacity-1") == []
    assert (excel["Capacity 1!B1"], excel.formula("HOPLITE_CAPACITY")) == about((WITH_11_THEATRES,) * 2)
    assert sum("timeout=" in each for each in excel.computer.commands) == 1


def test_a_colleagues_workbook_starts_nothing_where_hoplite_is_not_set_up(excel):
    excel.computer.has_add_in = False
    assert excel.formula("HOPLITE_CAPACITY") == NOT_AVAILABLE and excel.computer.commands == []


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

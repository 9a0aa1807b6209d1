"""A long run shows how far it has come, and can be stopped with nothing half written."""

import itertools

import pytest

from hoplite_xl import progress
from hoplite_xl.excel import long_runs
from hoplite_xl.planning import capacity
from tests.excel.steps import THEATRES, WITH_11_THEATRES, about, status, succeeds
from tests.stand_ins.contents import entries
from tests.stand_ins.excel import NO, RELEASE_1, SHIPPED, YES, Excel


@pytest.fixture
def meanwhile(monkeypatch):
    """Makes a capacity take four steps of 0.6 seconds. What is put in this list is called after each."""
    make, clock, watchers = capacity.capacity_model, [0.0], []

    def slowly(*arguments, **named):
        for step in range(1, 5):
            clock[0] += 0.6
            progress.report(step / 4)
            for watcher in watchers:
                watcher(step)
        return make(*arguments, **named)

    monkeypatch.setattr(capacity, "capacity_model", slowly)
    monkeypatch.setattr(long_runs, "monotonic", lambda: clock[0])
    monkeypatch.setattr(long_runs, "escape_is_pressed", lambda excel: False)
    return watchers


def everything(excel):
    return {title: entries(excel.sheet(title)) for title in excel.titles}


def hold_escape(monkeypatch):
    monkeypatch.setattr(long_runs, "escape_is_pressed", lambda excel: True)


@pytest.mark.parametrize("path", [SHIPPED, RELEASE_1])
def test_the_status_bar_shows_progress_once_a_second_and_is_given_back(meanwhile, path):
    excel, seen = Excel(path), []
    meanwhile.append(lambda step: seen.append((excel.application.status_bar, excel.application.cancel_key)))
    excel[THEATRES] = 11
    assert excel.press("capacity-1") == []
    half, whole = (f"HOPLITE is working: {done}% done. Hold Esc to stop." for done in (50, 100))
    assert [text for text, _ in itertools.groupby(text for text, _ in seen)][:3] == [False, half, whole]
    assert seen[1][1] == 0, "Esc would break into the macro"
    assert excel.application.status_bar is False and excel["Capacity 1!B1"] == about(WITH_11_THEATRES)


@pytest.mark.parametrize("button", ["capacity-1", "refresh"])
def test_escape_stops_a_run_and_nothing_is_written(excel, meanwhile, monkeypatch, button):
    excel[THEATRES] = 11
    before = everything(excel)
    hold_escape(monkeypatch)
    assert succeeds(excel, button) == "Stopped. Nothing was changed."
    assert everything(excel) == before and "OLD" in status(excel)


def test_stopping_after_open_leaves_whole_inputs_and_marked_results(
    excel, meanwhile, monkeypatch, paper_project
):
    excel[THEATRES] = 11
    succeeds(excel, "capacity-1")
    hold_escape(monkeypatch)
    assert "Press Refresh All" in succeeds(excel, "open", paper_project, YES)
    assert excel[THEATRES] == 10 and "OLD" in status(excel)


@pytest.mark.parametrize("answer", [YES, NO])
def test_on_a_mac_another_press_offers_to_stop(meanwhile, answer):
    excel = Excel(mac=True)
    excel[THEATRES] = 11

    def press_again(step):
        if step == 2 and not excel.dialogs:
            excel.press("bounds", answer)

    meanwhile.append(press_again)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(excel, "_settings", tuple)
        said = [each.text for each in excel.press("capacity-1")]
    assert said == [
        "HOPLITE is still working. Stop it?",
        *["Stopped. Nothing was changed."] * (answer == YES),
    ]
    assert "Bounds" not in excel.titles and ("OLD" in status(excel)) == (answer == YES)
    assert excel.application.status_bar is False

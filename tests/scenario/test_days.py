"""Lists of days, as typed in Pinned days and Barred days."""

import pytest

import hoplite_xl
from hoplite_xl import InputError, PatientType, Scenario, SubType, Ward
from hoplite_xl.scenario.days import days_in


def hospital(**limits):
    hips = PatientType("Hips", [SubType("Hip", 2, 0, 70, ["Joints"])], **limits)
    return Scenario("Synthetic", 1, 0, [Ward("Joints", 9)], [hips])


@pytest.mark.parametrize(
    ("text", "days"),
    [
        (None, []),
        ("Mon, Wed", [0, 2]),
        ("tues and THURS.", [1, 3]),
        ("Fridays", [4]),
        ("Monday to Wednesday; Fri", [0, 1, 2, 4]),
        ("Sat - Mon", [0, 5, 6]),
        ("All", [0, 1, 2, 3, 4, 5, 6]),
    ],
)
def test_days_are_read_as_people_write_them(text, days):
    assert sorted(days_in(text)) == days


@pytest.mark.parametrize("text", ["T", "Mon-", "1, 2", "Mondya", "not Monday"])
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="is not a list of days"):
        hospital(barred_days=text)


@pytest.mark.parametrize("name", ["text", "book.xlsx"])
def test_the_limits_on_levelling_are_stored(tmp_path, name):
    limited = hospital(pinned_days="Mon, Wed", barred_days="Fri", max_theatres_a_day=1)
    limited = limited.with_options(max_session_moves=3, simulated_weeks=10)
    if name == "text":
        hoplite_xl.export(limited, tmp_path / name)
    else:
        hoplite_xl.write_workbook(limited, tmp_path / name, results=[])
    assert hoplite_xl.load(tmp_path / name) == limited

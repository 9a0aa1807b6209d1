"""Time as people write it, and the rows that a mapping picks."""

import random
from datetime import date, datetime, timedelta

import pytest

from hoplite_xl.scenario import InputError
from tests.records.extracts import hours, import_lines, noted, rejected

CLOCKS = {"start": "a", "start_clock": "b", "end": "c", "end_clock": "d"}
THEATRE = {"theatre_start": "a", "theatre_end": "b"}
FORMS = {
    "colon": lambda at: f"{at:%H:%M}",
    "padded": lambda at: f"{at:%H%M}",
    "number": lambda at: at.hour * 100 + at.minute,
    "seconds": lambda at: f"{at:%H%M%S}",
    "point": lambda at: f"{at:%H.%M}",
    "French": lambda at: f"{at.hour}h{at:%M}",
    "12 hours": lambda at: f"{at:%I:%M %p}",
    "fraction": lambda at: (at.hour * 60 + at.minute) / 1440,
    "Access": lambda at: f"1899-12-30 {at:%H:%M:%S}",
}


def spans(most_minutes):
    chance = random.Random(2)
    starts = [datetime(2025, 3, 1) + timedelta(minutes=chance.randrange(40_000)) for _ in range(60)]
    pairs = [(start, start + timedelta(minutes=chance.randint(1, most_minutes))) for start in starts]
    return pairs, sum((end - start).total_seconds() for start, end in pairs) / 3600 / len(pairs)


@pytest.mark.parametrize("form", FORMS)
def test_date_and_time_in_two_columns(tmp_path, form):
    (pairs, mean), clock = spans(9000), FORMS[form]
    lines = [f"A,{a:%d/%m/%Y},{clock(a)},{b:%d/%m/%Y},{clock(b)}" for a, b in pairs]
    assert hours(import_lines(tmp_path, ["type,a,b,c,d", *lines], **CLOCKS)) == (0, 0, mean)


@pytest.mark.parametrize("day", [None, "day"])
@pytest.mark.parametrize("form", ["colon", "padded", "number", "12 hours", "Access"])
def test_operations_may_pass_midnight(tmp_path, form, day):
    (pairs, mean), clock = spans(600), FORMS[form]
    lines = [f"A,{a:%Y-%m-%d},{clock(a)},{clock(b)}" for a, b in pairs]
    imported = import_lines(tmp_path, ["type,day,a,b", *lines], **THEATRE, theatre_date=day)
    assert hours(imported) == (mean, 0, 0)
    assert noted(imported, f"past midnight: {sum(a.day != b.day for a, b in pairs)} operations")


def test_numbers_that_may_be_minutes_or_times_of_day_are_not_guessed(tmp_path):
    lines = ["type,a,b", "A,845,915"]
    with pytest.raises(InputError, match="hhmm"):
        import_lines(tmp_path, lines, **THEATRE)
    assert hours(import_lines(tmp_path, lines, **THEATRE, times_in="hhmm")) == (0.5, 0, 0)
    assert hours(import_lines(tmp_path, lines, **THEATRE, times_in="minutes")) == (70 / 60, 0, 0)


def test_an_hour_alone_a_blank_and_a_time_that_cannot_be(tmp_path):
    lines = [
        "type,a,b,c,d",
        "A,2025-03-01,7,2025-03-02,17:00",
        "A,2025-03-01,8,2025-03-03,",
        "A,2025-03-01,8,2025-03-03,0975",
    ]
    imported = import_lines(tmp_path, lines, **CLOCKS)
    assert (hours(imported), rejected(imported)) == ((0, 0, 37), {'"d" cannot be read as a time of day': [4]})


def test_excels_day_numbers_are_dates(tmp_path):
    lines = ["type,a,b,c,d", "A,45717,0700,45718,1700", "A,45716,0700,45719,1700"]
    imported = import_lines(tmp_path, lines, **CLOCKS, times_in="days", first_day=date(2025, 3, 1))
    assert (imported.episodes, hours(imported)) == (1, (0, 0, 34))


def test_a_time_without_a_colon_after_its_date(tmp_path):
    lines = ["type,a,b", "A,1 March 2025 0845,2 March 2025"]
    assert hours(import_lines(tmp_path, lines, start="a", end="b")) == (0, 0, 15.25)


@pytest.mark.parametrize("unit", ["minutes", "hours", "days"])
@pytest.mark.parametrize(
    "text", ["30:30", "30:30:00", "1 days 06:30:00", "1d 6h 30m", "PT30H30M", "30.5 hours"]
)
def test_a_length_with_its_own_unit_whatever_the_heading_says(tmp_path, text, unit):
    assert hours(import_lines(tmp_path, ["type,a", f"A,{text}"], stay="a", stay_in=unit)) == (0, 0, 30.5)


@pytest.mark.parametrize(
    ("filters", "kept"),
    [
        ({"keep": ["class = INPATIENT", "Class=day*"]}, [1, 2, 4]),
        ({"keep": ["class=inpatient", "age>=18"]}, [1]),
        ({"keep": ["age>17", "age<60"]}, [1, 8]),
        ({"leave_out": ["class=outpatient", "class="]}, [1, 2, 4]),
        ({"leave_out": ["stay>2", "id=01"]}, [2]),
    ],
)
def test_filters(tmp_path, filters, kept):
    lines = ["id,type,class,age,stay", "1,A,inpatient,18,1", "2,A,Inpatient,9,2", "3,A,day case,90+,4"]
    lines += ["4,A,outpatient,40,8", "5,A,NULL,,16"]
    imported = import_lines(tmp_path, lines, episode="id", stay="stay", stay_in="hours", **filters)
    assert (imported.episodes, hours(imported)) == (len(kept), (0, 0, sum(kept) / len(kept)))
    assert imported.to_dict()["rows_faulty"] == 0


def test_a_filter_that_meets_nothing_is_pointed_out_without_its_value(tmp_path):
    imported = import_lines(
        tmp_path, ["type,name,a", "A,x,1"], stay="a", stay_in="days", leave_out=["name=SECRET"]
    )
    assert noted(imported, "No row meets condition 1 of leave_out")
    assert "SECRET" not in str(imported.to_dict())

"""The ways in which dates and numbers are written give the same answer, or a message that names the cause."""

import random
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hoplite_xl.reading.dates import day_readings
from hoplite_xl.records import DateOrderError, import_records
from hoplite_xl.scenario import InputError
from tests.records.extracts import (
    EPISODE_HEADER,
    EPISODES,
    episode,
    hours,
    import_episodes,
    rejected,
    write,
)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d.%m.%y %H:%M",
        "%d-%b-%y %H:%M",
        "%d%b%Y:%H:%M:%S",
        '"%A, %B %d, %Y %I:%M%p"',
        "%Y%m%d%H%M",
    ],
)
def test_date_spellings(tmp_path, form):
    start, end = datetime(2025, 1, 31, 0, 30), datetime(2025, 2, 2, 12, 45)
    row = episode(start=start.strftime(form), end=end.strftime(form))
    imported = import_episodes(tmp_path, row, date_order="day-first" if "%m.%y" in form else None)
    assert hours(imported) == (2, 0, 58.25)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.dates(datetime(1970, 1, 1).date(), datetime(2060, 1, 1).date()), st.sampled_from("/-."))
def test_any_day_is_read_back(day, mark):
    assert day_readings(f"{day.day}{mark}{day.month}{mark}{day.year}")["day-first"] == day.toordinal()
    assert day_readings(day.strftime(f"%m{mark}%d{mark}%y"))["month-first"] == day.toordinal()
    assert list(day_readings(day.strftime(f"%d{mark}%B{mark}%Y")).values()) == [day.toordinal()]


def test_time_zones_count_across_a_clock_change(tmp_path):
    row = episode(start="2025-03-29T12:00+01:00", end="2025-03-30T12:00+02:00")
    assert hours(import_episodes(tmp_path, row)) == (2, 0, 21)


def test_ambiguous_dates_are_never_guessed(tmp_path):
    row = episode(start="01/02/2025", end="01/03/2025")
    with pytest.raises(DateOrderError, match="row 2: .*day-first or month-first.*date_order"):
        import_episodes(tmp_path, row)
    assert hours(import_episodes(tmp_path, row, date_order="day-first")) == (2, 0, 28 * 24 - 2)
    assert hours(import_episodes(tmp_path, row, date_order="month-first")) == (2, 0, 22)


@pytest.mark.parametrize("mark", "/.-")
def test_a_short_year_may_come_first(tmp_path, mark):
    row = episode(start=mark.join(["25", "03", "14"]), end=mark.join(["25", "03", "16"]))
    with pytest.raises(DateOrderError, match="day-first or year-first"):
        import_episodes(tmp_path, row)
    assert hours(import_episodes(tmp_path, row, date_order="year-first")) == (2, 0, 46)


@pytest.mark.parametrize(
    ("start", "end", "order", "words"),
    [
        ("13/01/2025", "01/14/2025", None, "others only month-first"),
        ("12/01/2025", "14/01/2025", "month-first", "date_order is month-first, but"),
        ("25-01-13", "25-01-14", None, "day-first or year-first"),
    ],
)
def test_dates_that_contradict_or_leave_the_year_open(tmp_path, start, end, order, words):
    with pytest.raises(DateOrderError, match=words):
        import_episodes(tmp_path, episode(start=start, end=end), date_order=order)


def test_numbers_for_times_need_their_unit(tmp_path):
    row = episode(start="45700.25", end="45701.75")
    with pytest.raises(InputError, match="holds numbers, not dates. Set times_in"):
        import_episodes(tmp_path, row)
    assert hours(import_episodes(tmp_path, row, times_in="days")) == (2, 0, 34)


@pytest.mark.parametrize("text", ["1.5", '"1,5"', "1:30", "1.5 h", " 1.50 "])
def test_hours_spellings(tmp_path, text):
    assert hours(import_episodes(tmp_path, episode(theatre=text))) == (1.5, 0, 46.5)


def test_an_ambiguous_decimal_mark_is_never_guessed(tmp_path):
    path = write(tmp_path, [line.replace(",", ";") for line in (EPISODE_HEADER, episode(theatre="1.200"))])
    mapping = replace(EPISODES, theatre_time_in="minutes")
    with pytest.raises(InputError, match="row 2: .*decimal_mark"):
        import_records(path, mapping)
    assert hours(import_records(path, replace(mapping, decimal_mark="comma"))) == (20, 0, 28)
    assert hours(import_records(path, replace(mapping, decimal_mark="point"))) == (0.02, 0, 47.98)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S"])
def test_iso_dates_agree_with_the_standard_library(tmp_path, form):
    chance = random.Random(1)
    starts = [datetime(1890, 1, 1) + timedelta(seconds=chance.randrange(10**10)) for _ in range(500)]
    texts = [(f"{each:{form}}", f"{each + timedelta(chance.uniform(2, 800)):{form}}") for each in starts]
    impossible = ["2025-02-29", "2100-02-29", "2025-13-01", "2025-00-10", "2025-04-00", "2025-04-3x"]
    rows = [episode(n, start=start, end=end, theatre=0) for n, (start, end) in enumerate(texts)]
    rows += [episode(day, start=day + texts[0][0][10:]) for day in impossible]
    imported = import_episodes(tmp_path, *rows)
    total = sum(
        (datetime.fromisoformat(end) - datetime.fromisoformat(start) for start, end in texts), timedelta()
    )
    assert imported.scenario.types[0].sub_types[0].ward_hours == pytest.approx(
        total.total_seconds() / 3600 / 500, abs=1e-7
    )
    assert rejected(imported) == {'"admitted" cannot be read as a date': list(range(502, 508))}


def test_theatre_times_may_be_times_of_day(tmp_path):
    rows = [episode("A", theatre="8:30", icu="1:15 pm"), episode("B", theatre="23:00", icu="01:00")]
    rows.append(episode("C", theatre="10:00", icu="09:00"))
    columns = {"theatre_start": "theatre", "theatre_end": "icu", "theatre_time": None, "icu_time": None}
    imported = import_episodes(tmp_path, *rows, **columns)
    assert hours(imported) == (3.375, 0, 44.625)
    assert rejected(imported) == {"The theatre time ends before it starts": [4]}


def test_names_that_look_like_numbers_stay_as_written(tmp_path):
    scenario = import_episodes(tmp_path, episode(specialty="110", drg="007", ward="4.10")).scenario
    (each,) = scenario.types
    assert (each.name, each.sub_types[0].name, scenario.wards[0].name) == ("110", "007", "4.10")

"""Planted faults are named in the headline, and clean synthetic records raise no alarm."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from hoplite_xl.records import import_records, propose_mapping
from hoplite_xl.scenario import InputError
from tests.answers import verdict_of
from tests.records.extracts import import_lines, noted, rejected, write
from tests.records.seeded import DAY, admitted, has_alarm, imported

WEEK = {"first_day": date(2025, 3, 3), "last_day": date(2025, 3, 9)}
DAYS = {"stay": "los", "stay_in": "days"}


def clean_records(seed):
    chance = np.random.default_rng(seed)
    frame = admitted(
        seed,
        days=chance.choice([20, 45, 100, 364]),
        daily=chance.choice([1, 4, 25]),
        planned=chance.random(),
        median_days=chance.choice([0.4, 3, 10, 25]),
        is_timed=chance.random() < 0.5,
    )
    frame["LOS"] = (frame["end"].dt.floor("D") - frame["start"].dt.floor("D")).dt.days + chance.integers(2)
    orders = [frame, frame[::-1], frame.sample(frac=1, random_state=seed)]
    return [*orders, frame.sort_values("end"), frame.sort_values(["type", "start"])][seed % 5]


def swapped(dates, where=True):
    can = (dates.dt.day <= 12) & where
    days = pd.to_datetime(dates[can].dt.strftime("%Y-%d-%m %H:%M"), format="%Y-%m-%d %H:%M")
    return days.reindex(dates.index).fillna(dates)


@pytest.mark.parametrize("seed", range(30))
def test_clean_records_raise_no_alarm(tmp_path, seed):
    report = imported(tmp_path, clean_records(seed), episode="episode" if seed % 2 else None)
    assert not has_alarm(report), verdict_of(report)


def test_stays_of_one_calendar_month_are_not_taken_for_swapped_dates(tmp_path):
    frame = admitted(1, daily=2)
    assert not has_alarm(imported(tmp_path, frame.assign(end=frame["start"] + pd.DateOffset(months=1))))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("part", ["all", "all, unsorted", "spring", "spring, unsorted", "admissions"])
def test_swapped_dates_are_named_and_mended(tmp_path, seed, part):
    true = admitted(seed, daily=6, is_timed=seed == 0)
    true = true.sample(frac=1, random_state=seed) if "unsorted" in part else true
    where = true["start"].dt.month.isin([3, 4, 5]) | ("spring" not in part)
    frame = true.assign(
        start=swapped(true["start"], where), end=swapped(true["end"], where & (part != "admissions"))
    )
    assert "Day and month look swapped" in verdict_of(imported(tmp_path, frame))
    mended, right = imported(tmp_path, frame, mend_dates=True).to_dict(), imported(tmp_path, true).to_dict()
    for key in ("admissions_a_week", "mean_stay_days", "beds_in_use"):
        assert mended[key] == pytest.approx(right[key], rel=1e-9 if "all" in part else 0.02)


def test_the_order_of_the_rows_settles_swapped_dates_that_have_no_end(tmp_path):
    true = admitted(1, days=60, daily=5).assign(los=3)
    frame, settings = true.assign(start=swapped(true["start"])), {"end": None, **DAYS}
    assert "look swapped" in verdict_of(imported(tmp_path, frame, **settings))
    mended = imported(tmp_path, frame, **settings, mend_dates=True)
    assert mended.to_dict()["admissions_a_week"] == pytest.approx(len(true) / 60 * 7)


def test_an_operations_date_is_mended_with_its_stay(tmp_path):
    true = admitted(1, daily=3, is_timed=True).query("end - start > @DAY")
    true = true.assign(theatre_start=true["start"] + DAY / 4, theatre_end=true["start"] + DAY / 3)
    times = {key: key for key in ("start", "end", "theatre_start", "theatre_end")}
    frame = true.assign(**{key: swapped(true[key]) for key in times})
    assert (
        imported(tmp_path, frame, **times, mend_dates=True).scenario
        == imported(tmp_path, true, **times).scenario
    )


@pytest.mark.parametrize("is_timed", [False, True])
def test_a_row_for_each_test_is_named_and_merged(tmp_path, is_timed):
    true = admitted(2, days=100, daily=3, is_timed=is_timed)
    frame = true.loc[true.index.repeat(np.random.default_rng(2).integers(1, 5, len(true)))]
    assert "equal an earlier one" in verdict_of(imported(tmp_path, frame, episode=None))
    assert imported(tmp_path, frame, episode=None, merge_repeats=True).episodes == len(true)


def test_records_in_doubt_earn_the_model_no_trust(tmp_path):
    frame = admitted(1)
    assert noted(imported(tmp_path, frame), "trust it here")
    assert not noted(imported(tmp_path, frame.assign(LOS=1)), "trust it here")


def test_dates_are_held_against_the_files_own_length_of_stay(tmp_path):
    lines = ["type,start,end,LOS", *["A,2025-03-03,2025-03-23,4"] * 10]
    headline = verdict_of(import_lines(tmp_path, lines, start="start", end="end"))
    assert 'finds 200 bed days, but the table\'s own "LOS" adds up to 40' in headline


@pytest.mark.parametrize(
    ("lines", "settings", "words"),
    [
        (["id,type,los", "1,A,96", "2,A,120"], DAYS | {"episode": "id"}, "108 days.*may not be in days"),
        (["type,n,los", "A,100,450"], DAYS | {"count": "n"}, "450 days.*may be a total, not a mean"),
        (["type,los", "East,2000", "West,1700"], DAYS, "the total of a ward or a period"),
        (["type,los", *["A,3"] * 40, "B,900"], DAYS, 'mean stay of "B" is 900 days'),
        (["type,t", "A,90"], {"theatre_time": "t", "theatre_time_in": "hours"}, "operation takes 90 hours"),
        (
            ["type,start,end", *(f"{ward},2025-04-01,2025-04-30" for ward in "ABC")],
            {"start": "start", "end": "end"},
            "a ward's month or quarter",
        ),
        (
            ["type,Quarter,los", *(f"{ward},Q{n},4.{n}" for ward in "AB" for n in range(1, 5))],
            DAYS,
            'looks like a summary, as it has "Quarter"',
        ),
        (
            ["type,los", *["A,7"] * 30],
            DAYS | WEEK | {"beds": {"A ward": 20}},
            '30 beds in use in "A ward".* 20 given',
        ),
        (
            ["type,los,icu", *["A,7,84"] * 30],
            DAYS | WEEK | {"icu_time": "icu", "icu_time_in": "hours", "icu_beds": 9},
            "15 beds in use in the ICU.* 9 given",
        ),
    ],
)
def test_what_no_hospital_has(tmp_path, lines, settings, words):
    report = import_lines(tmp_path, lines, **settings)
    assert pd.Series(verdict_of(report)).str.contains(words).all(), verdict_of(report)


def test_the_three_figures(tmp_path):
    lines = ["type,los", *["A,7"] * 30]
    full = import_lines(tmp_path, lines, **DAYS, **WEEK, beds={"A ward": 30})
    assert not has_alarm(full)
    assert [full.to_dict()[key] for key in ("admissions_a_week", "mean_stay_days", "beds_in_use")] == [
        30,
        7,
        30,
    ]
    weekly, stay, *_ = import_lines(tmp_path, lines, **DAYS).report.brief.key_figures
    assert (weekly.value, stay.value) == ("Not known", 7) and "first_day" in weekly.caption


def summary(seed, scale, is_total):
    """Specialties in divisions. Means have one decimal, and bed days are whole."""
    chance = np.random.default_rng(seed)
    size = chance.integers(8, 60)
    counts = np.ceil(chance.lognormal(np.log(scale), 1, size))
    days = np.ceil(counts * chance.lognormal(1.3, 0.6, size))
    frame = pd.DataFrame({"type": [f"S{n}" for n in range(size)], "n": counts, "days": days})
    return frame.assign(division=np.arange(size) * 3 // size), DAYS | {
        "count": "n",
        "totals": ["stay"] * is_total,
    }


def summary_lines(frame, settings):
    stays = frame["days"] if settings["totals"] else (frame["days"] / frame["n"]).round(1)
    return frame.assign(los=stays)[["type", "n", "los"]].to_csv(index=False).splitlines()


@pytest.mark.parametrize("seed", range(20))
def test_a_clean_summary_loses_no_row(tmp_path, seed):
    frame, settings = summary(seed, [10, 300][seed % 2], seed % 4 < 2)
    report = import_lines(tmp_path, summary_lines(frame, settings), **settings)
    assert not has_alarm(report) and not report.rows_rejected


@pytest.mark.parametrize("seed", range(20))
def test_sums_with_ordinary_names_never_count_silently(tmp_path, seed):
    frame, settings = summary(seed, 500, seed % 4 < 2)

    def with_sum(rows, leaves, name):
        total = pd.DataFrame([{"type": name, "n": leaves["n"].sum(), "days": leaves["days"].sum()}])
        return pd.concat([rows, total][:: 1 if seed % 2 else -1])

    divisions = pd.concat(with_sum(rows, rows, f"Division {n}") for n, rows in frame.groupby("division"))
    report = import_lines(tmp_path, summary_lines(with_sum(divisions, frame, "Trust"), settings), **settings)
    assert report.episodes == frame["n"].sum() or (
        not settings["totals"] and "count twice" in verdict_of(report)
    )


@pytest.mark.parametrize(
    ("total", "words"), [(100, "own total is 100. Some rows"), (200, "rows that are missing")]
)
def test_a_summary_is_held_against_its_own_total(tmp_path, total, words):
    lines = ["type,n,los", "Medicine,70,5", "Of which stroke,45,9", "Surgery,30,2", f"Total,{total},4"]
    report = import_lines(tmp_path, lines, **DAYS, count="n")
    assert words in verdict_of(report) and rejected(report) == {"A totals row": [5]}


def test_counts_that_nothing_settles_are_marked(tmp_path):
    path = write(tmp_path, ["Specialty,Episodes,Admissions,Mean LOS days,Day cases", "Eyes,900,800,2.5,600"])
    proposal = propose_mapping(path)
    assert {"count", "day_cases"} <= proposal.guesses.keys() and '"Admissions"' in proposal.guesses["count"]
    lines = ["type,n,los,Day cases", "Eyes,900,2.5,600"]
    assert "name that column as day_cases" in verdict_of(import_lines(tmp_path, lines, **DAYS, count="n"))


@pytest.mark.parametrize("key", ["type", "sub_type", "ward"])
@pytest.mark.parametrize(
    ("header", "values", "settings"),
    [
        ("Ref", [f"SECRET{n}" for n in range(50)], {"keep": ["los<4"]}),
        ("Patient ID", [f"SECRET{n % 5}" for n in range(50)], {"pool_below": 2}),
        ("Ref", [f"SECRET943476591{n}" for n in range(4)], {}),
    ],
)
def test_ids_are_refused_and_not_shown(tmp_path, key, header, values, settings):
    lines = [f"type,{header},los", *(f"A,{value},{n + 1}" for n, value in enumerate(values))]
    with pytest.raises(InputError, match="single patients") as refusal:
        import_lines(tmp_path, lines, **DAYS | {key: header} | settings)
    assert "SECRET" not in str(refusal.value)


@pytest.mark.parametrize("seed", range(25))
def test_a_proposal_is_never_refused_for_its_columns_of_names(tmp_path, seed):
    chance = np.random.default_rng(seed)
    rows = chance.choice([25, 60, 300])
    frame = pd.DataFrame({"LOS days": chance.integers(1, 9, rows)})
    frame["Class"] = chance.choice(["inpatient", "outpatient"], rows)
    frame["Admission type"] = chance.choice(["Elective", "Emergency"], rows)
    for header in chance.choice(["Specialty", "DRG", "Ward", "Description"], 3, replace=False):
        few, many = (chance.integers(most, size=rows).astype(str) for most in (3, rows))
        frame[header] = ["", few, many, [f"SECRET{n}" for n in range(rows)]][chance.integers(4)]
    frame.to_csv(tmp_path / "records.csv", index=False)
    report = import_records(tmp_path / "records.csv", propose_mapping(tmp_path / "records.csv"))
    assert report.episodes == (frame["Class"] == "inpatient").sum() and "SECRET" not in str(report.to_dict())


def test_records_with_no_column_of_types_are_proposed_as_one_type(tmp_path):
    path = write(tmp_path, ["Ward,LOS days", "East,2", "West,4"])
    proposal = propose_mapping(path)
    assert proposal.format == 3 and "type" in proposal.guesses
    assert import_records(path, proposal).table("types").values.tolist() == [["All patients", 2, 0, 0, 72]]

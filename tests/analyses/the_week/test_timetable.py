"""Level Timetable, against enumeration."""

from dataclasses import replace
from itertools import product
from random import Random

import numpy
import pytest

import hoplite_xl
from hoplite_xl import ImpossibleError, SubType, Ward, beds_by_day, timetable
from hoplite_xl.planning.week.whole_sessions import dealt, with_sessions
from tests.analyses.the_week.units import at_targets, booked, general, paper, stroke_unit

DAYS = ["Mon", "Tue", "Wed", "Thu"]


def small(seed, beds=60, **options):
    """Three types share two theatres on four days. Stays are whole nights, so the means can be counted."""
    random, owners = Random(seed), [0, 0, 0, 1, 1, 1, 2, 2, 2, 2]
    days = random.sample([*range(4)] * 4, len(owners))
    types = [
        booked(
            f"Type {at}",
            random.uniform(3, 8),
            SubType("Only", 1, 0, 24 * random.randint(1, 6) - 1, [random.choice("AB")], ward_sd=0),
            timetable=[sum(pair == (at, day) for pair in zip(owners, days, strict=True)) for day in range(4)],
        )
        for at in range(3)
    ]
    return at_targets([Ward("A", beds), Ward("B", beds)], types, theatres=2, days=4, options=options)


def with_first(hospital, **limits):
    return replace(hospital, types=(replace(hospital.types[0], **limits), *hospital.types[1:]))


def enumerated(hospital):
    """The lowest peak, and the fewest moves that reach it."""

    def ways(each):
        today, most = each.timetable[:4], 2 * (each.max_theatres_a_day or 9)
        for way in product(range(5), repeat=4):
            is_pinned = all(way[day] >= today[day] for day in range(4) if DAYS[day] == each.pinned_days)
            is_barred = each.barred_days and way[DAYS.index(each.barred_days)]
            if sum(way) == sum(today) and is_pinned and not is_barred and max(way) <= most:
                sub, beds = each.sub_types[0], numpy.zeros((2, 7))
                for day, night in product(range(4), range(int(sub.ward_hours + 1) // 24)):
                    beds["AB".index(sub.wards[0]), (day + night) % 7] += each.target * way[day] / sum(way)
                yield numpy.array(way), beds, sum(max(0, a - b) for a, b in zip(today, way, strict=True))

    most_moves = hospital.options.max_session_moves
    found = []
    for a, b, c in product(*map(ways, hospital.types)):
        moves = a[2] + b[2] + c[2]
        if (most_moves is None or moves <= most_moves) and (a[0] + b[0] + c[0]).max() <= 4:
            found.append((round((a[1] + b[1] + c[1]).max(axis=1).sum(), 7), moves))
    return min(found)


@pytest.mark.parametrize("seed", range(10))
def test_it_equals_enumeration(seed):
    limits = [{}, {"pinned_days": "Wed"}, {"barred_days": "Mon"}, {"max_theatres_a_day": 1}, {}][seed % 5]
    hospital = with_first(small(seed, max_session_moves=1 if seed % 5 == 4 else None), **limits)
    result = timetable(hospital)
    assert (result.peak_after, result.sessions_moved) == pytest.approx(enumerated(hospital))
    assert result.gap_percent == 0
    sessions = result.table("sessions")
    assert sessions.groupby("type").sessions.sum().tolist() == [3, 3, 4]
    assert sessions.groupby("day").sessions.sum().max() <= 4
    assert result.table("moves").sessions.sum() == result.sessions_moved


def shortage_and_peak(hospital):
    census = beds_by_day(hospital)
    days = [each for each in census.wanted.values() if each is not census.all_wards]
    return sum(day.shortage for each in days for day in each), sum(
        max(day.mean for day in each) for each in days
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_kept_timetable_is_as_shown_and_never_shorter_of_beds(seed):
    hospital = small(seed, beds=4)
    first = replace(hospital.types[0].sub_types[0], icu_hours=9, ward_sd=30, before_hours=14)
    hospital = with_first(hospital, sub_types=[first], timetable=[*hospital.types[0].timetable, *[0] * 7])
    result = timetable(hospital.with_changes(icu_beds=1))
    before, after = shortage_and_peak(result.scenario), shortage_and_peak(result.with_timetable())
    assert (result.peak_before, result.peak_after) == pytest.approx((before[1], after[1]))
    assert after[0] <= before[0] + 2e-3


def test_a_lower_peak_that_would_overfill_a_small_ward_is_not_offered():
    # Levelling the large ward needs Tuesday's room, and so both of the small ward's sessions on Monday.
    def night(ward):
        return SubType("Only", 0.1, 0, 23, [ward], ward_sd=0)

    types = [
        booked("Large", 40, night("Large"), timetable=[2, 0]),
        booked("Small", 4, night("Small"), timetable=[0, 1]),
        booked("Small too", 3, night("Small"), timetable=[1, 0], pinned_days="all"),
        booked("Other", 1, night("Large"), timetable=[0, 2], pinned_days="all"),
    ]
    roomy = at_targets([Ward("Large", 50), Ward("Small", 9)], types, theatres=3, sessions_per_day=1, days=2)
    assert timetable(roomy).peak_after == pytest.approx(21 + 7)
    result = timetable(roomy.with_changes(beds={"Small": 4}))
    assert (result.peak_after, result.moves) == (pytest.approx(40 + 4), [])
    assert "leaves more patients without a bed" in result.headline


def test_half_sessions_stay_and_whole_ones_move():
    hips = booked("Hips", 7, SubType("Hip", 1, 0, 23, ["A"], ward_sd=0), timetable=[3.5])
    result = timetable(at_targets([Ward("A", 20)], [hips], days=4))
    assert (result.sessions[0][:4], result.peak_after) == ([0.5, 1, 1, 1], pytest.approx(2))


def test_without_a_timetable_it_starts_from_even_days_and_spares_the_day_unit():
    result = timetable(general())
    assert result.peak_before == pytest.approx(shortage_and_peak(general())[1])
    assert result.peak_after < result.peak_before
    assert result.table("sessions").groupby("day").sessions.sum().tolist() == [14] * 5 + [0] * 2
    morning = beds_by_day(result.with_timetable(), census_hour=9).table("census")
    assert morning[morning.resource == "Day Surgery Unit"]["mean"].max() < 1.1 * 128.03 / 5


def test_with_only_emergencies_there_is_nothing_to_move():
    assert "No planned patient has a theatre session to move" in timetable(stroke_unit(9)).headline


def test_the_time_limit_leaves_the_best_found(monkeypatch):
    hospital = small(0)
    clock = iter([0.0])
    monkeypatch.setattr("hoplite_xl.planning.week.levelling.monotonic", lambda: next(clock, 1e9))
    result = timetable(hospital)
    assert result.headline.startswith("Best found in time")
    assert result.peak_after <= result.peak_before + 1e-9
    assert any("stopped at its time limit" in note for note in result.notes)


@pytest.mark.parametrize(
    ("limits", "moves", "message"),
    [
        (
            {"pinned_days": "all", "barred_days": "Mon"},
            None,
            r"Patient Types'?![A-Z]+5: .* on Monday, .* pinned",
        ),
        (
            {"barred_days": "Mon-Wed", "max_theatres_a_day": 1},
            None,
            "3 sessions, but its limits leave room for 2",
        ),
        ({"barred_days": "Mon"}, 0, r"Options!B\d+: no timetable of whole sessions"),
    ],
)
def test_limits_that_cannot_be_met_are_refused_with_their_cell(tmp_path, limits, moves, message):
    hospital = with_first(small(0, max_session_moves=moves), timetable=[1, 1, 1], **limits)
    hoplite_xl.write_workbook(hospital.with_changes(theatres=3), tmp_path / "a.xlsx", results=[])
    with pytest.raises(ImpossibleError, match=message):
        timetable(hoplite_xl.load(tmp_path / "a.xlsx"))


@pytest.mark.parametrize(("weeks", "cycle"), [(1, 1), (2, 2), (52, 1)])
def test_shared_sessions_are_dealt_within_the_theatres(weeks, cycle):
    hospital = with_first(paper(), barred_days="Fri").with_changes(weeks=weeks)
    given = [12 * weeks - 1, 25 * weeks + 1, 34 * weeks, 10 * weeks, 19 * weeks]
    sessions = numpy.array([each.timetable for each in with_sessions(hospital, dealt(hospital, given)).types])
    assert sessions.sum(axis=1) == pytest.approx(numpy.array(given) * cycle / weeks, abs=0.1)
    assert sessions.sum(axis=0).tolist() == ([20] * 5 + [0] * 2) * cycle
    assert not sessions[0, 4::7].any()


@pytest.mark.parametrize(("seed", "losers"), [(245, ["B"]), (0, [])])
def test_a_ward_that_pays_for_the_lower_peak_is_named(seed, losers):
    found = timetable(hospital := small(seed, beds=7))
    before, after = (beds_by_day(each).to_dict()["worst_days"] for each in (hospital, found.with_timetable()))
    pairs = zip(before, after, strict=True)
    assert [
        new["resource"] for old, new in pairs if new["short_percent"] > old["short_percent"] + 5
    ] == losers
    assert [ward for ward in "AB" if f"rises in {ward}" in " ".join(found.report.brief.warnings)] == losers

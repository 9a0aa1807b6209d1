"""Small hospitals that do not hold, and a planner's way of applying advice to them and checking it."""

import math
import random

import hoplite_xl
from hoplite_xl import Pathway, PatientType, Scenario, SubType, Ward

WINTER, CLOSURE = (2, 9, "emergencies", 115, True), (30, 32, "theatres", 0, True)


def overfull(seed: int) -> Scenario:
    """Of 64 to 95 beds. Odd seeds have a winter and a closure, and every third has lists."""
    draw = random.Random(seed).uniform
    acute, frail, hips, hernias = (round(draw(*span)) for span in ((50, 75), (6, 11), (10, 16), (14, 24)))
    stay, hip_stay, rehab = (round(draw(*span)) for span in ((90, 130), (80, 120), (200, 300)))
    has_lists, has_pathway = seed % 3 == 0, seed % 4 < 2
    growth = round(draw(1, 3), 1) if has_lists or seed % 5 == 0 else None

    def beds(hours: float, low: float, high: float) -> int:
        return math.ceil(hours / 168 / draw(low, high))

    way = Pathway([("", "Medical", 70), ("", "Rehab", rehab)])
    elderly = (
        SubType("Frail", pathways=[way], emergencies=frail)
        if has_pathway
        else SubType("Frail", 0, 0, rehab, ["Rehab"], emergencies=frail)
    )
    wards = [
        Ward("Medical", beds(acute * stay + frail * 70 * has_pathway, 0.88, 0.97)),
        Ward("Surgical", beds(hips * hip_stay + hernias * 30, 0.7, 0.9), outliers=seed % 3 != 1),
        Ward("Rehab", beds(frail * rehab, 0.75, 0.92), waiting_counts=seed % 8 > 3),
    ]

    def planned(name: str, theatre: float, hours: float, target: int) -> PatientType:
        lists = {"waiting": round(target * draw(8, 12)), "referrals": 0.95 * target} if has_lists else {}
        sub = SubType(name, theatre, 0, hours, ["Surgical"], mix=100, revenue=1000 * theatre)
        mix = 100 * target / (hips + hernias)
        return PatientType(name, [sub], mix=mix, target=target, growth=growth, **lists)

    medicine = [SubType("Acute", 0, 0, stay, ["Medical"], emergencies=acute), elderly]
    types = [
        PatientType("Medicine", medicine, growth=growth),
        planned("Hips", 2, hip_stay, hips),
        planned("Hernias", 1, 30, hernias),
    ]
    options = [
        ("Medical bay", "Medical", 8, 400),
        ("Medical ward", "Medical", 18, 850),
        ("Surgical bay", "Surgical", 7, 330),
        ("Rehab bay", "Rehab", 8, 290),
        ("Shorter stays", "stay", -10, 520),
        ("Second theatre", "theatres", 1, 600),
        ("Surgical room", "Surgical", 3, 160),
    ][: 5 + seed % 3]
    options = [(*row[:3], round(row[3] * draw(0.8, 1.2))) for row in options]
    theatres = math.ceil((2 * hips + hernias) / 40) - (seed % 6 == 2 and 2 * hips + hernias > 40)
    return Scenario(
        f"Overfull {seed}",
        theatres,
        0,
        wards,
        types,
        weeks=1,
        days=5,
        sessions_per_day=2,
        session_hours=4,
        calendar=[WINTER, CLOSURE] if seed % 2 else [],
        what_ifs=options,
    ).with_options(judge_by_simulation=True, seed=seed + 1, time_limit=600, years=2)


def chain(*beds: int) -> Scenario:
    """Three wards in a row, of which the last does not count the wait for it."""
    steps = ("Assessment", 20), ("Base", 150), ("Rehab", 340)
    ways = [Pathway([("", *e) for e in steps[:count]], weight) for count, weight in enumerate((45, 47, 8), 1)]
    wards = [Ward(name, n, waiting_counts=name != "Rehab") for (name, _), n in zip(steps, beds, strict=True)]
    medicine = PatientType("Medicine", [SubType("Acute", pathways=ways, emergencies=140)])
    return Scenario("Chain", 0, 0, wards, [medicine]).with_options(emergency_wait_hours=1000, time_limit=600)


def simulated_anew(hospital: Scenario, seed: int = 9_000, **more):
    """On patients whom no search has seen."""
    return hoplite_xl.simulate(
        hospital.with_options(judge_by_simulation=True),
        plan="as-things-are",
        follow_calendar=True,
        seed=seed + hospital.options.seed,
        **more,
    )


def surgical(beds: int = 14) -> Scenario:
    """One ward, which fits on average and cancels many. It is quick to simulate."""
    types = [
        PatientType("Trauma", [SubType("Trauma", 0, 0, 96, ["Surgical"], emergencies=7)]),
        PatientType("Hips", [SubType("Hips", 1, 0, 72, ["Surgical"], mix=100, revenue=10)], 100, target=20),
    ]
    options = [
        ("Room", "Surgical", 2, 100),
        ("Bay", "Surgical", 6, 280),
        ("Wing", "Surgical", 12, 500),
        ("Theatre", "theatres", 1, 300),
    ]
    week = {"weeks": 1, "days": 5, "sessions_per_day": 2, "session_hours": 4}
    hospital = Scenario("Surgical", 1, 0, [Ward("Surgical", beds)], types, what_ifs=options, **week)
    return hospital.with_options(judge_by_simulation=True, time_limit=600)

"""Synthetic patients of a seeded hospital, made without HOPLITE, and the forms in which they are saved."""

import numpy as np
import pandas as pd

from hoplite_xl.records import RecordMapping, import_records

MONDAY = pd.Timestamp("2024-01-01")
DAY = pd.Timedelta(days=1)
MAPPING = {"one_row_per": "episode", "same_day_hours": 6, "emergency_values": ["E"]} | {
    key: key for key in ("episode", "type", "ward", "start", "end", "admission_method")
}
PLANNED_DAYS = np.array([1.35, 1.2, 1.1, 1.1, 1.05, 0.95, 0.25])


def patients(seed, days=364, daily=20, planned=0.3, median_days=4.0, is_timed=False, wards=2):
    """In order of admission, from 100 days before the period. Each type has its own ward."""
    chance, calendar = np.random.default_rng(seed), np.arange(-100, days)
    booked = np.repeat(calendar, chance.poisson(daily * planned * PLANNED_DAYS[calendar % 7]))
    urgent = np.repeat(calendar, chance.poisson(daily * (1 - planned), len(calendar)))
    start = np.r_[booked + 1 / 3, urgent + chance.random(len(urgent))]
    stay = chance.lognormal(np.log(median_days), 0.7, len(start))
    start, stay = (start, stay) if is_timed else (np.floor(start), stay.round())
    ward = chance.integers(wards, size=len(start)).astype(str)
    frame = pd.DataFrame(
        {
            "type": np.char.add("Type ", ward),
            "ward": np.char.add("Ward ", ward),
            "admission_method": ["P"] * len(booked) + ["E"] * len(urgent),
            "start": pd.DatetimeIndex(MONDAY + start * DAY).round("min"),
            "end": pd.DatetimeIndex(MONDAY + (start + stay) * DAY).round("min"),
        }
    )
    return frame.sort_values("start", kind="stable").assign(episode=np.arange(len(frame)))


def admitted(seed, **hospital):
    frame = patients(seed, **hospital)
    return frame[frame["start"] >= MONDAY].reset_index(drop=True)


def beds_at_midnight(frame, days=364):
    moments = MONDAY + np.arange(1, days + 1) * DAY
    return np.searchsorted(np.sort(frame["start"]), moments) - np.searchsorted(np.sort(frame["end"]), moments)


def imported(folder, frame, **settings):
    frame.to_csv(folder / "records.csv", index=False)
    return import_records(folder / "records.csv", RecordMapping(**MAPPING | settings))


def has_alarm(report):
    return any(each.kind == "doubt" for each in report.said.verdict)

"""Synthetic tables as they are published, with extra columns and nested subtotals, made without HOPLITE."""

from itertools import product

import numpy as np
import pandas as pd

SPECIALTIES = ["General surgery", "Orthopaedics", "Urology", "Eyes", "Chest", "Heart"]
PARTS = {
    "Site": [f"S{n}" for n in range(1, 8)],
    "Route": ["Elective", "Emergency", "Transfer", "Day case"],
    "Age": ["0-15", "16-64", "65+"],
    "Quintile": [1, 2, 3, 4, 5],
}


def leaves(chance, parts):
    """A row for most combinations of these columns' labels, with the size that its counts will have."""
    frame = pd.DataFrame(product(*parts.values()), columns=list(parts))
    size = chance.choice([40, 300, 3000]) * chance.lognormal(0, chance.choice([0.05, 0.5]), len(frame))
    for column, labels in parts.items():
        size *= frame[column].map(dict(zip(labels, chance.lognormal(0, 0.6, len(labels)), strict=True)))
    return frame, size.to_numpy()


def some_parts(chance, most=3):
    columns = chance.choice(list(PARTS), chance.integers(1, most + 1), replace=False)
    return {str(each): PARTS[each][: chance.integers(3, 8)] for each in columns}


def with_subtotals(chance, frame, columns, amounts):
    """In each of these columns a total of all labels, of some, or both, under names that may not say so."""
    for column in columns:
        labels, others = list(frame[column].unique()), [c for c in frame if c not in (column, *amounts)]
        some = labels[: chance.integers(2, len(labels))]
        sums = [(chance.choice(["All", "Total", "X9"]), labels), ("X1", some)]
        added = [
            frame[frame[column].isin(parts)]
            .groupby(others, as_index=False)[amounts]
            .sum()
            .assign(**{column: name})
            for name, parts in sums[chance.choice([slice(1), slice(1, 2), slice(2)])]
        ]
        frame = pd.concat([frame, *added], ignore_index=True)
    return frame


def with_extras(chance, frame):
    """Columns that split nobody, in any order, and the rows shuffled or not."""
    extras = {
        "_id": np.arange(len(frame)),
        "Flag": chance.choice(["", "", "d"], len(frame)),
        "Empty": "",
        "Country": "Here",
        "Median age": chance.uniform(30, 80, len(frame)).round(1),
    }
    frame = frame.assign(**{name: values for name, values in extras.items() if chance.random() < 0.4})
    frame = frame.sample(frac=1, random_state=chance) if chance.random() < 0.5 else frame
    return frame[chance.permutation(frame.columns)]


def summary(seed, has_subtotals):
    """The table, its settings, and its true patients."""
    chance = np.random.default_rng(seed)
    parts = some_parts(chance)
    quarters = [f"2025Q{n + 1}" for n in range(chance.integers(1, 5))]
    frame, size = leaves(chance, {"type": SPECIALTIES[: chance.integers(2, 7)], "Quarter": quarters, **parts})
    frame["n"] = chance.poisson(size) + 1
    frame["los"] = np.ceil(frame["n"] * chance.lognormal(1.2, 0.4, len(frame)))
    patients = frame["n"].sum()
    if has_subtotals:
        frame = with_subtotals(chance, frame, list(parts)[: chance.integers(1, 4)], ["n", "los"])
    settings = {"count": "n", "stay": "los", "stay_in": "days", "totals": ["stay"] * (seed % 2)}
    if not settings["totals"]:
        frame["los"] = (frame["los"] / frame["n"]).round(1)
    if seed % 5 == 0:
        frame["n"] = (frame["n"] / 5).round().clip(1) * 5
    return with_extras(chance, frame), settings | ({"ward": "Site"} if "Site" in parts else {}), patients


BANDS = ["0-3 months", "3-6 months", "6-12 months", "12+ months"]
DATES = [
    ["2026-07-31", "2026-08-31", "2026-09-30"],
    ["30/11/2025", "31/12/2025", "31/01/2026"],
    ["Nov-25", "Dec-25", "Jan-26"],
    ["2025Q3", "2025Q4", "2026Q1"],
    [20251130, 20251231, 20260131],
]


def waits(seed, has_subtotals):
    """The table, and those of its first two specialties who wait for admission at the latest date."""
    chance = np.random.default_rng(seed)
    parts = some_parts(chance, 2)
    parts.pop("Route", None)
    dates = DATES[seed % 5][chance.integers(3) :]
    kinds = ["Inpatient", "Day case", "Outpatient"][: chance.integers(1, 4)]
    frame, size = leaves(chance, {"Specialty": SPECIALTIES[:4], "At": dates, "List": kinds, **parts})
    frame[BANDS] = chance.poisson(np.outer(size, [1, 0.5, 0.3, 0.1]))
    is_taken = frame["Specialty"].isin(SPECIALTIES[:2]) & (frame["At"] == dates[-1])
    patients = frame[is_taken & (frame["List"] != "Outpatient")][BANDS].sum().sum()
    if has_subtotals:
        frame = with_subtotals(chance, frame, [*parts, "Specialty"][: chance.integers(1, 4)], BANDS)
    if chance.random() < 0.5:
        frame = frame.melt([c for c in frame if c not in BANDS], BANDS, "Waited", "Patients")
    elif chance.random() < 0.5:
        frame["Total"] = frame[BANDS].sum(axis=1)
    return with_extras(chance, frame), patients

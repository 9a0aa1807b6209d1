"""Hypothesis strategies for valid synthetic scenarios, finished or not."""

import os
from dataclasses import replace
from datetime import date, timedelta

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from hoplite_xl.scenario import (
    Options,
    Pathway,
    PatientType,
    Placement,
    Resource,
    Scenario,
    Step,
    SubType,
    Use,
    Ward,
    WhatIfRow,
    fields,
)
from hoplite_xl.scenario.options import OPTION
from hoplite_xl.scenario.words import fold, is_subtotal_label, is_total_label, tidy
from tests.scenario.examples import ODD_NAMES


def seeded(examples):
    """The same examples on every run. HOPLITE_EXAMPLES=20 tries twenty times as many."""
    return settings(
        max_examples=examples * int(os.environ.get("HOPLITE_EXAMPLES", "1")),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


_TEXTS = st.one_of(
    st.sampled_from(ODD_NAMES),
    st.text("0125.,;:%$e-\"'[]#@|=_x ", min_size=1, max_size=5),
    st.text(st.characters(exclude_categories=["Cc", "Cs"], exclude_characters="\ufffe\uffff"), max_size=8),
).map(lambda text: tidy(text) or "x")
_NAMES = _TEXTS.filter(lambda name: not (is_total_label(name) or is_subtotal_label(name)))


def _names(least, most):
    return st.lists(_NAMES, min_size=least, max_size=most, unique_by=fold)


def _value(field):
    if field.key.endswith("ed_days"):
        return st.sampled_from(["Mon, Wed", "Tuesday to Friday", "all"])
    if field.kind == "text":
        return _TEXTS.map(lambda text: tidy(text[: field.longest]))
    if field.kind in ("choice", "switch"):
        return st.sampled_from(field.choices or (True, False))
    if field.kind == "date":
        return st.dates(date(2000, 1, 1), date(2100, 1, 1))
    if field.kind == "weights":
        one = _value(replace(field, kind="number"))
        return st.lists(one, min_size=field.length, max_size=field.length).filter(any)
    if field.kind == "whole":
        return st.integers(int(field.low), int(field.high))
    # Three decimals look like thousands to a reader with the wrong decimal mark.
    plain = st.sampled_from(
        [each for each in (0, 1.125, 2, 5, 12.5, 1000) if field.low <= each <= field.high]
    )
    return plain | st.floats(field.low, field.high)


def _values(draw, described, *left_out):
    return {
        key: draw(_value(field) if field.required else st.none() | _value(field))
        for key, field in described.items()
        if key not in left_out
    }


def _in_order(values, low, high):
    if None not in (values[low], values[high]):
        values[low], values[high] = sorted((values[low], values[high]))
    return values


def _pathways(draw, areas):
    hours = _value(fields.USE["hours"])
    steps = st.lists(
        st.builds(Step, st.just("") | _TEXTS, st.sampled_from(areas), hours, st.none() | hours),
        min_size=1,
        max_size=3,
    )
    pathways = [Pathway(draw(steps), draw(st.floats(0.001, 1e6)), name) for name in draw(_names(1, 3))]
    return [replace(each, name="") for each in pathways] if draw(st.booleans()) else pathways


def _sub_type(draw, name, wards, resources):
    def some(names):
        return draw(st.lists(st.sampled_from(names), unique=True)) if names else []

    hours, options = _value(fields.USE["hours"]), some(wards)
    values = _values(draw, fields.SUB_TYPE, "name", "theatre_hours", "icu_hours", "ward_hours")
    values["icu_percent"] = values["icu_percent"] or None
    before = values.pop("before_hours")
    if draw(st.booleans()):
        areas = ["Operating theatres", "Intensive care unit", *(f"resource:{each}" for each in resources)]
        values["pathways"] = _pathways(
            draw, [*areas, *["Ward"] * bool(options), *(f"ward:{each}" for each in wards)]
        )
    else:
        values |= {"theatre_hours": draw(hours), "icu_hours": draw(hours)}
        values["ward_hours"] = draw(hours) if options else 0
        values["before_hours"] = before and min(before, values["ward_hours"])
    return SubType(name, wards=options, uses=[Use(each, draw(hours)) for each in some(resources)], **values)


@st.composite
def scenarios(draw):
    wards, resources = draw(_names(0, 5)), draw(_names(0, 2))
    types = [
        PatientType(
            name,
            [_sub_type(draw, each, wards, resources) for each in draw(_names(1, 3))],
            **_in_order(_values(draw, fields.TYPE, "name"), "minimum", "maximum"),
            timetable=draw(st.lists(_value(fields.DAYS["monday"]), min_size=7, max_size=7))
            * draw(st.integers(0, 2)),
        )
        for name in draw(_names(1, 3))
    ]
    bands = [(week, *_values(draw, fields.BAND, "from_week").values()) for week in (4.5, 0)]
    types[0] = replace(types[0], waiting=None, waits=bands) if draw(st.booleans()) else types[0]
    places = [(t.name, sub.name, ward) for t in types for sub in t.sub_types for ward in sub.wards or [""]]
    changing = ["Operating theatres", "icu-beds", "emergencies", "Stay", *(f"ward:{each}" for each in wards)]
    hospital = _values(draw, fields.HOSPITAL)
    hospital["sessions_per_day"] = min(hospital["sessions_per_day"], 24 / hospital["session_hours"])
    changing, start = changing + [f"resource:{each}" for each in resources], hospital["start_date"]
    seasons = [{}, {"first_week": 49, "last_week": 8}]
    seasons += [{"first_week": start, "last_week": start + timedelta(90)}] if start else []
    return Scenario(
        **hospital | {"notes": hospital["notes"] or ""},
        wards=[
            Ward(name, **_in_order(_values(draw, fields.WARD, "name"), "min_beds", "max_beds"))
            for name in wards
        ],
        types=types,
        calendar=[
            (
                start + timedelta(70 * n) if start else 10 * n + 1,
                10 * n + draw(st.integers(1, 10)),
                what,
                draw(st.integers(2, 1000)),
                draw(st.none() | st.booleans()),
                draw(st.none() | st.booleans()),
            )
            for n, what in enumerate(draw(st.lists(st.sampled_from(changing), max_size=3)))
        ],
        what_ifs=[
            # In 64ths, as a reader takes what is within 1e-10 of a whole number for it.
            WhatIfRow(
                what=what,
                by=draw(st.integers(-6_400, 6_400)) / 64,
                **_values(draw, fields.WHAT_IF, "what", "by", "first_week", "last_week"),
                **draw(st.sampled_from(seasons)),
            )
            for what in draw(st.lists(st.sampled_from(changing), max_size=2))
        ],
        resources=[Resource(name, **_values(draw, fields.RESOURCE, "name")) for name in resources],
        allocation=[
            Placement(*place, draw(_value(fields.PLACEMENT["patients"])))
            for place in draw(st.lists(st.sampled_from(places), unique=True))
        ],
        options=Options(**{key: value for key, value in _values(draw, OPTION).items() if value is not None}),
    )

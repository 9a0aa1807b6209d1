"""Tells a column that names single patients, whose values must never reach any output."""

import re

import numpy as np

from ...scenario import InputError
from ...scenario.words import quoted
from ..arrays import BLANK, Codes, Mask, Names
from ..mapping.model import RecordMapping
from ..sources.header import has_word, loosely

_FEWEST_TO_JUDGE = 20
_MOST_DISTINCT_SHARE = 0.8
_ID_HEADER = re.compile(
    r"(patient|person|subject|member|hadm|encounter|visit(occurrence)?|episode|spell|admission|nhs)"
    r"(id|identifier|no|number|key)|mrn|urn|epikey|(patient|first|last|sur|fore|full)name"
)
_SERIAL = re.compile(r"\d{7}|(?=[a-f]*\d)[\da-f]{8}", re.IGNORECASE)


def is_about_a_person(header: str) -> bool:
    """Whether all of one patient's rows would have the same value in this column."""
    traits = r"age|sex|gender|birth|dob|postcode|zip|ethnicity|race"
    return bool(_ID_HEADER.fullmatch(loosely(header))) or has_word(header, traits)


def too_many_values(values: int, patients: float) -> str | None:
    if patients >= _FEWEST_TO_JUDGE and values > _MOST_DISTINCT_SHARE * patients:
        return f"has {values:,} different values among {patients:,.0f}"
    return None


def sign_of_ids(header: str, names: Names, patients: float, *, is_pooled: bool = False) -> str | None:
    """Why this whole column seems to hold ids. Values that `is_pooled` hides may be as many as they like."""
    if _ID_HEADER.fullmatch(loosely(header)):
        return "is the header of an id"
    if is_pooled:
        return None
    used = np.flatnonzero(np.bincount(names.codes[names.codes != BLANK]))
    if 1 < patients <= len(used) < _FEWEST_TO_JUDGE and all(_SERIAL.search(names.labels[n]) for n in used):
        return "has a long number of its own for each patient"
    return too_many_values(len(used), patients)


def patients_in(rows: Mask, episodes: Codes | None) -> int:
    """The episodes among these rows. Without ids, each row is one."""
    if episodes is None:
        return int(rows.sum())
    counts = np.bincount(episodes[rows] + 1, minlength=1)
    return int(counts[0] + np.count_nonzero(counts[1:]))


def id_refusal(mapping: RecordMapping, key: str, sign: str) -> InputError:
    remedy = "Name another column" + (
        ", or set pool_below." if key == "sub_type" and "among" in sign else "."
    )
    message = f"{quoted(getattr(mapping, key))} {sign}, so it would show single patients. {remedy}"
    return InputError([mapping.problem(key, message)])

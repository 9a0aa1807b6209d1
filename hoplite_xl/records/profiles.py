"""Episodes into sub types: their means, their wards, and how far the means can be trusted."""

import numpy as np
import pandas as pd

from ..scenario import InputError
from ..scenario.fields import MOST_SUB_TYPES
from ..scenario.words import fold, quoted
from .arrays import BLANK, Codes, Names, Numbers, totals
from .episodes.usable import Episodes, WardStays
from .mapping.model import RecordMapping
from .report import OUTLIER_SHARE, ObservedProfile, WardUse

POOLED = "Other (pooled)"
NOT_RECORDED = "Not recorded"
_FEWEST_TO_JUDGE_IDS = 20
_MOST_DISTINCT_SHARE = 0.8


def profiles_of(episodes: Episodes, mapping: RecordMapping) -> list[ObservedProfile]:
    """In order of type and then sub type, by name."""
    groups, names = _groups(episodes, mapping.pool_below or 0)
    size = len(names)
    _refuse_identifiers(episodes, mapping, size)
    counts = np.bincount(groups, minlength=size)
    hours = {"theatre": episodes.theatre_hours, "ICU": episodes.icu_hours, "ward": episodes.ward_hours}
    means = {area: totals(groups, values, size) / counts for area, values in hours.items()}
    swayed = {area: _swayed(groups, values, means[area], counts) for area, values in hours.items()}
    priced = ~np.isnan(episodes.revenue)
    priced_counts = np.bincount(groups[priced], minlength=size)
    revenue = totals(groups[priced], episodes.revenue[priced], size)
    wards = _ward_uses(episodes.ward_stays, groups, size)
    return [
        ObservedProfile(
            *names[n],
            int(counts[n]),
            float(means["theatre"][n]),
            float(means["ICU"][n]),
            float(means["ward"][n]),
            float(revenue[n] / priced_counts[n]) if priced_counts[n] else None,
            tuple(wards[n]),
            tuple(area for area in hours if swayed[area][n]),
        )
        for n in range(size)
    ]


def _groups(episodes: Episodes, pool_below: int) -> tuple[Codes, list[tuple[str, str]]]:
    """Each episode's sub type, as a position among the (type, sub type) names."""
    types, subs = episodes.types, episodes.sub_types
    if subs is None:
        groups, present = pd.factorize(types.codes, sort=True)
        return groups, [(types.labels[code],) * 2 for code in present]
    labels = list(subs.labels)
    codes = np.where(subs.codes == BLANK, _code_for(NOT_RECORDED, labels), subs.codes)
    pooled = _code_for(POOLED, labels)
    groups, _ = pd.factorize(types.codes * len(labels) + codes)
    codes = np.where(np.bincount(groups)[groups] < pool_below, pooled, codes)
    groups, pairs = pd.factorize(types.codes * len(labels) + codes, sort=True)
    return groups, [
        (types.labels[pair // len(labels)], labels[pair % len(labels)]) for pair in pairs.tolist()
    ]


def _code_for(label: str, labels: list[str]) -> int:
    folded = [each.casefold() for each in labels]
    if fold(label) not in folded:
        labels.append(label)
    return [*folded, fold(label)].index(fold(label))


def _refuse_identifiers(episodes: Episodes, mapping: RecordMapping, sub_types: int) -> None:
    """A column with a value for nearly every episode names patients, and must not reach any output."""
    stays = episodes.ward_stays
    count = len(episodes.types.codes)
    for key, found, rows in (
        ("type", _used(episodes.types), count),
        ("sub_type", sub_types if episodes.sub_types else 0, count),
        ("ward", _used(stays.wards) if stays else 0, max(count, len(stays.episodes) if stays else 0)),
    ):
        if (rows >= _FEWEST_TO_JUDGE_IDS and found > _MOST_DISTINCT_SHARE * rows) or found > MOST_SUB_TYPES:
            cause = f"{quoted(getattr(mapping, key))} has {found:,} different values among {rows:,}"
            remedy = "Name another column" + (", or set pool_below." if key == "sub_type" else ".")
            raise InputError([mapping.problem(key, f"{cause}, so it would show single patients. {remedy}")])


def _used(names: Names) -> int:
    return int(np.count_nonzero(np.bincount(names.codes)))


def _swayed(groups: Codes, hours: Numbers, means: Numbers, counts: Codes) -> list[bool]:
    """Whether each sub type's mean would fall by more than OUTLIER_SHARE without its longest episode."""
    longest = np.zeros(len(means))
    np.maximum.at(longest, groups, hours)
    without = (means * counts - longest) / np.maximum(counts - 1, 1)
    return [bool(each) for each in (counts > 1) & (without < (1 - OUTLIER_SHARE) * means)]


def _ward_uses(stays: WardStays | None, groups: Codes, size: int) -> list[list[WardUse]]:
    """Each sub type's wards, the one with the most episodes first."""
    uses: list[list[WardUse]] = [[] for _ in range(size)]
    if stays is None or not len(stays.episodes):
        return uses
    width = len(stays.wards.labels)
    options, pairs = pd.factorize(groups[stays.episodes] * width + stays.wards.codes, sort=True)
    is_return = pd.Index(stays.episodes * width + stays.wards.codes).duplicated()
    counts, hours = totals(options, ~is_return, len(pairs)), totals(options, stays.hours, len(pairs))
    for option in np.lexsort((-hours, -counts)).tolist():
        group, ward = divmod(int(pairs[option]), width)
        uses[group].append(WardUse(stays.wards.labels[ward], int(counts[option]), float(hours[option])))
    return uses

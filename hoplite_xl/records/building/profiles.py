"""Episodes into sub types: their means, their wards, and how far the means can be trusted."""

import numpy as np
import pandas as pd

from ...scenario.fields import MOST_SUB_TYPES
from ...scenario.words import fold
from ..arrays import BLANK, Codes, Mask, Names, Numbers, deviations, totals
from ..columns.identifiers import id_refusal, too_many_values
from ..episodes.spans import ROUNDING
from ..episodes.usable import Episodes
from ..findings import OUTLIER_SHARE, ObservedProfile, WardUse
from ..mapping.model import RecordMapping
from .pathways import pathways_of

POOLED = "Other (pooled)"
NOT_RECORDED = "Not recorded"


def profiles_of(
    episodes: Episodes, mapping: RecordMapping, *, is_shown: bool = True
) -> list[ObservedProfile]:
    """In order of type and then sub type, by name. Emergencies make sub types of their own."""
    groups, names = _groups(episodes, mapping)
    size, weights = len(names), episodes.weights
    if is_shown:
        _refuse_identifiers(episodes, mapping, size)
    counts = totals(groups, weights, size)

    def means(values: Numbers, rows: Mask | None = None) -> Numbers:
        """NaN for a sub type that has none of these rows."""
        if rows is None:
            return totals(groups, values * weights, size) / counts
        among = totals(groups[rows], weights[rows], size)
        return totals(groups[rows], (values * weights)[rows], size) / np.where(among, among, np.nan)

    hours = {"theatre": episodes.theatre_hours, "ICU": episodes.icu_hours, "ward": episodes.ward_hours}
    mean = {area: means(values) for area, values in hours.items()}
    revenue = means(episodes.revenue, ~np.isnan(episodes.revenue))
    wards = _ward_uses(episodes, groups, size)
    swayed: dict[str, list[bool]] = {}
    spreads = np.full((4, size), np.nan)
    if episodes.counts is None:  # a summary says nothing of single patients
        swayed = {area: _swayed(groups, values, mean[area], counts) for area, values in hours.items()}
        in_icu, is_timed = episodes.icu_hours > 0, ~np.isnan(episodes.before_hours)
        before = np.minimum(means(episodes.before_hours, is_timed), mean["ward"])
        after = mean["ward"] - np.nan_to_num(before)
        spreads[:] = (
            np.where(after > ROUNDING, deviations(groups, episodes.ward_hours, after), np.nan),
            np.where(before > 0, before, np.nan),
            np.where(mean["ICU"] > 0, 100 * np.minimum(means(in_icu.astype(float)), 1), np.nan),
            deviations(groups[in_icu], episodes.icu_hours[in_icu], means(episodes.icu_hours, in_icu)),
        )
    pathways = pathways_of(episodes, groups, size)
    delayed, idle = (
        np.zeros(size) if e is None else means(e) for e in (episodes.delayed_hours, episodes.turnarounds)
    )
    return [
        ObservedProfile(
            type_name,
            name,
            _whole_if_so(counts[n]),
            float(mean["theatre"][n]),
            float(mean["ICU"][n]),
            float(mean["ward"][n]),
            _known(revenue[n]),
            tuple(wards[n]),
            tuple(area for area in swayed if swayed[area][n]),
            is_emergency,
            ward_sd=_known(spreads[0, n]),
            before_hours=_known(spreads[1, n]),
            icu_percent=_known(spreads[2, n]),
            icu_sd=_known(spreads[3, n]),
            pathways=pathways[n],
            delayed_hours=float(delayed[n]),
            turnaround_hours=float(idle[n]),
        )
        for n, (type_name, name, is_emergency) in enumerate(names)
    ]


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _whole_if_so(count: float) -> float:
    return int(count) if float(count).is_integer() else float(count)


def _groups(episodes: Episodes, mapping: RecordMapping) -> tuple[Codes, list[tuple[str, str, bool]]]:
    """Each episode's sub type, as a position among the (type, sub type, is emergency) that occur."""
    types, urgent = episodes.names["type"], episodes.emergencies(mapping.emergency_values)
    subs = episodes.names.get("sub_type", types)
    labels = list(subs.labels)
    codes = np.where(subs.codes == BLANK, _code_for(NOT_RECORDED, labels), subs.codes)
    pooled = _code_for(POOLED, labels)

    def keys() -> Codes:
        found: Codes = (types.codes * len(labels) + codes) * 2 + urgent
        return found

    if mapping.pool_below and "sub_type" in episodes.names:
        groups, found = pd.factorize(keys())
        codes = np.where(
            totals(groups, episodes.weights, len(found))[groups] < mapping.pool_below, pooled, codes
        )
    groups, found = pd.factorize(keys(), sort=True)
    names = []
    for key in found.tolist():
        of_type, of_sub = divmod(key // 2, len(labels))
        name = f"{labels[of_sub][:188].rstrip()} (emergency)" if key % 2 else labels[of_sub]
        names.append((types.labels[of_type], name, bool(key % 2)))
    return groups, names


def _code_for(label: str, labels: list[str]) -> int:
    folded = [each.casefold() for each in labels]
    if fold(label) not in folded:
        labels.append(label)
    return [*folded, fold(label)].index(fold(label))


def _refuse_identifiers(episodes: Episodes, mapping: RecordMapping, sub_types: int) -> None:
    """A filter may leave one patient to a value, though the whole column has many."""
    stays = episodes.ward_stays
    count = round(episodes.weights.sum())
    for key, found, rows in (
        ("type", _used(episodes.names["type"]), count),
        ("sub_type", sub_types if "sub_type" in episodes.names else 0, count),
        ("ward", _used(stays.wards) if stays else 0, max(count, len(stays.episodes) if stays else 0)),
    ):
        if sign := too_many_values(found, rows):
            raise id_refusal(mapping, key, sign)
        if found > MOST_SUB_TYPES:
            raise id_refusal(mapping, key, f"has {found:,} different values among {rows:,}")


def _used(names: Names) -> int:
    return int(np.count_nonzero(np.bincount(names.codes)))


def _swayed(groups: Codes, hours: Numbers, means: Numbers, counts: Numbers) -> list[bool]:
    """Whether each sub type's mean would fall by more than OUTLIER_SHARE without its longest episode."""
    longest = np.zeros(len(means))
    np.maximum.at(longest, groups, hours)
    without = (means * counts - longest) / np.maximum(counts - 1, 1)
    return [bool(each) for each in (counts > 1) & (without < (1 - OUTLIER_SHARE) * means)]


def _ward_uses(episodes: Episodes, groups: Codes, size: int) -> list[list[WardUse]]:
    """Each sub type's wards, the one with the most episodes first."""
    stays = episodes.ward_stays
    uses: list[list[WardUse]] = [[] for _ in range(size)]
    if stays is None or not len(stays.episodes):
        return uses
    width = len(stays.wards.labels)
    options, pairs = pd.factorize(groups[stays.episodes] * width + stays.wards.codes, sort=True)
    is_return = pd.Index(stays.episodes * width + stays.wards.codes).duplicated()
    weights = episodes.weights[stays.episodes]
    counts, hours = (totals(options, each * weights, len(pairs)) for each in (~is_return, stays.hours))
    for option in np.lexsort((-hours, -counts)).tolist():
        group, ward = divmod(int(pairs[option]), width)
        uses[group].append(
            WardUse(stays.wards.labels[ward], _whole_if_so(counts[option]), float(hours[option]))
        )
    return uses

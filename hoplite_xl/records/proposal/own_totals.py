"""A table's own bed days and lengths of stay, which choose among its columns and check the result."""

from collections.abc import Collection, Iterator
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from ...scenario.words import figure, quoted
from ..arrays import Numbers
from ..columns.table import Table
from ..episodes.usable import Episodes
from ..findings import WORRYING_SHARE, Alarm
from ..mapping.settings import SECONDS_IN
from ..sources.header import has_word
from .known_headers import says_total, unit_in
from .samples import Sample

DAY_CASE_HOURS = 6
_ROWS_TO_RECONCILE, _MOST_COLUMNS = 300, 25


class Reading(NamedTuple):
    """The columns of a summary that give its own total: (patients - day cases) x mean."""

    patients: int
    day_cases: int | None
    mean: int
    total: int


def bed_days_column(sample: Sample) -> int | None:
    return next((n for n in sample.columns("stay") if says_total(sample.headers[n])), None)


def may_leave_out_day_cases(sample: Sample) -> bool:
    """A "day case" is mostly left out of a mean stay, and a "same-day" patient mostly counts as one day."""
    return "day_cases" in sample.roles and not has_word(sample.headers[sample.roles["day_cases"]], "same.*")


def reconciled(sample: Sample, stays: Collection[int]) -> list[Reading]:
    """Where one column is the product of two others, the closest first. The mean or total is in `stays`."""
    numeric = [n for n in range(len(sample.headers)) if sample.kind(n) == "number"]
    numeric = list(dict.fromkeys([*(n for n in stays if n in numeric), *sample.columns("count"), *numeric]))
    values = {n: sample.amounts(n)[:_ROWS_TO_RECONCILE] for n in numeric[:_MOST_COLUMNS]}
    whole = [n for n in values if not np.nansum(values[n] % 1)]
    errors = {}
    for count, mean, total in permutations(values, 3):
        if count not in whole or count in stays or not (mean in stays or total in stays):
            continue
        if mean in sample.columns("count") or says_total(sample.headers[mean]):
            continue
        rounding = 0.5 if mean in whole else 0.05
        # Headers vouch for a few rows. Without them, it takes more to rule out chance.
        fewest = 1 if mean in stays and total in stays and count in sample.columns("count") else 3
        for day_cases in (None, *(n for n in sample.columns("day_cases") if n in values and n != count)):
            staying = values[count] - (0 if day_cases is None else np.nan_to_num(values[day_cases]))
            is_telling = (values[total] > 0) & (staying > 1) & ~np.isnan(values[mean])
            misses = np.abs(staying * values[mean] - values[total])[is_telling]
            fits = misses <= (0.01 * values[total] + rounding * staying)[is_telling]
            is_copy = np.allclose(values[mean][is_telling], 1, atol=rounding)
            # A row of totals may have added up the means.
            if fits.sum() >= fewest and fits.mean() > 2 / 3 and not is_copy:
                rank = total not in stays or mean not in stays, -fits.sum(), misses[fits].sum()
                errors[Reading(count, day_cases, mean, total)] = rank
    return sorted(errors, key=errors.__getitem__)


def _against_products(table: Table, sample: Sample) -> Alarm | None:
    """A summary whose stay is taken for a mean, though its numbers show a total or another count."""
    stay, count, headers = table.positions["stay"], table.positions["count"], sample.headers
    found = reconciled(sample, [stay])
    mapped = count, table.positions.get("day_cases"), stay
    if not found or any(each[:3] == mapped for each in found):
        return None
    best = min(found, key=lambda each: each.patients != count)
    total, patients, mean = (quoted(headers[n]) for n in (best.total, best.patients, best.mean))
    product = f"{total} is {patients} times {mean}"
    if best.total == stay:
        settings = {"totals": (*table.mapping.totals, "stay"), "count": headers[best.patients]}
        remedy = f"List stay in totals{f', and name {patients} as count' * (best.patients != count)}."
        return Alarm(f"{product}, so it is a total, but it was taken for a mean.", remedy, settings)
    if best.day_cases != mapped[1]:  # `_disagreement` says more
        return None
    finding = f"{product}, so the mean goes with that count and not with {quoted(headers[count])}."
    return Alarm(finding, f"Name {patients} as count.", {"count": headers[best.patients]})


def own_total_alarms(table: Table, sample: Sample, episodes: Episodes) -> Iterator[Alarm]:
    """`sample` has the first rows that are used, which are the first episodes unless rows are stays."""
    mapping = table.mapping
    if mapping.one_row_per == "stay" or not mapping.has_stays or mapping.ward_time:
        return
    others = [n for n in sample.columns("stay") if n not in table.positions.values()]
    is_mean = mapping.count and mapping.stay and "stay" not in mapping.totals
    if is_mean and (alarm := _against_products(table, sample)):
        yield alarm
        return
    if mapping.count:
        others = [n for n in others if says_total(sample.headers[n])]
        others += (
            [each.total for each in reconciled(sample, [table.positions["stay"]])[:1]] if is_mean else []
        )
    elif not mapping.end:  # two lengths of one stay may measure different things
        return
    if others:
        yield from _disagreement(table, sample, others, episodes)
        return
    day_cases = sample.roles.get("day_cases")
    if (
        is_mean
        and day_cases
        and day_cases not in table.positions.values()
        and may_leave_out_day_cases(sample)
    ):
        yield Alarm(
            f"The table has {quoted(sample.headers[day_cases])}, and day cases were given the mean stay, "
            "which may be that of inpatients alone.",
            "If the mean leaves them out, name that column as day_cases.",
            {
                "day_cases": sample.headers[day_cases],
                "same_day_hours": mapping.same_day_hours or DAY_CASE_HOURS,
            },
        )


def _disagreement(table: Table, sample: Sample, columns: list[int], episodes: Episodes) -> Iterator[Alarm]:
    mapping, findings = table.mapping, []
    settings: dict[str, Any]
    for column in columns:
        own, header = sample.amounts(column), sample.headers[column]
        known = np.flatnonzero(~np.isnan(own))
        if not len(known):
            continue
        patients, stated = float(episodes.weights[known].sum()), unit_in(header)
        ours = float(episodes.hours[known] @ episodes.weights[known]) / 24
        if mapping.day_cases:
            ours -= _day_cases(table)[known].sum() * (mapping.same_day_hours or 0) / 24
        units = [stated] if stated else ["days", "hours", "minutes"]
        theirs = [own[known].sum() * SECONDS_IN[unit] / SECONDS_IN["days"] for unit in units]
        # Whole days may count the day of discharge too, and a mean is rounded.
        slack = patients * (0.05 if mapping.count else 1)
        if any(abs(ours - each) <= WORRYING_SHARE * each + slack for each in theirs):
            return
        rows = "" if len(own) == len(episodes.hours) else f" in its first {len(own):,} rows"
        findings.append(
            f"The import finds {figure(ours, 0)} bed days{rows}, but the table's own {quoted(header)} "
            f"adds up to {figure(theirs[0], 0)}."
        )
    if findings and mapping.count:
        remedy = "The mean may leave out day cases, or go with another count. Name that column as stay"
        settings = {"stay": sample.headers[columns[0]], "totals": (*mapping.totals, "stay")}
        yield Alarm(findings[0], f"{remedy}, list stay in totals, and name any day_cases.", settings)
    elif findings:
        remedy = "Dates may be mistyped or those of something else. Correct them"
        header = sample.headers[columns[0]]
        settings = {"end": None, "end_clock": None, "stay": header, "stay_in": unit_in(header) or "days"}
        yield Alarm(findings[0], f"{remedy}, or clear end and name that column as stay.", settings)


def _day_cases(table: Table) -> Numbers:
    return np.nan_to_num(table.values["day_cases"][table.tally.kept])

"""A table's own bed days and lengths of stay, which choose among its columns and check the result."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ...scenario.words import figure, quoted
from ..arrays import Numbers
from ..columns.table import Table
from ..episodes.usable import Episodes
from ..findings import WORRYING_SHARE, Alarm
from ..mapping.settings import SECONDS_IN
from .known_headers import has_word, says_total, unit_in
from .samples import Sample


class Reading(NamedTuple):
    """The columns of a summary that give its bed days: (count - day cases) x mean stay."""

    patients: int
    day_cases: int | None


def bed_days_column(sample: Sample) -> int | None:
    return next((n for n in sample.columns("stay") if says_total(sample.headers[n])), None)


def may_leave_out_day_cases(sample: Sample) -> bool:
    """A "day case" is mostly left out of a mean stay, and a "same-day" patient mostly counts as one day."""
    return "day_cases" in sample.roles and not has_word(sample.headers[sample.roles["day_cases"]], "same.*")


def reconciled(sample: Sample) -> list[Reading]:
    """The readings under which the table's mean stays give its own bed days, the closest first."""
    total = bed_days_column(sample)
    mean = next((n for n in sample.columns("stay") if not says_total(sample.headers[n])), None)
    if total is None or mean is None:
        return []
    bed_days, means, errors = sample.amounts(total), sample.amounts(mean), {}
    rounding = 0.5 if not np.nansum(means % 1) else 0.05
    for count, day_cases in product(sample.columns("count"), (None, *sample.columns("day_cases"))):
        staying = sample.amounts(count) - (
            0 if day_cases is None else np.nan_to_num(sample.amounts(day_cases))
        )
        misses = np.abs(staying * means - bed_days)
        fits = misses <= 0.01 * bed_days + rounding * staying
        if fits.sum() > 2 / 3 * np.isfinite(misses).sum():  # a row of totals may have added up the means
            errors[Reading(count, day_cases)] = -fits.sum(), misses[fits].sum()
    return sorted(errors, key=errors.__getitem__)


def own_total_alarms(table: Table, sample: Sample, episodes: Episodes) -> Iterator[Alarm]:
    """`sample` has the first rows that are used, which are the first episodes unless rows are stays."""
    mapping = table.mapping
    if mapping.one_row_per == "stay" or not mapping.has_stays or mapping.ward_time:
        return
    others = [n for n in sample.columns("stay") if n not in table.positions.values()]
    if mapping.count:
        others = [n for n in others if says_total(sample.headers[n])]
    elif not mapping.end:  # two lengths of one stay may measure different things
        return
    if others:
        yield from _disagreement(table, sample, others, episodes)
        return
    day_cases = sample.roles.get("day_cases")
    is_mean = mapping.count and "stay" not in mapping.totals
    if (
        is_mean
        and day_cases
        and day_cases not in table.positions.values()
        and may_leave_out_day_cases(sample)
    ):
        yield Alarm(
            f"The table has {quoted(sample.headers[day_cases])}, and day cases were given the mean stay, "
            "which may be that of inpatients alone.",
            "If it is, name that column as day_cases.",
        )


def _disagreement(table: Table, sample: Sample, columns: list[int], episodes: Episodes) -> Iterator[Alarm]:
    mapping, findings = table.mapping, []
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
        yield Alarm(findings[0], f"{remedy}, list stay in totals, and name any day_cases.")
    elif findings:
        remedy = "Dates may be mistyped or those of something else. Correct them"
        yield Alarm(findings[0], f"{remedy}, or clear end and name that column as stay.")


def _day_cases(table: Table) -> Numbers:
    return np.nan_to_num(table.values["day_cases"][table.tally.kept])

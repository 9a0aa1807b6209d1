"""A summary, whose rows each stand for a count of patients with their mean or total times."""

import numpy as np

from ...scenario.words import figure, fold, listed, quoted
from ..arrays import BLANK, Mask, Names, Numbers
from ..columns.keys import holds_numbers
from ..columns.names import is_total, may_be_a_total
from ..columns.table import Table
from ..findings import WORRYING_SHARE, Alarm
from ..mapping.filters import equal_to
from ..mapping.settings import SECONDS_IN, SPANS
from .subtotals import Amounts, subtotals_among
from .sums import FEWEST_IN_A_NAMED_SUM, Rows, step_of, sums_among

_SUM = "The sum of other rows"
_WORTH_A_DOUBT = 0.01


def into_means(table: Table) -> None:
    """Reject the rows that would count patients twice or not at all, and turn totals into means."""
    tally, counts = table.tally, table.values["count"]
    types = table.names["type"].codes if "type" in table.names else np.full(len(counts), BLANK)
    with_totals = tally.kept.copy()
    labels = {fold(label) for names in table.names.values() for label in names.labels}
    for key, names in table.names.items():
        rows = names.where(lambda label: is_total(label, labels))
        parts = tally.kept & ~rows  # rows called "All" that have no others are the total of nothing
        has_parts = parts.any() if key == "type" else np.isin(types, types[parts]) | (types == BLANK)
        tally.reject(rows & has_parts, "A totals row", by_choice=True)
    rounding = _rounding(table)
    doubts = _reject_subtotals(table, _amounts(table, rounding), with_totals)
    table.alarms += _days_without_patients(table, tally.kept)
    tally.reject(counts == 0, "A count of 0", by_choice=True)
    table.reject_faults()
    tally.reject(np.isnan(counts), "No count")
    tally.reject((counts < 0) | (counts > 1e9), "An impossible count")
    for key in {*table.mapping.totals}:
        table.values[key] = table.values[key] / np.where(counts > 0, counts, np.nan)
    if table.mapping.day_cases:
        _add_day_cases(table)
    doubts += _reject_sums(table, rounding) + _other_totals(table)
    table.alarms[:0] = doubts[:1]
    if not table.alarms and "type" in table.headers:
        _hold_against_total(table, table.names["type"].where(is_total))


def _day_cases(table: Table) -> Numbers:
    return np.nan_to_num(table.column("day_cases"))


def _add_day_cases(table: Table) -> None:
    """The stay becomes the mean of all: the others' stays, and the day cases' hours."""
    counts, day_cases = table.values["count"], _day_cases(table)
    table.tally.reject((day_cases < 0) | (day_cases > counts), "Day cases that the count cannot hold")
    share = day_cases / np.where(counts > 0, counts, np.nan)
    stays = np.where(share == 1, np.nan_to_num(table.values["stay"]), table.values["stay"])
    others = stays if "stay" in table.mapping.totals else stays * (1 - share)
    table.values["stay"] = others + share * (table.mapping.same_day_hours or 0)


def _rounding(table: Table) -> tuple[str, Numbers]:
    """The first length of time that the table has, and the hours by which its means may be rounded."""
    counts = table.values["count"]
    for span in (span for span in SPANS if span.duration in table.values):
        unit = SECONDS_IN[getattr(table.mapping, span.unit)] / 3600
        step = unit * step_of(table.values[span.duration][table.tally.kept] / unit)
        is_total = span.duration in table.mapping.totals
        return span.duration, min(step, unit) / 2 / (np.fmax(counts, 1) if is_total else np.ones(len(counts)))
    return "", np.zeros(len(counts))


def _label_columns(table: Table) -> dict[int, Names]:
    """Mapped or not. Numbers are labels only where they repeat, as years and quintiles do."""
    most = table.tally.kept.sum() / 2
    others = {n: c for n, c in table.other_columns.items() if not holds_numbers(c) or len(c.labels) <= most}
    return others | {table.positions[key]: c for key, c in table.names.items() if key in table.positions}


def _amounts(table: Table, rounding: tuple[str, Numbers]) -> Amounts:
    """Each row's patients and their days."""
    counts, hours = (np.nan_to_num(table.column(key)).clip(0, 1e12) for key in ("count", rounding[0]))
    step, hours_step = np.full(len(counts), step_of(counts)), 2 * rounding[1] * np.fmax(counts, 1)
    if rounding[0] not in table.mapping.totals:
        hours_step += (step > 1) * step * hours
        hours *= counts - _day_cases(table).clip(0, counts)
    return Amounts(np.c_[counts, hours / 24], np.c_[step, hours_step / 24])


def _reject_subtotals(table: Table, amounts: Amounts, rows: Mask) -> list[Alarm]:
    """Returns a doubt for each label that may be a subtotal, and is still counted."""
    tally, counts = table.tally, amounts.values[:, 0]
    columns = _label_columns(table)
    found = list(subtotals_among(columns, amounts, rows))
    step = amounts.steps[0, 0]
    if step >= 5 and rows.sum() >= 10 and np.median(counts[rows]) < 10 * step:
        table.notes.append(
            f"The counts are small and rounded to {figure(step)}, so a subtotal may not show in them. If the "
            "table has any, name them in leave_out."
        )
    for each in found:
        tally.reject(each.sure, _SUM, by_choice=True)
    for column in dict.fromkeys(each.column for each in found if each.sure.any()):
        labels = [quoted(each.label) for each in found if each.column == column and each.sure.any()]
        header = quoted(table.header.names[column])
        table.notes.append(f"Left out as sums of other rows: {listed(labels)} in {header}.")
    doubts = []
    for each in found:
        # An "All" with no parts beside it is the total of nothing. Any other sum's parts may be misspelt.
        rows = each.rows if is_total(each.label) else each.rows | columns[each.column].among([each.label])
        if counts[rows & tally.kept].sum() > _WORTH_A_DOUBT * counts[tally.kept].sum():
            header = table.header.names[each.column]
            doubts.append(leaving_out(table, each.finding(header), header, [each.label]))
    for each in (each for each in found if is_total(each.label)):
        outside = tally.kept & ~columns[each.column].among(each.parts)
        if counts[outside].sum() > WORRYING_SHARE * counts[tally.kept].sum():
            finding = (
                f"The labels in {quoted(table.header.names[each.column])} add up to more than its "
                f"{quoted(each.label)}, so patients may count twice."
            )
            doubts.append(Alarm(finding, "Some may be parts or sums of others: name those in leave_out."))
    return doubts


def leaving_out(table: Table, finding: str, header: str, labels: list[str]) -> Alarm:
    conditions = [equal_to(header, label) for label in labels]
    remedy = f"If those rows should not count, add {'; '.join(conditions)} to leave_out."
    return Alarm(finding, remedy, {"leave_out": (*table.mapping.leave_out, *conditions)})


def _reject_sums(table: Table, rounding: tuple[str, Numbers]) -> list[Alarm]:
    """Of single rows, which may have any label or none."""
    tally, counts = table.tally, table.values["count"]
    groupings, means = [each.codes for each in table.names.values()], np.nan_to_num(table.column(rounding[0]))

    def sums(named: list[Mask]) -> tuple[Mask, Mask]:
        is_named = np.any([*named, np.zeros_like(tally.kept)], axis=0) & (counts >= FEWEST_IN_A_NAMED_SUM)
        return sums_among(Rows(counts, means, rounding[1], is_named), tally.kept, groupings)

    named = [
        tally.kept & rows
        for names in table.names.values()
        for rows in (names.codes == BLANK, *(names.among([n]) for n in filter(may_be_a_total, names.labels)))
    ]
    sure, doubtful = sums(named)
    # A label such as "All day cases" is no total if only a few of its many rows happen to add up.
    totals = [rows for rows in named if rows.sum() < 4 or (sure | doubtful)[rows].mean() > 0.5]
    if len(totals) < len(named):
        sure, doubtful = sums(totals)
    tally.reject(sure, _SUM, by_choice=True)
    if counts[doubtful].sum() <= WORRYING_SHARE * counts[tally.kept].sum():
        return []
    row = tally.row_number(doubtful & (counts == counts[doubtful].max()))
    finding = f"The count in row {row} is the sum of those beside it, so patients may count twice."
    return [Alarm(finding, "If it is a total, name it in leave_out.")]


def _days_without_patients(table: Table, rows: Mask) -> list[Alarm]:
    """Among these rows, which are no totals."""
    days = np.nan_to_num(table.column("stay"))[rows] * ("stay" in table.mapping.totals)
    if (lost := days[table.values["count"][rows] == 0].sum()) <= _WORTH_A_DOUBT * days.sum():
        return []
    count, stay = (quoted(table.headers[key]) for key in ("count", "stay"))
    finding = f"{lost / days.sum():.0%} of {stay} is left out, as it is on rows where {count} is 0."
    return [Alarm(finding, "It may go with another column of patients: name that as count.")]


def _hold_against_total(table: Table, totals: Mask) -> None:
    """A table may have one total, one for each month, or both."""
    counts, mapping = table.values["count"], table.mapping
    if not len(stated := counts[totals & (counts > 0)]):
        return
    ours = np.nansum(counts[table.tally.kept | table.tally.lost])
    sums = np.array([stated.max(), stated.sum(), stated.sum() - stated.max()])
    is_part = mapping.given("keep", "leave_out", "left_out_units", "first_day", "last_day")
    if (np.abs(sums - ours) <= WORRYING_SHARE * sums).any() or (is_part and ours < sums.max()):
        return
    theirs = sums[:2][np.abs(sums[:2] - ours).argmin()]
    finding = (
        f"The rows add up to {figure(ours, 0)} patients, but the table's own total is {figure(theirs, 0)}."
    )
    remedy = "Some rows may be parts or sums of others: name those in leave_out."
    table.alarms.append(Alarm(finding, remedy if ours > theirs else "Look for rows that are missing."))


def _other_totals(table: Table) -> list[Alarm]:
    """Rows that are called totals in a column which is not mapped, though their numbers do not show it."""
    doubts = []
    for position, names in table.other_columns.items():
        labels, header = names.at(table.tally.kept).used, table.header.names[position]
        if 0 < len(totals := [*filter(is_total, labels)]) < len(labels):
            finding = f"{quoted(header)} has rows of totals among the others, so patients may count twice."
            doubts.append(leaving_out(table, finding, header, totals))
    return doubts

"""How much of the hospital's time the rejected and the capped rows may hide."""

from collections.abc import Iterator

import numpy as np

from ...scenario.words import counted, figure, quoted
from ..arrays import Numbers
from ..columns.placeholders import placeholders_in
from ..columns.table import Table
from ..findings import WORRYING_SHARE, Alarm
from ..mapping.settings import ICU, SPANS, STAY, THEATRE, WARD, Span
from .spans import MOST_HOURS, local_starts
from .usable import Episodes


def lost_shares(table: Table, episodes: Episodes) -> dict[str, float]:
    """Of bed, theatre and ICU hours. A row counts for what it says if that can be, and else for the mean."""
    lost, mapping = table.tally.lost, table.mapping
    shares = {"bed": 0.0}
    if not lost.any():
        return shares
    counts = table.column("count")
    weights = np.where((counts > 0) & (counts <= 1e9), counts, episodes.weights.mean())[lost]
    rows_used = episodes.weights.sum() if mapping.count else table.tally.kept.sum()
    areas = {
        "bed": (WARD, episodes.ward_hours) if mapping.ward_time else (STAY, episodes.hours),
        "theatre": (THEATRE, episodes.theatre_hours),
        "ICU": (ICU, episodes.icu_hours),
    }
    for area, (span, hours) in areas.items():
        if (used := float(hours @ episodes.weights)) and table.values.keys() & {span.end, span.duration}:
            said = _recorded(table, span)[lost]
            if area != "bed":  # more than the stay is a slip, not time that is lost
                said = np.where(said > np.abs(_recorded(table, STAY)[lost]) + 48, np.nan, said)
            guessed = np.fmax(used / rows_used, _so_far(table)[lost] if span is STAY else 0)
            missing = float(np.where((said >= 0) & (said <= MOST_HOURS), said, guessed) @ weights)
            shares[area] = missing / (missing + used)
    return shares


def _recorded(table: Table, span: Span) -> Numbers:
    if span.end not in table.values:
        return table.column(span.duration)
    hours = (table.values[span.end] - table.values[span.start]) / 3600
    return (
        np.where(placeholders_in(table.moments[span.end]), np.nan, hours)
        if span.end in table.moments
        else hours
    )


def _so_far(table: Table) -> Numbers:
    """A patient with no discharge may still have been there when the last one was admitted."""
    starts = local_starts(table)
    if starts is None or STAY.end not in table.moments:
        return np.zeros(len(table.tally.kept))
    ends = table.moments[STAY.end]
    is_open = (np.isnan(ends.local) & ~ends.unreadable) | placeholders_in(ends)
    return np.where(is_open, np.minimum((np.nanmax(starts[table.tally.kept]) - starts) / 3600, MOST_HOURS), 0)


def loss_alarms(shares: dict[str, float]) -> Iterator[Alarm]:
    area = max(shares, key=shares.__getitem__)
    if shares[area] > WORRYING_SHARE:
        share = figure(100 * shares[area], 0)
        finding = f"Rejected rows may hold {share}% of the {area} hours, so means and volumes may be wrong."
        yield Alarm(finding, "Mend them and import again.")


def bound_alarms(table: Table) -> Iterator[Alarm]:
    """For cells such as "120+", which count as 120. Where they weigh little, a note is enough."""
    kept = table.tally.kept
    for key, bounded in table.bounded.items():
        if rows := int((bounded & kept).sum()):
            counts = table.values["count"][kept] if "count" in table.values else 1
            amounts = np.nan_to_num(table.values[key][kept] * counts)
            share = amounts[bounded[kept]].sum() / (amounts.sum() or 1)
            finding = f"{quoted(table.headers[key])} is capped in {counted(rows, 'row')}"
            if share > WORRYING_SHARE and key in (span.duration for span in SPANS):
                finding += f", with {figure(100 * share, 0)}% of its hours, so the means may be wrong."
                yield Alarm(finding, 'A value such as "120+" counts as 120.')
            else:
                table.notes.append(f'{finding}. A value such as "120+" counts as 120, and "<5" as 2.5.')

"""The lists in any table of waits but NHS England's."""

import re
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ...reading.text import refusal
from ...scenario.findings import flagged
from ...scenario.words import counted, figure, fold, listed, quoted
from ..arrays import BLANK, Codes, Numbers
from ..columns.keys import holds_numbers
from ..episodes.sums import NEARLY, step_of
from .adding import account_for, leave_out_sums
from .bands import WEEKS_A_MONTH, Listed, Span, bands_of, overlaps, span_of, units_in, with_units
from .choosing import take_admitted, take_latest, take_own
from .table import WaitsTable

_NAMES = re.compile(r"special|type|service|function|list|name")
_UNIT_NAMES = {1 / 7: "days", 1: "weeks", WEEKS_A_MONTH: "months"}
# Counts below this are often published as blanks.
_SUPPRESSED = 5


def lists_in(
    table: WaitsTable, hospital: str, is_type: Callable[[str], bool]
) -> tuple[dict[str, Listed], list[str]]:
    """With sentences on what was taken."""
    spans = table.checked_spans() if table.spans else []
    column, kept = _specialties(table, is_type), table.tally.kept
    names = table.columns[column]
    lists = {name: Listed([]) for name in names.at(kept & table.has_no_counts).used}
    # A row that has labels beside its name is no footnote: its counts are blank.
    labels = np.sum([each.codes != BLANK for each in table.columns.values()], axis=0)
    table.leave_out(table.has_no_counts & (labels < 2))
    if not kept.any():
        raise refusal(table.name, "no row with patients is left. Check the file, and any keep or leave_out.")
    others = [n for n in table.columns if n not in (column, table.band_column)]
    said = [
        *take_own(table, others, hospital),
        *take_admitted(table, others),
        *take_latest(table, others, column),
    ]
    counts = table.counts(table.counted)
    said += leave_out_sums(table, column, counts, is_type)
    said += _without_bands(table, counts)
    said += account_for(table, others)
    if (nameless := kept & (names.codes == BLANK)).any():
        place = table.place(int(nameless.argmax()), column)
        raise refusal(place, "this row has patients but no specialty. Name it, or remove it.")
    said += _against_totals(table, counts)
    for name in names.at(kept).used:
        rows = np.flatnonzero(kept & names.among([name]))
        if np.isnan(counts[rows]).all():
            continue
        by_column = zip(spans, np.nansum(counts[rows], axis=0).tolist(), strict=True)
        waiting = dict(by_column) if spans else _by_rows(table, rows, counts[rows, 0])
        lists[name] = Listed(bands_of(waiting), blanks=int(np.isnan(counts[rows]).sum()), day=table.day)
        said += _on_units(list(waiting))
    return lists, said


def _specialties(table: WaitsTable, is_type: Callable[[str], bool]) -> int:
    """The column with most of the hospital's types, or else with the likeliest header."""

    def likelihood(n: int) -> tuple[int, ...]:
        header, types = fold(table.headers[n]), sum(map(is_type, table.columns[n].labels))
        return types, "special" in header, bool(_NAMES.search(header)), "code" not in header

    found = [n for n, c in table.columns.items() if c.labels and n != table.band_column]
    found = [n for n in found if likelihood(n)[0] or not holds_numbers(table.columns[n])]
    if table.named.get("type") in table.columns:
        return table.named["type"]
    if not found:
        raise refusal(table.place(), "no column has the specialties' names. Add one.")
    return max(found, key=likelihood)


def _without_bands(table: WaitsTable, counts: Numbers) -> list[str]:
    """Leaves out the rows whose band is a total, or is not known."""
    if table.band_column is None:
        return []
    bands = table.columns[table.band_column]
    table.leave_out(table.is_total(table.band_column))
    unknown = table.tally.kept & ~bands.where(span_of)
    table.leave_out(unknown)
    which = listed([*map(quoted, bands.at(unknown).used)], 3) or "blank"
    patients = np.nansum(counts[unknown])
    return [flagged(f"Left out, as their band is {which}: {counted(patients, 'patient', 0)}.")] * bool(
        patients
    )


def _by_rows(table: WaitsTable, rows: Codes, counts: Numbers) -> dict[Span, float]:
    assert table.band_column is not None
    bands, stated = table.columns[table.band_column], units_in(table.headers[table.band_column])
    written = [span for label in bands.labels if (span := span_of(label))]
    written, spelt = with_units(written, stated[0] if stated else 0), dict[tuple[float, ...], Span]()
    spans = {span.heading: spelt.setdefault(span[:3], span) for span in written}  # two spellings are one band
    waiting: dict[Span, float] = defaultdict(float)
    for code, count in zip(bands.codes[rows], np.nan_to_num(counts).tolist(), strict=True):
        waiting[spans[bands.labels[code]]] += count
    for span, message in overlaps(list(waiting)):
        row = rows[bands.among([span.heading])[rows].argmax()]
        raise refusal(table.place(row, table.band_column), message)
    return waiting


def _on_units(spans: list[Span]) -> list[str]:
    units = {_UNIT_NAMES.get(span.unit, "years") for span in spans if not units_in(span.heading)}
    return [f"Bands with no unit are taken for {unit}." for unit in units]


def _against_totals(table: WaitsTable, counts: Numbers) -> list[str]:
    """Published counts are rounded or suppressed, so a total may miss its bands by a little."""
    if table.total is None:
        return []
    kept = table.tally.kept
    stated, added = table.counts([table.total])[:, 0], np.nansum(counts, axis=1)
    miss, step = np.where(kept, np.nan_to_num(np.abs(stated - added)), 0), min(step_of(counts[kept]), 10)
    leeway = max(step, 1) * (1 + len(table.counted) ** 0.5) + _SUPPRESSED * np.isnan(counts).sum(axis=1)
    if (wrong := miss > leeway + NEARLY * added).any():
        cause = f"the bands add up to {figure(added[wrong.argmax()])}, not to this total"
        raise refusal(table.place(int(wrong.argmax()), table.total), f"{cause}. Correct one.")
    rows = int((miss > 0.5).sum())
    note = f"In {counted(rows, 'row')} the total is up to {figure(miss.max())} off its bands, which are used."
    return [note] * bool(rows)

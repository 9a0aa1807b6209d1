"""NHS England's monthly file of referral-to-treatment waits, of one month or several.

Most who wait are never admitted, so only those with a decision to admit (part 2A) and those who were
admitted (part 1A) are taken.
"""

from calendar import month_name, monthrange
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

import numpy

from ...reading.text import refusal
from ...scenario import Band
from ...scenario.words import counted, fold_heading, listed, quoted
from ..arrays import Numbers
from .bands import Listed
from .choosing import is_named_by
from .periods import day_of
from .table import WaitsTable

_COLUMNS = ("Period", "Provider Org Code", "Provider Org Name", "RTT Part Type", "Treatment Function Name")
_WAITING, _TREATED = "part2a", "part1a"
# Its weekly bands hold too few patients for a rate each.
_STARTS = (0, 2, 4, 6, 9, 13, 18, 22, 26, 31, 36, 41, 46, 52, 58, 65, 78)

# By provider, then by specialty, part and month: the patients by week.
_Counts = dict[tuple[str, str], dict[tuple[str, str, int], Numbers]]


def is_official(table: WaitsTable) -> bool:
    return "rttparttype" in map(fold_heading, table.headers)


def _month(period: str, place: str) -> int:
    if not (day := day_of(period)):
        raise refusal(place, f"the period is {quoted(period)}. Write it as RTT-November-2024.")
    return 12 * date.fromordinal(day).year + date.fromordinal(day).month - 1


def _add(counts: _Counts, table: WaitsTable) -> None:
    known, remedy = (
        {fold_heading(table.headers[n]): n for n in table.columns},
        "Use the file as it is published.",
    )
    if lacking := [each for each in _COLUMNS if fold_heading(each) not in known]:
        raise refusal(table.place(), f"there is no column {listed(lacking)}. {remedy}")
    weeks = [int(each.start) for each in table.spans.values()]
    if sorted(weeks) != list(range(len(weeks) or 1)):
        raise refusal(table.place(), f"a weekly band is missing, or is there twice. {remedy}")
    positions = [known[fold_heading(each)] for each in _COLUMNS]
    is_taken = table.columns[positions[3]].where(lambda part: fold_heading(part) in (_WAITING, _TREATED))
    table.leave_out(~is_taken | table.is_total(positions[4]))
    found = numpy.nan_to_num(table.counts(table.counted), copy=False)
    columns = [([*table.columns[n].labels, ""], table.columns[n].codes) for n in positions]
    seen, commissioners = set(), table.columns.get(known.get("commissionerorgcode", -1))
    earlier = {(provider, key[2]) for provider, own in counts.items() for key in own}
    for row in numpy.flatnonzero(table.tally.kept).tolist():
        period, code, provider, part, specialty = (labels[codes[row]] for labels, codes in columns)
        key = specialty, fold_heading(part), _month(period, table.place(row))
        identity = code, key, commissioners.codes[row] if commissioners else row
        if identity in seen or ((code, provider), key[2]) in earlier:
            cause = f"{specialty} is there twice for {period}"
            raise refusal(table.place(row), f"{cause}. Give each month only once.")
        seen.add(identity)
        by_week = numpy.bincount(numpy.minimum(weeks, _STARTS[-1] + 2), found[row], _STARTS[-1] + 3)
        counts[code, provider][key] = numpy.asarray(counts[code, provider].get(key, 0.0) + by_week, float)


def _provider(counts: _Counts, hospital: str, name: str) -> tuple[str, str]:
    named = [each for each in counts if any(label and is_named_by(hospital, label) for label in each)]
    if len({code for code, _ in counts}) == 1 or len({code for code, _ in named}) == 1:
        return (named or list(counts))[-1]
    if not counts:
        raise refusal(name, "it has no rows of part 2A, those with a decision to admit. Use the full file.")
    code, example = next(iter(named or counts))
    raise refusal(
        name,
        f"it has {counted(len(counts), 'provider')}. Put your provider's code in the hospital's Name, such "
        f"as {code} for {example}, or keep only its rows.",
    )


def lists_in(tables: Sequence[WaitsTable], hospital: str) -> tuple[dict[str, Listed], str]:
    """With a sentence on what was taken."""
    counts: _Counts = defaultdict(dict)
    for table in tables:
        _add(counts, table)
    code, _ = _provider(counts, hospital, tables[0].name)
    # A provider may change its name from one month to the next.
    own = {
        key: each for provider, found in counts.items() if provider[0] == code for key, each in found.items()
    }
    months, nobody = sorted({month for *_, month in own}), numpy.zeros(_STARTS[-1] + 3)
    lists = {}
    for specialty in dict.fromkeys(key[0] for key in own):
        waiting, treated = (
            [own.get((specialty, part, m), nobody) for m in months] for part in (_WAITING, _TREATED)
        )
        lists[specialty] = _listed(numpy.array(waiting), numpy.array(treated), months)
    trend = (
        "Referrals are those admitted, plus the list's growth."
        if months[1:]
        else "Blank referrals are that month's admissions."
    )
    last = f"{month_name[months[-1] % 12 + 1]} {months[-1] // 12}"
    return lists, f"They are those with a decision to admit in {last}, not the whole RTT list. {trend}"


def _weeks_in(months: Iterable[int]) -> float:
    return sum(monthrange(month // 12, month % 12 + 1)[1] for month in months) / 7


def _listed(waiting: Numbers, treated: Numbers, months: list[int]) -> Listed:
    """Removed are those who reach a band, less those who go on, are treated, or add to it.

    A decision to admit comes some weeks into a wait, so many join late, and it is often negative.
    """
    stock, since = (
        numpy.add.reduceat(waiting, _STARTS, axis=1),
        _weeks_in(range(months[0] + 1, months[-1] + 1)),
    )
    flow = numpy.add.reduceat(treated.sum(axis=0), _STARTS) / _weeks_in(months)
    growth = (stock[-1] - stock[0]) / (since or 1)
    reach = numpy.array([waiting[:, start - 2 : start + 2].mean() for start in _STARTS[1:]])
    removed = numpy.append(0, reach - numpy.append(reach[1:], 0) - flow[1:] - growth[1:])
    bands = list(map(Band, _STARTS, stock[-1].tolist(), flow.tolist(), removed.tolist()))
    return Listed(bands, max(0.0, float(flow.sum() + growth.sum())), len(months) > 1)

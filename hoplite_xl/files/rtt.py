"""NHS England's monthly file of referral-to-treatment waits, of one month or several.

Most who wait are never admitted, so only those with a decision to admit (part 2A) and those who were
admitted (part 1A) are taken.
"""

import re
from calendar import month_name, monthrange
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import islice

import numpy
from numpy.typing import NDArray

from ..reading.text import refusal
from ..scenario import Band
from ..scenario.words import counted, fold, fold_heading, is_total_label, listed, quoted
from .band_table import Listed, Row, count_in, spans_in

_COLUMNS = ("Period", "Provider Org Code", "Provider Org Name", "RTT Part Type", "Treatment Function Name")
_WAITING, _TREATED = "part2a", "part1a"
# Its weekly bands hold too few patients for a rate each.
_STARTS = (0, 2, 4, 6, 9, 13, 18, 22, 26, 31, 36, 41, 46, 52, 58, 65, 78)
_MONTHS = {name[:3].lower(): number for number, name in enumerate(month_name) if name}

Numbers = NDArray[numpy.float64]
# By provider, then by specialty, part and month: the patients by week.
_Counts = dict[tuple[str, str], dict[tuple[str, str, int], Numbers]]


def _has_header(row: Row) -> bool:
    return any(fold_heading(str(cell)) == "rttparttype" for cell in row.values())


def is_official(rows: Iterable[tuple[int, Row]]) -> bool:
    return any(_has_header(row) for _, row in islice(rows, 20))


def _month(period: str, place: str) -> int:
    found = re.search(r"([a-z]{3})[a-z]*\W*(\d{4})", fold(period).removeprefix("rtt"))
    if not found or found[1] not in _MONTHS:
        raise refusal(place, f"the period is {quoted(period)}. Write it as RTT-November-2024.")
    return 12 * int(found[2]) + _MONTHS[found[1]] - 1


def _add(counts: _Counts, name: str, rows: Iterable[tuple[int, Row]]) -> None:
    remaining = iter(rows)
    line, header = next((n, row) for n, row in remaining if _has_header(row))
    known, spans = {fold_heading(str(cell)): at for at, cell in header.items()}, spans_in(header)
    if lacking := [each for each in _COLUMNS if fold_heading(each) not in known] or ["of bands"] * (
        len(spans) < 2
    ):
        raise refusal(
            f"{name}, line {line}", f"there is no column {listed(lacking)}. Use the file as it is published."
        )
    columns, weeks = (
        [known[fold_heading(each)] for each in _COLUMNS],
        [int(each.start) for each in spans.values()],
    )
    if weeks != list(range(len(weeks))):
        raise refusal(
            f"{name}, line {line}",
            "a weekly band is missing, or is there twice. Use the file as it is published.",
        )
    seen, commissioner = set(), known.get("commissionerorgcode")
    earlier = {(provider, key[2]) for provider, own in counts.items() for key in own}
    for number, row in remaining:
        period, code, provider, part, specialty = (str(row.get(at, "")).strip() for at in columns)
        if (part := fold_heading(part)) not in (_WAITING, _TREATED) or is_total_label(fold(specialty)):
            continue
        place = f"{name}, line {number}"
        key = specialty, part, _month(period, place)
        identity = code, key, row.get(commissioner or 0, number)
        if identity in seen or ((code, provider), key[2]) in earlier:
            raise refusal(place, f"{specialty} is there twice for {period}. Give each month only once.")
        seen.add(identity)
        cells = (row.get(at) for at in spans)
        found = [
            int(c) if type(c) is str and c.isdecimal() else count_in(c, f"{place}, column {at}")
            for c, at in zip(cells, spans, strict=True)
        ]
        by_week = numpy.bincount(numpy.minimum(weeks, _STARTS[-1] + 2), found, _STARTS[-1] + 3)
        counts[code, provider][key] = numpy.asarray(counts[code, provider].get(key, 0.0) + by_week, float)


def _provider(counts: _Counts, hospital: str, name: str) -> tuple[str, str]:
    named = [
        each
        for each in counts
        if fold(each[0]) in re.findall(r"\w+", fold(hospital)) or fold(hospital) in fold(each[1])
    ]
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


def lists_in(files: Mapping[str, Iterable[tuple[int, Row]]], hospital: str) -> tuple[dict[str, Listed], str]:
    """With a sentence on what was taken."""
    counts: _Counts = defaultdict(dict)
    for name, rows in files.items():
        _add(counts, name, rows)
    code, _ = _provider(counts, hospital, next(iter(files)))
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

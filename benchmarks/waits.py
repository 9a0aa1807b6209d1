"""A back-test of the waits by band on NHS England's lists, through `waiting_lists` itself.

June to November 2024 give each list's bands and flows. With the true referrals and treatments of the next six
months, it predicts May 2025's share under four months. The method was chosen on the other half of the trusts.
"""

from collections.abc import Iterator
from pathlib import Path
from zlib import crc32

import numpy
import pandas

import hoplite_xl
from benchmarks.measuring import Line, is_quick
from hoplite_xl import PatientType, Scenario, SubType

MONTHS = Path(__file__).parents[2] / "shared" / "records" / "rtt" / "england_months.csv.gz"
WEEKS_A_MONTH, BANDS, LEAST_LIST = 365.25 / 12 / 7, 13, 500


def real_lists(half: int = 1) -> Iterator[tuple[numpy.ndarray, ...]]:
    """Each one's 13 months of waiting and treated by band, and of referrals."""
    table = pandas.read_csv(MONTHS).query("specialty != 'Total'").sort_values("month")
    for (trust, _), rows in table.groupby(["trust", "specialty"]):
        waiting, treated = (
            rows[[f"{what}_{n}" for n in range(BANDS)]].to_numpy() for what in ("waiting", "treated")
        )
        referrals = rows["referrals"].to_numpy()
        is_whole = (
            len(rows) == 13 and min(waiting.sum(axis=1).min(), treated.sum(axis=1).min(), referrals.min()) > 0
        )
        if is_whole and waiting[6].sum() >= LEAST_LIST and crc32(trust.encode()) % 2 == half:
            yield waiting, treated, referrals


def _weekly(monthly: numpy.ndarray) -> numpy.ndarray:
    """Those who leave on their way into a band spent half of the month in the one before."""
    half = numpy.append(0, monthly[1:] / 2)
    return (monthly - half + numpy.append(half[1:], 0)) / WEEKS_A_MONTH


def predicted(
    waiting: numpy.ndarray, treated: numpy.ndarray, referrals: numpy.ndarray, *, bands: bool = True
) -> dict:
    coming = numpy.column_stack([referrals[1:7], waiting[:6, :-1]])
    coming[:, -1] += waiting[:6, -1]
    removed = _weekly((coming - waiting[1:7] - treated[1:7]).mean(axis=0))
    rows = zip(
        WEEKS_A_MONTH * numpy.arange(BANDS),
        waiting[6],
        _weekly(treated[1:7].mean(axis=0)),
        removed,
        strict=True,
    )
    kind = PatientType(
        "List",
        [SubType("All", 0.01, 0, 0)],
        target=treated[7:].sum() / 6 / WEEKS_A_MONTH,
        waiting=waiting[6].sum(),
        referrals=max(0, referrals[7:].mean() / WEEKS_A_MONTH - removed.sum()),
        wait_weeks=4 * WEEKS_A_MONTH,
        waits=rows if bands else (),
    )
    hospital = Scenario("Back-test", 99, 0, [], [kind]).with_options(
        solver="highs", list_weeks=26, by_week=26
    )
    return hoplite_xl.waiting_lists(hospital).to_dict()["type_weeks"][26]


def errors(half: int = 1, step: int = 1) -> numpy.ndarray:
    """A row for each list: points out with bands, without and by no change; then percent out in size,
    likewise.
    """
    found = []
    for each in list(real_lists(half))[::step]:
        now, then = each[0][6], each[0][12]
        ours, rough = predicted(*each), predicted(*each, bands=False)
        shares = numpy.array(
            [ours["within_percent"], rough["within_percent"], 100 * now[:4].sum() / now.sum()]
        )
        sizes = numpy.array([ours["waiting"], now.sum()])
        found.append([*abs(shares - 100 * then[:4].sum() / then.sum()), *abs(100 * sizes / then.sum() - 100)])
    return numpy.array(found)


def measure() -> list[Line]:
    if not MONTHS.exists():
        return []
    found = errors(step=20 if is_quick() else 1)
    ours, rough, still, size, same_size = numpy.median(found, axis=0)
    return [
        (f"Share under four months on {len(found)} real lists, median points out", ours, "3.8", ours <= 3.8),
        ('The same by "no change"', still, "above ours", still > ours),
        ("The same without bands", rough, "none", True),
        ("List size, median percent out", size, "none", True),
        ('The same by "no change"', same_size, "none", True),
    ]
